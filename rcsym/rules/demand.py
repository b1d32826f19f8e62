"""Keeps the rule 'demand', which ties the moment to the strength, in step with a user's checks of strength."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from rcsym.engine.model.coherent_units import bare_measure
from rcsym.engine.model.design_code import DesignCode
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.model.schema import RuleFile, Table, selected
from rcsym.engine.model.terms import with_terms
from rcsym.errors import InputError, listed
from rcsym.formula.parse import parse
from rcsym.formula.plain import plain
from rcsym.formula.tree import Expr, call
from rcsym.rules.amendments import names_in
from rcsym.rules.code_schema import STATED
from rcsym.rules.stated import is_copied, is_copied_check

_STRENGTHS = frozenset(("Mn", "phiMn"))
_FACTORED = ("phi", "phiMn")


def with_checked_demand(
    ruleset: RuleSet, tags: Collection[str], composed: Callable[[Sequence[RuleFile]], RuleSet]
) -> RuleSet:
    """`composed` builds the rule set again with further files."""
    code = ruleset.code
    if code is None or not code.is_users or "demand" not in ruleset.rules or _is_stated(code, tags):
        return ruleset
    checks = {name: entry for name, entry in code.checks.items() if _limits_the_moment(entry, ruleset, tags)}
    if all(_is_inherited(code, name, entry) for name, entry in checks.items()):
        return ruleset
    (name, entry), *others = checks.items()
    names = with_terms(entry["condition"], ruleset.terms).names()
    if others:
        return _unsettled(ruleset, f"it has several checks of strength, {listed(map(repr, checks))}")
    if names.isdisjoint(_FACTORED) and any(STATED + each in tags for each in _FACTORED):
        return _unsettled(ruleset, f"the reduced strength that it states is checked besides '{name}'")
    if missing := sorted(names - ruleset.quantities.keys()):
        return _unsettled(ruleset, f"its check '{name}' has {listed(missing)}, which this model lacks")
    units = {each: ruleset.quantities[each].measure for each in names}
    if ruleset.labels["units"] != code.units[0] and bare_measure(with_terms(entry["condition"], ruleset.terms), units):
        return _unsettled(ruleset, f"its check '{name}' has a number that could be in either system of units")
    rule = {
        "equation": plain(call("=", *_sides(parse(entry["condition"])))),
        "reason": f"The section just meets the check '{name}'",
        "assumption": f"The section is just adequate: the two sides of the check '{name}' are equal.",
    }
    return composed([RuleFile(code.source_of("checks", name).name, {"rules": {"demand": rule}})])


def _sides(condition: Expr) -> tuple[Expr, ...]:
    """The lesser first."""
    return condition.args if condition.op.startswith("<") else condition.args[::-1]


def _is_stated(code: DesignCode, tags: Collection[str]) -> bool:
    tables = (table for file in code.files if file.is_users for table in selected(file.table, tags))
    return any(not is_copied("Mu", table["rules"]["demand"]) for table in tables if "demand" in table.get("rules", {}))


def _limits_the_moment(entry: Table, ruleset: RuleSet, tags: Collection[str]) -> bool:
    """In this model. A check of the least steel that merely has the moment in one of its options does not."""
    only = entry.get("only", "")
    if (only and ("flange" if only == "T" else only) not in tags) or not names_in(entry):
        return False
    try:
        condition = with_terms(entry["condition"], ruleset.terms)
    except InputError:
        return False  # it is reported where the checks are made
    if "Mu" not in condition.names() or condition.op not in ("<", "<=", ">", ">="):
        return False
    is_an_option = any(each.op == "min" and "Mu" in each.names() for each in _sides(condition)[0].walk())
    return not condition.names().isdisjoint(_STRENGTHS) or ("Mu" in _sides(condition)[0].names() and not is_an_option)


def _is_inherited(code: DesignCode, name: str, entry: Table) -> bool:
    """Whether it is the check for which the rule that stands was written."""
    parents = [file.table["checks"] for file in code.files if "checks" in file.table and not file.is_users]
    if not parents:
        return is_copied_check(name, entry)
    return any(each.get("condition") == entry["condition"] for checks in parents for each in checks.values())


def _unsettled(ruleset: RuleSet, cause: str) -> RuleSet:
    reason = f"under {ruleset.code_title} no one equation ties Mu to the strength: {cause}"
    rules = ruleset.rules | {"demand": replace(ruleset.rules["demand"], reason=f"Not used, as {reason}")}
    return replace(ruleset, rules=rules, unsettled=ruleset.unsettled | {"demand": reason})
