"""The `plcldpc` command.

A command is a row of `main.COMMANDS` and a module of that name here, which has

    EXAMPLE                a command line, or several, for --help
    add_arguments(parser)
    run(args)              prints for people, and returns the object that --json prints instead

`run` raises ValueError or OSError for bad input (exit status 2), and JobFailed for status 1.
"""
from typing import Any, Optional

Result = dict[str, Any]


class JobFailed(Exception):
    """The job ran but did not succeed. --json still prints `result`."""

    def __init__(self, message: str, result: Optional[Result] = None):
        super().__init__(message)
        self.result = result or {}
