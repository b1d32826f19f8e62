"""Builds the program for some targets: block by block where that can be done, else from their derivations' branches."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import combinations, product

from rcsym.engine.algebra.problem import Problem
from rcsym.engine.algebra.scope import Scope
from rcsym.engine.deadline import within
from rcsym.engine.derive.admissible import demands, settle
from rcsym.engine.derive.eliminate import knowing_sign, pivot_order
from rcsym.engine.derive.record import StepRecord
from rcsym.engine.derive.solve import problem_of
from rcsym.engine.derive.sweep import sweep_of
from rcsym.engine.derive.target import derive
from rcsym.engine.model.lowering import raised
from rcsym.engine.model.plan import Block, Plan, plans, with_checks
from rcsym.engine.model.ruleset import Quantity, Rule, RuleSet
from rcsym.engine.prove.premises import denominators
from rcsym.engine.prove.surplus_agreement import doubts_in
from rcsym.engine.style.present import presented
from rcsym.formula.plain import plain
from rcsym.formula.tree import TRUE, ZERO, Expr, all_of, call, isolate, num, sym
from rcsym.kernels.generate.by_branches import from_branches
from rcsym.kernels.generate.cases import divisors_of, has_formula, rule_value
from rcsym.kernels.generate.domain import NO_SOLUTION, domain_of
from rcsym.kernels.generate.edges import Edges, demands_of
from rcsym.kernels.generate.regime_first import NotSimple, RegimeFirst
from rcsym.kernels.program import Builder, DomainCheck, Program


@lru_cache(maxsize=128)
def generate(ruleset: RuleSet, targets: tuple[str, ...], given: tuple[str, ...] | None = None) -> Program:
    known = ruleset.given if given is None else given
    for name in (*targets, *known):
        ruleset.quantity(name)
    plan = next(plans(ruleset, targets, known), None) if not set(targets) & set(known) else None
    if plan is not None and not plan.free:
        plan = with_checks(ruleset, plan, known)
        doubts_in(ruleset, plan)  # refuses rules that disagree for these givens
        if program := _by_blocks(_Task.of(ruleset, plan)):
            return program
    return from_branches([presented(derive(ruleset, target, given)) for target in targets], known)


@dataclass(frozen=True)
class _Task:
    """Equal for rule sets that differ only in what the plan does not touch, as most variants of a code do."""

    ruleset: RuleSet = field(compare=False)
    plan: Plan
    quantities: tuple[Quantity | str, ...]
    requires: tuple[Expr, ...]

    @staticmethod
    def of(ruleset: RuleSet, plan: Plan) -> "_Task":
        touched = plan.names.union(plan.spare, *(each.names() for each in ruleset.requires))
        known = ruleset.quantities.items()
        quantities = tuple(each if name in touched or each.stands_for else name for name, each in known)
        return _Task(ruleset, plan, quantities, ruleset.requires)


@lru_cache(maxsize=256)
def _by_blocks(task: _Task) -> Program | None:
    with suppress(NotSimple), within("solving"):
        return _Blockwise(problem_of(task.ruleset, task.plan)).program()
    return None


class _Blockwise:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.ruleset = problem, problem.ruleset
        self.builder = Builder(self.ruleset.quantities)
        self.edges = Edges(self.builder, map(self.ruleset.quantities.__getitem__, problem.inputs))
        self.names: dict[str, Expr] = {}
        self.scope = Scope.of_domain(problem)

    def known(self, node: Expr) -> Expr:
        return node.substitute(self.names)

    def program(self) -> Program:
        plan: Plan = self.problem.plan
        for block in plan.blocks:
            name, rule = block.unknowns[0], block.rules[0]
            if name in self.problem.constants:
                self.names[name] = num(self.problem.constants[name])
                for demand in demands(self.problem, block, []):
                    self._require(demand)
            elif has_formula(block, self.ruleset):
                self._single(block, name, rule)
            else:
                self._coupled(block)
            self.edges.clear_of_zero |= {self.names[each] for each in block.unknowns if self._is_positive(each)}
        outputs = {name: self._output(name) for name in plan.targets}
        inputs = [name for name in plan.given if self.builder.admissible or name in self._needed()]
        for name, value in outputs.items():  # rounding can take to zero what is proved to be positive
            if self._is_positive(name) and not self.edges.is_positive(value):
                self.builder.admissible.append(
                    DomainCheck(call(">", value, ZERO), f"{name} is too near zero to be computed")
                )
        self.builder.fix({name: num(1) for name in plan.given if name not in inputs})
        program = self.builder.finish(inputs, list(domain_of(self.ruleset, inputs)), outputs)
        return replace(program, plan=plan, hints={("", 0): self.builder.hints})

    def _is_positive(self, name: str) -> bool:
        return not (self.ruleset.quantities[name].signed or self.ruleset.quantities[name].may_be_zero)

    def _output(self, name: str) -> Expr:
        quantity, value = self.ruleset.quantities[name], self.names[name]
        return self.edges.not_negative(value) if quantity.may_be_zero and not quantity.signed else value

    def _needed(self) -> set[str]:
        """Without the givens that cancel, as the width does from a steel ratio."""
        plan, algebra = self.problem.plan, self.problem.algebra
        needed = set[str]().union(*(algebra.mentioned(self.scope.value(sym(name))) for name in plan.targets))
        for block in reversed(plan.blocks):
            if needed.intersection(block.unknowns):
                needed = needed.union(*(algebra.mentioned(self.scope.value(sym(name))) for name in block.names))
        return needed

    def _value(self, name: str, rule: Rule) -> Expr | None:
        function = self.ruleset.quantities[name].stands_for
        if function is not None and rule.name == name and function.op != "if":
            return function
        if rule.explicit and rule.subject == name:
            return rule_value(self.scope, rule)
        return isolate(rule.cases[0].equation, name) if len(rule.cases) == 1 else None

    def _let(self, name: str, rule: Rule, value: Expr, substituted: bool = False) -> None:
        line = self.builder.let(
            name, value if substituted else self.known(value), rule.name.split("@")[0], exact_name=True
        )
        self.names[name] = self.builder.hints.note(line, name)

    def _require(self, demand: Expr) -> None:
        """Checked at run time, unless it is proved."""
        if demand != TRUE and not self.scope.contradicts(call("not", demand)):
            # Terms that cancel exactly leave rounding of either sign, which must not pass for a positive value.
            allowing = self.edges.narrowed if demand.op in ("<", ">", "!=") else self.edges.widened
            condition = allowing(self.edges.anywhere(self.known(demand))[0])
            complaint = f"{NO_SOLUTION}: {plain(raised(demand, self.ruleset.quantities))} fails"
            self.builder.admissible.append(DomainCheck(condition, complaint))
        self.scope = self.scope.premising(demand)

    def _single(self, block: Block, name: str, rule: Rule) -> None:
        for divisor in (each for case in rule.cases for each in denominators(case.when)):
            if not self.scope.contradicts(call("not", divisor)):
                raise NotSimple  # where it is zero, another case may apply
        value = self._value(name, rule)
        assert value is not None
        function = self.ruleset.quantities[name].stands_for if rule.name == name else None
        line, needs = self.known(value), [*denominators(value)] if len(rule.cases) == 1 else []
        for demand in demands_of(function) if function is not None else ():
            needs.append(demand)
            if demand.op == ">=" and line.op == value.op:
                line = line.with_args((self.edges.not_negative(line.args[0]), *line.args[1:]))
        self._let(name, rule, line, substituted=True)
        for demand in needs:
            self._require(demand)
        guards = [case.when for case in rule.cases]
        self._require(call("or", *guards) if guards != [TRUE] else TRUE)
        for pair in combinations(guards, 2):
            self._require(call("not", call("and", *pair)))
        # A premise is taken with its denominators cleared, so it may not come before they are known not to be zero.
        for demand in sorted(divisors_of(rule), key=lambda each: name in each.names()):
            if name in demand.names():
                self.scope = self.scope.premising(call("=", sym(name), value))
            self._require(demand)
        if function is None or function not in rule.cases[0].equation.args:
            self.scope = self.scope.premising(_stated([rule]))
        if value is function and function.op in ("sqrt", "pow", "pi"):
            self.scope = self.scope.premising(call(">=", sym(name), num(0)))
        for demand in demands(self.problem, block, []):
            self._require(demand)
        if name in self.problem.parameters:
            self.scope = settle(self.scope, block, (), [StepRecord("definition", rule.name, 0, name)]).scope
        elif len(rule.cases) == 1:
            self.scope = knowing_sign(self.scope.setting(name, self.scope.value(value)), name)
        else:
            self.scope = knowing_sign(self.scope.seeking(name), name)

    def _coupled(self, block: Block) -> None:
        # The pivot that the others divide by, as strains do by c, leaves the fewest divisions.
        divisors = {
            name
            for rule in block.rules
            for case in rule.cases
            for each in denominators(case.equation)
            for name in each.names()
        }
        pivots = sorted(pivot_order(self.problem, block), key=lambda name: name not in divisors)
        sweep = sweep_of(self.scope, block, pivots)
        if sweep is None or not sweep.monotone:
            raise NotSimple
        form = RegimeFirst(sweep, self.builder, self.known)
        self._let(sweep.pivot, sweep.closing, form.pivot(), substituted=True)
        self.builder.hints.roots[self.names[sweep.pivot].name] = form.coefficients, 1
        for name, rule in sweep.chain:
            self._let(name, rule, self._value(name, rule) or sym(name))
        self.scope = self.scope.premising(
            *(_stated([rule]) for rule in block.rules), call(">", sym(sweep.pivot), num(0))
        )
        for demand in demands(self.problem, block, []):
            if sweep.solvable:
                self.scope = self.scope.premising(demand)
            else:
                self._require(demand)
        for name in block.unknowns:
            self.scope = knowing_sign(self.scope.seeking(name), name)


def _stated(rules: Sequence[Rule]) -> Expr:
    combos = product(*(rule.cases for rule in rules))
    return call("or", *(all_of(part for case in cases for part in (case.when, case.equation)) for cases in combos))
