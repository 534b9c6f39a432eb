"""What capacity, threshold and design share: the link's flags, and a threshold's lines."""
import argparse
import math
import sys

from .. import _core
from ..api.design import BitChannel
from ..api.line import Channel
from ..campaign.settings import spec_name
from ..figures import check_figure_path
from ..files import check_distinct
from . import Result
from .options import number


def add_link(parser: argparse.ArgumentParser, plot_help: str) -> None:
    parser.add_argument("--plot", metavar="FILE.png", help=plot_help)
    link = parser.add_argument_group("the link, as for sim")
    link.add_argument("--modulation", default="bpsk", metavar="SPEC", help="(default: bpsk)")
    link.add_argument("--noise", action="append", default=[], metavar="SPEC",
                      help="added to the background; may repeat")
    link.add_argument("--ofdm", default="none", metavar="SPEC", help="(default: none)")
    link.add_argument("--channel", default="flat", metavar="SPEC",
                      help="a name or a file; needs --ofdm (default: flat)")
    link.add_argument("--sample-rate", type=number, default=math.nan, metavar="HZ")
    link.add_argument("--center", type=number, default=math.nan, metavar="HZ")


def open_link(args: argparse.Namespace) -> BitChannel:
    if args.plot:
        check_figure_path(args.plot)
        check_distinct(args.plot, args.channel, *args.noise)
    link = BitChannel(args.modulation, args.noise, args.ofdm, args.channel, args.sample_rate,
                      args.center)
    if spec_name(args.ofdm) != "none":
        band = _core.describe_ofdm(args.ofdm, args.sample_rate, args.center)
        channel = Channel(args.channel, band["sample_rate"], band["center"], band["real"])
        channel.response(band["frequencies"])
        for caution in channel.cautions():
            print(f"plcldpc: {caution}", file=sys.stderr)
    return link


def print_threshold(found: Result) -> None:
    print(f"rate       {found['rate']:.4f}\n"
          f"threshold  SNR {found['snr_db']:.3f} dB, Eb/N0 {found['ebn0_db']:.3f} dB\n"
          f"gap        {found['gap_db']:.3f} dB above the BICM limit")
