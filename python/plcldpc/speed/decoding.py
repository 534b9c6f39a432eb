"""Random frames through BPSK and Gaussian noise, and a decoder's speed on them."""
import contextlib
import os
from typing import Iterator, Optional, Union

import numpy as np

from .. import _core
from ..api import Code, Decoder, Encoder, Noise
from ..api.line import Spec

MAX_LLRS = 1 << 27


class Frames:
    """`bits`, their `coded` bits and the `llr` received, a row for each frame.

    The bits repeat after `messages` frames, if that is given. The noise never does.
    """

    def __init__(self, code: Union[Code, Spec], ebn0: float, count: int, seed: int = 1,
                 messages: Optional[int] = None):
        self.code = code if isinstance(code, Code) else Code(code)
        if not -100 <= ebn0 <= 200:
            raise ValueError(f"Eb/N0 must be from -100 to 200 dB, not {ebn0:g}")
        if count * self.code.code_bits > MAX_LLRS:
            raise ValueError(f"at most {MAX_LLRS // self.code.code_bits} frames of this code can "
                             "be timed; `plcldpc sim` counts errors on any number")
        self.ebn0 = ebn0
        self.variance = 1 / (2 * self.code.rate * 10 ** (ebn0 / 10))
        self.messages = messages or count
        size = self.code.info_bits
        self.bits = np.resize(
            np.random.default_rng(seed).integers(0, 2, (self.messages, size), "u1"), (count, size))
        self.coded = Encoder(self.code).encode(self.bits)
        noise = Noise(real=True, seed=seed, background=self.variance)
        self.llr = noise.generate(self.coded.size).reshape(self.coded.shape)
        self.llr += 1 - 2 * self.coded.view(np.int8)
        self.llr *= np.float32(2 / self.variance)


class Trial:
    """A decoder on some frames, given `batch` of them in each call, or all.

    Calling it decodes them again, and gives the speed in information Mbit/s.
    """

    def __init__(self, frames: Frames, spec: str, batch: Optional[int] = None):
        self.frames = frames
        self.simd: str = _core.simd()
        self._decoder = Decoder(frames.code, spec)
        self._batch = batch or len(frames.bits)
        decoded = self._decoder.decode(frames.llr)
        self.frame_errors = int((decoded.bits != frames.bits).any(axis=1).sum())
        self.fer = self.frame_errors / len(frames.bits)
        self.mean_iterations = float(decoded.iterations.mean())

    def __call__(self) -> float:
        seconds = self._decoder._decoder.time_calls(self.frames.llr, self._batch)
        return float(self.frames.bits.size / max(seconds, 1e-9) / 1e6)


def kernel_sets() -> list[str]:
    return [name for name in ("generic", "avx2", "avx512", "neon") if _core.simd_available(name)]


@contextlib.contextmanager
def kernel_set(name: str) -> Iterator[None]:
    """Objects created inside use these kernels."""
    before = os.environ.get("PLCLDPC_SIMD", "")
    os.environ["PLCLDPC_SIMD"] = name
    try:
        yield
    finally:
        os.environ["PLCLDPC_SIMD"] = before
