"""Designs a beam of known size with whatever areas of steel it needs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from rcsym.beams.analysis.breaches import broken_requirement
from rcsym.beams.analysis.demands import model_of
from rcsym.beams.analysis.outcome import Outcome, outcome_of, why_no_state
from rcsym.beams.design.own_provisions import (
    counts_top_steel,
    design_rules,
    is_ceiling,
    is_floor,
    refuse_unsolved,
    sides,
)
from rcsym.beams.design.steel import Steel, of_chosen_ratio, required
from rcsym.beams.input.beam_values import Beam, DesignBasis
from rcsym.errors import DerivationError, DesignError, listed
from rcsym.rules.leanings import is_strength

_TOO_SHALLOW = (
    "top steel is needed, but it would lie too near the neutral axis to help; deepen the section or reduce d_prime"
)
NOT_FOUND = "no design was found"
_CROWDED = 0.06  # of the web; more steel than this is hard to place


@dataclass(frozen=True)
class DesignOutcome:
    outcome: Outcome  # the analysis of what is provided
    steel: Steel  # what that section needs
    trials: tuple[tuple[Outcome, str], ...] = ()  # arrangements that failed, and why
    sizes: tuple[dict[str, float], ...] = ()  # the sections from which one was chosen


def with_areas(settings: DesignBasis, beam: Beam) -> DesignOutcome:
    if "As" in beam.numbers:  # the section was sized for this steel
        outcome = _analysed(settings, beam.without("d_prime", "rho", "share"))
        own = settings.code.is_users
        failed = (each for each in outcome.checks if not each.passed)
        # A check whose greater side is nothing asks for top steel, and no share would meet it.
        bounds = (each for each in failed if not sides(each.condition)[1].is_number(0))
        passed = [f"'{each.name}'" for each in bounds if is_ceiling(each.condition, outcome.ruleset)]
        if own and passed and "rho" not in beam.numbers:
            raise DesignError(
                f"the steel at this ratio fails the check {listed(passed)}; give a smaller share, or b and d"
            )
        meets_least = own and all(each.passed for each in outcome.checks if is_floor(each.name, each.condition))
        return DesignOutcome(outcome, of_chosen_ratio(outcome.values, own, meets_least))
    steel = steel_for(settings, beam)
    As, As_prime = float(steel.As[0]), float(steel.As_prime[0])
    if As_prime:
        beam = with_top_depth(settings, beam, float(steel.d_prime[0]))
    is_least = not As_prime and As > steel.working["As_strength"][0]
    if is_least:
        beam = beam.having("The minimum steel governs.")
    if As + As_prime > _CROWDED * beam.numbers.get("bw", beam.numbers["b"]) * beam.numbers["d"]:
        beam = beam.having("This much steel may not fit; name h and a bar size to find out.")
    provided = beam.having(As=As, As_prime=As_prime) if As_prime else beam.having(As=As).without("d_prime")
    outcome = _analysed(settings, provided)
    if As_prime and settings.code.is_users and _has_strength_to_spare(outcome):
        note = "The steel is found with the factors for a section without top steel. Those with it are more generous"
        outcome = noted(outcome, f"{note}, so less steel may serve.")
    if is_least and settings.code.is_users and _has_steel_to_spare(outcome):
        note = "The steel is As_min, which the code's checks do not ask for in full, so less steel may serve."
        outcome = noted(outcome, note)
    return DesignOutcome(outcome, steel)


def steel_for(settings: DesignBasis, beam: Beam) -> Steel:
    try:
        steel = required(settings, beam.without("As", "As_prime", "M", "d_inner"))
    except DerivationError:
        if settings.code.is_users and not counts_top_steel(settings):
            raise DesignError(f"{NOT_FOUND}: top steel would be needed, and this code does not count it") from None
        raise
    if math.isnan(steel.As[0]) and settings.code.is_users and beam.numbers["Mu"]:
        names = beam.numbers.keys() - {"As_prime"}
        for model in (model_of(names), *[model_of({*names, "As_prime"})] * bool(steel.As_prime[0])):
            refuse_unsolved(settings, design_rules(settings, beam, model), beam.numbers | {"d_prime": steel.d_prime})
    # The search tries one family of sections, so under a user's checks it cannot tell that no design exists.
    if failed := _named(steel.beyond):
        raise DesignError(f"{NOT_FOUND}: the steel that was tried for this moment fails the check {failed}")
    if math.isnan(steel.As[0]) and steel.As_prime[0] and (failed := _named(steel.held_by)):
        raise DesignError(
            f"{NOT_FOUND}: without top steel this moment fails the check {failed}, "
            "and the top steel that was tried lies too near the neutral axis to help"
        )
    if math.isnan(steel.As[0]) and steel.As_prime[0] and settings.code.is_users:
        raise DesignError(f"{NOT_FOUND}: at the depths of the axis that were tried, {_TOO_SHALLOW}")
    if math.isnan(steel.As[0]):
        raise DesignError(_TOO_SHALLOW) if steel.As_prime[0] else why_no_state(settings, beam)
    return steel


def _named(checks: Mapping[str, np.ndarray]) -> str:
    return listed([f"'{name}'" for name, where in checks.items() if where[0]])


def _analysed(settings: DesignBasis, beam: Beam) -> Outcome:
    if broken := broken_requirement(settings, beam):
        raise DesignError(f"the section that carries this moment breaks a condition of {broken}")
    return outcome_of(settings, beam)


def noted(outcome: Outcome, note: str) -> Outcome:
    return replace(outcome, beam=outcome.beam.having(note))


def with_top_depth(settings: DesignBasis, beam: Beam, depth: float) -> Beam:
    if "d_prime" in beam.numbers:
        return beam
    note = f"Top steel is needed, and is assumed to lie at {settings.written('d_prime', depth)}."
    return beam.having(note, d_prime=depth)


def _has_steel_to_spare(outcome: Outcome) -> bool:
    checks = (each for each in outcome.checks if is_floor(each.name, each.condition))
    is_spare = all(each.passed and not math.isclose(each.value, each.limit, rel_tol=1e-6) for each in checks)
    return is_spare and math.isclose(outcome.values["As"], outcome.values["As_min"])


def _has_strength_to_spare(outcome: Outcome) -> bool:
    checks = (each for each in outcome.checks if is_strength(each.condition))
    is_spare = all(each.passed and not math.isclose(each.value, each.limit, rel_tol=1e-3) for each in checks)
    return is_spare and not outcome.settings.displaced_concrete  # a second state may then have set the steel
