"""Repeats a paper's experiments, and writes its figures and a page with a verdict on each claim.

The scenario files are copied to DIR/PAPER. Change them there and run again: a run goes on from the
results that DIR holds. Under mpirun the frames are spread over the ranks.
"""
import argparse
import contextlib
from pathlib import Path

from ..campaign import cluster
from ..campaign.progress import Terminal
from ..files import check_writable
from ..papers import PAPERS, load
from ..papers.page import write_page
from ..papers.study import Options, Study
from . import Result
from .options import count

EXAMPLE = "plcldpc reproduce liu --out papers --quick"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paper", type=str.lower, choices=(*PAPERS, "all"), metavar="PAPER",
                        help=f"{', '.join(PAPERS)} or all")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR")
    parser.add_argument("--quick", action="store_true",
                        help="count fewer errors, which leaves more claims unresolved")
    parser.add_argument("--threads", type=count(1, 1024), metavar="N", help="(default: all cores)")
    parser.add_argument("--overwrite", action="store_true",
                        help="replace the results of scenarios whose link or seed has changed")


def _show(study: Study) -> None:
    print(load(study.paper).CITATION)
    for claim in study.claims:
        print(f"  {claim.text}\n    paper: {claim.paper}; measured: {claim.measured}; "
              f"{claim.verdict}", flush=True)


def run(args: argparse.Namespace) -> Result:
    options = Options(args.out, args.quick, args.threads, args.overwrite)
    page = args.out / ("index.html" if args.paper == "all" else f"{args.paper}.html")
    studies = []
    with cluster.workers() as workers, contextlib.closing(Terminal(rows=False)) as terminal:
        args.out.mkdir(parents=True, exist_ok=True)
        check_writable(page)
        for paper in PAPERS if args.paper == "all" else [args.paper]:
            studies.append(Study(paper, options, workers, terminal))
            load(paper).reproduce(studies[-1])
            write_page(studies, page)
    for study in studies:
        _show(study)
    print(f"The page is {page}")
    return {"page": str(page), "claims": [{"source": study.paper, **claim.as_dict()}
                                          for study in studies for claim in study.claims]}
