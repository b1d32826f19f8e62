"""Finds the inputs that had no bearing on a result, and says why."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache

from rcsym.beams.analysis.demands import (
    all_demands,
    checked_names,
    demands,
    due,
    failure_types,
    model_of,
    parts_in_service,
    parts_of,
    required_of_bars,
    requirements,
    state_of,
)
from rcsym.beams.analysis.flange import width_name
from rcsym.beams.analysis.lost_provisions import ruled_inputs
from rcsym.beams.analysis.ranges import stated_ranges
from rcsym.beams.analysis.scope_of_checks import is_for, sections_meant
from rcsym.beams.input.beam_values import (
    BEFORE_CRACKING,
    IN_SERVICE,
    OF_THE_STATE,
    ROOM,
    SPANS,
    DesignBasis,
    constants,
    own_givens,
    own_in_service,
    quantities,
)
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.model.schema import RuleFile, Table, sections_of, selected, subject_of, terms_in
from rcsym.errors import listed
from rcsym.rules.amendments import names_behind, names_checked, names_in, provisions_in
from rcsym.rules.catalogue import layers, tags_of
from rcsym.rules.choices import DETAILING, SERVICE_MODELS
from rcsym.rules.code_schema import DETERMINATE
from rcsym.rules.stated import is_copied, provisions_under, required_in_service, sections_for_service

_INDETERMINATE = "determinate=no sets aside what the code states for a statically determinate beam"
_IN_COMPRESSION = "the code file states it for a flange in compression; for this one the tag is tension-flange"
_NO_MOMENT = "no service moment M is given"
_NO_BEARING = "neither the strength nor any check rests on it"
_NOT_IN_SERVICE = "in a section that is not for service; there the tags are service, flange and top-steel"
_OF_SERVICE = (*BEFORE_CRACKING, *IN_SERVICE)
_AS_IF_CRACKED = frozenset(("f_top_cracked", "fs_cracked"))
_FOR_DESIGN = ("As_min", "As_max", "As_limit")
_STRESS_LIMITS = ("fc_allow", "fs_allow")


def unused(
    settings: DesignBasis,
    given: Collection[str],
    words: Mapping[str, str],
    found: Collection[str],
    unchecked: Collection[str] = (),
) -> dict[str, str]:
    """`found` names all that the result holds, with "bars" if they were laid out."""
    reasons: dict[str, str] = {}
    for names, reason in _idle(settings, given, words, found):
        reasons |= {name: reason for name in names if name in given and name not in reasons}
    made = demands(settings, words.get("shape", ""), dict.fromkeys(found))
    used = {*settings.rules("singly").given, *(name for each in made for name in each.condition.names())}
    reasons = {name: reason for name, reason in reasons.items() if name not in used}
    if not settings.code.is_users:
        return reasons
    shape = words.get("shape", "")
    if any(each.is_users and each.only == shape != "" for each in due(settings, shape, found)):
        reasons.pop("shape", None)
    reasons |= _idle_checks(settings, shape, found, unchecked) | _idle_in_service(settings, words, found)
    if "bf" in found and words.get("determinate") == "no":
        reasons |= dict.fromkeys(_for_determinate(settings, model_of(found)), _INDETERMINATE)
    if "bf" in found:
        missed = (name for name in _for_compression_flange(settings, found, words) if name not in given)
        reasons |= dict.fromkeys(missed, _IN_COMPRESSION)
    typed = tuple(name for name in (*constants(settings), *own_givens(settings)) if name in given)
    parts = parts_of(settings, found, words)
    for name in sorted(ruled_inputs(settings, model_of(found), parts).intersection(found)):
        reasons[f"the rule for {name}"] = f"the beam has its own {name}"
    if "Mcr" in found and not _is_needed("Ec", settings):
        models = SERVICE_MODELS[: 1 + ("M" in found)]
        stated = [settings.rules(each).stated.union(given) for each in models]
        is_replaced = all("n" in each for each in stated) and any("Ec" in each for each in stated)
        reasons |= {"Ec": "n is given"} if is_replaced else {}
    tested = {*found, *ROOM * ("bars" in found)}
    ranges = stated_ranges(settings, found, words)
    in_state = {each.name for each in ranges if each.is_apart and "M" in found and each.state == state_of(found)}
    for each in (each for each in ranges if each.name not in (in_state if each.is_apart else tested | in_state)):
        reasons[f"the range of {each.name}"] = _why_idle(found) if each.is_apart else f"this result has no {each.name}"
    service = tuple((each, parts_in_service(settings, each, found, words)) for each in SERVICE_MODELS if "Mcr" in found)
    idle = _idle_provisions(settings, shape, frozenset(found), parts, service, typed, is_design="As" not in given)
    return reasons | {name: reason for name, reason in idle.items() if name not in typed or name not in reasons}


def _idle_in_service(settings: DesignBasis, words: Mapping[str, str], found: Collection[str]) -> dict[str, str]:
    """The conditions and provisions for service that do not bind this beam."""
    code, state = settings.code, state_of(found)
    tags = tags_of(state, code, settings.units, False, parts_in_service(settings, state, found, words))
    tested = required_in_service(code, tags) if "M" in found else []
    reasons = {f"requirement {each[1]}": _why_idle(found) for each in required_in_service(code) if each not in tested}
    if "Mcr" not in found:
        stated = (each for _, table in sections_for_service(code) for each in provisions_in(table))
        own = (name for name, entry in stated if name and not is_copied(name, entry))
        reasons |= {f"{name} in service": "without h nothing is found in service" for name in own}
    return reasons


def _why_idle(found: Collection[str]) -> str:
    return f"it is not for this {state_of(found)} section" if "M" in found else _NO_MOMENT


def _for_determinate(settings: DesignBasis, model: str) -> Iterator[str]:
    """What a user's file states only under that tag."""
    tags = tags_of(model, settings.code, settings.units, False, ("tension-flange",))
    for file in (each for each in settings.code.files if each.is_users):
        for table in (part for own, part in sections_of(file.table) if DETERMINATE in own and own <= set(tags)):
            yield from _entries(table)


def _entries(table: Table) -> Iterator[str]:
    yield from (f"term '{name}'" for name in terms_in(table))
    yield from (f"rule '{name}'" for name, rule in table.get("rules", {}).items() if not subject_of(rule))
    yield from (f"requirement {text}" for text in table.get("requires", ()))
    yield from (name for name, _ in provisions_in(table) if name)


def _for_compression_flange(settings: DesignBasis, found: Collection[str], words: Mapping[str, str]) -> list[str]:
    """What a user's file states for a flange, in sections that this beam misses as its flange is in tension."""
    code, model = settings.code, model_of(found)
    models = {model: parts_of(settings, found, words)}
    models |= {each: parts_in_service(settings, each, found, words) for each in SERVICE_MODELS if "Mcr" in found}
    met = [set(tags_of(each, code, settings.units, False, parts)) for each, parts in models.items()]
    missed = [met[0] | {"flange", "tee", *["tee-doubly"] * ("As_prime" in found)}, *(t | {"flange"} for t in met[1:])]
    sections = [each for file in code.files if file.is_users for each in sections_of(file.table)]
    applied = {name for own, table in sections if any(own <= tags for tags in met) for name in _entries(table)}
    stated = (name for own, table in sections if any(own <= tags for tags in missed) for name in _entries(table))
    return [name for name in stated if name not in applied]


def _idle_checks(
    settings: DesignBasis, shape: str, found: Collection[str], unchecked: Collection[str]
) -> dict[str, str]:
    """Those of a user's file that the result lists neither as made nor as unchecked."""
    kind = model_of(found), "bf" in found
    tested = required_of_bars(settings, found) if "bars" in found else []
    others = (text for text in requirements(settings, *kind)[1] if text not in tested)
    reasons = {f"requirement {text}": "it cannot be tested on this section" for text in others}
    for each in (each for each in all_demands(settings, *kind) if each.is_users and each.name not in unchecked):
        missing = sorted(each.lacks or each.condition.names().difference(found))
        if not is_for(each.only, shape, found):
            inherited = (
                file.table.get("checks", {}).get(each.name, {}) for file in settings.code.files if not file.is_users
            )
            loss = ", and it replaces the inherited one in all sections" * any(e and "only" not in e for e in inherited)
            reasons[f"check '{each.name}'"] = f"it is only for {sections_meant(each.only)}{loss}"
        elif missing and each.is_requirement:
            reasons[each.name] = f"this result has no {listed(missing, 'or')}"
        elif missing:
            reasons[f"check '{each.name}'"] = f"it is met whatever the value of {listed(missing)}"
    return reasons


@lru_cache(maxsize=64)
def _idle_provisions(
    settings: DesignBasis,
    shape: str,
    found: frozenset[str],
    parts: tuple[str, ...],
    in_service: tuple[tuple[str, tuple[str, ...]], ...],
    typed: tuple[str, ...],
    is_design: bool,
) -> dict[str, str]:
    """The quantities that a user's file sets, or that are typed under it, and on which nothing in this result rests."""
    code, model = settings.code, model_of(found)
    checks = (each for each in due(settings, shape, found) if each.is_users or each.condition.names() <= {*found, "Mu"})
    checked = set[str]().union(*(each.condition.names() for each in checks)) - {"Mu"}
    kinds = (name for each in failure_types(settings, model, parts).values() for name in each.names())
    bearing = _behind(settings.rules(model, parts), {*checked, *kinds, "Mn", *_FOR_DESIGN * is_design}, typed)
    if is_design and "As_prime" in found:  # the limits without top steel place the neutral axis
        bearing |= _behind(settings.rules("tee" if "bw" in found else "singly", parts), _FOR_DESIGN, typed)
    stated = list(provisions_under(code, tags_of(model, code, settings.units, False, parts)))
    at_failure = bearing & settings.rules(model, parts).quantities.keys()
    used = [own for own in stated if own[1] in at_failure]
    lost: list[tuple[RuleFile, str, Table]] = []
    for each, own_parts in in_service:
        behind = _behind(settings.rules(each, own_parts), _taken_from(each, settings, found, checked), typed)
        there = list(provisions_under(code, tags_of(each, code, settings.units, False, own_parts)))
        used += (own for own in there if own[1] in behind)
        lost += (own for own in there if own not in stated)
        bearing |= behind
    lost = [own for own in lost if all(own[1] != name for _, name, _ in used)]
    # What only service has, such as fs_allow, does not reach it from a section for a model at failure.
    astray = [own for own in stated if own not in used and own[1] in bearing.intersection(_OF_SERVICE)]
    if "bars" in found and code.covers("bar-spacing"):
        bearing.update(*(rule.names for rule in settings.detailing("bar-spacing").rules.values()))
    if not found.isdisjoint(SPANS) and code.covers("flange-width"):
        bearing |= _behind(settings.detailing("flange-width"), [width_name(settings, found, shape)], typed)
    of_detailing = [own for own in provisions_under(code, (settings.units, *DETAILING)) if own not in stated]
    reached = {name for kind in filter(code.covers, DETAILING) for name in settings.detailing(kind).quantities}
    reached.update(name for _, name, _ in used)
    lost += (own for own in of_detailing if own[1] not in reached)
    stated += of_detailing
    # A file that starts as a copy of a built-in code has all the quantities that the code only shows.
    is_variant = any("checks" in file.table and not file.is_users for file in code.files)
    lost += (own for own in stated if own[1] not in bearing)
    idle = [(file, name) for file, name, entry in lost if name and (is_variant or not is_copied(name, entry))]
    idle = [(file, name) for file, name in idle if name not in settings.rules(model, parts).terms]  # on a rule's left
    idle += _idle_formulas(settings, found, parts, bearing) if is_variant else ()
    reasons = {name: f"{file.name} sets it, but {_NO_BEARING}" for file, name in idle}
    for file, name, _ in astray:
        is_set_too = any(name == other for _, other, _ in used)
        reasons[f"{name} at failure" if is_set_too else name] = f"{file.name} sets it {_NOT_IN_SERVICE}"
    return reasons | {name: f"under {code.title} {_NO_BEARING}" for name in typed if name not in bearing}


def _taken_from(model: str, settings: DesignBasis, found: frozenset[str], checked: set[str]) -> set[str]:
    """What a result has from one model of service, by that model's names."""
    names = {"uncracked": {"fr", "Mcr"}, "cracked": {"I_cracked", *checked & {"k", "j"}} & found}[model]
    if model == state_of(found):
        names |= checked.intersection((*OF_THE_STATE, *own_in_service(settings))) | {"n"}
    if "M" in found and (model == state_of(found) or (model == "cracked" and checked & _AS_IF_CRACKED)):
        names |= {"f_top", "fs", "fs_prime", "f_bottom"}
    return names


def _idle_formulas(
    settings: DesignBasis, found: frozenset[str], parts: tuple[str, ...], bearing: set[str]
) -> Iterator[tuple[RuleFile, str]]:
    """A user's terms, and rules with no one quantity on the left, on which none of `bearing` rests."""
    code = settings.code
    displaced = settings.displaced_concrete and "As_prime" in found
    tags = tags_of(model_of(found), code, settings.units, displaced, parts)
    used = names_checked(code.files, tags) | bearing
    for model in (model_of(found), *SERVICE_MODELS * ("Mcr" in found)):
        ruleset = settings.rules(model, parts)
        rule_for = Matching(ruleset.rules.values(), ruleset.given).rule_for
        kept = {rule_for[name].name.partition("@")[0] for name in bearing & rule_for.keys()} | bearing
        used |= names_behind(
            *layers(model, code, settings.units, displaced, parts), kept | {*["gross.area"] * ("Ac" in bearing)}
        )
    for file in (each for each in code.files if each.is_users):
        for table in selected(file.table, tags):
            yield from ((file, f"term '{name}'") for name in terms_in(table) if name not in used)
            for name, rule in table.get("rules", {}).items():
                if not subject_of(rule) and not names_in(rule) & quantities(settings).keys() <= bearing:
                    yield file, f"rule '{name}'"


def _behind(ruleset: RuleSet, names: Collection[str], typed: Collection[str]) -> set[str]:
    """A typed value cuts off what its default rests on."""
    required = (name for each in ruleset.requires for name in each.names())
    return Matching(ruleset.rules.values(), (*ruleset.given, *typed)).needs((*names, *required))


def _idle(
    settings: DesignBasis, given: Collection[str], words: Mapping[str, str], found: Collection[str]
) -> Iterator[tuple[Collection[str], str]]:
    if "bars" not in found:
        yield ROOM, "no bars are laid out, and the depths to the steel are taken as they stand"
    if "As_prime" not in found:
        yield ("d_prime", "top_bar", "displaced_concrete", "iterate"), "the section has no top steel"
        if "bw" in found or ("b" in given and ("d" in given or "h" in given)):
            yield ("share",), "it has no size to choose, and the section has no top steel"
    if not any(name in found for name in SPANS):
        yield SPANS, "b is given, and is taken as the effective width"
        if words.get("shape") == "L":
            yield ("shape",), "an L differs from a T only in the width that follows from its span"
    if words.get("flange") != "tension":
        yield ("determinate",), "it bears only on a flange in tension"
    elif words.get("shape") == "isolated":
        yield ("shape",), "the limits on an isolated T are for a flange in compression"
    if "M" not in found:
        yield _STRESS_LIMITS, _NO_MOMENT
    strength = settings.rules("tee-doubly")
    if "Mcr" not in found:
        service = [name for name in constants(settings) if name not in strength.quantities]
        sets_width = any(name in found for name in SPANS)
        shape = ["hf"] * ("bf" in found and not sets_width) + ["h"] * ("bars" not in found)
        shape = [] if "Ac" in found else shape
        yield (*service, *shape), "the cracking moment is found only with h, and with hf for a flange"
    if "n" in given and not _is_needed("Ec", settings):
        yield ("Ec",), "n is given"
    for name in (name for name in constants(settings) if name in given):
        users = [rule for rule in strength.rules.values() if name in rule.names and rule.subject != name]
        if (
            users
            and all(rule.default and rule.subject in given for rule in users)
            and name not in checked_names(settings)
        ):
            yield (name,), f"it only leads to {listed(rule.subject for rule in users)}, given too"
        is_shown_only = name in strength.quantities and not users and not settings.code.is_users
        if is_shown_only and all(name not in each.names() for each in failure_types(settings).values()):
            yield (name,), f"under {settings.code.title} {_NO_BEARING}"


def _is_needed(name: str, settings: DesignBasis) -> bool:
    """Whether a user's file has it in a formula for something else."""
    for file in (each for each in settings.code.files if each.is_users):
        tags = {tag for tags, _ in sections_of(file.table) for tag in tags}
        rules = (rule for table in selected(file.table, tags) for rule in table.get("rules", {}).items())
        if name in names_behind([file], tags, [key for key, rule in rules if subject_of(rule) != name and key != name]):
            return True
    return name in checked_names(settings)


def sentences(reasons: Mapping[str, str]) -> list[str]:
    """One for each reason."""
    groups = {reason: [name for name in reasons if reasons[name] == reason] for reason in reasons.values()}
    return [
        f"{listed(names)} {'is' if len(names) == 1 else 'are'} not used: {reason}." for reason, names in groups.items()
    ]
