"""The least steel with which many given sections carry their moments."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from rcsym.beams.analysis.columns_of_beams import States, analysed, as_columns, filled
from rcsym.beams.analysis.demands import Columns
from rcsym.beams.design.own_provisions import (
    design_rules,
    exceeded,
    factor,
    is_ceiling,
    least_steel,
    strength_checks,
    within_ceilings,
)
from rcsym.beams.input.beam_values import Beam, DesignBasis
from rcsym.beams.kernel_calls import computed
from rcsym.engine.model.ruleset import RuleSet
from rcsym.numeric.bisection import last_that_holds
from rcsym.rules.leanings import is_strength

_HAIR = 1e-12  # keeps rounding on the safe side of each limit
_BORDER = 1e-10  # a moment so near the most that needs no top steel gets none; the checks allow ten times as much
_RAISE = 0.995  # of the neutral axis's depth, in one trial
_STEP_OVER = 1e-6
_PROBES = (1 + 1e-5, 1.02, 1.1)  # of the axis's depth; top bars that lie at the axis need more room to be of any use
_INSIDE = 1e-8  # the checks allow for rounding, which a search must not use up
_TRACE = 1e-5  # of the tension steel
_MOST_TRIALS = 100
_STEEL = ("As", "As_prime")
_SETTLED = {"phi": "factor", "Mn": "Mn_needed"}
_SECTION = ("b", "bw", "hf", "d", "fc", "fy")


@dataclass(frozen=True)
class Steel:
    """`As` is NaN where top steel is needed but would lie too deep to help, or the steel would pass a limit."""

    As: np.ndarray
    As_prime: np.ndarray
    d_prime: np.ndarray
    working: Columns  # the values on the way, for a calculation sheet
    ductile: bool = True  # False where a chosen steel ratio puts the section beyond the limit
    beyond: dict[str, np.ndarray] = field(default_factory=dict)  # by a check's name: where it leaves no design
    held_by: dict[str, np.ndarray] = field(default_factory=dict)  # by a check's name: where it raised the neutral axis


def required(settings: DesignBasis, beam: Beam) -> Steel:
    given = as_columns(beam.numbers)
    columns = filled({name: column for name, column in given.items() if name != "d_prime"})
    d_prime = np.nan_to_num(given.get("d_prime", np.nan * columns["d"]), nan=settings.practice.top_steel_depth)
    bare = design_rules(settings, beam, "tee" if "bw" in columns else "singly")
    limits = computed(bare, ["As_min", "As_max", "As_limit"], columns)
    most = np.fmin(limits["As_max"], limits.get("As_limit", np.nan)) * (1 - _HAIR)
    held_by = exceeded(settings, bare, columns | {"As": most}) if bare.has_users_rules else {}
    if bare.has_users_rules:
        most = within_ceilings(settings, bare, columns, most)
    fullest = computed(bare, ["c", "phi", "Mn", "phiMn"], columns | {"As": most})
    if bare.has_users_rules:
        fullest["phi"] = factor(settings, bare, columns | {"As": most})
        fullest["phiMn"] = fullest["phi"] * fullest["Mn"]
    Mn = columns["Mu"] / fullest["phi"] * (1 + _HAIR)
    topped = columns["Mu"] > fullest["phiMn"] * (1 + _BORDER)
    phi, needed = fullest["phi"], Mn * 0
    if not topped.all():
        if bare.has_users_rules:
            phi = np.where(topped, phi, _settled_factor(settings, bare, columns, most, phi))
            Mn = columns["Mu"] / phi * (1 + _HAIR)
        needed = _carrying(bare, columns, Mn, most)
    least = least_steel(settings, bare, columns, limits["As_min"]) if bare.has_users_rules else limits["As_min"]
    As, As_prime = np.maximum(needed, least * (1 + _HAIR)), np.zeros_like(needed)
    working = limits | {"phi": phi, "Mn_max": fullest["Mn"], "Mn": Mn, "As_strength": needed, "As_most": most}
    # Only the least steel can pass a limit here. Any other check that it fails is left to the verdict.
    beyond = exceeded(settings, bare, columns | {"As": As}, named=True) if bare.has_users_rules else {}
    beyond = {name: ~topped & over for name, over in beyond.items()}
    if topped.any():
        share = np.nan_to_num(columns.get("share", 1.0), nan=1.0)
        state = columns | {"Mn": Mn, "c": fullest["c"] * share, "d_prime": d_prime}
        deepest = np.where(topped, fullest["c"], np.inf)
        if bare.has_users_rules:
            both, over = _under_own_rules(settings, beam, state | {"factor": phi}, deepest, fullest["Mn"], most)
            beyond |= {name: where | beyond.get(name, False) for name, where in over.items()}
            working |= {name: np.where(topped, both[own], working[name]) for name, own in _SETTLED.items()}
            working["c_capped"] = both["c_capped"]
        else:
            both = _with_top_steel(settings, beam, state, deepest)
        is_free = topped & (share == 1)
        both, deepened = _deepened(
            settings, beam, state | {"Mn": working["Mn"], "factor": working["phi"]}, both, is_free
        )
        beyond = {name: where & ~deepened for name, where in beyond.items()}
        As, As_prime = np.where(topped, both["As"], As), np.where(topped, both["As_prime"], 0.0)
        working |= {"c_max": fullest["c"], "c_chosen": state["c"], "c": both["c"]}
        working |= {"Mn_held": both["Mn"], "deducted": both["deducted"]}
    for where in beyond.values():
        As = np.where(where, np.nan, As)
    return Steel(As, As_prime, d_prime, working, beyond=beyond, held_by=held_by)


def _section(ruleset: RuleSet) -> tuple[str, ...]:
    """A user's stresses may rest on dt too."""
    return (*_SECTION, "dt") if ruleset.has_users_rules else _SECTION


def _carrying(ruleset: RuleSet, columns: Columns, Mn: np.ndarray, most: np.ndarray) -> np.ndarray:
    found = computed(ruleset, ["As"], columns | {"Mn": Mn}, ["Mn", *_section(ruleset)])["As"]
    return np.asarray(np.minimum(np.nan_to_num(found), most))


def _settled_factor(
    settings: DesignBasis, ruleset: RuleSet, columns: Columns, most: np.ndarray, at_most: np.ndarray
) -> np.ndarray:
    """φ of the least steel that serves, where φ falls as steel is added. The trials start from hardly any steel."""
    phi = factor(settings, ruleset, columns | {"As": most / 100})
    for _ in range(_MOST_TRIALS):
        As = _carrying(ruleset, columns, columns["Mu"] / phi * (1 + _HAIR), most)
        assumed, phi = phi, factor(settings, ruleset, columns | {"As": As})
        settled = np.abs(phi / assumed - 1) < _HAIR
        if np.all(settled | np.isnan(phi)):
            break
    return np.where(settled, phi, at_most)


def of_chosen_ratio(values: Mapping[str, float], is_factored: bool = False, meets_least: bool = False) -> Steel:
    """The steel of a section that was sized for it, from that section's analysis. It never needs top steel.

    With `is_factored` the share of Mn that carries the moment need not be φ. With `meets_least` the checks ask
    for no more steel, whatever As_min is.
    """
    working = {name: values[name] for name in ("As_min", "phi", "Mn")} | {"As_strength": values["As"]}
    working |= {"phi": values["Mu"] / values["Mn"]} if is_factored else {}
    As = values["As"] if meets_least else max(values["As"], values["As_min"])
    ductile = values["As"] <= values["As_max"] * (1 + _BORDER)
    return Steel(np.array([As]), np.zeros(1), np.full(1, np.nan), as_columns(working), ductile)


def found_by_search(areas: Mapping[str, float]) -> Steel:
    """It has no working."""
    found = as_columns({"As_prime": 0.0, "d_prime": np.nan, **areas})
    return Steel(found["As"], found["As_prime"], found["d_prime"], {})


def _under_own_rules(
    settings: DesignBasis, beam: Beam, state: Columns, deepest: np.ndarray, Mn_max: np.ndarray, most: np.ndarray
) -> tuple[Columns, dict[str, np.ndarray]]:
    """A user's code may have another φ, or other limits, with top steel. Also returns where a limit is passed."""
    model, topped = "tee-doubly" if "bw" in state else "doubly", np.isfinite(deepest)
    ruleset, phi = design_rules(settings, beam, model), state["factor"]
    # A limit that even ample top steel near the face leaves where it is stands in the way, whatever d_prime is.
    ample = state | {"As": most * (1 + _STEP_OVER), "As_prime": most / 2, "d_prime": state["c"] / 10}
    beyond = {name: topped & over for name, over in exceeded(settings, ruleset, ample).items()}
    weak = np.zeros_like(topped)
    for _ in range(_MOST_TRIALS):
        found = _with_top_steel(settings, beam, state, deepest)
        found |= {"factor": phi, "Mn_needed": state["Mn"], "c_capped": state["c"]}
        steel = state | {name: found[name] for name in ("As", "As_prime")}
        own, over = factor(settings, ruleset, steel), exceeded(settings, ruleset, steel)
        if settings.displaced_concrete:
            other = design_rules(settings, beam, model, displaced=True)
            own = np.where(found["deducted"], factor(settings, other, steel), own)
            over = {
                n: np.where(found["deducted"], each, over[n]) for n, each in exceeded(settings, other, steel).items()
            }
        # Once the axis has risen so far that the top bars no longer help, the limit is still what stands in the way.
        lost = np.isnan(found["As"])
        beyond = {name: np.where(lost, beyond.get(name, False), topped & each) for name, each in over.items()}
        # A φ so much greater that the top steel would not be needed cannot be had without it.
        differs = topped & (np.abs(own / phi - 1) > _BORDER) & (state["Mu"] / own > Mn_max)
        weak = np.where(np.isnan(own), weak, differs & (own < phi))
        too_much = np.logical_or.reduce([np.zeros_like(topped), *beyond.values()]) & ~differs & ~lost
        if not np.any(differs | too_much):
            break
        phi = np.where(differs, own, phi)
        state = state | {
            "factor": phi,
            "Mn": state["Mu"] / phi * (1 + _HAIR),
            "c": state["c"] * np.where(too_much, _RAISE, 1),
        }
    # More steel only lowered the share of Mn that counts, as it does under a cap on the strength.
    return found, beyond | dict.fromkeys(strength_checks(settings, ruleset, state), weak)


def _deepened(
    settings: DesignBasis, beam: Beam, state: Columns, held: Columns, is_free: np.ndarray
) -> tuple[Columns, np.ndarray]:
    """The least top steel, where the limits let the neutral axis lie deeper than it was `held`; and where that is.

    A limit on the area may credit top steel with more stress than it has. The deeper the axis, the less top steel the
    moment needs, so the search is for the deepest one that the analysis allows.
    """
    d, d_prime = state["d"], state["d_prime"]

    def analysis(steel: Columns) -> States:
        return analysed(settings, beam.without("share").having(d_prime=d_prime, **{n: steel[n] for n in _STEEL}))

    def at(c: np.ndarray) -> Columns:
        return _with_top_steel(settings, beam, state | {"c": c}, np.where(is_free, d, np.inf))

    def is_allowed(c: np.ndarray) -> np.ndarray:
        steel = at(c)
        found = analysis(steel)
        bounds = (
            passed
            for each, passed in found.checks.items()
            if is_strength(each.condition) or is_ceiling(each.condition, found.ruleset)
        )
        most = np.fmin(found.values["As_max"], found.values.get("As_limit", np.nan))
        return np.asarray(np.logical_and.reduce([is_free, steel["As_prime"] > 0, steel["As"] <= most, *bounds]))

    start, lost = np.fmax(state["c"], d_prime), np.isnan(held["As"])
    low = np.full(d.shape, np.nan)
    for step in _PROBES if np.any(is_free & lost) else _PROBES[:1]:
        low = np.where(is_allowed(start * step), start * step, low)
    has_slack = ~np.isnan(low)
    if not has_slack.any():
        return held, has_slack
    c = last_that_holds(is_allowed, np.where(has_slack, low, d), d) * (1 - _INSIDE)
    found = at(c)
    # Limits that are more generous with any top steel at all would leave a mere trace of it.
    is_better = is_allowed(c) & (found["As_prime"] > _TRACE * found["As"]) & ~(found["As_prime"] >= held["As_prime"])
    before = analysis(held).checks
    is_no_worse = (passed | ~before[each] | lost for each, passed in analysis(found).checks.items())
    deepened = np.asarray(np.logical_and.reduce([has_slack, is_better, *is_no_worse]))
    return held | {name: np.where(deepened, found[name], held[name]) for name in found}, deepened


def _with_top_steel(settings: DesignBasis, beam: Beam, state: Columns, deepest: np.ndarray) -> Columns:
    """The neutral axis is held at `c`, and the two steels make up the rest of the moment."""
    model = "tee-doubly" if "bw" in state else "doubly"
    given = ["Mn", "c", "d_prime", *_section(design_rules(settings, beam, model))]

    def solved(displaced: bool) -> Columns:
        found = computed(design_rules(settings, beam, model, displaced), ["As", "As_prime", "a"], state, given)
        return found | {"c": state["c"], "Mn": state["Mn"], "deducted": np.full(state["c"].shape, displaced)}

    found = solved(False)
    for _ in range(_MOST_TRIALS if settings.displaced_concrete else 0):
        plain, deducted = solved(False), solved(True)
        found = {name: np.where(plain["a"] > state["d_prime"], deducted[name], plain[name]) for name in plain}
        # With the bars near the edge of the block a second, weaker state can balance too. It must pass as well.
        trial = beam.without("share").having(As=found["As"], As_prime=found["As_prime"], d_prime=state["d_prime"])
        weaker = analysed(settings, trial).values
        too_deep = weaker["c"] > deepest * (1 + _BORDER)
        strength = state["factor"] * weaker["Mn"] if "factor" in state else weaker["phiMn"]
        short = np.where(too_deep | np.isinf(deepest), 1, state["Mu"] / strength)
        if not np.any(too_deep | (short > 1 + _BORDER)):
            break
        state = state | {
            "c": state["c"] * np.where(too_deep, _RAISE, 1),
            "Mn": state["Mn"] * np.where(short > 1 + _BORDER, short + 1e-6, 1),
        }
    return found
