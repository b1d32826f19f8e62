"""A limit is the value that a given must have for a condition to be just met: the same rules, and one more equation.

The rules that depend on that given are copied, with their quantities renamed (c becomes c_b).
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import Quantity, Rule
from rcsym.errors import InputError
from rcsym.formula.tree import Expr, sym


@dataclass(frozen=True)
class Limit:
    name: str
    suffix: str
    put: dict[str, Expr]  # the given that varies, in terms of the limit
    condition: Rule
    take: dict[str, str]  # rules of which one case is assumed
    reserved: frozenset[str]  # declared names, which no copy may take

    def renamed(self, name: str) -> str:
        short = f"{name}_{self.suffix}"
        return f"{name}_at_{self.suffix}" if short in self.reserved else short


def limit_rules(
    limit: Limit,
    base: dict[str, Rule],
    existing: dict[str, Rule],
    quantities: dict[str, Quantity],
    given: Sequence[str],
) -> tuple[dict[str, Rule], dict[str, Quantity]]:
    """The rules and quantities that define the limit. There are none if `base` does not lead to it."""
    forward = _without_surplus(base, given)
    varied = _resting_on(forward, set(limit.put))
    renaming = {name: sym(limit.renamed(name)) for name in varied} | limit.put
    kept = [rule for name, rule in forward.rule_for.items() if name not in varied and limit.name not in rule.names]
    copies = [_copy(forward.rule_for[name], limit, renaming) for name in varied]
    copies.append(_copy(limit.condition, limit, renaming))
    matching = Matching([*copies, *kept], given)
    if not matching.determines(limit.name):
        return {}, {}
    needed = matching.needs([limit.name])
    rules = {}
    settling = {id(matching.rule_for.get(name)) for name in needed}
    for rule in (copy for copy in copies if id(copy) in settling):
        if not any(rule.cases == other.cases for other in existing.values()):
            name = rule.name if rule is copies[-1] else f"{rule.name}@{limit.name}"
            rules[name] = replace(rule, name=name)
    renamed = {renaming[name].name: quantities[name] for name in varied if renaming[name].name in needed}
    return rules, {
        name: _renamed(quantity, name, limit.suffix, renaming)
        for name, quantity in renamed.items()
        if name not in quantities
    }


def _without_surplus(rules: dict[str, Rule], given: Sequence[str]) -> Matching:
    """A rule that repeats others would seem to settle some constant, which would then vary with the limit.

    It is left out here. Whether they do agree is shown for the whole rule set.
    """
    while True:
        matching = Matching(rules.values(), given)
        extra = next((rule for rule in matching.surplus if matching.determines(*rule.names)), None)
        if extra is None:
            return matching
        tied = {rule.name for rule in (extra, *matching.rules_behind(extra))} - _formulas_of_givens(rules, given)
        subjects = Counter(rule.subject for rule in rules.values())
        latest = [rule for rule in reversed(rules.values()) if rule.name in tied] or [extra]
        repeated = next((rule for rule in latest if rule.subject and subjects[rule.subject] > 1), latest[0])
        rules = {name: rule for name, rule in rules.items() if rule is not repeated}


def _formulas_of_givens(rules: dict[str, Rule], given: Sequence[str]) -> set[str]:
    """The rules that give a quantity outright, one after another. None of them is one too many."""
    known, found = set(given), set[str]()
    explicit = sorted((rule for rule in rules.values() if rule.explicit), key=lambda rule: rule.default)
    while rule := next((each for each in explicit if each.names - known == {each.subject}), None):
        known.add(rule.subject)
        found.add(rule.name)
    return found


def _resting_on(matching: Matching, names: set[str]) -> list[str]:
    """The quantities that change with these."""
    count = None
    while count != len(names):
        count = len(names)
        for name, rule in matching.rule_for.items():
            if not names.isdisjoint(rule.names):
                names.add(name)
    return [name for name in matching.rule_for if name in names]


def _copy(rule: Rule, limit: Limit, renaming: dict[str, Expr]) -> Rule:
    written = [case.written.names() for case in rule.cases]
    used = tuple((name, renaming[name]) for name in sorted(rule.names.union(*written) & renaming.keys()))
    return _copied(rule, limit.take.get(rule.name), used)


@lru_cache(maxsize=1024)
def _copied(rule: Rule, taken: str | None, used: tuple[tuple[str, Expr], ...]) -> Rule:
    """The same copy recurs in most models and editions."""
    cases, renaming = rule.cases, dict(used)
    if taken is not None and len(cases) > 1:
        cases = tuple(replace(case, when=case.choice) for case in cases if case.stated_name == taken)
        if not cases:
            raise InputError(f"the rule '{rule.name}' has no case '{taken}'")
    renamed = (
        replace(case.rewritten(lambda part: part.substitute(renaming)), written=case.written.substitute(renaming))
        for case in cases
    )
    return replace(rule, cases=tuple(renamed), default=False)


def _renamed(quantity: Quantity, name: str, suffix: str, renaming: dict[str, Expr]) -> Quantity:
    index = suffix if len(suffix) == 1 else rf"\mathrm{{{suffix}}}"
    stem, old = re.fullmatch(r"(.*?)(?:_(\w|\{.*\}))?", quantity.symbol, re.DOTALL).groups()  # type: ignore[union-attr]
    return replace(
        quantity,
        name=name,
        symbol=f"{stem}_{{{old.removeprefix('{').removesuffix('}')},{index}}}" if old else f"{stem}_{{{index}}}",
        description=f"{quantity.description}, at the limit".removeprefix(", "),
        range=None,
        typical=None,
        folds="",
        aliases=(),
        also_named=(),
        stands_for=quantity.stands_for and quantity.stands_for.substitute(renaming),
    )
