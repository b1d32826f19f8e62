"""Puts a model, a design code and a system of units together into one rule set."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

from rcsym.engine.model.compose import compose
from rcsym.engine.model.design_code import DesignCode
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.model.schema import RuleFile, Table, sections_of, selected, terms_in
from rcsym.errors import InputError, listed
from rcsym.rules.amendments import (
    fitted,
    names_behind,
    names_checked,
    names_in,
    names_stated,
    names_used,
    refuse_lost_provisions,
    with_definitions_yielding,
)
from rcsym.rules.built_in_files import ancestry, built_in_file
from rcsym.rules.bypassed import bypassed
from rcsym.rules.choices import DEFAULT_CODE, DETAILING, MODELS, SERVICE_MODELS, STRENGTH_MODELS, choice
from rcsym.rules.code_schema import CODE_KEYS, DETERMINATE, INDETERMINATE, STATED, TOPPED
from rcsym.rules.demand import with_checked_demand
from rcsym.rules.design_codes import Code, design_code
from rcsym.rules.dropped_parts import with_dropped_parts_unsettled
from rcsym.rules.misled_limits import misled
from rcsym.rules.stated import (
    has_top_steel,
    is_copied,
    names_written_in,
    parent_of,
    provisions_under,
    required_in_service,
)
from rcsym.rules.superseded import with_stated_marked
from rcsym.rules.unit_conversion import in_system
from rcsym.unit_systems import DEFAULT_UNITS, SYSTEMS

_NOT_RULES = ("title", "extends", *CODE_KEYS)
_EVERY_PART = ("flange", "top-steel", "tension-flange")
_MADE_OF = {"doubly": ("top-steel",), "tee": ("flange",), "tee-doubly": ("tee", "doubly", "flange", "top-steel")}
_NEEDED_TERMS = ("block_stress", "yield_stress")


def built_in(
    model: str = "singly",
    code: Code = DEFAULT_CODE,
    units: str = DEFAULT_UNITS,
    displaced_concrete: bool = False,
    parts: tuple[str, ...] = (),
) -> RuleSet:
    """`parts` adds files of mechanics to the model: a cracked section with a "flange" or "top-steel"."""
    return _just_adequate(choice("model", model, MODELS), design_code(code), units, displaced_concrete, parts)


def for_beams(model: str, code: DesignCode, units: str, displaced_concrete: bool, parts: tuple[str, ...]) -> RuleSet:
    """Analysis and design make the checks themselves, so no check is turned into a rule for them."""
    return _ruleset(model, code, units, displaced_concrete, parts)


def detailing(name: str, units: str, code: Code) -> RuleSet:
    """Provisions of geometry that stand apart from any model. A code has them in sections tagged with that name."""
    return _ruleset(name, design_code(code), units, False, ())


@lru_cache(maxsize=512)
def _just_adequate(model: str, code: DesignCode, units: str, displaced: bool, parts: tuple[str, ...]) -> RuleSet:
    ruleset = _ruleset(model, code, units, displaced, parts)
    tags = tags_of(model, code, units, displaced, parts)
    return with_checked_demand(ruleset, tags, lambda more: _composed(model, code, units, displaced, parts, more))


@lru_cache(maxsize=512)
def _ruleset(model: str, code: DesignCode, units: str, displaced_concrete: bool, parts: tuple[str, ...]) -> RuleSet:
    return _composed(model, code, units, displaced_concrete, parts, ())


def _composed(
    model: str, code: DesignCode, units: str, displaced: bool, parts: tuple[str, ...], more: Sequence[RuleFile]
) -> RuleSet:
    files, tags = layers(model, code, units, displaced, parts)
    files += more
    checked = names_checked(code.files, tags) if code.is_users and model in STRENGTH_MODELS else set()
    # A check may also name what belongs to service or detailing, and is found there.
    checked -= set[str]().union(*_names_by_model(code.files).values()) if checked else set()
    checked |= _values_kept(code, files, tags) if code.is_users and model in STRENGTH_MODELS else set()
    if code.is_users and model in SERVICE_MODELS:  # no rule has Mcr once it is a value
        checked |= _values_kept(code, files, tags) & (names_used(files, tags) | names_checked(code.files, tags))
        required = names_behind(files, tags, ()) if required_in_service(code, tags) else set()
        checked |= required & _values_kept(code, files, tags)
    ruleset = compose(files, tags, {"model": model, "code": code.name, "units": units}, code, checked)
    ruleset = with_bypassed(with_code_vetted(ruleset, files, tags), displaced, parts)
    if code.is_users and model not in DETAILING:
        own = [table for file in code.files if file.is_users for table in selected(file.table, tags)]
        if any("rules" in table or "terms" in table for table in own):
            mechanics = _ruleset(model, design_code(DEFAULT_CODE), units, displaced, parts)
            set_aside = {name for table in own for name in table.get("without", ())}
            return with_dropped_parts_unsettled(ruleset, mechanics, set_aside)
    return ruleset


def with_bypassed(ruleset: RuleSet, displaced: bool, parts: tuple[str, ...] = ()) -> RuleSet:
    code, model, units = ruleset.code, ruleset.labels["model"], ruleset.labels["units"]
    if not (code and ruleset.has_users_rules and model in STRENGTH_MODELS):
        return ruleset
    parent = parent_of(code)
    inherited = _ruleset(model, parent or design_code(DEFAULT_CODE), units, displaced, parts)
    passed_by = bypassed(ruleset, inherited) if code.is_users and parent else {}
    return replace(ruleset, bypassed=misled(ruleset, inherited) | passed_by)


def _values_kept(code: DesignCode, files: Sequence[RuleFile], tags: Sequence[str]) -> set[str]:
    """A user's value stays in the model although no rule has it, as the rule `X = value` would."""
    foreign = set[str]().union(*_names_by_model(code.files).values()) - names_used(files, tags)
    return {name for _, name, entry in provisions_under(code, tags) if "value" in entry} - foreign


def with_code_vetted(ruleset: RuleSet, files: Sequence[RuleFile], tags: Sequence[str]) -> RuleSet:
    code = ruleset.code
    if code is None or not code.is_users:
        return ruleset
    from rcsym.rules import vetting

    ruleset = vetting.with_service_binding(ruleset, code, tags)
    vetting.refuse_doubtful_units(ruleset, code, tags)
    vetting.refuse_wrong_signs(ruleset, code)
    for file in (each for each in files if each.is_users):
        whole, ruleset = ruleset, vetting.vetted(ruleset, file)
        vetting.refuse_lost_moment(whole, ruleset, file)
    for file in (each for each in code.files if each.is_users):
        if ruleset.labels["units"] != code.units[0]:
            vetting.refuse_bare_measures(ruleset, file, tags)
    vetting.vet_values(ruleset, code.files[-1], tags)
    vetting.refuse_deep_block(ruleset, code)
    if "rules" not in ruleset.labels:  # a rule file is meant to override the code
        vetting.refuse_displaced(ruleset, files)
    return with_stated_marked(ruleset, code, files, tags)


@lru_cache(maxsize=32)
def try_out(code: DesignCode) -> None:
    """Finds the faults of a user's code file once, whichever model is then asked for."""
    from rcsym.rules.vetting import refuse_idle_entries

    own = code.files[-1]
    terms = {name for each in code.files for _, table in sections_of(each.table) for name in terms_in(table)}
    if missing := [name for name in _NEEDED_TERMS if name not in terms]:
        raise own.error("", f'a code gives the terms {listed(missing)}, or starts from one: extends = "{DEFAULT_CODE}"')
    mechanics = ancestry("quantities", *MODELS, *_EVERY_PART, *DETAILING)
    for at, file in enumerate(code.files):
        if file.is_users:
            refuse_idle_entries(file, [*mechanics, *code.files[:at]], _names_by_model(code.files[:at]))
    covered = [name for name in DETAILING if code.covers(name)] + [*SERVICE_MODELS] * code.covers("service")
    for model in (STRENGTH_MODELS[-1], *covered):
        _ruleset(model, code, code.units[0], False, ())


def layers(
    model: str, code: DesignCode, units: str, displaced_concrete: bool = False, parts: tuple[str, ...] = ()
) -> tuple[list[RuleFile], list[str]]:
    """The files of a model in the order in which they are laid, and the tags that select their sections."""
    if model in SERVICE_MODELS and not code.covers("service"):
        raise InputError(f"the rules for {code.title} cover strength only, not the model '{model}'")
    if choice("units", units, SYSTEMS) not in code.units:
        only = code.units[0].upper()
        raise InputError(f"the rules for {code.title} are in {only} units only; a value may still carry a unit: b=12in")
    tags = tags_of(model, code, units, displaced_concrete, parts)
    files = [_declarations(model if model in DETAILING else "quantities", units)]
    if model not in DETAILING:
        files[:0] = [_order_of(each) for each in code.files if each.table.get("own_notation")]
        files += ancestry(*["us-units"] * (units != DEFAULT_UNITS), model, *(p for p in parts if p != INDETERMINATE))
    for at, file in enumerate(code.files):
        files = [_cited(each, file.table["clauses"]) for each in files] if "clauses" in file.table else files
        if file.is_users:
            files = with_definitions_yielding(files, names_stated(file, tags))
            files += _amendments(code, at, files, tags, model)
        else:
            files.append(_provisions(file, model if model in DETAILING else ""))
    return files, tags


def tags_of(
    model: str, code: DesignCode, units: str, displaced_concrete: bool = False, parts: tuple[str, ...] = ()
) -> list[str]:
    """The system of units comes first."""
    tags = [units, *_tags(model, parts), *["displaced"] * displaced_concrete]
    stated = [
        name for _, name, entry in provisions_under(code, tags) if "put" not in entry and not is_copied(name, entry)
    ]
    topped = (name for name in stated if "top-steel" in tags and has_top_steel(names_written_in(name, code, tags)))
    return [*tags, *(STATED + name for name in stated), *(TOPPED + name for name in topped)]


def _order_of(file: RuleFile) -> RuleFile:
    """A code with a notation of its own orders the factors of a product in its own way."""
    return RuleFile(file.name, {"quantities": {name: {} for name in file.table.get("quantities", ())}})


def _tags(model: str, parts: tuple[str, ...]) -> list[str]:
    if model in DETAILING:
        return [model]
    parts += (DETERMINATE,) * ("tension-flange" in parts and INDETERMINATE not in parts)
    return [model, *_MADE_OF.get(model, ()), *parts, "service" if model in SERVICE_MODELS else "strength"]


@cache
def _declarations(name: str, units: str) -> RuleFile:
    file = built_in_file(name)
    return file if units == DEFAULT_UNITS else in_system(file, DEFAULT_UNITS, units, {}, rough=True)


def _provisions(file: RuleFile, kind_of_detailing: str = "") -> RuleFile:
    """The part of a code's file that is rules."""
    if kind_of_detailing:
        sections = file.table.get("only", {})
        return RuleFile(file.name, {"only": {tags: sections[tags] for tags in sections if kind_of_detailing in tags}})
    return RuleFile(
        file.name, {key: value for key, value in file.table.items() if key not in _NOT_RULES}, file.is_users
    )


def _amendments(code: DesignCode, at: int, earlier: list[RuleFile], tags: list[str], model: str) -> list[RuleFile]:
    file = _provisions(code.files[at])
    tables = [table for each in earlier for _, table in sections_of(each.table)]
    declared = {name: q["unit"] for table in tables for name, q in table.get("quantities", {}).items() if "unit" in q}
    written_in = DesignCode(code.name, code.title, code.files[: at + 1]).units[0]
    file = in_system(file, written_in, tags[0], declared)
    here = names_used(earlier, tags) | {name for _, table in sections_of(file.table) for name in table.get("given", ())}
    by_model = _names_by_model(code.files[:at])
    foreign = set[str]().union(*by_model.values()) - here
    sections = fitted(file, earlier, tags, foreign)
    if model not in DETAILING:
        kind = model if model in by_model else STRENGTH_MODELS[-1]
        others = by_model.keys() - {kind, *(() if code.covers("service") else SERVICE_MODELS)}
        refuse_lost_provisions(file, tags, here, foreign, [by_model[each] for each in others])
        return sections
    # Detailing declares its own few quantities, so it takes only what is about them.
    general = built_in_file("quantities").table["quantities"]
    return [_about_detailing(each, general, here) for each in sections]


def _about_detailing(file: RuleFile, general: Table, here: set[str]) -> RuleFile:
    table = {key: value for key, value in file.table.items() if key not in ("given", "requires", "assumptions")}
    quantities = {name: entry for name, entry in table["quantities"].items() if name not in general}
    strange = general.keys() - here
    rules = {name: rule for name, rule in table["rules"].items() if names_in(rule).isdisjoint(strange)}
    return RuleFile(file.name, table | {"quantities": quantities, "rules": rules}, is_users=True)


@lru_cache(maxsize=32)
def _names_by_model(inherited: tuple[RuleFile, ...]) -> dict[str, set[str]]:
    """The names that each model's rules have, with all its parts and in every system of units."""
    names = {}
    for model in (STRENGTH_MODELS[-1], *SERVICE_MODELS, *DETAILING):
        kind, parts = (model, ()) if model in DETAILING else ("", _EVERY_PART)
        files = [*ancestry(model, *parts), *(_provisions(each, kind) for each in inherited)]
        names[model] = names_used(files, [*SYSTEMS, *_tags(model, parts)])
    return names


def _cited(file: RuleFile, clauses: dict[str, str]) -> RuleFile:
    """With a later file's own numbers for the rules that it takes from this one."""

    def cited(table: Table) -> Table:
        rules = table.get("rules", {})
        return table | {
            "rules": rules | {name: rules[name] | {"clause": clauses[name]} for name in rules.keys() & clauses.keys()},
            "only": {tags: cited(part) for tags, part in table.get("only", {}).items()},
        }

    return RuleFile(file.name, cited(file.table), file.is_users)
