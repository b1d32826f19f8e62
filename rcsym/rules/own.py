"""Builds the rule set of a user's file, alone or laid over a model."""

import json
from functools import lru_cache
from pathlib import PurePath

from rcsym.engine.compose import compose
from rcsym.engine.ruleset import RuleSet
from rcsym.engine.schema import Source
from rcsym.errors import InputError
from rcsym.rules.catalogue import choice, layers
from rcsym.rules.names import CODES, MODELS, UNITS
from rcsym.rules.reading import Rules, source_of


def own_rules(
    rules: Rules,
    model: str | None = None,
    code: str | None = None,
    units: str | None = None,
    displaced_concrete: bool = False,
) -> RuleSet:
    """The code and the units are those of the model that the rules extend."""
    source = source_of(rules)
    code = choice("code", "aci318-14" if code is None else code, CODES)
    units = choice("units", "si" if units is None else units, UNITS)
    return _built(source.name, json.dumps(source.table), _model_of(source, model), code, units, displaced_concrete)


def _model_of(source: Source, asked: str | None) -> str | None:
    extends = source.table.get("extends", [])
    named = [extends] if isinstance(extends, str) else extends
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
def _built(name: str, content: str, model: str | None, code: str, units: str, displaced_concrete: bool) -> RuleSet:
    """Cached by content: derivations are kept for each rule set, and a file may be edited between two calls."""
    source = Source(name, json.loads(content))
    if not any(source.table.get(key) for key in ("rules", "extends", "only")):
        raise source.error("", 'it has no rules; one is written as [rules.force] and then equation = "N = A*f"')
    if model is None:
        titled = Source(name, {"title": PurePath(name).stem} | source.table)
        return compose([titled], [units], {"rules": name})
    sources, tags = layers(model, code, units, displaced_concrete)
    return compose([*sources, source], tags, {"model": model, "code": code, "units": units, "rules": name})
