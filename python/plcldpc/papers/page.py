"""The HTML page of `plcldpc reproduce`."""
from html import escape
from typing import Iterator, Sequence

from .. import _core
from ..campaign.yaml_tree import MAX_BYTES
from ..files import PathLike, atomic_write, read_text
from . import load
from .claims import NOT_REPRODUCED, REPRODUCED, UNRESOLVED
from .study import Study

_COLOURS = {REPRODUCED: "#d9f0d3", NOT_REPRODUCED: "#fbdcc8", UNRESOLVED: "#ececec"}
_COLUMNS = {"claim": "Claim", "paper": "The paper", "agrees_if": "Agrees if",
            "measured": "Measured"}
_STYLE = """
body { font: 15px/1.45 sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em; color: #222 }
h2 { margin-top: 2.2em; border-bottom: 2px solid #888 }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; padding: .3em .6em; border-bottom: 1px solid #ccc }
figure { display: inline-block; width: 46%; min-width: 20em; margin: 1.5%; vertical-align: top }
img { width: 100% }
pre { background: #f5f5f5; padding: .6em; overflow-x: auto }
"""
_METHOD = f"""<p>Each measurement has its 95% interval in brackets. A claim is <b>{REPRODUCED}</b>
when that whole interval lies in the range under “Agrees if”, <b>{NOT_REPRODUCED}</b> when it lies
wholly outside, and otherwise <b>{UNRESOLVED}</b>. A verdict holds for the choices listed with it;
where a paper leaves a parameter out, its authors may have chosen another value. The papers' values
come from their text and tables, not from their plots. A point without errors gives a bound, which
takes a failed frame there for no worse than one at the SNR before it.</p>"""


def _summary(studies: Sequence[Study]) -> Iterator[str]:
    yield "<table><tr><th>Paper" + "".join(f"<th>{verdict}" for verdict in _COLOURS)
    for study in studies:
        verdicts = [claim.verdict for claim in study.claims]
        yield f'<tr><td><a href="#{study.paper}">{escape(load(study.paper).CITATION)}</a>'
        yield "".join(f"<td>{verdicts.count(verdict)}" for verdict in _COLOURS)
    yield "</table>"


def _section(study: Study) -> Iterator[str]:
    paper = load(study.paper)
    yield f'<h2 id="{study.paper}">{escape(paper.CITATION)}</h2>'
    yield "<table><tr>" + "".join(f"<th>{name}" for name in (*_COLUMNS.values(), "Verdict"))
    for claim in study.claims:
        yield "<tr>" + "".join(f"<td>{escape(claim.as_dict()[key])}" for key in _COLUMNS)
        yield f'<td style="background: {_COLOURS[claim.verdict]}">{claim.verdict}'
    yield "</table><h3>Our choices</h3><ul>"
    yield from (f"<li>{escape(choice)}" for choice in paper.CHOICES)
    yield "</ul><h3>Figures</h3>"
    for name, caption in study.figures.items():
        yield (f'<figure><img src="{study.paper}/{name}.png" alt="{escape(caption)}">'
               f"<figcaption>{escape(caption)}</figcaption></figure>")
    yield "<h3>Scenarios</h3>"
    for name, edited in study.edited.items():
        place = f"{study.paper}/{name}"
        counts = f' (<a href="{place}.csv">results</a>)'
        yield (f"<details><summary>{place}.yaml{counts * (study.folder / f'{name}.csv').exists()}"
               f"{' <b>differs from the file that is shipped</b>' * edited}</summary>")
        yield f"<pre>{escape(read_text(study.folder / f'{name}.yaml', MAX_BYTES))}</pre></details>"


def write_page(studies: Sequence[Study], path: PathLike) -> None:
    """The page lies beside the papers' folders."""
    depth = "Quick" if studies[0].quick else "Full"
    lines = ['<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
             '<meta name="viewport" content="width=device-width, initial-scale=1">',
             f"<title>Papers, measured again</title><style>{_STYLE}</style></head><body>",
             "<h1>Papers, measured again</h1>",
             f"<p>{depth} depth, plcldpc {_core.version()}, kernel set {_core.simd()}.</p>",
             _METHOD, *_summary(studies), *(line for s in studies for line in _section(s)),
             "</body></html>\n"]
    with atomic_write(path, "w") as stream:
        stream.write("\n".join(lines))
