"""Checks comparisons between numbers, or between symbols whose values are known."""

import operator
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from rcsym.auditor.amounts import Amount, Evaluation, NoValue, exactly
from rcsym.auditor.conversions import as_force, conceivable, unit_named
from rcsym.auditor.cues import APPROVAL, CHOICE, DENIAL, QUESTION
from rcsym.auditor.findings import ERROR, WARNING
from rcsym.auditor.memory import key_of
from rcsym.auditor.printed import as_result, like, lone_number, text_of
from rcsym.auditor.recomputing import Choice, choices
from rcsym.auditor.results import with_values
from rcsym.auditor.working import Comparison, Part, Working
from rcsym.formula.tree import Expr

TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "!=": operator.ne}
SIGNS = {"<": "<", "<=": "≤", ">": ">", ">=": "≥", "!=": "≠"}


@dataclass(frozen=True)
class _Value:
    expr: Expr
    unit: str
    amount: Amount
    printed: bool  # here, and not recalled
    right: float | None = None


def _values(working: Working, run: list[Part]) -> Iterator[_Value]:
    """What a run of equal sides is worth: its own number, or else what its symbols are known to be."""
    numeric = [part for part in run if not part.names]
    for part in numeric[-1:]:
        right = next((slip.right for slip in working.slips if slip.wrong is part), None)
        with suppress(NoValue):
            amount = working.amount(part.expr)
            if part.number is not None and len(numeric) > 1:
                is_exact = working.amount(numeric[-2].expr) == exactly(amount.mid)
                amount = exactly(amount.mid) if is_exact else as_result(part.expr)
            inner = {each.name for each in part.expr.walk() if each.op == "num" and each.name}
            if part.number is not None or not inner - {"%"}:
                yield _Value(part.expr, part.unit, amount, True, right)
    for part in () if numeric else run:
        for known in working.memory.current(key_of(part.expr)):
            yield _Value(known.number, known.unit, known.amount, False, known.right)
        for choice in choices(working.memory, part.names, firm=True) if part.expr.op != "sym" else ():
            units = {known.unit for known in choice.values() if known.unit}
            with suppress(NoValue):
                if len(units) <= 1:
                    amount = Evaluation(partial(_leaf, working, choice))(part.expr)
                    yield _Value(with_values(part.expr, choice), "", amount, False)


def _leaf(working: Working, choice: Choice, node: Expr) -> Amount:
    return choice[node.name].amount if node.op == "sym" else working.leaf(node)


def _factor(left: _Value, right: _Value) -> float | None:
    first, second = (as_force(unit_named(each.unit)) for each in (left, right))
    if first.dimension == second.dimension:
        return float(first.scale / second.scale)
    return None if left.unit and right.unit else 1.0


def check_comparison(working: Working, before: list[Part], after: list[Part], next_words: str) -> None:
    relation = after[0].relation
    assert relation is not None
    op, test = relation.op, TESTS[relation.op]
    pairs = [
        (a, b, factor) for a in _values(working, before) for b in _values(working, after) if (factor := _factor(a, b))
    ]
    if not pairs:
        working.gaps.append("the values that it compares are not known")
        return
    for left, right, factor in pairs:
        on_the_limit = op in ("<=", ">=") and left.amount.times(factor).gap(right.amount) < 1e-12
        if on_the_limit or test(left.amount.mid * factor, right.amount.mid):
            working.verified += (left.printed and right.printed) or (left, right, factor) == pairs[0]
            text = f"{before[0].text} {SIGNS[op]} {after[0].text}"
            working.trail.append(Comparison(op, left.expr, right.expr, factor, text, after[0].place()))
            return
    left, right, factor = pairs[0]
    if any(
        test((a.amount.mid if a.right is None else a.right) * f, b.amount.mid if b.right is None else b.right)
        for a, b, f in pairs
    ):
        working.gaps.append("it holds once the slip before it is mended")
        return
    if excuse := _excuse(working, before, op, left, right, factor, next_words):
        too_close = left.printed and right.printed and "rounding" in excuse
        (working.doubts if too_close else working.gaps).append(excuse)
        working.failing_check = True
        return
    shown = [
        text_of(each.expr) if lone_number(each.expr) is not None else like(each.amount.mid, None)
        for each in (left, right)
    ]
    equal = left.amount.times(factor).gap(right.amount) < 1e-12
    true = "=" if equal else "<" if left.amount.mid * factor < right.amount.mid else ">"
    names = "" if left.printed and right.printed else f"{before[0].text} {SIGNS[op]} {after[0].text} is false: "
    approved = ", yet it is marked as satisfied" if APPROVAL.search(working.chain.sequel) else ""
    truth = {"=": "equal to", "<": "less than", ">": "more than"}[true]
    message = f"{names}{shown[0]} is {truth} {shown[1]}{approved}"
    place = after[0].passage.locate(relation.start, relation.end)
    working.report(
        place,
        "comparison",
        message,
        f" {SIGNS[op]} ".join(shown),
        f" {true} ".join(shown),
        severity=WARNING if equal else ERROR,
    )


def _excuse(
    working: Working, before: list[Part], op: str, left: _Value, right: _Value, factor: float, next_words: str
) -> str:
    """Why a false comparison may not be a claim."""
    chain, first = working.chain, working.pieces[0].statement
    sequel = f"{chain.sequel} {next_words}"
    # A "not" far into the next sentence is about something else.
    denied = DENIAL.search(" ".join(sequel.split()[:4]) if first.joint == "implies" else sequel)
    approved = bool(APPROVAL.search(chain.sequel)) and not denied
    ours = left.amount.times(factor)
    printed = left.printed and right.printed
    if op == "!=":
        return "it only says that two values differ"
    is_rounded = ours.low < ours.high or right.amount.low < right.amount.high
    if ours.meets(right.amount) and (is_rounded or ours.gap(right.amount) > 0):
        return "its sides are equal within rounding"
    if bool(left.unit) != bool(right.unit):
        ratio = abs(ours.mid / right.amount.mid) if right.amount.mid else 0
        factors = (each for each in conceivable(left.unit or right.unit, False) if 0.02 < ratio * each < 50)
        if not 0.005 < ratio < 200 and any(TESTS[op](ours.mid * each, right.amount.mid) for each in factors):
            return "its sides may be in different units"
    if first.is_condition or denied or (DENIAL.search(chain.lead_in) and not approved):
        return "it is shown as a check that fails, or as a condition"
    if approved and (printed or not QUESTION.search(chain.lead_in)):
        return ""
    if QUESTION.search(f"{chain.lead_in} {chain.sequel}") and not (printed and op in "<>"):
        return "it is a condition, not a claim"
    if not printed:
        return "" if first.joint == "implies" and op in "<>" else "it may be a condition, not a claim"
    if op.endswith("=") and (len(before) > 1 or CHOICE.search(sequel) or sequel.strip()):
        return "it may mean that the value is held to this limit"
    return ""
