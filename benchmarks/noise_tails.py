"""Counts the far tails of the noise generator, which no test has samples enough to reach.

    ./run python benchmarks/noise_tails.py

The real and imaginary parts are each a mixture of Gaussians, whose tails have a closed form.
"""
import math
import sys

import numpy as np
from gnuradio.plcldpc import Noise

PIECE = 1 << 15  # complex samples, which stay in the cache
INDEX, GAMMA = 0.1, 0.01
CLASS_A_TERMS = [(math.exp(-INDEX) * INDEX**m / math.factorial(m), 1 + m / (INDEX * GAMMA))
                 for m in range(20)]
# Specs, each term's weight and power, values, and levels in standard deviations of the whole noise.
CASES: list[tuple[list[str], list[tuple[float, float]], float, tuple[float, ...]]] = [
    ([], [(1.0, 1.0)], 2e10, (4, 5, 5.5, 6)),
    ([f"class-a:A={INDEX},gamma={GAMMA}"], CLASS_A_TERMS, 4e9, (6, 12, 18, 24))]


def main() -> int:
    misses = 0
    for specs, terms, values, levels in CASES:
        noise, pieces = Noise(specs, seed=1), int(values / (2 * PIECE))
        deviation = math.sqrt(sum(weight * power for weight, power in terms) / 2)
        limits, counts = deviation * np.array(levels), np.zeros(len(levels), int)
        for _ in range(pieces):
            sizes = np.abs(noise.generate(PIECE).view(np.float32))
            counts += (sizes[sizes > limits[0], None] > limits).sum(axis=0)
        for level, limit, count in zip(levels, limits, counts):
            expected = 2 * PIECE * pieces * sum(weight * math.erfc(limit / math.sqrt(power))
                                                for weight, power in terms)
            passed = abs(count - expected) < 4 * math.sqrt(expected)
            print("ok  " if passed else "MISS", f"{specs[0] if specs else 'Gaussian'}: {count} "
                  f"values beyond {level} deviations, {expected:.0f} expected", flush=True)
            misses += not passed
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
