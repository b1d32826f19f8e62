"""Reads and checks what is known of a beam."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from rcsym.beams.input.implausible_moments import MOMENTS, is_trifling
from rcsym.beams.input.letter_case import depth_notes, meanings
from rcsym.engine.model.design_code import DesignCode
from rcsym.engine.model.ruleset import Quantity, RuleSet
from rcsym.engine.model.schema import place_of, sections_of, terms_in
from rcsym.errors import InputError, listed, shortened
from rcsym.formula.evaluation import evaluate
from rcsym.formula.parse import parse
from rcsym.formula.plain import plain
from rcsym.formula.tree import Expr
from rcsym.rules.catalogue import detailing, for_beams
from rcsym.rules.choices import DEFAULT_CODE, DETAILING, SERVICE_MODELS
from rcsym.rules.design_codes import design_code
from rcsym.rules.other_units import inherited_quantities, other_units
from rcsym.unit_systems import DEFAULT_UNITS, SYSTEMS, Practice
from rcsym.values import (
    Bar,
    bar,
    bar_groups,
    checked,
    factor,
    name_among,
    plainly,
    pretty_unit,
    read_value,
    refuse_possible_area,
    sensible_range,
    unit_wanted,
)

SECTION = ("b", "bw", "bf", "hf", "h", "d", "dt", "d_prime", "As", "As_prime", "fc", "fy", "Mu", "M")
SPANS = ("ln", "sw", "sw_left", "sw_right", "L", "spacing")
ROOM = ("cover", "stirrup", "aggregate", "bar_spacing", "layer_spacing")
WORDS = {
    "shape": ("T", "L", "isolated"),
    "flange": ("compression", "tension"),
    "determinate": ("yes", "no"),
}
BARS = ("bar", "top_bar")
_LIMITS = ("phi", "As_min", "As_max")
# What a result holds besides the quantities at failure: with h, with M too, and with bars that were laid out.
BEFORE_CRACKING = ("Ec", "n", "fr", "y_bar", "I_uncracked", "Mcr")
IN_SERVICE = (
    "M", "fc_allow", "fs_allow", "k", "j", "kd", "I_cracked", "f_top", "f_bottom", "fs_service", "fs_prime_service",
    "f_top_cracked", "fs_cracked",
)  # fmt: skip
# Both models of service have these, and a result has them from the model of the state that the section is in.
OF_THE_STATE = ("Ec", "n", "fc_allow", "fs_allow")
OF_LAYERS = ("d_inner", "eps_inner")
_STEEL = ("As", "As_prime")
_ALIASES = {
    "db": "bar", "ds": "stirrup", "d_agg": "aggregate", "Sb": "bar_spacing", "Sl": "layer_spacing", "be": "b",
    "b_eff": "b", "rho1_share": "share", "rho1_over_rho_max": "share", "rho_over_rho_max": "share",
}  # fmt: skip
_OPTIONS = ("code", "units", "rules", "iterate", "displaced_concrete")
_ORDER = tuple(map(parse, (
    "d_prime < d", "d <= dt", "dt < h", "d < h", "d_prime < h",
    "bw <= b", "hf < d", "hf < h", "bw <= spacing", "b <= bf",
)))  # fmt: skip
_LONGEST_BARE_SPAN = 1500  # in; more is probably in millimetres
_ANSWERS = {"true": "yes", "false": "no", "y": "yes", "n": "no", "1": "yes", "0": "no", "tee": "t", "ell": "l"}


@dataclass(frozen=True)
class DesignBasis:
    code: DesignCode = field(default_factory=lambda: design_code(DEFAULT_CODE))
    units: str = DEFAULT_UNITS
    displaced_concrete: bool = False

    def rules(self, model: str, parts: tuple[str, ...] = (), displaced: bool = False) -> RuleSet:
        return for_beams(model, self.code, self.units, displaced, parts)

    def detailing(self, name: str) -> RuleSet:
        return detailing(name, self.units, self.code)

    def require(self, tag: str, what: str, instead: str) -> None:
        """One code's rules of spacing, cover and flange width must not pass for those of another."""
        if not self.code.covers(tag):
            raise InputError(f"the rules for {self.code.title} do not cover {what}; {instead}")

    @property
    def practice(self) -> Practice:
        return SYSTEMS[self.units].practice

    @property
    def length(self) -> str:
        return quantities(self)["b"].unit

    def written(self, name: str, value: float) -> str:
        return f"{name} = {value:.6g} {pretty_unit(quantities(self)[name].unit)}".strip()


@dataclass(frozen=True)
class Beam:
    """`numbers` are floats for one beam, or columns for many that have the same names and words."""

    numbers: dict[str, Any]
    words: dict[str, str] = field(default_factory=dict)
    bars: dict[str, Bar] = field(default_factory=dict)
    counts: dict[str, tuple[int, Bar]] = field(default_factory=dict)  # of As and As_prime, where given as bars
    notes: tuple[str, ...] = ()
    bare: set[str] = field(default_factory=set)  # the moments that were given without a unit
    thickest: dict[str, float] = field(default_factory=dict)  # the diameter in As and As_prime, where given as bars

    @property
    def names(self) -> set[str]:
        return {*self.numbers, *self.words, *self.bars}

    def having(self, *notes: str, **numbers: Any) -> "Beam":
        return replace(self, numbers=self.numbers | numbers, notes=(*self.notes, *notes))

    def without(self, *names: str) -> "Beam":
        return replace(self, numbers={name: value for name, value in self.numbers.items() if name not in names})

    def require(self, *names: str, why: str = "") -> None:
        if missing := [name for name in names if name not in self.numbers]:
            raise InputError(f"{listed(missing)} {'is' if len(missing) == 1 else 'are'} missing{why}")


@cache
def quantities(settings: DesignBasis) -> dict[str, Quantity]:
    """Every quantity that an analysis or a design takes or gives."""
    found: dict[str, Quantity] = {}
    for name in DETAILING:  # a code without them still knows the names, so as to say why they are not taken
        found |= detailing(
            name, settings.units, settings.code if settings.code.covers(name) else DEFAULT_CODE
        ).quantities
    if settings.code.covers("service"):
        found |= settings.rules("cracked").quantities | settings.rules("uncracked", ("tension-flange",)).quantities
    found |= settings.rules("singly", ("tension-flange",)).quantities | settings.rules("tee-doubly").quantities
    for name in (name for name in _LIMITS if name not in found):
        raise settings.code.files[-1].error("", f"analyze and design need a rule for {name}, and it has none")
    found.setdefault("h", replace(found["d"], name="h", symbol="h", description="overall depth"))
    extras = {
        "share": ("rho", r"\rho/\rho_{\max}", "the concrete's steel ratio as a share of the largest"),
        "fs_service": ("fs", "f_s", "stress in the tension steel"),
        "fs_prime_service": ("fs_prime", "f'_s", "stress in the top steel"),
        "f_top_cracked": ("fs", r"f_{c,\mathrm{cr}}", "stress at the top face of the cracked section"),
        "fs_cracked": ("fs", r"f_{s,\mathrm{cr}}", "stress in the tension steel of the cracked section"),
        "kd": ("c", "kd", "depth of the cracked neutral axis"),
        "Ac": ("As", "A_c", "area of the concrete section"),
        "d_inner": ("d", r"d_{\min}", "depth to the innermost layer"),
        "eps_inner": ("eps_t", r"\varepsilon_{\min}", "strain in the innermost layer"),
        "As_required": ("As", r"A_{s,\mathrm{req}}", "tension steel needed"),
        "As_prime_required": ("As_prime", r"A'_{s,\mathrm{req}}", "top steel needed"),
    }
    _refuse_taken_names(settings, {*SPANS, *WORDS, *BARS, *_ALIASES, *_OPTIONS, *extras}, {*found, *extras})
    return found | {
        name: replace(found[like], name=name, symbol=symbol, description=text, also_named=())
        for name, (like, symbol, text) in extras.items()
    }


def _refuse_taken_names(settings: DesignBasis, taken: set[str], of_results: set[str]) -> None:
    """A value typed for a user's quantity would go to what analyze and design know by that name."""
    models = ["tee-doubly", *["uncracked"] * settings.code.covers("service")] * settings.code.is_users
    in_models = {name for model in models for name in settings.rules(model).quantities}
    for file in (each for each in settings.code.files if each.is_users):
        declared = {name for _, table in sections_of(file.table) for name in table.get("quantities", {})}
        for name in sorted(declared & in_models & taken):
            cause = "analyze and design have this name for something else; give yours another"
            raise file.error(place_of("quantities", name), cause)
        for name in sorted(of_results.intersection(n for _, table in sections_of(file.table) for n in terms_in(table))):
            raise file.error(f"term '{name}'", "a result has a quantity of this name; give yours another")


@cache
def result_names(settings: DesignBasis) -> frozenset[str]:
    """Those that a result can hold, and so a check can name."""
    at_failure = (name for name, each in settings.rules("tee-doubly").quantities.items() if not each.stands_for)
    others = {*SECTION, *SPANS, *ROOM, *BEFORE_CRACKING, *IN_SERVICE, *OF_LAYERS, *own_in_service(settings), "Ac"}
    return frozenset((*at_failure, *others & quantities(settings).keys()))


@cache
def own_in_service(settings: DesignBasis) -> tuple[str, ...]:
    """A user's own quantities that only the models of service have, other than inputs."""
    code = settings.code
    models = SERVICE_MODELS if code.is_users and code.covers("service") else ()
    tables = (table for file in code.files if file.is_users for _, table in sections_of(file.table))
    declared = {name for table in tables for name in table.get("quantities", {})} - inherited_quantities(code)
    found = {name for model in models for name in settings.rules(model).quantities if name in declared}
    return tuple(sorted(found - settings.rules("tee-doubly").quantities.keys() - {*own_givens(settings)}))


@cache
def own_givens(settings: DesignBasis) -> tuple[str, ...]:
    """The inputs that a user's rules add to those of a section."""
    models = ["tee-doubly", *["uncracked"] * settings.code.covers("service")] * settings.code.is_users
    return tuple(dict.fromkeys(name for model in models for name in settings.rules(model).given if name not in SECTION))


@cache
def constants(settings: DesignBasis) -> tuple[str, ...]:
    """Quantities that have a value by default, which the user may replace."""
    models = ("tee-doubly", "uncracked") if settings.code.covers("service") else ("tee-doubly",)
    rules = (rule for model in models for rule in settings.rules(model).rules.values())
    names = dict.fromkeys(rule.subject for rule in rules if rule.default and rule.subject not in SECTION)
    return (*names, "n") if "Ec" in names and "n" not in names else tuple(names)


@cache
def names(settings: DesignBasis, designing: bool) -> dict[str, str]:
    """Each name that may be typed, and the name that it stands for."""
    own = [name for name in (*SECTION, *SPANS, *ROOM, *constants(settings)) if name in quantities(settings)]
    own += own_givens(settings)
    own = [name for name in own if name not in ("As", "As_prime")] + ["rho", "share", *BARS] if designing else own
    found = {name: name for name in (*own, *WORDS)}
    aliases = _ALIASES | {
        alias: name for name in own if name in quantities(settings) for alias in quantities(settings)[name].also_named
    }
    # Under a user's code an alias may spell another quantity's name, in whatever case.
    others = [name for name in quantities(settings) if name not in _ALIASES] * settings.code.is_users
    return found | {
        alias: name for alias, name in aliases.items() if name in found and name_among(alias, others) in (None, name)
    }


def bounds(settings: DesignBasis, name: str) -> tuple[float, float]:
    quantity = quantities(settings)[name]
    special = {"share": (0.05, 1.0), "rho": (1e-4, 0.2), "Mu": (0.0, 1e18)}
    if name in ROOM:  # so that a stirrup's number does not pass for inches, nor a cover for metres
        millimetre = float(factor(name, "mm", quantity.unit))
        return (3 * millimetre, 40 * millimetre) if name == "stirrup" else (1e-9, 500 * millimetre)
    low, high = special.get(name) or quantity.range or (1e-9, 1e9)
    return float(low), float(high)


def declared_unit(settings: DesignBasis, name: str) -> str:
    """Of a user's own quantity, if it is not the base unit."""
    unit = other_units(settings.code).get(name, "")
    is_own = unit and name not in inherited_quantities(settings.code)
    return unit if is_own and factor(name, unit, quantities(settings)[name].unit) != 1 else ""


def number(settings: DesignBasis, name: str, raw: object) -> float:
    unit = quantities(settings)[name].unit
    if name == "stirrup" and isinstance(raw, str) and re.match(r"#|No|.*(?:[mn^]2|²)$", plainly(raw)):
        return bar(raw, unit, name).diameter
    value, bare = read_value(name, raw, unit)
    if name in MOMENTS and value < 0:
        raise InputError(f"{name} is negative; give it without its sign, and as As the steel that it puts in tension")
    if bare and value and (declared := declared_unit(settings, name)):
        low, high = sensible_range(unit, bounds(settings, name))
        if low <= value * factor(name, declared, unit) <= high:
            ways = listed((f"{float(value):g}{each}" for each in (declared, unit) if each), "or")
            raise InputError(
                f"{name} = {float(value):g}: the file declares it in {declared}, but a bare number is "
                f"{f'in {unit}' if unit else 'a pure one'}; give its unit, as in {ways}"
            )
    owner = f"the range of {settings.code.title}" if name in ("fc", "fy") else ""
    is_long_span = name in SPANS and unit == "in" and 100 < value <= _LONGEST_BARE_SPAN
    if name == "stirrup" and bare and value > 0.1:
        refuse_possible_area(name, float(value), unit)
    return checked(name, float(value), bare and not is_long_span, unit, bounds(settings, name), owner)


def word(name: str, raw: object) -> str:
    text = str(raw).strip().lower()
    found = next((each for each in WORDS[name] if each.lower() == _ANSWERS.get(text, text)), None)
    if found is None:
        raise InputError(f"{name} = {shortened(str(raw))}: choose {listed(WORDS[name], 'or')}")
    return found


def read_beam(settings: DesignBasis, raw: Mapping[str, object], designing: bool) -> Beam:
    beam = read_values(settings, raw, designing)
    for name in (name for name in MOMENTS if name in beam.numbers):
        if is_trifling(beam.numbers[name], beam.numbers, settings.length, designing):
            if name in beam.bare:
                raise unit_wanted(name, beam.numbers[name], quantities(settings)[name].unit)
            beam = beam.having(f"{name} is a trifle for this section; check its digits and its unit.")
    return beam


def check_names(settings: DesignBasis, texts: Iterable[str], designing: bool) -> None:
    """Refuses each name that is not taken, with the reason where there is a special one."""
    known = names(settings, designing)
    for text in texts:
        if (
            text not in known
            and designing
            and names(settings, False).get(name_among(text, names(settings, False)) or "") in _STEEL
        ):
            raise InputError(f"design finds {text}; to check a section with known steel, use analyze")
        if text == "M" and text not in known:
            moment = next(iter(quantities(settings)["Mu"].also_named), "Mu")
            raise InputError(
                f"M: the rules for {settings.code.title} cover strength only; the design moment is {moment}"
            )
        meanings([text], known)


def read_values(settings: DesignBasis, raw: Mapping[str, object], designing: bool) -> Beam:
    """Each by itself, as they may be only a part of a beam."""
    check_names(settings, raw, designing)
    meant = meanings([text for text, value in raw.items() if value is not None], names(settings, designing))
    beam = Beam({}, notes=depth_notes(meant))
    typed: dict[str, str] = {}
    for text, name in meant.items():
        value = raw[text]
        if (
            name == "rho"
            and isinstance(value, str)
            and (share := re.fullmatch(r"\s*([\d.]*)[\s*×]*(?:rho|ρ)_?max\s*", value))
        ):
            name, value = "share", share[1] or 1
        if typed.setdefault(name, text) != text:
            raise InputError(f"{name} is given twice, as {typed[name]} and as {text}")
        if name in (*BARS, *ROOM):
            settings.require("bar-spacing", "the placing of bars", f"leave out {text} and give d")
        if name in WORDS:
            beam.words[name] = word(name, value)
        elif name in BARS:
            beam.bars[name] = bar(value, settings.length, name)
        else:
            beam.numbers[name] = number(settings, name, value)
            groups = bar_groups(name, value, settings.length) if name in ("As", "As_prime") else []
            beam.counts.update({name: groups[0]} if len(groups) == 1 else {})
            beam.thickest.update({name: max(each.diameter for _, each in groups)} if groups else {})
            if name in MOMENTS and read_value(name, value, quantities(settings)[name].unit)[1]:
                beam.bare.add(name)
    return beam


def orderings(names: Mapping[str, object]) -> Iterator[Expr]:
    """What must be true of the dimensions that are there."""
    return (each for each in _ORDER if each.names() <= names.keys())


def check_order(settings: DesignBasis, numbers: Mapping[str, float]) -> None:
    for ordering in orderings(numbers):
        if not math.isnan(sum(numbers[name] for name in ordering.names())) and not evaluate(ordering, numbers):
            small, large = (settings.written(side.name, numbers[side.name]) for side in ordering.args)
            verb = "must be less than" if ordering.op == "<" else "cannot be more than"
            raise InputError(f"{small} {verb} {large} ({plain(ordering)})")
