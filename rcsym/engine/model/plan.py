"""Decides which rules a target needs, and in which order they can be solved.

This looks only at which quantities each rule mentions. Rules are matched to the unknowns they settle, and rules that
need each other's unknowns form one block.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rcsym.engine.model.lowering import raised
from rcsym.engine.model.ruleset import Rule, RuleSet
from rcsym.errors import DerivationError, listed
from rcsym.formula.plain import plain


@dataclass(frozen=True)
class Block:
    """As many rules as unknowns, to be solved together."""

    rules: tuple[Rule, ...]
    unknowns: tuple[str, ...]

    @property
    def names(self) -> frozenset[str]:
        return frozenset[str]().union(*(rule.names for rule in self.rules))


class Matching:
    """The most rules that can each be given an unknown of their own."""

    def __init__(self, rules: Iterable[Rule], known: Iterable[str], keep_defaults: bool = False) -> None:
        self.known, self.keep_defaults = frozenset(known), keep_defaults
        self.rule_for: dict[str, Rule] = {}
        self.surplus: list[Rule] = []
        self.displaced: list[Rule] = []  # defaults whose quantity other rules settle
        for rule in sorted(rules, key=lambda rule: rule.default):
            if rule.default and rule.subject in self.known and not keep_defaults:
                continue
            if not self._place(rule, set()):
                (self.displaced if rule.default else self.surplus).append(rule)
        # A default gives way to a value that follows at once from what is known, not to a long chain of rules.
        direct = self.known | {name for name, rule in self.rule_for.items() if rule.default}
        for rule in (rule for rule in self.displaced if rule.subject in self.rule_for):
            if not self.rule_for[rule.subject].names - {rule.subject} <= direct:
                self.surplus.append(rule)

    def _place(self, rule: Rule, tried: set[str]) -> bool:
        unknowns = sorted(rule.equation_names - self.known, key=lambda n: (n in self.rule_for, n != rule.subject, n))
        for name in unknowns:
            if name not in tried:
                tried.add(name)
                if name not in self.rule_for or self._place(self.rule_for[name], tried):
                    self.rule_for[name] = rule
                    return True
        return False

    def needs(self, names: Iterable[str]) -> set[str]:
        """The quantities on which `names` rest, themselves included."""
        found: set[str] = set()
        stack = list(names)
        while stack:
            name = stack.pop()
            if name not in found:
                found.add(name)
                stack += self.rule_for[name].names if name in self.rule_for else ()
        return found

    def rules_behind(self, rule: Rule) -> list[Rule]:
        """The authors' rules that settle the quantities of `rule`, the nearest first."""
        names = sorted(self.needs(rule.names), key=lambda name: (name != rule.subject, name not in rule.names, name))
        return [self.rule_for[name] for name in names if name in self.rule_for and not name.startswith("_")]

    def determines(self, *names: str) -> bool:
        return all(name in self.known or name in self.rule_for for name in self.needs(names))

    def blocks(self, targets: Sequence[str]) -> list[Block]:
        """The blocks that lead to `targets`, in an order in which they can be solved (Tarjan's algorithm)."""
        order: dict[str, int] = {}
        stack: list[str] = []
        blocks: list[Block] = []

        def visit(name: str) -> int:
            order[name] = low = len(order)
            stack.append(name)
            for other in sorted(self.rule_for[name].names - self.known):
                if other not in order:
                    low = min(low, visit(other))
                elif other in stack:
                    low = min(low, order[other])
            if low == order[name]:
                unknowns = tuple(stack[stack.index(name) :])
                del stack[stack.index(name) :]
                blocks.append(Block(tuple(self.rule_for[unknown] for unknown in unknowns), unknowns))
            return low

        for target in targets:
            if target not in order and target not in self.known:
                visit(target)
        return blocks


@dataclass(frozen=True)
class Plan:
    targets: tuple[str, ...]
    given: tuple[str, ...]  # those that the targets rest on
    free: tuple[str, ...]  # not given, so they must cancel
    blocks: tuple[Block, ...]
    keep_defaults: bool = False  # a default rule ties its given quantity to a free one
    spare: tuple[str, ...] = ()  # given too, and so able to bear on a rule that was left out as surplus

    @property
    def names(self) -> frozenset[str]:
        """Its inputs, and all that it works out."""
        return frozenset(self.given).union(*(block.unknowns for block in self.blocks))


def plans(ruleset: RuleSet, targets: Sequence[str], given: Sequence[str]) -> Iterator[Plan]:
    """Ways to reach the targets, the most natural first.

    Givens can suffice although the rules mention more: R follows from the steel ratio whatever b and d are. Such
    quantities are taken as free, and the derivation must show that they cancel.
    """
    rules = ruleset.rules.values()
    for name in sorted(ruleset.integrated.intersection((*given, *ruleset.fixed))):
        raise DerivationError(f"the rule for {name} is part of an integral, so {name} cannot be given or set")
    _refuse_surplus(ruleset, Matching(rules, given), targets)
    spare = [name for name in reversed(ruleset.given) if name not in (*given, *targets, *ruleset.optional)]
    loose = [name for name in ruleset.quantities if name not in (*given, *targets, *spare)]
    seen = set()
    for keep_defaults in (False, True):
        for start in range(len(spare) or 1):
            known = list(given)
            matching = Matching(rules, known, keep_defaults)
            for name in (*spare[start:], *spare[:start], *loose):
                if matching.determines(*targets):
                    break
                if not matching.determines(name):
                    known.append(name)
                    matching = Matching(rules, known, keep_defaults)
            plan = _plan(ruleset, matching, targets, given) if matching.determines(*targets) else None
            if plan is not None and (key := (plan.free, plan.given)) not in seen:
                seen.add(key)
                for rule in (rule for block in plan.blocks for rule in block.rules if rule.name in ruleset.unsettled):
                    raise DerivationError(ruleset.unsettled[rule.name])
                yield plan


def _plan(
    ruleset: RuleSet, matching: Matching, targets: Sequence[str], given: Sequence[str], first: Sequence[str] = ()
) -> Plan:
    needed = matching.needs([*first, *targets])
    free = tuple(name for name in ruleset.quantities if name in needed & matching.known and name not in given)
    rule_order, name_order = list(ruleset.rules), list(ruleset.quantities)
    blocks = tuple(
        Block(
            tuple(sorted(block.rules, key=lambda rule: rule_order.index(rule.name))),
            tuple(sorted(block.unknowns, key=lambda name: (name not in targets, name_order.index(name)))),
        )
        for block in matching.blocks([*first, *targets])
    )
    used = tuple(name for name in given if name in needed)
    spare = tuple(name for name in given if name not in needed and ruleset.agreements)
    return Plan(tuple(targets), used, free, blocks, matching.keep_defaults, spare)


@lru_cache(maxsize=64)
def coupled_unknowns(ruleset: RuleSet) -> list[frozenset[str]]:
    """The groups of quantities that must be solved for together when the usual givens are known: the state."""
    forward = Matching(ruleset.rules.values(), ruleset.given)
    blocks = forward.blocks([name for name in ruleset.quantities if forward.determines(name)])
    return [frozenset(block.unknowns) for block in blocks if len(block.unknowns) > 1]


def with_checks(ruleset: RuleSet, plan: Plan, given: Sequence[str]) -> Plan:
    """The plan, carried on to the rest of any state that it enters, as that must be admissible too.

    The depth of a stress block follows from a moment alone, but only the steel's strain rules out the second root.
    """
    matching = Matching(ruleset.rules.values(), (*given, *plan.free), plan.keep_defaults)
    needed, checks = matching.needs(plan.targets), []
    for group in (group for group in coupled_unknowns(ruleset) if group & needed):
        for name in sorted(group - needed):
            if not ruleset.quantities[name].signed and name in matching.rule_for and matching.determines(name):
                further = matching.needs([name]) - needed - matching.known
                if all(len(matching.rule_for[n].cases) == 1 or ruleset.quantities[n].named for n in further):
                    checks.append(name)
    checks += _required(ruleset, matching, needed) if ruleset.has_users_rules else []
    if not checks:
        return plan
    # Straight after the state is entered, so that an inadmissible root is dropped before anything is built on it.
    entered = [name for group in coupled_unknowns(ruleset) for name in sorted(group & needed)]
    return _plan(ruleset, matching, plan.targets, given, [*entered, *checks])


def _required(ruleset: RuleSet, matching: Matching, needed: set[str]) -> list[str]:
    """Further quantities on which `requires` sets a condition, and which need no more of the caller.

    A binding condition brings in the inputs that it needs, unless it is on results that are not worked out.
    """
    found = []
    for requirement in ruleset.requires:
        behind = matching.needs(requirement.names())
        lacking = (behind & matching.known) - needed - ruleset.optional.keys()
        names = raised(requirement, ruleset.quantities).names()
        if requirement in ruleset.binding and (names & needed or names <= matching.known):
            if not matching.determines(*behind):
                written = plain(raised(requirement, ruleset.quantities))
                unknown = listed(sorted(name for name in names if not matching.determines(name)))
                raise DerivationError(f"{ruleset.code_title} requires {written}, but the givens leave {unknown} open")
            found += sorted(requirement.names() - needed)
        elif behind & needed and matching.determines(*behind) and not lacking:
            found += sorted(requirement.names() - needed - matching.known)
    return found


def _refuse_surplus(ruleset: RuleSet, matching: Matching, targets: Sequence[str]) -> None:
    """Givens that the rules tie together could contradict each other, so the result would depend on which is used."""
    for rule in matching.surplus:
        tied = matching.needs(rule.names)
        if matching.determines(*rule.equation_names) and tied & matching.needs(targets):
            names = [name for name in ruleset.quantities if name in tied & matching.known]
            if ruleset.has_users_rules:
                culprits = listed(f"'{each.name}'" for each in (rule, *matching.rules_behind(rule)[:4]))
                raise DerivationError(
                    "too many givens, or rules that contradict each other: "
                    f"{listed(names) or 'the constants'} cannot be chosen freely under {culprits}"
                )
            raise DerivationError(f"too many givens: the rules tie {listed(names)} together; leave one of them out")
