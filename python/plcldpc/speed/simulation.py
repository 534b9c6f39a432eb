"""The speed of the whole simulator."""
import math
import time

from .. import _core
from ..campaign.tally import OUTCOME


class Simulation:
    """Calling it runs about `frames` new frames, and gives the speed in information Mbit/s."""

    def __init__(self, ebn0: float, frames: int, **link: str):
        self._sim = _core.Sim(list(link.items()), 1)
        info = self._sim.describe()
        self._snr = ebn0 + 10 * math.log10(info["bits_per_symbol"] * info["code_rate"])
        self._bursts = -(-frames // info["frames"])
        self._info_bits = info["info_bits"]
        self._next = 0

    def __call__(self) -> float:
        began = time.thread_time()
        outcomes = self._sim.execute(1, self._snr, self._next, self._bursts).view(OUTCOME)
        self._next += self._bursts
        return float(outcomes.size * self._info_bits / (time.thread_time() - began) / 1e6)
