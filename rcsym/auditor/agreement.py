"""Whether two sides with numbers only are equal, allowing for rounding and for units."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from rcsym.auditor.amounts import Amount, Evaluation, Leaves, NoValue, UnlikeUnits
from rcsym.auditor.conversions import as_force, conceivable, explained, family, unit_named
from rcsym.auditor.printed import as_result, lone_number
from rcsym.formula.tree import Expr
from rcsym.units import Unit

_ANGLES = frozenset(("sin", "cos", "tan", "asin", "acos", "atan"))
# Bare numbers that are plainly coefficients, and so cannot hide a unit.
_DIVISORS = frozenset((2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 384))


@dataclass(frozen=True)
class Term:
    """A side: its formula, the unit after it, and how to value its leaves."""

    expr: Expr
    unit: str
    leaves: Leaves


@dataclass(frozen=True)
class Outcome:
    """`found` is the left side's value in the terms in which the right side is printed."""

    verdict: str  # equal, conceivable, different
    found: Amount
    stated: Amount
    factor: float = 1.0  # from the left side's bare value to `found`
    clash: tuple[Unit, Unit] | None = None  # the two sides' units, where they measure different things


def has_units(node: Expr) -> bool:
    return any(
        each.op == "bars" or (each.op == "num" and each.name and not unit_named(each.name).dimensionless)
        for each in node.walk()
    )


def is_fully_measured(node: Expr) -> bool:
    """Whether every number that could have a unit has one, so that the dimension of the whole is certain."""
    numbers = [each for each in node.walk() if each.op == "num"]
    harmless = {id(part) for each in node.walk() if each.op == "pow" for part in each.args[1].walk()}
    harmless |= {
        id(part) for each in node.walk() if each.op == "div" for part in each.args[1].walk() if part.value in _DIVISORS
    }
    bare = [each for each in numbers if not each.name and id(each) not in harmless]
    return (
        len(numbers) - len(bare) > 0
        and sum(bool(each.name) for each in numbers) > 1
        and all(
            each.value < 2 and each.value not in (1, 1.4) and float(each.value) != 1.4 and each.value > 0.4
            for each in bare
        )
    )


def _bare(term: Term, degrees: bool = False) -> Amount:
    return (
        as_result(term.expr)
        if lone_number(term.expr) is not None and term.leaves is RESULT
        else Evaluation(term.leaves, False, degrees)(term.expr)
    )


def RESULT(node: Expr) -> Amount:
    """The leaves of a side that is a printed result."""
    return as_result(node)


def _measured(term: Term, degrees: bool) -> Amount | None:
    """In SI units, if the side says what its unit is."""
    if has_units(term.expr) and lone_number(term.expr) is None:
        return Evaluation(term.leaves, True, degrees)(term.expr)
    return _bare(term, degrees).measured_in(unit_named(term.unit)) if term.unit else None


def compare(left: Term, right: Term, later_unit: str, centimetres: bool) -> Outcome:
    """`later_unit` is the unit that the chain ends in, which may explain a factor between bare sides."""
    angles = any(each.op in _ANGLES for term in (left, right) for each in term.expr.walk())
    outcomes = [
        each
        for degrees in (False, True)[: 1 + angles]
        for each in _outcomes(left, right, later_unit, centimetres, degrees)
    ]
    for verdict in ("equal", "conceivable"):
        for outcome in (each for each in outcomes if each.verdict == verdict):
            return outcome
    return next((each for each in outcomes if each.clash), None) or min(outcomes, key=_remoteness)


def _remoteness(outcome: Outcome) -> float:
    found, stated = abs(outcome.found.mid), abs(outcome.stated.mid)
    return abs(math.log(found / stated)) if found and stated else abs(found - stated)


def _outcomes(left: Term, right: Term, later_unit: str, centimetres: bool, degrees: bool) -> Iterator[Outcome]:
    value, stated = _bare(left, degrees), _bare(right, degrees)

    def by(factor: float, verdict: str = "equal") -> Outcome:
        found = value.times(factor)
        return Outcome(verdict if found.meets(stated) else "different", found, stated, factor)

    try:
        ours, theirs = _measured(left, degrees), _measured(right, degrees)
    except UnlikeUnits:
        ours = theirs = None
    certain = [lone_number(term.expr) is not None or is_fully_measured(term.expr) for term in (left, right)]
    if ours is not None and theirs is not None and stated.mid and theirs.mid:
        yield from _with_units(ours, theirs, value, stated, all(certain))
        if all(certain):
            return
    elif ours is not None and lone_number(left.expr) is None and has_units(left.expr) and not any(ours.dimension):
        yield Outcome(
            "equal" if ours.meets(stated) else "different", ours, stated, ours.mid / value.mid if value.mid else 1
        )
    yield by(1.0)
    unit = right.unit or later_unit
    yield from (by(factor) for factor in explained(unit, centimetres))
    yield from (by(1 / factor) for factor in explained(left.unit, centimetres) if not right.unit)
    tests: list[Callable[[], tuple[float, ...]]] = [
        lambda: conceivable(unit, centimetres),
        lambda: conceivable(left.unit, centimetres),
    ]
    yield from (
        each for test in tests for factor in test() if (each := by(factor, "conceivable")).verdict != "different"
    )


def _with_units(ours: Amount, theirs: Amount, value: Amount, stated: Amount, certain: bool) -> Iterator[Outcome]:
    first, second = Unit(dimension=ours.dimension), Unit(dimension=theirs.dimension)
    weights = (1.0,)
    if first.dimension != second.dimension:
        if as_force(first).dimension != as_force(second).dimension:
            whole = all(power.denominator == 1 for power in first.dimension)
            if certain and whole:
                yield Outcome("different", value, stated, clash=(first, second))
            return
        weights = (float(as_force(first).scale / as_force(second).scale),)
    size = theirs.mid / stated.mid
    for weight in weights:
        found = ours.times(weight / size)
        factor = found.mid / value.mid if value.mid else 1.0
        yield Outcome("equal" if found.meets(stated) else "different", found, stated, factor)
        # Between systems, authors round the conversion itself: 1 kgf as 10 N, 4000 psi as 28 MPa.
        across = factor > 0 and family(Unit(scale=abs(factor) or 1)) != "si" and not _is_us_ratio(factor)  # type: ignore[arg-type]
        if across and found.gap(stated) < 0.025:
            yield Outcome("conceivable", found, stated, factor)


def _is_us_ratio(factor: float) -> bool:
    ratios = (factor * size**sign for size in (12, 144, 1728, 60, 3600, 3.6) for sign in (1, -1))
    return any(abs(math.log10(each) - round(math.log10(each))) < 1e-9 for each in ratios)


__all__ = ["RESULT", "NoValue", "Outcome", "Term", "compare", "has_units", "is_fully_measured"]
