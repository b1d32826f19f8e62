"""Compares results with what the code demands."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from rcsym.beams.analysis.scope_of_checks import IN_HOGGING, SCOPES, is_for, without_parts
from rcsym.beams.input.beam_values import IN_SERVICE, DesignBasis, own_in_service, quantities, result_names
from rcsym.engine.model.coherent_units import bare_measure, coherent
from rcsym.engine.model.plan import Matching, coupled_unknowns
from rcsym.engine.model.ruleset import Quantity, RuleSet
from rcsym.engine.model.schema import RuleFile, Table, sections_of, selected, terms_in
from rcsym.engine.model.terms import with_terms
from rcsym.errors import InputError, RuleError, listed, shortened, suggestion
from rcsym.formula.evaluation import evaluate_columns
from rcsym.formula.parse import parse
from rcsym.formula.plain import plain
from rcsym.formula.tree import Expr
from rcsym.rules.amendments import names_in, provisions_in
from rcsym.rules.built_in_files import built_in_file
from rcsym.rules.catalogue import tags_of
from rcsym.rules.choices import DETAILING, STRENGTH_MODELS
from rcsym.rules.code_schema import INDETERMINATE, TOPPED
from rcsym.rules.leanings import leanings
from rcsym.rules.other_units import refuse_bare_number
from rcsym.rules.stated import (
    file_stating,
    has_flange,
    is_copied,
    is_copied_check,
    is_copied_unchecked,
    names_written_in,
    provisions_under,
    sections_for_service,
)

Columns = dict[str, np.ndarray]
ROUNDING = 1e-9  # a section designed right up to a limit must not fail it by the last digit
_STRENGTHS = ("Mn", "phi", "phiMn", "Mu")
_COMPARISONS = ("<", "<=", ">", ">=")
_LIMITED = ("As", "rho", "rho_w", "a", "Mu")
_OF_A_PART = {"bw": ("hf",), "As_prime": ("d_prime", "fs_prime_service")}  # besides what the part's rules have


@dataclass(frozen=True)
class Demand:
    name: str
    condition: Expr
    clause: str
    only: str = ""
    named: frozenset[str] = frozenset()  # the quantities that it has in every model, and so is made only with
    is_users: bool = False
    is_reduced: bool = False  # whether a part that it names was taken to have no size
    lacks: frozenset[str] = frozenset()  # what it still names of parts that the section does not have
    is_requirement: bool = False


@lru_cache(maxsize=256)
def all_demands(settings: DesignBasis, model: str = "tee-doubly", hogging: bool = False) -> tuple[Demand, ...]:
    """A term such as `web` stands for what it is in the model. `hogging` is for a flange in tension."""
    code, found, parts = settings.code, [], ("tension-flange",) * hogging
    for name, entry in (code.checks | _implied_checks(settings, model, hogging)).items():
        file = code.source_of("checks", name) if name in code.checks else code.files[-1]
        place = f"check '{shortened(name)}'"
        if entry.get("only", SCOPES[0]) not in SCOPES:
            raise file.error(place, f"'only' names a shape or a kind of section: {listed(SCOPES, 'or')}")
        own, plainest = (
            _comparison(settings, entry["condition"], file, place, each, parts) for each in (model, "singly")
        )
        demand = Demand(name, own, entry.get("clause", ""), entry.get("only", ""), own.names() & plainest.names())
        if file.is_users and not is_copied_check(name, entry):
            demand = replace(demand, is_users=True)
            if demand.only == "service" and code.covers("service"):
                _refuse_values_at_failure(settings, own, file, place)
            _refuse_two_values(settings, entry, file, place)
        elif hogging and not demand.only:  # the inherited limits on a shape are for a flange in compression
            demand = replace(demand, condition=own.substitute(IN_HOGGING), named=demand.named.difference(IN_HOGGING))
        found.append(demand)
    if not any("Mu" in each.condition.names() and not each.only for each in found):
        example = 'checks.strength.condition = "phiMn >= Mu"'
        raise code.files[-1].error("checks", f"none compares the strength with Mu, as in {example}")
    found += requirements(settings, model, hogging)[0]
    return tuple(_fitted(settings, each, model, hogging) if each.is_users else each for each in found)


def _refuse_two_values(settings: DesignBasis, check: Table, file: RuleFile, place: str) -> None:
    """A check of service would get the state at failure, and the value there of what is stated anew for service."""
    names = with_terms(check["condition"], settings.rules("tee-doubly").terms).names() | names_in(check)
    if check.get("only") != "service" and names.isdisjoint((*IN_SERVICE, *own_in_service(settings))):
        return
    tables = [table for _, table in sections_for_service(settings.code)]
    terms = {name for table in tables for name in terms_in(table)}
    provided = {name for table in tables for name, _ in provisions_in(table)}
    at_failure = settings.rules("tee-doubly")
    for name in (name for name in sorted(names) if _is_of_the_state(name, at_failure)):
        remedy = "in service the depth of the axis is kd; state a quantity of your own under only.service"
        raise file.error(place, f"in a check {name} is the value at failure; {remedy}")
    behind = Matching(at_failure.rules.values(), at_failure.given).needs(names & at_failure.quantities.keys())
    written = names.union(*(names_written_in(name, settings.code, (settings.units, "strength")) for name in names))
    for name in sorted(terms & written | provided & behind & at_failure.quantities.keys()):
        remedy = "use a quantity of your own that is stated only under only.service, only.cracked or only.uncracked"
        raise file.error(place, f"{name} is stated anew for service, but a check has its value at failure; {remedy}")


def _is_of_the_state(name: str, ruleset: RuleSet) -> bool:
    """Whether it rests on the strains at failure, other than through the strength, which service may be held to."""
    rules = (rule for rule in ruleset.rules.values() if rule.subject not in _STRENGTHS and rule.name != "demand")
    state = next((group for group in coupled_unknowns(ruleset) if "c" in group), frozenset("c"))
    return name not in _STRENGTHS and bool(state & Matching(rules, (*ruleset.given, *_STRENGTHS)).needs([name]))


def _refuse_values_at_failure(settings: DesignBasis, condition: Expr, file: RuleFile, place: str) -> None:
    """A stress or a strain that service has too would be taken for the one under M."""
    service = settings.rules("cracked", ("flange", "top-steel"))
    matching = Matching(service.rules.values(), service.given)
    shared = condition.names() & service.quantities.keys() & settings.rules("tee-doubly").quantities.keys()
    for name in sorted(name for name in shared - matching.known if "M" in matching.needs([name])):
        remedy = f"write {name}_service"
        if f"{name}_service" not in result_names(settings):
            remedy = "put the condition under only.service.requires"
        raise file.error(place, f"in a check {name} is the value at failure; for the one in service {remedy}")


def _fitted(settings: DesignBasis, demand: Demand, model: str, hogging: bool) -> Demand:
    """A user's check is for every section unless it says otherwise, so it must outlast the loss of a part."""
    here = settings.rules(model, ("tension-flange",) * hogging)
    condition = without_parts(demand.condition, here.given)
    absent = {*settings.rules("tee-doubly").quantities, "bf"}
    absent.update(*(names for part, names in _OF_A_PART.items() if part not in here.given))
    lacks = condition.names() & absent - here.quantities.keys() - {*["hf"] * hogging}
    is_reduced = condition != demand.condition.substitute(IN_HOGGING if hogging else {})
    return replace(demand, condition=condition, named=condition.names(), is_reduced=is_reduced, lacks=frozenset(lacks))


@lru_cache(maxsize=256)
def requirements(settings: DesignBasis, model: str, hogging: bool) -> tuple[tuple[Demand, ...], tuple[str, ...]]:
    """What a user's file requires of quantities that the model lacks: as checks, and the texts that make none."""
    code, parts = settings.code, ("tension-flange",) * hogging
    checks: list[Demand] = []
    others: list[str] = []
    for file in (each for each in code.files if each.is_users):
        ruleset, tags = settings.rules(model, parts), tags_of(model, code, settings.units, False, parts)
        in_model = [text for table in selected(file.table, tags) for text in table.get("requires", ())]
        for text in (text for table in selected(file.table, (*tags, *DETAILING)) for text in table.get("requires", ())):
            if text in in_model and with_terms(text, ruleset.terms).names() <= ruleset.quantities.keys():
                continue
            node = parse(text)
            for part in map(plain, node.args) if node.op == "and" else (text,):
                try:
                    condition = _comparison(settings, part, file, "requires", model)
                    checks.append(Demand(f"requirement {part}", condition, "", is_users=True, is_requirement=True))
                except RuleError:
                    others.append(part)
    return tuple(checks), tuple(others)


def required_of_bars(settings: DesignBasis, names: Collection[str]) -> list[str]:
    """The conditions that no check can make, but that the layout of bars decides."""
    if not (settings.code.is_users and settings.code.covers("bar-spacing")):
        return []
    known = settings.detailing("bar-spacing").quantities.keys()
    return [text for text in requirements(settings, model_of(names), "bf" in names)[1] if names_in(text) <= known]


def _implied_checks(settings: DesignBasis, model: str, hogging: bool) -> dict[str, Table]:
    """A limit or a factor that a user's code sets for this kind of section must bear on the verdict."""
    code = settings.code
    if not code.is_users:
        return {}
    for file in (each for each in code.files if each.is_users):
        rules = [table["rules"]["demand"] for _, table in sections_of(file.table) if "demand" in table.get("rules", {})]
        if not all(is_copied("Mu", rule) for rule in rules):
            example = 'checks.strength.condition = "phiMn >= 1.1*Mu"'
            raise file.error("rule 'demand'", f"analyze and design cannot use it; write a check, as in {example}")
    parts = ("tension-flange",) * hogging
    tags = tags_of(model, code, settings.units, settings.displaced_concrete, parts)
    stated = {name for _, name, entry in provisions_under(code, tags) if not is_copied_unchecked(name, entry, code)}
    ruleset = settings.rules(model, parts)
    matching = Matching(ruleset.rules.values(), ruleset.given)
    # A check that only some sections get does not stand in for one that all do.
    everywhere = settings.rules("singly").quantities.keys() | ruleset.terms.keys()
    texts = (each["condition"] for each in code.checks.values() if "only" not in each)
    general = [parse(text) for text in texts if set() < names_in(text) <= everywhere]
    implied = built_in_file("implied-checks").table
    checked = {name for name, entry in implied.items() if any(_stands_in(each, name, entry) for each in general)}
    found: dict[str, Table] = {}
    for name, entry in implied.items():
        is_passed_on = entry.get("through") in checked and name in matching.needs([entry["through"]])
        if name in stated - checked and not is_passed_on:
            check = _for_ratio(settings, name, entry, tags) if "with_top_steel" in entry else {entry["name"]: entry}
            if (area := entry.get("area")) and name in matching.needs([area]):
                check = {} if area in checked else {implied[area]["name"]: implied[area]}
            found |= check
            checked.add(name)
    return found


def _for_ratio(settings: DesignBasis, name: str, entry: Table, tags: list[str]) -> dict[str, Table]:
    """The steel that balances a part must not be both left out of the ratio and added to its limit."""
    code, model = settings.code, tags[1]
    written = names_written_in(name, code, tags)
    if "flange" in tags and has_flange(written):
        if any(
            _stands_in(parse(each["condition"]), name, entry) for each in code.checks.values() if name in names_in(each)
        ):
            return {}
        cause = f"{name} has the flange in it, so it could be a ratio on the web or on the flange"
        remedy = f'state As_max instead, or add a check such as {{ condition = "rho_w <= {name}", only = "tee" }}'
        raise file_stating(code, [name]).error("", f"{cause}; {remedy}")
    base = "on-web" if "flange" in tags and "rho_prime" not in written and written & {"web", "bw"} else model
    whole = {"condition": entry["with_top_steel"][base]} if TOPPED + name in tags else {}
    return {entry["name"]: entry | ({"condition": entry["in_a_rectangle"]} if model == "singly" else whole)}


def _stands_in(condition: Expr, name: str, implied: Table) -> bool:
    """To name a limit is not enough: a check must set it against the steel or the moment, and from the same side."""
    (side,) = leanings(parse(implied["condition"]), name)
    return side in leanings(condition, name) and any(-side in leanings(condition, each) for each in _LIMITED)


def _comparison(
    settings: DesignBasis, text: str, file: RuleFile, place: str, model: str = "singly", parts: tuple[str, ...] = ()
) -> Expr:
    """In the base units of the result."""
    known = result_names(settings)
    try:
        kinds = (("tee-doubly", ()), (model, parts)) if names_in(text) - known else ()
        terms = {name: term for kind in kinds for name, term in settings.rules(*kind).terms.items()}
        node = with_terms(text, terms)
        for name in sorted(node.names() - known):
            raise InputError(f"no result has '{shortened(name)}'{suggestion(name, known)}")
        if node.op not in _COMPARISONS or not node.names() or any(each.op == "integral" for each in node.walk()):
            raise InputError(f"'{shortened(text)}' is not one comparison of quantities, such as As >= As_min")
        units = {name: quantities(settings)[name].measure for name in node.names()}
        if settings.units != settings.code.units[0] and (number := bare_measure(node, units)):
            raise InputError(f"{plain(number)} could be in either system of units; give its unit, as in 300[mm]")
        refuse_bare_number(node, units, settings.code)
        return coherent(node, units)[0]
    except InputError as error:
        raise file.error(place, error) from None


def model_of(names: Collection[str]) -> str:
    flanged, doubly = "bw" in names, "As_prime" in names
    return "tee-doubly" if flanged and doubly else "tee" if flanged else "doubly" if doubly else "singly"


def parts_of(settings: DesignBasis, names: Collection[str], words: Mapping[str, str]) -> tuple[str, ...]:
    """What the model at failure takes besides. A user's code may speak of any flange in tension."""
    if "bf" not in names:
        return ()
    if words.get("determinate") != "no":
        return ("tension-flange",)
    return ("tension-flange", INDETERMINATE) * settings.code.is_users


def parts_in_service(
    settings: DesignBasis, model: str, names: Collection[str], words: Mapping[str, str]
) -> tuple[str, ...]:
    """A flange in tension adds nothing to a cracked section, but a user's code may speak of it there too."""
    parts = ("flange",) * ("bw" in names) + ("top-steel",) * ("As_prime" in names)
    if settings.code.is_users:
        return parts + parts_of(settings, names, words)
    return parts + ("tension-flange",) * ("bf" in names and model == "uncracked")


def state_of(found: Collection[str]) -> str:
    """The model of service that applies to one result. Only a cracked section has M and no stress at its bottom."""
    return "cracked" if "M" in found and "f_bottom" not in found else "uncracked"


def due(settings: DesignBasis, shape: str, names: Collection[str]) -> Iterator[Demand]:
    """For the kind of section that has these names."""
    return (each for each in all_demands(settings, model_of(names), "bf" in names) if is_for(each.only, shape, names))


def demands(settings: DesignBasis, shape: str, names: Mapping[str, object]) -> Iterator[Demand]:
    """Those that can be judged with these names."""
    return (each for each in due(settings, shape, names) if not each.lacks and each.condition.names() <= names.keys())


@lru_cache(maxsize=64)
def checked_names(settings: DesignBasis) -> frozenset[str]:
    """The quantities that the code's checks and kinds of failure mention."""
    tags = {tag for file in settings.code.files if file.is_users for tags, _ in sections_of(file.table) for tag in tags}
    hogging = ["singly", "doubly"] * ("tension-flange" in tags)
    kinds = [("tee-doubly", False), *((model, False) for model in STRENGTH_MODELS if model in tags)]
    checks = (each for kind in (*kinds, *((model, True) for model in hogging)) for each in all_demands(settings, *kind))
    conditions = (*(each.condition for each in checks), *failure_types(settings).values())
    return frozenset[str]().union(*(each.names() for each in conditions))


def withheld(settings: DesignBasis, ruleset: RuleSet, given: Collection[str]) -> set[str]:
    """Inherited quantities that a user's code passes by. A result leaves them out, unless a check has them."""
    return ruleset.bypassed.keys() - checked_names(settings).union(given)


def unit_of_sides(condition: Expr, known: Mapping[str, Quantity]) -> str:
    """That of a quantity of the same kind. Sides of another kind are in the base units, which are not named."""
    unit = coherent(condition, {name: known[name].measure for name in condition.names()})[1]
    return next((each.unit for each in known.values() if each.measure == unit), "")


def met(condition: Expr, columns: Mapping[str, Any]) -> np.ndarray:
    if condition.op in ("and", "or"):
        combine = np.logical_and if condition.op == "and" else np.logical_or
        return np.asarray(combine.reduce(np.broadcast_arrays(*(met(part, columns) for part in condition.args))))
    value, limit = (evaluate_columns(side, columns) for side in condition.args)
    margin = (value - limit) * (1 if condition.op.startswith(">") else -1)
    slack = ROUNDING * np.abs(limit)
    return np.asarray(margin >= -slack if condition.op.endswith("=") else margin > slack)


def first_met(options: Mapping[str, Expr], columns: Mapping[str, Any]) -> np.ndarray:
    """For each row, the name of the first condition that holds."""
    conditions = [np.broadcast_to(met(each, columns), np.shape(columns["d"])) for each in options.values()]
    index = np.select([*conditions, np.full(np.shape(columns["d"]), True)], list(range(len(options) + 1)))
    return np.asarray(np.array([*options, ""], dtype=object)[index])


@lru_cache(maxsize=64)
def failure_types(settings: DesignBasis, model: str = "singly", parts: tuple[str, ...] = ()) -> dict[str, Expr]:
    found = {}
    for name, text in settings.code.failures.items():
        file, place = settings.code.source_of("failure", name), f"failure '{shortened(name)}'"
        found[name] = _comparison(settings, text, file, place, model, parts)
        at_failure = settings.rules("singly").quantities.keys() - {"Mu"}
        if strange := sorted(_comparison(settings, text, file, place).names() - at_failure):
            raise file.error(place, f"not every section has {listed(strange)} at failure")
    return found
