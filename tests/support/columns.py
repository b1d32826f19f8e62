"""Seeded columns of sections."""

import numpy as np


def doubly_columns(size):
    """Doubly reinforced, in all five regimes, in no order."""
    random = np.random.default_rng(0)
    b, d = random.uniform(200, 600, size), random.uniform(300, 900, size)
    As = b * d * 10 ** random.uniform(-2.7, -1.1, size)
    steel = {"As": As, "As_prime": As * random.uniform(0, 0.6, size)}
    materials = {"fc": random.uniform(20, 60, size), "fy": random.uniform(280, 550, size)}
    return steel | materials | {"b": b, "d": d, "d_prime": d * random.uniform(0.05, 0.25, size)}


def rows_of(columns):
    return [dict(zip(columns, map(float, row), strict=True)) for row in zip(*columns.values(), strict=True)]
