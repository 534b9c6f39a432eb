"""What capacity, threshold and design share: the link's flags, and the EXIT chart."""
import argparse
import math

from ..api.design import BitChannel, Degrees
from ..figures import check_figure_path, new_figure, save_figure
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
    return BitChannel(args.modulation, args.noise, args.ofdm, args.channel, args.sample_rate,
                      args.center)


def print_threshold(found: Result) -> None:
    print(f"rate       {found['rate']:.4f}\n"
          f"threshold  SNR {found['snr_db']:.3f} dB, Eb/N0 {found['ebn0_db']:.3f} dB\n"
          f"gap        {found['gap_db']:.3f} dB above the BICM limit")


def draw_exit_chart(link: BitChannel, lambda_: Degrees, rho: Degrees, found: Result,
                    path: str) -> None:
    figure = new_figure(11, 4.6)
    chart, tunnel = figure.subplots(1, 2)
    highest = 0.0
    for offset, note in ((0, "the threshold"), (0.5, "0.5 dB above"), (-0.2, "0.2 dB below")):
        snr_db = min(max(found["snr_db"] + offset, -40), 100)
        errors = link.error_trace(lambda_, rho, snr_db)
        before, after = errors[:-1], errors[1:]
        style = {"label": f"{snr_db:.2f} dB, {note}", "linewidth": 1.2}
        chart.plot(before, after, **style)
        tunnel.plot(before, 1 - after / before, **style)
        highest = max(highest, errors[0])
    chart.plot([0, highest], [0, highest], ":", color="grey", label="no progress")
    chart.set(ylabel="error rate out", title="Error-rate EXIT chart")
    tunnel.set(ylabel="relative fall in one iteration", yscale="log", ylim=(1e-4, 1),
               title="Width of the tunnel")
    for axes in (chart, tunnel):
        axes.set(xlabel="error rate in", xlim=(0, 1.02 * highest))
        axes.grid(alpha=0.3)
    chart.legend()
    figure.suptitle(f"Rate {found['rate']:.4f}, {found['gap_db']:.2f} dB above the BICM limit")
    save_figure(figure, path)
