"""Analyses or designs a batch of rows: together where they are plain, and one by one where they are not."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from rcsym.beams.analysis.breaches import breaches
from rcsym.beams.analysis.columns_of_beams import analysed
from rcsym.beams.analysis.demands import Columns, withheld
from rcsym.beams.analysis.flange import with_flange
from rcsym.beams.analysis.outcome import analyse_one
from rcsym.beams.analysis.ranges import outside
from rcsym.beams.analysis.unused import unused
from rcsym.beams.design.one_beam import design_one
from rcsym.beams.design.own_provisions import has_no_plain_strength
from rcsym.beams.design.search import falls_short
from rcsym.beams.design.steel import required
from rcsym.beams.input.beam_values import BARS, SPANS, WORDS, Beam, orderings, read_beam, read_values, word
from rcsym.beams.input.geometry import gaps, impossible
from rcsym.beams.input.implausible_moments import MOMENTS, is_trifling
from rcsym.beams.input.letter_case import depth_rests_on_h
from rcsym.beams.tables.csv_table import BeamTable
from rcsym.errors import DerivationError, DesignError, InputError
from rcsym.formula.evaluation import evaluate
from rcsym.values import factor

TEXTS = ("regime", "failure", "bars", "top_bars", "cracked", "adequate", "failed", "error", "unchecked", "unused")
ANSWERS = {"adequate": "yes", "inadequate": "no", "unchecked": "unchecked"}
# Rows are computed together whether or not they have these.
_OPTIONAL = ("As_prime", "d_prime", "bw", "hf", "dt", "Mu", "share")
_MOST_KINDS = 40  # of checks that tell rows apart, each by one bit of an integer
_LARGEST_RADIUS = 33  # mm, of a bar


@dataclass
class Batch:
    """`shared` holds values from the command line, for the rows that lack them."""

    table: BeamTable
    shared: Mapping[str, str]
    designing: bool
    rows: Sequence[list[str]]
    bad: dict[int, str] = field(default_factory=dict)  # rows that could not be read, with the cause

    def __post_init__(self) -> None:
        size = len(self.rows)
        self.unused: dict[str, str] = {}  # each input that some row did not use, and why
        self.settings = self.table.settings
        self.numbers: Columns = defaultdict(lambda: np.full(size, np.nan))
        self.texts = {name: np.full(size, "", dtype=object) for name in TEXTS}
        for index in np.flatnonzero(self._together()):
            self._alone(int(index))

    def _together(self) -> np.ndarray:
        """Returns which rows are left."""
        common = read_values(self.settings, self.shared, self.designing)
        size, width = len(self.rows), len(self.table.header)
        left = np.array([len(row) > width for row in self.rows]) | bool(common.bars)
        given = {name: np.full(size, value) for name, value in common.numbers.items()}
        words: dict[str, np.ndarray] = {}
        for column in self.table.columns:
            cells = [row[column.index] for row in self.rows]
            if column.name in BARS:
                left |= np.array([bool(cell.strip()) for cell in cells])
            elif column.name in WORDS:
                words[column.name] = np.array([cell.strip()[:20] for cell in cells])
            else:
                values, unusable = self.table.numbers(column, cells)
                given[column.name] = np.where(np.isnan(values), common.numbers.get(column.name, np.nan), values)
                left |= unusable
        for name in given.keys() & MOMENTS:
            if name in common.bare or any(each.name == name and not each.unit for each in self.table.columns):
                left |= is_trifling(given[name], given, self.settings.length, self.designing)
        if depth_rests_on_h(self.table.meanings):
            left |= np.isnan(given["h"])
        if "As_prime" in given:
            given["As_prime"] = np.where(given["As_prime"] == 0, np.nan, given["As_prime"])
        plain = not words and not common.words and not given.keys() & {*SPANS, "bf"}
        plain &= not self.settings.code.is_users  # whose provisions may differ from one model to another
        keyed = [~np.isnan(values) for name, values in given.items() if not (plain and name in _OPTIONAL)]
        keyed += [np.unique(cells, return_inverse=True)[1] for cells in words.values()]
        groups = np.zeros(size, dtype=int)
        for part in keyed:
            groups = np.unique(groups * size + part, return_inverse=True)[1] if part.min() != part.max() else groups
        for group in np.unique(groups[~left]):
            rows = np.flatnonzero((groups == group) & ~left)
            try:
                said = {name: word(name, cells[rows[0]]) for name, cells in words.items() if cells[rows[0]]}
                present = {name: values[rows] for name, values in given.items() if not np.isnan(values[rows]).all()}
                left[rows] = ~self._group(Beam(present, common.words | said), rows)
            except InputError:
                left[rows] = True
        return left

    def _group(self, given: Beam, rows: np.ndarray) -> np.ndarray:
        """Returns which of the rows are done."""
        beam = with_flange(self.settings, _without_stray_spans(given))
        beam.require("b", "d", "fc", "fy", "Mu" if self.designing else "As")
        numbers, done = beam.numbers, np.full(rows.size, "rho" not in beam.numbers)

        def has(name: str) -> np.ndarray:
            return np.asarray(~np.isnan(numbers.get(name, np.nan)))

        done &= (has("bw") == has("hf")) | ("bf" in numbers)
        done &= has("Mu") if self.designing else has("d_prime") | ~has("As_prime")
        for ordering in orderings(numbers):
            done &= evaluate(ordering, numbers) | np.isnan(sum(numbers[name] for name in ordering.names()))
        if self.designing and has_no_plain_strength(self.settings, beam):
            return np.zeros_like(done)
        if self.designing:
            try:
                steel = required(self.settings, beam)
            except DerivationError:  # it may concern only the rows that need top steel
                return np.zeros_like(done)
            topped = steel.As_prime != 0
            if self.settings.code.is_users and topped.any() and not topped.all():
                for part in (topped, ~topped):
                    own = {name: column[part] for name, column in given.numbers.items()}
                    done[part] = self._group(replace(given, numbers=own), rows[part])
                return done
            beam = beam.having(As=steel.As)
            if steel.As_prime.any():
                beam = beam.having(
                    As_prime=np.where(steel.As_prime == 0, np.nan, steel.As_prime), d_prime=steel.d_prime
                )
        elif "As_prime" in numbers:
            beam.require("d_prime")
        states = analysed(self.settings, beam)
        done &= ~states.needed.unsolved & ~(self.designing & falls_short(states))
        for where, _, _ in (*impossible(states.values, states.adequate), *breaches(self.settings, beam)):
            done &= ~where
        for where, _ in outside(self.settings, states.values, beam.words):
            done &= ~where
        done &= ~self._may_stick_out(states.values, rows) & ~states.valueless
        failed = _joined({demand.name: ~passed for demand, passed in states.checks.items()}, rows.size)
        open_checks: dict[str, np.ndarray] = {}
        for (name, _), where in states.unchecked.items():
            open_checks[name] = where | open_checks.get(name, False)
        unchecked = _joined(open_checks, rows.size)
        adequate = _yes_no(states.adequate)
        adequate[states.adequate & (unchecked != "")] = ANSWERS["unchecked"]
        texts = {
            "regime": states.regime,
            "failure": states.failure,
            "failed": failed,
            "adequate": adequate,
            "unchecked": unchecked,
            "unused": self._unused(given, states.values, done, open_checks),
        }
        texts |= {"cracked": _yes_no(states.values["cracked"])} if "cracked" in states.values else {}
        hidden = withheld(self.settings, states.ruleset, given.numbers)
        reported = {name: column for name, column in states.values.items() if name not in hidden}
        reported |= {n: np.where(where, np.nan, reported[n]) for n, where in states.unreached.items() if n in reported}
        for results, found in ((self.numbers, reported), (self.texts, texts)):
            for name, values in found.items():
                results[name][rows[done]] = values[done]
        return done

    def _may_stick_out(self, values: Columns, rows: np.ndarray) -> np.ndarray:
        """Columns hold areas only, so a row that names bars close to a face is done by itself."""
        radius, found = _LARGEST_RADIUS * float(factor("b", "mm", self.settings.length)), np.full(rows.size, False)
        for name, gap in gaps(values).items():
            places = [each.index for each in self.table.columns if each.name == name]
            for index in np.flatnonzero(gap < radius).tolist():
                texts = [self.shared.get(name, ""), *(self.rows[rows[index]][place] for place in places)]
                found[index] |= bool(re.search(r"[^\d\s.,]", "".join(texts)))
        return found

    def _unused(self, given: Beam, found: Columns, done: np.ndarray, unchecked: Columns) -> np.ndarray:
        """Rows of one group differ only in which of the optional values they have, and which checks are left open."""
        present = [~np.isnan(values[name]) for values in (given.numbers, found) for name in _OPTIONAL if name in values]
        present += [found["cracked"]] if self.settings.code.is_users and "cracked" in found else []
        present += [where for where in unchecked.values() if self.settings.code.is_users and where.any()][:_MOST_KINDS]
        patterns = sum((has * 2**place for place, has in enumerate(present)), np.zeros(done.size, dtype=int))
        texts = np.full(done.size, "", dtype=object)
        for pattern in np.unique(patterns[done]):
            alike = done & (patterns == pattern)
            inputs, results = (
                {name for name, column in values.items() if not np.isnan(column[alike.argmax()])}
                for values in (given.numbers, found)
            )
            left_open = [name for name, where in unchecked.items() if where[alike.argmax()]]
            reasons = unused(self.settings, {*inputs, *given.words}, given.words, results, left_open)
            texts[alike] = "; ".join(reasons)
            self.unused |= reasons
        return texts

    def _alone(self, index: int) -> None:
        row, width = self.rows[index], len(self.table.header)
        try:
            if "".join(row[width:]).strip():
                raise InputError(f"it has {len(row)} cells, but the header has {width}; is there a decimal comma?")
            cells = {column.name: self.table.cell(column, row[column.index]) for column in self.table.columns}
            typed = {**self.shared, **{name: text for name, text in cells.items() if text is not None}}
            if "h" not in typed and cells.get("d") and depth_rests_on_h(self.table.meanings):
                raise InputError("h is blank, so D could be the overall or the effective depth; head it d, or give h")
            given = read_beam(self.settings, typed, self.designing)
            beam = _without_stray_spans(given)
            outcome = design_one(self.settings, beam).outcome if self.designing else analyse_one(self.settings, beam)
        except DesignError as error:
            self.texts["adequate"][index], self.texts["failed"][index] = "no", str(error)
            return
        except InputError as error:
            self.bad[index] = self.texts["error"][index] = str(error)
            return
        outcome = outcome.accounting_for(given)
        self.unused |= outcome.unused
        for name, value in outcome.reported.items():
            self.numbers[name][index] = value
        failed = "; ".join(check.name for check in outcome.checks if not check.passed)
        texts = {
            "regime": outcome.regime,
            "failure": outcome.failure,
            "failed": failed,
            "adequate": ANSWERS[outcome.verdict],
            "unchecked": "; ".join(outcome.unchecked),
            "unused": "; ".join(outcome.unused),
        }
        texts |= {"bars": str(outcome.bars or ""), "top_bars": str(outcome.top_bars or "")}
        texts |= {"cracked": "yes" if outcome.values["cracked"] else "no"} if "cracked" in outcome.values else {}
        for name, text in texts.items():
            self.texts[name][index] = text


def _without_stray_spans(beam: Beam) -> Beam:
    """A column of spans beside a known width is only a note. It is reported as unused."""
    values = beam.numbers
    is_stray = "b" in values and not ("bw" in values and ("ln" in values or "spacing" in values))
    return beam.without(*SPANS) if is_stray else beam


def _joined(flags: Mapping[str, np.ndarray], size: int) -> np.ndarray:
    """For each row, the names whose flag is set."""
    texts = np.full(size, "", dtype=object)
    for name, where in flags.items():
        texts[where] += np.where(texts[where] == "", name, f"; {name}")
    return texts


def _yes_no(flags: np.ndarray) -> np.ndarray:
    return np.asarray(np.array(["no", "yes"], dtype=object)[flags.astype(int)])
