"""Designs one beam: its size if that is open, its steel, and its bars if a size of bar is named."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from rcsym.beams.analysis.breaches import broken_requirement
from rcsym.beams.analysis.flange import with_flange
from rcsym.beams.analysis.outcome import detailing_note, outcome_of, outside_a_range
from rcsym.beams.design.areas import DesignOutcome, noted, with_areas, with_top_depth
from rcsym.beams.design.bar_counts import with_bars_at_least_depth, with_bars_or_advice
from rcsym.beams.design.own_provisions import has_no_plain_strength
from rcsym.beams.design.search import arrangements, is_sound, least_areas, suffices
from rcsym.beams.design.sizing import flanged_depth, sized
from rcsym.beams.design.steel import Steel, found_by_search
from rcsym.beams.input.beam_values import Beam, DesignBasis, check_order
from rcsym.beams.input.geometry import NoRoom
from rcsym.errors import DesignError, InputError

_TOO_SMALL = "the section is too small for this moment"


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
        found = _searched(settings, beam) or replace(found, outcome=noted(found.outcome, note))
    elif has_no_plain_strength(settings, beam):
        note = "The design is for the reduced strength, which no check sets against Mu, so less may serve."
        searched = _searched(settings, beam) if may_search else None
        found = searched or replace(found, outcome=noted(found.outcome, note))
    elif may_search and settings.code.is_users and found.outcome.bars and not suffices(found.outcome, found.steel):
        found = replace(found, steel=_needed_at(settings, found.outcome.beam))
    return replace(found, sizes=tuple(sizes))


def _directly(settings: DesignBasis, beam: Beam, open_depth: bool) -> DesignOutcome:
    """By the working that a sheet can show."""
    if "bar" in beam.bars:
        found = with_bars_at_least_depth(settings, beam) if open_depth else with_bars_or_advice(settings, beam)
    else:
        try:
            found = with_areas(settings, beam)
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
    provided = with_top_depth(settings, beam, areas["d_prime"]) if "d_prime" in areas else beam.without("d_prime")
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
