"""Lists the names that spec strings take. With a KIND it shows their keys too."""
import argparse
from typing import Any

from .. import _core
from . import Result

EXAMPLE = "plcldpc list noise"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", nargs="?", metavar="KIND", help=", ".join(_core.catalog()))


def _describe_key(key: dict[str, Any]) -> str:
    values = {"flag": "yes|no", "choice": key["choices"], "text": "text"}.get(
        key["type"], f"{key['min']:.10g} to {key['max']:.10g}")
    if key["type"] == "list":
        values = f"a/b/..., each {values}"
    setting = f"{key['name']}={key['default'] or '(needed)'}"
    return f"      {setting:22} {key['help']} [{values}]"


def run(args: argparse.Namespace) -> Result:
    kinds = _core.catalog()
    if args.kind:
        asked = args.kind.lower()
        chosen = {name: kinds[name] for name in kinds if asked in (name, name + "s")}
        if not chosen:
            raise ValueError(f"unknown kind '{args.kind}'; choose from {', '.join(kinds)}")
        kinds = chosen
    for kind, entries in kinds.items():
        print(f"--{kind}")
        for entry in entries:
            print(f"  {'PATH' if entry['name'] == 'file' else entry['name']:14} {entry['help']}")
            for key in entry["keys"] if args.kind else ():
                print(_describe_key(key))
    return kinds
