"""Writes a branch's result and conditions in terms of the givens alone."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from rcsym.engine.derivation import Branch, Derivation, Root, Step
from rcsym.engine.ruleset import Rule
from rcsym.formula.numeric import UNDEFINED, Evaluator, compiled
from rcsym.formula.tree import ONE, ZERO, Expr, add, all_of, call, isolate, num, sym


def quadratic_root(root: Root) -> Expr:
    c, b, a = root.coefficients
    surd = call("sqrt", b**2 - num(4) * a * c)
    return (-b + surd if root.side > 0 else -b - surd) / (num(2) * a)


def radicand(derivation: Derivation, step: Step) -> Expr | None:
    """What a positive unknown's third or higher power equals, where its polynomial has no other term."""
    if step.root is None or step.root.side or derivation.quantity(step.name).signed:
        return None
    constant, *between, leading = step.root.coefficients
    if any(each != ZERO for each in between):
        return None
    constant, leading = (constant, leading.args[0]) if leading.op == "neg" else (-constant, leading)
    return constant if leading == ONE else constant / leading


def radical(derivation: Derivation, step: Step) -> Expr | None:
    base = radicand(derivation, step)
    if base is None or step.root is None:
        return None
    return call("pow", base, num(Fraction(1, len(step.root.coefficients) - 1)))


def explicit_guard(derivation: Derivation, branch: Branch) -> list[Expr]:
    """The branch's conditions. A radical satisfies its equation, and exists where its radicand is positive."""
    guard = branch.guard
    for step in branch.steps:
        if (base := radicand(derivation, step)) is not None:
            positive = call(">", sym(step.name), ZERO)
            rest = [each for each in guard if each != positive and not (each.op == "=" and step.name in each.names())]
            guard = rest if _plainly_positive(derivation, base) else [call(">", base, ZERO), *rest]
    return guard


def _plainly_positive(derivation: Derivation, node: Expr) -> bool:
    if node.op == "sym":
        return not (derivation.quantity(node.name).signed or derivation.quantity(node.name).may_be_zero)
    if node.op == "num":
        return node.value > 0
    return node.op in ("add", "mul", "div", "pow", "pi") and all(_plainly_positive(derivation, a) for a in node.args)


def by_cases(rule: Rule) -> Expr:
    """The value of an explicit rule. Its last case is taken when no other applies."""
    value = rule.cases[-1].equation.args[1]
    for case in reversed(rule.cases[:-1]):
        value = call("if", case.when, case.equation.args[1], value)
    return value


class Unfolded:
    def __init__(self, derivation: Derivation, branch: Branch) -> None:
        self.derivation, self.branch = derivation, branch
        ruleset = derivation.ruleset
        self.definitions: dict[str, Expr] = {}
        extra = derivation.folds.keys() - {step.name for step in branch.steps}
        for step in branch.steps:
            if step.kind == "definition":
                self.definitions[step.name] = ruleset.quantities[step.name].stands_for or by_cases(
                    ruleset.rules[step.rule]
                )
            elif step.forms:
                self.definitions[step.name] = min(reversed(step.forms), key=lambda form: bool(form.names() & extra))
            elif step.root is not None and step.root.side:
                self.definitions[step.name] = quadratic_root(step.root)
            elif (value := radical(derivation, step)) is not None:
                self.definitions[step.name] = value
        for name, equation in derivation.folds.items():
            if name not in self.definitions and (value := isolate(equation, name)) is not None:
                self.definitions[name] = value
        # These cancel, so any value will do.
        self._values = dict.fromkeys(derivation.plan.free, ONE)

    def __call__(self, node: Expr) -> Expr:
        for name in node.names() & self.definitions.keys() - self._values.keys():
            self._values[name] = self(self.definitions[name])
        return node.substitute(self._values)

    @cached_property
    def value(self) -> Expr:
        return self(sym(self.derivation.target))

    @cached_property
    def when(self) -> Expr:
        return self(all_of(explicit_guard(self.derivation, self.branch)))

    @cached_property
    def implicit(self) -> dict[str, Root]:
        """The unknowns without a closed form."""
        return {step.name: step.root for step in self.branch.steps if step.root and step.name not in self.definitions}

    @cached_property
    def guard_besides_roots(self) -> list[Expr]:
        """Without the equations that the implicit roots satisfy by definition."""
        guard = explicit_guard(self.derivation, self.branch)
        return [each for each in guard if not (each.op == "=" and each.names() & self.implicit.keys())]

    @cached_property
    def guard_in_floats(self) -> list[Expr]:
        """An implicit root satisfies its equation only to within rounding."""
        near = []
        for name, root in self.implicit.items():
            terms = [each * sym(name) ** power for power, each in enumerate(root.coefficients)]
            size = add(call("abs", term) for term in terms)
            near.append(call("<=", call("abs", add(terms)), size / num(10**7)))
        return [*near, *self.guard_besides_roots]

    @cached_property
    def _compiled(self) -> dict[str, Evaluator]:
        return {name: compiled(value) for name, value in self.definitions.items()}

    def check(self, guards: Sequence[Evaluator], state: Mapping[str, float]) -> float | None:
        """The branch's value at a state's inputs, or None where it does not apply."""
        values = _Lazy(self._compiled, state)
        try:
            return values[self.derivation.target] if all(guard(values) for guard in guards) else None
        except UNDEFINED:
            return None


class _Lazy(dict[str, float]):
    def __init__(self, formulas: Mapping[str, Evaluator], inputs: Mapping[str, float]) -> None:
        super().__init__()
        self.formulas, self.inputs = formulas, inputs

    def __missing__(self, name: str) -> float:
        self[name] = self.formulas[name](self) if name in self.formulas else self.inputs[name]
        return self[name]
