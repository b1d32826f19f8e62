"""The part of a calculation sheet that finds the steel for a moment."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

from rcsym.beams.analysis.demands import model_of
from rcsym.beams.design.areas import DesignOutcome
from rcsym.beams.design.own_provisions import design_rules
from rcsym.beams.input.beam_values import quantities
from rcsym.engine.model.ruleset import RuleSet
from rcsym.formula.tree import call, sym
from rcsym.render.beam.substituted_numbers import compared, stated
from rcsym.render.beam.worked_steps import WorkedSteps
from rcsym.render.document import Block, Math, Paragraph
from rcsym.render.verifying.solved import Solved

Solve = Callable[[RuleSet, Mapping[str, float], Mapping[str, float]], Solved]  # a section, with reported values
Start = Callable[[Solved, Collection[str]], WorkedSteps]  # from a state, and the names that need no working
_STEEL = ("As", "As_prime")
_NEGLIGIBLE = 1e-5  # of the minimum steel; the working for less would lose its figures in a difference


def _marked(symbol: str, mark: str) -> str:
    """With one more subscript."""
    stem, _, script = symbol.partition("_")
    return rf"{stem}_{{{script.removeprefix('{').removesuffix('}')},\mathrm{{{mark}}}}}"


def _is_by_phi(design: DesignOutcome) -> bool:
    """Whether the design rests on Mu = φ Mn, which a user's rule or check of strength may have replaced."""
    values, rules = design.outcome.values, design.outcome.ruleset.rules
    rule = rules.get("design_strength") if "demand" in rules else None  # it has none where a provision has Mu
    shares = (design.steel.working["phi"][0], values["phiMn"] / values["Mn"])
    is_usual = rule is not None and rule.names <= {"phiMn", "phi", "Mn"} and ("phi" in rule.names or values["phi"] == 1)
    return is_usual and all(math.isclose(each, values["phi"]) for each in shares)


@lru_cache(maxsize=32)
def _with_phi_open(ruleset: RuleSet) -> RuleSet:
    """A user's rule for φ need not be a default, and would then not let φ be given."""
    rules = {name: replace(rule, default=True) for name, rule in ruleset.rules.items() if rule.subject == "phi"}
    return replace(ruleset, rules=ruleset.rules | rules)


def steel_needed(design: DesignOutcome, solve: Solve, start: Start) -> Iterator[Block]:
    """Each part is worked at the solved state of a section that has the steel which the design found."""
    return _Needed(design, solve, start).blocks()


class _Needed:
    def __init__(self, design: DesignOutcome, solve: Solve, start: Start) -> None:
        self.solve, self.start, self.steel = solve, start, design.steel
        self.settings, self.beam = design.outcome.settings, design.outcome.beam
        self.found = {name: float(column[0]) for name, column in self.steel.working.items()}
        self.As, self.As_prime = float(self.steel.As[0]), float(self.steel.As_prime[0])
        self.bare = design_rules(self.settings, self.beam, "tee" if "bw" in self.beam.numbers else "singly")
        self.symbols = {name: _marked(quantities(self.settings)[name].symbol, "req") for name in (*_STEEL, "Mn")}
        self.is_by_phi = not self.bare.has_users_rules or _is_by_phi(design)
        self.reduced = not (self.is_by_phi and self.bare.quantities["phi"].minor)
        if not self.reduced:
            self.symbols["Mn"] = self.bare.quantities["Mu"].symbol

    def blocks(self) -> Iterator[Block]:
        if not self.beam.numbers["Mu"]:
            yield Paragraph(["There is no moment, so the minimum steel governs."])
            return
        yield from self._demand() if self.reduced else ()
        yield from self._with_top_steel() if self.As_prime else self._without_top_steel()

    def _begin(
        self, ruleset: RuleSet, steel: Mapping[str, float], reported: Mapping[str, float], *known: str
    ) -> WorkedSteps:
        """`known` is what needs no working, besides the section without its steel."""
        state = self.solve(ruleset, {**self.beam.without(*_STEEL).numbers, **steel}, {**steel, **reported})
        working = self.start(state, [*(name for name in state.given if name not in _STEEL), *known])
        working.symbols |= self.symbols
        return working

    def _demand(self) -> Iterator[Block]:
        Mu, phi = self.beam.numbers["Mu"], self.found["phi"]
        ruleset = _with_phi_open(self.bare) if self.bare.has_users_rules else self.bare
        state = self.solve(ruleset, {}, {"Mu": Mu, "phiMn": Mu, "phi": phi, "Mn": self.found["Mn"]})
        demand = self.start(state, ("phi", "Mu"))
        demand.symbols |= self.symbols
        if not self.is_by_phi:
            share = stated(phi, "")
            yield Paragraph(
                [
                    "The code's check of strength lets this section carry ",
                    demand.math(share),
                    " of its nominal strength, so it needs ",
                    demand.stating("Mn"),
                    ".",
                ]
            )
            return
        demand.derive("Mn")
        opening = "Design for a ductile section, with " if self.steel.ductile else "The chosen steel ratio gives "
        yield Paragraph([opening, demand.stating("phi"), "."])
        yield from demand.steps("Mn")

    def _without_top_steel(self) -> Iterator[Block]:
        found = self.found
        if found["As_strength"] < _NEGLIGIBLE * found["As_min"]:
            outcome = ", so the minimum steel governs" if self.As > found["As_strength"] else ""
            yield Paragraph([f"The moment is negligible{outcome}."])
            return
        working = self._begin(
            self.bare, {"As": found["As_strength"]}, {"Mn": found["Mn"], "As_min": found["As_min"]}, "Mn"
        )
        cased = working.derive("As")
        yield from working.steps("a", *(name for name in cased if self.bare.quantities[name].minor), "As")
        if self.As > found["As_strength"] and not math.isclose(self.As, found["As_min"], rel_tol=_NEGLIGIBLE):
            yield Paragraph(["A check of the least steel (made below) asks for more, and governs."])
        elif self.As > found["As_strength"]:
            governs = _compared(working, "As_min", ">=", "As", found["As_min"], found["As_strength"])
            yield Paragraph(["The minimum steel (found below) governs, as ", governs, "."])

    def _with_top_steel(self) -> Iterator[Block]:
        found, quantities = self.found, self.bare.quantities
        most = "As_limit" if found.get("As_limit", found["As_max"]) < found["As_max"] else "As_max"
        limit = self._begin(self.bare, {}, {most: found[most]})
        yield from limit.steps(most)
        area, symbol = found[most], limit.symbols[most]
        if found["As_most"] < area * (1 - _NEGLIGIBLE):
            area, symbol = found["As_most"], _marked(quantities["As"].symbol, "most")
        reported = {"c": found["c_max"], "Mn": found["Mn_max"], "Mn_req": found["Mn"]}
        fullest = self._begin(self.bare, {"As": area}, reported, "As")
        fullest.symbols |= {"As": symbol, "Mn": _marked(quantities["Mn"].symbol, "max")}
        fullest.symbols["Mn_req"] = self.symbols["Mn"]
        if area < found[most]:
            yield Paragraph(["Without top steel the code's other limits allow only ", fullest.stating("As"), "."])
        cased = fullest.derive("Mn")
        yield from fullest.steps("a", "c", *(name for name in cased if quantities[name].minor), "Mn")

        steel = {"As": self.As, "As_prime": self.As_prime, "d_prime": float(self.steel.d_prime[0])}
        ruleset = design_rules(self.settings, self.beam, model_of(self.beam.numbers | steel), bool(found["deducted"]))
        working = self._begin(ruleset, steel, {"c": found["c"], "Mn": found["Mn_held"]}, "Mn", "c")
        short = _compared(fullest, "Mn", "<", "Mn_req", found["Mn_max"], found["Mn"])
        yield Paragraph(["Top steel is added, as ", short, ". ", *self._held(working)])
        cased = working.derive("As")
        minor = (name for name in cased if ruleset.quantities[name].minor)
        yield from working.steps("a", *minor, "fs_prime", "As_prime", "As")

    def _held(self, working: WorkedSteps) -> Iterator[str | Math]:
        found, share = self.found, self.beam.numbers.get("share", 1.0)
        yield from ("The neutral axis is held at ", working.stating("c"))
        yield from [f", which is {share:g} of that depth"] if share < 1 and found["c"] == found["c_chosen"] else []
        yield from (", with the top steel at ", working.stating("d_prime"), ".")
        capped = found.get("c_capped", found["c_chosen"])
        if found["c"] > found["c_chosen"]:
            yield " With top steel the code's limits allow this greater depth, at which the least of it is needed."
        elif capped < found["c_chosen"]:
            yield " The neutral axis is raised until the steel is within the code's limits."
        if found["c"] < capped or found["Mn_held"] > found["Mn"]:
            yield " The top bars lie near the edge of the stress block, where a weaker state can balance too."
        if found["c"] < capped:
            yield " The neutral axis is raised until that state is ductile."
        if found["Mn_held"] > found["Mn"]:
            working.symbols["Mn"] = _marked(self.bare.quantities["Mn"].symbol, "held")
            yield from (" So that it carries the moment, the steel is found for ", working.stating("Mn"), ".")


def _compared(working: WorkedSteps, name: str, op: str, other: str, value: float, limit: float) -> Math:
    condition = call(op, sym(name), sym(other))
    return working.math(compared(condition, {name: value, other: limit}, working.quantities[name].unit))
