"""Finds mechanics that a user's code wrote for a plain rectangle, which would be wrong in a model with more parts."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from math import isclose

from rcsym.engine.model.plan import Matching, coupled_unknowns
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.numerical.states import StateSpace
from rcsym.formula.evaluation import UNDEFINED, evaluate

# By the rule that adds a part to the sums of forces and moments: the part, and the quantities that speak of it.
_PARTS = {
    "top_bars": ("the top steel", frozenset(("As_prime", "d_prime", "fs_prime"))),
    "overhangs": ("the flange", frozenset(("hf", "a_f", "y_f"))),
}
_FORCES = ("block.force", "overhangs.force", "top.force")
# What each of those sums gives, and the term that holds it.
_BALANCED = {"a": "compression", "Mn": "moment", "y_bar": "first_moment", "inertia": "second_moment"}


def with_dropped_parts_unsettled(ruleset: RuleSet, inherited: RuleSet, set_aside: Collection[str]) -> RuleSet:
    """Nothing may rest on such mechanics. `set_aside` has the rules that the user dropped on purpose."""
    cause = next(_causes(ruleset, inherited, set_aside), "")
    if not cause:
        return ruleset
    rule_for = Matching(ruleset.rules.values(), ruleset.given).rule_for
    balances = {rule_for[name].name for name in _BALANCED if name in rule_for}
    reason = f"under {ruleset.code_title} {cause}"
    rules = (name for name in ruleset.rules if name.partition("@")[0] in balances)
    return replace(ruleset, unsettled=ruleset.unsettled | dict.fromkeys(rules, reason))


def _causes(ruleset: RuleSet, inherited: RuleSet, set_aside: Collection[str]) -> Iterator[str]:
    for name in (name for name in _BALANCED if name in ruleset.quantities and name in inherited.quantities):
        before, now = _rests_on(inherited, name), _rests_on(ruleset, name)
        for rule, (part, names) in _PARTS.items():
            if rule not in set_aside and names & before and not names & now:
                remedy = f"write it with the term '{_BALANCED[name]}', which sums all parts"
                yield f"the equation that gives {name} leaves out {part}; {remedy}"
    if _has_another_block_in_the_moment(ruleset):
        yield "the forces have another compression than the moment; restate rules.moment_equilibrium to match"
    for name, term in ruleset.terms.items():
        before = set(inherited.terms[name].names()) if name in inherited.terms else set()
        if name.startswith("block.") and "bw" in before - term.names() and "b" in term.names():
            yield f"the term '{name}' has b, which would count the overhangs twice; write web"


def _has_another_block_in_the_moment(ruleset: RuleSet) -> bool:
    """Whether the compression was restated, as by a factor, and the moment still has the inherited one."""
    balance, replaced = ruleset.rules.get("force_equilibrium"), ruleset.replaced
    if "Mn" not in ruleset.quantities or balance is None or replaced & {"moment_equilibrium", "moment"}:
        return False
    if replaced.isdisjoint(("force_equilibrium", "compression")):
        return False
    parts = [ruleset.term(name) for name in _FORCES if name in ruleset.terms]
    sides = [side for case in balance.cases for side in case.equation.args]
    with suppress(*UNDEFINED):
        for state in islice(StateSpace(ruleset).samples(), 3):
            total = sum(evaluate(part, state) for part in parts if part is not None)
            forces = [evaluate(side, state) for side in (*sides, *filter(None, [ruleset.term("steel.force")]))]
            if not any(isclose(total, each, rel_tol=1e-6) for each in forces):
                return True
    return False


def _rests_on(ruleset: RuleSet, name: str) -> set[str]:
    """The quantities behind it, short of those behind a state of which it is no part."""
    rule_for = Matching(ruleset.rules.values(), ruleset.given).rule_for
    apart = set(_BALANCED).union(*(group for group in coupled_unknowns(ruleset) if name not in group)) - {name}
    found, fresh = set[str](), {name}
    while fresh:
        found |= fresh
        fresh = set[str]().union(*(rule_for[each].names for each in fresh - apart if each in rule_for)) - found
    return found
