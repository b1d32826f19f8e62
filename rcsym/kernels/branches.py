"""A program that follows the branches of derivations. It serves wherever a block has no faster form."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product

from rcsym.engine.derivation import Derivation
from rcsym.engine.unfold import Unfolded
from rcsym.formula.tree import TRUE, Expr, all_of, call, num, sym
from rcsym.kernels.cases import chosen, shielded
from rcsym.kernels.domain import NO_SOLUTION, domain_of, in_range
from rcsym.kernels.program import Builder, Check, Hints, Program
from rcsym.kernels.roots import stable_root


def from_branches(derivations: Sequence[Derivation], given: Sequence[str]) -> Program:
    ruleset = derivations[0].ruleset
    builder, outputs, hints = Builder(ruleset.quantities), {}, {}
    for derivation in derivations:
        options = []
        for index, branch in enumerate(derivation.branches):
            # A root without a closed form is tried at each of its places in the order of the real roots.
            unfolded = Unfolded(derivation, branch)
            implicit = {name: range(len(root.coefficients) - 1) for name, root in unfolded.implicit.items()}
            for places in product(*implicit.values()):
                builder.hints = hints[derivation.target, index] = Hints()
                options.append(_Branch(builder, unfolded, dict(zip(implicit, places, strict=True))).option())
        flags = [flag for flag, _ in options]
        if flags != [TRUE]:
            builder.admissible.append(Check(call("or", *flags), NO_SOLUTION))
        for pair in combinations(flags, 2):
            builder.admissible.append(Check(call("not", call("and", *pair)), "the rules have more than one solution"))
        outputs[derivation.target] = builder.let(derivation.target, chosen(options), exact_name=True)
    inputs = [name for name in given if any(name in each.plan.given for each in derivations)]
    return replace(builder.finish(inputs, list(domain_of(ruleset, inputs)), outputs), hints=hints)


class _Branch:
    def __init__(self, builder: Builder, unfolded: Unfolded, places: dict[str, int]) -> None:
        self.builder, self.unfolded, self.places = builder, unfolded, places
        self.ruleset = unfolded.derivation.ruleset
        self.steps = {step.name: step for step in unfolded.branch.steps}
        self.names = dict.fromkeys(unfolded.derivation.plan.free, num(1))
        self.applies = TRUE

    def option(self) -> tuple[Expr, Expr]:
        branch = self.unfolded.branch
        assumed = [
            check.condition
            for step in branch.steps
            if step.kind == "definition" and self.ruleset.quantities[step.name].stands_for is None
            for check in in_range(self.ruleset, step.name)
        ]
        # A root that was found satisfies its equation as well as floating point can. One that was not is NaN.
        kept = self.unfolded.guard_besides_roots
        found = [call("=", sym(name), sym(name)) for name in self.places]
        guard = self._known(all_of([*found, *kept, *assumed]))
        if guard != TRUE:
            self.applies = self.builder.let(branch.name, guard, "whether this regime applies")
            self.builder.hints.flags[self.applies.name] = all_of([*branch.guard, *assumed])
        return self.applies, self._known(sym(self.unfolded.derivation.target))

    def _known(self, node: Expr) -> Expr:
        for name in sorted(node.names() - self.names.keys()):
            step, coefficients = self.steps.get(name), ()
            if name in self.names:
                continue
            if step is not None and step.root is not None and (step.root.side or name in self.places):
                parts = [self._known(each) for each in step.root.coefficients]
                letters = "CBA" if len(parts) == 3 else [f"P{power}" for power in range(len(parts))]
                coefficients = tuple(map(self.builder.let, letters, parts))  # type: ignore[assignment]
                if step.root.side:
                    value = stable_root(self.builder, coefficients, step.root.side, self.applies)
                else:
                    value = call("root", num(self.places[name]), *coefficients)
            elif step is not None and step.forms:
                value = self._known(step.value)
            elif name in self.unfolded.definitions:
                value = self._known(self.unfolded.definitions[name])
            else:
                continue
            line = self.builder.let(name, value, step.rule.split("@")[0] if step else "", exact_name=True)
            self.names[name] = self.builder.hints.note(line, name)
            if step is not None and step.root is not None and step.root.side:
                self.builder.hints.roots[line.name] = coefficients, step.root.side
        return shielded(node, self.applies).substitute(self.names)
