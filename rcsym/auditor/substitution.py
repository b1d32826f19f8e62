"""Checks that the numbers put into a formula are the values that its symbols have."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from rcsym.auditor.agreement import Outcome, Term, compare
from rcsym.auditor.alignment import Alignment, aligned, factors_of, is_conversion
from rcsym.auditor.amounts import NoValue, remoteness
from rcsym.auditor.arithmetic import SLIGHT
from rcsym.auditor.causes import digit_slip, flattened, revalued, swapped
from rcsym.auditor.conversions import explained, rescalings
from rcsym.auditor.excuses import is_round_choice
from rcsym.auditor.findings import ERROR, WARNING
from rcsym.auditor.memory import Known, Memory, are_akin, key_of
from rcsym.auditor.printed import as_result, figures, is_whole, like, lone_number, signed, text_of
from rcsym.auditor.recomputing import choices, outcomes
from rcsym.auditor.results import check_result
from rcsym.auditor.working import Part, Working, shown, shown_key
from rcsym.formula.tree import Expr, sym
from rcsym.notation.vocabulary import GREEK_NAMES


@dataclass(frozen=True)
class Mismatch:
    symbol: Expr
    printed: Expr
    meant: Expr  # the number that belongs there
    known: Known | None  # None where a constant of the formula was miscopied
    cause: str


@dataclass(frozen=True)
class Substitution:
    alignment: Alignment
    matched: dict[str, Known]
    mismatches: list[Mismatch]
    implied: list[tuple[str, Expr]]  # numbers for symbols that had no value
    doubts: list[str]


def examine(working: Working, formula: Expr, numbers: Expr) -> Substitution:
    memory = working.memory
    found = Substitution(aligned(formula, numbers, memory), {}, [], [], [])
    for piece, put in found.alignment.pairs:
        key = key_of(piece)
        if piece.op == "num" and put.op == "num":
            found.mismatches.extend(_miscopied_constant(found, piece, put))
        elif lone_number(put) is None:
            continue
        elif known := next((each for each in memory.values(key) if memory.scale_to(each, put)), None):
            if known.scope == memory.scope or not memory.current(key):
                found.matched[key] = known
            else:
                found.mismatches.extend(_mismatch(memory, piece, put, f"it is left over from line {known.place.line}"))
        elif memory.current(key):
            found.mismatches.extend(mismatch := _mismatch(memory, piece, put, ""))
            found.implied.extend([(key, put)] * (not mismatch))
            if not mismatch and not _is_accounted_for(memory, key, put):
                found.doubts.append(f"{text_of(put)} is put in for {shown(piece)}, which had another value")
        elif piece.op == "sym":
            found.implied.append((key, put))
        elif piece.names() and found.alignment.complete and _is_contradicted(working, piece, put):
            found.doubts.append(f"{text_of(put)} is put in for {shown(piece)}, which the known values do not give")
    found.mismatches.extend(_lost_exponent(found))
    return found


def _miscopied_constant(found: Substitution, constant: Expr, put: Expr) -> list[Mismatch]:
    """A constant may be rounded, or changed to suit the units."""
    slip = digit_slip(text_of(put), text_of(constant))
    ours, theirs = float(constant.value), float(put.value)
    if "power" in slip or constant.name != put.name or _differs_by_conversion(ours, theirs):
        return []
    is_another = found.alignment.complete and not math.isclose(ours, theirs, rel_tol=0.03)
    return [Mismatch(constant, put, constant, None, slip)] if slip or is_another else []


def _is_accounted_for(memory: Memory, key: str, put: Expr) -> bool:
    """Whether a number that is not the symbol's value is mentioned, is a kindred symbol's, or is a rounded choice."""
    value, known = signed(put), memory.current(key)[0]
    if memory.is_mentioned(value) or any(memory.scale_to(each, put) for each in memory.in_scope()):
        return True
    return any(is_round_choice(known.value * scale, value) for scale in rescalings(known.unit, memory.centimetres))


def _is_contradicted(working: Working, piece: Expr, put: Expr) -> bool:
    """Whether a number stands for a piece of the formula, such as 1.2 wD, whose symbols give another."""
    stated = Term(put, "", as_result)
    values = [
        outcome
        for choice in islice(choices(working.memory, piece.names(), firm=True), 4)
        for outcome in outcomes(working, piece, choice, stated, "")
    ]
    return bool(values) and not any(map(_could_agree, values))


def _could_agree(outcome: Outcome) -> bool:
    return outcome.verdict != "different" or _differs_by_conversion(outcome.found.mid, outcome.stated.mid)


def _lost_exponent(found: Substitution) -> Iterator[Mismatch]:
    """A factor of 106 that the formula does not call for, beside a value whose unit needs one of 10⁶."""
    for spare in (each for each in found.alignment.spare if each.op == "num"):
        for meant, text in flattened(spare):
            for key, known in found.matched.items() if text.startswith("10") else ():
                if any(math.isclose(meant.value * factor, 1) for factor in explained(known.unit, False)):
                    yield Mismatch(
                        sym(key), spare, meant, known, f"an exponent is lost: {text_of(spare)} stands for {text}"
                    )
                    return


def _mismatch(memory: Memory, symbol: Expr, put: Expr, cause: str) -> list[Mismatch]:
    """Nothing, if the number could be a value that the example has for this symbol in another way."""
    key, value = key_of(symbol), signed(put)
    known = memory.current(key)[0]
    others = [each for each in memory.in_scope() if each.key != key and memory.scale_to(each, put)]
    if memory.is_mentioned(value) or any(_may_stand_for(each.key, key) for each in others):
        return []
    scales = rescalings(known.unit, memory.centimetres) if known.unit or abs(known.value) > 1 else (1.0,)
    scale = min(scales, key=lambda each: remoteness(known.value * each, value))
    slip = digit_slip(text_of(put), text_of(known.number))
    near = known.value * scale * value > 0 and 1 / 8 < known.value * scale / value < 8
    digits = figures(lone_number(put) or put)
    ends_in_five = digits.endswith("5") and is_whole(lone_number(put) or put)
    chosen = len(digits.rstrip("0")) < 3 or (ends_in_five and is_round_choice(known.value * scale, value))
    is_another_given = any(each.origin == "given" and each.unit and each.unit == known.unit for each in others)
    chosen = chosen and (is_round_choice(known.value * scale, value) or not is_another_given)
    if (known.origin == "found" and chosen and "swapped" not in slip) or not (near or slip):
        return []
    model = lone_number(known.number) or known.number
    meant = (
        revalued(model, known.value * scale)
        if scale == 1
        else Expr("num", value=revalued(model, known.value * scale).value)
    )
    if not cause and others:
        cause = f"it is the value of {shown_key(others[0].key)} from line {others[0].place.line}"
    older = next(
        (each for each in memory.values(key) if each.scope != memory.scope and memory.scale_to(each, put)), None
    )
    return [
        Mismatch(
            symbol,
            put,
            meant,
            known,
            cause or slip or (f"it is left over from line {older.place.line}" if older else ""),
        )
    ]


def _may_stand_for(other: str, key: str) -> bool:
    """A kindred symbol, a quantity named in words, or for a stress the yield stress."""
    in_words = re.fullmatch(r"[^*+/-]* [^*+/-]*|[^\W_]{4,}|", other) and other not in GREEK_NAMES
    return (
        are_akin(other, key) or bool(in_words) or (other.startswith("f_y") and key.startswith(("f_s", "f'_s", "sigma")))
    )


def is_convincing(found: Substitution) -> bool:
    """Whether numbers that stand without their formula are surely a use of it."""
    slips = all(each.known is not None and "digit" in each.cause for each in found.mismatches)
    return found.alignment.complete and (
        len(found.matched) >= 2 * len(found.mismatches) > 1 or (slips and len(found.alignment.pairs) > 1)
    )


def report(working: Working, found: Substitution, numbers: Part, rest: list[Part]) -> bool:
    """Reports the mismatches as one finding. Returns whether they explain the next link too."""
    mended = numbers.expr
    for each in found.mismatches:
        mended = swapped(mended, lone_number(each.printed) or each.printed, each.meant)
    first = found.mismatches[0]
    printed, meant = (
        text_of(first.printed),
        like(float(first.meant.value), first.meant if first.meant.note else None, 0),
    )
    message = "; ".join(dict.fromkeys(map(_complaint, found.mismatches)))
    cause, right_anyway = first.cause, False
    final = next((part for part in reversed(rest) if part.number is not None), None)
    slight = all(abs(signed(each.printed) / float(each.meant.value or 1) - 1) < SLIGHT for each in found.mismatches)
    slip = working.report(
        numbers.place(first.printed), "substitution", message, printed, meant, cause, WARNING if slight else ERROR
    )
    if rest and not rest[0].names and not numbers.names:
        following = Term(rest[0].expr, rest[0].unit, as_result if rest[0].number is not None else working.leaf)
        unit = final.unit if final else ""
        try:
            as_printed, as_meant = (
                compare(Term(each, numbers.unit, working.leaf), following, unit, working.memory.centimetres)
                for each in (numbers.expr, mended)
            )
            ratio = working.amount(mended).mid / working.amount(numbers.expr).mid
        except (NoValue, ZeroDivisionError):
            return False
        right_anyway = as_meant.verdict == "equal" and as_printed.verdict != "equal"
        if right_anyway:
            slip.finding = replace(
                slip.finding, cause="; ".join(filter(None, (cause, "the result is right all the same")))
            )
        elif final is not None and as_printed.verdict == "equal":
            slip.wrong, slip.right = final, signed(final.expr) * ratio
    return right_anyway


def _complaint(mismatch: Mismatch) -> str:
    printed, known = text_of(mismatch.printed), mismatch.known
    if known is None:
        return f"the formula has {text_of(mismatch.symbol)}, but {printed} is put in"
    if "exponent" in mismatch.cause:
        return f"{shown(mismatch.symbol)} is multiplied by {printed}, not by a power of ten"
    return f"{shown(mismatch.symbol)} is {text_of(known.number)} (line {known.place.line}), but {printed} is put in"


def check_by_value(working: Working, formula: Expr, numbers: Part, rest: list[Part], unit: str) -> bool:
    """For numbers that differ from their formula in form. Returns whether a finding explains the next link too."""
    agrees = follows_formula(working, formula, numbers, unit)
    working.verified += bool(agrees)
    if agrees is not False or working.slips:
        return False
    message = "these numbers do not follow the formula before them"
    working.report(numbers.place(), "substitution", message, numbers.text, cause="a term, a factor or a sign differs")
    if not rest or rest[0].number is None:
        return False
    aside = replace(working, trail=[], doubts=[], slips=[])
    return check_result(aside, formula, rest[0], "", may_accuse=False)


def follows_formula(working: Working, formula: Expr, numbers: Part, later_unit: str) -> bool | None:
    """Where the two sides differ in form: whether they agree in value. None if that cannot be told."""
    try:
        value = working.amount(numbers.expr)
    except NoValue:
        return None
    stated = Term.worth(value, numbers.unit)
    best = None
    for firm in (True, False):
        for choice in islice(choices(working.memory, formula.names(), firm), 8 if firm else 2):
            for outcome in outcomes(working, formula, choice, stated, later_unit):
                if _could_agree(outcome):
                    return True
                best = best or (outcome, choice) if firm else best
    if best is None:
        return None
    # Only if every number is one of the formula's own is it certain that they were meant to follow it.
    own = {each.value for each in formula.walk() if each.op == "num"}
    strangers = [
        each for each in numbers.expr.walk()
        if each.op == "num" and each.value not in own and not is_conversion(each)
        and not any(working.memory.scale_to(known, each) for known in best[1].values())
    ]  # fmt: skip
    return None if strangers or len(factors_of(numbers.expr)) + len(numbers.expr.args) < 4 else False


def _differs_by_conversion(found: float, stated: float) -> bool:
    ratio = abs(found / stated) if stated and found else 7.0
    return any(abs(ratio / (10.0**power * size) - 1) < 2e-3 for power in range(-12, 13) for size in (1, 12, 1 / 12))
