"""Consistent states of a rule set, found numerically. Shares no algebra with the derivation, so it can test it."""

import math
import random
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import product

from rcsym.engine.plan import Block, Matching
from rcsym.engine.ruleset import Case, Quantity, Rule, RuleSet
from rcsym.formula.numeric import UNDEFINED, Evaluator, bracketed_root, compiled, compiled_hot
from rcsym.formula.tree import TRUE, isolate

_Solver = Callable[["State"], None]
_TOLERANCE = 1e-9
_ROUND_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9, 10)


class NoState(ArithmeticError):
    """The rules have no admissible solution for these givens."""


class State(dict[str, float]):
    """Values by name. A missing one is solved for when it is asked for; `cases` records which cases applied."""

    def __init__(self, space: "StateSpace", givens: Mapping[str, float]) -> None:
        super().__init__(givens)
        self.space = space
        self.cases: dict[str, Case] = {}

    def __missing__(self, name: str) -> float:
        self.space.solver(name)(self)
        return self[name]


class StateSpace:
    """The states that follow from one choice of givens."""

    def __init__(self, ruleset: RuleSet, given: tuple[str, ...] | None = None) -> None:
        self.ruleset = ruleset
        self.given = ruleset.given if given is None else given
        self.matching = Matching(ruleset.rules.values(), self.given)
        self._solvers: dict[str, _Solver] = {}
        self._requires = [compiled(each) for each in ruleset.requires if self.matching.determines(*each.names())]
        typical = {name: ruleset.quantities[name].typical for name in self.given}
        self._typical = {name: [compiled(each) for each in bounds] for name, bounds in typical.items() if bounds}
        self._draw_order: dict[str, None] = {}
        for name in self.given:
            self._order(name, ())

    def _order(self, name: str, waiting: tuple[str, ...]) -> None:
        needed = [other for bound in self.ruleset.quantities[name].typical or () for other in sorted(bound.names())]
        if any(other not in self.given or other in waiting for other in needed):
            self._typical.pop(name, None)
        else:
            for other in needed:
                self._order(other, (*waiting, name))
        self._draw_order[name] = None

    def state(self, givens: Mapping[str, float]) -> State:
        return State(self, givens)

    def admits(self, state: State) -> bool:
        try:
            return all(requirement(state) for requirement in self._requires)
        except UNDEFINED:
            return False

    def solver(self, name: str) -> _Solver:
        if name not in self._solvers:
            if name in self.given or not self.matching.determines(name):
                raise NoState(name)
            block = self.matching.blocks([name])[-1]
            self._solvers |= dict.fromkeys(block.unknowns, _BlockSolver(block, self.ruleset.quantities))
        return self._solvers[name]

    def samples(self, seed: int = 0, spread: float = 1, rounded: bool = False) -> Iterator[State]:
        """Random states. They are typical ones, or with `spread` up to that many times beyond the typical range."""
        rng = random.Random(seed)
        failures = 0
        while failures < 2000:
            givens: dict[str, float] = {}
            for name in self._draw_order:
                givens[name] = self._draw(rng, self.ruleset.quantities[name], givens, spread, rounded)
            state = self.state(givens)
            admitted = self.admits(state)
            failures = 0 if admitted else failures + 1
            if admitted:
                yield state

    def _draw(
        self, rng: random.Random, quantity: Quantity, givens: dict[str, float], spread: float, rounded: bool
    ) -> float:
        least, most = map(float, quantity.range) if quantity.range else (-math.inf, math.inf)
        if quantity.name in self._typical:
            low, high = (bound(givens) for bound in self._typical[quantity.name])
            low, high = sorted(min(max(bound, least), most) for bound in (low / spread, high * spread))
        else:
            low, high = (least, most) if quantity.range else (-10.0 if quantity.signed else 0.1, 10.0)
        value = math.exp(rng.uniform(math.log(low), math.log(high))) if low > 0 else rng.uniform(low, high)
        if rounded and value > 0:
            decade = 10 ** math.floor(math.log10(value))
            nearest = min((step * decade for step in _ROUND_STEPS), key=lambda each: abs(each - value))
            value = next((v for v in (float(f"{nearest:.3g}"), float(f"{value:.2g}")) if low <= v <= high), value)
        return min(max(value, low), high)


class _BlockSolver:
    """Guesses one unknown, finds the others from it, and closes the remaining equation by bracketing."""

    def __init__(self, block: Block, quantities: Mapping[str, Quantity]) -> None:
        self.block = block
        self.quantities = [quantities[name] for name in block.unknowns]
        self.inputs = sorted(block.names - set(block.unknowns))
        self.guards = {id(case): compiled_hot(case.when) for rule in block.rules for case in rule.cases}
        self.sides = {id(c): [compiled_hot(side) for side in c.equation.args] for r in block.rules for c in r.cases}
        self.chain: list[tuple[Rule, str, list[Evaluator]]] = []
        self.guessed: list[str] = []
        self.closing = list(block.rules)
        self._tear()

    def _tear(self) -> None:
        names = self.block.unknowns
        for guessed in ((), *((name,) for name in names), *product(names, names), names):
            self.guessed, self.chain, self.closing = list(guessed), [], list(self.block.rules)
            unknown = set(names) - set(guessed)
            while link := next(filter(None, (self._link(rule, unknown) for rule in self.closing)), None):
                self.chain.append(link)
                self.closing.remove(link[0])
                unknown.remove(link[1])
            if not unknown:
                return

    def _link(self, rule: Rule, unknown: set[str]) -> tuple[Rule, str, list[Evaluator]] | None:
        if len(rule.names & unknown) != 1:
            return None
        (name,) = rule.names & unknown
        helper = next(quantity for quantity in self.quantities if quantity.name == name).stands_for
        solved = [helper if helper and rule.name == name else isolate(case.equation, name) for case in rule.cases]
        return (rule, name, [compiled_hot(each) for each in solved if each]) if all(solved) else None

    def __call__(self, state: State) -> None:
        values = {name: state[name] for name in self.inputs}
        cases: dict[str, Case] = {}
        for _ in self._candidates(values, cases, self.guessed):
            if all(q.signed or values[q.name] > 0 or (q.may_be_zero and values[q.name] == 0) for q in self.quantities):
                state.update(values)
                state.cases |= cases
                return
        raise NoState(self.block.unknowns[0])

    @cached_property
    def _links(self) -> list[tuple[str, str, list[tuple[Case, Evaluator, Evaluator | None]]]]:
        return [
            (
                rule.name,
                name,
                [
                    (c, value, None if c.when == TRUE else self.guards[id(c)])
                    for c, value in zip(rule.cases, solved, strict=True)
                ],
            )
            for rule, name, solved in self.chain
        ]

    def _propagate(self, values: dict[str, float], cases: dict[str, Case]) -> None:
        for rule, name, options in self._links:
            for case, value, guard in options:
                try:
                    values[name] = value(values)
                except UNDEFINED:
                    continue
                if guard is None or guard(values):
                    cases[rule] = case
                    break
            else:
                raise NoState(name)

    def _gap(self, rule: Rule, values: dict[str, float], cases: dict[str, Case]) -> tuple[float, float]:
        for case in rule.cases:
            if self.guards[id(case)](values):
                cases[rule.name] = case
                left, right = self.sides[id(case)]
                first, second = left(values), right(values)
                return first - second, abs(first) + abs(second)
        raise NoState(rule.name)

    def _candidates(self, values: dict[str, float], cases: dict[str, Case], guessed: list[str]) -> Iterator[None]:
        """Leaves `values` at each solution in turn. Several guesses are nested, each closing one equation."""
        if not guessed:
            self._propagate(values, cases)
            yield
            return
        name, rule = guessed[0], self.closing[len(guessed) - 1]

        def gap(value: float) -> float:
            values[name] = value
            if len(guessed) == 1:
                self._propagate(values, cases)
                return self._gap(rule, values, cases)[0]
            for _ in self._candidates(values, cases, guessed[1:]):
                return self._gap(rule, values, cases)[0]
            raise NoState(name)

        signed = next(quantity.signed for quantity in self.quantities if quantity.name == name)
        for low, high in _brackets(gap, signed):
            try:
                root = bracketed_root(gap, low, high)
                nearby = abs(gap(root * 1.001))
                if abs(gap(root)) <= _TOLERANCE * max(nearby * 1e3, self._gap(rule, values, cases)[1]):
                    yield
            except UNDEFINED:
                continue


def _brackets(gap: Callable[[float], float], signed: bool) -> Iterator[tuple[float, float]]:
    """Pairs of points between which `gap` changes sign: a coarse search first, as it nearly always suffices."""
    for step, first, last in ((10.0, -1, 6), (2.0, -60, 60), (1.1, -150, 200)):
        for sign in (1, -1) if signed else (1,):
            before: tuple[float, float] | None = None
            for power in range(first, last):
                at = sign * step**power
                try:
                    here = at, gap(at)
                except UNDEFINED:
                    before = None
                    continue
                if before is not None and (before[1] > 0) != (here[1] > 0):
                    yield before[0], at
                before = here
