"""The shape of the sources."""
import re
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
CORE = ROOT / "lib/core"

LEVELS = [
    "status memory text spec cpu",
    "random gf fft crc",
    "code channel noise constellation filter",
    "decoder ofdm design",
    "link modem",
    "sim",
    "catalog",
]
LEVEL = {module: level for level, modules in enumerate(LEVELS) for module in modules.split()}
# The public headers that are not named after their module.
OWNER = dict(api="status", encoder="code", estimator="noise", demapper="constellation",
             stream_decoder="decoder", interleaver="link")


def included_modules(path):
    text = path.read_text()
    public = re.findall(r"#include <plcldpc/(\w+)\.h>", text)
    return {*re.findall(r'#include "(\w+)/', text), *(OWNER.get(name, name) for name in public)}


def module_uses():
    uses = {folder.name: set() for folder in CORE.iterdir() if folder.is_dir()}
    for path in CORE.glob("*/*.[ch]"):
        uses[path.parent.name] |= included_modules(path)
    for path in ROOT.glob("include/plcldpc/*.h"):
        uses[OWNER.get(path.stem, path.stem)] |= included_modules(path)
    return {module: used - {module} for module, used in uses.items()}


def test_a_module_includes_nothing_from_a_higher_level():
    uses = module_uses()
    assert set(uses) == set(LEVEL)
    assert not [(module, other) for module, used in uses.items() for other in used
                if LEVEL[other] > LEVEL[module]]


def test_modules_form_no_cycle():
    assert set(TopologicalSorter(module_uses()).static_order()) == set(LEVEL)


def test_the_core_knows_nothing_of_gnu_radio():
    assert not [path for path in CORE.glob("*/*.[ch]") if "<gnuradio/" in path.read_text()]
