"""Fixtures for the tests of the command."""
import json
import shlex

import pytest
from gnuradio.plcldpc.cli.main import main


class Command:
    """Runs a line of `plcldpc` in this process, in a folder of its own."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, line, status=0):
        """The object that --json prints."""
        ended = main([*shlex.split(line), "--json"])
        printed = self._capsys.readouterr()
        assert ended == status, printed.err
        self.messages = printed.err
        return json.loads(printed.out)

    def text(self, line):
        assert main(shlex.split(line)) == 0
        return self._capsys.readouterr().out

    def refusal(self, line):
        """The one or two lines that bad input gets."""
        assert "error" in self(line, status=2)
        assert 1 <= len(self.messages.splitlines()) <= 2
        return self.messages


@pytest.fixture
def plcldpc(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command(capsys)
