"""The numbers of the design charts. Each comes from a derived kernel."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from rcsym.beams.design.own_provisions import for_trials
from rcsym.beams.no_solution import why_unsolved
from rcsym.engine.model.ruleset import Quantity, RuleSet
from rcsym.errors import DerivationError, DomainError, InputError
from rcsym.kernels.function import Kernel
from rcsym.rules.catalogue import built_in
from rcsym.rules.design_codes import design_code
from rcsym.unit_systems import SYSTEMS

Point = tuple[float, float]
Materials = Mapping[str, float]
MOST_CURVES = 24
_FLANGE_RATIOS, _STRAINS = (0.05, 0.4), (0.001, 0.007)
_SIZES = ((100.0, 100.0), (10.0, 2000.0), (2000.0, 25.0))
_BLOCK_DEPTHS = (1.0, 1.05)  # of the flange's thickness
_ONE_LAYER = "The bars lie in one layer."


@dataclass(frozen=True)
class Curve:
    materials: Materials
    steps: tuple[Point, ...]  # at round values of x
    limits: Mapping[str, Point]  # where it starts, bends or ends, by the name of that x

    @property
    def points(self) -> list[Point]:
        return sorted({round(x, 12): (x, y) for x, y in (*self.steps, *self.limits.values())}.values())


@dataclass(frozen=True)
class Curves:
    kind: str
    ruleset: RuleSet
    title: str
    x: Quantity
    y: Quantity
    definition: str  # of y, in LaTeX
    with_phi: bool
    curves: tuple[Curve, ...]
    notes: tuple[str, ...]  # formulas stand between backticks


def default_materials(kind: str, units: str, with_phi: bool) -> dict[str, tuple[float, ...]]:
    """The names that a chart takes, each with the values that it has when left out."""
    usual = SYSTEMS[units].practice
    if kind == "r":
        return {"fc": usual.concretes[1:2], "fy": usual.steels}
    if kind == "rt":  # the steel decides only where a section stops being tension-controlled
        return {"fc": usual.concretes} | ({"fy": usual.steels[-1:]} if with_phi else {})
    return {"fy": usual.steel_grades}


def curves_of(kind: str, ruleset: RuleSet, materials: Mapping[str, Sequence[float]], with_phi: bool) -> Curves:
    """One curve for each combination of the materials."""
    if (count := math.prod(map(len, materials.values()))) > MOST_CURVES:
        raise InputError(f"{' and '.join(materials)}: that makes {count} curves; a chart holds {MOST_CURVES} at most")
    combinations = [dict(zip(materials, each, strict=True)) for each in product(*materials.values())]
    return KINDS[kind](ruleset, combinations, with_phi)


@lru_cache(maxsize=64)
def _kernel(ruleset: RuleSet, target: str, given: tuple[str, ...]) -> Kernel:
    return Kernel(ruleset, (target,), given, single=True)


def _value(ruleset: RuleSet, target: str, **given: float) -> float:
    try:
        return float(_kernel(ruleset, target, tuple(given))(**given))
    except (DerivationError, DomainError):
        section = _web(ruleset, *_SIZES[0]) | given  # a chart holds only what the size cancels from
        if cause := why_unsolved(ruleset, [target], given) or why_unsolved(ruleset, [target], section):
            raise InputError(cause) from None
        raise


def _at_any_size(ruleset: RuleSet, value: Callable[[RuleSet, float, float], float]) -> float:
    """`value` takes a width and a depth, which must cancel. Under a user's code that is tried."""
    sizes = _SIZES if ruleset.has_users_rules else _SIZES[:1]
    first, *others = (value(for_trials(ruleset), b, d) for b, d in sizes)
    if not all(math.isclose(first, each, rel_tol=1e-9) for each in others):
        raise InputError(f"under {ruleset.code_title} this chart would depend on the size of the section")
    return first


def _web(ruleset: RuleSet, b: float, d: float) -> dict[str, float]:
    """A rectangle, in a model that may have a flange."""
    return {"b": b, "d": d} | ({"bw": b, "hf": d / 10} if "bw" in ruleset.given else {})


def _reduction_at(ruleset: RuleSet, rho: float, materials: Materials) -> float:
    """A user's rule for the design strength may have more in it than φ."""
    if not ruleset.has_users_rules:
        return _value(ruleset, "phi", rho=rho, **materials)

    def share(rules: RuleSet, b: float, d: float) -> float:
        section = {"As": rho * b * d, **_web(rules, b, d), **materials}
        return _value(rules, "phiMn", **section) / _value(rules, "Mn", **section)

    return _at_any_size(ruleset, share)


def _other_limits(ruleset: RuleSet, *names: str) -> tuple[str, ...]:
    is_so = not ruleset.superseded.isdisjoint(names)
    return ("The code file sets limits of its own on the steel, which this chart does not show.",) * is_so


def _curve(
    materials: Materials, y: Callable[[float], float], span: Point, per_unit: int, limits: Mapping[str, float]
) -> Curve:
    first, last = math.ceil(span[0] * per_unit - 1e-9), math.floor(span[1] * per_unit + 1e-9)
    steps = tuple((step / per_unit, y(step / per_unit)) for step in range(first, last + 1))
    return Curve(materials, steps, {name: (x, y(x)) for name, x in limits.items()})


def _ordinate(ruleset: RuleSet, name: str, with_phi: bool) -> Quantity:
    unit = ruleset.quantities["R"].unit
    return Quantity(f"phi{name}", rf"\phi {name}", unit) if with_phi else Quantity(name, name, unit)


def _resistance(ruleset: RuleSet, combinations: Sequence[Materials], with_phi: bool) -> Curves:
    def curve(materials: Materials) -> Curve:
        def resistance(rho: float) -> float:
            phi = _reduction_at(ruleset, rho, materials) if with_phi else 1
            return phi * _value(ruleset, "R", rho=rho, **materials)

        least, most = (_value(ruleset, name, **materials) for name in ("rho_min", "rho_max"))
        return _curve(materials, resistance, (least, most), 1000, {"rho_min": least, "rho_max": most})

    moment = "phiMn" if with_phi else "Mn"
    return Curves(
        "r",
        ruleset,
        f"Coefficient of resistance, {'with' if with_phi else 'without'} φ",
        ruleset.quantities["rho"],
        _ordinate(ruleset, "R", with_phi),
        f"{ruleset.quantities[moment].symbol}/(b d^2)",
        with_phi,
        tuple(map(curve, combinations)),
        (
            f"The values are `{moment}/(b*d**2)` of a rectangle without top steel, from `rho_min` to `rho_max`.",
            _ONE_LAYER,
            *_other_limits(ruleset, "rho_min", "rho_max"),
        ),
    )


def _flange_resistance(ruleset: RuleSet, combinations: Sequence[Materials], with_phi: bool) -> Curves:
    tee = built_in("tee", design_code(ruleset.code), ruleset.labels["units"])
    # Only a user's code can give a flanged section other factors and limits than a rectangle has.
    limited = tee if tee.has_users_rules else ruleset

    def curve(materials: Materials) -> Curve:
        def most_ratio(rules: RuleSet, b: float, d: float) -> float:
            return _value(rules, "rho_max", **_web(rules, b, d), **materials)

        def deepest_block(rules: RuleSet, b: float, d: float) -> float:
            return _value(rules, "a", As=most_ratio(rules, b, d) * b * d, **_web(rules, b, d), **materials) / d

        phi, (least, most), limits = 1.0, _FLANGE_RATIOS, {}
        if with_phi:
            phi = _reduction_at(limited, _at_any_size(limited, most_ratio), materials)
            most = limits["hf_over_d_max"] = _at_any_size(limited, deepest_block)

        def resistance(ratio: float) -> float:
            def of_overhangs(rules: RuleSet, bw: float, d: float) -> float:
                moments = []
                for depth in _BLOCK_DEPTHS[: 1 + rules.has_users_rules]:
                    state = {"a": depth * ratio * d, "hf": ratio * d, "bw": bw, "d": d, "fc": materials["fc"]}
                    wide, narrow = (_value(rules, "Mn", b=b, **state) for b in (2 * bw, bw))
                    moments.append(wide - narrow)
                if not math.isclose(moments[0], moments[-1], rel_tol=1e-9):
                    raise InputError(f"under {rules.code_title} this chart would depend on the depth of the block")
                return moments[0] / (bw * ratio * d * d)

            return phi * _at_any_size(tee, of_overhangs)

        return _curve(materials, resistance, (least, most), 100, limits)

    meaning = "The values are the moment of the overhangs about the tension steel, divided by `(b - bw)*hf*d`."
    ends = "A curve ends where a stress block as deep as the flange needs the steel ratio `rho_max`."
    own = ("The reduction is that at `rho_max`.", *_other_limits(tee, "rho_max"))
    return Curves(
        "rt",
        ruleset,
        f"Coefficient of resistance of a flange, {'with' if with_phi else 'without'} φ",
        Quantity("hf_over_d", "h_f/d"),
        _ordinate(ruleset, "R_T", with_phi),
        r"\phi " * with_phi + "M_{nf}/[(b - b_w) h_f d]",
        with_phi,
        tuple(map(curve, combinations)),
        (
            meaning,
            "They hold where the stress block is at least as deep as the flange.",
            *((ends, "With more steel than `As_max`, φ may be less than it is here.", _ONE_LAYER) if with_phi else ()),
            *(own if with_phi and tee.has_users_rules else ()),
        ),
    )


def _reduction(ruleset: RuleSet, combinations: Sequence[Materials], with_phi: bool) -> Curves:
    if "phi" in ruleset.bypassed:
        raise InputError(f"there is no chart phi for {ruleset.code_title}, which finds the strength without phi")
    names = {name for rule in ruleset.rules.values() if rule.subject == "phi" for name in rule.names}
    bends: list[str] = [name for name in ("eps_y", "eps_tc") if name in names]

    def curve(materials: Materials) -> Curve:
        limits = {name: _value(ruleset, name, **materials) for name in bends}
        return _curve(materials, lambda eps_t: _value(ruleset, "phi", eps_t=eps_t, **materials), _STRAINS, 2000, limits)

    notes = ["The yield strain is `fy/Es`."] if bends and ruleset.terms["yield_stress"].name == "fy" else []
    if names == {"phi"}:
        notes.append("In this edition φ does not depend on the strain.")
    if "phiMn" in ruleset.stated:
        notes.append("The code file has a rule of its own for `phiMn`, which may have more in it than φ.")
    if ruleset.has_users_rules:
        notes.append("The values are those of a rectangle without top steel.")
    notes += _other_limits(ruleset, "eps_min")
    if bends and {"eps_min", "eps_tc"} <= ruleset.quantities.keys() and "eps_min" not in ruleset.superseded:
        least = {_value(ruleset, "eps_min", **materials) for materials in combinations}
        same = all(_value(ruleset, "eps_tc", **each) == _value(ruleset, "eps_min", **each) for each in combinations)
        notes.append(f"A beam must have `eps_t >= {'eps_tc' if same else format(max(least), 'g')}`.")
    quantities = ruleset.quantities
    curves = tuple(map(curve, combinations))
    title = "Strength reduction factor"
    return Curves("phi", ruleset, title, quantities["eps_t"], quantities["phi"], "", True, curves, tuple(notes))


KINDS = {"r": _resistance, "rt": _flange_resistance, "phi": _reduction}
