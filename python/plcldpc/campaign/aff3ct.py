"""AFF3CT's result files: its terminal output, alone or as the trace of a reference curve."""
import re
from typing import Optional

from ..files import PathLike
from .table import Row, column_name, is_header, make_row, numbered_lines

_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
_PARAMETER = re.compile(r"[#\s*]*(Info\. bits|Code rate|Bits per symbol|title)[^=]{0,40}=(.*)")
_COLUMNS = {"Info. bits": "info_bits", "Code rate": "code_rate",
            "Bits per symbol": "bits_per_symbol", "title": "label"}


def _cells(line: str) -> list[str]:
    return re.split(r"\|+", line.lstrip("# "))


def parse_aff3ct(text: str, path: PathLike) -> Optional[list[Row]]:
    """The points, or None if the text has no table of AFF3CT's."""
    names: list[str] = []
    facts = {"source": "aff3ct"}
    rows: dict[str, Row] = {}
    for number, line in numbered_lines(_COLOURS.sub("", text), path):
        parameter = _PARAMETER.match(line)
        if parameter and parameter[2].split():
            value = parameter[2].strip() if parameter[1] == "title" else parameter[2].split()[0]
            facts.setdefault(_COLUMNS[parameter[1]], value)
        elif "||" in line and line.lstrip().startswith("#"):
            headings = [column_name(cell) for cell in _cells(line)]
            names = headings if is_header(headings) else names
        elif "||" in line and names:
            row = make_row(names, _cells(line), f"{path}, line {number}")
            row.update(facts)
            rows[row.get(names[0], "")] = row  # a running point is printed again and again
    return list(rows.values()) if names else None
