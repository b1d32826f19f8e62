"""The state of many beams at failure and in service."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from rcsym.beams.analysis.demands import (
    ROUNDING,
    Columns,
    Demand,
    checked_names,
    demands,
    due,
    failure_types,
    first_met,
    met,
    model_of,
    parts_in_service,
    parts_of,
)
from rcsym.beams.analysis.lost_provisions import refuse_lost, refuse_misled
from rcsym.beams.analysis.ranges import stated_ranges
from rcsym.beams.analysis.scope_of_checks import is_monotonic
from rcsym.beams.analysis.unreached_limits import unreached
from rcsym.beams.input.beam_values import (
    BEFORE_CRACKING,
    IN_SERVICE,
    OF_LAYERS,
    OF_THE_STATE,
    Beam,
    DesignBasis,
    own_in_service,
)
from rcsym.beams.kernel_calls import Needed, computed
from rcsym.engine.model.coherent_units import coherent
from rcsym.engine.model.lowering import raised
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.model.schema import selected
from rcsym.engine.model.terms import with_terms
from rcsym.errors import InputError, listed, shortened
from rcsym.formula.evaluation import evaluate_columns
from rcsym.formula.tree import Expr, call
from rcsym.rules.amendments import provisions_in
from rcsym.rules.catalogue import tags_of
from rcsym.rules.stated import TOO_DEEP, file_stating, required_in_service

_STRENGTH = """beta1 m Es eps_cu eps_y eps_tc eps_min rho rho_prime rho_w Asf a c eps_s eps_t eps_s_prime fs fs_prime
Mn phi phiMn R rho_b rho_min rho_max rho_limit As_min As_max As_limit
alpha_cc gamma_c gamma_s xi z K"""
_LAYOUT = "the overall depth and the bars in place of their depths, so that they are laid out"
ABSENT = "no "
_ONLY_WITH = {
    "As_prime": ("d_prime", "rho_prime", "eps_s_prime", "fs_prime", "fs_prime_service"),
    "bw": ("rho_w", "Asf"),
}


@dataclass(frozen=True)
class States:
    """A column for each quantity. It is NaN where a beam has no such quantity."""

    ruleset: RuleSet
    values: Columns
    regime: np.ndarray
    failure: np.ndarray
    checks: dict[Demand, np.ndarray]  # whether each is passed, or does not apply
    deducted: np.ndarray  # whether the concrete at the top bars is
    unchecked: dict[tuple[str, str], np.ndarray]  # by a check's name and the input that it needs: where that is lacking
    valueless: np.ndarray  # where a user's check has all its quantities, and yet a side of it is no number
    needed: Needed  # where a quantity that the beam does have has no value, so that there can be no verdict
    unreached: dict[str, np.ndarray]  # by a limit's name: where it would mislead

    @property
    def adequate(self) -> np.ndarray:
        return np.asarray(np.logical_and.reduce([~np.isnan(self.values["Mn"]), *self.checks.values()]))


def as_columns(numbers: Mapping[str, Any]) -> Columns:
    columns = np.broadcast_arrays(*(np.atleast_1d(np.asarray(value, dtype=float)) for value in numbers.values()))
    return dict(zip(numbers, columns, strict=True))


def filled(columns: Columns) -> Columns:
    """Beams that lack top steel or a flange get ones of no size, so that one kernel serves a whole table."""
    d = columns["d"]
    nothing: dict[str, Any] = {"dt": d, "As_prime": 0.0, "d_prime": d / 8, "bw": columns["b"], "hf": d / 2}
    return (
        {"dt": d}
        | columns
        | {n: np.where(np.isnan(columns[n]), nothing[n], columns[n]) for n in nothing if n in columns}
    )


def strength_rules(settings: DesignBasis, beam: Beam, model: str, displaced: bool = False) -> RuleSet:
    ruleset = settings.rules(model, parts_of(settings, beam.numbers, beam.words), displaced)
    return _with_the_moment_given(_with_the_flange_given(ruleset)) if ruleset.has_users_rules else ruleset


@lru_cache(maxsize=64)
def _with_the_flange_given(ruleset: RuleSet) -> RuleSet:
    """The strength does without the thickness of a flange in tension, but a user's provision may have it."""
    is_open = "hf" in ruleset.quantities and not Matching(ruleset.rules.values(), ruleset.given).determines("hf")
    return replace(ruleset, given=(*ruleset.given, "hf")) if is_open else ruleset


@lru_cache(maxsize=64)
def _with_the_moment_given(ruleset: RuleSet) -> RuleSet:
    """A provision that has Mu means the moment that acts. The rule 'demand' would put the strength in its place."""
    rules = {name: rule for name, rule in ruleset.rules.items() if name != "demand"}
    named = (*(rule.names for rule in rules.values()), *(each.names() for each in ruleset.requires))
    if "Mu" in ruleset.given or not any("Mu" in names for names in named):
        return ruleset
    return replace(ruleset, rules=rules, given=(*ruleset.given, "Mu"))


@lru_cache(maxsize=64)
def _at_any_depth(ruleset: RuleSet) -> RuleSet:
    """An inner layer may lie above the neutral axis. Its strain is then below zero, and must still be checked."""
    strain = replace(ruleset.quantities["eps_t"], signed=True, range=None)
    return replace(ruleset, quantities=ruleset.quantities | {"eps_t": strain}, requires=())


def analysed(settings: DesignBasis, beam: Beam) -> States:
    given = as_columns(beam.numbers)
    columns, model = filled(given), model_of(given)
    ruleset = strength_rules(settings, beam, model)
    if settings.code.is_users:
        refuse_lost(settings, model, parts_of(settings, given, beam.words), frozenset(given))
        refuse_misled(settings, ruleset, "bf" in given)
    wanted = [
        *_STRENGTH.split(),
        *(name for name, quantity in ruleset.quantities.items() if quantity.named and quantity.stands_for is None),
    ]
    shown = checked_names(settings).union(*(ruleset.terms[name].names() for name in ("block_stress", "yield_stress")))
    shown = shown.union(*(when.names() for cases in _regimes(ruleset).values() for when in cases.values()))
    failures = failure_types(settings, model, parts_of(settings, given, beam.words))
    shown = shown.union(*(each.names() for each in failures.values()))
    shown |= {each.name for each in stated_ranges(settings, given, beam.words)}
    wanted += sorted(shown - {"Mu", *ruleset.given})
    found = computed(ruleset, list(dict.fromkeys(wanted)), columns)
    deducted = np.zeros(columns["d"].shape, dtype=bool)
    needed = Needed(deducted)
    if not (settings.displaced_concrete and "As_prime" in given):
        needed.note(ruleset, found, columns)
    else:
        # The force jumps where the block reaches the bars, so both states may balance. The weaker one counts.
        displaced = strength_rules(settings, beam, model, displaced=True)
        other = computed(displaced, list(found), columns)
        deducted = (found["a"] > columns["d_prime"]) | (other["Mn"] < found["Mn"])
        needed.note(ruleset, found, columns, where=~deducted)
        needed.note(displaced, other, columns, where=deducted)
        found = {name: np.where(deducted, other[name], found[name]) for name in found}
    values = columns | found
    if ruleset.has_users_rules and "beta1" in values:
        beta1 = values["beta1"]
        needed.refuse(beta1 > 1 + ROUNDING, lambda: f"{ruleset.code_title}: beta1 = {beta1[0]:.6g}, but {TOO_DEEP}")
    regime = _regime(ruleset, values, given)
    if "Ac" in checked_names(settings) and (area := _gross_area(settings, given)).names() <= columns.keys():
        values["Ac"] = evaluate_columns(area, columns)
    if "d_inner" in given:
        innermost = values | {"dt": given["d_inner"]}
        values["eps_inner"] = needed.computed(_at_any_depth(ruleset), ["eps_t"], innermost, ["c", "dt"])["eps_t"]
    if "M" in given or ("h" in given and settings.code.covers("service") and ("bf" not in given or "hf" in given)):
        values |= _service(settings, beam, columns, needed)
    with_empty_parts = dict(values)
    for name, dependent in _ONLY_WITH.items():
        for each in {name, *dependent, *(("hf",) if name == "bw" else ())} & values.keys() if name in given else ():
            values[each] = np.where(np.isnan(given[name]), np.nan, values[each])
    shape, failure = beam.words.get("shape", ""), first_met(failures, values)
    checks = {
        demand: _passes(demand, with_empty_parts | {name: values[name] for name in demand.named})
        for demand in demands(settings, shape, values)
    }
    unchecked = _unchecked(settings, shape, columns, values)
    if "d_inner" not in given and np.any(spread := columns["dt"] > columns["d"]):
        # The strength takes all bars to yield. The inner ones lie at least as far inside d as dt is outside.
        inner = values | {"dt": 2 * columns["d"] - columns["dt"]}
        inner["eps_inner"] = computed(ruleset, ["eps_t"], inner, ["c", "dt"])["eps_t"]
        passes = np.logical_and.reduce(list(checks.values()))
        for demand in (each for each in demands(settings, shape, inner) if "eps_inner" in each.condition.names()):
            unchecked[demand.name, _LAYOUT] = spread & passes & ~met(demand.condition, inner)
    valueless = np.zeros_like(deducted)
    for condition in (each.condition for each in checks if each.is_users):
        sides = sum(evaluate_columns(side, values) for side in condition.args)
        valueless = valueless | (~np.isfinite(sides) & ~_is_open(condition, values))
    return States(
        ruleset,
        values,
        regime,
        failure,
        checks,
        deducted,
        unchecked,
        valueless,
        needed,
        unreached(settings, ruleset, columns),
    )


def _is_open(condition: Expr, values: Columns) -> np.ndarray:
    """Where one of its quantities has no value."""
    return np.asarray(
        np.isnan(sum((values.get(name, np.nan) for name in condition.names()), np.zeros_like(values["d"])))
    )


def _passes(demand: Demand, values: Columns) -> np.ndarray:
    return np.asarray(met(demand.condition, values) | _is_open(demand.condition, values))


def _gross_area(settings: DesignBasis, names: Columns) -> Expr:
    return settings.rules(model_of(names), ("tension-flange",) * ("bf" in names)).terms["gross.area"]


@lru_cache(maxsize=64)
def _foreign(settings: DesignBasis, model: str, hogging: bool) -> frozenset[str]:
    """The names that make an inherited check one for other beams, or for service, unless the result has them."""
    absent_parts = settings.rules("tee-doubly").quantities.keys() - settings.rules(model).quantities.keys()
    return frozenset({*IN_SERVICE, *OF_LAYERS, *absent_parts, "bf"} - {*["hf"] * hogging})


def _unchecked(
    settings: DesignBasis, shape: str, columns: Columns, values: Columns
) -> dict[tuple[str, str], np.ndarray]:
    """The checks that this kind of beam is due, where an input is missing and some value of it may fail them.

    Each has the input that it needs, or else the quantity that this section does not have, after `ABSENT`.
    """
    found = {}
    dt = columns["dt"]
    extremes = {"Mu": (dt * 0, dt * 0 + 1e300), "h": (dt, dt * 1e6)}
    shapes = ({"h": dt, "hf": dt * 0}, {"h": dt * 1e6, "hf": columns.get("h", dt * 1e6)})
    least, most = (evaluate_columns(_gross_area(settings, columns), each | columns) for each in shapes)
    extremes["Ac"] = (least, most)
    foreign = _foreign(settings, model_of(columns), "bf" in columns) - values.keys()
    for demand in (each for each in due(settings, shape, columns) if not each.is_requirement):
        names = demand.condition.names()
        missing = sorted(name for name in names if name not in values or name == "Mu")
        if demand.lacks:
            found[demand.name, ABSENT + min(demand.lacks)] = np.full(dt.shape, True)
            continue
        if missing and (demand.is_users or names.isdisjoint(foreign)):
            lacking = np.isnan(dt * 0 + sum(values.get(name, np.nan) for name in missing))
            if extremes.keys() >= set(missing) and all(is_monotonic(demand.condition, name) for name in missing):
                corners = (dict(zip(missing, each, strict=True)) for each in product(*(extremes[n] for n in missing)))
                lacking &= ~np.logical_and.reduce([_passes(demand, values | corner) for corner in corners])
            source = next((name for name in missing if name not in values), "Mu")
            found[demand.name, _input_for(settings, source, values)] = lacking
        for name in sorted(names.difference(missing)) if demand.is_users else ():
            found[demand.name, ABSENT + name] = np.isnan(values[name])  # such as f_bottom, once the section cracks
    return found


def _input_for(settings: DesignBasis, name: str, values: Columns) -> str:
    if name in ("Ac", *BEFORE_CRACKING):
        return "hf" if "h" in values else "h"
    return "M" if name in (*IN_SERVICE, *own_in_service(settings)) else _LAYOUT if name in OF_LAYERS else name


@lru_cache(maxsize=64)
def _regimes(ruleset: RuleSet) -> dict[str, dict[str, Expr]]:
    """By the input that brings a part: the name and the condition of each of its cases."""
    found: dict[str, dict[str, Expr]] = {}
    for rule, part in (("tension_steel", "As"), ("top_steel", "As_prime"), ("flange", "bw")):
        if rule in ruleset.rules:
            stated = found[part] = {}
            for each in ruleset.rules[rule].cases:
                name, when = each.stated_name, raised(each.when, ruleset.quantities)
                stated[name] = call("or", stated[name], when) if name in stated else when
    return found


def _regime(ruleset: RuleSet, values: Columns, given: Columns) -> np.ndarray:
    regime = np.full(values["d"].shape, "", dtype=object)
    for part, cases in _regimes(ruleset).items():
        case = first_met(cases, values)
        regime = np.where(np.isnan(given[part]), regime, regime + ("" if part == "As" else ", ") + case)
    return regime


def service_rules(settings: DesignBasis, beam: Beam, model: str) -> RuleSet:
    return _in_service(settings, model, parts_in_service(settings, model, beam.numbers, beam.words))


@lru_cache(maxsize=64)
def _in_service(settings: DesignBasis, model: str, parts: tuple[str, ...]) -> RuleSet:
    """What a user's file requires is tested apart: the stresses of both states are found, and only one is bound."""
    ruleset = settings.rules(model, parts)
    if not ruleset.users_requires:
        return ruleset
    return replace(ruleset, requires=tuple(each for each in ruleset.requires if each not in ruleset.users_requires))


def _test_state(
    settings: DesignBasis, beam: Beam, model: str, columns: Columns, where: np.ndarray, needed: Needed
) -> None:
    """Refuses the beams in this state that break what a user's file asks of it."""
    parts = parts_in_service(settings, model, beam.numbers, beam.words)
    ruleset = _in_service(settings, model, parts)

    def refuse(broken: np.ndarray, words: str, found: Columns) -> None:
        first = {name: float(column[0]) for name, column in found.items()}
        needed.refuse(
            where & broken, lambda: f"{words}, but the {model} section has {ruleset.values_text(first, first)}"
        )

    for file, text in required_in_service(settings.code, tags_of(model, settings.code, settings.units, False, parts)):
        condition = with_terms(text, ruleset.terms)
        found = needed.computed(ruleset, sorted(condition.names()), columns, where=where)
        condition = coherent(condition, {name: ruleset.quantities[name].measure for name in found})[0]
        refuse(np.logical_not(evaluate_columns(condition, found)), f"{file.name}: it requires {shortened(text)}", found)
    for each in stated_ranges(settings, beam.numbers, beam.words):
        if each.is_apart and each.state == model and each.name in ruleset.quantities:
            found = needed.computed(ruleset, [each.name], columns, where=where)
            refuse(each.excludes(found[each.name]), each.words(ruleset.quantities[each.name].unit), found)


def _unstated(settings: DesignBasis, beam: Beam, model: str) -> list[str]:
    """The properties of the concrete that this model of service needs, and for which the code has no provision."""
    parts = parts_in_service(settings, model, beam.numbers, beam.words)
    tags = tags_of(model, settings.code, settings.units, False, parts)
    tables = (table for file in settings.code.files for table in selected(file.table, tags))
    stated = {name for table in tables for name, _ in provisions_in(table)}
    return [name for name in ("Ec", *["fr"] * (model == "uncracked")) if name not in stated]


def _service(settings: DesignBasis, beam: Beam, columns: Columns, needed: Needed) -> Columns:
    if not settings.code.covers("service"):
        raise InputError(f"M: the rules for {settings.code.title} cover strength only, not service stresses")
    beam.require("h", *["hf"] * ("bf" in columns), why=": whether a section cracks under M depends on its whole shape")
    whole, split = (service_rules(settings, beam, model) for model in ("uncracked", "cracked"))
    for ruleset, names in ((whole, ["Mcr"]), *[(split, ["k", "j", "I_cracked"])] * ("M" in columns)):
        for name in (name for name in names if name not in ruleset.quantities):
            cause = f"analyze and design need {name}, and its rules do not give it"
            if lacking := _unstated(settings, beam, ruleset.labels["model"]):
                cause += f"; state {listed(lacking)} under only.service"
            raise file_stating(settings.code).error("", cause)
    found = needed.computed(whole, BEFORE_CRACKING, columns)
    if "M" not in columns:
        return found
    stresses = ["f_top", "fs", "fs_prime"]
    cracked = columns["M"] > found["Mcr"]
    before = needed.computed(whole, [*stresses, "f_bottom"], columns)
    after = needed.computed(split, [*stresses, "y_bar", "k", "j", "I_cracked"], columns)
    found |= {name: after[name] for name in ("k", "j", "I_cracked")}
    for name in before.keys() & stresses:
        found[name if name == "f_top" else f"{name}_service"] = np.where(cracked, after[name], before[name])
    own = [name for name in own_in_service(settings) if name in checked_names(settings) and name not in columns]
    either = [*OF_THE_STATE, *own]
    then = needed.computed(whole, either, columns, where=~cracked)
    now = needed.computed(split, either, columns, where=cracked)
    found |= {name: np.where(cracked, now.get(name, np.nan), then.get(name, np.nan)) for name in then | now}
    if settings.code.is_users:
        _test_state(settings, beam, "uncracked", columns, ~cracked, needed)
        _test_state(settings, beam, "cracked", columns, cracked, needed)
    # Working-stress design counts on no tension in the concrete, whether or not M cracks it.
    found |= {f"{name}_cracked": after[name] for name in stresses if f"{name}_cracked" in checked_names(settings)}
    return found | {"kd": after["y_bar"], "f_bottom": np.where(cracked, np.nan, before["f_bottom"]), "cracked": cracked}
