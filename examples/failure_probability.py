"""A beam's probability of failing in flexure, by Monte Carlo: python examples/failure_probability.py [MILLIONS]

Failures are so rare that a useful estimate takes tens of millions of sections. The scatter below is illustrative.
"""

import sys
from statistics import NormalDist

import numpy as np

import rcsym

DEAD, LIVE = 130e6, 90e6  # nominal moments, N·mm
BATCH = 1_000_000


def estimate(batches: int, backend: str = "numba") -> tuple[int, int]:
    """The number of failures, and of trials."""
    beam = rcsym.design(Mu=1.2 * DEAD + 1.6 * LIVE, b=250, d=430, d_prime=60, fc=25, fy=420)
    strength = rcsym.kernel("Mn", model="doubly", backend=backend)
    random, failures = np.random.default_rng(1), 0
    for _ in range(batches):
        # A kernel refuses values outside the code's ranges, so the materials' far tails are cut there.
        resistance = strength(
            As=beam.As,
            As_prime=beam.As_prime,
            fc=np.clip(random.normal(30, 4.5, BATCH), 17, 140),
            fy=np.clip(random.normal(470, 28, BATCH), 200, 552),
            b=random.normal(250, 5, BATCH),
            d=random.normal(428, 12, BATCH),
            d_prime=random.normal(62, 6, BATCH),
        )
        load = random.normal(1.05 * DEAD, 0.105 * DEAD, BATCH) + random.gumbel(0.92 * LIVE, 0.14 * LIVE, BATCH)
        failures += int(np.count_nonzero(resistance * random.normal(1.02, 0.06, BATCH) < load))
    return failures, batches * BATCH


if __name__ == "__main__":
    failures, trials = estimate(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
    print(f"{failures} failures in {trials:,} beams")
    if failures:
        print(f"probability {failures / trials:.2e} ± {1.96 * failures**0.5 / trials:.1e} (95 %)")
        print(f"reliability index {-NormalDist().inv_cdf(failures / trials):.2f}")
