"""rcsym.check."""

from collections.abc import Sequence

from rcsym import checker
from rcsym.checker.result import Check


def check(
    formula: str,
    *,
    model: str | None = None,
    code: str | None = None,
    units: str | None = None,
    assume: str | Sequence[str] = (),
) -> Check:
    """Checks a formula in LaTeX. Every model, code and system of units is tried unless one is named."""
    return checker.check(formula, model=model, code=code, units=units, assume=assume)
