"""Holds the codes and their design to the manual's figures.

    ./run python benchmarks/codes.py [loading] [designing] [dmt1] [dmt2] [erased_symbols]

Times are CPU seconds of a whole command, which uses one thread.
"""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.plcldpc import BitChannel, Code, simulate

from findings import Findings, report

ERASED = ("--modulation", "qam16", "--noise", "erasure:p=0.06")
LINK: dict[str, Any] = {"modulation": "qam16", "decoder": "spa:iterations=100"}
LONG = 64800


def command(*words: object) -> tuple[dict[str, Any], float, float]:
    """Its result, its CPU seconds and its peak memory in MB."""
    with subprocess.Popen(["plcldpc", *map(str, words), "--json"], stdout=subprocess.PIPE) as child:
        assert child.stdout
        result = json.load(child.stdout)
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"plcldpc {words[0]} failed")
    return result, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def write_shuffled(spec: str, path: Path) -> None:
    """In a random order of rows and columns, which hides any structure from the encoder."""
    code, random = Code(spec), np.random.default_rng(1)
    rows, columns, _ = code.entries()
    places = np.c_[random.permutation(code.m)[rows], random.permutation(code.n)[columns]] + 1
    np.savetxt(path, places, "%d", comments="", header="%%MatrixMarket matrix coordinate pattern "
               f"general\n{code.m} {code.n} {len(rows)}")
    Code(path).save(path, "alist")


def loading() -> Findings:
    for spec in (f"peg:n={LONG},rate=1/2,fractions=nodes,lambda=2:0.5,3:0.3,8:0.2",
                 f"regular:n={LONG}", f"regular:n={LONG},column-degree=4,row-degree=8",
                 f"regular:n={LONG},column-degree=4,row-degree=40"):
        with tempfile.TemporaryDirectory() as name:
            matrix, bits, coded, llr, out = (Path(name, str(i)) for i in range(5))
            write_shuffled(spec, matrix)
            np.random.default_rng(1).integers(0, 2, Code(matrix).info_bits, np.uint8).tofile(bits)
            _, *encoding = command("encode", "--code", matrix, bits, coded)
            (4 - 8 * np.fromfile(coded, np.uint8).astype(np.float32)).tofile(llr)
            result, *decoding = command("decode", "--code", matrix, llr, out)
            seconds, megabytes = np.max([encoding, decoding], axis=0)
            intact = not result["failed"] and out.read_bytes() == bits.read_bytes()
            yield (f"{spec}: {seconds:.1f} s, {megabytes:.0f} MB",
                   intact and seconds < 5 and megabytes < 500)


def designing() -> Findings:
    for snr, checks, highest, paper in (10, 22, 80, 0.7397), (7, 13, 100, 0.5660):
        for given in ("--check-degree", checks), ():
            found, seconds, _ = command("design", *ERASED, "--snr", snr, "--max-degree", highest,
                                        *given)
            yield (f"design at {snr} dB: rate {found['rate']:.4f} with rho {found['rho']}, "
                   f"{seconds:.0f} s", found["rate"] >= paper and seconds < 300)
        degrees = ",".join(f"{degree}:{share}" for degree, share in found["lambda"].items())
        found, seconds, _ = command("threshold", *ERASED, "--lambda", degrees, "--rho",
                                    *found["rho"])
        yield f"its threshold: {found['snr_db']} dB, {seconds:.1f} s", seconds < 20
    for name in "dmt1", "dmt2":
        _, seconds, _ = command("code", "export", name, os.devnull)
        yield f"building {name}: {seconds:.1f} s", seconds < 5


def errors(code: str, snr: float, frames: int, **link: Any) -> tuple[str, float]:
    link = {**LINK, "noise": "erasure:p=0.06", "frame_errors": frames, **link}
    point = {key: values[0] for key, values in
             simulate(code=code, snr=snr, max_frames=frames, **link).items()}
    return (f"{code} at {snr} dB: BER {point['ber']:.1e} ({point['ber_low']:.1e} to "
            f"{point['ber_high']:.1e}), {point['frame_errors']} of {point['frames']} frames wrong",
            point["ber"])


def dmt1() -> Findings:
    for code, snr, frames, most in (("dmt1", 10.4, 10000, 1e-4), ("dmt1", 10.6, 4600, 1e-5),
                                    ("dmt1:bch=24", 10.6, 4600, 0)):
        line, ber = errors(code, snr, frames)
        yield line, ber <= most


def dmt2() -> Findings:
    line, ber = errors("dmt2", 7.5, 3000)
    yield line, ber < 1e-3


def lost_by_count(symbols: int, snr: float, needed_db: float) -> float:
    """The chance that the symbols that are left carry less than a link at `needed_db` does."""
    needed = BitChannel("qam16", "erasure:p=0.06").capacity(needed_db)["bicm"]
    bearable = int(symbols * (1 - needed / BitChannel("qam16").capacity(snr)["bicm"]))
    chances = np.polynomial.polynomial.polypow([0.94, 0.06], symbols, symbols)
    return float(chances[bearable + 1:].sum())


def erased_symbols() -> Findings:
    """dmt1 decodes about half of its frames at 10.05 dB, few at 9.9 dB and most at 10.25 dB."""
    for depth, snrs in {30: [11.0, 12.0, 13.0], 120: [11.0, 11.5], 480: [11.0]}.items():
        found = simulate(code="dmt1", ofdm="dmt", noise="erasure:p=0.06,unit=ofdm", **LINK,
                         interleaver=f"bit:depth={depth}", snr=snrs, frame_errors=50,
                         max_frames=800)
        for i, snr in enumerate(snrs):
            least, counted, most = (lost_by_count(depth, snr, db) for db in (9.9, 10.05, 10.25))
            yield (f"depth {depth} at {snr} dB: {found['frame_errors'][i]} of {found['frames'][i]} "
                   f"frames wrong; by the count of erased symbols {counted:.1e}",
                   found["fer_low"][i] <= most and least <= found["fer_high"][i])


if __name__ == "__main__":
    sys.exit(report(__doc__, loading, designing, dmt1, dmt2, erased_symbols))
