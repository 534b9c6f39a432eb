"""Times a decoder on one thread, from float LLRs to bits, with BPSK and Gaussian noise.

With --all, it times the decoders, the simulator and the blocks beside their peers instead.
"""
import argparse
import statistics
import time

from .. import _core
from ..api import Code
from ..speed.comparison import HEADING, as_line
from ..speed.decoding import Frames, Trial
from ..speed.suite import Suite
from . import Result
from .options import count, number

EXAMPLE = """
plcldpc bench --code peg1008 --decoder oms --ebn0 2.25
plcldpc bench --code wifi:n=1296 --batch 1
plcldpc bench --all --aff3ct ~/aff3ct/build/bin/aff3ct
"""

_USUAL_LLRS = 1 << 22
_PILOT_LLRS = 1 << 16
_QUICK_EFFORT = 0.05
_ONE_DECODER_FLAGS = ("code", "decoder", "ebn0", "frames", "batch", "seed")
_TABLE_FLAGS = ("aff3ct", "mackay", "quick")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--code", metavar="SPEC", help="a name or a file (default: peg1008)")
    parser.add_argument("--decoder", metavar="SPEC", help="(default: auto)")
    parser.add_argument("--ebn0", type=number, metavar="DB", help="(default: 2.25)")
    parser.add_argument("--frames", type=count(), metavar="N",
                        help="different frames (default: 4 million LLRs, fewer if that is slow)")
    parser.add_argument("--batch", type=count(), metavar="N",
                        help="frames in each call; 1 gives a lone packet's time (default: all)")
    parser.add_argument("--seed", type=count(0), metavar="N", help="(default: 1)")
    table = parser.add_argument_group("the whole table")
    table.add_argument("--all", action="store_true", help="time everything, in about a minute")
    table.add_argument("--aff3ct", metavar="PROGRAM", help="also time this AFF3CT 3 executable")
    table.add_argument("--mackay", metavar="FILE",
                       help="MacKay's (1008,504) matrix (default: ours with the same degrees)")
    table.add_argument("--quick", action="store_true", default=None,
                       help="one round of few frames, for a rough picture")


def _usual_count(code: Code, decoder: str, ebn0: float) -> int:
    """Halves the number of frames until a round takes about a second or less."""
    pilot = Trial(Frames(code, ebn0, -(-_PILOT_LLRS // code.code_bits)), decoder)
    frames, affordable = -(-_USUAL_LLRS // code.code_bits), pilot() * 1e6 / code.info_bits
    while frames > max(affordable, len(pilot.frames.bits)):
        frames //= 2
    return frames


def _time_one(args: argparse.Namespace) -> Result:
    code, decoder = Code(args.code or "peg1008"), args.decoder or "auto"
    ebn0 = 2.25 if args.ebn0 is None else args.ebn0
    frames = args.frames or _usual_count(code, decoder, ebn0)
    trial = Trial(Frames(code, ebn0, frames, 1 if args.seed is None else args.seed), decoder,
                  args.batch)
    began = time.thread_time()
    rounds = [trial()]
    while time.thread_time() - began < 0.3:
        rounds.append(trial())
    mbps = statistics.median(rounds)
    print(f"{mbps:.4g} information Mbit/s with the {trial.simd} kernels, "
          f"{code.info_bits / mbps:.4g} us a frame\n"
          f"FER {trial.fer:.3g} ({trial.frame_errors} of {frames} frames) at {ebn0:g} dB, "
          f"{trial.mean_iterations:.2f} iterations a frame")
    return {"info_mbps": mbps, "fer": trial.fer, "mean_iterations": trial.mean_iterations,
            "simd": trial.simd, "frames": frames, "frame_errors": trial.frame_errors,
            "frame_us": code.info_bits / mbps}


def _time_all(args: argparse.Namespace) -> Result:
    suite = Suite(args.aff3ct, args.mackay, _QUICK_EFFORT if args.quick else 1)
    print(f"CPU time on one thread, with the {_core.simd()} kernels. Bits are information bits."
          f"\n\n{HEADING}", flush=True)
    rows = []
    for row in suite.rows():
        print(as_line(row), flush=True)
        rows.append(row.as_json())
    if not args.aff3ct:
        print("\nGive --aff3ct PROGRAM to fill in AFF3CT's figures.")
    return {"simd": _core.simd(), "rows": rows}


def run(args: argparse.Namespace) -> Result:
    for flag in _ONE_DECODER_FLAGS if args.all else _TABLE_FLAGS:
        if getattr(args, flag) is not None:
            raise ValueError(f"--{flag} {'does not go with' if args.all else 'needs'} --all")
    return _time_all(args) if args.all else _time_one(args)
