"""Sums up what the checks made of each statement."""

from collections.abc import Iterator

from rcsym.auditor.findings import DEFINITION, NOTE, REFUTED, UNCHECKED, VERIFIED, Judged
from rcsym.auditor.working import Working


def verdicts(working: Working) -> Iterator[Judged]:
    alarms = [slip.finding for slip in working.slips if slip.finding.severity != NOTE]
    verdict, reason = (UNCHECKED, f"its chain has a fault on line {alarms[0].line}") if alarms else _verdict(working)
    for piece in working.pieces:
        place = piece.place
        if any(each.source is place.source and place.start <= each.start < place.end for each in alarms):
            yield Judged(place.source, place.start, place.end, REFUTED)
        else:
            yield Judged(place.source, place.start, place.end, verdict, reason)


def _verdict(working: Working) -> tuple[str, str]:
    if working.doubts:
        return UNCHECKED, working.doubts[0]
    if working.gaps and (not working.verified or working.failing_check):
        return UNCHECKED, working.gaps[0]
    if working.verified:
        return VERIFIED, ""
    claims_nothing = len(working.segments) == 1 and sum(not part.is_label for part in working.parts) <= 1
    return (DEFINITION, "") if claims_nothing else (UNCHECKED, "the values of its symbols are not known")
