"""The verdict on one link."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, tee

from rcsym.checker.evidence import identities, inequalities
from rcsym.checker.evidence.equations import first_finding, is_about_givens
from rcsym.checker.evidence.proving import exception_to, proves_finding, proves_identity
from rcsym.checker.evidence.regimes import Validity, is_stated
from rcsym.checker.meaning.book_conventions import Situation, conventions
from rcsym.checker.meaning.claim import Claim, as_text, keys_of
from rcsym.checker.meaning.interpretations import (
    Reading,
    all_readings,
    exchanged_readings,
    is_homogeneous,
    layered,
    ordinary_readings,
    special_readings,
    stacked_readings,
)
from rcsym.checker.meaning.particular_models import particular_rules, sets_systems_apart
from rcsym.checker.meaning.state_samples import EXACT
from rcsym.checker.meaning.symbol_meanings import Candidates, World
from rcsym.checker.repair.smallest_repair import counterexample, drops_a_term, example_at, repaired
from rcsym.checker.result import APPROXIMATE, HOLDS, NEEDS_UNITS, REFUTED, UNCHECKED, Check
from rcsym.checker.verdict.relevance import (
    code_of_its_numbers,
    has_only_our_numbers,
    is_about_the_rules,
    is_always_close,
    is_close_in_other_units,
    is_empirical,
    is_nearly_right,
    neglected,
    share_meant,
    shows_its_source,
)
from rcsym.checker.verdict.stale_conventions import bar_to_refuting, doubt_about, rests_on_a_change
from rcsym.errors import InputError, listed, shortened
from rcsym.formula.edits import is_coefficient
from rcsym.formula.evaluation import UNDEFINED
from rcsym.formula.tree import ONE, Expr, call, sym, terms_of
from rcsym.formula.typeset import unicode
from rcsym.unit_systems import SYSTEMS

NO_SECTION = "no section was found that meets the assumptions"
_FEW_READINGS = 4
_SOME_READINGS = 6  # where no alarm can follow, a long search would only confirm a rarity


def _unchecked(reason: str) -> Check:
    return Check(UNCHECKED, reason=reason)


def _by_chance(found: Validity) -> Check:
    return _unchecked(f"it is true only in a special state of another edition: {'; '.join(found.conditions())}")


def _under(reading: Reading, verdict: str, reason: str = "") -> Check:
    world = reading.world
    meanings = {key: meaning.expr for key, meaning in reading.meanings.items()}
    check = Check(verdict, reason=reason, model=world.model, units=world.units, meanings=meanings)
    if world.code:
        check = replace(check, code=world.code.name, code_title=world.code.title)
    return replace(check, frame=reading.frame)


@dataclass(frozen=True)
class Judge:
    scope: Candidates
    prove: bool = False
    in_document: bool = False  # where a false inequality may be a case under discussion
    refutes: bool = True  # the search for a repair is costly, and wasted where no alarm will be raised
    names_code: bool = False  # so an empirical formula cannot be another source's

    def verdict(self, claim: Claim, may_refute: bool = True) -> Check:
        try:
            check = self._verdict(claim, may_refute and self.refutes)
            check = self._in_particular_models(claim, check) if check.verdict == REFUTED else check
            return self._in_each_system(claim, check)
        except InputError as error:
            return _unchecked(str(error))
        except (*UNDEFINED, RecursionError):
            return _unchecked("it has no real value, or one too large to work out")

    def _in_each_system(self, claim: Claim, check: Check) -> Check:
        """A formula that does not show its units is read in one system, for which a user's code may differ."""
        code = self.scope.code
        if code is None or self.scope.units or self.scope.rulesets or not sets_systems_apart(code):
            return check
        if not claim.keys or not all(map(self.scope.knows, claim.all_keys)):
            return check
        free = replace(claim, frame=None)
        judges = {each: replace(self, scope=replace(self.scope, units=each), prove=False) for each in code.units}
        firsts = [each for judge in judges.values() for each in islice(ordinary_readings(free, judge.scope), 1)]
        if not any(map(rests_on_a_change, firsts)) or not all(map(is_homogeneous, firsts)):
            return check
        held = [units for units, judge in judges.items() if judge._verdict(free, False).verdict in (HOLDS, APPROXIMATE)]
        if 0 < len(held) < len(judges):
            return _unchecked(f"under {code.title} it holds only in {SYSTEMS[held[0]].title}; {NEEDS_UNITS}")
        for units, judge in judges.items() if check.verdict == REFUTED else ():
            other = judge._in_particular_models(free, replace(check, units=units))
            if other.verdict != REFUTED:
                return _unchecked(f"{other.reason}, in {SYSTEMS[units].title}; {NEEDS_UNITS}")
        return check

    def _in_particular_models(self, claim: Claim, refutation: Check) -> Check:
        """The simplest model speaks for the others only while a user's code treats them alike."""
        code = self.scope.code
        if code is None or self.scope.rulesets or not refutation.units:
            return refutation
        for words, ruleset in particular_rules(code, refutation.units, self.scope.model):
            scope = replace(self.scope, rulesets=(ruleset,))
            if next(ordinary_readings(claim, scope), None) is None:
                continue
            if claim.relation.op == "=":
                may_hold = first_finding(all_readings(claim, scope)) is not None
            else:
                may_hold = replace(self, scope=scope)._verdict(claim, False).verdict == HOLDS
            if may_hold:
                return _unchecked(f"under {code.title} it fails for some sections, but may hold in {words}")
        return refutation

    def may_have_a_bound(self, key: str) -> bool:
        """Whether a symbol is given by cases, as a stress or a code's coefficient is."""
        for world in islice(self.scope.worlds(frozenset([key]), False), 1) if self.scope.knows(key) else ():
            names = world.meanings[key][0].names
            is_provision = world.needs(names).isdisjoint(world.ruleset.given[:1])
            rules = world.rules_behind(names)
            return any(len(rule.cases) > 1 and (is_provision or rule.subject in names) for rule in rules)
        return False

    def _verdict(self, claim: Claim, may_refute: bool) -> Check:
        if not claim.keys:
            return identities.arithmetic(claim)
        if found := identities.identity(claim):
            return (
                replace(found, status="proved")
                if self.prove and proves_identity(claim, not found.conditions)
                else found
            )
        if unknown := sorted(key for key in claim.all_keys if not self.scope.knows(key)):
            return _unchecked(
                f"the meaning of {listed(shortened(as_text(sym(key)), 30) for key in unknown[:6])} is not known"
            )
        first = next(ordinary_readings(claim, self.scope), None)
        if first is None:
            where = f"the model '{self.scope.model}' does not give" if self.scope.model else "no one model gives"
            return _unchecked(f"{where} each of its symbols a meaning of its own")
        if unsettled := first.world.ruleset.unsettled:
            for rule in (r for r in first.world.rules_behind(first.names | first.assumed) if r.name in unsettled):
                return _unchecked(unsettled[rule.name])
        if claim.relation.op != "=":
            return self._inequality(claim, first)
        is_example = _has_example_values(claim.written)
        if not first.firm and len(claim.keys) == 1 and not claim.states_a_value:
            return _unchecked("it is an equation to solve")
        if claim.states_a_value and not (_may_be_a_constant(first) or first.is_derived_constant):
            return _unchecked("it gives a value")
        readings = all_readings(claim, self.scope)
        if not may_refute and self.in_document:
            readings = islice(readings, _SOME_READINGS)
        if is_example or (claim.states_a_value and (claim.digits > 3 or not first.firm)):
            readings = islice(readings, _FEW_READINGS)
        readings, again, doubtful = tee(readings, 3)
        sound = (each for each in readings if not (_idles_an_assumption(each, first) or doubt_about(each)))
        if finding := first_finding(sound):
            if finding.reading.world.code != first.world.code and any(each.units for each in _special(finding)):
                return _by_chance(finding)
            return self._held(finding)
        if finding := first_finding(filter(doubt_about, doubtful)):
            return _unchecked(doubt_about(finding.reading))
        if finding := first_finding(each for each in again if _idles_an_assumption(each, first)):
            return self._of_another_edition(first, finding)
        if is_example:
            return _unchecked("it holds the values of an example")
        if claim.states_a_value and not claim.assumptions and not first.is_derived_constant:
            return _unchecked("it gives a value")
        return self._failed(claim) if may_refute else _unchecked("it holds in no reading")

    def _held(self, found: Validity) -> Check:
        if doubt := doubt_about(found.reading):
            return _unchecked(doubt)
        check = _under(found.reading, APPROXIMATE if found.inexact else HOLDS, found.inexact)
        status = "proved" if self.prove and proves_finding(found) else "tested"
        if self.prove and status == "tested" and (exception := exception_to(found)):
            return _unchecked(f"it held in every sample, but fails at {exception}")
        return replace(check, status=status, conditions=found.conditions())

    def _of_another_edition(self, first: Reading, found: Validity) -> Check:
        usual, other = (each.world.code and each.world.code.title for each in (first, found.reading))
        reason = f"it fails under {usual}; it holds under {other}, where the assumption plays no part"
        example = None if self.in_document else counterexample(layered(first))
        return replace(_under(first, REFUTED, reason), counterexample=example) if example else _unchecked(reason)

    def _failed(self, claim: Claim) -> Check:
        readings = [each for each in ordinary_readings(claim, self.scope) if layered(each).pool.screen(each.names)]
        if not readings:
            return _unchecked(NO_SECTION)
        first = next((each for each in readings if each.firm), readings[0])
        if question := next(filter(None, map(bar_to_refuting, readings)), ""):
            return _unchecked(question)
        if is_about_givens(first):
            return _unchecked("it is a choice among values that are free")
        gaps = [claim.gap(first.values(state)) for _, state in first.pool.survey(first.names)]
        sometimes = any(gap < 0 for gap in gaps) and any(gap > 0 for gap in gaps)
        if claim.states_a_value and not _is_bound(first, gaps):
            return _unchecked("it gives a value")
        sometimes &= first.world.bookish  # only a designer has choices and estimates
        choice = _unchecked("it is true of particular sections only, so it is a choice or an estimate and not a law")
        simple = all(_is_monomial(side) for side in claim.relation.args)
        if sometimes and not first.stated and simple and len(claim.keys) <= 2:
            return choice
        has_values = not claim.states_a_value and any(is_coefficient(node) for node in claim.relation.walk())
        if has_values and _is_plain_sum(claim.relation):
            return _unchecked("it holds the values of an example")
        is_estimate = simple and any(node.op == "num" for node in claim.relation.walk())
        if is_estimate and not first.world.customs.choices.isdisjoint(first.world.needs(first.names)):
            return _unchecked("its coefficient rests on a limit that each country or designer chooses")
        if part := neglected(readings):
            return _unchecked(f"it neglects {part}, so it is an estimate")
        if (
            not claim.assumptions
            and not claim.states_a_value
            and (stacked := first_finding(stacked_readings(readings)))
        ):
            return _by_chance(stacked)
        if found := _with_a_rounded_provision(first, readings):
            return _unchecked(f"it is true only {'; '.join(found.conditions())}")
        if exchanged := first_finding(exchanged_readings(readings, self.scope)):
            conditions = "; ".join(exchanged.conditions())
            return _unchecked(f"it is true only if two of its symbols trade meanings, as in some books: {conditions}")
        sound = [each for each in readings if each is first or not doubt_about(each)]
        mended = repaired(claim, _alike(first, sound) if claim.assumptions else sound)
        if mended and doubt_about(mended[1].reading):
            mended = None  # the repaired formula would not be confirmed, so it is no advice
        if mended and is_estimate and first.world.customs.choices and _names_a_ratio(claim, mended[1]):
            return choice
        if mended and is_estimate and sometimes and _special(mended[1]):
            return choice
        if mended is None and sometimes and not first.stated and (is_estimate or _is_plain_sum(claim.relation)):
            return choice
        if not any(each.firm for each in readings) and (mended is None or _is_plain_sum(claim.relation)):
            loose = sorted(as_text(sym(key)) for key, meaning in first.meanings.items() if not meaning.firm)
            return _unchecked(f"it holds in no reading, but books use {listed(loose)} in other senses too")
        repair, finding = mended or (None, None)
        doubt = self._foreign(first, finding)
        if finding:
            meant = [
                each for each in readings if (each.world, each.scale) == (finding.reading.world, finding.reading.scale)
            ]
            shared = finding.reading.meanings
            first = next(
                (each for each in meant if all(shared.get(k, m) is m for k, m in each.meanings.items())), first
            )
        reading = layered(first, *(_special(finding) if finding else ()))
        example = counterexample(reading, finding) or counterexample(first)
        if example is None:
            return _unchecked("in the sections tried it has no value, or is off by too little to tell")
        if doubt:
            return _unchecked(f"it holds in no reading, but {doubt}")
        if share := share_meant(reading, example):
            return _unchecked(f"it may give its result in {share}")
        if repair and drops_a_term(claim.written, repair.expr):
            # What is left may be true of another section than was meant, so it is evidence and no advice.
            return replace(_under(first, REFUTED, repair.description), counterexample=example)
        check = _under(first, REFUTED, repair.description if repair else "it holds in no reading")
        return replace(check, counterexample=example, repair=repair)

    def _foreign(self, reading: Reading, finding: Validity | None) -> str:
        """Why a formula that fails may be no attempt at these rules, or nothing."""
        claim, mended = reading.claim, finding.reading.claim if finding else None
        slightly_off = "it is off by so little that it may rest on constants that were rounded another way"
        if reading.world.is_own:
            return ""
        if is_nearly_right(reading, mended):
            return slightly_off
        if finding and is_empirical(reading) and is_close_in_other_units(ordinary_readings(claim, self.scope), finding):
            return slightly_off
        if finding and not self.names_code and (other := code_of_its_numbers(claim, finding.reading, self.scope)):
            return f"its numbers are those of {other.title}"
        is_proportion = all(map(_is_monomial, claim.relation.args))
        is_ours = finding and (shows_its_source(claim, finding) or (is_proportion and has_only_our_numbers(reading)))
        in_any_units = replace(self.scope, units=None)
        if not self.names_code and is_empirical(reading) and not is_ours:
            if not (self.scope.units and first_finding(all_readings(claim, in_any_units))):
                return "it is empirical, and may be another source's"
        elif not (self.scope.model or claim.states_a_value or is_about_the_rules(reading, mended)):
            # One that holds in other units, or without its assumptions, is a formula of ours out of its place.
            free = all_readings(replace(claim, assumptions=(), frame=None), in_any_units)
            if (claim.assumptions or self.scope.units) and first_finding(free):
                return ""
            if any(is_always_close(layered(each)) for each in ordinary_readings(claim, self.scope)):
                return slightly_off
            return "it may belong to another subject that uses the same letters"
        return ""

    def _held_in_range(self, reading: Reading) -> Check:
        world, spans = reading.world, []
        for name in inequalities.ranges_relied_on(reading):
            quantity, (low, high) = world.ruleset.quantities[name], world.ranges[name]
            spans.append(f"{low:g} ≤ {unicode(sym(name), {name: quantity.symbol})} ≤ {high:g} {quantity.unit}".strip())
            if any(world.givens_behind(each.names()) == {name} for each in reading.stated):
                return _unchecked(f"the assumption reaches past {spans[-1]}, which is all that the rules cover")
        check = self._held(Validity(reading, {}))
        return replace(check, conditions=(*(f"for {each}" for each in spans), *check.conditions))

    def _inequality(self, claim: Claim, first: Reading) -> Check:
        requirement = _unchecked("it is a requirement on a section, not a theorem")
        demands = conventions().demands & first.names if first.world.bookish else frozenset()
        is_demand = bool(demands)
        if demands.difference(first.world.ruleset.given):
            return requirement  # the rules set Mu equal to φMn, which no assumption makes true of a real load
        if not claim.assumptions and (is_demand or (is_about_givens(first) and first.world.bookish)):
            return requirement
        if claim.relation.op == "!=":
            return _unchecked("samples cannot show that two values are never equal")
        if claim.relation.names() != claim.keys and not is_homogeneous(first):
            return _unchecked("its unit does not suit the meaning that its symbols have here")
        readings: Iterable[Reading] = [first]
        if claim.assumptions:
            usual = (each for each in ordinary_readings(claim, self.scope) if each.scale.usual and not each.world.note)
            readings = _one_for_each_edition(each for each in usual if not _idles_an_assumption(each, first))
        refutation = None
        for general in readings:
            special = layered(general)
            for reading in (general, special) if special.situations and claim.assumptions else (general,):
                if (surveyed := inequalities.survey(reading)) is None:
                    continue
                met, broken = surveyed
                if broken is None:
                    return self._held_in_range(reading)
                if not claim.assumptions and (
                    self.in_document or (met and (first.world.bookish or is_about_givens(first)))
                ):
                    return requirement
                if refutation is None or refutation[0].world is reading.world:
                    refutation = reading, broken
        if refutation is None:
            return _unchecked(NO_SECTION)
        reading, broken = refutation
        if not reading.firm or (is_demand and self.in_document):
            return requirement
        if question := bar_to_refuting(reading):
            return _unchecked(question)
        example = example_at(broken)
        reason = "it fails in a section that meets the assumptions" if claim.assumptions else "it is never true"
        reason = reason if first.world.bookish else "it fails for values that the rules allow"
        return replace(_under(reading, REFUTED, reason), counterexample=example)


def _with_a_rounded_provision(first: Reading, readings: list[Reading]) -> Validity | None:
    """Restated as c/dt ≥ 0.6, the condition εt ≤ 0.002 no longer shows the value that it takes for εy."""
    own_rules = map(first.world.space().matching.rule_for.get, first.names)
    if not (first.stated and first.claim.states_a_value) or any(
        rule and first.assumed & rule.names for rule in own_rules
    ):
        return None
    return first_finding(each for each in special_readings(readings) if each.situations[-1].rounds_a_provision)


def _alike(first: Reading, readings: list[Reading]) -> list[Reading]:
    """Those in which the assumptions say what they say in the first, so that a repair cannot slip out of them."""
    return [
        each
        for each in readings
        if (each.world.model, each.world.code) == (first.world.model, first.world.code) and each.firm >= first.firm
    ]


def _idles_an_assumption(reading: Reading, first: Reading) -> bool:
    """Whether an edition has a mere constant where the usual one has the cases that an assumption is about."""
    if not first.stated or reading.world.is_own or reading.world.code == first.world.code:
        return False
    usual, other = first.world.ruleset.rules, reading.world.ruleset.rules
    flat = (name for name in first.pool.choosing(first.names) if name in other and len(other[name].cases) == 1)
    return any(is_stated(usual[name], first) for name in flat)


def _one_for_each_edition(readings: Iterable[Reading]) -> Iterator[Reading]:
    """The first reading, and its like in other editions. A more far-fetched one could make a bound idle."""
    chosen: list[World] = []
    for reading in readings:
        world = reading.world
        is_new = all((world.model, world.units) == (old.model, old.units) and world.code != old.code for old in chosen)
        if is_new and reading.pool.screen(reading.names):
            chosen.append(world)
            yield reading


def _may_be_a_constant(reading: Reading) -> bool:
    """Es = 200000 and c/d = 0.375 can be true of more than one section; a = 98.8 cannot."""
    is_fixed = reading.world.needs(reading.names).isdisjoint(reading.world.ruleset.given)
    side = next(side for side in reading.claim.relation.args if keys_of(side))
    is_ratio = is_homogeneous(replace(reading, claim=reading.claim.but(call("=", side, ONE))))
    return not is_about_givens(reading) and (is_fixed or is_ratio or bool(reading.stated))


def _is_bound(reading: Reading, gaps: list[float]) -> bool:
    """Whether the stated assumptions are about the very rule that gives the value, leave it open, or settle it."""
    world = reading.world
    own_rules = [world.space().matching.rule_for.get(name) for name in reading.names]
    about = any(rule and each.names() <= rule.names for rule in own_rules for each in reading.stated)
    is_one_case = any(each.op != "=" for each in reading.stated) and any(abs(gap) <= EXACT for gap in gaps)
    return about or is_one_case or max(gaps) - min(gaps) < 1e-9


def _has_example_values(relation: Expr) -> bool:
    """600/(600 + 420) and 0.9 × 5185 × 420 are steps of an example; 0.003 + 0.004 is not."""
    for node in relation.walk():
        numbers = [
            arg.value for term in node.args for arg in (term.args if term.op == "neg" else (term,)) if arg.op == "num"
        ]
        large = [number for number in numbers if number > 12]
        is_fraction = node.op == "div" and len(large) == 1 and all(each.denominator == 1 for each in numbers)
        if node.op in ("add", "mul", "div") and len(numbers) > 1 and large and not is_fraction:
            return True
    return False


def _names_a_ratio(claim: Claim, found: Validity) -> bool:
    """Whether the repair only puts a ratio that varies with the steel for a number, as K for the 0.207 of one limit."""
    mended, world = found.reading, found.reading.world
    added = [mended.meanings[key] for key in mended.claim.keys - claim.keys]
    varies = all(world.ruleset.given[0] in world.needs(each.names) for each in added)
    return bool(added) and varies and claim.keys <= mended.claim.keys and not mended.claim.digits


def _special(found: Validity) -> list[Situation]:
    return [each for each in found.reading.situations if each is not conventions().one_layer]


def _is_monomial(node: Expr) -> bool:
    return not any(each.op == "add" and keys_of(each) for each in node.walk())


def _is_plain_sum(relation: Expr) -> bool:
    """As in d = h - y', where lengths are merely added up."""
    terms = [term.args[0] if term.op == "neg" else term for side in relation.args for term in terms_of(side)]
    return all(term.op == "sym" or not keys_of(term) for term in terms)
