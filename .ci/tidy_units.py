"""usage: tidy_units.py BUILD SOURCE...

Writes BUILD/lint/compile_commands.json for clang-tidy, and prints the files to run it on.
Sources that are compiled as one are checked as one, which reads their large headers once.
"""
import json
import re
import sys
from pathlib import Path


def main(build: Path, sources: list[Path]) -> None:
    folder = build / "lint"
    folder.mkdir(exist_ok=True)
    entries = json.loads((build / "compile_commands.json").read_text())
    # One build of each kernel file is enough, and the last one is kept.
    entries.sort(key=lambda entry: "PLC_KERNELS_AVX2" in entry["command"])

    unit_of = {}
    for entry in entries:
        for flag in ("-fcx-limited-range", "-fschedule-insns", "-fsched-pressure"):  # GCC's alone
            entry["command"] = entry["command"].replace(flag, "")
        path = Path(entry["file"])
        if path.parent.name == "Unity":
            # Clang's analyser follows the included sources only in a file named so.
            unit = folder / f"UnifiedSource-{path.parents[1].stem}.cc"
            unit.write_text(path.read_text())
            entry.update(file=str(unit), command=entry["command"].replace(str(path), str(unit)))
            for included in re.findall(r'#include "(.*)"', unit.read_text()):
                unit_of[Path(included).resolve()] = unit
    (folder / "compile_commands.json").write_text(
        json.dumps(list({entry["file"]: entry for entry in entries}.values())))

    # The slowest go first, so that all cores finish together.
    units = {unit_of.get(source, source) for source in sources}
    print(*sorted(units, key=lambda unit: (unit.parent != folder, unit.suffix != ".cc", unit)),
          sep="\n")


main(Path(sys.argv[1]).resolve(), [Path(name).resolve() for name in sys.argv[2:]])
