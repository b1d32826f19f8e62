"""Designs a beam with bars of a named size, by adding bars until the analysis passes."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from rcsym.bars import US_BARS
from rcsym.beams.analysis.bar_layout import per_layer, placed, room, with_bars
from rcsym.beams.analysis.outcome import Check, Outcome, detailing_note, outcome_of
from rcsym.beams.design.areas import NOT_FOUND, DesignOutcome, steel_for
from rcsym.beams.design.own_provisions import (
    is_ceiling,
    sides,
)
from rcsym.beams.design.search import has_room, is_sound
from rcsym.beams.input.beam_values import Beam, DesignBasis
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import DesignError, InputError, listed
from rcsym.rules.leanings import FLOORS, is_strength
from rcsym.values import bar

_METRIC_BARS = (10, 12, 16, 20, 25, 28, 32, 36, 40)


def _arranged(settings: DesignBasis, beam: Beam) -> DesignOutcome:
    """Starts from the steel that one layer would need, and adds bars until the analysis passes."""
    size, top_size = beam.bars["bar"], beam.bars.get("top_bar", beam.bars["bar"])
    beam = beam.without("As", "rho").having(detailing_note(settings, beam, "The bars are placed"))
    if per_layer(settings, beam, size) < 2:
        raise DesignError(
            f"two {size.label} bars need a web {room(settings, beam, size)['least_width']:.4g} {settings.length} wide"
        )
    top_depth = {"d_prime": beam.numbers.get("d_prime", room(settings, beam, top_size)["inset"])}
    count, top_count = 2, 0
    trials: list[tuple[Outcome, str]] = []

    def given_up(cause: str) -> DesignError:
        checks = trials[-1][0].checks if trials and settings.code.is_users else ()
        failed = listed([f"'{each.name}'" for each in checks if not each.passed])
        return DesignError(cause + f", and the last trial fails the check {failed}" * bool(failed))

    while True:
        bars = placed(settings, beam, size, count)
        if top_count > per_layer(settings, beam, top_size):
            most = per_layer(settings, beam, top_size)
            raise given_up(f"the top steel needs more than the {most} bars of {top_size.label} that fit in a layer")
        top = placed(settings, beam, top_size, top_count) if top_count else None
        trial = with_bars(beam, bars, top)
        if not has_room(trial, bars):
            raise given_up(f"{count} bars of {size.label} need {len(bars.layers)} layers, too many for this depth")
        steel = steel_for(settings, trial.having(**top_depth))
        least = (
            _enough(steel.As[0], size.area),
            _enough(steel.As_prime[0], top_size.area) if "share" in beam.numbers else 0,
        )
        if not trials and (2 == count < least[0] or top_count < least[1]):
            count, top_count = max(count, least[0]), max(top_count, least[1])
            continue
        outcome = outcome_of(settings, trial if top else trial.without("d_prime"), bars, top)
        fault = _fault(outcome)
        if not fault:
            return DesignOutcome(outcome, steel, tuple(trials))
        trials.append((outcome, fault))
        count, top_count = (
            (count + 1, top_count) if fault in ("strength", "minimum steel") else (count, max(2, top_count + 1))
        )


def _enough(area: float, each: float) -> int:
    return max(2, math.ceil(area / each - 1e-9)) if area else 0


def _kind(check: Check, ruleset: RuleSet) -> str:
    """A check of a user's code may have any name."""
    if is_strength(check.condition):
        return "strength"
    if not sides(check.condition)[0].names().isdisjoint(FLOORS):
        return "minimum steel"
    return "maximum steel" if is_ceiling(check.condition, ruleset) else check.name


def _fault(outcome: Outcome) -> str:
    """What more bars must mend. A lack of ductility comes first, as more tension bars would make it worse."""
    failed = [_kind(check, outcome.ruleset) for check in outcome.checks if not check.passed]
    values, ruleset = outcome.values, outcome.ruleset
    by_strain = "eps_tc" in Matching(ruleset.rules.values(), ruleset.given).needs(("phi", "As_max"))
    if values["eps_t"] < values["eps_tc"] if by_strain and "eps_tc" in values else values["As"] > values["As_max"]:
        failed.append("ductility")
    return next(
        (
            name
            for name in ("ductility", "maximum steel", "inner layer yields", "strength", "minimum steel")
            if name in failed
        ),
        "",
    )


def with_bars_at_least_depth(settings: DesignBasis, beam: Beam) -> DesignOutcome:
    """The least rounded depth, from the one that sizing found, at which the bars suffice without top steel."""
    step, size, d = settings.practice.depth_step, beam.bars["bar"], beam.numbers["d"]
    count = _enough(beam.numbers.get("As") or steel_for(settings, beam).As[0], size.area)
    if per_layer(settings, beam, size) < 2:
        return with_bars_or_advice(settings, beam)
    h = math.ceil((d + placed(settings, beam, size, count).centroid) / step - 1e-9) * step
    beam = beam.without("d", "share").having(f"h is rounded up to a multiple of {step:g} {settings.length}.")
    for more in range(30):
        with suppress(DesignError):
            found = _arranged(settings, beam.having(h=h + more * step))
            if found.outcome.top_bars is None:
                return found
    return with_bars_or_advice(settings, beam.having(h=h))


def with_bars_or_advice(settings: DesignBasis, beam: Beam) -> DesignOutcome:
    try:
        return _arranged(settings, beam)
    except DesignError as error:
        remedies = listed(_remedies(settings, beam), "or")
        if settings.code.is_users:  # its checks may ask for what the search does not vary
            advice = f". It works with {remedies}" * bool(remedies)
            cause = str(error).removeprefix(f"{NOT_FOUND}: ")
            raise DesignError(f"no arrangement of bars was found: {cause}{advice}") from None
        remedies = remedies or "a much larger section or stronger concrete"
        raise DesignError(f"no arrangement of bars works: {error}. It would with {remedies}") from None


def _remedies(settings: DesignBasis, beam: Beam) -> Iterator[str]:
    """Single changes, each tried, with which the design succeeds."""

    def works(changed: Beam) -> bool:
        with suppress(DesignError, InputError):
            return is_sound(_arranged(settings, changed).outcome)
        return False

    names = (
        [f"#{each}" for each in US_BARS]
        if beam.bars["bar"].label.startswith("#")
        else [f"{each}mm" for each in _METRIC_BARS]
    )
    sizes = sorted(names, key=lambda name: abs(bar(name, settings.length).diameter - beam.bars["bar"].diameter))
    yield from [f"bar={name}" for name in sizes if works(replace(beam, bars={"bar": bar(name, settings.length)}))][:1]
    step = 5 * settings.practice.depth_step
    for name in ("bw" if "bw" in beam.numbers else "b", "h" if "h" in beam.numbers else "d"):
        larger = ((beam.numbers[name] // step + more) * step for more in range(1, 16))
        value = next((value for value in larger if works(beam.having(**{name: value}))), None)
        yield from [f"{name}={value:g}"] if value else []
