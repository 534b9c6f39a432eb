"""Running a point's bursts in chunks, on this process's threads."""
import math
import os
import time
from typing import Callable, Iterator, NamedTuple

from .link import Link, Simulator
from .tally import Outcomes

_CHUNK_SECONDS = 0.2  # short enough for Ctrl-C and the progress bar
_CHUNK_FRAMES = 1 << 16


class Job(NamedTuple):
    link: Link
    seed: int
    snr_db: float
    first: int  # burst
    end: int  # the burst past the frame limit
    likely_end: Callable[[], int]  # where the point should end, from its counts so far


class Pace:
    """Sizes one worker's chunks by the time that its last one took."""

    def __init__(self, threads: int):
        self._threads = threads
        self._bursts = threads

    def chunk(self, job: Job, first: int) -> int:
        wanted = min(self._bursts, job.likely_end() - first, _CHUNK_FRAMES // job.link.burst_frames)
        return min(self._threads * max(1, math.ceil(wanted / self._threads)), job.end - first)

    def took(self, bursts: int, seconds: float) -> None:
        self._bursts = int(min(4 * bursts, bursts * _CHUNK_SECONDS / max(seconds, 1e-6)))


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    def __init__(self) -> None:
        self.simulator = Simulator(1)

    def use_threads(self, threads: int) -> None:
        """0 takes every core."""
        self.simulator = Simulator(threads or usable_cores())

    def outcomes(self, job: Job) -> Iterator[Outcomes]:
        """The job's bursts in order, until the caller has enough."""
        pace, first = Pace(self.simulator.threads), job.first
        while first < job.end:
            bursts, start = pace.chunk(job, first), time.monotonic()
            outcomes = self.simulator.run(job.link.settings, job.seed, job.snr_db, first, bursts)
            pace.took(bursts, time.monotonic() - start)
            first += bursts
            yield outcomes
