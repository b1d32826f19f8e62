"""Drops the findings that the user does not want: by rule, or by a comment at their line."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from rcsym.auditor.findings import NOTE, REFUTED, RULES, UNCHECKED, UNREAD, Finding, Judged, Located, Report
from rcsym.documents import Source, Span
from rcsym.errors import InputError, listed, shortened, suggestion

_COMMENT = re.compile(
    r"(?:<!--|(?<!\\)%|^[ \t]{0,40}\.\.)[ \t]{0,9}rcsym: ?ignore(?: ?\[([^\]\n]{0,200})\]|(?![\w-]| ?\[))"
    r"(?:[^\n>]{0,200}-->|[^\n]*)",
    re.M,
)
_DIRECTIVE = re.compile(r"([ \t]*)\.\. math::.*(?:\n(?:\1[ \t].*|[ \t]*$))*|(`{3,})\{?math\b(?s:.*?)(?:\2|\Z)", re.M)
_NEXT_LINE = re.compile(r"\n(?:[ \t]*\n)?")


def rule_names(given: str | Iterable[str], place: str = "") -> tuple[str, ...]:
    """Names of rules, each perhaps a list with commas."""
    parts = [given] if isinstance(given, str) else given
    names = tuple(name for part in parts for name in re.split(r"[,\s]+", str(part)) if name)
    for name in names:
        if name not in RULES:
            hint = suggestion(name, RULES) or f"; the rules are {listed(RULES)}"
            raise InputError(f"{place}unknown rule '{shortened(name)}'{hint}")
    return names


def filtered(report: Report, select: Iterable[str] = (), ignore: Iterable[str] = ()) -> Report:
    """With nothing selected, every rule is."""
    wanted = set(rule_names(select) or RULES) - set(rule_names(ignore))
    spans: dict[Source, list[Span]] = defaultdict(list)
    for span in report.document.spans:
        spans[span.source].append(span)
    silenced = {(source, *each) for source in spans for each in _silenced(source, spans[source])}
    kept, by_rule, by_comment = [], [], []
    for finding in report.findings:
        if finding.rule not in wanted:
            by_rule.append(finding)
        elif any(
            (finding.source, line, finding.rule) in silenced for line in range(finding.line, finding.end_line + 1)
        ):
            by_comment.append(finding)
        else:
            kept.append(finding)
    if len(kept) == len(report.findings):
        return report
    standing, ignored, commented = _Index(kept), _Index(by_rule), _Index(by_comment)

    def judged(statement: Judged) -> Judged:
        reason = "a comment silences its finding" if commented.touches(statement) else ""
        reason = reason or ("its finding is under a rule that is turned off" if ignored.touches(statement) else "")
        if not reason or statement.verdict == UNREAD or standing.touches(statement):
            return statement
        return replace(statement, verdict=UNCHECKED, reason=reason)

    return replace(report, findings=tuple(kept), statements=tuple(map(judged, report.statements)))


class _Index:
    """Tells quickly whether an error or a warning lies on a statement. A note counts only on a refuted one."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        groups: dict[tuple[Source, bool], list[Finding]] = defaultdict(list)
        for finding in sorted(findings, key=lambda each: each.start):
            groups[finding.source, True].append(finding)
            if finding.severity != NOTE:
                groups[finding.source, False].append(finding)
        self._starts = {key: [each.start for each in group] for key, group in groups.items()}
        self._reach = {key: list(accumulate(map(_end, group), max)) for key, group in groups.items()}

    def touches(self, statement: Judged) -> bool:
        key = statement.source, statement.verdict == REFUTED
        before = bisect_left(self._starts.get(key, []), _end(statement))
        return before > 0 and self._reach[key][before - 1] > statement.start


def _end(place: Located) -> int:
    return max(place.end, place.start + 1)


def _silenced(source: Source, spans: Sequence[Span]) -> Iterator[tuple[int, str]]:
    """Each line that a comment silences, with each of its rules."""
    if "rcsym:" not in source.text:
        return
    reach: dict[int, int] = {}  # the last line of the mathematics that starts on a line
    read: set[int] = set()
    for span in spans:
        first, last = source.place(span.start)[0], source.place(max(span.start, span.end - 1))[0]
        read.update(range(first, last + 1))
        if span.kind == "math":
            reach[first] = last
    for comment in _COMMENT.finditer(source.text):
        first = last = line = source.place(comment.start())[0]
        gap = _NEXT_LINE.match(source.text, source.text.find("\n", comment.end()) % (len(source.text) + 1))
        if gap and source.line(line).strip().lstrip("%> ") == comment[0].strip().lstrip("% "):
            first = source.place(gap.end())[0]
            directive = _DIRECTIVE.match(source.text, gap.end())
            last = source.place(directive.end())[0] if directive else reach.get(first, first)
        if lines := read.intersection(range(first, last + 1)):  # else it is only quoted, as in a code block
            cell = f", cell {source.cell}" if source.cell else ""
            rules = rule_names(comment[1] or "", f"{source.path}{cell}, line {line}: ") or RULES
            yield from ((each, rule) for each in lines for rule in rules)
