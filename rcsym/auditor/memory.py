"""The values and formulas that a document has given so far."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from rcsym.auditor.amounts import Amount, exactly
from rcsym.auditor.conversions import rescalings, unit_named
from rcsym.auditor.findings import Located
from rcsym.auditor.printed import as_operand, as_result, figures, is_whole, last_digit, lone_number, signed
from rcsym.formula.plain import plain
from rcsym.formula.tree import Expr

_REMEMBERED = 8  # values of one symbol
_RECENT = 300  # values of any


@dataclass(frozen=True)
class Known:
    key: str
    number: Expr  # as printed
    unit: str
    place: Located
    origin: str  # given, found, or implied by a substitution
    scope: int = 0
    section: int = 0
    right: float | None = None  # where the printed value was refuted
    recomputed: Amount | None = None  # where it was verified

    @cached_property
    def value(self) -> float:
        return signed(self.number)

    @cached_property
    def amount(self) -> Amount:
        """A given with many digits was probably found somewhere else."""
        number = lone_number(self.number) or self.number
        if self.origin == "found":
            loose, tight = as_result(self.number), self.recomputed
            if tight is None:
                return loose
            return Amount(
                self.value, min(self.value, max(tight.low, loose.low)), max(self.value, min(tight.high, loose.high))
            )
        rounded = len(figures(number)) > 3 or (len(figures(number)) > 2 and not is_whole(number))
        return as_operand(number).times(math.copysign(1, self.value)) if rounded else exactly(self.value)


def key_of(node: Expr) -> str:
    """A symbol's key; for a product such as φMn or a difference such as ρ − ρ′, its text."""
    return node.name if node.op == "sym" else plain(node)


def are_akin(first: str, second: str) -> bool:
    """Authors write ρ for ρ1 and b for bw, but a prime marks another quantity."""
    return first.partition("_")[0] == second.partition("_")[0] and "*" not in first + second


class Memory:
    """Values from an earlier example can confirm a number, but never accuse one."""

    def __init__(self, centimetres: bool) -> None:
        self.centimetres = centimetres
        self.scope = self.section = 0
        self.formulas: dict[str, list[tuple[Expr, int]]] = defaultdict(list)  # with the scope that stated each
        self.mentioned: list[float] = []
        self._by_key: dict[str, list[Known]] = defaultdict(list)
        self._recent: list[Known] = []
        self._in_section: list[float] = []

    def open_section(self, example: bool) -> None:
        self.section += 1
        self._in_section = []
        if example:
            self.scope += 1
            self.mentioned = []

    def reopen(self, keep_section: bool) -> None:
        """New givens contradict the old ones, so another example has begun without saying so."""
        self.scope += 1
        self.mentioned = sorted(self._in_section if keep_section else self._in_section[-12:])
        kept = [each for each in self._recent if keep_section and each.section == self.section]
        for known in kept:
            self.remember(known)

    def mention(self, numbers: tuple[float, ...]) -> None:
        for number in numbers[:200]:
            insort(self.mentioned, number)
        self._in_section += numbers[:200]
        del self.mentioned[3000:], self._in_section[:-500]

    def remember(self, known: Known) -> None:
        known = replace(known, scope=self.scope, section=self.section)
        self._by_key[known.key] = [known, *self._by_key[known.key][: _REMEMBERED - 1]]
        self._recent.append(known)
        if len(self._recent) > 2 * _RECENT:
            del self._recent[:_RECENT]

    def remember_formula(self, key: str, formula: Expr) -> None:
        self.formulas[key] = [(formula, self.scope), *(each for each in self.formulas[key][:3] if each[0] != formula)]

    def values(self, key: str) -> list[Known]:
        """The latest first."""
        return self._by_key.get(key, [])

    def current(self, key: str) -> list[Known]:
        """What this example has itself said of the symbol."""
        return [each for each in self.values(key) if each.scope == self.scope and each.origin != "implied"]

    def in_scope(self) -> Iterator[Known]:
        return (each for each in reversed(self._recent) if each.scope == self.scope)

    def units_of(self, value: float) -> set[str]:
        """The units in which this example has given or found that very number."""
        return {each.unit for each in self.in_scope() if each.value == value and each.origin != "implied"}

    def is_mentioned(self, value: float) -> bool:
        for scale in (
            (1, 1e3, 1e-3, 1e-6, 12, 1 / 12, 1 / 12000, 100, 0.01, 10, 0.1)
            if self.centimetres
            else (1, 1e3, 1e-3, 1e-6, 1 / 12, 1 / 12000)
        ):
            at = bisect_left(self.mentioned, abs(value) * scale * (1 - 4e-4))
            if at < len(self.mentioned) and self.mentioned[at] <= abs(value) * scale * (1 + 4e-4):
                return True
        return False

    def operand(self, number: Expr) -> Amount:
        """A number that repeats an earlier result is as uncertain as that, and one that repeats a given is not."""
        value, digit = float(number.value), last_digit(number)
        found = as_operand(number)
        if (len(figures(number).rstrip("0")) < 2 and not is_whole(number)) or not digit:
            return found
        low, high = value - 1.01 * digit, value + 1.01 * digit
        for known in [each for each in self._recent[: -_RECENT // 3 : -1] if low <= abs(each.value) <= high]:
            if known.scope < self.scope - 1:
                continue
            is_shortened = len(figures(number)) > 1 and not is_whole(number)
            if known.origin == "found" and known.amount.times(math.copysign(1, known.value)).meets(as_result(number)):
                near = known.amount.times(math.copysign(1, known.value))
                if abs(known.value) == value:  # one that was copied whole
                    return near if not is_whole(number) or value >= 100 else found
                if len(figures(number)) > 1:
                    return Amount(value, min(value, near.low), max(value, near.high))
            elif known.origin == "given" and abs(known.value) == value:
                return known.amount.times(math.copysign(1, known.value))
            elif known.origin == "given" and is_shortened and as_result(number).meets(exactly(abs(known.value))):
                return Amount(value, min(value, abs(known.value)), max(value, abs(known.value)))
        return found

    def scale_to(self, known: Known, node: Expr) -> float | None:
        """The factor by which the known value becomes this number, within the rounding of either; or None."""
        number = lone_number(node)
        assert number is not None
        own, theirs = unit_named(number.name), unit_named(known.unit)
        if number.name and own.dimension == theirs.dimension:
            scales: tuple[float, ...] = (float(theirs.scale / own.scale),)
        else:
            scales = rescalings(known.unit, self.centimetres) if known.unit or abs(known.value) > 1 else (1.0,)
        value = float(number.value)
        short = len(figures(number)) < 2 and (known.origin != "found" or not is_whole(number))
        printed = exactly(value) if short else as_result(number)
        if known.origin == "given" and is_whole(number) and number.note is not None and number.note.exponent is None:
            printed = Amount(value, value - 0.5, value + 1 - 1e-9) if not short else printed
        for amount in (known.amount, *([exactly(known.right)] if known.right is not None else [])):
            for scale in scales:
                if abs(abs(amount.mid) * scale - value) <= 0.3 * value and amount.times(
                    math.copysign(scale, amount.mid)
                ).meets(printed):
                    return scale
        return 1.0 if value == known.value == 0 else None
