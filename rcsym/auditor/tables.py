"""Finds tables of numbers under a header of symbols."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby, pairwise, takewhile

from rcsym.auditor.cues import RESULT, WORKING
from rcsym.auditor.findings import Located
from rcsym.auditor.printed import lone_number
from rcsym.documents import Span
from rcsym.formula.tree import Expr
from rcsym.notation import Statement, Unread
from rcsym.units import parse_unit

Reader = Callable[[str, bool], list[Statement | Unread]]  # of a text, and whether it is plain
_NUMBER = re.compile(r"[-−]?\d[\d.,{}]{0,20}")
_WRAPPER = re.compile(r"\\(?:text|mathrm|si|unit)\b|\\[,; ]|[{}~]")
_WITH_UNIT = re.compile(r"(.+?)(?:\s*[(\[]([^()\[\]]+)[)\]]|[\s,]+([^\s,]+(?: [²³⁴])?))")
# It has an operation, no comparison, and no result of its own.
_CALCULATION = re.compile(
    r"(?:[^=<>≤≥]*=)*(?=[^=]*(?:[×·*/+−÷√(]| [-x] |\\(?:times|cdot|d?frac)))(?!.*\\[lg]eq?\b)[^=<>≤≥]+"
)
_VALUE = re.compile(r"[-−]?\d[^=<>≤≥]*")
_MOST_COLUMNS = 12


@dataclass(frozen=True)
class Column:
    key: str  # empty where the header is not a symbol
    unit: str = ""
    formulas: tuple[Expr, ...] = ()  # the readings of the one that the header states


@dataclass(frozen=True)
class Cell:
    number: Expr
    place: Located


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell | None, ...], ...]


def tables_in(blocks: Sequence[list[Span]], read: Reader) -> Iterator[tuple[int, Callable[[], Table | None]]]:
    """The index of each table's last block, and how to read the table once the symbols before it are known."""
    for rows in _grids(blocks):
        if len(rows) > 2:
            yield rows[-1][-1], partial(_table, [[blocks[at] for at in row] for row in rows], read)


def worked_cells(blocks: Sequence[list[Span]]) -> Iterator[int]:
    """The cells that hold a calculation whose result stands in the next cell, as the header says."""

    def text(at: int) -> str:
        return " ".join(span.text for span in blocks[at]).strip()

    for header, *rows in _grids(blocks):
        for column, (one, other) in enumerate(pairwise(header)):
            if WORKING.match(text(one)) and RESULT.fullmatch(text(other)):
                for at in (row[column] for row in rows):
                    is_read = all(span.kind != "skipped" for span in (*blocks[at], *blocks[at + 1]))
                    if (
                        is_read
                        and len(text(at)) < 400
                        and _CALCULATION.fullmatch(text(at))
                        and _VALUE.fullmatch(text(at + 1))
                    ):
                        yield at


def _grids(blocks: Sequence[list[Span]]) -> Iterator[list[list[int]]]:
    """Each cell is a block, so the blocks that start on one line are a row."""
    lines = [
        list(group)
        for _, group in groupby(range(len(blocks)), lambda at: (blocks[at][0].source, _line_of(blocks[at][0])))
    ]
    for width, group in groupby(lines, len):
        if 1 < width <= _MOST_COLUMNS:
            yield list(group)


def _line_of(span: Span) -> int:
    return span.source.place(span.start)[0]


def _table(cells: list[list[list[Span]]], read: Reader) -> Table | None:
    columns = tuple(_column(cell, read) for cell in cells[0])
    keys = [column.key for column in columns if column.key]
    if len(keys) < 2 or len(set(keys)) < len(keys):
        return None
    rows = (tuple(_cell(cell, read) for cell in row) for row in cells[1:])
    full = takewhile(lambda row: all(cell for cell, column in zip(row, columns, strict=True) if column.key), rows)
    return Table(columns, found) if len(found := tuple(full)) > 1 else None


def _column(spans: list[Span], read: Reader) -> Column:
    text, unit = " ".join(span.text for span in spans).strip(), ""
    if len(text) > 120:
        return Column("")
    if found := _WITH_UNIT.fullmatch(text):
        spelled = re.sub(r" (?=[²³⁴^])", "", _WRAPPER.sub("", found[2] or found[3]).strip())
        could_be_a_factor = "=" in text and found[3] is not None and len(spelled) == 1
        if spelled and parse_unit(spelled) is not None and not could_be_a_factor:
            text, unit = found[1], spelled
    plain = spans[0].kind != "math"
    statements = read(text if "=" in text else f"{text} = 0", plain)
    if len(statements) != 1 or not isinstance(statement := statements[0], Statement):
        return Column("")
    if len(statement.sides) != 2 or statement.sides[0].expr.op != "sym":
        return Column("")
    readings = (each.sides[-1].expr for each in (statement, *statement.alternatives))
    return Column(statement.sides[0].expr.name, unit, tuple(each for each in readings if each.names()))


def _cell(spans: list[Span], read: Reader) -> Cell | None:
    span = spans[0]
    statements = read(span.text, False) if len(spans) == 1 and _NUMBER.fullmatch(span.text) else []
    if len(statements) != 1 or not isinstance(statement := statements[0], Statement):
        return None
    if statement.alternatives or lone_number(number := statement.sides[0].expr) is None:
        return None
    return Cell(number, Located(span.source, span.offset(0), span.end_offset(len(span.text))))
