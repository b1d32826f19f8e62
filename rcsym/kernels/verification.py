"""Proves that a program computes the solution of the rules, a line at a time.

Z3 is given a true solution, as the rules that it satisfies. A line that is shown to equal one of its quantities is
replaced by that quantity from then on, so that each question stays small.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import product
from typing import Any

import z3

from rcsym.engine.admissible import demands
from rcsym.engine.derivation import Branch, Derivation
from rcsym.engine.problem import Problem, positivity
from rcsym.engine.proof import Verdict
from rcsym.engine.ruleset import Rule, RuleSet
from rcsym.engine.solve import problem_of
from rcsym.formula.tree import ZERO, Expr, add, all_of, call, constant, isolate, num, sym
from rcsym.kernels.program import Hints, Program

_EFFORT = 400_000  # Z3's count of work, for each order of the variables
_ORDERS = 4


@dataclass
class Found:
    equal: Verdict = Verdict.PROVED  # with the right regime selected, the outputs are the solution
    selects: Verdict = Verdict.PROVED
    defined: Verdict = Verdict.PROVED  # no division by zero, and no root of a negative number
    regimes: int = 0
    fault: str = ""

    def record(self, part: str, verdict: Verdict, where: str) -> None:
        setattr(self, part, min(getattr(self, part), verdict))
        self.fault = self.fault or (where if verdict == Verdict.FAILED else "")


class _Terms:
    """Formulas as Z3 terms. A square root is a new variable, and `sides` collects what defines it."""

    def __init__(self, context: z3.Context) -> None:
        self.context, self.sides, self.opaque = context, list[Any](), dict[Expr, Any]()

    def __call__(self, node: Expr) -> Any:
        if node.op == "sym":
            return z3.Real("v" + node.name.encode().hex(), self.context)
        if (value := constant(node)) is not None:
            return z3.RealVal(str(value), self.context)
        power = constant(node.args[1]) if node.op == "pow" else None
        if power is not None and power.denominator == 1:
            base = self(node.args[0])
            return reduce(
                lambda a, b: a * b, [base if power > 0 else 1 / base] * abs(int(power)), z3.RealVal(1, self.context)
            )
        if node.op in ("sqrt", "pow", "log", "pi", "root"):
            return self._opaque(node)
        parts = [self(arg) for arg in node.args]
        if node.op in ("and", "or"):
            return (z3.And if node.op == "and" else z3.Or)(*parts, self.context)
        return (
            _BUILDERS[node.op](*parts) if node.op in ("neg", "not", "abs", "if") else reduce(_BUILDERS[node.op], parts)
        )

    def _opaque(self, node: Expr) -> Any:
        key = node.rewrite(lambda each: each if (value := constant(each)) is None else num(value))
        if key not in self.opaque:
            self.opaque[key] = value = z3.FreshReal("f", self.context)
            if node.op == "sqrt":
                inner = self(node.args[0])
                self.sides.append(z3.Implies(inner >= 0, z3.And(value >= 0, value * value == inner)))
        return self.opaque[key]


_BUILDERS: dict[str, Any] = {
    "add": lambda a, b: a + b, "mul": lambda a, b: a * b, "div": lambda a, b: a / b, "neg": lambda a: -a, "not": z3.Not,
    "if": z3.If, "abs": lambda a: z3.If(a < 0, -a, a), "min": lambda a, b: z3.If(a < b, a, b),
    "max": lambda a, b: z3.If(a > b, a, b), "=": lambda a, b: a == b, "!=": lambda a, b: a != b,
    "<": lambda a, b: a < b, "<=": lambda a, b: a <= b, ">": lambda a, b: a > b, ">=": lambda a, b: a >= b,
}  # fmt: skip


@dataclass
class _Prover:
    context: z3.Context = field(default_factory=z3.Context)
    ranges: list[Expr] = field(default_factory=list)  # wide ones slow Z3 down, so they are tried last
    asked: dict[tuple[Expr, ...], Verdict] = field(default_factory=dict)

    def follows(self, claim: Expr, premises: Sequence[Expr]) -> Verdict:
        """From the premises that mention nothing else, then those that touch the claim, then all."""
        names = claim.names()
        near = names.union(*(each.names() for each in premises if len(each.names() & names) > 1))
        verdict = Verdict.UNDECIDED
        levels = [
            tuple(each for each in premises if within is None or each.names() <= within)
            for within in (names, near, None)
        ]
        for chosen in dict.fromkeys([*levels, (*premises, *self.ranges)]):
            if (claim, *chosen) not in self.asked:
                self.asked[claim, *chosen] = self._ask(claim, chosen)
            if (verdict := self.asked[claim, *chosen]) == Verdict.PROVED:
                break
            if verdict == Verdict.UNDECIDED and (split := self._by_cases(claim, premises)) is not None:
                return split
        return verdict

    def _by_cases(self, claim: Expr, premises: Sequence[Expr]) -> Verdict | None:
        """A hard claim, with each value of one min or max in turn."""
        choice = next(
            (node for node in reversed(list(claim.walk())) if node.op in ("min", "max") and len(node.args) == 2), None
        )
        if choice is None:
            return None
        op = "<=" if choice.op == "min" else ">="
        options = (choice.args, choice.args[::-1])
        return min(
            self.follows(claim.replacing(choice, one), [*premises, call(op, one, other)]) for one, other in options
        )

    def is_possible(self, premises: Sequence[Expr]) -> bool:
        return self._ask(call("or"), premises) != Verdict.PROVED

    def _ask(self, claim: Expr, premises: Sequence[Expr]) -> Verdict:
        terms = _Terms(self.context)
        formulas = [z3.Not(terms(claim)), *map(terms, premises), *terms.sides]
        for seed in range(_ORDERS):
            shuffled = {"shuffle_vars": True, "seed": seed, "reorder": False} if seed else {}
            solver = z3.With(z3.Tactic("qfnra-nlsat", self.context), **shuffled).solver()
            solver.set(rlimit=_EFFORT, timeout=2000, ctrl_c=False)
            solver.add(formulas)
            if (answer := solver.check()) != z3.unknown:
                # An example may rest on a value that a logarithm or the like does not really have.
                doubtful = any(node.op != "sqrt" for node in terms.opaque)
                return Verdict.PROVED if answer == z3.unsat else Verdict.UNDECIDED if doubtful else Verdict.FAILED
        return Verdict.UNDECIDED


def _holds(rule: Rule, ruleset: RuleSet) -> Expr:
    helper = ruleset.quantities.get(rule.name)
    if helper is not None and helper.stands_for is not None:
        return call("=", sym(rule.name), helper.stands_for)
    return call("or", *(all_of((case.when, case.equation)) for case in rule.cases))


def _common(problem: Problem, program: Program) -> list[Expr]:
    ruleset = problem.ruleset
    premises = [bound for name in program.inputs if name in problem.inputs for bound in problem.bounds(name)[0]]
    premises += [each for each in problem.requires if each.names() <= set(program.inputs)]
    premises += [call("=", sym(name), num(1)) for name in problem.inputs if name not in program.inputs]
    premises += [bound for name in problem.parameters for bound in problem.bounds(name)[0]]
    return premises + [each for name in problem.unknowns for each in positivity(ruleset.quantities[name])]


def verify_plan(ruleset: RuleSet, program: Program) -> Found:
    assert program.plan is not None
    problem, found, prover = (
        problem_of(ruleset, program.plan),
        Found(),
        _Prover(ranges=[each.condition for each in program.domain]),
    )
    coupled = [block for block in program.plan.blocks if len(block.rules) > 1]
    split = [rule for block in coupled for rule in block.rules]
    others = [_holds(rule, ruleset) for block in program.plan.blocks for rule in block.rules if rule not in split]
    numbers = {name: num(value) for name, value in problem.constants.items()}
    for cases in product(*(rule.cases for rule in split)):
        stated = [part for case in cases for part in (case.equation, case.when)]
        asked = [each for block in program.plan.blocks for each in demands(problem, block, [])]
        premises = [each.substitute(numbers) for each in (*_common(problem, program), *stated, *asked, *others)]
        if prover.is_possible(premises):
            found.regimes += 1
            _Walk(program, program.hints["", 0], premises, numbers, prover, found).run(program.plan.targets, edges=True)
    return found


def verify_branches(derivations: Sequence[Derivation], program: Program) -> Found:
    found, prover = Found(), _Prover(ranges=[each.condition for each in program.domain])
    for derivation in derivations:
        problem = problem_of(derivation.ruleset, derivation.plan)
        numbers = {name: num(value) for name, value in problem.constants.items()}
        every = [program.hints[derivation.target, index] for index in range(len(derivation.branches))]
        for branch, hints in zip(derivation.branches, every, strict=True):
            premises = [each.substitute(numbers) for each in (*_common(problem, program), *_said(derivation, branch))]
            found.regimes += 1
            if not prover.is_possible(premises):  # anything would follow from them
                found.record("equal", Verdict.UNDECIDED, branch.name)
            walk = _Walk(program, hints, premises, numbers, prover, found)
            walk.settled |= {name: call("or") for other in every if other is not hints for name in other.flags}
            walk.run([derivation.target], edges=False)
    return found


def _said(derivation: Derivation, branch: Branch) -> Iterator[Expr]:
    """What the derivation says in one regime."""
    yield from branch.guard
    yield from (
        call("=", sym(name), value) for name, each in derivation.folds.items() if (value := isolate(each, name))
    )
    for step in branch.steps:
        if step.kind == "definition":
            yield _holds(derivation.ruleset.rules[step.rule], derivation.ruleset)
        elif step.root is None:
            yield call("=", sym(step.name), step.value)
        else:
            yield step.root.equation(step.name)
            yield from [call(">=", _slope(step.root.coefficients, sym(step.name), step.root.side), ZERO)] * bool(
                step.root.side
            )


def _slope(coefficients: Sequence[Expr], x: Expr, side: int) -> Expr:
    return num(side) * add(num(power) * each * x ** (power - 1) for power, each in enumerate(coefficients) if power)


class _Walk:
    """Goes through the lines that some outputs need, in one regime."""

    def __init__(
        self,
        program: Program,
        hints: Hints,
        premises: list[Expr],
        numbers: dict[str, Expr],
        prover: _Prover,
        found: Found,
    ) -> None:
        self.program, self.hints, self.premises, self.numbers = program, hints, premises, numbers
        self.prover, self.found = prover, found
        self.lines = {line.name: line.value for line in program.lines}
        self.settled: dict[str, Expr] = {}

    def run(self, targets: Sequence[str], edges: bool) -> None:
        self.edges = edges
        for flag in () if edges else self.hints.flags.keys() & self.lines.keys():
            self.value(sym(flag), flag)
        for target in targets:
            value = self.value(self.program.outputs[target], target)
            self.show("equal", call("=", value, sym(target).substitute(self.numbers)), target)

    def show(self, part: str, claim: Expr, where: str, premises: Sequence[Expr] | None = None) -> None:
        if not (claim.op == "=" and claim.args[0] == claim.args[1]):
            self.found.record(part, self.prover.follows(claim, self.premises if premises is None else premises), where)

    def value(self, node: Expr, where: str) -> Expr:
        """The formula in the rules' own names. Only the arm that a settled flag selects is followed."""
        if node.op == "sym":
            if node.name in self.lines and node.name not in self.settled:
                self.settled[node.name] = self._line(node.name)
            return self.settled.get(node.name, node)
        if node.op == "if" and (flag := self.value(node.args[0], where)) in (call("and"), call("or")):
            return self.value(node.args[1 if flag.op == "and" else 2], where)
        node = node.with_args(self.value(arg, where) for arg in node.args)
        for demand in _demands_of(node):
            self.show("defined", demand, where)
        return node

    def _line(self, name: str) -> Expr:
        if name in self.hints.flags:
            return self._flag(name)
        truth = self.hints.values.get(name)
        if truth is not None and name in self.hints.roots and len(self.hints.roots[name][0]) == 3:
            self._root(name, truth)
            return truth
        value = self.value(self.lines[name], name)
        if truth is not None:
            self.show("equal", call("=", value, truth.substitute(self.numbers)), name)
        return value if truth is None else truth.substitute(self.numbers)

    def _flag(self, name: str) -> Expr:
        meaning, value = self.hints.flags[name].substitute(self.numbers), self.value(self.lines[name], name)
        if not self.edges:
            self.show("selects", value, name)
            return call("and")
        # On the very edge of two cases both have the same solution, so there the flag may go either way.
        opposite = call("<" if meaning.op == ">" else ">", *meaning.args)
        for condition, flag in ((meaning, value), (opposite, call("not", value))):
            self.show("selects", call("or", call("not", condition), flag), name)
        free = call(">", sym(f"flag {name}"), ZERO)
        self.premises = [
            *self.premises,
            call("or", call("not", meaning), free),
            call("not", call("and", opposite, free)),
        ]
        return free

    def _root(self, name: str, x: Expr) -> None:
        """The solution is a root of the program's polynomial, and the line's formula gives that root of any."""
        coefficients, side = self.hints.roots[name]

        def facts(parts: Sequence[Expr]) -> list[Expr]:
            total = add(each * x**power for power, each in enumerate(parts))
            return [call("=", total, ZERO), call(">=", _slope(parts, x, side), ZERO), call("!=", parts[2], ZERO)]

        for fact in facts([self.value(each, name) for each in coefficients]):
            self.show("equal", fact, name)
        letters = {each.name: sym(f"coefficient {each.name}") for each in coefficients if each.op == "sym"}
        abstract = _Walk(
            self.program,
            Hints(),
            facts([each.substitute(letters) for each in coefficients]),
            {},
            self.prover,
            self.found,
        )
        abstract.settled = {
            key: value for key, value in self.settled.items() if key in self.hints.flags or value == call("or")
        } | letters
        nonzero = call("!=", x, ZERO)
        if self.prover.follows(nonzero, self.premises) == Verdict.PROVED:
            abstract.premises.append(nonzero)
        if self.prover.follows(positive := call(">", x, ZERO), self.premises) == Verdict.PROVED:
            abstract.premises.append(positive)
        abstract.show("equal", call("=", abstract.value(self.lines[name], name), x), name)


def _demands_of(node: Expr) -> Iterator[Expr]:
    if node.op == "div" and constant(node.args[1]) in (None, 0):
        yield call("!=", node.args[1], ZERO)
    elif node.op in ("sqrt", "log"):
        yield call(">=" if node.op == "sqrt" else ">", node.args[0], ZERO)
    elif node.op == "pow" and ((power := constant(node.args[1])) is None or power.denominator > 1 or power < 0):
        yield call(
            "!=" if power and power.denominator == 1 else ">=" if power and power > 0 else ">", node.args[0], ZERO
        )
