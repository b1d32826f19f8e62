"""Lays a derivation out as a document: assumptions, symbols, a sentence for each step, the cases and the result."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rcsym.engine.derive.record import BranchRecord, DerivationRecord, StepRecord
from rcsym.engine.derive.unfold import Unfolded, by_cases
from rcsym.engine.model.lowering import raised
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.prove.status import PROVED, TESTED, Proof
from rcsym.formula.evaluation import evaluate
from rcsym.formula.tree import TRUE, Expr, call, sym
from rcsym.render.derivation.step_wording import LETTERED, Wording, rule_name
from rcsym.render.document import (
    Block,
    Bullets,
    Equation,
    Explained,
    Heading,
    Math,
    Paragraph,
    Table,
    Words,
    capitalised,
    in_series,
    with_math,
)
from rcsym.render.figures import digits
from rcsym.render.verifying.branch_states import having_values, states_of
from rcsym.render.verifying.relations import claims, verify_relations
from rcsym.render.verifying.solved import Solved
from rcsym.rules.untested import left_aside
from rcsym.unit_systems import SYSTEMS
from rcsym.values import pretty_unit

_LONGEST_NAME = 40  # a longer description is a sentence, not a name


@dataclass(frozen=True)
class Style:
    brief: bool = False  # only the steps that lead to the value, each in its last form
    front_matter: bool = True  # the assumptions, and what each name that is not a given stands for
    terminal: bool = False  # no table of symbols, and rules by their exact names
    level: int = 1


def setting(ruleset: RuleSet) -> str:
    """The model, the code and the units."""
    units = SYSTEMS.get(ruleset.labels.get("units", ""))
    parts = (ruleset.title, ruleset.code_title, units.title if units else "")
    return "; ".join(filter(None, parts)) + "."


def assumptions(*derivations: DerivationRecord) -> list[str]:
    rules = (rule for each in derivations for block in each.plan.blocks for rule in block.rules)
    sentences = (part.strip() for rule in rules for part in rule.assumption.replace(". ", ".\n").splitlines())
    general = (text for each in derivations for text in each.ruleset.assumptions)
    aside = (text for each in derivations for text in left_aside(each.ruleset, [each.target], each.plan.names))
    return list(dict.fromkeys((*general, *sentences, *aside)))


def _verified(blocks: Iterable[Block]) -> Iterator[Block]:
    finished = list(blocks)
    verify_relations("derivation", claims(finished))
    return iter(finished)


class Account:
    """The blocks of one derivation. `shown` picks the branches that are written out."""

    def __init__(
        self,
        derivation: DerivationRecord,
        proof: Proof,
        style: Style,
        shown: Sequence[BranchRecord],
        ratio: Expr | None,
    ) -> None:
        self.derivation, self.proof, self.style = derivation, proof, style
        self.ruleset = derivation.ruleset
        self.symbols = {name: quantity.symbol for name, quantity in self.ruleset.quantities.items()}
        self.shown = shown
        self.states = states_of(derivation)
        self.some_states = [each[0] for each in self.states if each][:2]  # for what holds in every branch
        self.numbers: dict[object, int] = {}
        self._about: dict[object, list[Solved]] = {}
        self.body = [block for branch in self.shown for block in self._branch(branch)]
        if ratio is not None:
            self.body += [
                Paragraph(
                    ["Divided by ", self.math(ratio.args[0].args[1]), ", which is derived in the same way, it is"]
                ),
                Equation(self.math(ratio, having_values(self.some_states, ratio)), boxed=True),
            ]

    def math(self, node: Expr, about: Sequence[Solved] | None = None) -> Math:
        return Math(node, self.symbols, about)

    def blocks(self) -> Iterator[Block]:
        """Raises VerificationError if a relation in them fails at a numerically solved state of its branch."""
        return _verified(self._blocks())

    def _blocks(self) -> Iterator[Block]:
        target, given = self.derivation.target, self.derivation.plan.given
        description = self.ruleset.quantities[target].description
        yield Heading(
            self.style.level, [f"{capitalised(description)}, " if description else "", self.math(sym(target))]
        )
        known = [" Given ", *in_series([self.math(sym(name))] for name in given), "."] if given else []
        yield Paragraph([setting(self.ruleset).removeprefix("."), *known])
        if self.style.front_matter:
            yield from _front_matter([self], not self.style.terminal)
        yield from self.body
        yield Paragraph(list(self._verdict()))

    def names(self) -> set[str]:
        maths = (
            m
            for b in self.body
            for m in (b.equations if isinstance(b, Explained) else [b.math] if isinstance(b, Equation) else [])
        )
        return {self.derivation.target, *self.derivation.plan.given}.union(*(math.expr.names() for math in maths))

    def definitions(self) -> Iterator[tuple[str, Expr, str]]:
        """The constants, parameters and abbreviations that the steps use: each name, its equation and its source."""
        used, derivation = self.names(), self.derivation
        wording = Wording(derivation, derivation.branches[0])
        for step in derivation.branches[0].steps:
            if step.kind in ("constant", "definition") and self.ruleset.quantities[step.name].stands_for is None:
                rule = self.ruleset.rules[step.rule]
                value = step.value if step.kind == "constant" else by_cases(rule)
                yield step.name, call("=", sym(step.name), wording.shown(value)), rule.clause
        solved = {step.name for step in derivation.branches[0].steps}
        for name in (name for name in derivation.folds if name in used - solved):
            yield name, raised(derivation.folds[name], self.ruleset.quantities), ""

    def _branch(self, branch: BranchRecord) -> Iterator[Block]:
        wording, several = Wording(self.derivation, branch), len(self.derivation.branches) > 1
        number = self.derivation.branches.index(branch) + 1
        states = self.states[number - 1]
        if several:
            yield Heading(self.style.level + 1, with_math(f"Case {number}: {branch.name}", self.symbols))
        leading, checking = wording.ordered()
        yield from self._steps(wording, leading, states)
        guard = Unfolded(self.derivation, branch).guard_besides_roots
        if guard:
            raw = [
                each
                for _, case in branch.cases
                if case.when != TRUE
                for each in (case.when.args if case.when.op == "and" else [case.when])
            ]
            if raw and not self.style.brief:
                yield from self._steps(wording, checking, states)
                needs = in_series([self.math(wording.shown(each), states)] for each in raw)
                words = ["This case needs ", *needs, ", that is"]
            else:
                words = ["This case applies when" if several else "There is a solution when"]
            yield Paragraph(words)
            yield from (Equation(self.math(wording.shown(each), states)) for each in guard)
        result = wording.result()
        rests_on = [step for step in leading if step.name in result.names() - {self.derivation.target}]
        what = self.ruleset.quantities[self.derivation.target].description.split(",")[0]
        opening = self._references(wording, rests_on, "With ", ", ") or ["In this case " if several else "So "]
        yield Paragraph([*opening, f"the {what if 0 < len(what) <= _LONGEST_NAME else 'result'} is"])
        yield Equation(self.math(result, wording.lettered(states, wording.last_step())), boxed=True)
        value = result.args[-1]
        if result.op == "=" and result.args[0].op == "sym" and not value.names():
            number = evaluate(value, {})
            if float(digits(number, 6)) != number:
                yield Paragraph([f"That is about {digits(number)}."])

    def _references(self, wording: Wording, steps: Sequence[StepRecord], before: str, after: str) -> Words:
        numbered = [(step, self.numbers[key]) for step in steps if (key := self._key(wording, step)) in self.numbers]
        items: Iterator[Words] = (
            [self.math(wording.shown(sym(step.name))), f" from ({number})"] for step, number in numbered
        )
        return [before, *in_series(items), after] if numbered else []

    def _key(self, wording: Wording, step: StepRecord) -> object:
        """Steps that print the same are one step. The other root of the same quadratic is not the same."""
        return step.rule, tuple(wording.equations(step, self.style.brief)), step.root and step.root.side

    def _steps(self, wording: Wording, steps: Sequence[StepRecord], states: Sequence[Solved]) -> Iterator[Block]:
        if earlier := self._references(wording, steps, "Take ", "."):
            yield Paragraph(earlier)
        for step in steps:
            key, lettered = self._key(wording, step), wording.lettered(states, step)
            if key in self.numbers:  # a step that is taken over must hold in this branch too
                self._about[key] += lettered[:1]
                continue
            number = self.numbers[key] = len(self.numbers) + 1
            about = self._about[key] = list(lettered)
            rule = self.ruleset.rules[step.rule]
            source = ", ".join(filter(None, (self._source(step.rule), rule.clause)))
            equations = [self.math(each, about) for each in wording.equations(step, self.style.brief)]
            yield Explained(number, with_math(wording.sentence(step), self.symbols), source, equations)
            if step.root is not None:
                sentence, solution = wording.root_choice(step)
                words = with_math(sentence, self.symbols)
                if sentence.startswith(LETTERED) and isinstance(pattern := words[1], Math):
                    words[1] = self.math(pattern.expr, about)
                yield Explained(None, words, "", [self.math(each, about) for each in solution])

    def _source(self, rule: str) -> str:
        name = "" if rule.startswith("_") else rule_name(rule)
        if self.style.terminal:
            return name
        return (
            "limiting condition"
            if name.removesuffix("_condition") in self.symbols.keys() - {name}
            else name.replace("_", " ")
        )

    def _verdict(self) -> Iterator[str]:
        proof, count = self.proof, len(self.derivation.branches)
        if len(self.shown) < count:
            model = self.ruleset.labels.get("model")
            yield f"For all {count} cases, run: rcsym derive {self.derivation.target} --model {model}. "
        if proof.status == PROVED:
            reach = "the whole domain" if proof.total else "every input that has a solution"
            cases = (
                f"the {count} cases cover {reach} and do not overlap" if count > 1 else f"the result holds for {reach}"
            )
            yield f"Proved: each step follows from its rule, and {cases}."
            return
        words = {PROVED: "proved", TESTED: "tested on samples, not proved"}
        for number, status in enumerate(proof.branches, 1):
            yield f"{f'Case {number}' if count > 1 else 'The result'} is {words.get(status, 'not established')}. "
        yield from (f"{doubt} " for doubt in proof.doubts)
        if proof.overlap:
            example = ", ".join(
                f"{name} = {proof.overlap[name]:.6g}" for name in self.derivation.plan.given if name in proof.overlap
            )
            start = "The cases overlap: the" if count > 1 else "The"
            yield f"{start} rules have more than one solution for some inputs, such as {example}. "
        for path in (path for path in self.derivation.paths() if path.stages[-1].outcome == "open"):
            yield f"In the case '{path.name}' these givens do not determine {self.derivation.target}. "
        yield f"That no solution is missed is {words.get(proof.complete, 'not established')}."


def front_matter(accounts: Sequence[Account], symbol_table: bool) -> Iterator[Block]:
    """What several derivations assume and use, said once."""
    return _verified(_front_matter(accounts, symbol_table))


def _front_matter(accounts: Sequence[Account], symbol_table: bool) -> Iterator[Block]:
    symbols = {name: symbol for account in accounts for name, symbol in account.symbols.items()}
    quantities = {name: each for account in accounts for name, each in account.ruleset.quantities.items()}
    if assumed := assumptions(*(account.derivation for account in accounts)):
        yield Paragraph(["Assumptions:"])
        yield Bullets([with_math(each, symbols) for each in assumed])
    defined = {name: (equation, clause) for account in accounts for name, equation, clause in account.definitions()}
    about = {
        name: having_values(account.some_states, equation)
        for account in accounts
        for name, equation, _ in account.definitions()
    }
    if symbol_table:
        used = set(defined).union(*(each.names() for each in accounts), *(each.names() for each, _ in defined.values()))
        rows: list[list[Words]] = [
            [[Math(sym(n), symbols)], [q.description], [pretty_unit(q.unit)]]
            for n, q in quantities.items()
            if n in used
        ]
        yield Table([["Symbol"], ["Meaning"], ["Unit"]], rows, "lpl")
    short = [name for name, (equation, clause) in defined.items() if not clause and equation.args[1].op != "if"]
    if short:
        units = {
            name: f" {pretty_unit(quantities[name].unit)}".rstrip() * (not defined[name][0].args[1].names())
            for name in short
        }
        fixed = [name for name in short if not defined[name][0].args[1].names()]
        words: list[str | Math] = []
        for start, names in (("Take ", fixed), ("Write ", [name for name in short if name not in fixed])):
            items: list[Words] = [[Math(defined[name][0], symbols, about[name]), units[name]] for name in names]
            words += [" " * bool(words) + start, *in_series(items), "."] if names else []
        yield Paragraph(words)
    for name in (name for name in defined if name not in short):
        equation, clause = defined[name]
        rules = (rule for account in accounts for rule in account.ruleset.rules.values() if rule.subject == name)
        reason = next((rule.reason for rule in rules), "") or quantities[name].description or "By definition"
        sentence = with_math(f"{capitalised(reason.rstrip('.'))}.", symbols)
        yield Paragraph([*sentence, f" ({clause})" * bool(clause)])
        yield Equation(Math(equation, symbols, about[name]))
