"""The checks that a user's rules get as they are loaded. The tests make them of the built-in ones."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from rcsym.engine.deadline import within
from rcsym.engine.model.coherent_units import bare_measure
from rcsym.engine.model.design_code import DesignCode
from rcsym.engine.model.lowering import raised
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.model.schema import RuleFile, Table, place_of, sections_of, selected, subject_of, terms_in
from rcsym.engine.model.terms import with_terms
from rcsym.engine.numerical.states import StateSpace
from rcsym.engine.prove.surplus import Contradiction, without_surplus
from rcsym.errors import InputError, RuleError, listed, shortened, suggestion
from rcsym.formula.plain import plain
from rcsym.formula.tree import all_of, constant
from rcsym.rules.amendments import names_in, provisions_in
from rcsym.rules.book_schema import names_in_books, refuse_unknown_names
from rcsym.rules.choices import STRENGTH_MODELS
from rcsym.rules.leanings import FLOORS
from rcsym.rules.other_units import other_units, refuse_bare_number, refuse_idle_units
from rcsym.rules.stated import TOO_DEEP, file_stating, required_in_service
from rcsym.unit_systems import SYSTEMS


def vetted(ruleset: RuleSet, file: RuleFile, tags: Collection[str] = ()) -> RuleSet:
    tables = list(selected(file.table, tags))
    rules = {name: entry for table in tables for name, entry in table.get("rules", {}).items()}
    with within("loading"):
        if any(table.get("requires") for table in tables) and _has_no_domain(ruleset):
            raise file.error("requires", "no sampled values within the ranges of the givens meet these conditions")
        for name, entry in rules.items():
            if "cases" in entry and name in ruleset.rules:
                from rcsym.engine.prove.coverage import partitioned  # needs SymPy and Z3

                try:
                    ruleset = partitioned(ruleset, ruleset.rules[name])
                except InputError as error:
                    raise file.error(place_of("rules", name), error) from None
        try:
            return without_surplus(ruleset, rules)
        except Contradiction as error:
            is_plain = error.rule in rules and "@" not in str(error)
            is_plain &= not file.is_users or ruleset.labels.get("model") not in STRENGTH_MODELS
            twice = None if is_plain else _stated_twice(ruleset, file, tables)
            raise twice or file.error(place_of("rules", error.rule), error) from None


def _stated_twice(ruleset: RuleSet, file: RuleFile, tables: Sequence[Table]) -> RuleError | None:
    """A provision for what the mechanics find. The clash may first show among the copies of the rules at a limit."""
    for name in (name for table in tables for name in _rules_in(table) if name in ruleset.rules):
        own = ruleset.rules[name]
        others = [rule for key, rule in ruleset.rules.items() if key != name and "@" not in key]
        matching = Matching((rule for rule in others if not rule.name.endswith("_condition")), ruleset.given)
        if own.subject in matching.rule_for and matching.determines(own.subject):
            rival = next((rule for rule in others if rule.subject == own.subject), None)
            cause = f"the model's other rules give {own.subject} already; leave it out"
            if rival:
                cause = f"the rule '{rival.name}' gives {own.subject} already; to replace it, write rules.{rival.name}"
            is_rule = any(name in table.get("rules", {}) for table in tables)
            return file.error(place_of("rules" if is_rule else "quantities", name), cause)
    return None


def refuse_lost_moment(whole: RuleSet, kept: RuleSet, file: RuleFile) -> None:
    """A rule with Mu may seem to repeat the others, but only while the section is just adequate."""
    rules = [rule for name, rule in kept.rules.items() if name != "demand"]
    for name in sorted(whole.rules.keys() - kept.rules.keys() if "demand" in whole.rules else ()):
        lost = whole.rules[name]
        if name in _rules_in(file.table) and "Mu" in Matching(rules, (*kept.given, "Mu")).needs(lost.names):
            rival = next((rule.name for rule in rules if rule.subject == lost.subject != ""), None)
            remedy = f"to replace the rule that does, write rules.{rival}" if rival else "write a check instead"
            raise file.error(place_of("rules", name), f"the model gives this from the strength already; {remedy}")


def _has_no_domain(ruleset: RuleSet) -> bool:
    """Samples miss a narrow domain, and one that needs the second of two roots. Z3 may find it."""
    if next(StateSpace(ruleset).samples(), None) is not None:
        return False
    from rcsym.engine.prove.state_search import Search

    required = all_of(ruleset.requires)
    return not isinstance(Search(ruleset, required.names(), ruleset.given).example(required), dict)


def with_service_binding(ruleset: RuleSet, code: DesignCode, tags: Collection[str]) -> RuleSet:
    """A condition on service is tested by the model of the state, so that model must find all that it names."""
    required = required_in_service(code, tags)
    if not required:
        return ruleset
    matching, stated = Matching(ruleset.rules.values(), ruleset.given), []
    for file, text in required:
        try:
            names = with_terms(text, ruleset.terms).names()
        except InputError as error:
            raise file.error("requires", error) from None
        if lacking := sorted(name for name in names if not matching.determines(name)):
            cause = f"'{shortened(text)}' has {listed(lacking)}, which {ruleset.describe()} lacks"
            remedy = 'put it under the tags of a section that has it, or make it a check with only = "service"'
            raise file.error("requires", f"{cause}; {remedy}")
        stated.append(names)
    binding = (each for each in ruleset.users_requires if raised(each, ruleset.quantities).names() in stated)
    return replace(ruleset, binding=frozenset(binding))


def vet_values(ruleset: RuleSet, file: RuleFile, tags: Collection[str]) -> None:
    """A value that a code sets must be a possible one, and must be the one that is used."""
    rule_for = Matching(ruleset.rules.values(), ruleset.given).rule_for
    entries = (pair for table in selected(file.table, tags) for pair in table.get("quantities", {}).items())
    for name in (name for name, entry in entries if "value" in entry and name in ruleset.quantities):
        quantity, rule, place = ruleset.quantities[name], rule_for.get(name), place_of("quantities", name)
        if rule is None or not rule.default:
            cause = f"the rule '{rule.name}' gives it; replace that" if rule else "it is one of the givens"
            raise file.error(place, f"its value would not be used: {cause}")
        value = rule.cases[0].equation.args[1].value
        if rule.names == {name} and quantity.range and not quantity.range[0] <= value <= quantity.range[1]:
            low, high, shown = (f"{float(each):g}" for each in (*quantity.range, value))
            hint = "; a number is in the first of the file's units, unless it has a unit" * bool(quantity.unit)
            raise file.error(place, f"{shown} {quantity.unit} is outside its range, {low} to {high}{hint}")


def refuse_wrong_signs(ruleset: RuleSet, code: DesignCode) -> None:
    """A number that its quantity cannot take leaves every section without a solution."""
    for rule in (each for each in ruleset.rules.values() if each.explicit and each.names == {each.subject}):
        quantity, value = ruleset.quantities[rule.subject], constant(rule.cases[0].equation.args[1])
        if value is None or len(rule.cases) > 1 or quantity.signed or value > 0 or (quantity.may_be_zero and not value):
            continue
        cause = f"it must {'not be below' if quantity.may_be_zero else 'be above'} zero"
        has = ruleset.values_text({quantity.name: float(value)}, [quantity.name])
        checks = [name for name, entry in code.checks.items() if _rests_on(entry, quantity.name, ruleset)]
        if quantity.name in FLOORS and len(checks) == 1:
            cause += f'; to do without this limit, write checks."{checks[0]}" = false'
        raise file_stating(code, [quantity.name]).error("", f"{has}, but {cause}")


def refuse_deep_block(ruleset: RuleSet, code: DesignCode) -> None:
    """Where beta1 is a formula, each beam's value is tested instead."""
    for rule in (each for each in ruleset.rules.values() if each.explicit and each.names == {"beta1"}):
        value = constant(rule.cases[0].equation.args[1])
        if value is not None and len(rule.cases) == 1 and value > 1:
            raise file_stating(code, ["beta1"]).error("", f"beta1 = {float(value):g}, but {TOO_DEEP}")


def _rests_on(check: Table, name: str, ruleset: RuleSet) -> bool:
    return name in Matching(ruleset.rules.values(), ruleset.given).needs(names_in(check))


def refuse_displaced(ruleset: RuleSet, files: Sequence[RuleFile], typed: Collection[str] = ()) -> None:
    """A provision gives way to another for its quantity, but not to a rule of the model that is solved backwards.

    `files` are those that the rule set was composed of, and `typed` the constants that are given with a beam.
    """
    own = {name: file for file in files if file.is_users for name in _rules_in(file.table)}
    matching = Matching(ruleset.rules.values(), (*ruleset.given, *typed))
    for rule in (each for each in matching.displaced if each.subject in matching.rule_for):
        winner = matching.rule_for[rule.subject]
        if rule.name in own or not (typed or winner.name in own):
            others = listed(sorted(winner.names - {rule.subject}))
            cause = f"'{winner.name}' gives {rule.subject}{f' from {others}' * bool(others)} already"
            remedy = f"leave out {listed(winner.names & {*typed} or typed)}" if typed else "state only one of them"
            file = own.get(rule.name) or next(each for each in reversed(files) if each.is_users)
            raise file.error("", f"the provision for {rule.subject} would not be used, as {cause}; {remedy}")


def _rules_in(table: Table) -> list[str]:
    """A value is a rule with the name of its quantity."""
    return [*table.get("rules", {}), *(name for name, each in table.get("quantities", {}).items() if "value" in each)]


def _refuse_double_provisions(file: RuleFile, own: Sequence[Table]) -> None:
    """One of the two would be lost. Two rules are compared when the model is vetted."""
    for table in own:
        ruled = {subject_of(rule) for rule in table.get("rules", {}).values()}
        valued = {name for name, entry in table.get("quantities", {}).items() if "value" in entry}
        for name in sorted(valued & (ruled | table.get("limits", {}).keys())):
            raise file.error(place_of("quantities", name), "it has both a value and a rule; state only one of them")


def refuse_bare_measures(ruleset: RuleSet, file: RuleFile, tags: Collection[str]) -> None:
    """Outside a section for one system of units, the 30 of fc <= 30 would change its meaning with the system."""
    units = {name: quantity.measure for name, quantity in ruleset.quantities.items()}
    for place, text in _as_typed(ruleset, file, [tag for tag in tags if tag not in SYSTEMS]):
        try:
            number = bare_measure(with_terms(text, ruleset.terms), units)
        except InputError as error:
            raise file.error(place, error) from None
        if number:
            cause = f"{plain(number)} could be in either system of units; give its unit, as in 30[MPa]"
            raise file.error(place, cause)


def refuse_doubtful_units(ruleset: RuleSet, code: DesignCode, tags: Collection[str]) -> None:
    """Where a quantity is declared in m, the 8 of L0 <= 8 would be read in mm."""
    refuse_idle_units(code)
    units = {name: quantity.measure for name, quantity in ruleset.quantities.items()}
    for file in (each for each in code.files if each.is_users and other_units(code)):
        for place, text in _as_typed(ruleset, file, tags):
            try:
                refuse_bare_number(with_terms(text, ruleset.terms), units, code)
            except InputError as error:
                raise file.error(place, error) from None


def _as_typed(ruleset: RuleSet, file: RuleFile, tags: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each formula with its place. A composed rule has lost the 1[MPa] that makes fc/1[MPa] a pure number."""
    for table in selected(file.table, tags):
        yield from ((f"term '{name}'", text) for name, text in terms_in(table).items() if name in ruleset.terms)
        yield from (("requires", text) for text in table.get("requires", ()))
        for name, rule in (pair for pair in table.get("rules", {}).items() if pair[0] in ruleset.rules):
            parts = (case[key] for case in rule.get("cases", [rule]) for key in ("equation", "when") if key in case)
            yield from ((place_of("rules", name), text) for text in parts)


def refuse_idle_entries(file: RuleFile, earlier: Sequence[RuleFile], models: Mapping[str, set[str]]) -> None:
    """A misspelt name would leave the inherited provision standing. `models` has the names that each model uses."""
    own = [table for _, table in sections_of(file.table)]
    before = [table for each in earlier for _, table in sections_of(each.table)]
    inherited = {name for table in before for name in _declared_in(table)}
    declared = {name for table in own for name in _declared_in(table)}
    known = set[str]().union(*models.values())
    used = inherited | known | names_in_books(file) | names_in([each for table in own for each in _formulas(table)])
    for name in sorted(declared - used):
        kind = "quantity" if any(name in table.get("quantities", {}) for table in own) else "term"
        raise file.error(f"{kind} '{shortened(name)}'", f"no rule uses it{suggestion(name, inherited)}")
    limits = (limit for table in (*before, *own) for limit in table.get("limits", {}).values())
    at_limits = {f"{name}_{limit.get('suffix')}" for limit in limits for name in known}
    refuse_unknown_names(file, inherited | known | declared | at_limits)
    _refuse_unknown_rules(file, own, before)
    _refuse_double_provisions(file, own)
    _refuse_taken_names(file, own, before, models)
    _refuse_mixed_models(file, own, models)
    checks = {name for each in earlier for name in each.table.get("checks", {})}
    for name, entry in file.table.get("checks", {}).items():
        if name not in checks and (entry is False or "condition" not in entry):
            hint = suggestion(name, checks) or "; a new one needs a condition"
            raise file.error(f"check '{shortened(name)}'", f"no check of this name is inherited{hint}")


def _declared_in(table: Table) -> list[str]:
    return [*table.get("quantities", {}), *terms_in(table)]


def _refuse_unknown_rules(file: RuleFile, own: Sequence[Table], before: Sequence[Table]) -> None:
    kinds = ("rules", "limits", "quantities")
    rules = {name for table in (*before, *own) for kind in kinds for name in table.get(kind, {})}
    for key in ("without", "clauses"):
        for name in (name for table in own for name in table.get(key, ()) if name not in rules):
            raise file.error(key, f"there is no rule '{shortened(name)}'{suggestion(name, rules)}")


def _refuse_taken_names(
    file: RuleFile, own: Sequence[Table], before: Sequence[Table], models: Mapping[str, set[str]]
) -> None:
    """A quantity meant as a new one at failure may have the name of one that only another kind of model has."""
    at_failure = models[STRENGTH_MODELS[-1]]
    elsewhere = set[str]().union(*models.values()) - at_failure
    solved = {
        subject_of(rule) for table in before for rule in table.get("rules", {}).values() if not rule.get("default")
    }
    beside = [names_in(each) for table in own for each in _formulas(table)]
    beside += [{name, *names_in(text)} for table in own for name, text in terms_in(table).items()]
    for name in sorted({name for table in own for name in table.get("quantities", {})} & elsewhere & solved):
        is_set = any(name in table.get("given", ()) or name in dict(provisions_in(table)) for table in own)
        if is_set and any(name in names and not names.isdisjoint(at_failure) for names in beside):
            entries = (table.get("quantities", {}).get(name, {}) for table in before)
            meaning = next((f" for the {each['description']}" for each in entries if "description" in each), "")
            raise file.error(place_of("quantities", name), f"this name is in use{meaning}; give yours another")


def _refuse_mixed_models(file: RuleFile, own: Sequence[Table], models: Mapping[str, set[str]]) -> None:
    """Such a rule would be left out of every model."""
    given = {name for table in own for name in table.get("given", ())}
    for name, rule in (pair for table in own for pair in table.get("rules", {}).items()):
        borrowed = names_in(rule) & set[str]().union(*models.values()) - given
        if not any(borrowed <= names for names in models.values()):
            apart = sorted(each for each in borrowed if not all(each in names for names in models.values()))
            cause = f"no model has {listed(apart)} together; add what is an input to 'given'"
            raise file.error(place_of("rules", name), cause)


def _formulas(table: Table) -> list[object]:
    entries = [each for key in ("rules", "limits", "checks", "failure") for each in table.get(key, {}).values()]
    found = [*entries, *terms_in(table).values(), *table.get("given", ()), *table.get("requires", ())]
    return [each for each in found if isinstance(each, str | dict)]
