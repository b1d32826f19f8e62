"""Checks a link between two sides that hold only numbers."""

import math
from dataclasses import replace

from rcsym.auditor.agreement import RESULT, Outcome, Term, compare
from rcsym.auditor.amounts import Amount, Leaves, NoValue, exactly
from rcsym.auditor.causes import explain, flattened, misprinted, swapped
from rcsym.auditor.cues import CHOICE
from rcsym.auditor.findings import ERROR, NOTE, WARNING
from rcsym.auditor.printed import is_whole, like, signed, text_of
from rcsym.auditor.working import Part, Slip, Working
from rcsym.formula.tree import Expr, terms_of
from rcsym.units import describe
from rcsym.values import pretty_unit

SLIGHT = 0.002  # beyond rounding but under this, a difference is a warning
_UNSEEN_ROUNDING = 2e-4  # authors round on the way through a long expression
_ROUGH = 0.02


def term(working: Working, part: Part, leaves: Leaves | None = None) -> Term:
    return Term(part.expr, part.unit, leaves or (RESULT if part.number is not None else working.leaf))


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
    if left.number is not None and right.number is None:
        if _runs_on(left, right):
            working.report(
                right.place(),
                "arithmetic",
                "this equals sign carries on from the last result; the two sides are not equal",
                severity=NOTE,
            )
            working.doubts.append("its equals sign only carries the calculation on")
            return
        note_intermediates(working, left, right)
        left, right = right, replace(left, relation=right.relation)
    else:
        note_intermediates(working, left, right)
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
    elif not _has_lost_exponent(working, left, terms, outcome, later_unit) and (
        excuse := _excuse(working, left, right, outcome)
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


def _runs_on(left: Part, right: Part) -> bool:
    """As in 2 × 3 = 6 + 4 = 10."""
    first = next(each for each in right.expr.walk() if not each.args)
    unchanged = right.expr.op in ("mul", "div") and any(
        math.log10(each.value or 3).is_integer() or each.value == 12 for each in right.expr.args[1:] if each.op == "num"
    )
    return left.relation is not None and first.op == "num" and first.value == abs(signed(left.expr)) and not unchanged


def _clash(working: Working, left: Part, right: Part, outcome: Outcome) -> None:
    assert outcome.clash is not None
    found, stated = (describe(unit.dimension) for unit in outcome.clash)
    if left.number is not None and outcome.found.gap(outcome.stated) > _ROUGH:
        working.doubts.append("its sides measure different things, so it may be a rate or a correspondence")
    else:
        working.report(
            right.place(), "units", f"the left side is {found}, but this is {stated}", pretty_unit(right.unit), found
        )


def is_round_choice(found: float, chosen: float) -> bool:
    """Whether a value was rounded to a whole count or a convenient size."""
    if not found * chosen > 0:
        return False
    found, chosen = abs(found), abs(chosen)
    if chosen <= 100 and chosen.is_integer() and abs(chosen - found) < 1:
        return True
    decade = 10 ** math.floor(math.log10(chosen))
    steps = (decade * each for each in (0.05, 0.1, 0.25, 0.5))
    return abs(chosen / found - 1) < 0.15 and any(
        abs(chosen / step - round(chosen / step)) < 1e-9 and abs(chosen - found) < step for step in steps
    )


def _excuse(working: Working, left: Part, right: Part, outcome: Outcome) -> str | bool:
    """True if the link is right as it was meant, a reason if it cannot be judged, and False if it is wrong."""
    found, stated, gap = outcome.found, outcome.stated, outcome.found.gap(outcome.stated)
    rough = right.relation is not None and right.relation.approximate
    words = f"{right.side.words} {working.chain.sequel if right is working.parts[-1] or right.side is working.parts[-1].side else ''}"
    chosen = right.number is not None and is_round_choice(found.mid, stated.mid)
    if outcome.verdict == "conceivable":
        return f"it holds only with an unwritten factor of {outcome.factor:.4g}"
    if gap < _UNSEEN_ROUNDING and sum(not each.args for each in left.expr.walk()) > 3:
        return True
    if rough and (gap < _ROUGH or (chosen and gap < 0.5)):
        return (
            gap < _ROUGH
            or (abs(stated.mid) <= 100 and stated.mid.is_integer() and not right.unit)
            or "it is rounded to a convenient size"
        )
    if rough and gap < 0.06:
        return "it is only offered as an estimate"
    counted = right.number is not None and is_whole(right.number) and not right.unit and 0 < stated.mid - found.mid < 1
    if chosen and (CHOICE.search(words) or left.number is not None or (counted and stated.mid <= 100)):
        return "it is rounded to a count or a convenient size"
    if (
        left.number is not None
        and right.number is not None
        and not (left.unit and right.unit)
        and (left.relation is None or gap > 0.5)
    ):
        return "it sets one bare number against another"
    if any(each.op == "bars" for each in left.expr.walk()) and not 0.2 < found.mid / (stated.mid or 1e-9) < 5:
        return "the bar mark may not stand for an area"
    if left.side.is_size and (right.side.is_size or (len(terms_of(right.expr)) == 1 and right.unit == left.unit)):
        return "it reads as the size of something"
    ratio = abs(math.log10(abs(found.mid / stated.mid))) if found.mid and stated.mid else 0.5
    unit_unknown = not right.unit and (words.strip() or left.side.words or abs(found.mid) >= 1e3)
    if (
        unit_unknown
        and ratio > 1.5
        and abs(ratio - round(ratio)) < 0.003
        and round(ratio) % 3 == 0
        and (abs(stated.mid) > 0.05 or words.strip())
        and right.number is not None
        and right.number.note.exponent is None
    ):
        return "it differs by a power of ten, and no unit says why"
    if left.side.words and not left.unit:
        return f"the words '{left.side.words}' may change its sense"
    return False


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
        outcome.found.gap(outcome.stated) < SLIGHT,
    )
    if (
        cause.operand is None
        and right.number is not None
        and (wrong_values := misprinted(left.expr, working.pairs, fits, working.memory))
    ):
        message = f"{'; '.join(text for _, text in wrong_values)}; as printed the result would be {value}{unit}, and {printed} is right"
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
    severity = WARNING if outcome.found.gap(outcome.stated) < SLIGHT else ERROR
    rule = "units" if left.number is not None and left.unit and right.unit and left.unit != right.unit else "arithmetic"
    if right.number is not None:
        message = f"{left.text}{f' {pretty_unit(left.unit)}'.rstrip()} is {value}{unit}, not {printed}"
        slip = working.report(right.place(), rule, message, printed, value, cause.text, severity)
        slip.wrong, slip.right = right, outcome.found.mid
    else:
        _between_expressions(working, left, right, outcome, cause.text, severity)


def _between_expressions(
    working: Working, left: Part, right: Part, outcome: Outcome, cause: str, severity: str
) -> Slip:
    """Points at the number that changed on the way, if only one did."""
    before, after = ([each for each in part.expr.walk() if each.op == "num"] for part in (left, right))
    gone = [each for each in before if each.value not in {other.value for other in after}]
    came = [each for each in after if each.value not in {other.value for other in before}]
    found, stated = (
        like(each.mid, None) if outcome.found.gap(outcome.stated) > 1e-3 else f"{each.mid:.7g}"
        for each in (outcome.found, outcome.stated)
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
