"""Checks that exactly one case of a rule applies wherever the rule can be reached."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice

from rcsym.engine.admissible import denominators
from rcsym.engine.algebra import TooLarge
from rcsym.engine.facts import Facts
from rcsym.engine.plan import Matching, Plan
from rcsym.engine.problem import Problem
from rcsym.engine.reals import QUICK, Example
from rcsym.engine.ruleset import Case, Rule, RuleSet
from rcsym.engine.scope import Scope
from rcsym.engine.states import StateSpace
from rcsym.errors import InputError
from rcsym.formula.numeric import UNDEFINED, evaluate
from rcsym.formula.tree import NEGATED, Expr, all_of, call

_SAMPLES = 60


def partitioned(ruleset: RuleSet, rule: Rule) -> Rule:
    """The rule with a border that two cases share, and agree on, left to the first. Any other overlap is an error.

    What cannot be decided passes here, and is left to the proof of each derivation.
    """
    search = _Search(ruleset, rule)
    if isinstance(point := search.example(all_of(_opposite(case.when) for case in rule.cases)), dict):
        raise InputError(f"its cases leave a gap: none applies at {search.described(point)}")
    cases = list(rule.cases)
    for (_, first), (at, second) in combinations(enumerate(rule.cases), 2):
        together = all_of((first.when, second.when))
        if search.possible(together) is False:
            continue
        clashes = (all_of((together, each)) for each in _disagreements(first, second))
        found = [search.example(each, by_sample=together) for each in clashes]
        for point in (each for each in found if isinstance(each, dict)):
            raise InputError(
                f"its cases '{first.name}' and '{second.name}' overlap: both apply at {search.described(point)}"
            )
        if not any(found):
            cases[at] = replace(cases[at], when=_without(search, cases[at].when, first.when))
    return replace(rule, cases=tuple(cases))


def _disagreements(first: Case, second: Case) -> Iterator[Expr]:
    for one, other in ((first, second), (second, first)):
        yield all_of((one.equation, _opposite(other.equation)))


def _opposite(condition: Expr) -> Expr:
    if condition.op in NEGATED:
        return call(NEGATED[condition.op], *condition.args)
    if condition.op == "not":
        return condition.args[0]
    return call("or" if condition.op == "and" else "and", *map(_opposite, condition.args))


def _without(search: "_Search", when: Expr, taken: Expr) -> Expr:
    """Where both name the same border, `x >= y` only turns into `x > y`."""
    parts, exact = when.args if when.op == "and" else (when,), all_of((when, _opposite(taken)))
    for at, part in enumerate(parts):
        if part.op in ("<=", ">="):
            strict = all_of((*parts[:at], call(part.op[0], *part.args), *parts[at + 1 :]))
            differences = (all_of((strict, taken)), all_of((exact, _opposite(strict))))
            if all(search.possible(each) is False for each in differences):
                return strict
    return exact


class _Search:
    """Looks for values that meet a condition, and also the rules that lead up to one rule."""

    def __init__(self, ruleset: RuleSet, rule: Rule) -> None:
        self.ruleset, self.rule = ruleset, rule
        matching = Matching(ruleset.rules.values(), ruleset.given)
        names = matching.needs(rule.names)
        self.requires = [each for each in ruleset.requires if matching.needs(each.names()) & names]
        names |= matching.needs(name for each in self.requires for name in each.names())
        self.names = tuple(name for name in ruleset.quantities if name in names)
        self.behind = [each for name, each in matching.rule_for.items() if name in names and each is not rule]
        self.problem = Problem(ruleset, Plan(("",), self.names, (), ()))
        self.scope = Scope(self.problem, Facts.none(self.problem))

    def possible(self, condition: Expr, premises: Sequence[Expr] = ()) -> Example | bool:
        parts = (condition, *premises, *(each for part in (condition, *premises) for each in denominators(part)))
        names = all_of(parts).names()
        bounds = [bound for name in self.names if name in names for each in self.problem.bounds(name) for bound in each]
        try:
            return self.problem.reals.decide([self.scope.condition(each) for each in (*parts, *bounds)], QUICK)
        except (TooLarge, ZeroDivisionError):
            return True

    def example(self, condition: Expr, by_sample: Expr | None = None) -> Example | bool:
        """False if there is none, True if that is not known. `by_sample` is what a sampled state has to meet."""
        if self.possible(condition) is False:
            return False
        stated = [rule for rule in self.behind if not self._is_opaque(rule)]
        premises = [call("or", *(all_of((case.when, case.equation)) for case in rule.cases)) for rule in stated]
        found = self.possible(condition, (*premises, *self.requires))
        if found is False:
            return False
        # A sample has rounder numbers than Z3's example, and holds for logarithms too.
        return self._sampled(by_sample or condition) or (found if len(stated) == len(self.behind) else True)

    def _is_opaque(self, rule: Rule) -> bool:
        helper = self.ruleset.quantities.get(rule.name)
        return helper is not None and helper.stands_for in rule.cases[0].equation.args

    def _sampled(self, condition: Expr) -> Example | None:
        for state in islice(StateSpace(self.ruleset).samples(rounded=True), _SAMPLES):
            try:
                if evaluate(condition, state):
                    return dict(state)
            except UNDEFINED:
                continue
        return None

    def described(self, point: Example) -> str:
        asked = frozenset[str]().union(*(case.when.names() for case in self.rule.cases))
        behind = Matching(self.behind, self.ruleset.given).needs(asked)
        return self.ruleset.values_text(point, asked | behind.intersection(self.ruleset.given))
