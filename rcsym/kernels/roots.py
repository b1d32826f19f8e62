"""Roots of polynomials in a form that loses no digits."""

from collections.abc import Sequence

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
