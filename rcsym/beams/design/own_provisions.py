"""What a user's code asks of a design besides φ and As_max. It is read from the code's checks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from rcsym.beams.analysis.columns_of_beams import strength_rules
from rcsym.beams.analysis.demands import Columns, Demand, all_demands, met
from rcsym.beams.input.beam_values import Beam, DesignBasis
from rcsym.beams.kernel_calls import computed, first_row
from rcsym.beams.no_solution import why_no_section
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import InputError
from rcsym.formula.evaluation import evaluate_columns
from rcsym.formula.parse import parse
from rcsym.formula.tree import Expr, sym
from rcsym.numeric.bisection import last_that_holds
from rcsym.rules.built_in_files import built_in_file
from rcsym.rules.leanings import FLOORS, STRENGTHS, is_strength, with_steel

CEILINGS = frozenset(("As_max", "As_limit", "rho_max", "rho_limit"))
_STATE = ("c", "a", "fs", "Mn", "phi", "phiMn")
_SAME = 1e-13
_REACH = 1e3  # of a search, as a multiple of where it starts


@lru_cache(maxsize=64)
def for_trials(ruleset: RuleSet) -> RuleSet:
    """Without what a user's code requires. That is asked of the design, not of the sections tried on the way to it."""
    if not ruleset.users_requires:
        return ruleset
    return replace(ruleset, requires=tuple(each for each in ruleset.requires if each not in ruleset.users_requires))


def design_rules(settings: DesignBasis, beam: Beam, model: str, displaced: bool = False) -> RuleSet:
    return for_trials(strength_rules(settings, beam, model, displaced))


def sides(condition: Expr) -> tuple[Expr, Expr]:
    """The side that must be the lesser, and the other."""
    left, right = condition.args
    return (left, right) if condition.op.startswith("<") else (right, left)


def _names_a_ceiling(condition: Expr) -> bool:
    less, more = sides(condition)
    return not more.names().isdisjoint(CEILINGS) and not less.names().isdisjoint(("As", "rho", "rho_w", "a"))


def is_ceiling(condition: Expr, ruleset: RuleSet) -> bool:
    """Whether it holds the steel below a limit: on its area, or on what moves with that, such as the neutral axis."""
    return _names_a_ceiling(condition) or (ruleset.has_users_rules and with_steel(condition, ruleset) == {-1})


def _checks(settings: DesignBasis, ruleset: RuleSet, columns: Columns) -> Iterator[Demand]:
    """Those that can be made from the state at failure alone."""
    every = all_demands(settings, ruleset.labels["model"], "bf" in columns)
    if "As_prime" in ruleset.given:  # the axis was placed by the limits without top steel, and these may differ
        implied = (built_in_file("implied-checks").table[name] for name in ("As_max", "As_limit"))
        every += tuple(Demand(each["name"], parse(each["condition"]), "") for each in implied)
    return (each for each in every if not each.only and each.condition.names() <= ruleset.quantities.keys())


def _state(settings: DesignBasis, ruleset: RuleSet, columns: Columns) -> Columns:
    names = frozenset(_STATE).union(*(each.condition.names() for each in _checks(settings, ruleset, columns)))
    section = {name: column for name, column in columns.items() if name not in ("c", "Mn")}
    return section | computed(ruleset, sorted(names - {"Mu"}), section)


def refuse_unsolved(settings: DesignBasis, ruleset: RuleSet, numbers: Columns) -> None:
    """Where a search has found nothing: the cause may be a quantity that has no value, whatever the steel."""
    if ruleset.has_users_rules:
        checked = (name for each in _checks(settings, ruleset, numbers) for name in each.condition.names())
        targets = sorted({*_STATE, *FLOORS, *CEILINGS, "R", *checked} - {"Mu"})
        known = {name: value for name, value in first_row(ruleset, numbers).items() if name not in ("As", "As_prime")}
        if cause := why_no_section(ruleset, known, targets):
            raise InputError(cause)


def _margin(condition: Expr, state: Columns) -> np.ndarray:
    less, more = (evaluate_columns(side, state) for side in sides(condition))
    return np.asarray(more - less)


def _reserve(condition: Expr, state: Columns) -> np.ndarray:
    """How many times stronger the section is than a check of strength asks."""

    def weakened(times: np.ndarray) -> Columns:
        return state | {name: state[name] / times for name in STRENGTHS}

    with np.errstate(all="ignore"):
        demand, strength = (evaluate_columns(side, state) for side in sides(condition))
        ratio = np.asarray(strength / demand)  # right if the check is a proportion, as most are
        left, right = (evaluate_columns(side, weakened(ratio)) for side in condition.args)
        is_right = (ratio > 0) & (np.abs(left / right - 1) < _SAME) | np.isnan(state["Mn"])
    if np.all(is_right):
        return ratio
    about = state["Mn"] / state["Mu"]
    found = last_that_holds(lambda times: _margin(condition, weakened(times)) >= 0, about / _REACH, about * _REACH)
    return np.where(is_right, ratio, found)


def factor(settings: DesignBasis, ruleset: RuleSet, columns: Columns) -> np.ndarray:
    """The share of Mn that the strictest check of strength lets the section carry. Under most codes it is φ."""
    state, shares = _state(settings, ruleset, columns), []
    for each in (each for each in _checks(settings, ruleset, columns) if is_strength(each.condition)):
        at_moment = state | {"Mu": np.where(state["Mu"] > 0, state["Mu"], state["Mn"])}
        shares.append(_reserve(each.condition, at_moment) * at_moment["Mu"] / state["Mn"])
    found = np.minimum.reduce(shares) if shares else state["phiMn"] / state["Mn"]
    return np.where(np.abs(found / state["phi"] - 1) < _SAME, state["phi"], found)


def is_floor(name: str, condition: Expr) -> bool:
    """Whether a check is of the least steel: by what it names, or as it stands in place of the inherited one."""
    return name == "minimum steel" or not condition.names().isdisjoint(FLOORS)


def _floors(settings: DesignBasis, ruleset: RuleSet, columns: Columns) -> tuple[list[Expr], bool]:
    """The areas that the checks of the least steel ask for, and whether one of those checks gives no plain area."""
    every = all_demands(settings, ruleset.labels["model"], "bf" in columns)
    floors = [each for each in every if is_floor(each.name, each.condition)]
    made = (sides(each.condition) for each in _checks(settings, ruleset, columns) if each in floors)
    areas = [a for a, more in made if more == sym("As") and "Mu" not in a.names() and not with_steel(a, ruleset)]
    return areas, len(areas) < len(floors)


def least_steel(settings: DesignBasis, ruleset: RuleSet, columns: Columns, As_min: np.ndarray) -> np.ndarray:
    """What the checks ask for, which may be more than As_min, or less, or nothing."""
    areas, falls_back = _floors(settings, ruleset, columns)
    least = As_min if falls_back else np.zeros_like(As_min)
    for area in areas:
        asked = evaluate_columns(area, _state(settings, ruleset, columns | {"As": As_min}))
        least = np.fmax(least, np.where(np.isnan(asked), As_min, asked))  # the analysis will say why it has no state
    return np.where((least > 0) | (columns["Mu"] > 0), least, As_min)  # a section without steel has no analysis


def strength_checks(settings: DesignBasis, ruleset: RuleSet, columns: Columns) -> list[str]:
    return [each.name for each in _checks(settings, ruleset, columns) if is_strength(each.condition)]


def has_no_plain_strength(settings: DesignBasis, beam: Beam) -> bool:
    """Whether no check sets Mn or phiMn against the moment, so that the direct design aims at the wrong strength."""
    if not settings.code.is_users:
        return False
    bare = design_rules(settings, beam, "tee" if "bw" in beam.numbers else "singly")
    return not strength_checks(settings, bare, beam.numbers)


def counts_top_steel(settings: DesignBasis) -> bool:
    doubly = settings.rules("doubly")
    return "As_prime" in Matching(doubly.rules.values(), doubly.given).needs(["Mn"])


def _ceilings(settings: DesignBasis, ruleset: RuleSet, columns: Columns) -> list[Demand]:
    return [each for each in _checks(settings, ruleset, columns) if is_ceiling(each.condition, ruleset)]


def exceeded(settings: DesignBasis, ruleset: RuleSet, columns: Columns, named: bool = False) -> dict[str, np.ndarray]:
    """For each check of the most steel, or each that has one of `CEILINGS` if `named`, where the section fails it."""
    state = _state(settings, ruleset, columns)
    return {
        each.name: ~met(each.condition, state) & ~np.isnan(_margin(each.condition, state))
        for each in _ceilings(settings, ruleset, columns)
        if not named or _names_a_ceiling(each.condition)
    }


def within_ceilings(settings: DesignBasis, ruleset: RuleSet, columns: Columns, As: np.ndarray) -> np.ndarray:
    """The most steel up to `As` that passes the checks of the most steel.

    One that even hardly any steel fails, as As_prime >= 0.2*As does without top steel, sets no limit.
    """
    failed = exceeded(settings, ruleset, columns | {"As": As})
    if not any(where.any() for where in failed.values()):
        return As
    hopeless = exceeded(settings, ruleset, columns | {"As": As / _REACH})
    conditions = {each.name: each.condition for each in _ceilings(settings, ruleset, columns)}

    def passes(area: np.ndarray) -> np.ndarray:
        state = _state(settings, ruleset, columns | {"As": area})
        # A strict check is not met within rounding of its limit.
        each = [hopeless[name] | met(c, state) & (_margin(c, state) >= 0) for name, c in conditions.items()]
        return np.asarray(np.logical_and.reduce(each))

    over = np.logical_or.reduce([where & ~hopeless[name] for name, where in failed.items()])
    return np.where(over, last_that_holds(passes, As / _REACH, As) * (1 - 10 * _SAME), As)
