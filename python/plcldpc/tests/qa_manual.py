"""Runs the manual's sh and python blocks in order, a page at a time in a folder of its own.

A block marked `sh long` is not run, but its `plcldpc` commands must still parse.
"""
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.plcldpc.cli.main import command_parser

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SETS_UP = re.compile(r"\./run (demo|test|grc)|git clone|sudo ")


def blocks_of(page):
    for marker, block in re.findall(r"^```([^\n]*)\n(.*?)^```", page.read_text(), re.M | re.S):
        block = block.replace("./run plcldpc", "plcldpc").replace("./run python", "in-tree python")
        yield "sh long" if marker == "sh" and SETS_UP.search(block) else marker, block


def parse_commands(block):
    for line in re.findall(r"^plcldpc ([a-z][^|>&\n]*)", block.replace("\\\n", " "), re.M):
        name, *words = shlex.split(line, comments=True)
        command_parser(name).parse_args(words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands(page, tmp_path):
    for folder in ("apps", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    programs = {"sh": ["bash", "-e", "-c"], "python": [sys.executable, "-c"]}
    for marker, block in blocks_of(page):
        if marker == "sh long":
            parse_commands(block)
        elif marker in programs:
            done = subprocess.run([*programs[marker], block], cwd=tmp_path, capture_output=True,
                                  text=True, stdin=subprocess.DEVNULL)
            assert done.returncode == 0, f"{block}\n{done.stdout}{done.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", page.read_text())
    assert not [target for target in targets if not (page.parent / target).exists()]
