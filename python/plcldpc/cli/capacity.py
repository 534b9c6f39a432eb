"""Finds a link's capacity in bits a code bit, which is the highest rate of any code on it.

BICM is for a binary code behind a bit interleaver. CM, coded modulation, is for any code.
"""
import argparse

from ..design_figures import capacity_figure
from ..figures import save_figure
from ..points import parse_points
from . import Result
from .analysis import add_link, open_link

EXAMPLE = """plcldpc capacity --modulation qam16 --snr 10 --noise erasure:p=0.06
plcldpc capacity --modulation qpsk --ofdm wideband --channel zd15 --snr 0:2:20 --plot zd15.png"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--snr", required=True, metavar="POINTS",
                        help="Es/N0 against the background in dB: 10, 7,10 or 0:1:20")
    add_link(parser, "draw the capacities against the SNR")


def run(args: argparse.Namespace) -> Result:
    snrs = parse_points(args.snr, "--snr")
    link = open_link(args)
    points = [{"snr_db": snr_db, **link.capacity(snr_db)} for snr_db in snrs]
    print("  SNR dB     BICM       CM   BICM bits a symbol")
    for point in points:
        print(f"{point['snr_db']:8.2f} {point['bicm']:8.4f} {point['cm']:8.4f} "
              f"{point['bicm'] * point['symbol_bits']:8.3f}")
    if args.plot:
        save_figure(capacity_figure(points), args.plot)
    return {**points[0], "points": points}
