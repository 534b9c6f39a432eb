"""Keeps GNU Radio's log apart from a command's results."""
import contextlib
import os
import sys
from typing import Iterator


@contextlib.contextmanager
def logs_on_standard_error() -> Iterator[None]:
    """GNU Radio and the radios' drivers log to standard output, which is for results."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
