"""What an audit finds."""

from dataclasses import dataclass

from rcsym.documents import Document, Source

ERROR, WARNING, NOTE = "error", "warning", "note"
VERIFIED, REFUTED, DEFINITION, UNCHECKED, UNREAD = "verified", "refuted", "definition", "unchecked", "unread"
RULES = {
    "arithmetic": "The printed numbers do not give the printed result.",
    "substitution": "A number put into a formula is not the value that the example gave or found.",
    "result": "A result given without working does not follow from the known values.",
    "comparison": "A comparison is false.",
    "units": "A unit or a dimension does not fit.",
    "formula": "A formula contradicts the mechanics or the code.",
    "algebra": "A step of algebra does not follow.",
}


@dataclass(frozen=True)
class Located:
    """`start` and `end` are offsets in the source's text."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.place(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.place(self.start)[1]

    @property
    def end_line(self) -> int:
        return self.source.place(max(self.start, self.end - 1))[0]

    @property
    def cell(self) -> int | None:
        return self.source.cell


@dataclass(frozen=True)
class Finding(Located):
    rule: str
    severity: str
    message: str
    printed: str = ""
    expected: str = ""
    cause: str = ""  # the one edit that would explain it
    consequences: tuple[str, ...] = ()  # what the correction changes further on, a sentence each


@dataclass(frozen=True)
class Judged(Located):
    """A statement with its verdict. A refuted one contains the findings that refute it."""

    verdict: str
    reason: str = ""


@dataclass(frozen=True)
class Report:
    document: Document
    findings: tuple[Finding, ...]
    statements: tuple[Judged, ...]
