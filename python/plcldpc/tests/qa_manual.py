"""Runs the `plcldpc` commands of the manual's sh blocks, a page at a time in an empty folder.

A block marked `sh long` is not run, but its commands must still parse.
"""
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from gnuradio.plcldpc.cli.main import command_parser

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks_of(page, marker):
    """Those of a page's blocks that use the command. The others install or build something."""
    found = re.findall(rf"^```{marker}\n(.*?)^```", page.read_text(), re.M | re.S)
    found = [block.replace("./run plcldpc", "plcldpc") for block in found]
    return [block for block in found if re.search(r"^plcldpc ", block, re.M)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands(page, tmp_path):
    for block in blocks_of(page, "sh"):
        done = subprocess.run(["bash", "-e", "-c", block], cwd=tmp_path, capture_output=True,
                              text=True, stdin=subprocess.DEVNULL)
        assert done.returncode == 0, f"{block}\n{done.stderr}"
    for block in blocks_of(page, "sh long"):
        for line in re.findall(r"^plcldpc ([a-z][^|>\n]*)", block.replace("\\\n", " "), re.M):
            name, *words = shlex.split(line, comments=True)
            command_parser(name).parse_args(words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", page.read_text())
    assert not [target for target in targets if not (page.parent / target).exists()]
