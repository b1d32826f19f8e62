"""Finds the rule set, and the names and constants in it, that a caller asks for."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import InputError
from rcsym.rules.catalogue import built_in
from rcsym.rules.choices import MODELS, STRENGTH_MODELS
from rcsym.rules.design_codes import Code
from rcsym.rules.other_units import inherited_quantities, other_units
from rcsym.rules.rule_files import Rules
from rcsym.rules.untested import with_ranges_required
from rcsym.rules.user_rules import own_rules
from rcsym.values import checked, flag, name_among, read_value


def ruleset_for(
    model: str | None,
    code: Code,
    units: str,
    displaced_concrete: bool = False,
    values: Mapping[str, object] | None = None,
    targets: Sequence[str] = (),
    rules: Rules | None = None,
) -> RuleSet:
    displaced = flag("displaced_concrete", displaced_concrete)
    if rules is not None:
        ruleset = own_rules(rules, model, code, units, displaced)
    else:
        ruleset = built_in("singly" if model is None else model, code, units, displaced)
    ruleset = with_ranges_required(ruleset, displaced)
    fixed = {}
    for text, raw in (values or {}).items():
        quantity = ruleset.quantities[_constant_meant(ruleset, name_in(ruleset, text), targets)]
        value, bare = read_value(quantity.name, raw, quantity.unit)
        if bare and (declared := _declared_unit(ruleset, quantity.name)):
            raise InputError(f"{quantity.name} could be in {declared} or in the base unit; give its unit")
        low, high = quantity.range or (-math.inf if quantity.signed else math.ulp(0), math.inf)
        checked(quantity.name, float(value), bare, quantity.unit, (float(low), float(high)))
        fixed[quantity.name] = value
    return _with_values(ruleset, tuple(fixed.items()))


def _declared_unit(ruleset: RuleSet, name: str) -> str:
    """Of a quantity of a code file's own, if it is not the base unit."""
    code = ruleset.code
    return other_units(code).get(name, "") if code and code.is_users and name not in inherited_quantities(code) else ""


def _constant_meant(ruleset: RuleSet, name: str, targets: Sequence[str]) -> str:
    """To set the strain of a limit is to set the constant that the limit's condition compares it with."""
    defaults = {rule.subject for rule in ruleset.rules.values() if rule.default}
    for target in targets:
        condition = ruleset.rules.get(f"{name_among(target, ruleset.quantities)}_condition")
        if condition is not None and name not in defaults and condition.subject.startswith(f"{name}_"):
            other = condition.cases[0].equation.args[1]
            if other.name in defaults:
                return other.name
    return name


@lru_cache(maxsize=64)
def _with_values(ruleset: RuleSet, values: tuple[tuple[str, Fraction], ...]) -> RuleSet:
    return ruleset.with_values(dict(values))


def name_in(ruleset: RuleSet, text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"a quantity is named by text such as 'Mn', not by {type(text).__name__}")
    name = name_among(text, ruleset.quantities) or ruleset.other_names.get(name_among(text, ruleset.other_names) or "")
    if name is None and (code := ruleset.code) and "rules" not in ruleset.labels:
        model = ruleset.labels["model"]
        for other in MODELS if code.covers("service") else STRENGTH_MODELS:
            richer = built_in(other, code, ruleset.labels["units"])
            if name_among(text, [*richer.quantities, *richer.other_names]):
                raise InputError(f"the model '{model}' has no quantity '{text}'; the model '{other}' has")
    return ruleset.quantity(name or text).name


def names_in(ruleset: RuleSet, texts: str | Iterable[str]) -> tuple[str, ...]:
    """From a list, or from one string with commas."""
    listed = [each for each in texts.replace(",", " ").split()] if isinstance(texts, str) else texts
    return tuple(dict.fromkeys(name_in(ruleset, text) for text in listed))


def givens_in(ruleset: RuleSet, given: str | Iterable[str] | None) -> tuple[str, ...] | None:
    """Without those whose values are set. None stands for the usual givens."""
    return None if given is None else tuple(name for name in names_in(ruleset, given) if name not in ruleset.fixed)
