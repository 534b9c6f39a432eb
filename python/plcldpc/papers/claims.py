"""Measurements with their intervals, and the verdict that they give on a paper's claim."""
import math
from dataclasses import dataclass
from typing import Any, Iterable, NamedTuple

REPRODUCED = "reproduced"
NOT_REPRODUCED = "not reproduced"
UNRESOLVED = "not resolved at this depth"

TOLERANCE_DB = 0.3
_TOLERANCE_SHARE = 0.1  # of a large gain, which a paper reads off its figure


@dataclass(frozen=True)
class Estimate:
    """A value with its 95% interval. Where the data give only a bound, the value is NaN."""

    value: float = math.nan
    low: float = -math.inf
    high: float = math.inf

    @classmethod
    def exact(cls, value: float) -> "Estimate":
        return cls(value, value, value)

    def __sub__(self, other: "Estimate") -> "Estimate":
        value = self.value - other.value
        if math.isnan(value):
            return Estimate(value, self.low - other.high, self.high - other.low)
        return Estimate(value, value - math.hypot(self.value - self.low, other.high - other.value),
                        value + math.hypot(self.high - self.value, other.value - other.low))

    def __truediv__(self, other: "Estimate") -> "Estimate":
        """Of two rates, which are never negative."""
        return Estimate(self.value / other.value if other.value > 0 else math.nan,
                        max(self.low, 0) / other.high if other.high > 0 else 0,
                        self.high / other.low if other.low > 0 else math.inf)


def least(estimates: Iterable[Estimate]) -> Estimate:
    """The smallest of several, for a claim that is made of them all."""
    items = list(estimates)
    values = [item.value for item in items]
    return Estimate(math.nan if any(map(math.isnan, values)) else min(values),
                    min(item.low for item in items), min(item.high for item in items))


class Range(NamedTuple):
    """The values that agree with a paper."""

    low: float = -math.inf
    high: float = math.inf


def within(value: float, tolerance: float = TOLERANCE_DB) -> Range:
    return Range(value - tolerance, value + tolerance)


def gain_of(decibels: float) -> Range:
    """Within 0.3 dB or a tenth, and still a gain."""
    return within(decibels, min(decibels, max(TOLERANCE_DB, _TOLERANCE_SHARE * decibels)))


def _number(value: float, unit: str) -> str:
    return f"{value:.2f}" if unit == "dB" else f"{value:.4g}" if value >= 0.5 else f"{value:.3g}"


def _span(low: float, high: float, unit: str) -> str:
    if low == high:
        return _number(low, unit)
    if high == math.inf:
        return f"over {_number(low, unit)}"
    if low == -math.inf or (low == 0 and unit != "dB"):
        return f"under {_number(high, unit)}"
    return f"{_number(low, unit)} to {_number(high, unit)}"


@dataclass(frozen=True)
class Claim:
    text: str  # the quantity, with the figure or table that it comes from
    paper: str  # what the paper says of it
    agreeing: Range
    estimate: Estimate
    unit: str = "dB"

    @property
    def verdict(self) -> str:
        """It takes the whole interval, inside the range or outside, to settle a claim."""
        if self.agreeing.low <= self.estimate.low and self.estimate.high <= self.agreeing.high:
            return REPRODUCED
        if self.estimate.high < self.agreeing.low or self.estimate.low > self.agreeing.high:
            return NOT_REPRODUCED
        return UNRESOLVED

    @property
    def measured(self) -> str:
        value, low, high = self.estimate.value, self.estimate.low, self.estimate.high
        if high == math.inf and low <= (-math.inf if self.unit == "dB" else 0):
            return "not reached"
        span = _span(low, high, self.unit)
        if math.isnan(value) or low == high or value == low == 0:
            return f"{span} {self.unit}".strip()
        return f"{_number(value, self.unit)} {self.unit}".strip() + f" ({span})"

    def as_dict(self) -> dict[str, Any]:
        return {"claim": self.text, "paper": self.paper, "measured": self.measured,
                "verdict": self.verdict, **vars(self.estimate),
                "agrees_if": f"{_span(*self.agreeing, self.unit)} {self.unit}".strip()}
