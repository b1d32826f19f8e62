"""Lays out the results for one beam as a summary."""

from collections.abc import Iterator, Mapping, Sequence

from rcsym.beams.analysis.bar_layout import Bars
from rcsym.beams.analysis.columns_of_beams import ABSENT, service_rules
from rcsym.beams.analysis.demands import unit_of_sides
from rcsym.beams.analysis.outcome import Check, Outcome
from rcsym.beams.analysis.unused import sentences as about_unused
from rcsym.beams.design.areas import DesignOutcome
from rcsym.beams.input.beam_values import SECTION, SPANS, constants, names, own_givens, quantities
from rcsym.errors import listed
from rcsym.formula.tree import Expr, sym
from rcsym.render.derivation.account import setting
from rcsym.render.document import Block, Bullets, Heading, Math, Paragraph, Table, Words, Writeup, in_series
from rcsym.render.figures import digits, measured

_FAILURE = "fcd fyd eta beta1 rho rho_prime rho_w Asf a c z eps_t eps_inner fs eps_s_prime fs_prime K Mn"
_LIMITS = "rho_min rho_b rho_max As_min As_max As_limit"
_SERVICE = "n fr y_bar I_uncracked Mcr k kd j I_cracked f_top f_bottom fs_service fs_prime_service"
_AS_IF_CRACKED = "f_top_cracked fs_cracked"
_AS_NOUNS = {"inner layer yields": "inner layer's yielding"}
_FAULTS = {
    "strength": "too weak",
    "minimum steel": "too little steel",
    "inner layer yields": "the inner layer does not yield",
}


def assumptions_of(outcome: Outcome) -> list[str]:
    rules = [rule for name, rule in outcome.ruleset.rules.items() if name != "demand"]
    if "M" in outcome.values:
        model = "cracked" if outcome.values["cracked"] else "uncracked"
        service = service_rules(outcome.settings, outcome.beam, model).rules["force_equilibrium"].assumption
        rules_say = [f"In service: {service[0].lower()}{service[1:]}"]
        if "fs_cracked" in outcome.values and model == "uncracked":
            rules_say.append("The allowable stresses are checked on the cracked section, although M does not crack it.")
    else:
        rules_say = []
    sentences = [*outcome.ruleset.assumptions]
    sentences += [part for rule in rules for part in rule.assumption.replace(". ", ".\n").splitlines()]
    one_layer = ["The tension bars lie in one layer (dt = d)."] * ("dt" not in outcome.beam.numbers)
    determinate = "bf" in outcome.values and "determinate" not in outcome.beam.words
    wider = [
        "The beam is statically determinate, which raises the minimum steel; determinate=no says otherwise."
    ] * determinate
    chosen = [
        name for name in constants(outcome.settings) if name in outcome.beam.numbers and name not in outcome.unused
    ]
    replaced = [f"The value given for {name} takes the place of the code's." for name in chosen]
    return list(
        dict.fromkeys(
            (*about_unused(outcome.unused), *outcome.beam.notes, *replaced, *one_layer, *wider, *sentences, *rules_say)
        )
    )


class Parts:
    """The pieces that a summary and a calculation sheet share."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.values = outcome, outcome.values
        self.quantities = quantities(outcome.settings) | outcome.ruleset.quantities
        self.symbols = {name: quantity.symbol for name, quantity in self.quantities.items()}

    def math(self, node: Expr | str) -> Math:
        return Math(sym(node) if isinstance(node, str) else node, self.symbols)

    def measured(self, name: str, value: float | None = None, figures: int = 4) -> str:
        return measured(self.values[name] if value is None else value, self.quantities[name].unit, figures)

    def givens(self) -> list[str]:
        numbers, settings = self.outcome.beam.numbers, self.outcome.settings
        return [
            name
            for name in dict.fromkeys((*SECTION, *SPANS, *own_givens(settings), *constants(settings)))
            if name in numbers
        ]

    def table(self, wanted: str) -> Table:
        present = [name for name in wanted.split() if name in self.outcome.reported]
        return Table(
            [], [[[self.math(n)], [self.measured(n)], [self.quantities[n].description]] for n in present], "llp"
        )

    def check_row(self, check: Check) -> list[Words]:
        unit = unit_of_sides(check.condition, self.quantities)
        figures = next((n for n in range(4, 8) if digits(check.value, n) != digits(check.limit, n) or check.passed), 8)
        value, limit = (measured(each, unit, figures) for each in (check.value, check.limit))
        return [
            [check.name],
            [check.clause],
            [self.math(check.condition)],
            [value],
            [limit],
            ["OK" if check.passed else "FAILS"],
        ]

    def checks(self) -> Iterator[Block]:
        yield Heading(2, ["Checks"])
        header = [[each] for each in ("Check", "Clause", "Condition", "Value", "Limit", "Outcome")]
        yield Table(header, [self.check_row(check) for check in self.outcome.checks], "lllrrl")

    def verdict(self) -> Paragraph:
        failed = [check.name for check in self.outcome.checks if not check.passed]
        gaps = ". Its ".join(self._gaps())
        if failed:
            return Paragraph([f"Not adequate: it fails on {listed(failed)}." + f" Its {gaps}." * bool(gaps)])
        return Paragraph([f"It passes these checks, but its {gaps}." if gaps else "Adequate."])

    def _gaps(self) -> Iterator[str]:
        """First the checks that want an input, then those that no input would help."""
        for is_absent in (False, True):
            own = {name: need for name, need in self.outcome.unchecked.items() if need.startswith(ABSENT) == is_absent}
            needs = list(dict.fromkeys(own.values()))
            if not own:
                continue
            if is_absent:
                advice = (
                    f"this section has {listed(needs)}. A check that is not for all sections must say so with 'only'"
                )
            else:
                advice = f"give {listed(map(self._as_typed, needs))}"
            subjects = listed(_AS_NOUNS.get(name, name) for name in own)
            yield f"{subjects} {'was' if len(own) == 1 else 'were'} not checked; {advice}"

    def _as_typed(self, name: str) -> str:
        """The code's symbol, if that is also a name for the input."""
        symbol = self.math(name).text if name in self.symbols else name
        return symbol if names(self.outcome.settings, False).get(symbol) == name else name

    def bars(self, title: str, bars: Bars) -> Words:
        def length(value: float) -> str:
            return self.measured("b", value)

        start = f"{title}: {bars}, {self.measured('As', bars.area)}. "
        start += f"Up to {bars.per_layer} fit in a layer." if bars.per_layer > 1 else "Only one fits in a layer."
        if bars.layers[0] == 1:  # it has no neighbour to be spaced from
            return [start]
        return [
            f"{start} The clear "
            f"spacing is {length(bars.clear_spacing)} (at least {length(bars.least_spacing)}), "
            f"and the least width {length(bars.least_width)}."
        ]

    def sizes(self, design: DesignOutcome) -> Iterator[Block]:
        if len(design.sizes) > 1:
            rows = [[[self.measured(name, row[name])] for name in row] for row in design.sizes]
            yield Table([[self.math(name)] for name in design.sizes[0]], rows, "rrr")

    def trials(self, design: DesignOutcome) -> Iterator[Block]:
        if design.trials:
            yield Paragraph(["Tried first:"])
            rows: list[list[Words]] = []
            for trial, fault in design.trials:
                none = ", no top bars" if design.outcome.top_bars else ""
                bars = f"{trial.bars}" + (f", top {trial.top_bars}" if trial.top_bars else none)
                found = ([self.measured(name, trial.values[name])] for name in ("d", "eps_t", "phiMn"))
                rows.append([[bars], *found, [_FAULTS.get(fault, "not ductile enough")]])
            yield Table(
                [["Bars"], [self.math("d")], [self.math("eps_t")], [self.math("phiMn")], ["Fault"]], rows, "lrrrl"
            )

    def placed(self) -> Iterator[Block]:
        for title, bars in (("Tension bars", self.outcome.bars), ("Top bars", self.outcome.top_bars)):
            yield from [Paragraph(self.bars(title, bars))] if bars else []

    def iterations(self, rows: Sequence[Mapping[str, float]]) -> Iterator[Block]:
        yield Heading(2, ["Top steel stress by trial and error"])
        header: list[Words] = [
            ["Trial"],
            [self.math("fs_prime"), " assumed"],
            [self.math("a")],
            [self.math("c")],
            [self.math("fs_prime"), " found"],
        ]
        cells = (
            [[str(i)], *([self.measured("fs_prime" if n == "assumed" else n, row[n])] for n in row)]
            for i, row in enumerate(rows, 1)
        )
        yield Table(header, list(cells), "rrrrr")
        settled = abs(rows[-1]["fs_prime"] - self.values["fs_prime"]) <= 0.01 * self.values["fy"]
        start = "The direct solution is " if settled else "The trials do not settle. The direct solution is "
        yield Paragraph([start, self.math("fs_prime"), f" = {self.measured('fs_prime')}."])


def summary(outcome: Outcome, design: DesignOutcome | None, iterations: Sequence[Mapping[str, float]]) -> Writeup:
    return Writeup(outcome.ruleset.title, list(_blocks(Parts(outcome), design, iterations)))


def _blocks(parts: Parts, design: DesignOutcome | None, iterations: Sequence[Mapping[str, float]]) -> Iterator[Block]:
    outcome, values = parts.outcome, parts.values
    yield Heading(1, ["Design" if design else "Analysis"])
    yield Paragraph([setting(outcome.ruleset)])
    yield Paragraph(
        [
            *in_series(
                (
                    [parts.math(name), f"\u00a0=\u00a0{parts.measured(name, figures=5).replace(' ', chr(160))}"]
                    for name in parts.givens()
                ),
                ", ",
            ),
            ".",
        ]
    )
    if design:
        yield from parts.sizes(design)
        yield from parts.trials(design)
        needed = (("As", design.steel.As[0]), ("As_prime", design.steel.As_prime[0]))
        items: Iterator[Words] = (
            [parts.math(name), f" = {parts.measured(name, float(area), 5)}"] for name, area in needed if area
        )
        yield Paragraph(["Steel needed: ", *in_series(items), "." if design.steel.As_prime[0] else "; no top steel."])
    yield from parts.placed()
    yield Heading(2, ["At failure: " + "; ".join(filter(None, (outcome.failure, outcome.regime)))])
    yield parts.table(" ".join((_FAILURE, *(name for name in ("phi", "phiMn") if not parts.quantities[name].minor))))
    yield Heading(2, ["Limits"])
    yield parts.table(_LIMITS)
    if "Mcr" in values:
        yield Heading(
            2,
            [f"In service: {'cracked' if values['cracked'] else 'uncracked'}" if "M" in values else "Before cracking"],
        )
        yield parts.table(_SERVICE if values.get("cracked") else f"{_SERVICE} {_AS_IF_CRACKED}")
    if iterations:
        yield from parts.iterations(iterations)
    yield Heading(2, ["Assumptions"])
    yield Bullets([[each] for each in assumptions_of(outcome)])
    yield from parts.checks()
    yield parts.verdict()
