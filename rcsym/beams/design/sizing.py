"""Chooses the size of a section."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rcsym.beams.analysis.columns_of_beams import as_columns
from rcsym.beams.analysis.demands import Columns
from rcsym.beams.design.own_provisions import (
    design_rules,
    exceeded,
    factor,
    for_trials,
    refuse_unsolved,
    within_ceilings,
)
from rcsym.beams.input.beam_values import Beam, DesignBasis, own_givens
from rcsym.beams.kernel_calls import computed
from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import DesignError, InputError
from rcsym.numeric.bisection import last_that_holds

_USUAL_SHARE = 0.5
_PROPORTION = 2.0  # the d/b that is preferred
_HAIR = 1e-12
_SAME = 1e-9
_MOST_TRIALS = 200
_DEEPEST = 1e3  # of the flange's thickness
_OF_A_TEE = ("b", "bw", "hf", "d", "dt", "fc", "fy")


def _rules(settings: DesignBasis, beam: Beam) -> RuleSet:
    return design_rules(settings, beam, "singly") if settings.code.is_users else settings.rules("singly")


def _per_unit(settings: DesignBasis, beam: Beam, b: float, d: float) -> dict[str, float]:
    """The state of a rectangle with the chosen steel ratio. Only a user's code makes R or phi vary with its size."""
    ruleset, numbers = _rules(settings, beam), beam.numbers | {"b": b, "d": d, "dt": d}
    rho = numbers.get("rho") or min(_most_ratios(settings, ruleset, numbers).values()) * numbers["share"] * (1 - _HAIR)
    state = computed(ruleset, ["R", "phi", "a"], numbers | {"rho": rho}, ["rho", "b", "d", "fc", "fy"])
    found = {"rho": rho} | {name: float(value) for name, value in state.items()}
    if ruleset.has_users_rules:
        section = as_columns(numbers | {"As": rho * b * d})
        found["phi"] = float(factor(settings, ruleset, section)[0])
        if np.isnan(sum(found.values())):
            refuse_unsolved(settings, ruleset, section)
    return found


def _most_ratios(settings: DesignBasis, ruleset: RuleSet, numbers: dict[str, float]) -> dict[str, float]:
    """rho_max, and the ratio at each other limit, which a user's code may put lower."""
    names = ["rho_max", *("As_max", "As_limit", "rho_limit") * ruleset.has_users_rules]
    limits, area = computed(ruleset, names, numbers), numbers["b"] * numbers["d"]
    ratios = {name: float(limit) / (area if name.startswith("As") else 1) for name, limit in limits.items()}
    if ruleset.has_users_rules:
        least = np.array([min(ratios.values()) * area])
        if (most := within_ceilings(settings, ruleset, as_columns(numbers), least)[0]) < least[0]:
            ratios["a check of the code"] = float(most) / area
    return ratios


def _lower_limit(settings: DesignBasis, beam: Beam) -> Iterator[str]:
    """A note, where the share is not of rho_max."""
    if "rho" not in beam.numbers and settings.code.is_users:
        ratios = _most_ratios(settings, _rules(settings, beam), beam.numbers | {"dt": beam.numbers["d"]})
        name = min(ratios, key=ratios.__getitem__)
        if ratios[name] < ratios.get("rho_max", 0) * (1 - _SAME):
            yield (
                f"The share is of the ratio {ratios[name]:.4g}, which is all that {name} allows, "
                f"and not of rho_max = {ratios['rho_max']:.4g}."
            )


def _rectangles(settings: DesignBasis, beam: Beam, state: dict[str, float], known: str, sizes: np.ndarray) -> Columns:
    """For each size that is known, the other one and the steel with which a section in this state carries Mu."""
    ruleset, sought = for_trials(settings.rules("singly")), "b" if known == "d" else "d"
    demand = _demand(settings, beam.numbers["Mu"] * (1 + _HAIR), state["phi"]) | {"R": state["R"]}
    table = {known: sizes}
    table |= computed(ruleset, [sought], _own_inputs(settings, beam) | demand | table, [*demand, known])
    return table | computed(ruleset, ["As"], _own_inputs(settings, beam) | table | state, ["rho", "b", "d"])


def _own_inputs(settings: DesignBasis, beam: Beam) -> dict[str, float]:
    return {name: beam.numbers[name] for name in own_givens(settings) if name in beam.numbers}


def _at_its_own_size(settings: DesignBasis, beam: Beam, row: dict[str, float], known: str) -> dict[str, float]:
    """Sizes a rectangle again from the state that it has itself, until that no longer changes it."""
    for _ in range(_MOST_TRIALS):
        if np.isnan(row["As"]):
            return row
        state = _per_unit(settings, beam, row["b"], row["d"])
        found = _rectangles(settings, beam, state, known, np.array([row[known]]))
        last, row = row, {name: float(column[0]) for name, column in found.items()}
        if all(abs(row[name] / last[name] - 1) < _HAIR for name in row):
            return row
    raise DesignError(f"under {settings.code.title} the trials for a size do not settle; give b and d")


def _demand(settings: DesignBasis, Mu: float, phi: float) -> dict[str, float]:
    """Under a user's code `phi` is the whole share of Mn that counts, which its rules must not reduce again."""
    return {"Mn": Mu / phi} if settings.code.is_users else {"Mu": Mu, "phi": phi}


def sized(settings: DesignBasis, beam: Beam, widths: Sequence[float]) -> tuple[Beam, list[dict[str, float]]]:
    """A rectangle for the chosen steel ratio, and the table of rectangles from which it was picked."""
    numbers, ruleset, (least, most, step) = beam.numbers, settings.rules("singly"), settings.practice.widths
    usual = np.arange(least, most + step / 2, step)
    if "rho" in numbers and "share" in numbers:
        raise InputError("rho and share both choose the steel ratio; give one")
    if "h" in numbers or "dt" in numbers or not numbers["Mu"]:
        raise InputError("b is missing" if numbers["Mu"] else "Mu = 0 leaves the size open; give b and d")
    if "rho" not in numbers and "share" not in numbers:
        if ruleset.has_users_rules:
            limit = "the largest that the code's limits leave to a rectangle"
        else:
            limit = f"rho_max, the {ruleset.quantities['rho_max'].description},"
        beam = beam.having(f"No steel ratio is given, so half of {limit} is taken.", share=_USUAL_SHARE)
    state, known = _per_unit(settings, beam, float(usual[4]), float(usual[4])), "d" if "d" in numbers else "b"
    sizes = np.array(widths or ([numbers[known]] if known in numbers else usual))
    table = _rectangles(settings, beam, state, known, sizes)
    if ruleset.has_users_rules:
        trials = ({name: float(column[i]) for name, column in table.items()} for i in range(len(sizes)))
        settled = [_at_its_own_size(settings, beam, row, known) for row in trials]
        table = {name: np.array([row[name] for row in settled]) for name in table}
    if np.isnan(table["As"]).all():
        raise InputError(f"Mu is too {'small' if numbers['Mu'] < 1e9 else 'large'} for a beam with this {known}")
    best = int(np.nanargmin(np.abs(np.log(table["d"] / table["b"] / _PROPORTION))))
    shown = range(len(widths)) if widths else range(max(0, best - 2), min(len(table["b"]), best + 3))
    rows = [{name: float(table[name][i]) for name in ("b", "d", "As")} for i in shown if not np.isnan(table["As"][i])]
    notes = [f"Of the widths, the one whose d/b is nearest {_PROPORTION:g} is taken."] * (len(rows) > 1)
    beam = beam.having(*notes, **{name: float(table[name][best]) for name in ("b", "d", "As")})
    return beam.having(*_lower_limit(settings, beam)), rows


def flanged_depth(settings: DesignBasis, beam: Beam) -> Beam:
    """The depth at which the stress block just fills the flange, unless ductility needs more."""
    if "rho" in beam.numbers:
        raise InputError("rho sizes a rectangle; a T-beam's depth is chosen so that the stress block fills the flange")
    find = _under_own_rules if settings.code.is_users else _as_a_rectangle
    depth, ductile = find(settings, beam)
    if depth >= ductile:
        return beam.having("d is chosen so that the stress block just fills the flange.", d=depth)
    return beam.having(
        "The flange is thick for this moment, so d is the least at which it could all be used.", d=ductile
    )


def _as_a_rectangle(settings: DesignBasis, beam: Beam) -> tuple[float, float]:
    """With the block as deep as the flange: the depth that carries the moment, and the least that is ductile."""
    numbers = beam.numbers
    fullest = _per_unit(settings, beam.having(share=1.0), numbers["b"], numbers["b"])
    demand = _demand(settings, numbers["Mu"], fullest["phi"]) | {"a": numbers["hf"]}
    depth = float(computed(settings.rules("singly"), ["d"], numbers | demand, [*demand, "b", "fc"])["d"])
    return depth, numbers["hf"] * numbers["b"] / fullest["a"]


def _under_own_rules(settings: DesignBasis, beam: Beam) -> tuple[float, float]:
    """The same two depths, where the stresses, the factors and the limits may be a T's own, or vary with its size."""
    ruleset, hf = design_rules(settings, beam, "tee"), beam.numbers["hf"]

    def section(d: np.ndarray) -> Columns:
        sizes = as_columns(beam.without("d_prime").numbers | {"d": d, "dt": d})
        return sizes | computed(ruleset, ["As", "Mn"], sizes | {"a": np.full(d.shape, hf)}, ["a", *_OF_A_TEE])

    def carries(d: np.ndarray) -> np.ndarray:
        trial = section(d)
        return np.asarray(factor(settings, ruleset, trial) * trial["Mn"] >= trial["Mu"] * (1 + _HAIR))

    def is_ductile(d: np.ndarray) -> np.ndarray:
        trial = section(d)
        limits = computed(ruleset, ["As_max", "As_limit"], trial).values()
        over = exceeded(settings, ruleset, trial | {"As": trial["As"] * (1 + _SAME)}).values()
        hopeless = exceeded(settings, ruleset, trial | {"As": trial["As"] / _DEEPEST}).values()
        within = (~each | anyway for each, anyway in zip(over, hopeless, strict=True))
        return np.asarray(np.logical_and.reduce([*(trial["As"] * (1 + _SAME) <= each for each in limits), *within]))

    depths = np.geomspace(hf * (1 + _SAME), hf * _DEEPEST, _MOST_TRIALS)

    def least(holds: Callable[[np.ndarray], np.ndarray]) -> float:
        if not (where := holds(depths)).any():
            refuse_unsolved(settings, ruleset, section(depths[_MOST_TRIALS // 3 :]))
            raise DesignError(f"under {settings.code.title} no depth was found at which the flange is filled; give d")
        at = int(where.argmax())
        return float(last_that_holds(holds, depths[[at]], depths[[max(at - 1, 0)]])[0])

    return least(carries), least(is_ductile)
