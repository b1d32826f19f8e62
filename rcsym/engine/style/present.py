"""Goes through a derivation and chooses the forms in which each step, root and guard is shown."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from rcsym.engine.algebra.polynomials import Algebra, Ratio
from rcsym.engine.algebra.scope import NEGATIVE, POSITIVE, Scope
from rcsym.engine.algebra.sign_conditions import SIGNS, Condition, Sign, both
from rcsym.engine.deadline import TooLarge, within
from rcsym.engine.derive.admissible import algebraic, settle, taking
from rcsym.engine.derive.record import RATIOS, DerivationRecord, Stage, StepRecord
from rcsym.engine.derive.solve import problem_of, written
from rcsym.engine.prove.premises import denominators
from rcsym.engine.style.tidy import Form, Tidy
from rcsym.formula.plain import decimal_text, plain
from rcsym.formula.tree import NEGATED, Expr, add, call, constant, isolate, mul, num, sym, terms_of

_LARGEST_DENOMINATOR = 10**7
_LONGEST_RESULT = 15  # a closed form that costs more is harder to read than the steps that lead to it


@lru_cache(maxsize=64)
def presented(derivation: DerivationRecord) -> DerivationRecord:
    try:
        with within("arranging"):
            presenter = _Presenter(derivation)
            return replace(derivation, stages=presenter.stages(presenter.domain, derivation.stages, {}, ()))
    except TooLarge:
        return derivation


class _Presenter:
    def __init__(self, derivation: DerivationRecord) -> None:
        self.derivation, self.ruleset = derivation, derivation.ruleset
        self.problem = problem_of(derivation.ruleset, derivation.plan)
        self.algebra = self.problem.algebra
        self.tidy = Tidy(self.problem)
        self.domain = Scope.of_domain(self.problem)

    def stages(
        self, scope: Scope, stages: Sequence[Stage], passed_over: dict[str, Ratio], path: tuple[Stage, ...]
    ) -> tuple[Stage, ...]:
        """`passed_over` holds the quantities that later formulas do not mention by name."""
        return tuple(
            self._stage(scope, stage, stages, dict(passed_over), path) if stage.alive else stage for stage in stages
        )

    def _stage(
        self,
        scope: Scope,
        stage: Stage,
        siblings: Sequence[Stage],
        passed_over: dict[str, Ratio],
        path: tuple[Stage, ...],
    ) -> Stage:
        after = settle(scope, self.derivation.plan.blocks[len(path)], stage.cases, stage.steps).scope
        steps, here = [], replace(after, values=scope.values, roots=scope.roots)
        for step in stage.steps:
            before, here = here, taking(here, step)
            if step.kind == "solve":
                step = replace(step, forms=self._forms(before, here, step, passed_over))
            elif step.kind == "root":
                step = self._root(here, step, _other_root(step, stage, siblings))
            steps.append(step)
        guard = tuple(self._condition(scope, scope.condition(each)) for each in stage.guard)
        shown = replace(stage, steps=tuple(steps), guard=guard)
        if stage.following:
            return replace(shown, following=self.stages(after, stage.following, passed_over, (*path, shown)))
        return replace(shown, summary=self._summary(after, (*path, shown)))

    def _summary(self, scope: Scope, path: tuple[Stage, ...]) -> tuple[Expr, ...] | None:
        """The guards of a path without those that later ones imply."""
        guards = [each for stage in path for each in stage.guard]
        if sum(bool(stage.guard) for stage in path) < 2 or any(not root.side for root in scope.roots):
            return None
        solved = set(self.problem.unknowns).difference(self.problem.parameters, self.problem.constants)
        if any(solved & each.names() for each in guards):
            return None  # a summary is judged from the inputs alone
        domain = self.domain.with_parameters()
        for each in guards[:-1]:
            others = both(*(domain.plainly(domain.condition(other)) for other in guards if other is not each))
            if domain.facts.adding(others).implies(domain.plainly(domain.condition(each))):
                guards.remove(each)
        # A guard may divide by what only an earlier one keeps from zero. Then they all stay, and in their order.
        divisors = (each for guard in guards for each in denominators(guard))
        return tuple(guards) if all(domain.facts.implies(domain.condition(each)) for each in divisors) else None

    def _condition(self, scope: Scope, condition: Condition) -> Expr:
        if not isinstance(condition, Sign):
            return call(condition.op, *(self._condition(scope, part) for part in condition.parts))
        neat = self.tidy.condition(scope, condition)
        same = len({scope.normal(scope.numeric(each)) for each in (scope.condition(neat), condition)}) == 1
        return neat if same else written(scope, condition)

    def _forms(self, before: Scope, scope: Scope, step: StepRecord, passed_over: dict[str, Ratio]) -> tuple[Expr, ...]:
        """From the rule solved for the quantity to the quantity in terms of the givens, as far as that helps."""
        value, is_target = scope.values[step.name], step.name == self.derivation.target
        local = list(self._local_forms(before, step, passed_over))
        if _is_leaf(value, self.algebra):
            passed_over[step.name] = value
        rearranged = self.ruleset.rules[step.rule].cases[step.case].equation.args[0] != sym(step.name)
        short = len(value.top) <= 2 and sum(len(factor) > 1 for factor, _ in value.bottom) <= 1
        closed = list(self._closed_forms(scope, step, value)) if is_target or short or not local else []
        closed = [form for form in closed if step.name not in form.expr.names()]  # As/(b d) must not fold into rho here
        if local:
            in_parts = not rearranged and len(local) > 1 and local[-1].expr.op == "add"
            ceiling = max(
                _LONGEST_RESULT * (is_target and not in_parts),
                local[-1].cost + (4 if rearranged else -2 if in_parts else 2.5),
            )
            closed = [form for form in (closed if is_target or rearranged else closed[-1:]) if form.cost <= ceiling]
        if is_target and local and (number := self._number(value)) is not None:
            closed = [Form(number, 1)]
        forms = {_shape(form.expr): form.expr for form in reversed((*local, *closed))}
        order = dict.fromkeys(_shape(form.expr) for form in (*local, *closed))
        return tuple(forms[shape] for shape in order) or step.forms

    def _number(self, value: Ratio) -> Expr | None:
        """A value that rests on constants alone, in its lowest terms."""
        numbers = {name: num(each) for name, each in self.problem.constants.items()}
        exact = constant(self.algebra.expr(value).substitute(numbers))
        if exact is None or exact.denominator > _LARGEST_DENOMINATOR:
            return None
        return num(exact) if decimal_text(exact) else num(exact.numerator) / num(exact.denominator)

    def _closed_forms(self, scope: Scope, step: StepRecord, value: Ratio) -> Iterator[Form]:
        names = self.algebra.mentioned(value)
        if len(value.top) > _LONGEST_RESULT or (names & set(RATIOS) and names & set(self.problem.plan.free)):
            return
        roots = [root for root in scope.roots if root.name in names]
        plainest, shortest = self.tidy.value(scope, value, ratios=False), self.tidy.value(scope, value)
        finishing = len(roots) == 1 and step.name == self.derivation.target
        reduced = self.tidy.without_input(scope, value, roots[0]) if finishing else None
        if reduced is not None and reduced.cost < shortest.cost - 4:
            yield reduced
            return
        if plainest.cost < shortest.cost + 3.5 and not (roots and plainest.cost > shortest.cost):
            yield plainest
        if plainest.cost > shortest.cost - (0.01 if roots else 1.2):
            yield shortest
        if finishing:
            yield from filter(None, [self.tidy.with_surd(scope, value, roots[0])])

    def _local_forms(self, scope: Scope, step: StepRecord, passed_over: dict[str, Ratio]) -> Iterator[Form]:
        """The quantity in terms of the others in its rule."""
        case = self.ruleset.rules[step.rule].cases[step.case]
        equation, integrated = case.equation, any(node.op == "integral" for node in case.written.walk())
        others = (scope.value(sym(name)) for name in equation.names() - {step.name})
        if any(step.name in self.algebra.mentioned(other) for other in others):
            return  # the others were written in this one
        near = replace(scope, values={name: passed_over[name] for name in passed_over})
        parts = self.algebra.coefficients(near.residual(equation).top, step.name)
        if len(parts) != 2:
            return
        value = self.algebra.quotient(-parts[0], parts[1])
        if self.ruleset.quantities[step.name].minor or self.ruleset.quantities[step.name].stands_for is not None:
            passed_over[step.name] = value
        forms = [self.tidy.value(scope, value, ratios=False)]
        solved = isolate(equation, step.name)
        sprawls = integrated and solved is not None and _size(solved) > 2 * _size(forms[0].expr)
        if solved is not None and equation.args[0] == sym(step.name) and not sprawls:
            terms = [self.tidy.value(scope, near.value(term), ratios=False) for term in terms_of(solved)]
            forms.insert(0, Form(add(term.expr for term in terms), sum(term.cost for term in terms) - 2))
            skipped = solved.names() & passed_over.keys()
            if all(_is_leaf(passed_over[name], self.algebra) for name in skipped):
                numbers = {name: num(value) for name, value in self.problem.constants.items()}
                leaves = {name: self.algebra.expr(passed_over[name]).substitute(numbers) for name in skipped}
                if len(terms) == 1 or not skipped:
                    forms = [Form(solved.substitute(numbers | leaves), min(form.cost for form in forms))]
        best = min(forms, key=lambda form: form.cost)
        yield best
        yield from self._by_forces(scope, best)

    def _by_forces(self, scope: Scope, form: Form) -> Iterator[Form]:
        """Each term with its brackets kept and the rest worked out: 0.85 fc b a (d − a/2) becomes As fy (d − a/2)."""
        terms, solved = [], scope.values.keys()
        for term in terms_of(form.expr):
            factors = term.args if term.op == "mul" else (term,)
            kept = [each for each in factors if each.op == "add" and any(node.op == "div" for node in each.walk())]
            rest = mul(each for each in factors if each not in kept)
            if kept and rest.names() & solved:
                worked = self.tidy.value(scope, scope.value(rest), ratios=False).expr
                term = mul([worked, *kept]) if _size(worked) <= _size(rest) + 1 else term
            terms.append(term)
        if add(terms) != form.expr:
            yield Form(add(terms), form.cost)

    def _root(self, scope: Scope, step: StepRecord, rival: Stage | None) -> StepRecord:
        assert step.root is not None
        root = algebraic(scope, step.name, step.root)
        if scope.signs(root.coefficients[-1]) == NEGATIVE:
            root = replace(root, coefficients=tuple(-each for each in root.coefficients), side=-root.side)
        surd = self.tidy.with_surd(scope, Ratio(self.algebra.variable(step.name)), root)
        binomial = not any(root.coefficients[1:-1])
        forms = (surd.expr,) if surd and (binomial or surd.cost <= _LONGEST_RESULT - 2) else ()
        if not root.side:
            reason = "the admissible root"
        elif binomial and rival is not None:
            reason = "the positive root" if root.side > 0 else "the negative root"
        elif (
            root.side > 0
            and scope.signs(root.coefficients[0]) <= SIGNS["<="]
            and scope.signs(root.coefficients[2]) == POSITIVE
        ):
            reason = "the first and last coefficients differ in sign, so only this root can be positive"
        elif rival is not None:
            reason = f"the other root {_objection(rival)}"
        else:
            reason = "both roots can be admissible"
        coefficients = self.tidy.coefficients(scope, root)
        return replace(
            step, forms=forms, root=replace(step.root, coefficients=coefficients, side=root.side, reason=reason)
        )


def _is_leaf(value: Ratio, algebra: Algebra) -> bool:
    return len(value.top) <= 1 and len(algebra.mentioned(value)) <= 1 and not value.bottom


def _shape(node: Expr) -> object:
    """The same for formulas that differ only in the order of terms and factors."""
    parts = tuple(map(_shape, node.args))
    return node.op, node.name, node.value, frozenset(parts) if node.op in ("add", "mul") else parts


def _size(node: Expr) -> int:
    return sum(not each.args for each in node.walk())


def _other_root(step: StepRecord, stage: Stage, siblings: Sequence[Stage]) -> Stage | None:
    """The stage that differs only in this root, if it leads nowhere."""
    for other in siblings:
        differing = [a for a, b in zip(stage.steps, other.steps, strict=False) if a != b]
        if other.cases == stage.cases and differing == [step]:
            return None if other.alive else other
    return None


def _objection(stage: Stage) -> str:
    while stage.following:
        stage = stage.following[0]
    if stage.failure is None or stage.failure.op not in NEGATED:
        return "is not admissible"
    return f"would make `{plain(call(NEGATED[stage.failure.op], *stage.failure.args))}`"
