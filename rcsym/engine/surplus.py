"""Deals with more rules than unknowns: a rule either repeats what the others say, or contradicts them."""

import math
from collections.abc import Collection
from dataclasses import replace
from itertools import islice

from rcsym.engine.plan import Matching
from rcsym.engine.ruleset import Rule, RuleSet
from rcsym.engine.states import State, StateSpace
from rcsym.errors import InputError, listed
from rcsym.formula.numeric import UNDEFINED, evaluate

_SAMPLES = 100
_MOST_SUSPECTS = 6


class Contradiction(InputError):
    def __init__(self, rule: str, cause: str) -> None:
        super().__init__(cause)
        self.rule = rule


def without_surplus(ruleset: RuleSet, own: Collection[str]) -> RuleSet:
    """Leaves out rules that hold in every sampled state of the others. What follows from fewer follows from all.

    A contradiction is laid at one of the rules in `own`.
    """
    while surplus := _surplus(ruleset, own):
        rule, others = surplus
        suspects = [rule, *others][:_MOST_SUSPECTS]
        spare = next(
            (each for each in suspects if not each.default and _test(_less(ruleset, each), each) is True), None
        )
        if spare is None:
            raise Contradiction(rule.name, _complaint(ruleset, rule, others))
        ruleset = _less(ruleset, spare)
    return ruleset


def _surplus(ruleset: RuleSet, own: Collection[str]) -> tuple[Rule, list[Rule]] | None:
    """A rule too many, and the rules that already settle its quantities, the nearest first."""
    matching = Matching(ruleset.rules.values(), ruleset.given)
    rule = next((rule for rule in matching.surplus if matching.determines(*rule.names)), None)
    if rule is None:
        return None
    rule = next((each for each in (rule, *matching.rules_behind(rule)) if each.name in own), rule)
    return rule, Matching(_less(ruleset, rule).rules.values(), ruleset.given).rules_behind(rule)


def _less(ruleset: RuleSet, rule: Rule) -> RuleSet:
    return replace(ruleset, rules={name: each for name, each in ruleset.rules.items() if each is not rule})


def _test(ruleset: RuleSet, rule: Rule) -> State | bool:
    """A state in which the rule fails; else whether there was any in which it holds."""
    space, held = StateSpace(ruleset), False
    for state in (each for spread in (1, 4) for each in islice(space.samples(0, spread, spread == 1), _SAMPLES)):
        try:
            for case in (case for case in rule.cases if evaluate(case.when, state)):
                left, right = (evaluate(side, state) for side in case.equation.args)
                terms = (term for side in case.equation.args if side.op == "add" for term in side.args)
                size = sum(abs(evaluate(term, state)) for term in terms)
                if not math.isclose(left, right, rel_tol=1e-8, abs_tol=1e-8 * size):
                    return state
                held = True
        except UNDEFINED:
            continue
    return held


def _complaint(ruleset: RuleSet, rule: Rule, others: list[Rule]) -> str:
    fewer = _less(ruleset, rule)
    tied = Matching(fewer.rules.values(), ruleset.given).needs(rule.names).intersection(ruleset.given)
    state = _test(fewer, rule)
    example = f", for example at {ruleset.values_text(state, tied | rule.names)}" if isinstance(state, State) else ""
    if not rule.names:
        return "it is a contradiction in itself"
    if not others:
        return f"it contradicts the givens, which are free of each other{example}; take one of them out of 'given'"
    names = listed([f"'{each.name}'" for each in others[:_MOST_SUSPECTS]] + ["others"] * (len(others) > _MOST_SUSPECTS))
    remedy = "drop a rule of the model with 'without'" if "model" in ruleset.labels else "remove a rule or a given"
    return f"it contradicts the rule{'s' * (len(others) > 1)} {names}{example}; {remedy}"
