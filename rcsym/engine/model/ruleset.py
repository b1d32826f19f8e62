"""Quantities, rules, and the set of them that a derivation starts from."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from rcsym.engine.model.coherent_units import coherent
from rcsym.engine.model.design_code import DesignCode
from rcsym.errors import InputError, suggestion
from rcsym.formula.tree import TRUE, Expr, call, num, sym
from rcsym.units import Unit, unit_of

Range = tuple[Fraction, Fraction]
Example = dict[str, float]  # values by name


@dataclass(frozen=True)
class Quantity:
    name: str
    symbol: str
    unit: str = ""
    description: str = ""
    signed: bool = False
    range: Range | None = None  # where it is proved, and where a kernel accepts it
    typical: tuple[Expr, Expr] | None = None  # where realistic examples are drawn; may use earlier givens
    named: bool = False  # results mention it by name instead of splitting into its cases
    minor: bool = False  # a stepping stone that results do not mention
    folds: str = ""  # the quantity that it may replace in a result, as m replaces f'c
    relative_to: str = ""  # its derivation also shows the ratio to this quantity
    aliases: tuple[str, ...] = ()  # other symbols that books use for it
    also_named: tuple[str, ...] = ()  # other names by which it may be typed
    stands_for: Expr | None = None  # set on a helper for a root or function inside an equation

    @property
    def measure(self) -> Unit:
        return unit_of(self.unit)

    def admits(self, value: float) -> bool:
        return self.range[0] <= value <= self.range[1] if self.range else self.signed or value > 0

    @property
    def may_be_zero(self) -> bool:
        return self.stands_for is not None or (self.range is not None and self.range[0] <= 0)


@dataclass(frozen=True)
class Case:
    name: str
    equation: Expr  # a ratio of polynomials on each side
    written: Expr  # as its author gave it, with any integrals and roots
    when: Expr = TRUE
    unusual: bool = False  # so rare that a formula is not assumed to mean it
    split_from: str | None = None  # the author's case, if a min, max or abs in it made several
    choice: Expr = TRUE  # the part of `when` that then picks this one

    @property
    def stated_name(self) -> str:
        return self.name if self.split_from is None else self.split_from

    def rewritten(self, change: Callable[[Expr], Expr]) -> "Case":
        return replace(self, equation=change(self.equation), when=change(self.when), choice=change(self.choice))


@dataclass(frozen=True)
class Rule:
    name: str
    cases: tuple[Case, ...]
    reason: str = ""
    clause: str = ""
    default: bool = False  # gives way when its quantity is given or follows from other rules
    assumption: str = ""  # printed with every result that rests on the rule

    @cached_property
    def names(self) -> frozenset[str]:
        return self.equation_names.union(*(case.when.names() for case in self.cases))

    @cached_property
    def equation_names(self) -> frozenset[str]:
        return frozenset[str]().union(*(case.equation.names() for case in self.cases))

    @cached_property
    def subject(self) -> str:
        """The quantity that stands alone on the left of every case, if there is one."""
        subjects = {case.equation.args[0].name if case.equation.args[0].op == "sym" else "" for case in self.cases}
        return subjects.pop() if len(subjects) == 1 else ""

    @cached_property
    def explicit(self) -> bool:
        """Whether the subject can be computed from the other quantities as the rule stands."""
        others = (case.equation.args[1].names() | case.when.names() for case in self.cases)
        return bool(self.subject) and not any(self.subject in names for names in others)


@dataclass(frozen=True)
class Agreement:
    """A rule, or a part of one, that was left out because the rest seemed to say the same."""

    rule: str
    parties: str  # in words: "the rule 'a' and 'b'"
    failure: Expr  # holds where they disagree


@dataclass(frozen=True, eq=False)
class RuleSet:
    title: str
    quantities: dict[str, Quantity]
    rules: dict[str, Rule]
    given: tuple[str, ...]
    requires: tuple[Expr, ...] = ()  # conditions between quantities, such as d' < d
    assumptions: tuple[str, ...] = ()
    terms: dict[str, Expr] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # model, code and units, for results to name
    sums: dict[str, frozenset[str]] = field(default_factory=dict)  # by rule: its terms to which other rules add parts
    replaced: frozenset[str] = frozenset()  # rules and terms that a later file dropped or wrote anew
    fixed: tuple[str, ...] = ()  # quantities that the caller has set to a number
    integrated: frozenset[str] = frozenset()  # defaults that cannot give way, as an integral has taken them in
    agreements: tuple[Agreement, ...] = ()  # to be shown anew for each choice of givens and constants
    code: DesignCode | None = None
    users_requires: frozenset[Expr] = frozenset()  # those of `requires` that only a user's code has
    binding: frozenset[Expr] = frozenset()  # those of them for which a result takes further inputs
    unsettled: dict[str, str] = field(default_factory=dict)  # rules on which nothing may rest, each with the reason
    stated: frozenset[str] = frozenset()  # quantities to which a user's code gives a provision of its own
    superseded: frozenset[str] = frozenset()  # inherited limits, and their states, beside which it sets its own
    bypassed: dict[str, str] = field(default_factory=dict)  # by quantity: the disused provision on which it rests

    @property
    def code_title(self) -> str:
        return self.code.title if self.code else ""

    @property
    def has_users_rules(self) -> bool:
        return "rules" in self.labels or (self.code is not None and self.code.is_users)

    def term(self, name: str) -> Expr | None:
        """With its constants in the quantities' units. None if it is about a part that this model lacks."""
        node = self.terms[name]
        if not node.names() <= self.quantities.keys():
            return None
        has_units = any(each.op == "num" and each.name for each in node.walk())
        return coherent(node, {each: self.quantities[each].measure for each in node.names()})[0] if has_units else node

    def with_values(self, values: Mapping[str, Fraction]) -> "RuleSet":
        """The rule set with constants changed, or with givens and defaults fixed at a number."""
        equations = {name: call("=", sym(name), num(value)) for name, value in values.items()}
        rules = {f"{name}@set": Rule(f"{name}@set", (Case("", each, each),)) for name, each in equations.items()}
        rules |= {name: rule for name, rule in self.rules.items() if not (rule.default and rule.subject in values)}
        given = tuple(name for name in self.given if name not in values)
        return replace(self, rules=rules, given=given, fixed=tuple(values)) if values else self

    def quantity(self, name: str) -> Quantity:
        if name not in self.quantities:
            known = [each.name for each in self.quantities.values() if each.stands_for is None]
            hint = suggestion(name, known) or "; `rcsym rules` lists the names"
            raise InputError(f"{self.describe()} has no quantity '{name}'{hint}")
        return self.quantities[name]

    def describe(self) -> str:
        if "rules" in self.labels:
            return "the rule set" if self.labels["rules"] == "rules" else self.labels["rules"]
        return f"the model '{self.labels.get('model', self.title)}'"

    @cached_property
    def other_names(self) -> dict[str, str]:
        """Each further name that may be typed, and the quantity that it stands for."""
        return {other: name for name, quantity in self.quantities.items() for other in quantity.also_named}

    def values_text(self, values: Mapping[str, float], names: Collection[str]) -> str:
        """'E = 200000 MPa, eps = 0.002', for a message."""
        shown = (q for name, q in self.quantities.items() if name in names and name in values and not q.stands_for)
        return ", ".join(f"{q.name} = {values[q.name]:.6g} {q.unit}".rstrip() for q in shown) or "any values"

    @cached_property
    def optional(self) -> dict[str, Rule]:
        """Givens that may be left out, each with the rule that then supplies it."""
        return {rule.subject: rule for rule in self.rules.values() if rule.default and rule.subject in self.given}
