"""Brings a user's ranges into derivations and kernels, and says what of the user's code such a result leaves aside."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import lru_cache

from rcsym.engine.model.lowering import raised
from rcsym.engine.model.ruleset import RuleSet
from rcsym.formula.plain import plain
from rcsym.formula.tree import call, num, sym
from rcsym.rules.catalogue import tags_of
from rcsym.rules.stated import ranges_under


@lru_cache(maxsize=64)
def with_ranges_required(ruleset: RuleSet, displaced_concrete: bool) -> RuleSet:
    """The engine applies a range to inputs alone. One that a user's code puts on a result becomes a requirement."""
    code, labels = ruleset.code, ruleset.labels
    if code is None or not code.is_users:
        return ruleset
    conditions = []
    for name in ranges_under(code, tags_of(labels["model"], code, labels["units"], displaced_concrete)):
        if name in ruleset.quantities and name not in ruleset.given and (bounds := ruleset.quantities[name].range):
            conditions += [call(">=", sym(name), num(bounds[0])), call("<=", sym(name), num(bounds[1]))]
    if not conditions:
        return ruleset
    requires = (*ruleset.requires, *conditions)
    return replace(ruleset, requires=requires, users_requires=ruleset.users_requires.union(conditions))


def left_aside(ruleset: RuleSet, targets: Collection[str], known: Collection[str]) -> Iterator[str]:
    """`known` has the inputs of the result, and all that it works out."""
    for name in (name for name in targets if name in ruleset.bypassed):
        yield f"{name} is as inherited, but your rules find the strength without {ruleset.bypassed[name]}."
    own = (each for each in ruleset.requires if each in ruleset.users_requires and not each.names() <= set(known))
    for condition in own:
        yield f"The code also requires {plain(raised(condition, ruleset.quantities))}, which is not tested here."
