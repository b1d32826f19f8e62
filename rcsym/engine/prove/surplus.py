"""Deals with more rules than unknowns: a rule either repeats what the others say, or contradicts them."""

from collections.abc import Collection
from dataclasses import replace

from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import Agreement, Example, Rule, RuleSet
from rcsym.engine.prove.premises import opposite
from rcsym.errors import InputError, listed
from rcsym.formula.tree import TRUE, all_of, call

_MOST_SUSPECTS = 6


class Contradiction(InputError):
    def __init__(self, rule: str, cause: str) -> None:
        super().__init__(cause)
        self.rule = rule


def without_surplus(ruleset: RuleSet, own: Collection[str]) -> RuleSet:
    """Leaves out rules that follow from the others, and notes each as an agreement for every proof to show again.

    A contradiction is laid at one of the rules in `own`.
    """
    while surplus := _surplus(ruleset, own):
        ruleset = _without_one(ruleset, *surplus)
    return ruleset


def _without_one(ruleset: RuleSet, rule: Rule, others: list[Rule]) -> RuleSet:
    """The rule too many may be the one that says more, as by choosing between two roots. Then another can go."""
    fewer, state = _tried_without(ruleset, rule, {})
    if not isinstance(state, dict):
        return fewer
    tested, blamed = None, rule
    for other in [each for each in others if not each.default][:_MOST_SUSPECTS]:
        fewer, found = _tried_without(ruleset, other, state)
        if found is False:
            return fewer
        if found is True:
            tested = tested or fewer
        elif found and not state:
            blamed, state = other, found
    if tested is None:
        rest = [each for each in (rule, *others) if each is not blamed]
        raise Contradiction(blamed.name, _complaint(ruleset, blamed, rest, state))
    return tested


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


def _is_empty(ruleset: RuleSet, names: Collection[str]) -> bool:
    """Whether it is proved that these quantities have no state. Anything would then follow from the rules."""
    from rcsym.engine.algebra.smt import THOROUGH
    from rcsym.engine.prove.state_search import Search

    return Search(ruleset, names, ruleset.given).example(TRUE, THOROUGH) is False


def _tried_without(ruleset: RuleSet, rule: Rule, suspect: Example) -> tuple[RuleSet, Example | bool]:
    """The other rules, and a state of theirs in which this one fails. The givens in `suspect` are tried first."""
    from rcsym.engine.prove.surplus_agreement import counterexample  # needs SymPy and Z3

    fewer = _less(ruleset, rule)
    matching = Matching(fewer.rules.values(), ruleset.given)
    if not matching.determines(*rule.names) or _is_empty(fewer, rule.names):
        return fewer, {}
    others = listed(f"'{each.name}'" for each in matching.rules_behind(rule)[:3]) or "the givens"
    failure = opposite(call("or", *(all_of((case.when, case.equation)) for case in rule.cases)))
    agreement = Agreement(rule.name, f"the rule '{rule.name}' and {others}", failure)
    found = counterexample(fewer, agreement, fewer.given, suspect)
    return replace(fewer, agreements=(*fewer.agreements, agreement)), found


def _complaint(ruleset: RuleSet, rule: Rule, others: list[Rule], state: Example) -> str:
    fewer = _less(ruleset, rule)
    tied = Matching(fewer.rules.values(), ruleset.given).needs(rule.names).intersection(ruleset.given)
    example = f", for example at {ruleset.values_text(state, tied | rule.names)}" if state else ""
    if not rule.names:
        return "it is a contradiction in itself"
    if not others:
        return f"it contradicts the givens, which are free of each other{example}; take one of them out of 'given'"
    names = listed([f"'{each.name}'" for each in others[:_MOST_SUSPECTS]] + ["others"] * (len(others) > _MOST_SUSPECTS))
    remedy = "drop a rule of the model with 'without'" if "model" in ruleset.labels else "remove a rule or a given"
    if "rules" not in ruleset.labels and "M" in ruleset.given:  # a code file speaks of all models at once
        remedy = f"that is in service, so if it is for the strength alone put it under only.strength, or else {remedy}"
    return f"it contradicts the rule{'s' * (len(others) > 1)} {names}{example}; {remedy}"
