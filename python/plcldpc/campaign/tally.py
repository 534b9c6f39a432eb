"""The counts of one point. They depend only on the frames in order, not on how those arrive."""
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

#: plcldpc_frame_outcome
OUTCOME = np.dtype([("bit_errors", "u4"), ("iterations", "u4"), ("parity_ok", "?"),
                    ("packet_lost", "?")], align=True)

#: OUTCOME records, a row for each burst.
Outcomes = NDArray[Any]


class Limits(NamedTuple):
    """A point ends with the frame that reaches either."""

    frame_errors: int
    frames: int
    #: For a search: `frame_errors` is doubled until the errors are spread over so many bursts.
    failed_bursts: float = 0


def _sum_of_squares(counts: NDArray[Any]) -> int:
    if counts.size * int(counts.max(initial=0)) ** 2 >= 2**63:
        counts = counts.astype(object)
    return int((counts * counts).sum())


@dataclass(frozen=True)
class Tally:
    frames: int = 0
    frame_errors: int = 0
    bit_errors: int = 0
    undetected_errors: int = 0  # wrong frames that passed the parity checks
    iterations: int = 0
    packet_errors: int = 0
    # The intervals rest on these sums of squares.
    frame_bit_squares: int = 0
    burst_bit_squares: int = 0
    burst_frame_squares: int = 0

    def reaches(self, limits: Limits) -> bool:
        return self.frame_errors >= limits.frame_errors or self.frames >= limits.frames

    @property
    def failed_bursts(self) -> float:
        """How many equally bad bursts would cluster the frame errors as much."""
        return self.frame_errors**2 / max(self.burst_frame_squares, 1)

    def extended(self, outcomes: Outcomes, limits: Limits) -> "Tally":
        """Counts on, up to the limits. `outcomes` starts with the burst of the next frame."""
        begun = self.frames % outcomes.shape[1]
        flat = outcomes.reshape(-1)
        end = min(flat.size, begun + limits.frames - self.frames)
        failures = np.flatnonzero(flat["bit_errors"][begun:end])
        missing = limits.frame_errors - self.frame_errors
        if failures.size >= missing:
            end = begun + int(failures[missing - 1]) + 1
        before, after = _count(outcomes, begun), _count(outcomes, end)
        return Tally(*(getattr(self, name) + getattr(after, name) - getattr(before, name)
                       for name in vars(self)))


def _count(outcomes: Outcomes, frames: int) -> Tally:
    """The tally of the first `frames` frames."""
    flat = outcomes.reshape(-1)[:frames]
    failed = np.flatnonzero(flat["bit_errors"])
    bits = flat["bit_errors"][failed].astype(np.int64)
    burst = failed // outcomes.shape[1]
    return Tally(
        frames, failed.size, int(bits.sum()), int(flat["parity_ok"][failed].sum()),
        int(flat["iterations"].sum(dtype=np.int64)),
        int(flat["packet_lost"][::outcomes.shape[1]].sum()), _sum_of_squares(bits),
        _sum_of_squares(np.bincount(burst, bits).astype(np.int64)),
        _sum_of_squares(np.bincount(burst)))
