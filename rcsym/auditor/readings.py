"""Chooses among the ways in which a chain can be read. It is accused only if every plausible one is wrong."""

import re
from itertools import islice, pairwise

from rcsym.auditor.agreement import has_units
from rcsym.auditor.cues import IS, SCALING
from rcsym.auditor.gathering import Chain, Piece
from rcsym.auditor.judging import Judge
from rcsym.auditor.working import Part, Slip, Working
from rcsym.notation import DOUBTS
from rcsym.units import parse_unit

_MOST_READINGS = 16
_NEAR = 1.3  # words such as "half of" and "twice" change a value by more than this


def best_reading(judge: Judge, chain: Chain, next_words: str) -> Working:
    candidates = [Working(chain, pieces, judge.memory) for pieces in islice(chain.readings(), _MOST_READINGS)]
    if len(candidates) > 1:
        fewest = min(map(_symbols_from_nowhere, candidates))
        candidates = [each for each in candidates if _symbols_from_nowhere(each) == fewest]
        candidates.sort(key=lambda each: not any(map(_drops_item_number, each.pieces)))
    tried: list[Working] = []
    for working in candidates:
        judge.numbers(working, next_words)
        if tried and working.verified <= tried[0].verified and _turns_units_into_symbols(working, tried[0]):
            continue
        tried.append(working)
        if working.verified and not working.slips and not working.doubts:
            break
    best = min(tried, key=lambda each: (len(each.slips), len(each.doubts), not each.verified))
    if "slash-times" in _taken_the_other_way(best):
        best.doubts.append("it holds only with brackets that are not printed")
    _heed_words(best)
    return best


def _drops_item_number(piece: Piece) -> bool:
    return piece.statement.doubts == {"label"} and not piece.statement.alternatives


def _taken_the_other_way(working: Working) -> set[str]:
    pairs = zip(working.pieces, working.chain.pieces, strict=True)
    return {doubt for piece, first in pairs if piece is not first for doubt in piece.statement.doubts}


def _symbols_from_nowhere(working: Working) -> int:
    """Numbers alone do not work out to a multiple of a symbol, so in 2 × 3 = 6 t the letter is a unit."""
    from_numbers = sum(
        not left.names and (left.number is None or bool(left.unit)) and _is_multiple(right)
        for run in working.segments
        for left, right in pairwise(run)
    )
    return from_numbers + sum(_has_a_unit_as_symbol(working, part) for part in working.parts)


def _is_multiple(part: Part) -> bool:
    return bool(part.names) and part.expr.op in ("mul", "div")


def _has_a_unit_as_symbol(working: Working, part: Part) -> bool:
    """Such as the h of 12 kW × 8 h, where the other numbers have their units."""
    return has_units(part.expr) and any(parse_unit(name) and not working.memory.values(name) for name in part.names)


def _turns_units_into_symbols(working: Working, first: Working) -> bool:
    """Such a reading cannot be checked, and so would excuse anything."""
    ours, theirs = ({name for part in each.parts for name in part.names} for each in (working, first))
    return "unit" in _taken_the_other_way(working) and any(not working.memory.values(name) for name in ours - theirs)


def _heed_words(working: Working) -> None:
    doubts = {doubt for piece in working.pieces for doubt in piece.statement.doubts}
    if "function" in doubts and working.slips:
        working.slips.clear()
        working.doubts.append(DOUBTS["function"])
    if "words" not in doubts:
        return
    last_words = " ".join(working.chain.lead_in.split()[-4:])
    scaled = bool(SCALING.search(last_words)) and not IS.search(last_words)
    if scaled or not all(_is_beyond_words(slip, working, last_words) for slip in working.slips):
        working.slips.clear()
        working.doubts.append(DOUBTS["words"])


def _is_beyond_words(slip: Slip, working: Working, last_words: str) -> bool:
    """Whether the fault stands, whatever the words before the numbers mean."""
    if "swapped" in slip.finding.cause or "exponent" in slip.finding.cause:
        return True
    number_follows = re.match(r"\s*(?:\S+\s+){1,2}\d", working.chain.sequel) and SCALING.search(working.chain.sequel)
    if number_follows or any(SCALING.search(part.side.words) for part in working.parts):
        return False
    if IS.search(last_words):
        return True
    if slip.wrong is None or not slip.right:
        return False
    is_named = working.parts[0].number is not None and slip.wrong is not working.parts[1]
    is_near = 1 / _NEAR < slip.wrong.value / slip.right < _NEAR
    return is_named or (is_near and not re.search(r"\d", last_words))
