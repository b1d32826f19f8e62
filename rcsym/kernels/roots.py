"""Roots of polynomials in a form that loses no digits."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from rcsym.formula.tree import ZERO, Expr, call, num
from rcsym.kernels.program import Builder, select


def stable_root(builder: Builder, coefficients: Sequence[Expr], side: int, applies: Expr) -> Expr:
    """(−B ± √D)/(2A), or where that would subtract two like numbers, the equal 2C/(−B ∓ √D)."""
    c, b, a = (each if side > 0 else -each for each in coefficients)
    one = num(1)
    if b == ZERO:
        return call("sqrt", call("max", -c / select(applies, a, one), ZERO))
    # Rounding may take a discriminant of zero just below it.
    discriminant = call("max", b * b - num(4) * a * c, ZERO)
    total = builder.let("q", call("abs", b) + call("sqrt", discriminant), "|B| + sqrt(B^2 - 4 A C)")
    rising = builder.let("B_positive", call(">", b, ZERO))
    return select(rising, -num(2) * c, total) / select(applies, select(rising, total, num(2) * a), one)


def nth_root(index: float, *coefficients: Any) -> Any:
    """The real roots in rising order, from index 0; NaN beyond the last. Coefficients come lowest power first.

    Between two turning points a polynomial has at most one root, so each derivative's roots bracket the next one's.
    """
    degree, found = len(coefficients) - 1, list[Any]()
    if not coefficients[degree] or not math.isfinite(sum(coefficients)):
        return math.nan
    reach = 1 + max([abs(each / coefficients[degree]) for each in coefficients])
    for order in range(degree - 1, -1, -1):
        parts = [coefficients[power] * math.perm(power, order) for power in range(degree, order - 1, -1)]
        ends, found = [-reach, *found, reach], []
        for low, high in pairwise(ends):
            rising = polynomial_at(parts, high) > 0
            if rising == (polynomial_at(parts, low) > 0):
                continue
            for _ in range(1200):
                middle = (low + high) / 2
                if not low < middle < high:
                    break
                low, high = (low, middle) if (polynomial_at(parts, middle) > 0) == rising else (middle, high)
            found.append(middle)
    return found[int(index)] if index < len(found) else math.nan


def polynomial_at(parts: Sequence[Any], x: Any) -> Any:
    total = 0
    for part in parts:
        total = total * x + part
    return total
