"""Searches for steel that meets every check, where the direct design does not. The analysis is the only judge."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from rcsym.beams.analysis.bar_layout import Bars, per_layer, placed, with_bars
from rcsym.beams.analysis.breaches import breaches
from rcsym.beams.analysis.columns_of_beams import States, analysed, as_columns
from rcsym.beams.analysis.demands import Columns, Demand, due, met
from rcsym.beams.analysis.outcome import Outcome
from rcsym.beams.analysis.ranges import outside
from rcsym.beams.design.own_provisions import sides
from rcsym.beams.design.steel import Steel
from rcsym.beams.input.beam_values import IN_SERVICE, Beam, DesignBasis
from rcsym.beams.input.geometry import impossible
from rcsym.errors import DerivationError, InputError, RuleError
from rcsym.formula.evaluation import evaluate_columns

MOST_LAYERS = 4
_LEAST, _MOST = 1e-6, 0.2  # of b d: the areas between which the search runs
_FIRST_POINTS, _POINTS, _ZOOMS = 97, 17, 8
_FAILS = 1.0  # any section that fails ranks behind all that pass, whose ratio of steel is less than this
_IMPOSSIBLE = 1e6
_ROUNDING = 1e-12
_NO_ANALYSIS = (InputError, RuleError, DerivationError)  # the code may have none for one of the kinds of section


def _is_pursued(demand: Demand) -> bool:
    """Design is for strength. The built-in checks of service are only reported."""
    return demand.is_users or demand.condition.names().isdisjoint(IN_SERVICE)


def falls_short(states: States) -> np.ndarray:
    failed = (~passed for demand, passed in states.checks.items() if _is_pursued(demand))
    return np.asarray(np.logical_or.reduce([np.zeros_like(states.deducted), *failed]))


def is_sound(outcome: Outcome) -> bool:
    """Whether it passes the checks that design pursues."""
    demands = due(outcome.settings, outcome.beam.words.get("shape", ""), outcome.values)
    pursued = {each.name for each in demands if _is_pursued(each)}
    return all(check.passed for check in outcome.checks if check.name in pursued)


def suffices(outcome: Outcome, steel: Steel) -> bool:
    """Whether the steel that is said to be needed would pass in place of the bars that are provided."""
    beam = outcome.beam.without("As_prime").having(As=steel.As)
    beam = beam.having(As_prime=steel.As_prime, d_prime=steel.d_prime) if steel.As_prime[0] else beam.without("d_prime")
    return not falls_short(analysed(outcome.settings, beam))[0]


def _ranks(settings: DesignBasis, beam: Beam) -> np.ndarray:
    """The less the better: the ratio of steel where a section passes, and otherwise how far it is from passing."""
    states = analysed(settings, beam)
    values, shortfall = states.values, np.zeros(states.deducted.shape)
    for demand, passed in states.checks.items():
        with np.errstate(all="ignore"):
            less, more = (evaluate_columns(side, values) for side in sides(demand.condition))
            gap = np.nan_to_num((less - more) / (np.abs(less) + np.abs(more)))
        # The checks allow for rounding, which a search must not use up.
        fails = (~passed | met(demand.condition, values) & (gap > _ROUNDING)) & _is_pursued(demand)
        shortfall = np.maximum(shortfall, np.where(fails, _FAILS + np.abs(gap), 0))
    refusals = (*impossible(values, shortfall == 0), *breaches(settings, beam), *outside(settings, values, beam.words))
    shortfall += sum(np.asarray(where, dtype=float) for where, *_ in refusals)
    steel = values["As"] + values.get("As_prime", 0)
    # Top bars that are in tension must not be a way round the limit on tension steel.
    shortfall += (values.get("fs_prime", np.nan) < 0) & (steel > values["As_max"])
    ratio = steel / (values["b"] * values["d"])
    has_no_state = states.needed.unsolved | states.valueless
    return np.where(has_no_state, _IMPOSSIBLE, np.where(shortfall > 0, shortfall, np.minimum(ratio, _FAILS / 2)))


def _best(rank: Callable[[np.ndarray], np.ndarray], least: np.ndarray, most: np.ndarray) -> np.ndarray:
    """For each pair of bounds, the area of least rank. A grid is laid again and again about its best point."""
    rows = np.arange(len(least))
    for points in (_FIRST_POINTS, *[_POINTS] * _ZOOMS):
        grid = np.geomspace(least, most, points, axis=1)
        best = rank(grid).argmin(axis=1)
        least, most = grid[rows, np.maximum(best - 1, 0)], grid[rows, np.minimum(best + 1, points - 1)]
    return np.asarray(grid[rows, best])


def least_areas(settings: DesignBasis, beam: Beam, d_prime: float) -> dict[str, float] | None:
    """`As`, with `As_prime` and its depth only if no section without top steel was found to pass."""
    beam = beam.without("As", "As_prime", "d_prime")
    least, most = (np.array([share * beam.numbers["b"] * beam.numbers["d"]]) for share in (_LEAST, _MOST))

    def ranked(steel: Columns) -> np.ndarray:
        shaped = dict(zip(steel, np.broadcast_arrays(*steel.values()), strict=True))
        columns = as_columns(beam.numbers | {name: each.ravel() for name, each in shaped.items()})
        return _ranks(settings, beam.having(**columns)).reshape(shaped["As"].shape)

    def balanced(As_prime: np.ndarray) -> Columns:
        """With the best tension steel for each area of top steel."""
        top = {"As_prime": As_prime.reshape(-1, 1), "d_prime": np.array(d_prime)}
        As = _best(lambda grid: ranked(top | {"As": grid}), least.repeat(As_prime.size), most.repeat(As_prime.size))
        return top | {"As": As.reshape(-1, 1)}

    with suppress(*_NO_ANALYSIS):
        steel = {"As": _best(lambda grid: ranked({"As": grid}), least, most)}
        if ranked(steel).item() < _FAILS and steel["As"] > 2 * least:
            return {"As": steel["As"].item()}
    if d_prime < beam.numbers["d"]:
        with suppress(*_NO_ANALYSIS):
            steel = balanced(_best(lambda grid: ranked(balanced(grid)).reshape(1, -1), least, most))
            # Limits that are more generous with any top steel at all would leave a mere trace of it.
            if ranked(steel).item() < _FAILS and min(steel["As"].item(), steel["As_prime"].item()) > 2 * least:
                return {name: each.item() for name, each in steel.items()}
    return None


def has_room(trial: Beam, bars: Bars) -> bool:
    deepest = max(trial.numbers["h"] / 2, trial.numbers.get("hf", 0))
    return len(bars.layers) <= MOST_LAYERS and trial.numbers["d_inner"] > deepest


def arrangements(settings: DesignBasis, beam: Beam) -> Iterator[tuple[Beam, Bars, Bars | None]]:
    """Those of the named bars that fit and pass: without top bars first, and then by their area."""
    size, top_size = beam.bars["bar"], beam.bars.get("top_bar", beam.bars["bar"])
    counts = range(2, MOST_LAYERS * per_layer(settings, beam, size) + 1)
    bottoms = [placed(settings, beam, size, count) for count in counts]
    tops = [placed(settings, beam, top_size, count) for count in range(2, per_layer(settings, beam, top_size) + 1)]
    for choices, section in (([None], beam.without("d_prime")), (tops, beam)):
        trials = [(with_bars(section, bars, top), bars, top) for bars in bottoms for top in choices]
        if trials := [each for each in trials if has_room(each[0], each[1])]:
            columns = {name: np.array([each[0].numbers[name] for each in trials]) for name in trials[0][0].numbers}
            ranks = np.full(len(trials), _IMPOSSIBLE)
            with suppress(*_NO_ANALYSIS):
                ranks = _ranks(settings, section.having(**columns))
            yield from (trials[at] for at in np.argsort(ranks) if ranks[at] < _FAILS)
