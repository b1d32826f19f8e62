"""Checks results that are given without working: from a formula and the known values, or from the equation before."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from rcsym.auditor.agreement import RESULT, Outcome, Term, _remoteness
from rcsym.auditor.amounts import Amount, Evaluation, NoValue, exactly
from rcsym.auditor.arithmetic import SLIGHT, is_round_choice
from rcsym.auditor.causes import digit_slip
from rcsym.auditor.conversions import rescalings
from rcsym.auditor.cues import CHOICE
from rcsym.auditor.findings import ERROR, WARNING
from rcsym.auditor.memory import Known, key_of
from rcsym.auditor.printed import as_result, like, lone_number, signed, text_of
from rcsym.auditor.recomputing import Choice, choices, loosened, outcomes
from rcsym.auditor.working import Computation, Part, Working, shown
from rcsym.formula.numeric import bracketed_root
from rcsym.formula.tree import Expr, num
from rcsym.values import pretty_unit


def check_result(working: Working, formula: Expr, result: Part, label: str, may_accuse: bool) -> bool:
    """Returns whether the formula's symbols all had values."""
    memory, stated = working.memory, Term(result.expr, result.unit, RESULT)
    names = formula.names() - ({"e"} if not memory.values("e") else set())
    nearest: tuple[Outcome, Choice] | None = None
    excused = False
    for firm in (True, False):
        for choice in choices(memory, names, firm):
            found = list(outcomes(working, formula, choice, stated, result.unit))
            if any(each.verdict == "equal" for each in found):
                working.verified += 1
                working.trail.append(Computation(label, with_values(formula, choice), result))
                return True
            excused |= any(each.verdict == "conceivable" for each in found)
            if firm and found and nearest is None:
                nearest = min(found, key=_remoteness), choice
    if nearest is None or not may_accuse:
        return False
    outcome, choice = nearest
    rough = result.relation is not None and result.relation.approximate
    chosen = is_round_choice(outcome.found.mid, outcome.stated.mid) and (
        rough or CHOICE.search(working.words) or not result.unit
    )
    if (
        excused
        or chosen
        or (rough and outcome.found.gap(outcome.stated) < 0.06)
        or not _is_near(outcome)
        or any(_fits_otherwise(working, formula, choice, stated))
    ):
        working.doubts.append("it does not follow from the latest values, but may from others")
        return True
    _accuse(working, formula, result, outcome, choice)
    return True


def _is_near(outcome: Outcome) -> bool:
    """A result that is wildly off more likely means that a symbol has another meaning, or another unit."""
    ratio = outcome.found.mid / outcome.stated.mid if outcome.stated.mid else 0
    return 0.09 < abs(ratio) < 11


def with_values(formula: Expr, choice: Choice) -> Expr:
    return formula.rewrite(lambda node: choice[node.name].number if node.op == "sym" and node.name in choice else node)


def _fits_otherwise(working: Working, formula: Expr, choice: Choice, stated: Term) -> Iterator[bool]:
    """With a kindred symbol's value, or with a number from the running text, for one of the symbols."""
    memory = working.memory
    others = list(loosened(memory, choice))
    for name, known in choice.items():
        near = [each for each in memory.mentioned if known.value / 2 < each < known.value * 2 and each != known.value]
        others += [
            {**choice, name: Known(name, num(Fraction(each)), known.unit, known.place, "given")} for each in near[:12]
        ]
    for other in others:
        yield any(each.verdict == "equal" for each in outcomes(working, formula, other, stated, stated.unit))


def _accuse(working: Working, formula: Expr, result: Part, outcome: Outcome, choice: Choice) -> None:
    printed, right = text_of(result.expr), like(outcome.found.mid, result.number)
    values = ", ".join(f"{shown(Expr('sym', name=name))} = {text_of(known.number)}" for name, known in choice.items())
    message = f"{shown(formula)} is {right} {pretty_unit(result.unit)}".strip() + f", not {printed}, with {values}"
    cause = digit_slip(printed, like(outcome.found.mid, result.number, 0))
    severity = WARNING if outcome.found.gap(outcome.stated) < SLIGHT else ERROR
    slip = working.report(result.place(), "result", message, printed, right, cause, severity)
    slip.wrong, slip.right = result, outcome.found.mid


def check_solution(working: Working, name: str, result: Part, equation: list[Part]) -> bool:
    """Checks a value against the equation before it, in which it is the only symbol left. Returns whether it could."""
    holding = [part for part in equation if part.names == {name} and part.expr.op != "sym"]
    others = [
        (part.expr, part.unit)
        for part in equation
        if not part.names or (part.names == {name} and part not in holding[-1:] and part.expr.op != "sym")
    ]
    others = others or [
        (known.number, known.unit)
        for part in equation
        if name not in part.names
        for known in working.memory.current(key_of(part.expr))
    ]
    if not holding or not others or sum(each.op == "num" for each in holding[-1].expr.walk()) < 1:
        return False
    formula, claimed = holding[-1].expr, as_result(result.expr)

    def side(node: Expr, value: Amount) -> Amount:
        if lone_number(node) is not None:
            return as_result(node)
        return Evaluation(lambda leaf: value if leaf.op == "sym" else working.leaf(leaf))(node)

    centimetres = working.memory.centimetres
    scalings = [
        (a, b, other)
        for other, unit in others
        for a in rescalings(result.unit, centimetres)
        for b in (rescalings(unit, centimetres) if unit else (1.0,))
    ]
    roots = []
    for own, theirs, other in scalings:
        with suppress(NoValue):
            if side(formula, claimed.times(own)).meets(side(other, claimed.times(own)).times(theirs)):
                working.verified += 1
                working.solved_in = own
                return True
    for own, theirs, other in (each for each in scalings if 1 in each[:2]):

        def gap(value: float, own: float = own, theirs: float = theirs, other: Expr = other) -> float:
            at = exactly(value * own)
            return side(formula, at).mid - side(other, at).mid * theirs

        for reach in (1.02, 1.3, 3.0):
            with suppress(NoValue):
                if gap(claimed.mid / reach) * gap(claimed.mid * reach) < 0:
                    roots.append(bracketed_root(gap, claimed.mid / reach, claimed.mid * reach))
                    break
    if not roots:
        return False
    root = min(roots, key=lambda each: abs(each / claimed.mid - 1))
    if CHOICE.search(working.words) or is_round_choice(root, signed(result.expr)):
        working.doubts.append("it may be a rounded choice, not the solution of the equation before it")
        return True
    printed, right = text_of(result.expr), like(root, result.number)
    message = f"the equation on line {holding[-1].place().line} gives {shown(Expr('sym', name=name))} = {right}, not {printed}"
    severity = WARNING if abs(root / claimed.mid - 1) < SLIGHT else ERROR
    slip = working.report(
        result.place(), "result", message, printed, right, digit_slip(printed, like(root, result.number, 0)), severity
    )
    slip.wrong, slip.right = result, root
    return True
