"""Checks a link between two sides that hold only numbers."""

from dataclasses import replace

from rcsym.auditor.agreement import Outcome, Term, compare
from rcsym.auditor.alignment import is_conversion
from rcsym.auditor.amounts import Amount, Leaves, NoValue, exactly
from rcsym.auditor.causes import explain, flattened, misprinted, swapped
from rcsym.auditor.excuses import ROUGH, excuse_for
from rcsym.auditor.findings import ERROR, NOTE, WARNING
from rcsym.auditor.printed import as_result, figures, like, signed, text_of
from rcsym.auditor.working import TOO_LONG, Part, Slip, Working
from rcsym.formula.tree import Expr
from rcsym.units import describe
from rcsym.values import pretty_unit

SLIGHT = 0.002  # beyond rounding but under this, a difference is a warning


def severity_of(gap: float) -> str:
    return WARNING if gap < SLIGHT else ERROR


def term(working: Working, part: Part, leaves: Leaves | None = None) -> Term:
    return Term(part.expr, part.unit, leaves or (as_result if part.number is not None else working.leaf))


def note_intermediates(working: Working, left: Part, right: Part) -> None:
    """Numbers on the right that the left side lacks were worked out, and so may have been rounded."""
    before = {each.value for each in left.expr.walk() if each.op == "num"}
    carried = {each.value for each in left.expr.walk() if id(each) in working.intermediate}
    working.intermediate |= {
        id(each)
        for each in right.expr.walk()
        if each.op == "num" and (each.value not in before or each.value in carried)
    }


def check_link(
    working: Working, left: Part, right: Part, later_unit: str, leaves: Leaves | None = None, may_accuse: bool = True
) -> None:
    note_intermediates(working, left, right)
    if left.number is not None and right.number is None:
        if _runs_on(working, left, right):
            _note_run_on(working, right)
            return
        left, right = right, replace(left, relation=right.relation)
    if left.number is not None and len(figures(left.number)) == 1 and id(left.expr) not in working.recomputed:
        leaves = working.leaf  # the 6 of "6 m = 6000 mm" is not a rounded result
    terms = term(working, left, leaves), term(working, right, leaves if right.number is None else None)
    try:
        outcome = compare(*terms, later_unit, working.memory.centimetres)
    except NoValue as error:
        working.doubts.append(str(error))
        return
    if outcome.verdict == "equal":
        working.verified += 1
        tabulated = any(each.op == "bars" for each in left.expr.walk())
        working.recomputed[id(right.expr)] = exactly(outcome.found.mid) if tabulated else outcome.found
    elif outcome.clash:
        _clash(working, left, right, outcome)
    elif left.number is None and _runs_on(working, left, right):
        _note_run_on(working, right)
    elif not _has_lost_exponent(working, left, terms, outcome, later_unit) and (
        excuse := excuse_for(working, left, right, outcome)
    ):
        working.verified += excuse is True
        working.doubts += [excuse] if isinstance(excuse, str) else []
    elif may_accuse:
        _accuse(working, left, right, terms, outcome, later_unit)
    else:
        working.doubts.append("it differs from the line before, which may be another calculation")


def _has_lost_exponent(
    working: Working, left: Part, terms: tuple[Term, Term], outcome: Outcome, later_unit: str
) -> bool:
    """155.1106 for 155.1 × 10⁶ would otherwise pass for an unwritten factor of a million."""
    edits = (
        swapped(left.expr, each, meant)
        for each in left.expr.walk()
        if each.op == "num" and each.note
        for meant, _ in flattened(each)
    )
    return outcome.verdict == "conceivable" and any(_fits(working, terms, each, later_unit) for each in edits)


def _fits(working: Working, terms: tuple[Term, Term], edited: Expr, later_unit: str) -> bool:
    try:
        return (
            compare(replace(terms[0], expr=edited), terms[1], later_unit, working.memory.centimetres).verdict == "equal"
        )
    except NoValue:
        return False


def _runs_on(working: Working, left: Part, right: Part) -> bool:
    """As in 2 × 3 = 6 + 4 = 10."""
    first = next(each for each in right.expr.walk() if not each.args)
    if right.number is not None or first.op != "num" or left.names:
        return False
    if right.expr.op in ("mul", "div") and any(map(is_conversion, right.expr.args[1:])):
        return False
    if left.number is not None:
        return left.relation is not None and first.value == left.number.value
    is_new = all(each.value != first.value for each in left.expr.walk())
    return is_new and right is not working.parts[-1] and working.amount(left.expr).meets(as_result(first))


def _note_run_on(working: Working, right: Part) -> None:
    message = "this equals sign carries on from the last result; the two sides are not equal"
    working.report(right.place(), "arithmetic", message, severity=NOTE)
    working.doubts.append("its equals sign only carries the calculation on")


def _clash(working: Working, left: Part, right: Part, outcome: Outcome) -> None:
    assert outcome.clash is not None
    found, stated = (describe(unit.dimension) for unit in outcome.clash)
    if left.number is not None and outcome.gap > ROUGH:
        working.doubts.append("its sides measure different things, so it may be a rate or a correspondence")
    else:
        working.report(
            right.place(), "units", f"the left side is {found}, but this is {stated}", pretty_unit(right.unit), found
        )


def _accuse(
    working: Working, left: Part, right: Part, terms: tuple[Term, Term], outcome: Outcome, later_unit: str
) -> None:
    def fits(edited: Expr) -> bool:
        return _fits(working, terms, edited, later_unit)

    if outcome.verdict == "conceivable":
        outcome = replace(outcome, found=outcome.found.times(1 / outcome.factor))
    value, unit = like(outcome.found.mid, right.number), f" {pretty_unit(right.unit)}".rstrip()
    printed = text_of(right.expr) if right.number is not None else like(outcome.stated.mid, None)
    cause = explain(
        left.expr,
        right.expr,
        like(outcome.found.mid, right.number, 0),
        fits,
        working.memory,
        outcome.gap < SLIGHT,
    )
    may_be_misprinted = cause.operand is None and right.number is not None
    if may_be_misprinted and (wrong_values := misprinted(left.expr, working.pairs, fits, working.memory)):
        complaints = "; ".join(text for _, text in wrong_values)
        message = f"{complaints}; as printed the result would be {value}{unit}, and {printed} is right"
        working.report(
            left.place(wrong_values[0][0]),
            "substitution",
            message,
            value,
            printed,
            "a wrong operand under a right result",
        )
        return
    if cause.operand is not None:
        wrong = text_of(cause.operand)
        message = (
            f"{wrong} should be {cause.meant}; as printed the result would be {value}{unit}, and {printed} is right"
        )
        working.report(
            left.place(cause.operand),
            "arithmetic" if "exponent" in cause.text else "substitution",
            message,
            wrong,
            cause.meant,
            cause.text,
        )
        return
    severity = severity_of(outcome.gap)
    rule = "units" if left.number is not None and left.unit and right.unit and left.unit != right.unit else "arithmetic"
    if right.number is not None:
        message = f"{_subject(left)} {value}{unit}, not {printed}"
        slip = working.report(right.place(), rule, message, printed, value, cause.text, severity)
        slip.wrong, slip.right = right, outcome.found.mid
    else:
        _between_expressions(working, left, right, outcome, cause.text, severity)


def _subject(left: Part) -> str:
    """Quotes the numbers where a terminal shows them as they were printed."""
    is_measured = left.number is None and any(each.name for each in left.expr.walk() if each.op == "num")
    if is_measured or len(left.text) > 50 or left.text == TOO_LONG:
        return "these numbers give"
    return f"{left.text} {pretty_unit(left.unit)}".rstrip() + " is"


def _between_expressions(
    working: Working, left: Part, right: Part, outcome: Outcome, cause: str, severity: str
) -> Slip:
    """Points at the number that changed on the way, if only one did."""
    before, after = ([each for each in part.expr.walk() if each.op == "num"] for part in (left, right))
    gone = [each for each in before if each.value not in {other.value for other in after}]
    came = [each for each in after if each.value not in {other.value for other in before}]
    found, stated = (
        like(each.mid, None) if outcome.gap > 1e-3 else f"{each.mid:.7g}" for each in (outcome.found, outcome.stated)
    )
    place, message = right.place(), f"the side before is {found}, but this one is {stated}"
    if not left.names:
        for new, old in ((new, old) for new in came for old in gone):
            try:
                mended = working.amount(swapped(right.expr, new, old))
            except NoValue:
                continue
            if mended.gap(outcome.found) < 1e-3 and mended.meets(outcome.found):
                place, cause = right.place(new), f"{text_of(old)} has become {text_of(new)}"
                break
    slip = working.report(
        place,
        "arithmetic",
        message if not left.names else "the numbers in these two sides do not agree",
        stated,
        found,
        cause,
        severity,
    )
    final = next(
        (
            part
            for part in working.parts[::-1]
            if part.number is not None and any(part in run and right in run for run in working.segments)
        ),
        None,
    )
    if final is not None and outcome.stated.mid:
        slip.wrong, slip.right = final, signed(final.expr) * outcome.found.mid / outcome.stated.mid
    return slip


def stand_ins(working: Working) -> Leaves:
    """Arbitrary values for symbols that stand on both sides of a step."""

    def leaf(node: Expr) -> Amount:
        if node.op != "sym":
            return working.leaf(node)
        known = working.memory.current(node.name)
        return exactly(known[0].value if known else 1.1 + sum(map(ord, node.name)) % 89 / 53)

    return leaf
