"""Simulated curves, and the measurements that are read off them."""
import math
from dataclasses import dataclass
from typing import Any, Sequence

from ..campaign import search
from ..campaign.scenario import Target
from .claims import Estimate


@dataclass(frozen=True)
class Measured:
    """One curve. Values in dB are on the axis that its scenario swept."""

    axis: str = "ebn0"
    points: Sequence[dict[str, Any]] = ()  # rows of the result file, by rising SNR

    def crossing(self, level: float, rate: str = "ber") -> Estimate:
        """Where the rate falls to `level`, or a bound if the sweep does not get there."""
        found = search.crossing(self.points, Target(rate, level), self.axis)
        if found:
            return Estimate(*found)
        column = f"{self.axis}_db"
        over = [point[column] for point in self.points if point[f"{rate}_low"] > level]
        under = [point[column] for point in self.points if point[f"{rate}_high"] < level]
        return Estimate(low=max(over, default=-math.inf), high=min(under, default=math.inf))

    def rate_at(self, decibels: float, rate: str = "ber") -> Estimate:
        """At one of its points. Past the end of a sweep that stopped, the last one is a bound."""
        column = f"{self.axis}_db"
        point = max((p for p in self.points if p[column] < decibels + 1e-6),
                    key=lambda p: p[column], default=None)
        if not point:
            return Estimate(low=0)
        noisier = [p for p in self.points if p[column] < point[column] and p[rate]]
        high = (search.bound_without_errors(point, noisier[-1], rate)
                if noisier and not point[rate] else point[f"{rate}_high"])
        if point[column] < decibels - 1e-6:
            return Estimate(low=0, high=high)
        return Estimate(point[rate], point[f"{rate}_low"], high)


class Curves(dict[str, Measured]):
    """By label. One that an edited scenario lacks has no points, and so resolves no claim."""

    def __missing__(self, label: str) -> Measured:
        return Measured()

    def groups(self) -> dict[str, "Curves"]:
        """Splits them by what the scenario's lists have added to the labels."""
        groups: dict[str, Curves] = {}
        for label, curve in self.items():
            name, _, swept = label.partition(", ")
            groups.setdefault(swept, Curves())[name] = curve
        return groups
