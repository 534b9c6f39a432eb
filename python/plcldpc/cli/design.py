"""Designs the degrees of the highest rate that decode on a link, and can build the matrix.

The SNR is the threshold of an endless code. Design for less than the line has: about 0.5 dB less
for 30,000 bits, and 1.2 dB for 2,000.
"""
import argparse
import math

from tqdm import tqdm

from ..api.codes import Code
from ..api.design import BitChannel, degrees_text
from ..design_figures import exit_chart
from ..figures import save_figure
from ..files import check_distinct, check_writable
from . import Result
from .analysis import add_link, open_link, print_threshold
from .code import summary_line
from .options import count, number

EXAMPLE = """plcldpc design --modulation qam16 --snr 10 --noise erasure:p=0.06 --max-degree 80
plcldpc design --snr -2 --max-degree 10 --degree2-cap 1 --length 4800 --out mine.alist"""

# From 2,400 to 30,000 bits, this fails on fewer frames than checks that are all alike.
_CONSTRUCTION = "checks=random,strong=0.15"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--snr", type=number, required=True, metavar="DB",
                        help="Es/N0 against the background")
    parser.add_argument("--max-degree", type=count(3, 500), default=20, metavar="N",
                        help="of a column (default: 20)")
    parser.add_argument("--check-degree", type=count(3, 500), metavar="N",
                        help="(default: search for the best)")
    parser.add_argument("--degree2-cap", type=number, default=math.inf, metavar="RATIO",
                        help="most columns of degree 2 for each check; up to 1 keeps the error "
                        "floor low (default: no cap)")
    add_link(parser, "draw the error-rate EXIT chart")
    matrix = parser.add_argument_group("the matrix")
    matrix.add_argument("--length", type=count(8, 1 << 18), metavar="N", help="code bits")
    matrix.add_argument("--out", metavar="FILE", help="an alist, or by its ending .qc or .mtx")
    matrix.add_argument("--circulant", type=count(1, 65536), default=1, metavar="N",
                        help="block size of a quasi-cyclic matrix")
    matrix.add_argument("--seed", type=count(0, 2**32 - 1), default=1, metavar="N")


def _check_matrix_flags(args: argparse.Namespace) -> None:
    """Refuses now what would otherwise fail after the design."""
    if (args.length is None) != (args.out is None) or (args.circulant > 1 and not args.out):
        raise ValueError("building the matrix takes both --length and --out")
    if not args.out:
        return
    check_writable(args.out)
    check_distinct(args.out, args.channel, args.plot or "", *args.noise)
    if args.length % args.circulant:
        raise ValueError(f"--length {args.length} is no multiple of --circulant {args.circulant}")
    if args.out.lower().endswith(".qc") and args.circulant == 1:
        raise ValueError("a .qc file needs --circulant")


def _design(link: BitChannel, args: argparse.Namespace) -> Result:
    with tqdm(total=1.0, bar_format="{percentage:3.0f}%|{bar}| {elapsed}{postfix}", leave=False,
              disable=None) as bar:
        def show(done: float, check_degree: int, rate: float) -> None:
            if rate > 0:
                bar.set_postfix_str(f"rate {rate:.4f} at check degree {check_degree}", False)
            bar.update(done - bar.n)

        return link.design(args.snr, args.max_degree, args.check_degree, args.degree2_cap, show)


def run(args: argparse.Namespace) -> Result:
    _check_matrix_flags(args)
    link = open_link(args)
    found = _design(link, args)
    lambda_, rho = degrees_text(found["lambda"]), degrees_text(found["rho"])
    found["capacity"] = link.capacity(args.snr)["bicm"]
    print(f"lambda     {lambda_}\nrho        {rho}\ncapacity   {found['capacity']:.4f}")
    print_threshold(found)
    if args.plot:
        save_figure(exit_chart(link, lambda_, rho, found), args.plot)
    if args.out:
        spec = (f"peg:n={args.length},lambda={lambda_},rho={rho},circulant={args.circulant},"
                f"seed={args.seed},{_CONSTRUCTION}")
        code = Code(spec)
        code.save(args.out)
        print(f"matrix     {args.out}: {summary_line(code)}")
        found.update(n=code.n, k=code.k, spec=spec, out=args.out)
    return found
