"""Raw complex samples: floats, or integers whose full scale stands for 1."""
import os
import re
from typing import IO, Any, Iterator, Optional

import numpy as np
from numpy.typing import NDArray

from ..files import PathLike

Samples = NDArray[np.complex64]

#: SigMF's name for each of ours.
FORMATS = {"cf32": "cf32_le", "cs16": "ci16_le", "cs8": "ci8", "cu8": "cu8"}
_OTHER_NAMES = {"fc32": "cf32", "cfile": "cf32", "sc16": "cs16", "ci16": "cs16", "c16": "cs16",
                "sc8": "cs8", "ci8": "cs8", "c8": "cs8"}
_CHUNK = 1 << 16  # samples


class Format:
    """A complex SigMF datatype, such as ci16_le."""

    def __init__(self, datatype: str):
        found = re.fullmatch(r"([cr])(f32|f64|[iu](?:8|16|32))(_le|_be)?", datatype.strip().lower())
        if not found:
            raise ValueError(f"'{datatype[:40]}' is not a type of samples such as cf32_le or ci8")
        if found[1] == "r":
            raise ValueError(f"the samples are real ({found[0]}), and the modem needs complex ones")
        self.datatype = found[0]
        kind, bits = found[2][0], int(found[2][1:])
        self._part = np.dtype(f"{'>' if found[3] == '_be' else '<'}{kind}{bits // 8}")
        self._scale = 1 if kind == "f" else 2**(bits - 1) - 1
        self._zero = 2**(bits - 1) if kind == "u" else 0
        self.sample_bytes = 2 * self._part.itemsize

    @staticmethod
    def named(name: str) -> "Format":
        word = name.strip().lower()
        word = _OTHER_NAMES.get(word, word)
        if word not in FORMATS and word not in FORMATS.values():
            raise ValueError(f"the format must be one of {', '.join(FORMATS)}, not '{name[:40]}'")
        return Format(FORMATS.get(word, word))

    @staticmethod
    def of_path(path: PathLike) -> "Format":
        """By the name's ending, and cf32 if that tells nothing."""
        ending = os.path.splitext(path)[1][1:].lower()
        return Format.named(ending if ending in FORMATS or ending in _OTHER_NAMES else "cf32")

    def encode(self, samples: Samples) -> bytes:
        parts: Any = samples.view(np.float32)
        if self._part.kind != "f":
            parts = np.rint(np.clip(np.nan_to_num(parts), -1, 1) * self._scale) + self._zero
        return parts.astype(self._part, copy=False).tobytes()

    def decode(self, data: bytes) -> Samples:
        parts = np.frombuffer(data, self._part, len(data) // self.sample_bytes * 2)
        with np.errstate(all="ignore"):
            floats = parts.astype(np.float32, copy=False)
        if self._part.kind != "f":
            floats = (floats - np.float32(self._zero)) / np.float32(self._scale)
        return floats.view(np.complex64)

    def read(self, stream: IO[bytes], size: Optional[int] = None) -> Iterator[Samples]:
        """Up to `size` bytes in pieces. A recording may be cut within its last sample."""
        left = 2**63 if size is None else size
        while left > 0 and (data := stream.read(min(_CHUNK * self.sample_bytes, left))):
            left -= len(data)
            yield self.decode(data)


def check_float_name(path: PathLike) -> None:
    """Noise has no full scale, so it is saved only as floats."""
    if Format.of_path(path).datatype != FORMATS["cf32"]:
        raise ValueError(f"{path}: noise is saved as 32-bit floats; end the name in .cf32")
