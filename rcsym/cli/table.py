"""rcsym analyze or design on a CSV table."""

import json
from collections.abc import Iterator, Mapping
from itertools import islice

from rcsym.beams.inputs import Settings, names
from rcsym.beams.tables.batch import Batch
from rcsym.beams.tables.reading import Table
from rcsym.cli.output import Output, progress, read_input, warn
from rcsym.errors import InputError
from rcsym.render.results_table import ResultsTable
from rcsym.values import known_name

_BATCH = 25_000
_MOST_BYTES = 600_000_000
_MOST_MESSAGES = 20
# Tables use these names for other things (phi for a bar's diameter), or hold them as results of an earlier run.
_NOT_COLUMNS = ("phi",)


def run_table(source: str, settings: Settings, values: Mapping[str, str], designing: bool, output: Output) -> int:
    if source.lower().endswith((".xlsx", ".xls", ".ods")):
        raise InputError(f"{source} is a workbook; save the sheet as CSV")
    known = names(settings, designing)
    shared = {known[known_name(name, known)]: value for name, value in values.items()}
    headings = {text: name for text, name in known.items() if name not in _NOT_COLUMNS}
    table = Table(read_input(source, _MOST_BYTES, "a table"), source, settings, headings)
    present = {column.name for column in table.columns} | shared.keys()
    for name in (name for name in ("fc", "fy", "Mu" if designing else "As") if name not in present):
        hint = next((f" ({doubt.split(': ', 1)[1]})" for doubt in table.doubts() if doubt.endswith(f" {name}?")), "")
        raise InputError(f"{source}, line {table.header_line}: there is no column {name}{hint}")
    if next(table.rows(), None) is None:
        raise InputError(f"{source} has no rows under its header")
    for doubt in table.doubts():
        warn(doubt)
    run = _Run(table, shared, designing)
    output.stream(run.as_json() if output.format == "json" else run.as_csv())
    if run.bad > _MOST_MESSAGES:
        warn(f"{source}: {run.bad - _MOST_MESSAGES:,} more bad rows; the column 'error' names each")
    return 2 if run.bad else int(run.inadequate > 0)


class _Run:
    def __init__(self, table: Table, shared: Mapping[str, str], designing: bool) -> None:
        self.table, self.shared, self.designing = table, shared, designing
        self.results = ResultsTable(table, shared, designing)
        self.bad = self.inadequate = 0

    def batches(self) -> Iterator[tuple[Batch, list[int]]]:
        rows, done, width = self.table.rows(), 0, len(self.table.header)
        size = 50 if "bars" in self.results.names else _BATCH  # such rows are done one by one
        with progress(self.table.size - self.table.header_line, "rows") as bar:
            while chunk := list(islice(rows, size)):
                lines = [line for line, _ in chunk]
                cells = [row if len(row) >= width else row + [""] * (width - len(row)) for _, row in chunk]
                batch = Batch(self.table, self.shared, self.designing, cells)
                for index, cause in batch.bad.items():
                    self.bad += 1
                    if self.bad <= _MOST_MESSAGES:
                        warn(f"{self.table.source}, line {lines[index]} (row {done + index + 1} of the data): {cause}")
                self.inadequate += int((batch.texts["adequate"] == "no").sum())
                yield batch, lines
                done += len(chunk)
                bar.update(len(chunk))

    def as_csv(self) -> Iterator[str]:
        yield self.results.header()
        yield from (self.results.lines(batch) for batch, _ in self.batches())

    def as_json(self) -> Iterator[str]:
        settings = self.table.settings
        yield f'{{"schema": 1, "code": "{settings.code}", "units": "{settings.units}", "rows": ['
        for index, (batch, lines) in enumerate(self.batches()):
            records = (json.dumps(each, ensure_ascii=False) for each in self.results.records(batch, lines))
            yield ("," if index else "") + "\n" + ",\n".join(records)
        yield "\n]}\n"
