"""Measures a program's rounding error against 50 digits, and tests it against states found without it."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import mpmath
import numpy as np

from rcsym.engine.ruleset import RuleSet
from rcsym.engine.states import State, StateSpace
from rcsym.formula.numeric import UNDEFINED
from rcsym.kernels.backends import Precise, Scalars
from rcsym.kernels.program import Program

Runner = Callable[[Sequence[np.ndarray]], Sequence[np.ndarray]]
_SPREADS = (1, 3, 6)  # how far beyond the typical ranges the givens are drawn
_EACH = 60


def states(ruleset: RuleSet, program: Program, given: Sequence[str] | None) -> Iterator[State]:
    """Typical and extreme states, states on the edges between regimes, and ones whose first given nearly vanishes."""
    tied = [name for name in ruleset.optional if given is not None and name not in given]
    space = StateSpace(ruleset, tuple(name for name in ruleset.given if name not in tied))
    first = space.given[0] if space.given else ""

    def regime(state: State) -> object:
        for name in (*program.inputs, *program.outputs):
            state[name]
        return dict(state.cases)

    def scaled(state: State, factor: float) -> State:
        return space.state({name: state[name] * (factor if name == first else 1) for name in space.given})

    for spread in _SPREADS:
        for index, state in enumerate(islice(space.samples(2, spread), _EACH)):
            with suppress(*UNDEFINED):
                here = regime(state)
                yield state
                if index % 10 == 0:
                    yield scaled(state, 1e-3 if spread > 1 else 1e-6)
                near, far = 1.0, 4.0 if index % 2 else 0.25
                if index % 3 == 0 and regime(scaled(state, far)) != here:
                    for _ in range(52):
                        middle = (near + far) / 2
                        near, far = (middle, far) if regime(scaled(state, middle)) == here else (near, middle)
                    yield from (scaled(state, near), scaled(state, far))


def measure(
    ruleset: RuleSet, program: Program, given: Sequence[str] | None, run: Runner | None
) -> tuple[float, int, bool]:
    """The largest relative error, the number of samples, and whether the values are those of the rules."""
    rows, expected = [], []
    for state in states(ruleset, program, given):
        with suppress(*UNDEFINED):
            if state.space.admits(state):
                values = [float(state[name]) for name in (*program.inputs, *program.outputs)]
                rows.append(values[: len(program.inputs)])
                expected.append(values[len(program.inputs) :])
    plain, precise = Scalars(program), Precise(program)
    computed = (
        np.transpose(run(list(np.transpose(rows)))).tolist()
        if run and program.inputs and rows
        else [plain(row, False) for row in rows]
    )
    signed = [ruleset.quantities[name].signed for name in program.outputs]
    worst, count, agrees = 0.0, 0, True
    with mpmath.workdps(50):
        for row, found, solved in zip(rows, computed, expected, strict=True):
            exact = precise(row, False)
            if math.isnan(found[0]) or mpmath.isnan(exact[0]):
                continue
            count += 1
            for index, value in enumerate(exact):
                scale = abs(value)
                if (signed[index] or not scale) and abs(found[index] - value) > 1e-15 * scale:
                    scale = max(scale, _sensitivity(precise, row, index, value))
                worst = max(worst, float(abs(found[index] - value) / scale) if scale else 0.0)
                agrees &= abs(solved[index] - value) <= 1e-6 * scale + 1e-9 * abs(solved[index]) or (
                    signed[index] and abs(solved[index] - value) < 1e-9
                )
    return worst, count, bool(agrees)


def _sensitivity(precise: Precise, row: Sequence[float], index: int, value: mpmath.mpf) -> mpmath.mpf:
    """The scale of a quantity that crosses zero: the most that a relative change in one input moves it."""
    step = mpmath.mpf(10) ** -9
    moved = (
        precise([each * (1 + sign * step * (at == i)) for at, each in enumerate(row)], False)[index]
        for i in range(len(row))
        for sign in (1, -1)
    )
    return max((abs(each - value) / step for each in moved if not mpmath.isnan(each)), default=mpmath.mpf(0))
