"""Solves for the numbers in an equation, to tell a rounded coefficient from a wrong one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations

from rcsym.checker.claim import is_coefficient
from rcsym.checker.pools import Gap, Regime
from rcsym.checker.readings import Reading, Values
from rcsym.checker.regimes import Finding, confirmed
from rcsym.errors import listed
from rcsym.formula.plain import decimal_text
from rcsym.formula.tree import Expr, sym

NEAR = 0.04  # a gap beyond this is not rounding
FITTED = 1e-7
_MOST_ROUNDING = 0.021  # 0.6 for 1/1.7 passes; 0.9 for 0.85 does not
_ANY_LAST_DIGIT = 0.01  # 0.625 for 0.62: the same constant, converted from other units
_MOST_COEFFICIENTS = 6
_UNKNOWN = "?"
_MOST_STEPS, _CLOSED = 12, 1e-13


@cache
def unknown(at: int = 0) -> Expr:
    return sym(f"{_UNKNOWN}{at}")


def fitted(gap: Gap, start: Sequence[float], states: Sequence[dict[str, float]]) -> list[float] | None:
    """The values of one or two unknowns that make the equation exact in as many states (Newton's method)."""
    if len(start) == 1:
        return _fitted_alone(gap, start[0], states[0])
    point = list(start)

    def gaps(at: Sequence[float]) -> list[float]:
        for values in states:
            values.update({unknown(index).name: value for index, value in enumerate(at)})
        return [gap(values) for values in states]

    for _ in range(_MOST_STEPS):
        here = gaps(point)
        if all(abs(each) < _CLOSED for each in here):
            return point
        slopes = [
            [(moved - base) * 1e7 for moved, base in zip(gaps(_nudged(point, at)), here, strict=True)]
            for at in range(len(point))
        ]
        steps = _solved(slopes, here)
        if steps is None or not all(map(math.isfinite, steps)):
            return None
        point = [value * math.exp(-max(-1.0, min(1.0, step))) for value, step in zip(point, steps, strict=True)]
    return None


def _fitted_alone(gap: Gap, value: float, values: dict[str, float]) -> list[float] | None:
    name = unknown().name
    for _ in range(_MOST_STEPS):
        values[name] = value
        here = gap(values)
        if abs(here) < _CLOSED:
            return [value]
        values[name] = value * (1 + 1e-7)
        slope = (gap(values) - here) * 1e7
        if not abs(slope) > 1e-7:
            return None
        value *= math.exp(-max(-1.0, min(1.0, here / slope)))
    return None


def _nudged(point: list[float], at: int) -> list[float]:
    return [value * (1 + 1e-7 * (index == at)) for index, value in enumerate(point)]


def _solved(columns: list[list[float]], right: list[float]) -> list[float] | None:
    (a, c), (b, d) = columns
    determinant = a * d - b * c
    if not abs(determinant) > 1e-6 * (abs(a * d) + abs(b * c)):
        return None
    return [(right[0] * d - b * right[1]) / determinant, (a * right[1] - c * right[0]) / determinant]


def with_numbers(relation: Expr, by: Mapping[Fraction, Expr]) -> Expr:
    return relation.rewrite(lambda node: by.get(node.value, node) if node.op == "num" else node)


@lru_cache(maxsize=1024)
def _gap_in(relation: Expr, numbers: tuple[Fraction, ...]) -> Gap:
    """The gap with these numbers unknown."""
    return Gap(with_numbers(relation, {value: unknown(at) for at, value in enumerate(numbers)}))


def _is_rounding(printed: Fraction, exact: float) -> bool:
    digits = decimal_text(printed) or ""
    places = len(digits.partition(".")[2]) or -(len(digits) - len(digits.rstrip("0")))
    error, share = (exact - float(printed)) * 10.0**places, abs(exact / float(printed) - 1)
    if share < _ANY_LAST_DIGIT and len(digits.replace(".", "").strip("0")) > 2:
        return True
    return -0.5001 < error < 0.999 and share < _MOST_ROUNDING


def _near_states(reading: Reading, regime: Regime) -> list[Values]:
    """The survey's first three states in a regime, or none if the claim is far off in one of them."""
    # The typical states open the survey, and mostly settle the matter.
    for source in (reading.pool.typical, reading.pool.survey):
        states = [each for each in source(reading.names) if each[0] == regime][:3]
        if not all(gap <= NEAR for _, gap in reading.gaps(states)):
            return []
        if len(states) == 3:
            break
    return [reading.values(state) for _, state in states]


def rounded_finding(reading: Reading, regime: Regime) -> Finding | None:
    """The claim holds in this regime once one or two of its coefficients get their further digits."""
    relation = reading.claim.relation
    numbers = list(dict.fromkeys(node.value for node in relation.walk() if is_coefficient(node)))
    if not 0 < len(numbers) <= _MOST_COEFFICIENTS:
        return None
    states = _near_states(reading, regime)
    fits: list[tuple[dict[Fraction, float], Expr]] = []
    for chosen in (chosen for size in (1, 2) for chosen in combinations(numbers, size) if size < len(states)):
        if fits and len(chosen) > 1:
            break
        exact = fitted(_gap_in(relation, chosen), [float(value) for value in chosen], states[: len(chosen)])
        if exact and all(map(_is_rounding, chosen, exact)):
            pairs = dict(zip(chosen, exact, strict=True))
            sharpened = with_numbers(relation, {old: Expr("num", value=Fraction(new)) for old, new in pairs.items()})
            if abs(Gap(sharpened)(states[-1])) <= FITTED:
                fits.append((pairs, sharpened))
    # Of the coefficients that could be the rounded one, the likeliest has the most digits.
    for pairs, sharpened in sorted(fits, key=lambda fit: -max(value.denominator for value in fit[0]))[:1]:
        claim = replace(reading.claim, written=sharpened, abbreviations={})
        if found := confirmed(replace(reading, claim=claim), FITTED):
            swaps = listed(f"{decimal_text(old)} stands for {new:.6g}" for old, new in pairs.items())
            return Finding(replace(found.reading, claim=reading.claim), found.cases, swaps)
    return None
