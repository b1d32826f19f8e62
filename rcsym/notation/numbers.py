"""Printed numbers: which mark is the decimal one, their value, and the size of their last digit."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

MAX_DIGITS = 60
MAX_EXPONENT = 300
_SPACE = r"(?:\\[,;: ]|\\thinspace ?|\{\\,\}|[~ '’])"
NUMBER = re.compile(
    rf"(?P<digits>(?:[1-9][0-9]{{0,2}}(?:{_SPACE}[0-9]{{3}}(?![0-9]))+|[0-9]+|(?=\.[0-9]))"
    r"(?:(?:[.,]|\{[.,]\}|,\\!)[0-9]+){0,20}(?:(?<=[.,}][0-9]{3})(?:\\,[0-9]{1,3}(?![0-9.,]))+)?)"
    r"(?:[eE](?P<exponent>[-+]?[0-9]+)(?![.,]?[0-9]))?"
)
_EVIDENCE = re.compile(r"(?<![\w.,])([0-9]+)(\.|,|\{,\})([0-9]+)(?![0-9]|(?:[.,]|\{,\})[0-9])")
_NO_EVIDENCE = re.compile(
    r"_\{[^{}]{0,20}\}|^[#* \t]*[0-9]+\.[0-9]+\.? +(?=[^\W\d]{4})|[(\[][0-9]+[.,][0-9]+[)\]]", re.M
)


@dataclass(frozen=True)
class NumberStyle:
    """`decimal` is "." or ",", or empty where nothing tells. The other mark then groups thousands."""

    decimal: str = ""
    mixed: bool = False  # the document uses both, so 1,500 and 1.500 stay in doubt


class Number(NamedTuple):
    value: Fraction
    last_digit: Fraction
    exponent: int | None = None


def infer_style(document: str) -> NumberStyle:
    """The style of a whole document, from those of its numbers that can be read in one way only."""
    votes = {".": 0, ",": 0}
    for found in _EVIDENCE.finditer(_NO_EVIDENCE.sub(" ", document)):
        if not _could_be_thousands([found[1], found[3]]):
            votes[found[2].strip("{}")] += 1
    if votes["."] == votes[","]:
        return NumberStyle("", mixed=votes["."] > 0)
    return NumberStyle(max(votes, key=votes.__getitem__), mixed=4 * min(votes.values()) > max(votes.values()))


def _could_be_thousands(groups: list[str]) -> bool:
    return 0 < len(groups[0]) <= 3 and groups[0][0] != "0" and all(len(group) == 3 for group in groups[1:])


@lru_cache(maxsize=8192)
def values_of(digits: str, style: NumberStyle) -> tuple[Number, ...]:
    """What the digits may mean, the likelier first; nothing if they are no number, as with 9.6.1.2."""
    spaced = re.search(_SPACE, digits) is not None
    bare = re.sub(r"[^0-9.,]", "", re.sub(_SPACE, "", digits))
    groups, marks = re.split(r"[.,]", bare), re.findall(r"[.,]", bare)
    whole = Number(Fraction(int("".join(groups))), Fraction(1))
    if not marks:
        return (whole,)
    size = Fraction(1, 10 ** len(groups[-1]))
    decimal = Number(whole.value * size, size)
    if len(marks) > 1:
        if len(set(marks)) == 1:
            return (whole,) if _could_be_thousands(groups) else ()
        return (decimal,) if marks.count(marks[-1]) == 1 and _could_be_thousands(groups[:-1]) else ()
    if spaced or not _could_be_thousands(groups):
        return (decimal,)
    both = (decimal, whole) if marks[0] == (style.decimal or ".") else (whole, decimal)
    return both if style.mixed or (not style.decimal and marks[0] == ",") else both[:1]


def scaled(number: Number, exponent: int) -> Number:
    factor = Fraction(10) ** exponent
    return Number(number.value * factor, number.last_digit * factor, exponent)
