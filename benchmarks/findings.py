"""Runs the parts of a benchmark that the command line names, and prints what each finds."""
import sys
from typing import Callable, Iterator, Optional, TypeVar

#: A line to print, and whether it passes.
Findings = Iterator[tuple[str, bool]]
_Part = TypeVar("_Part", bound=Callable[[], object])


def chosen(usage: Optional[str], *all_parts: _Part) -> list[_Part]:
    """Those that are named, or else all. An unknown name ends the program with the usage."""
    parts = {part.__name__: part for part in all_parts}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(usage)
    return [parts[name] for name in sys.argv[1:] or parts]


def report(usage: Optional[str], *all_parts: Callable[[], Findings]) -> int:
    """Returns the exit status: 1 after any miss."""
    misses = 0
    for part in chosen(usage, *all_parts):
        for line, passed in part():
            print("ok  " if passed else "MISS", line, flush=True)
            misses += not passed
    return int(misses > 0)
