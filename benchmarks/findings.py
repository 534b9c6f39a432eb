"""Runs the parts of a benchmark that the command line names, and prints what each finds."""
import sys
from typing import Callable, Iterator, Optional

#: A line to print, and whether it passes.
Findings = Iterator[tuple[str, bool]]


def report(usage: Optional[str], *all_parts: Callable[[], Findings]) -> int:
    """Returns the exit status: 1 after any miss."""
    parts = {part.__name__: part for part in all_parts}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(usage)
    misses = 0
    for name in sys.argv[1:] or parts:
        for line, passed in parts[name]():
            print("ok  " if passed else "MISS", line, flush=True)
            misses += not passed
    return int(misses > 0)
