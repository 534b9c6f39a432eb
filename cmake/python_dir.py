"""Prints the folder, relative to a prefix, in which this Python looks for packages there."""
import site
import sys
from pathlib import Path


def package_folder(prefix: Path) -> Path:
    for searched in map(Path, [*site.getsitepackages(), site.getusersitepackages()]):
        if prefix / "lib" in searched.parents:
            return searched.relative_to(prefix)
    return Path("lib/python{}.{}/site-packages".format(*sys.version_info))


print(package_folder(Path(sys.argv[1])))
