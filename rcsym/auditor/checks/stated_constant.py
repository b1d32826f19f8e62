"""A factor that a user's code file fixes must have that value in the document."""

from functools import lru_cache
from math import isclose

from rcsym.auditor.checks.records import Fails, Record, check
from rcsym.auditor.context.scope import Scope
from rcsym.auditor.extract.links import PRINTED, Link
from rcsym.auditor.findings import Inference
from rcsym.auditor.intervals.printed import text_of
from rcsym.checker.meaning.book_conventions import conventions
from rcsym.engine.model.design_code import DesignCode
from rcsym.formula.tree import constant
from rcsym.notation import symbol_key
from rcsym.rules.catalogue import built_in
from rcsym.rules.choices import STRENGTH_MODELS

_ROUNDED = 0.006  # 0.67 for two thirds
_FOR_FLEXURE = Inference("the code's factor", "it is taken to be the factor for flexure")


@check("constant")
def stated_constant(link: Link, scope: Scope) -> Record | None:
    subject, value, mechanics = link.left, link.right, scope.mechanics
    if link.origin != PRINTED or not link.is_equation or subject.expr.op != "sym" or value.number is None or value.unit:
        return None
    code = mechanics.candidates.codes()[0]
    if not (code.is_users and mechanics.applies) or mechanics.own_rules:
        return None
    allowed = _factors(code).get(subject.expr.name, ())
    if not allowed or any(isclose(value.value, each, rel_tol=_ROUNDED) for each in allowed):
        return None
    printed, expected = text_of(value.expr), " or ".join(f"{each:g}" for each in allowed)
    message = f"{subject.text} is {expected} in {code.title}, not {printed}"
    return Fails(value.place(), message, printed, expected, rests_on=(_FOR_FLEXURE,))


@lru_cache(maxsize=8)
def _factors(code: DesignCode) -> dict[str, list[float]]:
    """By the key of its symbol: the values of each pure number that the file states, and that is never a formula."""
    rulesets = [built_in(model, code, units) for model in STRENGTH_MODELS for units in code.units]
    quantities = {name: each.quantities[name] for each in rulesets for name in each.stated}
    found = {}
    for name in (name for name, quantity in quantities.items() if not quantity.unit):
        rules = (rule for each in rulesets for rule in each.rules.values() if rule.subject == name)
        values = {constant(case.equation.args[1]) for rule in rules for case in rule.cases}
        if None not in values and name not in conventions().constants:  # those have a check of their own
            found[symbol_key(quantities[name].symbol) or name] = sorted(float(each or 0) for each in values)
    return found
