"""Where a curve crosses an error rate: from its points, or by a search."""
import math
from typing import Any, Callable, Mapping, NamedTuple, Optional, Sequence

from .scenario import Target
from .tally import Limits

Point = Mapping[str, Any]
#: Simulates one value of the axis, in dB, up to the limits.
Measure = Callable[[float, Limits], Point]

LOWEST_DB, HIGHEST_DB = -30.0, 100.0
_PROBE_ERRORS = 12
_FINEST_DB = 1 / 32
_MOST_STEPS = 24


class Crossing(NamedTuple):
    """In dB, with a 95% interval."""

    value: float
    low: float
    high: float


def bound_without_errors(point: Point, noisier: Point, rate: str) -> float:
    """Of a point with no errors, taking a failed frame for no worse than at a lower SNR."""
    if rate != "ber":
        return point[f"{rate}_high"]
    return min(point["ber_high"], point["fer_high"] * noisier["ber"] / noisier["fer"])


def crossing(points: Sequence[Point], target: Target, axis: str) -> Optional[Crossing]:
    """Interpolates the rate's logarithm between the two points that lie around the target.

    If the lower one has no errors, the interval is the whole step between them, and that point
    must have had frames enough to show the target.
    """
    rate, column = target.rate, f"{axis}_db"
    ordered = sorted(points, key=lambda point: point[column])
    for earlier, above, below in zip(ordered[:1] + ordered, ordered, ordered[1:]):
        if not above[rate] > target.level >= below[rate]:
            continue
        start, step = above[column], below[column] - above[column]
        if below[rate] == 0:
            if bound_without_errors(below, above, rate) > target.level:
                return None
            return Crossing(start + step / 2, start, start + step)
        fall = math.log(above[rate] / below[rate])
        share = math.log(above[rate] / target.level) / fall
        spreads = [math.log(p[f"{rate}_high"] / p[f"{rate}_low"]) / 2 for p in (above, below)]
        # Few errors can make one step look steep, so the slope is checked over two.
        slope = min(fall / step, math.log(max(earlier[rate], above[rate]) / below[rate])
                    / (below[column] - earlier[column]))
        margin = math.hypot((1 - share) * spreads[0], share * spreads[1]) / slope
        value = start + share * step
        return Crossing(value, value - margin, value + margin)
    return None


class _Search:
    def __init__(self, measure: Measure, target: Target, limits: Limits):
        self._measure, self._target, self._limits = measure, target, limits
        self._fer_at_target = target.level

    def limits(self, errors: int, patience: float) -> Limits:
        """Stops early on a point that is `patience` times under the target."""
        frames = math.ceil(patience * errors / self._fer_at_target)
        return Limits(min(errors, self._limits.frame_errors), min(frames, self._limits.frames))

    def probe(self, value: float) -> float:
        point = self._measure(value, self.limits(_PROBE_ERRORS, 1))
        rate = point[self._target.rate]
        if rate > self._target.level:
            self._fer_at_target = min(1, self._target.level * point["fer"] / rate) or 1
        return rate

    def bracket(self, start: float) -> dict[float, float]:
        """The rates at two values that lie around the target, or at the last one tried."""
        value, rate = start, self.probe(start)
        step = 1.0 if rate > self._target.level else -1.0
        while LOWEST_DB <= value + step <= HIGHEST_DB:
            following = self.probe(value + step)
            if (following > self._target.level) != (rate > self._target.level):
                return {value: rate, value + step: following}
            value, rate, step = value + step, following, max(-4.0, min(2 * step, 4.0))
        return {value: rate}

    def narrow(self, ends: dict[float, float]) -> tuple[float, float]:
        """A rough crossing, and the step in dB over which the rate falls about threefold."""
        (low, above), (high, below) = sorted(ends.items())
        while high - low > _FINEST_DB and below < above / 20:
            middle = (low + high) / 2
            rate = self.probe(middle)
            if rate > self._target.level:
                low, above = middle, rate
            else:
                high, below = middle, rate
        fall = math.log(above / max(below, above / 20))
        guess = low + (high - low) * min(1, math.log(above / self._target.level) / fall)
        return guess, max(0.02, round((high - low) * min(1, 1.1 / fall), 2))


def find(probe: Measure, measure: Measure, target: Target, limits: Limits, start: float,
         axis: str) -> Optional[Crossing]:
    """Brackets the target with short probes, then measures whole points until two lie around it.

    The same counts lead to the same steps, so a resumed search ends as an unbroken one.
    """
    search = _Search(probe, target, limits)
    ends = search.bracket(start)
    if len(ends) == 1:  # One point shows the floor that the target lies under.
        measure(min(ends), search.limits(limits.frame_errors, 3))
        return None
    guess, step = search.narrow(ends)
    points: list[Point] = []
    value = guess - step / 2
    while len(points) < _MOST_STEPS and LOWEST_DB <= value <= HIGHEST_DB:
        points.append(measure(round(value, 2), search.limits(limits.frame_errors, 3)))
        if len({point[target.rate] > target.level for point in points}) == 2:
            return crossing(points, target, axis)
        value += step if points[-1][target.rate] > target.level else -step
    return None
