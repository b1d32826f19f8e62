"""From a target and the names of the givens to a derivation, or to a message that says which givens would do."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, islice

from rcsym.engine.derivation import Derivation
from rcsym.engine.plan import Matching, plans, with_checks
from rcsym.engine.ruleset import Case, Rule, RuleSet
from rcsym.engine.solve import DoesNotCancel, solve
from rcsym.errors import DerivationError, InputError, listed
from rcsym.formula.plain import plain
from rcsym.formula.tree import call, num, sym

_MAX_PLANS = 4


@lru_cache(maxsize=256)
def derive(ruleset: RuleSet, target: str, given: tuple[str, ...] | None = None) -> Derivation:
    for name in (target, *(given or ())):
        ruleset.quantity(name)
    if target in (ruleset.given if given is None else given):
        hint = "; say what is known instead with --given" if given is None else ""
        raise DerivationError(f"{target} is one of the givens, so there is nothing to derive{hint}")
    given = ruleset.given if given is None else tuple(dict.fromkeys(given))
    lacking: list[tuple[str, ...]] = []
    for plan in islice(plans(ruleset, [target], given), _MAX_PLANS):
        if plan.free and not plan.given:
            lacking.append(plan.free)
            continue
        try:
            derivation = solve(ruleset, with_checks(ruleset, plan, given))
        except DoesNotCancel:
            lacking.append(plan.free)
        except DerivationError:
            if not plan.free:
                raise
            lacking.append(plan.free)
        else:
            if not derivation.branches:
                raise DerivationError(_no_solution(derivation))
            return derivation
    raise DerivationError(_too_few(ruleset, target, given, lacking))


def _no_solution(derivation: Derivation) -> str:
    ends = [path.stages[-1] for path in derivation.paths()]
    if any(stage.outcome == "open" for stage in ends):
        return f"the rules do not determine {derivation.target} from {listed(derivation.plan.given) or 'nothing'}"
    causes = dict.fromkeys(plain(stage.failure) for stage in ends if stage.failure is not None)
    return (
        f"the rules have no admissible solution for {derivation.target}: {listed(list(causes)[:3], 'or')} cannot hold"
    )


def _too_few(ruleset: RuleSet, target: str, given: Sequence[str], lacking: Sequence[tuple[str, ...]]) -> str:
    options = list(islice(_additions(ruleset, target, given), 3)) or list(lacking[:1])
    start = f"too few givens: {target} does not follow from {listed(given) or 'nothing'}"
    if not options:
        return f"the rules of {ruleset.describe()} do not determine {target}"
    return f"{start}. It would with {'; or with '.join(listed(option) for option in options)} as well"


def _additions(ruleset: RuleSet, target: str, given: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """The smallest sets of further givens that would do, the model's usual givens first."""
    rules = ruleset.rules.values()
    present = Matching(rules, given)
    usual = [name for name in ruleset.given if name not in (*given, target) and not present.determines(name)]
    usual = [name for name in usual if name not in ruleset.optional]
    others = [name for name, quantity in ruleset.quantities.items() if quantity.range and not quantity.minor]
    others = [name for name in others if name not in (*ruleset.given, *given, target) and not present.determines(name)]
    for size in range(1, min(len(usual), 9) + 2):
        pool = usual + others if size == 1 or target in ruleset.given and size <= 2 else usual
        found = False
        for extra in combinations(pool, size):
            matching = Matching(rules, (*given, *extra))
            if matching.determines(target) and not matching.surplus:
                found = True
                yield extra
        if found:
            return


def with_values(ruleset: RuleSet, values: Mapping[str, Fraction]) -> RuleSet:
    """The rule set with constants changed, or with givens and defaults fixed at a number."""
    rules = dict(ruleset.rules)
    for name, value in values.items():
        quantity = ruleset.quantity(name)
        low, high = quantity.range or (None, None)
        if low is not None and high is not None and not low <= value <= high:
            raise InputError(f"{name} = {float(value):g} is outside its range, {float(low):g} to {float(high):g}")
        if value <= 0 and not quantity.signed and low is None:
            raise InputError(f"{name} = {float(value):g} must be positive")
        rules = {key: rule for key, rule in rules.items() if not (rule.default and rule.subject == name)}
        equation = call("=", sym(name), num(value))
        rules = {f"set {name}": Rule(f"set {name}", (Case("", equation, equation),))} | rules
    given = tuple(name for name in ruleset.given if name not in values)
    return replace(ruleset, rules=rules, given=given) if values else ruleset
