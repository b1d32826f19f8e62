"""Looks for a reading in which an equation holds."""

from collections.abc import Iterable

from rcsym.checker.numbers import NEAR, rounded_finding
from rcsym.checker.pools import EXACT
from rcsym.checker.readings import Reading
from rcsym.checker.regimes import Finding, confirmed


def is_about_givens(reading: Reading) -> bool:
    """Whether the claim relates only what a designer is free to choose."""
    return all(reading.meanings[key].identity in reading.world.ruleset.given for key in reading.claim.keys)


def finding_in(reading: Reading) -> Finding | None:
    if is_about_givens(reading) and len({reading.meanings[key].identity for key in reading.claim.keys}) >= len(
        reading.claim.keys
    ):
        return None
    claim = reading.claim
    gaps = [(gap, regime) for regime, gap in reading.gaps(reading.pool.screen(reading.names))]
    if any(gap <= EXACT for gap, _ in gaps) and (found := confirmed(reading)):
        return found
    if not claim.digits or (claim.states_a_value and len(claim.keys) == 1 and not reading.is_derived_constant):
        return None
    near = [regime for gap, regime in sorted(each for each in gaps if EXACT < each[0] <= NEAR)]
    return next(filter(None, (rounded_finding(reading, regime) for regime in near[:6])), None)


def first_finding(readings: Iterable[Reading]) -> Finding | None:
    return next(filter(None, map(finding_in, readings)), None)
