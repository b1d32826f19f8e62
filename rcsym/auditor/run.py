"""Audits one document."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from rcsym import checker
from rcsym.auditor.consequences import consequences
from rcsym.auditor.findings import (
    DEFINITION,
    NOTE,
    REFUTED,
    UNCHECKED,
    UNREAD,
    VERIFIED,
    Finding,
    Judged,
    Report,
)
from rcsym.auditor.formulas import Mechanics
from rcsym.auditor.gathering import Boundary, Chain, Item, Mention, Unreadable, gathered
from rcsym.auditor.judging import Judge
from rcsym.auditor.memory import Memory
from rcsym.auditor.printed import lone_number, signed
from rcsym.auditor.working import Working
from rcsym.documents import Document
from rcsym.engine.ruleset import RuleSet
from rcsym.formula.tree import Expr
from rcsym.notation import DOUBTS, infer_style

_CARRIED = 150  # statements through which a correction is followed
_BROKEN = (ArithmeticError, ValueError, LookupError, RecursionError, StopIteration, AssertionError)


def audit_document(
    document: Document, *, code: str | None = None, units: str | None = None, rulesets: Sequence[RuleSet] | None = None
) -> Report:
    text = "\n".join(span.text for span in document.spans)
    items = gathered(document, checker.symbol_table(rulesets).copy(), infer_style(text))
    mechanics = Mechanics(document, items, code, units, rulesets)
    judge = Judge(Memory(centimetres=bool(re.search(r"(?<![a-zA-Z])cm(?![a-zA-Z])|kNcm|centi|см", text))), mechanics)
    done = list(_judged(judge, items))
    mechanics.counted_twice()
    findings = [finding for index in range(len(done)) for finding in _findings(done, index)]
    statements = [each for _, working in done for each in _verdicts(working)]
    statements += [
        Judged(i.place.source, i.place.start, i.place.end, UNREAD, i.reason) for i in items if isinstance(i, Unreadable)
    ]
    order = {source: index for index, source in enumerate(document.sources)}
    findings.sort(key=lambda each: (order.get(each.source, 0), each.start))
    statements.sort(key=lambda each: (order.get(each.source, 0), each.start))
    return Report(document, tuple(findings), tuple(statements))


def _judged(judge: Judge, items: Sequence[Item]) -> Iterator[tuple[int, Working]]:
    """Each chain with the number of the example that it belongs to."""
    memory, paragraph = judge.memory, -1
    last: Working | None = None
    for index, item in enumerate(items):
        if isinstance(item, Boundary):
            memory.open_section(item.opens_example)
            judge.before = []
        elif isinstance(item, Mention):
            memory.mention(item.numbers)
        elif isinstance(item, Unreadable):
            judge.before = []
        else:
            following = [each for each in items[index + 1 : index + 24] if isinstance(each, Chain)]
            if item.paragraph != paragraph:
                paragraph = item.paragraph
                _notice_new_example(memory, [item, *following])
            judge.mechanics.nearby = _settings(following[:4])
            try:
                working = _best_reading(
                    judge, item, following[0].lead_in if following and following[0].paragraph == paragraph else ""
                )
                judge.formulas(working)
                judge.commit(working)
            except _BROKEN:  # one statement must never stop the rest
                working = Working(item, item.pieces, memory, doubts=["it could not be worked through"])
            if working.confirms_before and last is not None:
                last.verified += 1
            last = working
            yield memory.scope, working


def _settings(chains: Sequence[Chain]) -> dict[str, Expr]:
    """The symbols that these chains set to a formula, or to one."""
    pairs = (
        sides for chain in chains if len(sides := chain.pieces[0].statement.sides) == 2 and chain.relations[0].op == "="
    )
    return {
        a.expr.name: b.expr
        for a, b in reversed(list(pairs))
        if a.expr.op == "sym" and (b.expr.names() or b.expr.is_number(1))
    }


def _notice_new_example(memory: Memory, chains: Sequence[Chain]) -> None:
    """Several givens together, or one under a new heading, that contradict earlier ones start a new example."""
    givens = []
    for chain in chains:
        sides = chain.pieces[0].statement.sides
        if (
            len(sides) != 2
            or sides[0].expr.op != "sym"
            or lone_number(sides[1].expr) is None
            or chain.relations[0].op != "="
        ):
            break
        givens.append((sides[0].expr.name, signed(sides[1].expr)))
    clashes = [
        old[0]
        for key, value in givens
        if (old := memory.current(key)) and all(each.origin == "given" and each.value != value for each in old)
    ]
    elsewhere = any(each.section != memory.section for each in clashes)
    if elsewhere or (clashes and len(givens) > 1):
        memory.reopen(keep_section=elsewhere)


def _best_reading(judge: Judge, chain: Chain, next_words: str) -> Working:
    """A chain is accused only if every way of reading it is wrong."""
    tried = []
    readings = sorted(
        islice(chain.readings(), 16),
        key=lambda pieces: (
            not any(piece.statement.doubts == {"label"} and not piece.statement.alternatives for piece in pieces)
        ),
    )
    for pieces in readings:
        working = Working(chain, pieces, judge.memory)
        judge.numbers(working, next_words)
        tried.append(working)
        if not working.slips and not working.doubts:
            break
    best = min(tried, key=lambda each: (len(each.slips), len(each.doubts)))
    taken = {
        doubt
        for piece, first in zip(best.pieces, chain.pieces, strict=True)
        if piece is not first
        for doubt in piece.statement.doubts
    }
    if "slash-times" in taken:
        best.doubts.append("it holds only with brackets that are not printed")
    for doubt in ("words", "function"):
        if best.slips and any(doubt in piece.statement.doubts for piece in best.pieces):
            best.slips.clear()
            best.doubts.append(DOUBTS[doubt])
    return best


def _findings(done: Sequence[tuple[int, Working]], index: int) -> Iterator[Finding]:
    scope, working = done[index]
    for slip in working.slips:
        later = (step for own, each in done[index : index + _CARRIED] if own == scope for step in each.trail)
        after = (step for step in later if slip.wrong is None or _start(step) >= slip.wrong.place().start)
        yield replace(slip.finding, consequences=consequences(slip, after))


def _start(step) -> int:  # type: ignore[no-untyped-def]
    return int(step.place.start if hasattr(step, "place") else step.result.place().start)


def _verdicts(working: Working) -> Iterator[Judged]:
    alarms = [slip.finding for slip in working.slips if slip.finding.severity != NOTE]
    for piece in working.pieces:
        place = piece.place
        verdict, reason = DEFINITION, ""
        if any(each.source is place.source and place.start <= each.start < place.end for each in alarms):
            verdict = REFUTED
        elif alarms:
            verdict, reason = UNCHECKED, f"its chain has a fault on line {alarms[0].line}"
        elif working.doubts or (working.gaps and (not working.verified or working.failing_check)):
            verdict, reason = UNCHECKED, [*working.doubts, *working.gaps][0]
        elif working.verified:
            verdict = VERIFIED
        elif not _only_defines(working):
            verdict, reason = UNCHECKED, "the values of its symbols are not known"
        yield Judged(place.source, place.start, place.end, verdict, reason)


def _only_defines(working: Working) -> bool:
    """Whether it gives a value, or names a formula, and claims nothing more."""
    from rcsym.auditor.judging import is_label

    return len(working.segments) == 1 and sum(not is_label(part) for part in working.parts) <= 1
