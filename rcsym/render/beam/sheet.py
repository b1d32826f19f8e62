"""Lays out the results for one beam as a calculation sheet."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from rcsym.beams.analysis.columns_of_beams import service_rules
from rcsym.beams.analysis.demands import state_of
from rcsym.beams.analysis.flange import width_name
from rcsym.beams.analysis.outcome import Outcome
from rcsym.beams.design.areas import DesignOutcome
from rcsym.beams.input.beam_values import OF_THE_STATE, SPANS, constants, own_in_service
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.numerical.states import NoState
from rcsym.errors import VerificationError
from rcsym.formula.tree import call, sym
from rcsym.render.beam.sheet_design import steel_needed
from rcsym.render.beam.substituted_numbers import compared, stated
from rcsym.render.beam.summary import Parts, assumptions_of
from rcsym.render.beam.worked_steps import WorkedSteps
from rcsym.render.derivation.account import setting
from rcsym.render.document import Block, Bullets, Heading, Math, Paragraph, Picture, Table, Words, Writeup, in_series
from rcsym.render.drawing.of_outcome import sketch_of, values_drawn
from rcsym.render.drawing.svg import svg
from rcsym.render.drawing.tikz import tikz
from rcsym.render.verifying.sheets import Result, verify_sheet
from rcsym.render.verifying.solved import Solved

_GIVEN_FIGURES = 6
# What the rules of service call the result's values: before cracking, after it, and in whichever state applies.
_ALLOWED = ("fc_allow", "fs_allow")
_UNCRACKED = {name: name for name in ("fr", "y_bar", "I_uncracked", "Mcr", "f_bottom")}
_CRACKED = {name: name for name in ("k", "j", "I_cracked")} | {"y_bar": "kd"}
_STRESSES = {"f_top": "f_top", "fs": "fs_service", "fs_prime": "fs_prime_service"}
_AS_IF_CRACKED = {"f_top": "f_top_cracked", "fs": "fs_cracked"}


def sheet(outcome: Outcome, design: DesignOutcome | None, iterations: Sequence[Mapping[str, float]]) -> Writeup:
    """Raises VerificationError rather than return a sheet that differs from the result."""
    document, result = drafted(outcome, design, iterations)
    verify_sheet(document, result)
    return document


def drafted(
    outcome: Outcome, design: DesignOutcome | None, iterations: Sequence[Mapping[str, float]]
) -> tuple[Writeup, Result]:
    """The sheet before it is verified, and what it must agree with."""
    writer = _Sheet(outcome, design)
    try:
        document = Writeup(outcome.ruleset.title, list(writer.blocks(iterations)))
    except NoState as missing:
        raise VerificationError(
            f"the calculation sheet was not written, as no working for {missing} agrees with the result. "
            "This is a fault in rcsym, not in the input"
        ) from None
    others = (*design.sizes, *(trial.values for trial, _ in design.trials)) if design else ()
    return document, Result(outcome, writer.state, (*others, *iterations))


class _Sheet:
    def __init__(self, outcome: Outcome, design: DesignOutcome | None) -> None:
        self.outcome, self.design, self.parts = outcome, design, Parts(outcome)
        self.values, self.numbers = outcome.values, outcome.beam.numbers
        self.state = self._solved(outcome.ruleset, self.numbers, self.values)
        self.workings: list[WorkedSteps] = []

    def blocks(self, iterations: Sequence[Mapping[str, float]]) -> Iterator[Block]:
        outcome, parts, design = self.outcome, self.parts, self.design
        body = [*self._flange(), *(self._designed(design) if design else ()), *self._strength(), *self._service()]
        yield Heading(1, [f"{'Design' if design else 'Analysis'} of a beam in flexure"])
        yield Paragraph([setting(outcome.ruleset)])
        yield Heading(2, ["Data"])
        yield self._data()
        yield from () if design else parts.placed()
        yield Paragraph(["Assumptions:"])
        yield Bullets([self._typeset(each) for each in assumptions_of(outcome)])
        yield from body
        yield from parts.iterations(iterations) if iterations else ()
        yield Heading(2, ["The section at failure"])
        sketch = sketch_of(outcome)
        caption = "The section, with its strains and stresses at failure"
        yield Picture(svg(sketch), tikz(sketch), caption, values_drawn(outcome, sketch))
        yield from parts.checks()
        yield Paragraph([part for each in parts.verdict().words for part in self._typeset(str(each))])

    def _typeset(self, sentence: str) -> Words:
        """With symbols for the names that a sentence meant for the terminal mentions."""
        pieces = re.split(r"(\w+(?:_\w+)+|\b(?:dt|Mu|b|d|h)\b)", sentence)
        return [
            self.parts.math(each) if i % 2 and each in self.parts.symbols else each for i, each in enumerate(pieces)
        ]

    def _solved(self, ruleset: RuleSet, section: Mapping[str, float], reported: Mapping[str, float]) -> Solved:
        wanted = {*ruleset.given, *constants(self.outcome.settings)}
        return Solved.of(ruleset, {name: value for name, value in section.items() if name in wanted}, reported)

    def _in_service(self, model: str, names: Mapping[str, str]) -> WorkedSteps:
        ruleset = service_rules(self.outcome.settings, self.outcome.beam, model)
        own_state = {name: name for name in OF_THE_STATE if model == state_of(self.values)}
        reported = {name: self.values[own] for name, own in {**names, **own_state}.items() if own in self.values}
        state = self._solved(ruleset, self.numbers, reported)
        working = self._working(state, state.given)
        if ruleset.has_users_rules:  # what was worked out for another model may not hold in this one
            matching = state.state.space.matching
            known = (pair for pair in working.values.items() if matching.determines(pair[0]))
            working.values = {name: value for name, value in known if math.isclose(value, state[name])}
        return working

    def _working(self, state: Solved, known: Collection[str]) -> WorkedSteps:
        working = WorkedSteps(state, known)
        named = {name for name, quantity in state.ruleset.quantities.items() if quantity.named}
        for earlier in self.workings:
            working.values |= {n: value for n, value in earlier.values.items() if n in named}
        self.workings.append(working)
        return working

    def _given(self, name: str, value: float) -> Math:
        return self.parts.math(call("=", sym(name), stated(value, self.parts.quantities[name].unit, _GIVEN_FIGURES)))

    def _data(self) -> Table:
        found = ("As", "As_prime") if self.design else ()
        data = {name: self.numbers[name] for name in self.parts.givens() if name not in found}
        for working in self.workings:
            own = {name: self.values.get(name, value) for name, value in working.constants.items()}
            kept = (name for name, value in working.constants.items() if math.isclose(value, own[name]))
            data = data | {name: working.constants[name] for name in kept if name not in data}
        described = self.parts.quantities
        return Table([], [[[self._given(n, value)], [described[n].description]] for n, value in data.items()], "lp")

    def _flange(self) -> Iterator[Block]:
        if any(name in self.numbers for name in SPANS) and "bw" in self.numbers:
            ruleset = self.outcome.settings.detailing("flange-width")
            name = width_name(
                self.outcome.settings, self.outcome.beam.numbers, self.outcome.beam.words.get("shape", "")
            )
            state = self._solved(ruleset, self.numbers, {})
            if abs(state[name] / self.numbers["b"] - 1) < 1e-9:
                yield Heading(2, ["Effective width of the flange"])
                yield from self._working(state, state.given).steps(name)

    def _designed(self, design: DesignOutcome) -> Iterator[Block]:
        parts = self.parts
        if len(design.sizes) > 1:
            yield Heading(2, ["Sizes that carry the moment"])
            yield from parts.sizes(design)
        yield Heading(2, ["Steel needed"])
        if design.steel.working:
            yield from steel_needed(design, self._solved, self._working)
        else:
            yield Paragraph(["The direct design does not meet every check, so the steel was found by trial."])
        yield Heading(2, ["Steel provided"])
        yield from parts.trials(design)
        yield from parts.placed()
        areas = ([self._given(name, self.numbers[name])] for name in ("As", "As_prime") if name in self.numbers)
        yield Paragraph(["The section is now analysed with ", *in_series(areas), "."])

    def _strength(self) -> Iterator[Block]:
        outcome, values = self.outcome, self.values
        working = self._working(self.state, self.state.given)
        cased = working.derive("Mn")
        yield Heading(2, ["Strength"])
        yield Paragraph([f"Suppose this state at failure, which the strains then confirm: {outcome.regime}."])
        factored = () if working.quantities["phiMn"].minor else ("phiMn",)
        yield from working.steps("a", "c", *cased, "Mn", *factored)
        yield Heading(2, ["Limits on the steel"])
        checked = (node.name for check in outcome.checks for node in check.condition.walk() if node.op == "sym")
        rectangle = not {"bw", "As_prime"} & values.keys()
        ratios: tuple[str, ...] = ("rho", "rho_b", "rho_max") if rectangle else ()
        ratios = tuple(name for name in ratios if name not in outcome.unreached)
        yield from working.steps(*(name for name in (*ratios, *checked) if name in values and name not in self.numbers))

    def _service(self) -> Iterator[Block]:
        values = self.values
        if "Mcr" not in values or (self.design and "M" not in values):
            return
        cracked = bool(values.get("cracked"))
        whole = self._in_service("uncracked", _UNCRACKED | ({} if cracked else _STRESSES))
        yield Heading(2, ["Cracking moment"])
        yield from whole.steps("n")
        yield from whole.settled("y_bar")
        yield from whole.settled("I_uncracked")
        whole.derive("Mcr")
        yield from whole.steps("Mcr")
        if "M" not in values:
            return
        yield Heading(2, ["Stresses in service"])
        condition = call(">" if cracked else "<=", sym("M"), sym("Mcr"))
        test = whole.math(compared(condition, values, whole.quantities["M"].unit))
        yield Paragraph([f"The section {'has cracked' if cracked else 'has not cracked'}, as ", test, "."])
        stresses = ["f_top", *["f_bottom"] * (not cracked), "fs", *["fs_prime"] * ("As_prime" in values)]
        own = (name for name in own_in_service(self.outcome.settings) if name in values)
        stresses += [name for name in own if name not in constants(self.outcome.settings)]
        if cracked:
            yield from self._cracked(_STRESSES, stresses, *_ALLOWED)
        elif "fs_cracked" in values:
            yield from _stresses(whole, stresses)
            yield Heading(2, ["Stresses for the checks"])
            yield Paragraph(["Working-stress design counts on no tension in the concrete."])
            yield from self._cracked(_AS_IF_CRACKED, list(_AS_IF_CRACKED))
            yield from whole.steps(*_ALLOWED)
        else:
            yield from _stresses(whole, stresses, *_ALLOWED)

    def _cracked(self, reported: Mapping[str, str], stresses: Sequence[str], *limits: str) -> Iterator[Block]:
        working = self._in_service("cracked", _CRACKED | dict(reported))
        working.symbols["y_bar"] = "x"
        working.symbols |= {name: self.parts.symbols[own] for name, own in _AS_IF_CRACKED.items() if own in self.values}
        yield from working.settled("y_bar")
        yield from working.settled("I_cracked")
        yield from _stresses(working, stresses, *limits)


def _stresses(working: WorkedSteps, stresses: Sequence[str], *limits: str) -> Iterator[Block]:
    for name in stresses:
        working.derive(name)
    yield from working.steps(*stresses, *limits)
