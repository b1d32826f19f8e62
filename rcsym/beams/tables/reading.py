"""Finds a table's header and columns, and reads its cells."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

import numpy as np

from rcsym.beams.inputs import BARS, WORDS, Settings, bounds, number, quantities
from rcsym.errors import InputError, listed, shortened
from rcsym.units import parse_unit
from rcsym.values import factor, name_among, plainly, sensible_range

MAX_ROWS = 5_000_000
_HEADER_WITHIN = 50  # lines
_CELL = re.compile(r"(.*?)\s*(?:\[(.*)\]|\((.*)\)|[,/\s]\s*(.+)|_([A-Za-z]{2,5}\d?))\s*", re.DOTALL)
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"
_BLANKS = ("", "-", "–", "—")
_NO_DATA = re.compile(r"```\w*|[-:\s]*")  # a table pasted from Markdown has fences and a rule
# A sheet that mixes kinds of section holds a zero where a row has no flange, or no top steel.
_ZERO_IF_ABSENT = {"bw": "hf", "hf": "bw", "d_prime": "As_prime"}


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    unit: str


class Table:
    """`known` maps each name that may head a column to the name that it stands for."""

    def __init__(self, text: str, source: str, settings: Settings, known: Mapping[str, str]) -> None:
        self.text, self.source, self.settings, self.known = text, source, settings, known
        self.size = text.count("\n") + (not text.endswith("\n"))
        if self.size > MAX_ROWS + _HEADER_WITHIN:
            raise InputError(f"{source} has {self.size:,} lines; the limit is {MAX_ROWS:,} rows")
        self.delimiter, self.header_line, self.header = self._header()
        self.columns = self._columns()
        self._units_row()
        self.decimal_comma = self._has_decimals(",")
        # Semicolons come from places where 1.500 is fifteen hundred.
        self.point_may_group = self.decimal_comma or (self.delimiter == ";" and not self._has_decimals(r"\."))

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        """Each record under the header, with the line on which it starts."""
        lines = islice((found[0] for found in re.finditer(r".*\n|.+", self.text)), self.header_line, None)
        above, delimiter = self.header_line, self.delimiter
        reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), above + 1
        try:
            for cells in reader:
                if above + reader.line_num > line and any(cell.count(delimiter) > 2 and "\n" in cell for cell in cells):
                    raise csv.Error("a quotation mark is never closed, so it swallows the rows below")
                yield line, cells
                line = above + reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"{self.source}, line {line}: {error}") from None

    def _heading(self, cell: str) -> tuple[str, str] | None:
        """The name and the unit in a header cell."""
        cell = " ".join(cell.split())[:100]
        if name := name_among(cell, self.known):
            return self.known[name], ""
        parts = _CELL.fullmatch(cell)
        if parts is None or (name := name_among(parts[1], self.known)) is None:
            return None
        unit = next(each for each in parts.groups()[1:] if each is not None).strip()
        if parts[2] is None and not parse_unit(unit):
            return None
        return self.known[name], "" if unit in _BLANKS else unit

    def _header(self) -> tuple[str, int, list[str]]:
        """The delimiter, the header's last line, and its cells."""
        best: tuple[int, str, int, list[str]] = (0, ",", 0, [])
        lines = [line[:20_000] + "\n" for line in self.text[:100_000].split("\n")[: _HEADER_WITHIN + 10]]
        for delimiter in ",;\t|":
            for index in range(min(len(lines), _HEADER_WITHIN)):
                reader = csv.reader(lines[index:], delimiter=delimiter, skipinitialspace=True)
                cells = next(reader, [])  # of several lines, if a heading is wrapped within its cell
                if (count := len({found[0] for cell in cells if (found := self._heading(cell))})) > best[0]:
                    best = count, delimiter, index + reader.line_num, cells
        if not best[0]:
            cause = "has no header row with names such as b, d, fc and fy" if self.text.strip() else "is empty"
            raise InputError(f"{self.source} {cause}")
        return best[1:]

    def _columns(self) -> list[Column]:
        found: dict[str, list[Column]] = {}
        for index, cell in enumerate(self.header):
            if heading := self._heading(cell):
                found.setdefault(heading[0], []).append(Column(index, *heading))
        columns = []
        for name, rivals in found.items():
            exact = [each for each in rivals if re.match(rf"\s*{name}\b(?!['′’])", self.header[each.index])]
            if len(rivals) > 1 and len(exact) != 1:
                cells = listed(f"'{self.header[each.index]}'" for each in rivals)
                raise InputError(f"{self.source}, line {self.header_line}: the columns {cells} all mean {name}")
            columns.append((exact or rivals)[0])
        return columns

    def _units_row(self) -> None:
        """Units may stand in a row of their own, under the names."""
        line, cells = next(self.rows(), (0, []))
        units = {each.index: cells[each.index].strip(" []()") for each in self.columns if each.index < len(cells)}
        units = {index: unit for index, unit in units.items() if unit not in _BLANKS}
        if units and all(parse_unit(unit) and unit != "1" for unit in units.values()):
            self.columns = [Column(each.index, each.name, units.get(each.index) or each.unit) for each in self.columns]
            self.header = [f"{cell} [{units[i]}]" if units.get(i) else cell for i, cell in enumerate(self.header)]
            self.header_line = line
        for column in self.columns:
            try:
                self.scale(column)
            except InputError as error:
                raise InputError(f"{self.source}, header '{shortened(self.header[column.index])}': {error}") from None

    def _has_decimals(self, mark: str) -> bool:
        cells = (
            row[each.index].strip()
            for _, row in islice(self.rows(), 2000)
            for each in self.columns
            if each.index < len(row)
        )
        return any(re.fullmatch(rf"[\d.,\s]*\d{mark}\d+", c) and not re.fullmatch(_GROUPED % mark, c) for c in cells)

    def scale(self, column: Column) -> float:
        if not column.unit or column.name in WORDS:
            return 1.0
        unit = self.settings.length if column.name in BARS else quantities(self.settings)[column.name].unit
        return float(factor(column.name, column.unit, unit))

    def doubts(self) -> Iterator[str]:
        """Columns that are only carried through, but look like a misspelt name."""
        taken = {each.index for each in self.columns}
        missing = {name.lower(): name for name in set(self.known.values()) - {each.name for each in self.columns}}
        for cell in (cell for index, cell in enumerate(self.header) if index not in taken):
            stem = re.split(r"[\[(]", cell)[0].strip()
            for close in (
                get_close_matches(stem.lower(), missing, 1, 0.85) if stem not in quantities(self.settings) else ()
            ):
                yield f"{self.source}: the column '{shortened(cell)}' is not used; did you mean {missing[close]}?"

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """Without empty rows, and without the header where it is repeated."""
        return (
            (line, cells)
            for line, cells in self._records()
            if not _NO_DATA.fullmatch("".join(cells)) and cells != self.header
        )

    def cell(self, column: Column, text: str) -> str | None:
        """The cell as it would be typed on the command line, or None if it is blank."""
        text = plainly(text)
        if text in _BLANKS or (re.fullmatch(r"0([.,]0*)?", text) and self._may_be_absent(column)):
            return None
        readings = [
            f"{each}{column.unit}" if re.fullmatch(r"[-+\d\s.eE]+", each) else each for each in self._readings(text)
        ]
        if len(readings) > 1 and column.name not in (*WORDS, *BARS):
            believable = [each for each in readings if self._is_believable(column.name, each)]
            if len(believable) > 1:
                raise InputError(
                    f"{column.name} = {text} could be {readings[0]} or {readings[1]}; write it without a thousands mark"
                )
            readings = believable or readings
        return readings[0]

    def _may_be_absent(self, column: Column) -> bool:
        return any(each.name == _ZERO_IF_ABSENT.get(column.name) for each in self.columns)

    def _readings(self, text: str) -> list[str]:
        if re.fullmatch(_GROUPED % "'" + r"(\.\d+)?", text):
            return [text.replace("'", "")]
        if re.fullmatch(_GROUPED % "," + r"\.\d+", text) or re.fullmatch(_GROUPED % "," + r",\d{3}", text):
            return [text.replace(",", "")]
        if re.fullmatch(_GROUPED % r"\." + r"(,\d+|\.\d{3})", text):
            return [text.replace(".", "").replace(",", ".")]
        if (self.point_may_group and re.fullmatch(_GROUPED % r"\.", text)) or (
            not self.decimal_comma and re.fullmatch(_GROUPED % ",", text)
        ):
            return [re.sub(r"[.,]", "", text), text.replace(",", ".")]
        return [re.sub(r"(?<=\d),(?=\d)", ".", text)]

    def _is_believable(self, name: str, text: str) -> bool:
        try:
            return number(self.settings, name, text) is not None
        except InputError:
            return False

    def numbers(self, column: Column, cells: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """A column's values, NaN where blank, and which cells cannot be used."""
        low, high = bounds(self.settings, column.name)
        if not column.unit:
            low, high = sensible_range(quantities(self.settings)[column.name].unit, (low, high))
        try:
            values = np.array([float(cell or "nan") for cell in cells]) * self.scale(column)
            doubtful = ~((values >= low) & (values <= high)) | self.point_may_group
        except ValueError:
            values, doubtful = np.full(len(cells), np.nan), np.full(len(cells), True)
        read: dict[str, float] = {"": np.nan}
        for index in np.flatnonzero(doubtful).tolist():
            if cells[index] not in read:
                read[cells[index]] = self._number(column, cells[index], low, high)
            values[index] = read[cells[index]]
        return values, np.isinf(values)

    def _number(self, column: Column, text: str, low: float, high: float) -> float:
        """Infinite for a cell that cannot be read."""
        plain = re.fullmatch(r"\d{1,15}(?:,\d+)?" if self.decimal_comma else r"\d{1,15}", text)
        if plain and low <= (value := float(text.replace(",", ".")) * self.scale(column)) <= high:
            return value
        try:
            typed = self.cell(column, text)
            return np.nan if typed is None else number(self.settings, column.name, typed)
        except InputError:
            return np.inf
