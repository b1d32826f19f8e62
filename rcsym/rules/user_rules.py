"""Builds the rule set of a user's file, alone or laid over a model."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import PurePath

from rcsym.engine.model.compose import compose
from rcsym.engine.model.design_code import DesignCode
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.model.schema import RuleFile, selected
from rcsym.errors import InputError
from rcsym.rules.built_in_files import parents_of
from rcsym.rules.catalogue import built_in, layers, with_bypassed, with_code_vetted
from rcsym.rules.choices import MODELS, SERVICE_MODELS, choice
from rcsym.rules.demand import with_checked_demand
from rcsym.rules.design_codes import Code, design_code
from rcsym.rules.rule_files import Rules, read_rules
from rcsym.rules.vetting import vetted
from rcsym.unit_systems import DEFAULT_UNITS, SYSTEMS


def own_rules(
    rules: Rules,
    model: str | None = None,
    code: Code | None = None,
    units: str | None = None,
    displaced_concrete: bool = False,
) -> RuleSet:
    """The code and the units are those of the model that the rules extend."""
    source, basis = read_rules(rules), design_code(code)
    units = choice("units", DEFAULT_UNITS if units is None else units, SYSTEMS)
    return _built(source.name, json.dumps(source.table), _model_of(source, model), basis, units, displaced_concrete)


def code_with_rules(code: DesignCode, rules: Rules, units: str) -> DesignCode:
    """For analysis and design, where the model follows from the beam: the rules amend every model of their kind."""
    source, ruleset = read_rules(rules), own_rules(rules, None, code, units)
    if (model := ruleset.labels.get("model")) is None:
        raise source.error("", 'it stands alone; for a beam it must start from a model, as in extends = "singly"')
    if taken := [name for name in built_in(model, code, units).given if name not in ruleset.given]:
        raise source.error("", f"it has a rule for {taken[0]}, which is an input to analyze and design")
    return _amended(
        code, source.name, json.dumps(source.table), "service" if model in SERVICE_MODELS else "strength", units
    )


@lru_cache(maxsize=32)
def _amended(code: DesignCode, name: str, content: str, kind: str, units: str) -> DesignCode:
    table = json.loads(content)
    title = f"{code.title}, with {' '.join(table.pop('title', '').split()) or PurePath(name).name}"
    own = {key: table[key] for key in table if key != "extends"}
    file = RuleFile(name, {"only": {f"{units} {kind}": own}}, is_users=True)
    return DesignCode(code.name, title, (*code.files, file))


def _model_of(source: RuleFile, asked: str | None) -> str | None:
    named = parents_of(source.table)
    if len(named) > 1 or not all(isinstance(each, str) for each in named):
        raise source.error("extends", 'it names one model, as in extends = "singly"')
    try:
        model = choice("model", named[0], MODELS) if named else None
    except InputError as error:
        raise source.error("extends", error) from None
    if asked not in (None, model):
        stands = f"extends the model '{model}'" if model else "stands alone"
        raise InputError(f'{source.name} {stands}; to start from another model, write extends = "{asked}" in it')
    return model


@lru_cache(maxsize=32)
def _built(
    name: str, content: str, model: str | None, code: DesignCode, units: str, displaced_concrete: bool
) -> RuleSet:
    """Cached by content: derivations are kept for each rule set, and a file may be edited between two calls."""
    source = RuleFile(name, json.loads(content))
    if not any(source.table.get(key) for key in ("rules", "extends", "only")):
        raise source.error("", 'it has no rules; one is written as [rules.force] and then equation = "N = A*f"')
    if model is None:
        titled = RuleFile(name, {"title": PurePath(name).stem} | source.table)
        ruleset = compose([titled], [units], {"rules": name})
        return vetted(ruleset if "given" in source.table else replace(ruleset, given=_free(ruleset)), source, [units])
    sources, tags = layers(model, code, units, displaced_concrete)
    labels = {"model": model, "code": code.name, "units": units, "rules": name}

    def composed(more: Sequence[RuleFile]) -> RuleSet:
        ruleset = compose([*_less_givens(sources, source), *more, source], tags, labels, code)
        return with_bypassed(with_code_vetted(vetted(ruleset, source, tags), sources, tags), displaced_concrete)

    has_its_own = any("demand" in table.get("rules", {}) for table in selected(source.table, tags))
    return composed(()) if has_its_own else with_checked_demand(composed(()), tags, composed)


def _free(ruleset: RuleSet) -> tuple[str, ...]:
    """Givens for a file that names none: what the rules leave open, first those that no rule is written for."""
    rules, subjects = ruleset.rules.values(), {rule.subject for rule in ruleset.rules.values()}
    given: list[str] = []
    for quantity in sorted(ruleset.quantities.values(), key=lambda each: (each.name in subjects, not each.range)):
        if not quantity.stands_for and not Matching(rules, given).determines(quantity.name):
            given.append(quantity.name)
    return tuple(given)


def _less_givens(sources: list[RuleFile], own: RuleFile) -> Iterator[RuleFile]:
    """A given of the model is one no longer if the file has a rule for it, as in d = h - cover."""
    rules = (rule for rule in own.table.get("rules", {}).values() if not rule.get("default"))
    cases = (case for rule in rules for case in rule.get("cases", [rule]))
    defined = {case.get("equation", "").partition("=")[0].strip() for case in cases}
    for source in sources:
        given = [name for name in source.table.get("given", []) if name not in defined]
        yield RuleFile(source.name, source.table | {"given": given})
