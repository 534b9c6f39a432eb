"""Capacity, thresholds and code design."""
import math
import os
from typing import Any, Callable, Iterable, Mapping, Optional, Union

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .line import Spec

#: Fractions of edges by node degree: {2: 0.14, 3: 0.86}, or the text "2:0.14,3:0.86".
Degrees = Union[str, Mapping[int, float]]


def degrees_text(degrees: Degrees) -> str:
    if isinstance(degrees, str):
        return degrees
    return ",".join(f"{degree}:{float(fraction)!r}" for degree, fraction in degrees.items())


class BitChannel:
    """A link as one code bit sees it. An SNR is Es/N0 against the background noise, in dB."""

    def __init__(self, modulation: str = "bpsk", noise: Union[Spec, Iterable[Spec]] = (),
                 ofdm: str = "none", channel: Spec = "flat", sample_rate: float = math.nan,
                 center: float = math.nan):
        noises = [noise] if isinstance(noise, (str, os.PathLike)) else list(noise)
        self._link = _core.BitChannel(modulation, noises, ofdm, channel, sample_rate, center)

    def capacity(self, snr_db: float) -> dict[str, Any]:
        """`bicm` and `cm` in bits a code bit, and the constellation's `symbol_bits`."""
        found = self._link.capacity(snr_db)
        return {key: found[key] for key in ("bicm", "cm", "symbol_bits")}

    def snr_limit(self, rate: float) -> float:
        """The SNR at which the BICM capacity is `rate`."""
        return self._link.snr_limit(rate)

    def llr_density(self, snr_db: float,
                    corrected: bool = True) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Evenly spaced LLRs and the chance of each; the ends hold what lies beyond them.

        With `corrected`, each LLR is signed so that positive is right.
        """
        found = self._link.capacity(snr_db)
        chances = found["density" if corrected else "raw_density"]
        return (np.arange(len(chances)) - len(chances) // 2) * found["step"], chances

    def threshold(self, lambda_: Degrees, rho: Degrees) -> dict[str, float]:
        """The ensemble's `rate`, its threshold as `snr_db` and `ebn0_db`, and `gap_db`."""
        return self._link.threshold(degrees_text(lambda_), degrees_text(rho))

    def error_trace(self, lambda_: Degrees, rho: Degrees, snr_db: float,
                    iterations: int = 20000) -> NDArray[np.float64]:
        """The messages' error rate at the start and after each iteration of density evolution.

        Plotting each value against the one before it gives the error-rate EXIT chart.
        """
        return self._link.trace(degrees_text(lambda_), degrees_text(rho), snr_db,
                                min(max(iterations, 0), 20000) + 1)

    def design(self, snr_db: float, max_degree: int = 20, check_degree: Optional[int] = None,
               degree2_cap: float = math.inf,
               progress: Optional[Callable[[float, int, float], None]] = None) -> dict[str, Any]:
        """The degrees of the highest rate that decode at that SNR.

        `degree2_cap` is the most columns of degree 2 for each check. `progress` is told the share
        that is done, and the best check degree and rate so far. The result is that of `threshold`
        with `lambda` and `rho`.
        """
        if not (0 <= max_degree < 2**31 and 0 <= (check_degree or 0) < 2**31):
            raise ValueError("a degree is out of range")
        text, checks, threshold = self._link.design(snr_db, check_degree or 0, max_degree,
                                                    degree2_cap, progress or (lambda *_: None))
        terms = (term.split(":") for term in text.split(","))
        return {**threshold, "lambda": {int(degree): float(share) for degree, share in terms},
                "rho": {checks: 1.0}}


def reed_solomon_bound(n: int = 255, k: int = 239, failure: float = 1e-6) -> dict[str, float]:
    """The highest erasure rates, of a `byte` and of a `bit`, at which RS(n,k) fails that rarely."""
    return dict(zip(("byte", "bit"), _core.reed_solomon_bound(n, k, failure)))
