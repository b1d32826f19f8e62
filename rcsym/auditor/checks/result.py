"""A result that is given without working must follow from its formula and the known values."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial

from rcsym.auditor.checks.arithmetic import cut_short
from rcsym.auditor.checks.doubts.substitution import OWN_UNIT
from rcsym.auditor.checks.exemptions import OF_VALUES
from rcsym.auditor.checks.exemptions.notation import load_combination, magnitude
from rcsym.auditor.checks.exemptions.units import value_in_unknown_unit
from rcsym.auditor.checks.records import ClaimsNothing, Fails, Holds, Record, Unknown, check, exemption
from rcsym.auditor.context.recomputing import Choice, choices, loosened, outcomes, with_values
from rcsym.auditor.context.scope import Scope
from rcsym.auditor.context.values import SUPERSEDED, Known, Values
from rcsym.auditor.explain.causes import digit_slip
from rcsym.auditor.explain.wording import shown, shown_key
from rcsym.auditor.extract.cues import CHOICE, SUPPOSING
from rcsym.auditor.extract.links import PRINTED, RECALLED, Link, Part, key_of
from rcsym.auditor.findings import Inference
from rcsym.auditor.intervals.agreement import SLIGHT, Outcome, nearest
from rcsym.auditor.intervals.amounts import remoteness
from rcsym.auditor.intervals.conversions import as_force, unit_named
from rcsym.auditor.intervals.printed import like, text_of
from rcsym.formula.tree import Expr, mul, num, sym
from rcsym.values import pretty_unit

_ALSO_UNITS = {"t": "t", "d": "day", "h": "h", "s": "s"}
_OTHER_VALUES = "it does not follow from the latest values, but may from others"


@exemption("it is so far off that a symbol may have another sense or unit here")
def far_off(link: Link, scope: Scope, fails: Fails) -> bool:
    found, stated = (fails.outcome.found.mid, fails.outcome.stated.mid) if fails.outcome else (1, 1)
    if stated and found / stated > 0 and fails.outcome and fails.outcome.is_measured:
        thousands = math.log10(found / stated) / 3
        if abs(thousands - round(thousands)) < 0.002:
            return False
    return not (stated and 0.09 < abs(found / stated) < 11)


@exemption("it may be worked out for other values than those stated")
def supposed(link: Link, scope: Scope, fails: Fails) -> bool:
    lead_in = link.reading.chain.lead_in
    is_found_again = len(lead_in.split()) > 2 and any(
        each.origin == "found" for each in scope.values.current(link.label)
    )
    return is_found_again or bool(SUPPOSING.search(lead_in))


@exemption("it may be held to the value from which its formula starts")
def held_to_its_start(link: Link, scope: Scope, fails: Fails) -> bool:
    first = link.left.expr.args[0] if link.left.expr.op == "add" else None
    return first is not None and first.op == "num" and first == link.right.number


@exemption("it may be an equation to solve")
def to_be_solved(link: Link, scope: Scope, fails: Fails) -> bool:
    return link.left is link.run[0] and scope.next_subject in link.left.names


@exemption("its letter may be a unit")
def letter_as_unit(link: Link, scope: Scope, fails: Fails) -> bool:
    """As in 5 t = 49 kN and 28 d = 4 weeks."""
    factors = link.left.expr.args if link.left.expr.op == "mul" else ()
    if len(factors) != 2 or factors[0].op != "num" or factors[1].name not in _ALSO_UNITS:
        return False
    kind = as_force(unit_named(_ALSO_UNITS[factors[1].name])).dimension
    return as_force(unit_named(link.right.unit)).dimension == kind if link.right.unit else bool(link.words_after)


@exemption(_OTHER_VALUES)
def other_values(link: Link, scope: Scope, fails: Fails) -> bool:
    """With a kindred symbol's value, or with a measure from the running text, for one of the symbols."""
    formula, stated = link.left.expr, scope.term(link.right)
    latest = next(choices(scope.values, link.left.names, firm=True), None) if fails.outcome else None
    return latest is not None and any(
        each.verdict == "equal"
        for choice in _loosened(scope.values, latest)
        for each in outcomes(scope, formula, choice, stated, stated.unit)
    )


def _loosened(values: Values, choice: Choice) -> Iterator[Choice]:
    yield from loosened(values, choice)
    for name, known in choice.items():
        near = {each for each in values.mentioned_like(known) if known.value / 10 < each < known.value * 10}
        nearest_first = sorted(near - {known.value}, key=partial(remoteness, known.value))
        for value in (*nearest_first[:12], *_round_sizes(known)):
            yield {**choice, name: Known(name, num(Fraction(value)), known.unit, known.place, "given")}


def _round_sizes(known: Known) -> list[float]:
    """A size that was found to be needed is often replaced by a round one without a word."""
    if known.origin != "found" or known.value <= 0 or unit_named(known.unit).dimension != unit_named("m").dimension:
        return []
    step = 10.0 ** math.floor(math.log10(known.value)) / 2
    return [step * (round(known.value / step) + more) for more in (-1, 0, 1) if known.value % step]


@check(
    "result",
    far_off,
    supposed,
    letter_as_unit,
    to_be_solved,
    held_to_its_start,
    magnitude,
    load_combination,
    value_in_unknown_unit,
    *OF_VALUES,
    other_values,
)
def result(link: Link, scope: Scope) -> Record | None:
    formula, value = (link.right, link.left) if link.left.number is not None else (link.left, link.right)
    if not link.is_equation or value.number is None or not formula.names or formula.is_name:
        return None
    if link.origin != RECALLED and _ends_in_another_unit(scope, formula, value):
        return Unknown(OWN_UNIT, is_suspect=True)
    whole = _with_named_product(scope.values, formula.expr)
    names = formula.names if whole is formula.expr else whole.names()
    latest: tuple[Outcome, Choice] | None = None
    tried: list[Choice] = []
    for firm in (True, False)[: 1 + (link.origin != RECALLED)]:
        for choice in (each for each in choices(scope.values, names, firm) if each not in tried):
            tried.append(choice)
            outcome = nearest(outcomes(scope, whole, choice, scope.term(value), value.unit))
            if outcome is not None and outcome.verdict == "equal":
                return _agreed(link, scope, whole, value, outcome, choice, latest if firm else None)
            if outcome is not None and ((firm and latest is None) or (latest and outcome.verdict == "conceivable")):
                latest = outcome, choice
    if link.origin == RECALLED or (latest is None and link.origin != PRINTED):
        return None
    if latest is None or value is link.left or whole is not formula.expr or _may_only_give_a_value(link):
        is_named = formula.is_label or (formula.relation is not None and latest is None and value is link.right)
        is_half_known = formula.relation is not None and len(names) > 1 and any(map(scope.values.current, names))
        return ClaimsNothing() if formula.is_label and not is_half_known else _unknown(is_named)
    return _wrong(scope, formula, value, *latest)


def _ends_in_another_unit(scope: Scope, formula: Part, value: Part) -> bool:
    """As h − 5 cm does, where h is in mm."""
    units = {known.unit for name in formula.names for known in scope.values.current(name)[:1] if known.unit}
    return bool(formula.unit and units) and formula.unit not in units and formula.unit != value.unit


def _unknown(is_named: bool) -> Unknown:
    return Unknown("the values of its symbols are not known" if is_named else "it may be an equation to solve")


def _agreed(
    link: Link,
    scope: Scope,
    formula: Expr,
    value: Part,
    outcome: Outcome,
    choice: Choice,
    latest: tuple[Outcome, Choice] | None,
) -> Record:
    """If it takes a value that has since given way to a chosen one, it may use the wrong one of the two."""
    chosen = (
        [name for name, known in latest[1].items() if known.is_chosen and choice[name] is not known] if latest else []
    )
    if latest and chosen and link.origin != RECALLED and value is link.right:
        fails = _wrong(scope, link.left, value, *latest)
        stale = choice[chosen[0]]
        cause = f"it takes {shown_key(stale.key)} = {text_of(stale.number)} of line {stale.place.line}"
        inference = Inference(f"chosen {stale.identity}", "the value that was chosen is taken to be the one meant")
        return Fails(fails.place, fails.message, fails.printed, fails.expected, cause, (inference,))
    if link.origin != RECALLED and any(map(scope.values.is_superseded, choice.values())):
        return Unknown(SUPERSEDED, is_suspect=True)
    if link.origin != RECALLED and _needs_rounded_givens(scope, formula, value, choice):
        return Unknown("it holds only if its givens were rounded for display", is_suspect=True)
    if outcome.is_cut_short and value is link.right and link.origin != RECALLED:
        return cut_short(value, outcome)
    used = frozenset(
        known.identity if known.key == name else f"{name} for {known.identity}" for name, known in choice.items()
    )
    return Holds(outcome.found if value is link.right else None, with_values(formula, choice), bears_out=used)


def _needs_rounded_givens(scope: Scope, formula: Expr, value: Part, choice: Choice) -> bool:
    loose = {name for name, known in choice.items() if known.origin == "given" and known.amount.low < known.amount.high}
    if not loose or value.is_approximate:
        return False
    exact = {name: replace(known, is_exact=name in loose) for name, known in choice.items()}
    found = outcomes(scope, formula, exact, scope.term(value), value.unit)
    return not any(each.verdict == "equal" or each.gap < SLIGHT for each in found)


def _with_named_product(values: Values, formula: Expr) -> Expr:
    """In 0.5 φVc, the product may have a value although its factors have none."""
    symbols = [arg for arg in formula.args if arg.op == "sym"] if formula.op == "mul" else []
    if not 1 < len(symbols) < len(formula.args) or all(values.current(each.name) for each in symbols):
        return formula
    key = key_of(mul(symbols))
    return mul([*(arg for arg in formula.args if arg.op != "sym"), sym(key)]) if values.current(key) else formula


def _may_only_give_a_value(link: Link) -> bool:
    """As ρ n = 0.12 or "take 0.5 fy = 210" may. A strength times its factor is a result."""
    if link.left is not link.run[0]:
        return False
    is_reduced = link.left.expr.op == "mul" and link.left.expr.args[0].name == "phi" and len(link.left.names) == 2
    is_chosen = bool(CHOICE.search(link.reading.chain.lead_in))
    return is_chosen or link.reading.first.is_condition or (link.left.is_label and not is_reduced)


def _wrong(scope: Scope, formula: Part, value: Part, outcome: Outcome, choice: Choice) -> Fails:
    printed, right = text_of(value.expr), like(outcome.found.mid, value.number)
    given = ", ".join(f"{shown_key(name)} = {text_of(known.number)}" for name, known in choice.items())
    cause = digit_slip(printed, like(outcome.found.mid, value.number, 0))
    inferred = (scope.values.doubts_about(name, known, scope.values.in_example) for name, known in choice.items())
    return Fails(
        value.place(),
        f"{shown(formula.expr)} is {right} {pretty_unit(value.unit)}".strip() + f", not {printed}, with {given}",
        printed,
        right,
        cause,
        rests_on=tuple(each for inferences in inferred for each in inferences),
        is_slight=outcome.gap < SLIGHT,
        correction=(value, outcome.found.mid),
        outcome=outcome,
    )
