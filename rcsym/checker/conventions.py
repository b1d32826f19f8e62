"""Loads conventions.toml: the notation, special states and units that books use."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from rcsym.formula.parse import parse
from rcsym.formula.tree import Expr
from rcsym.units import Unit, unit_of


@dataclass(frozen=True, eq=False)
class Notation:
    symbols: tuple[tuple[str, Expr], ...]  # a symbol in LaTeX, and one meaning of it
    note: str
    family: str
    firm: bool
    needs: frozenset[str]
    without: frozenset[str]


@dataclass(frozen=True, eq=False)
class Situation:
    note: str
    assume: tuple[Expr, ...]
    unless: tuple[frozenset[str], ...] = ()
    units: str = ""
    numbers: int = 0


@dataclass(frozen=True, eq=False)
class Scale:
    note: str = ""
    units: str = ""
    use: tuple[Unit, ...] = ()
    assume: tuple[Expr, ...] = ()


BASE_UNITS = Scale()


@dataclass(frozen=True)
class Conventions:
    notations: tuple[Notation, ...]
    one_layer: Situation
    situations: tuple[Situation, ...]
    scales: tuple[Scale, ...]
    demands: frozenset[str]
    lookalikes: frozenset[str]
    phrases: dict[str, str]


@cache
def conventions() -> Conventions:
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return Conventions(
        tuple(map(_notation, table["notation"])),
        _situation(table["one_layer"]),
        tuple(_situation(entry, value) for entry in table["situations"] for value in entry.get("each", [""])),
        tuple(
            Scale(
                each["note"], each["units"], tuple(map(unit_of, each["use"])), tuple(map(parse, each.get("assume", ())))
            )
            for each in table["scales"]
        ),
        frozenset(table["demands"]),
        frozenset(table["lookalikes"]),
        table["phrases"],
    )


def _notation(entry: dict[str, Any]) -> Notation:
    symbols = tuple(
        (symbol, parse(text))
        for spellings, meanings in entry["symbols"].items()
        for symbol in spellings.split()
        for text in ([meanings] if isinstance(meanings, str) else meanings)
    )
    needs, without = frozenset(entry.get("needs", ())), frozenset(entry.get("without", ()))
    return Notation(symbols, entry.get("note", ""), entry.get("family", ""), entry.get("firm", False), needs, without)


def _situation(entry: dict[str, Any], value: object = "") -> Situation:
    return Situation(
        entry["note"].format(value),
        tuple(parse(text.format(value)) for text in entry["assume"]),
        tuple(map(frozenset, entry.get("unless", ()))),
        entry.get("units", ""),
        entry.get("numbers", 0),
    )
