"""Refuses a beam for which a provision of a user's file would be pushed out, or would have lost its sense."""

from collections.abc import Collection
from functools import lru_cache

from rcsym.beams.analysis.demands import all_demands, checked_names
from rcsym.beams.input.beam_values import SECTION, DesignBasis, constants
from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import InputError, listed
from rcsym.rules.catalogue import layers, tags_of
from rcsym.rules.choices import SERVICE_MODELS
from rcsym.rules.misled_limits import BALANCE, REMEDIES, has_own_balance
from rcsym.rules.stated import is_copied, provisions_under


@lru_cache(maxsize=64)
def refuse_lost(settings: DesignBasis, model: str, parts: tuple[str, ...], given: frozenset[str]) -> None:
    from rcsym.rules.vetting import refuse_displaced

    code, typed = settings.code, sorted(given.intersection(constants(settings)))
    for name in sorted(ruled_inputs(settings, model, parts).difference(given)):
        if name in settings.rules(model, parts).given:
            raise code.files[-1].error("", f"it has a rule for {name}, an input to analyze and design; give {name}")
    in_service = code.covers("service") and "h" in given
    for each, own in ((model, parts), *((each, ()) for each in SERVICE_MODELS * in_service)) if typed else ():
        refuse_displaced(settings.rules(each, own), layers(each, code, settings.units, False, own)[0], typed)


def refuse_misled(settings: DesignBasis, ruleset: RuleSet, hogging: bool) -> None:
    file, model = settings.code.files[-1].name, ruleset.labels["model"]
    limits = checked_names(settings).union(("As_max", "phiMn"))
    for lost, remedy in REMEDIES.items():
        if names := sorted(name for name in limits if ruleset.bypassed.get(name) == lost):
            cause = f"its mechanics do without {lost}, on which the code bases {listed(names)}"
            raise InputError(f"{file}: {cause}; {remedy}")
    # The check that is added for a stated ratio finds the web's steel from the depth of the block.
    added = (each for each in all_demands(settings, model, hogging) if each.name not in settings.code.checks)
    for demand in (each for each in added if has_own_balance(ruleset) and not each.is_requirement):
        if "a" in demand.condition.names():
            cause = f"the check '{demand.name}' rests on {BALANCE}, which it has replaced"
            raise InputError(f"{file}: {cause}; for this section state As_max, or a check of your own")


def ruled_inputs(settings: DesignBasis, model: str, parts: Collection[str]) -> set[str]:
    """The inputs of a section for which a user's file has a rule."""
    stated = provisions_under(settings.code, tags_of(model, settings.code, settings.units, False, tuple(parts)))
    return {name for _, name, entry in stated if name in SECTION and name != "Mu" and not is_copied(name, entry)}
