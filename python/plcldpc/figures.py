"""Making and saving figures, with no display and no global state."""
import warnings
from pathlib import Path
from typing import Any

from .files import PathLike, atomic_write, check_writable

FORMATS = ("png", "svg", "pdf")


def check_figure_path(path: PathLike) -> str:
    """Returns the format that the file's ending names. Call it ahead of a long job."""
    ending = Path(path).suffix[1:].lower()
    if ending not in FORMATS:
        raise ValueError(f"{path}: a figure's name must end in .png, .svg or .pdf")
    check_writable(path)
    return ending


def plain(text: object) -> str:
    """A user's text as a label: Matplotlib reads $...$ as TeX and hides a label with _ first."""
    shown = "".join(c if c.isprintable() else " " for c in str(text))
    shown = (shown if len(shown) <= 200 else shown[:199] + "…").replace("$", r"\$")
    return " " + shown if shown.startswith("_") else shown


def new_figure(width: float = 7.0, height: float = 5.0) -> Any:
    """A Matplotlib Figure of that size in inches."""
    from matplotlib.figure import Figure
    return Figure(figsize=(width, height), dpi=130, constrained_layout=True)


def save_figure(figure: Any, path: PathLike) -> None:
    ending = check_figure_path(path)
    with atomic_write(path) as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure.savefig(stream, format=ending)
