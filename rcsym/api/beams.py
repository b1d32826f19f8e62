"""rcsym.analyze and rcsym.design, and what they return."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rcsym.beams.analysis.bar_layout import Bars
from rcsym.beams.analysis.demands import checked_names
from rcsym.beams.analysis.outcome import Outcome, analyse_one, iteration
from rcsym.beams.design.areas import DesignOutcome
from rcsym.beams.design.one_beam import design_one
from rcsym.beams.input.beam_values import DesignBasis, number, quantities, read_beam
from rcsym.errors import InputError, suggestion
from rcsym.formula.plain import plain
from rcsym.render.beam.summary import assumptions_of, summary
from rcsym.render.document import Writeup
from rcsym.render.writers.formats import Presentable
from rcsym.rules.choices import DEFAULT_CODE, choice
from rcsym.rules.design_codes import Code, design_code
from rcsym.rules.rule_files import Rules
from rcsym.unit_systems import DEFAULT_UNITS, SYSTEMS
from rcsym.values import flag

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Analysis(Presentable):
    """Each quantity is an attribute by its name, in base units; one that this section does not have is None.

    `adequate` says that no check failed. `verdict` is "adequate" only if none was left out either; see `unchecked`.
    """

    def __init__(self, outcome: Outcome, iterate: bool = False) -> None:
        self._outcome, self._design = outcome, None
        self.model, self.code, self.units = (outcome.ruleset.labels[key] for key in ("model", "code", "units"))
        self.regime, self.failure, self.checks = outcome.regime, outcome.failure, outcome.checks
        self.adequate, self.bars, self.top_bars = outcome.adequate, outcome.bars, outcome.top_bars
        self.verdict, self.unchecked, self.unused = outcome.verdict, tuple(outcome.unchecked), tuple(outcome.unused)
        self.iterations = tuple(iteration(outcome)) if iterate else ()

    @cached_property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(assumptions_of(self._outcome))

    @property
    def _values(self) -> dict[str, Any]:
        return {"As_prime": 0.0} | dict.fromkeys(self._outcome.values) | self._outcome.reported

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        known = quantities(self._outcome.settings)
        own = next((each.name for each in known.values() if name in each.also_named), name)
        if own in self._values or own in known or own == "cracked":
            return self._values.get(own)
        raise AttributeError(f"there is no quantity '{name}'{suggestion(name, self._values)}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def as_json(self) -> dict[str, Any]:
        checks = [vars(each) | {"condition": plain(each.condition)} for each in self.checks]
        found = {key: getattr(self, key) for key in ("model", "code", "units", "adequate", "regime", "failure")}
        found |= {"verdict": self.verdict, "unchecked": list(self.unchecked), "unused": list(self.unused)}
        found |= self._values | {"checks": checks, "assumptions": list(self.assumptions)}
        found |= {key: _bars_json(bars) for key, bars in (("bars", self.bars), ("top_bars", self.top_bars)) if bars}
        return found | ({"iterations": list(self.iterations)} if self.iterations else {})

    def figure(self) -> "Figure":
        """The section with its strain and stress diagrams, as a Matplotlib figure."""
        from rcsym.render.drawing.of_outcome import figure_of

        return figure_of(self._outcome)

    def _document(self, form: str, brief: bool) -> Writeup:
        if form == "text" or brief:
            return summary(self._outcome, self._design, self.iterations)
        from rcsym.render.beam.sheet import sheet

        return sheet(self._outcome, self._design, self.iterations)

    def __repr__(self) -> str:
        said = {"adequate": ["adequate"], "inadequate": ["not adequate"]}.get(self.verdict, [])
        said += [f"{name} not checked" for name in self.unchecked] + [f"{name} not used" for name in self.unused]
        verdict = ", ".join(said)
        return f"<{type(self).__name__}: {self.model}, As = {self.As:.6g}, phiMn = {self.phiMn:.6g}, {verdict}>"


class Design(Analysis):
    """The analysis of the section as designed. `sizes` holds the widths that were tried, with their d and As."""

    def __init__(self, design: DesignOutcome, iterate: bool = False) -> None:
        super().__init__(design.outcome, iterate and "As_prime" in design.outcome.values)
        self._design, self._steel, self.sizes = design, design.steel, design.sizes  # type: ignore[assignment]

    @property
    def _values(self) -> dict[str, Any]:
        return super()._values | {
            "As_required": float(self._steel.As[0]),
            "As_prime_required": float(self._steel.As_prime[0]),
        }

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | ({"sizes": list(self.sizes)} if self.sizes else {})


def _bars_json(bars: Bars) -> dict[str, Any]:
    return {"count": bars.count} | asdict(bars)


def settings_for(code: Code, units: str, displaced_concrete: bool, rules: Rules | None = None) -> DesignBasis:
    basis, units = design_code(code), choice("units", units, SYSTEMS)
    if rules is not None:
        from rcsym.rules.user_rules import code_with_rules

        basis = code_with_rules(basis, rules, units)
    settings = DesignBasis(basis, units, flag("displaced_concrete", displaced_concrete))
    checked_names(settings)  # a fault in the code's checks is told once, not for each row of a table
    return settings


def analyze(
    *,
    code: Code = DEFAULT_CODE,
    units: str = DEFAULT_UNITS,
    displaced_concrete: bool = False,
    iterate: bool = False,
    rules: Rules | None = None,
    **values: object,
) -> Analysis:
    """The strength, stresses and code checks of a section. The model follows from the names given."""
    return analysis_of(settings_for(code, units, displaced_concrete, rules), values, flag("iterate", iterate))


def analysis_of(settings: DesignBasis, values: Mapping[str, object], iterate: bool = False) -> Analysis:
    beam = read_beam(settings, values, designing=False)
    return Analysis(analyse_one(settings, beam).accounting_for(beam, *_options(settings, iterate)), iterate)


def _options(settings: DesignBasis, iterate: bool) -> list[str]:
    return ["displaced_concrete"] * settings.displaced_concrete + ["iterate"] * bool(iterate)


def design(
    *,
    code: Code = DEFAULT_CODE,
    units: str = DEFAULT_UNITS,
    displaced_concrete: bool = False,
    iterate: bool = False,
    rules: Rules | None = None,
    **values: object,
) -> Design:
    """The steel for a moment `Mu`; the bars too, given `bar`; and the size, where `b` or `d` is left out."""
    return design_of(settings_for(code, units, displaced_concrete, rules), values, flag("iterate", iterate))


def design_of(settings: DesignBasis, values: Mapping[str, object], iterate: bool = False) -> Design:
    several = values.get("b")
    several = several.split(",") if isinstance(several, str) and "," in several else several
    widths = []
    if isinstance(several, Sequence) and not isinstance(several, str):
        widths = [number(settings, "b", each) for each in several]
        values = {name: value for name, value in values.items() if name != "b"}
        if not widths or {"d", "h", "bw", "bf"} & values.keys():
            raise InputError("several values of b are for sizing a rectangle; give one b, or leave out d and h")
    beam = read_beam(settings, values, designing=True)
    found = design_one(settings, beam, widths)
    return Design(replace(found, outcome=found.outcome.accounting_for(beam, *_options(settings, iterate))), iterate)
