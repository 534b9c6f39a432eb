"""Runs AFF3CT's program on our matrices and noise, and times it."""
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from ..campaign.aff3ct import parse_aff3ct
from .decoding import Frames

_LAYERED = "--dec-type BP_HORIZONTAL_LAYERED"
_MANY_FRAMES = f"{_LAYERED} --dec-simd INTER"
ONE_FRAME = f"--sim-prec 32 {_LAYERED} --dec-implem OMS --dec-off 0.5"
SUM_PRODUCT = f"--sim-prec 32 {_MANY_FRAMES} --dec-implem SPA"
_OWN_DATA = "--src-type AZCW --enc-type AZCW --chn-type AWGN --chn-implem FAST"
_POSITIONS = "# Positions of the information bits in the codewords:"
_LEAST_FRAMES = 64  # one batch of its widest vectors


def int8(fraction_bits: int, offset: int) -> str:
    """Its 8-bit offset min-sum decoder for many frames. The offset counts quantiser steps."""
    return (f"--sim-prec 8 --qnt-implem FAST --qnt-bits 6 --qnt-dec {fraction_bits} "
            f"{_MANY_FRAMES} --dec-implem OMS --dec-off {offset}")


def find_program(name: str) -> str:
    path = shutil.which(name) or shutil.which(f"./{name}")
    if not path:
        raise ValueError(f"{name}: no such program; --aff3ct takes the path of AFF3CT's executable")
    return path


class Outcome(NamedTuple):
    frames: int
    frame_errors: int
    seconds: float  # of CPU time, setting up included
    decoder_share: float  # of the time in its tasks


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _decoder_share(output: str) -> float:
    """From the table of --sim-stats, whose cells are module, task, timer, calls, time, percent."""
    for line in output.splitlines():
        cells = [cell.strip() for cell in line.replace("||", "|").split("|")]
        if len(cells) > 5 and cells[1] == "decode_siho":
            return float(cells[5]) / 100
    return 1.0


def _write_rows(path: Path, header: Sequence[int], rows: NDArray[np.uint8], tail: str = "") -> None:
    lines = [*map(str, header), *(" ".join(map(str, row)) for row in rows.tolist()), tail]
    path.write_text("\n".join(lines))


class Aff3ct:
    """The program with the matrix, words and noise of some frames, which it goes round and round.

    It reads the words as text, which is slow, so the frames should repeat a few messages.
    """

    def __init__(self, program: str, frames: Frames):
        self.frames = frames
        self._folder = tempfile.TemporaryDirectory()
        matrix, messages, words, samples = (
            Path(self._folder.name, name) for name in ("h.alist", "messages", "words", "samples"))
        code, count = frames.code, frames.messages
        code.save(matrix)
        _write_rows(messages, (count, code.k), frames.bits[:count])
        _write_rows(words, (count, code.n, code.k), frames.coded[:count],
                    f"{_POSITIONS}\n{code.k}\n{' '.join(map(str, code.message_columns()))}\n")
        with open(samples, "wb") as stream:
            stream.write(np.array(frames.llr.shape, np.int32).data)
            stream.write((frames.llr * np.float32(frames.variance / 2)).data)
        self._command = [program, "--dec-h-path", str(matrix), *(
            f"--sim-cde-type LDPC --sim-threads 1 -m {frames.ebn0} -M {frames.ebn0} -K {code.k} "
            "--mdm-implem FAST --mnt-max-fe 1000000000 --sim-crit-nostop --ter-freq 0").split()]
        self._our_data = ["--sim-stats"]
        for part, path in (("src", messages), ("enc", words), ("chn", samples)):
            self._our_data += [f"--{part}-type", "USER", f"--{part}-path", str(path)]

    def run(self, flags: str, count: int, own_data: bool = False) -> Outcome:
        data = _OWN_DATA.split() if own_data else self._our_data
        began = _children_seconds()
        done = subprocess.run([*self._command, *data, *flags.split(), "--sim-max-fra", str(count)],
                              stdin=subprocess.DEVNULL, capture_output=True, text=True,
                              errors="replace")
        seconds = _children_seconds() - began
        points = parse_aff3ct(done.stdout, self._command[0])
        if "does not work in 8-bit" in done.stderr:
            raise RuntimeError(f"{self._command[0]} lacks AFF3CT's 8-bit layered decoder, which is "
                               "there only if it was compiled with -faligned-new")
        if done.returncode or not points:
            raise RuntimeError(f"{self._command[0]} gave no result as AFF3CT 3 would: "
                               f"{done.stderr.strip()[:300] or f'exit status {done.returncode}'}")
        return Outcome(points[0].count("frames"), points[0].count("frame_errors"), seconds,
                       _decoder_share(done.stdout))


class Aff3ctTrial:
    """Calling it gives the decoder's speed in information Mbit/s, or the whole simulation's.

    AFF3CT's own clock runs on while it waits for a core. So the time is the CPU time of the
    process, less that of setting up, times the decoder's share by that clock.
    """

    def __init__(self, peer: Aff3ct, flags: str, seconds: float, whole: bool = False):
        self._peer, self._flags, self._whole = peer, flags, whole
        self._set_up = peer.run(flags, _LEAST_FRAMES, whole)
        self._count = len(peer.frames.bits)
        once = peer.run(flags, self._count, whole)
        self.fer: Optional[float] = None if whole else once.frame_errors / once.frames
        self._count *= 1 + int(seconds / max(once.seconds - self._set_up.seconds, seconds / 50))

    def __call__(self) -> float:
        outcome = self._peer.run(self._flags, self._count, self._whole)
        bits = (outcome.frames - self._set_up.frames) * self._peer.frames.code.info_bits
        return bits / ((outcome.seconds - self._set_up.seconds) * outcome.decoder_share) / 1e6
