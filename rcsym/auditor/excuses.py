"""Reasons why two sides that differ may yet be what their author meant."""

import math

from rcsym.auditor.agreement import Outcome
from rcsym.auditor.cues import CHOICE
from rcsym.auditor.printed import is_whole
from rcsym.auditor.working import Part, Working
from rcsym.formula.tree import terms_of

ROUGH = 0.02  # what ≈ allows
_UNSEEN_ROUNDING = 2e-4  # authors round on the way through a long expression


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


def excuse_for(working: Working, left: Part, right: Part, outcome: Outcome) -> str | bool:
    """True if the link is right as it was meant, a reason if it cannot be judged, and False if it is wrong."""
    if outcome.verdict == "conceivable":
        return f"it holds only with an unwritten factor of {outcome.factor:.4g}"
    if outcome.gap < _UNSEEN_ROUNDING and sum(not each.args for each in left.expr.walk()) > 3:
        return True
    sequel = working.chain.sequel if right.side is working.parts[-1].side else ""
    words = f"{right.side.words} {sequel}".strip()
    return _as_rounded(left, right, outcome, words) or _in_another_sense(left, right, outcome, words) or False


def _as_rounded(left: Part, right: Part, outcome: Outcome, words: str) -> str | bool:
    found, stated = outcome.found.mid, outcome.stated.mid
    chosen = right.number is not None and is_round_choice(found, stated)
    is_count = right.number is not None and is_whole(right.number) and not right.unit and abs(stated) <= 100
    if right.relation is not None and right.relation.approximate:
        if outcome.gap < ROUGH:
            return True
        if chosen and outcome.gap < 0.5:
            return is_count or "it is rounded to a convenient size"
        if outcome.gap < 0.06:
            return "it is only offered as an estimate"
    rounded_up = is_count and 0 < stated - found < 1
    if chosen and (rounded_up or left.number is not None or CHOICE.search(words)):
        return "it is rounded to a count or a convenient size"
    return ""


def _in_another_sense(left: Part, right: Part, outcome: Outcome, words: str) -> str:
    found, stated = outcome.found, outcome.stated
    both_bare = left.number is not None and right.number is not None and not (left.unit and right.unit)
    if both_bare and (left.relation is None or outcome.gap > 0.5):
        return "it sets one bare number against another"
    if any(each.op == "bars" for each in left.expr.walk()) and not 0.2 < found.mid / (stated.mid or 1e-9) < 5:
        return "the bar mark may not stand for an area"
    is_length = len(terms_of(right.expr)) == 1 and right.unit == left.unit
    if left.side.is_size and (right.side.is_size or is_length):
        return "it reads as the size of something"
    # As in "= 108 kNm (hogging)" and "= 12 kN (compression)".
    if found.times(-1).meets(stated) and stated.mid > 0 and (words or len(terms_of(left.expr)) == 1):
        return "only its sign differs, so it may give a magnitude"
    if _lacks_a_prefix(left, right, outcome, words):
        return "it differs by a power of ten, and no unit says why"
    if left.side.words and not left.unit:
        return f"the words '{left.side.words}' may change its sense"
    return ""


def _lacks_a_prefix(left: Part, right: Part, outcome: Outcome, words: str) -> bool:
    """Whether a result without a unit may be in thousands or millions of what was worked out."""
    found, stated = abs(outcome.found.mid), abs(outcome.stated.mid)
    if right.unit or right.number is None or right.number.note.exponent is not None or not (found and stated):
        return False
    decades = abs(math.log10(found) - math.log10(stated))
    by_thousands = decades > 1.5 and abs(decades - round(decades)) < 0.003 and round(decades) % 3 == 0
    is_handier = stated > 0.05 and (found >= 1e3 or bool(left.side.words))
    return by_thousands and (bool(words) or is_handier)
