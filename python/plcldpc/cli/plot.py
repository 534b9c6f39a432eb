"""Draws error rates with their 95% intervals, the uncoded curve and the capacity limit.

It reads the files of `plcldpc sim --out`, also as a spreadsheet has saved them again, any table
with the columns ebn0_db and ber or fer, and AFF3CT's result files.
"""
import argparse

from ..campaign.plotting import draw
from ..campaign.series import RATES, read_series
from ..figures import check_figure_path, save_figure
from ..files import check_distinct
from . import Result

EXAMPLE = "plcldpc plot awgn.csv impulses.csv --out both.pdf --rate fer"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE.csv")
    parser.add_argument("--out", required=True, metavar="FILE.png", help=".png, .svg or .pdf")
    parser.add_argument("--title", default="", metavar="TEXT")
    parser.add_argument("--label", action="append", default=[], metavar="TEXT",
                        help="renames the curves, in order; may repeat")
    parser.add_argument("--axis", choices=("ebn0", "snr"), help="(default: the one that was swept)")
    parser.add_argument("--rate", action="append", choices=RATES,
                        help="a panel; may repeat (default: ber and fer)")
    parser.add_argument("--no-references", action="store_true",
                        help="leave out the uncoded curve and the capacity limit")


def run(args: argparse.Namespace) -> Result:
    check_figure_path(args.out)
    check_distinct(args.out, *args.files)
    series = [each for path in args.files for each in read_series(path)]
    if len(args.label) > len(series):
        raise ValueError(f"{len(args.label)} labels for {len(series)} curves")
    for each, label in zip(series, args.label):
        each.label = label
    rates = list(dict.fromkeys(args.rate or ("ber", "fer")))
    save_figure(draw(series, args.title, args.axis, rates, not args.no_references), args.out)
    print(f"{args.out}: {'; '.join(each.label for each in series)}")
    return {"curves": [{"label": each.label, "points": each.points} for each in series]}
