"""What is found for one beam."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from rcsym.beams.analysis.bar_layout import Bars, per_layer, placed, room, with_bars
from rcsym.beams.analysis.breaches import broken_requirement
from rcsym.beams.analysis.columns_of_beams import analysed, service_rules, strength_rules
from rcsym.beams.analysis.demands import Demand, checked_names, due, model_of, required_of_bars, withheld
from rcsym.beams.analysis.flange import with_flange
from rcsym.beams.analysis.ranges import range_broken
from rcsym.beams.analysis.unused import unused
from rcsym.beams.input.beam_values import ROOM, Beam, DesignBasis, check_order
from rcsym.beams.input.geometry import require_possible
from rcsym.beams.kernel_calls import computed
from rcsym.engine.model.coherent_units import coherent
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import InputError, listed, shortened
from rcsym.formula.evaluation import evaluate_columns
from rcsym.formula.parse import parse
from rcsym.formula.tree import Expr
from rcsym.rules.choices import SERVICE_MODELS
from rcsym.rules.stated import file_stating

NO_STATE = "the rules have no admissible state for this section"


@dataclass(frozen=True)
class Check:
    """`value` and `limit` are the two sides of `condition`."""

    name: str
    clause: str
    condition: Expr = field(repr=False)
    value: float
    limit: float
    passed: bool


@dataclass(frozen=True)
class Outcome:
    settings: DesignBasis
    beam: Beam
    ruleset: RuleSet
    values: dict[str, float]
    regime: str
    failure: str
    checks: tuple[Check, ...]
    bars: Bars | None = None
    top_bars: Bars | None = None
    unchecked: dict[str, str] = field(default_factory=dict)  # each check that was not made, and the input that it needs
    unused: dict[str, str] = field(default_factory=dict)  # each input that had no bearing, and why
    unreached: tuple[str, ...] = ()  # the limits that take the steel at a stress which it does not have

    @property
    def adequate(self) -> bool:
        """Whether the checks that were made are passed. `verdict` also says whether all were made."""
        return all(check.passed for check in self.checks)

    @property
    def verdict(self) -> str:
        return "inadequate" if not self.adequate else "unchecked" if self.unchecked else "adequate"

    @property
    def reported(self) -> dict[str, float]:
        """`values`, less those that would mislead."""
        hidden = withheld(self.settings, self.ruleset, self.beam.numbers).union(self.unreached)
        return {name: value for name, value in self.values.items() if name not in hidden}

    def accounting_for(self, given: Beam, *others: str) -> "Outcome":
        """With those of the beam's inputs, and of the other options and names given, that were not used."""
        found = {*self.values, *["bars"] * bool(self.bars)}
        return replace(self, unused=unused(self.settings, {*given.names, *others}, given.words, found, self.unchecked))


def outcome_of(settings: DesignBasis, beam: Beam, bars: Bars | None = None, top_bars: Bars | None = None) -> Outcome:
    check_order(settings, beam.numbers)
    if bars and (checked := checked_names(settings).intersection(ROOM)):
        laid_out = room(settings, beam, bars.bar)
        beam = beam.having(**{name: laid_out[name] for name in checked if name in laid_out.space.ruleset.quantities})
    states = analysed(settings, beam)
    values = {name: column[0].item() for name, column in states.values.items() if not math.isnan(column[0])}
    if states.needed.unsolved[0]:
        raise why_no_state(settings, beam, states.needed.cause())
    if broken := broken_requirement(settings, beam):
        raise broken
    # Bars that were laid out have their true places, so there is nothing to infer.
    require_possible(settings, beam, values, bool(states.adequate[0]) and bars is None)
    made = {each: passed[0] for each, passed in states.checks.items() if each.condition.names() <= values.keys()}
    checks = tuple(_check(each, values, bool(passed)) for each, passed in made.items())
    ruleset = strength_rules(settings, beam, model_of(values), bool(states.deducted[0]))
    if settings.displaced_concrete and "As_prime" in values and not states.deducted[0]:
        beam = beam.having("The top bars lie below the stress block, so they displace no stressed concrete.")
    unchecked = {name: source for (name, source), where in states.unchecked.items() if where[0]}
    if any(each.is_reduced for each in made):
        beam = beam.having("Where a check names a flange or top steel that this section lacks, that part has no size.")
    on_area = (each for each in due(settings, beam.words.get("shape", ""), values) if not each.is_users)
    is_open = "Ac" not in values and any("Ac" in each.condition.names() for each in on_area)
    if is_open and {"h", "hf"}.isdisjoint(unchecked.values()):
        size = "hf" if "h" in values else "h"
        beam = beam.having(f"The most steel allowed is a share of the whole section; it is met whatever {size} is.")
    if settings.code.is_users and "Mcr" in values:
        beam = beam.having(*_otherwise_in_service(settings, beam, ruleset, values))
    if unreached := tuple(name for name, where in states.unreached.items() if where[0]):
        beam = beam.having(
            f"The result leaves out {listed(unreached)}: the steel does not yield at the strain that sets them."
        )
    regime, failure = states.regime[0], states.failure[0]
    return Outcome(
        settings, beam, ruleset, values, regime, failure, checks, bars, top_bars, unchecked, unreached=unreached
    )


def _otherwise_in_service(
    settings: DesignBasis, beam: Beam, ruleset: RuleSet, values: dict[str, float]
) -> Iterator[str]:
    """A result has one value for each name, but a user's file may give a quantity another in a model of service."""
    models = {model: service_rules(settings, beam, model) for model in SERVICE_MODELS[: 1 + ("M" in values)]}
    stated = ruleset.stated.union(*(each.stated for each in models.values()))
    others: dict[tuple[str, str], list[str]] = {}
    for model, service in models.items():
        matching = Matching(service.rules.values(), service.given)
        shared = stated & ruleset.quantities.keys() | {"Ec", "n"}
        names = sorted(shared & service.quantities.keys() & values.keys())
        names = [name for name in names if matching.determines(name) and "M" not in matching.needs([name])]
        for name, value in computed(service, names, beam.numbers).items() if names else ():
            if not math.isclose(float(value), values[name], rel_tol=1e-9):
                others.setdefault((name, settings.written(name, float(value))), []).append(model)
    for (name, other), where in others.items():
        place = "In service" if len(where) == len(models) else f"In the {where[0]} section"
        users = "the strength, the checks" if name in ruleset.quantities else "the stresses, the checks"
        yield f"{place} {other}; {users} and the result have {settings.written(name, values[name])}."


def why_no_state(settings: DesignBasis, beam: Beam, cause: str = "") -> InputError:
    if beam.numbers.get("Mu") == 0 and "Mu" in strength_rules(settings, beam, model_of(beam.numbers)).given:
        return InputError(f"Mu = 0: {settings.code.title} has a provision that rests on Mu; give a moment above zero")
    unknown = f"{file_stating(settings.code).name}: {NO_STATE}" if settings.code.is_users else NO_STATE
    return broken_requirement(settings, beam) or InputError(
        range_broken(settings, beam.numbers, beam.words) or cause or unknown
    )


def _check(demand: Demand, values: dict[str, float], passed: bool) -> Check:
    value, limit = (float(evaluate_columns(side, values)) for side in demand.condition.args)
    if not math.isfinite(value + limit):
        raise InputError(f"the check '{demand.name}' has no value for this section")
    return Check(demand.name, demand.clause, demand.condition, value, limit, passed)


def complete(beam: Beam) -> Beam:
    """The beam, if it can be analysed."""
    if {"b", "h", "As"} <= beam.numbers.keys():
        beam.require("d", why=": h (or D) is the overall depth. Give the effective depth, or As as bars of one size")
    beam.require("b", "d", "As", "fc", "fy")
    if "As_prime" in beam.numbers:
        beam.require("d_prime", why=": As_prime needs its depth")
    return beam if "As_prime" in beam.numbers else beam.without("d_prime")


def analyse_one(settings: DesignBasis, beam: Beam) -> Outcome:
    beam, bars, top_bars = with_flange(settings, beam), None, None
    if beam.numbers.get("As_prime") == 0:
        beam = beam.without("As_prime")
    if "d" not in beam.numbers and "h" in beam.numbers and "As" in beam.counts and "b" in beam.numbers:
        if "dt" in beam.numbers:
            raise InputError("dt is given without d; give both, or neither so that the bars are laid out")
        bars, top_bars = (_laid_out(settings, beam, name) for name in ("As", "As_prime"))
        assert bars is not None
        if {"As_prime", "d_prime"} <= beam.numbers.keys():
            beam = beam.having("The top steel lies at the d_prime that is given; the cover does not place it.")
        beam = with_bars(beam, bars, top_bars).having(
            detailing_note(settings, beam, "As no d is given, the bars are placed")
        )
        if beam.numbers["d_inner"] < beam.numbers["h"] / 3:
            raise InputError(f"As: {bars.count} bars need {len(bars.layers)} layers, for which h is too small")
    outcome = outcome_of(settings, complete(beam), bars, top_bars)
    if broken := outside_a_range(outcome):
        raise InputError(broken)
    return outcome


def outside_a_range(outcome: Outcome) -> str:
    """In words, or nothing. Where bars are laid out, the room for them is tested too."""
    settings, beam, values = outcome.settings, outcome.beam, outcome.values
    if outcome.bars and settings.code.is_users:
        state = room(settings, beam, beam.bars.get("bar") or beam.counts["As"][1])
        values = {name: state[name] for name in ROOM if name in state.space.ruleset.quantities} | values
    return range_broken(settings, values, beam.words) or next(_breaches_of_bars(outcome), "")


def _breaches_of_bars(outcome: Outcome) -> Iterator[str]:
    settings = outcome.settings
    for bars in filter(None, (outcome.bars, outcome.top_bars)):
        for text in required_of_bars(settings, outcome.values):
            ruleset, state = settings.detailing("bar-spacing"), room(settings, outcome.beam, bars.bar, bars.layers[0])
            values = {name: state[name] for name in parse(text).names()}
            condition = coherent(parse(text), {name: ruleset.quantities[name].measure for name in values})[0]
            if not evaluate_columns(condition, values):
                has = ruleset.values_text(values, values)
                yield f"{file_stating(settings.code).name}: it requires {shortened(text)}, but these bars have {has}"


def _laid_out(settings: DesignBasis, beam: Beam, name: str) -> Bars | None:
    if name not in beam.counts or name not in beam.numbers:
        return None
    count, bar = beam.counts[name]
    most = per_layer(settings, beam, bar)
    if name == "As_prime" and count > most:
        if "d_prime" in beam.numbers:
            return None
        raise InputError(
            f"As_prime: top bars are laid out in one layer, which holds {max(most, 0)} of {bar.label}, not {count}; "
            "use fewer bars or a wider web, or give d_prime"
        )
    if most < 1:
        raise InputError(f"{name}: no {bar.label} bar fits in this width; give d")
    return placed(settings, beam, bar, count)


def detailing_note(settings: DesignBasis, beam: Beam, start: str) -> str:
    state = room(settings, beam, beam.bars.get("bar") or beam.counts["As"][1])
    cover, stirrup, gap = (f"{state[name]:.4g} {settings.length}" for name in ("cover", "stirrup", "layer_spacing"))
    return f"{start} with {cover} of cover, {stirrup} stirrups and {gap} between layers, outer layers filled first."


def iteration(outcome: Outcome) -> list[dict[str, float]]:
    """The top steel's stress by trial and error, starting from yield. It ends early where the trials run away."""
    ruleset, values = outcome.ruleset, outcome.values
    if "As_prime" not in values:
        raise InputError("there is nothing to iterate: the section has no top steel")
    known = outcome.beam.numbers
    trial = _without_compatibility(ruleset)
    stress = float(
        computed(ruleset, ["fs_prime"], known | {"c": 1e6 * values["d"]}, ["c", "d_prime", "fc", "fy"])["fs_prime"]
    )
    rows: list[dict[str, float]] = []
    while len(rows) < 25 and not (rows and math.isclose(rows[-1]["assumed"], stress, rel_tol=1e-3)):
        state = computed(trial, ["a", "c"], known | {"fs_prime": stress}, [*ruleset.given, "fs_prime"])
        found = float(computed(ruleset, ["fs_prime"], known | state, ["c", "d_prime", "fc", "fy"])["fs_prime"])
        if math.isnan(found):
            break
        rows.append({"assumed": stress, "a": float(state["a"]), "c": float(state["c"]), "fs_prime": found})
        stress = found
    return rows


@lru_cache(maxsize=16)
def _without_compatibility(ruleset: RuleSet) -> RuleSet:
    return replace(
        ruleset, rules={name: rule for name, rule in ruleset.rules.items() if name != "top_steel"}, requires=()
    )
