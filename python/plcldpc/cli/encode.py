"""Encodes a file of bits, one a byte and in whole frames, to code bits in the same form."""
import argparse

import numpy as np

from ..api.codes import Encoder
from ..files import atomic_write, check_distinct
from . import Result
from .options import report_stream, standard_stream

EXAMPLE = "plcldpc encode --code peg1008 message.bits coded.bits"

_CHUNK_BITS = 1 << 22


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--code", required=True, metavar="SPEC", help="a code's name, or a file")
    parser.add_argument("input", metavar="IN", help="bytes that are each 0 or 1")
    parser.add_argument("out", metavar="OUT", help="- is a pipe, here and for IN")


def run(args: argparse.Namespace) -> Result:
    args.input, args.out = standard_stream(args.input, "stdin"), standard_stream(args.out, "stdout")
    report = report_stream(args, [args.out])
    check_distinct(args.out, args.input, args.code)
    encoder = Encoder(args.code)
    size = encoder.code.info_bits
    total = 0
    with open(args.input, "rb") as source, atomic_write(args.out) as sink:
        while chunk := source.read(size * (1 + _CHUNK_BITS // encoder.code.code_bits)):
            bits = np.frombuffer(chunk, np.uint8)
            if bits.max() > 1:
                place = int(np.argmax(bits > 1))
                raise ValueError(f"{args.input}: byte {total + place} is {bits[place]}; the file "
                                 "must hold one bit a byte, each 0 or 1")
            total += len(bits)
            if total % size:
                raise ValueError(f"{args.input}: {total} bits are not whole frames of {size}; "
                                 f"{-total % size} more would fill the last")
            sink.write(encoder.encode(bits).data)
    frames = total // size
    print(f"{frames} frames of {size} bits, encoded to {encoder.code.code_bits} bits each",
          file=report)
    return {"frames": frames, "info_bits": size, "code_bits": encoder.code.code_bits}
