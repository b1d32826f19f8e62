"""Writes a branch's result and conditions in terms of the givens alone."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from rcsym.engine.derivation import Branch, Derivation, Root
from rcsym.engine.ruleset import Rule
from rcsym.formula.numeric import UNDEFINED, Evaluator, compiled
from rcsym.formula.tree import ONE, Expr, all_of, call, isolate, num, sym


def quadratic_root(root: Root) -> Expr:
    c, b, a = root.coefficients
    surd = call("sqrt", b**2 - num(4) * a * c)
    return (-b + surd if root.side > 0 else -b - surd) / (num(2) * a)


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
        return self(all_of(self.branch.guard))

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
