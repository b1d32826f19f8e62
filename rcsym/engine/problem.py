"""What stays fixed while one target is derived or proved: the plan, its algebra, its constants and its domain."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice

import numpy as np

from rcsym.engine.algebra import Algebra
from rcsym.engine.conditions import Condition
from rcsym.engine.derivation import RATIOS, SURD
from rcsym.engine.plan import Block, Plan
from rcsym.engine.reals import Reals
from rcsym.engine.ruleset import Quantity, RuleSet
from rcsym.engine.states import State, StateSpace
from rcsym.formula.numeric import UNDEFINED
from rcsym.formula.tree import ZERO, Expr, call, constant, isolate, num, sym

_NARROW = 50  # a range this tight is likely to decide a sign; a wider one mostly slows Z3
_SCATTER = np.linspace(0, 1.2, 40)  # decades by which copies of the sampled states are moved, to reach rare regimes


class Problem:
    def __init__(self, ruleset: RuleSet, plan: Plan, extra: Iterable[str] = ()) -> None:
        self.ruleset, self.plan = ruleset, plan
        self.inputs = tuple(name for name in ruleset.quantities if name in (*plan.given, *plan.free))
        self.unknowns = tuple(name for block in plan.blocks for name in block.unknowns)
        self.constants: dict[str, Fraction] = {}
        self.parameters: list[str] = []
        for block in plan.blocks:
            self._classify(block)
        self.folds = dict(self._folds())
        used = {*self.inputs, *self.unknowns, *self.folds, *extra}
        self.algebra = _algebra((*(name for name in ruleset.quantities if name in used), *RATIOS, SURD))
        self.reals = Reals(self.algebra, self.constants)
        self.stated: dict[Expr, Condition] = {}  # premises, once turned into polynomials
        self.requires = [each for each in ruleset.requires if each.names() <= {*self.inputs, *self.unknowns}]

    def _classify(self, block: Block) -> None:
        if len(block.unknowns) > 1 or (block.unknowns[0],) == self.plan.targets:
            return
        (name,), (rule,) = block.unknowns, block.rules
        quantity, explicit = self.ruleset.quantities[name], rule.explicit and rule.subject == name
        if explicit and rule.names == {name} and (value := constant(rule.cases[0].equation.args[1])) is not None:
            self.constants[name] = value
        elif quantity.named and (explicit or (quantity.stands_for is not None and rule.name == name)):
            self.parameters.append(name)

    def _folds(self) -> Iterator[tuple[str, Expr]]:
        """Quantities that a result may be written in, such as a ratio, each with the equation that defines it."""
        known = {*self.inputs, *self.unknowns}
        for name, quantity in self.ruleset.quantities.items():
            if quantity.folds in known and name not in self.inputs:
                for rule in self.ruleset.rules.values():
                    equation = rule.cases[0].equation
                    defines = len(rule.cases) == 1 and name in equation.args[0].names()
                    if defines and rule.names - {name} <= known and isolate(equation, name):
                        yield name, equation
                        break

    def bounds(self, name: str) -> tuple[list[Expr], list[Expr]]:
        """What is assumed of an input or parameter: first what is likely to matter, then the rest."""
        quantity = self.ruleset.quantities[name]
        signs = positivity(quantity)
        if quantity.stands_for == Expr("pi"):
            return [call("<", num("3.14159265"), sym(name)), call("<", sym(name), num("3.14159266")), *signs], []
        if quantity.range is None:
            return signs, []
        low, high = quantity.range
        limits = [call(">=", sym(name), num(low)), call("<=", sym(name), num(high))]
        return ([*signs, *limits], []) if quantity.signed or high <= _NARROW * low else (signs, limits)

    @cached_property
    def points(self) -> dict[str, np.ndarray]:
        """Sample values of the inputs and parameters."""
        states, random = _states(self.ruleset), np.random.default_rng(0)
        points = {
            name: np.tile([_value(state, name) for state in states], len(_SCATTER))
            for name in (*self.inputs, *self.parameters)
        }
        scatter = np.repeat(_SCATTER, len(states))
        points |= {name: np.full(scatter.size, float(value)) for name, value in self.constants.items()}
        tied = {name for block in self.plan.blocks if block.unknowns[0] in self.parameters for name in block.names}
        for name in (name for name in self.inputs if name not in tied):
            low, high = map(float, self.ruleset.quantities[name].range or (-np.inf, np.inf))
            points[name] = np.clip(points[name] * 10 ** random.normal(0, scatter), low, high)
        # Some points lie on the edges of the domain, where a polynomial may just reach zero.
        for i, name in enumerate(name for name in self.inputs if self.ruleset.quantities[name].may_be_zero):
            points[name][i::11] = 0
        for i, edge in enumerate(each for each in self.requires if each.op in ("<=", ">=")):
            if all(side.name in self.inputs for side in edge.args):
                points[edge.args[0].name][i::13] = points[edge.args[1].name][i::13]
        return points


_algebra = lru_cache(maxsize=32)(Algebra)  # targets in the same block then share their factorings


def positivity(quantity: Quantity) -> list[Expr]:
    return [] if quantity.signed else [call(">=" if quantity.may_be_zero else ">", sym(quantity.name), ZERO)]


@lru_cache(maxsize=16)
def _states(ruleset: RuleSet) -> list[State]:
    space = StateSpace(ruleset)
    return [state for spread in (1, 3) for state in islice(space.samples(0, spread), 100)]


def _value(state: State, name: str) -> float:
    try:
        return state[name]
    except UNDEFINED:
        return np.nan
