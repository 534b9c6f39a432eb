"""Finds the lowest SNR at which long codes of given degrees decode, by density evolution."""
import argparse

from ..design_figures import exit_chart
from ..figures import save_figure
from . import Result
from .analysis import add_link, open_link, print_threshold

EXAMPLE = """plcldpc threshold --lambda 3:1 --rho 6:1
plcldpc threshold --lambda 2:0.14,3:0.86 --rho 6:1 --modulation qam16 --noise erasure:p=0.06"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lambda", dest="lambda_", required=True, metavar="DEGREE:FRACTION,...",
                        help="fractions of edges, by the degree of their column")
    parser.add_argument("--rho", required=True, metavar="DEGREE:FRACTION,...",
                        help="fractions of edges, by the degree of their check")
    add_link(parser, "draw the error-rate EXIT chart")


def run(args: argparse.Namespace) -> Result:
    link = open_link(args)
    found = link.threshold(args.lambda_, args.rho)
    print_threshold(found)
    if args.plot:
        save_figure(exit_chart(link, args.lambda_, args.rho, found), args.plot)
    return found
