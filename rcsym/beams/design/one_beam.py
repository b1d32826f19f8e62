"""Designs one beam: its size if that is open, its steel, and its bars if a size of bar is named."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from rcsym.bars import US_BARS
from rcsym.beams.analysis.bar_layout import per_layer, placed, room, with_bars
from rcsym.beams.analysis.breaches import broken_requirement
from rcsym.beams.analysis.demands import model_of
from rcsym.beams.analysis.flange import with_flange
from rcsym.beams.analysis.outcome import Check, Outcome, detailing_note, outcome_of, outside_a_range, why_no_state
from rcsym.beams.design.own_provisions import (
    counts_top_steel,
    design_rules,
    has_no_plain_strength,
    is_ceiling,
    is_floor,
    refuse_unsolved,
    sides,
)
from rcsym.beams.design.search import arrangements, has_room, is_sound, least_areas, suffices
from rcsym.beams.design.sizing import flanged_depth, sized
from rcsym.beams.design.steel import Steel, found_by_search, of_chosen_ratio, required
from rcsym.beams.input.beam_values import Beam, DesignBasis, check_order
from rcsym.beams.input.geometry import NoRoom
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import DerivationError, DesignError, InputError, listed
from rcsym.rules.leanings import FLOORS, is_strength
from rcsym.values import bar

TOO_SHALLOW = (
    "top steel is needed, but it would lie too near the neutral axis to help; deepen the section or reduce d_prime"
)
_TOO_SMALL = "the section is too small for this moment"
_NOT_FOUND = "no design was found"
_METRIC_BARS = (10, 12, 16, 20, 25, 28, 32, 36, 40)
_CROWDED = 0.06  # of the web; more steel than this is hard to place


@dataclass(frozen=True)
class DesignOutcome:
    outcome: Outcome  # the analysis of what is provided
    steel: Steel  # what that section needs
    trials: tuple[tuple[Outcome, str], ...] = ()  # arrangements that failed, and why
    sizes: tuple[dict[str, float], ...] = ()  # the sections from which one was chosen


def design_one(settings: DesignBasis, beam: Beam, widths: Sequence[float] = ()) -> DesignOutcome:
    beam = with_flange(settings, beam)
    beam.require("Mu", "fc", "fy")
    check_order(settings, beam.numbers)
    numbers = beam.numbers
    sizes: list[dict[str, float]] = []
    if "top_bar" in beam.bars and "bar" not in beam.bars:
        raise InputError("bar is missing: top_bar needs a size for the tension bars too")
    if "bar" in beam.bars and ("dt" in numbers or {"d", "h"} <= numbers.keys()):
        raise InputError("with a bar size the depths follow from the bars; give h or d, not both, and no dt")
    if "h" in numbers and "d" not in numbers and "bar" not in beam.bars:
        settings.require("bar-spacing", "the placing of bars", "give d")
        raise InputError("d is missing: give it, or a bar size such as bar=20mm so that it follows from h")
    open_size = "b" not in numbers or not {"d", "h"} & numbers.keys()
    if not open_size and (widths or "rho" in numbers):
        raise InputError("the depth is given, so rho and several widths have nothing to choose; leave out d and h")
    if broken := broken_requirement(settings, beam):
        raise broken
    if open_size and "bw" in numbers:
        beam = flanged_depth(settings, beam)
    elif open_size:
        beam, sizes = sized(settings, beam, widths)
    # A ratio or a share sets the steel, so there is then nothing to search for.
    may_search = {"As", "rho", "share"}.isdisjoint(beam.numbers) and not (open_size and "bar" in beam.bars)
    try:
        found = _directly(settings, beam, open_size and "d" not in numbers)
    except DesignError:
        if may_search and settings.code.is_users and (searched := _searched(settings, beam)):
            return searched
        raise
    if may_search and not is_sound(found.outcome):
        note = "A search of other amounts of steel found none that meets every check."
        found = _searched(settings, beam) or replace(found, outcome=_noted(found.outcome, note))
    elif has_no_plain_strength(settings, beam):
        note = "The design is for the reduced strength, which no check sets against Mu, so less may serve."
        searched = _searched(settings, beam) if may_search else None
        found = searched or replace(found, outcome=_noted(found.outcome, note))
    elif may_search and settings.code.is_users and found.outcome.bars and not suffices(found.outcome, found.steel):
        found = replace(found, steel=_needed_at(settings, found.outcome.beam))
    return replace(found, sizes=tuple(sizes))


def _noted(outcome: Outcome, note: str) -> Outcome:
    return replace(outcome, beam=outcome.beam.having(note))


def _directly(settings: DesignBasis, beam: Beam, open_depth: bool) -> DesignOutcome:
    """By the working that a sheet can show."""
    if "bar" in beam.bars:
        found = _deepened(settings, beam) if open_depth else _advising(settings, beam)
    else:
        try:
            found = _continuous(settings, beam)
        except NoRoom as error:
            raise DesignError(f"{_TOO_SMALL}: {error}") from None
    if outside := outside_a_range(found.outcome):
        raise DesignError(f"the section that carries this moment is outside a range of {outside}")
    return found


def _searched(settings: DesignBasis, beam: Beam) -> DesignOutcome | None:
    beam = beam.having("The steel is the least that a search found to meet every check.")
    if "bar" in beam.bars:
        return _searched_bars(settings, beam.having(detailing_note(settings, beam, "The bars are placed")))
    areas = least_areas(settings, beam, beam.numbers.get("d_prime", settings.practice.top_steel_depth))
    if areas is None:
        return None
    provided = _with_top_depth(settings, beam, areas["d_prime"]) if "d_prime" in areas else beam.without("d_prime")
    return DesignOutcome(outcome_of(settings, provided.having(**areas)), found_by_search(areas))


def _searched_bars(settings: DesignBasis, beam: Beam) -> DesignOutcome | None:
    for trial, bars, top in arrangements(settings, beam):
        with suppress(InputError):
            outcome = outcome_of(settings, trial, bars, top)
            if is_sound(outcome) and not outside_a_range(outcome):
                return DesignOutcome(outcome, _needed_at(settings, trial))
    return None


def _needed_at(settings: DesignBasis, laid_out: Beam) -> Steel:
    """At the depths of the bars that were chosen."""
    areas = least_areas(settings, laid_out, laid_out.numbers.get("d_prime", math.inf))
    return found_by_search(areas or laid_out.numbers)


def _with_top_depth(settings: DesignBasis, beam: Beam, depth: float) -> Beam:
    if "d_prime" in beam.numbers:
        return beam
    note = f"Top steel is needed, and is assumed to lie at {settings.written('d_prime', depth)}."
    return beam.having(note, d_prime=depth)


def _steel(settings: DesignBasis, beam: Beam) -> Steel:
    try:
        steel = required(settings, beam.without("As", "As_prime", "M", "d_inner"))
    except DerivationError:
        if settings.code.is_users and not counts_top_steel(settings):
            raise DesignError(f"{_NOT_FOUND}: top steel would be needed, and this code does not count it") from None
        raise
    if math.isnan(steel.As[0]) and settings.code.is_users and beam.numbers["Mu"]:
        names = beam.numbers.keys() - {"As_prime"}
        for model in (model_of(names), *[model_of({*names, "As_prime"})] * bool(steel.As_prime[0])):
            refuse_unsolved(settings, design_rules(settings, beam, model), beam.numbers | {"d_prime": steel.d_prime})
    # The search tries one family of sections, so under a user's checks it cannot tell that no design exists.
    if failed := _named(steel.beyond):
        raise DesignError(f"{_NOT_FOUND}: the steel that was tried for this moment fails the check {failed}")
    if math.isnan(steel.As[0]) and steel.As_prime[0] and (failed := _named(steel.held_by)):
        raise DesignError(
            f"{_NOT_FOUND}: without top steel this moment fails the check {failed}, "
            "and the top steel that was tried lies too near the neutral axis to help"
        )
    if math.isnan(steel.As[0]) and steel.As_prime[0] and settings.code.is_users:
        raise DesignError(f"{_NOT_FOUND}: at the depths of the axis that were tried, {TOO_SHALLOW}")
    if math.isnan(steel.As[0]):
        raise DesignError(TOO_SHALLOW) if steel.As_prime[0] else why_no_state(settings, beam)
    return steel


def _named(checks: Mapping[str, np.ndarray]) -> str:
    return listed([f"'{name}'" for name, where in checks.items() if where[0]])


def _analysed(settings: DesignBasis, beam: Beam) -> Outcome:
    if broken := broken_requirement(settings, beam):
        raise DesignError(f"the section that carries this moment breaks a condition of {broken}")
    return outcome_of(settings, beam)


def _continuous(settings: DesignBasis, beam: Beam) -> DesignOutcome:
    if "As" in beam.numbers:  # the section was sized for this steel
        outcome = _analysed(settings, beam.without("d_prime", "rho", "share"))
        own = settings.code.is_users
        failed = (each for each in outcome.checks if not each.passed)
        # A check whose greater side is nothing asks for top steel, and no share would meet it.
        bounds = (each for each in failed if not sides(each.condition)[1].is_number(0))
        passed = [f"'{each.name}'" for each in bounds if is_ceiling(each.condition, outcome.ruleset)]
        if own and passed and "rho" not in beam.numbers:
            raise DesignError(
                f"the steel at this ratio fails the check {listed(passed)}; give a smaller share, or b and d"
            )
        meets_least = own and all(each.passed for each in outcome.checks if is_floor(each.name, each.condition))
        return DesignOutcome(outcome, of_chosen_ratio(outcome.values, own, meets_least))
    steel = _steel(settings, beam)
    As, As_prime = float(steel.As[0]), float(steel.As_prime[0])
    if As_prime:
        beam = _with_top_depth(settings, beam, float(steel.d_prime[0]))
    is_least = not As_prime and As > steel.working["As_strength"][0]
    if is_least:
        beam = beam.having("The minimum steel governs.")
    if As + As_prime > _CROWDED * beam.numbers.get("bw", beam.numbers["b"]) * beam.numbers["d"]:
        beam = beam.having("This much steel may not fit; name h and a bar size to find out.")
    provided = beam.having(As=As, As_prime=As_prime) if As_prime else beam.having(As=As).without("d_prime")
    outcome = _analysed(settings, provided)
    if As_prime and settings.code.is_users and _has_strength_to_spare(outcome):
        note = "The steel is found with the factors for a section without top steel. Those with it are more generous"
        outcome = _noted(outcome, f"{note}, so less steel may serve.")
    if is_least and settings.code.is_users and _has_steel_to_spare(outcome):
        note = "The steel is As_min, which the code's checks do not ask for in full, so less steel may serve."
        outcome = _noted(outcome, note)
    return DesignOutcome(outcome, steel)


def _has_steel_to_spare(outcome: Outcome) -> bool:
    checks = (each for each in outcome.checks if is_floor(each.name, each.condition))
    is_spare = all(each.passed and not math.isclose(each.value, each.limit, rel_tol=1e-6) for each in checks)
    return is_spare and math.isclose(outcome.values["As"], outcome.values["As_min"])


def _has_strength_to_spare(outcome: Outcome) -> bool:
    checks = (each for each in outcome.checks if is_strength(each.condition))
    is_spare = all(each.passed and not math.isclose(each.value, each.limit, rel_tol=1e-3) for each in checks)
    return is_spare and not outcome.settings.displaced_concrete  # a second state may then have set the steel


def _with_bars(settings: DesignBasis, beam: Beam) -> DesignOutcome:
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
        steel = _steel(settings, trial.having(**top_depth))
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


def _deepened(settings: DesignBasis, beam: Beam) -> DesignOutcome:
    """The least rounded depth, from the one that sizing found, at which the bars suffice without top steel."""
    step, size, d = settings.practice.depth_step, beam.bars["bar"], beam.numbers["d"]
    count = _enough(beam.numbers.get("As") or _steel(settings, beam).As[0], size.area)
    if per_layer(settings, beam, size) < 2:
        return _advising(settings, beam)
    h = math.ceil((d + placed(settings, beam, size, count).centroid) / step - 1e-9) * step
    beam = beam.without("d", "share").having(f"h is rounded up to a multiple of {step:g} {settings.length}.")
    for more in range(30):
        with suppress(DesignError):
            found = _with_bars(settings, beam.having(h=h + more * step))
            if found.outcome.top_bars is None:
                return found
    return _advising(settings, beam.having(h=h))


def _advising(settings: DesignBasis, beam: Beam) -> DesignOutcome:
    try:
        return _with_bars(settings, beam)
    except DesignError as error:
        remedies = listed(_remedies(settings, beam), "or")
        if settings.code.is_users:  # its checks may ask for what the search does not vary
            advice = f". It works with {remedies}" * bool(remedies)
            cause = str(error).removeprefix(f"{_NOT_FOUND}: ")
            raise DesignError(f"no arrangement of bars was found: {cause}{advice}") from None
        remedies = remedies or "a much larger section or stronger concrete"
        raise DesignError(f"no arrangement of bars works: {error}. It would with {remedies}") from None


def _remedies(settings: DesignBasis, beam: Beam) -> Iterator[str]:
    """Single changes, each tried, with which the design succeeds."""

    def works(changed: Beam) -> bool:
        with suppress(DesignError, InputError):
            return is_sound(_with_bars(settings, changed).outcome)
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
