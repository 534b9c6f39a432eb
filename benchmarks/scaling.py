"""Two threads and two ranks against one, and memory: ./run python benchmarks/scaling.py [SCALE]

It needs two idle cores, and takes about two minutes at SCALE 1. The times are those of whole
processes, start-up included, and the best of two runs. It exits with 1 if a target is missed.
"""
import json
import os
import pwd
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, Sequence

LINK = ("--code peg1008 --ofdm wideband --modulation qpsk --channel zd15 --noise class-a "
        "--ebn0 9 --frame-errors 1e9").split()
FRAMES = 500000
LEAST_SPEED_UP = 1.8
MOST_GROWTH = 1.05
MPIRUN = ("mpirun -n 2 --use-hwthread-cpus --mca plm isolated --mca pml ob1 --mca btl self,vader "
          "--mca oob_tcp_if_include lo").split()


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    points: Any


def run(frames: int, threads: int, launcher: Sequence[str] = ()) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        options: dict[str, Any] = {}
        if launcher and os.geteuid() == 0:  # Open MPI asks for an ordinary user.
            user = pwd.getpwnam("nobody")
            os.chown(folder, user.pw_uid, user.pw_gid)
            options = dict(user=user.pw_uid, group=user.pw_gid, extra_groups=[],
                           env={**os.environ, "HOME": folder, "TMPDIR": folder})
        words = [*launcher, "plcldpc", "sim", *LINK, "--max-frames", str(frames), "--threads",
                 str(threads), "--out", "counts.csv", "--json"]
        start = time.monotonic()
        process = subprocess.Popen(words, cwd=folder, stdout=subprocess.PIPE, **options)
        printed = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(words)}")
    return Run(time.monotonic() - start, usage.ru_maxrss / 1024, json.loads(printed)["points"])


def main() -> int:
    frames = int(FRAMES * float(sys.argv[1] if sys.argv[1:] else 1))
    ways: dict[str, tuple[int, Sequence[str]]] = {"one thread": (1, ()), "two threads": (2, ())}
    if shutil.which("mpirun"):
        ways["two ranks"] = (1, MPIRUN)
    runs = {name: min((run(frames, *way) for _ in range(2)), key=lambda each: each.seconds)
            for name, way in ways.items()}
    one, met = runs["one thread"], True
    for name, each in runs.items():
        speed_up, same = one.seconds / each.seconds, each.points == one.points
        met &= same and (each is one or speed_up >= LEAST_SPEED_UP)
        print(f"{name:12} {each.seconds:6.2f} s  {frames / each.seconds:7.0f} frames/s  "
              f"{speed_up:.2f} times  {'the same' if same else 'OTHER'} counts")
    with ThreadPoolExecutor(2) as pool:
        halves = max(each.seconds for each in pool.map(run, [frames // 2] * 2, [1, 1]))
    print(f"two unrelated processes with half each, the machine's own limit: "
          f"{one.seconds / halves:.2f} times")
    short, long = run(frames // 10, 2), runs["two threads"]
    print(f"peak memory  {short.mebibytes:.1f} MiB for {frames // 10} frames, "
          f"{long.mebibytes:.1f} MiB for {frames}")
    return int(not met or long.mebibytes > MOST_GROWTH * short.mebibytes)


if __name__ == "__main__":
    sys.exit(main())
