"""Decides which checks each link of a chain gets, and what the chain adds to the document's known values."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from rcsym.auditor import algebra, arithmetic, dimensions, results, substitution
from rcsym.auditor.comparisons import check_comparison
from rcsym.auditor.cues import CHOICE
from rcsym.auditor.formulas import Mechanics, has_example_values
from rcsym.auditor.memory import Known, Memory, key_of
from rcsym.auditor.printed import lone_number
from rcsym.auditor.working import Computation, Part, Working
from rcsym.formula.tree import Expr


def is_label(part: Part) -> bool:
    """A symbol, or a short product or difference of symbols that is used as one: φMn, bd², ρ − ρ′."""
    leaves = [each for each in part.expr.walk() if not each.args]
    return (
        bool(part.names)
        and len(leaves) <= 3
        and part.expr.op != "div"
        and all(
            each.op == "sym"
            or (each.value == 2 and len(leaves) == 3 and part.expr.op == "mul" and part.expr.args[-1].op == "pow")
            for each in leaves
        )
    )


@dataclass
class Judge:
    memory: Memory
    mechanics: Mechanics
    before: list[list[Part]] = field(default_factory=list)  # the runs of the chain before
    definitions: dict[str, Expr] = field(default_factory=dict)  # the latest formula for each symbol

    def numbers(self, working: Working, next_words: str) -> None:
        """All the checks that need no mechanics."""
        for run in working.segments:
            self._run(working, run)
        for before, after in pairwise(working.segments):
            if after[0].relation is not None and after[0].relation.op != "=":
                check_comparison(working, before, after, next_words)

    def _run(self, working: Working, run: list[Part]) -> None:
        label = next((key_of(part.expr) for part in run if is_label(part)), "")
        steps = [part for part in run if part.expr.op != "sym"]
        final = next((part for part in reversed(steps) if part.number is not None), None)
        unit = next((part.unit for part in reversed(steps) if part.unit), "")
        found = len(steps) > 1 and any(
            part.number is None and not (part is run[0] and is_label(part)) for part in steps
        )
        working.used = None
        slips, verified = len(working.slips), working.verified
        if steps and label and run is working.segments[0] and not working.pieces[0].statement.is_condition:
            found |= self._from_before(working, run, label, unit)
        skip = False
        for index, (left, right) in enumerate(pairwise(steps)):
            later = next((part.unit for part in steps[index + 1 :] if part.unit), "")
            if skip or left is working.explained:
                skip = False
            elif not left.names and not right.names:
                arithmetic.check_link(working, left, right, later)
                if right.number is not None:
                    working.trail.append(Computation(label, left.expr, right))
            elif left.names and right.number is not None:
                found |= (
                    results.check_result(
                        working, left.expr, right, label, may_accuse=not self._only_names(working, left, run)
                    )
                    and working.verified > verified
                )
            elif left.number is not None:
                results.check_result(working, right.expr, left, label, may_accuse=False)
            elif left.names and ((right.names < left.names and not is_label(right)) or not right.names):
                skip = self._substitution(working, left.expr, right, steps[index + 2 :], later, stated=True)
            elif left.names == right.names and has_example_values(left.expr * right.expr) and left.expr != right.expr:
                arithmetic.check_link(
                    working, left, right, later, arithmetic.stand_ins(working), may_accuse=_is_same_shape(left, right)
                )
        working.merge_repeats()
        for part in (part for part in steps if not part.names and part.number is None):
            dimensions.check_sum(working, part)
        if final is not None and final.unit and len(working.slips) == slips:
            self._units(working, run, steps, final, slips)
        if final is not None:
            self._learn(working, run, steps, found)
            for slip in working.slips[slips:]:
                slip.label = label

    def _only_names(self, working: Working, part: Part, run: list[Part]) -> bool:
        """Whether `ρ n = 0.12` or `0.5 fy = 210` may simply be giving a value."""
        return part is run[0] and (
            bool(CHOICE.search(working.chain.lead_in))
            or working.pieces[0].statement.is_condition
            or (is_label(part) and key_of(part.expr) != "phi*M_n")
        )

    def _substitution(
        self, working: Working, formula: Expr, numbers: Part, rest: list[Part], unit: str, stated: bool
    ) -> bool:
        """Returns whether a finding here also accounts for the next link."""
        found = substitution.examine(working, formula, numbers.expr)
        if found.mismatches and (stated or substitution.is_convincing(found)):
            return substitution.report(working, found, numbers, rest)
        if stated or len(found.matched) > 1:
            working.pairs = found.alignment.pairs
            working.learned += [
                Known(key, number, "", numbers.place(number), "implied") for key, number in found.implied
            ]
        if found.alignment.complete and not found.mismatches and (stated or len(found.matched) > 1):
            working.used = formula, found.matched
            working.verified += (
                bool(found.matched)
                and not found.implied
                and len(found.matched) == len({key_of(piece) for piece, _ in found.alignment.pairs if piece.names()})
            )
        elif stated and not numbers.names and not found.mismatches and len(formula.names()) > 1:
            agrees = substitution.follows_formula(working, formula, numbers, unit)
            working.verified += bool(agrees)
            if agrees is False and not working.slips:
                message = "these numbers do not follow the formula before them"
                working.report(
                    numbers.place(), "substitution", message, numbers.text, cause="a term, a factor or a sign differs"
                )
                return (
                    bool(rest)
                    and rest[0].number is not None
                    and results.check_result(
                        replace(working, trail=[], doubts=[], slips=[]), formula, rest[0], "", may_accuse=False
                    )
                )
        return False

    def _from_before(self, working: Working, run: list[Part], label: str, unit: str) -> bool:
        """A run that starts with numbers may carry on the line before, or use a formula given earlier."""
        rest = [part for part in run if not is_label(part)]
        if (
            not rest
            or rest[0].names
            or run[0] is rest[0]
            or any(part.expr.op != "sym" for part in run[1 : run.index(rest[0])])
        ):
            return False
        first, verified, slips = rest[0], working.verified, len(working.slips)
        earlier = next(
            (each for each in self.before[:1] if label in {key_of(part.expr) for part in each if is_label(part)}), None
        )
        unfinished = (
            earlier[-1] if earlier and earlier[-1].number is None and key_of(earlier[-1].expr) != label else None
        )
        free = bool(CHOICE.search(working.chain.lead_in))
        if unfinished is not None and not unfinished.names:
            shared = {each.value for each in unfinished.expr.walk() if each.op == "num"} & {
                each.value for each in first.expr.walk()
            }
            sure = not free and (first.number is not None or bool(shared - {0, 1, 2}))
            doubts = len(working.doubts)
            arithmetic.check_link(working, unfinished, first, unit, may_accuse=sure)
            del working.doubts[doubts if first.number is None else len(working.doubts) :]
            working.trail += [Computation(label, unfinished.expr, first)] if first.number is not None else []
            working.confirms_before = working.verified > verified
        elif first.number is not None:
            settled = unfinished is not None and results.check_result(
                working, unfinished.expr, first, label, may_accuse=not free and not is_label(unfinished)
            )
            for equation in () if settled or run[0].expr.op != "sym" else self.before[:1]:
                if results.check_solution(working, label, first, equation) and first.unit and working.solved_in:
                    dimensions.check_solution_unit(
                        working, equation[-1].expr, label, working.solved_in, first, equation[0]
                    )
            working.confirms_before = working.verified > verified and unfinished is not None
            for formula, _ in (
                self.memory.formulas.get(label, [])[:2]
                if working.verified == verified and len(working.slips) == slips and not settled
                else ()
            ):
                if len(formula.names()) > 1 and all(self.memory.current(name) for name in formula.names()):
                    results.check_result(working, formula, first, label, may_accuse=False)
        else:
            for formula, _ in self.memory.formulas.get(label, []):
                if self._substitution(working, formula, first, rest[1:], unit, stated=False):
                    working.explained = first
                if working.used or len(working.slips) > slips:
                    break
        return working.verified > verified or len(working.slips) > slips

    def _units(self, working: Working, run: list[Part], steps: list[Part], final: Part, slips: int) -> None:
        dimensions.check_by_symbol(working, run[0], final, self.mechanics.dimensions_of)
        if working.used and len(working.slips) == slips:
            dimensions.check_by_formula(working, *working.used, final)
        numbers = next((part for part in reversed(steps) if part.number is None), None)
        if numbers is not None and not numbers.names and len(working.slips) == slips:
            dimensions.check_by_origin(
                working, numbers, next(part for part in steps[steps.index(numbers) :] if part.unit or part is final)
            )

    def _learn(self, working: Working, run: list[Part], steps: list[Part], found: bool) -> None:
        if working.pieces[0].statement.is_condition and any(each.op != "=" for each in working.chain.relations):
            return
        keys = [key_of(part.expr) for part in run if is_label(part)] or [""]
        before = working.parts[working.parts.index(run[0]) - 1] if run[0].relation is not None else None
        if keys == [""] and len(steps) == 1 and not (before is not None and before.side.words):
            return
        wrong_unit = any(slip.finding.rule == "units" and slip.wrong is None for slip in working.slips)
        for part in (part for part in steps if part.number is not None):
            right = next((slip.right for slip in working.slips if slip.wrong is part), None)
            origin = (
                "found"
                if found or part is not next(each for each in steps if lone_number(each.expr) is not None)
                else "given"
            )
            working.learned += [
                Known(
                    key,
                    part.expr,
                    "" if wrong_unit else part.unit,
                    part.place(),
                    origin,
                    right=right,
                    recomputed=working.recomputed.get(id(part.expr)),
                )
                for key in keys
            ]

    def formulas(self, working: Working) -> None:
        """The links between formulas."""
        parts = working.parts
        for index, (left, right) in enumerate(pairwise(parts)):
            general = left.names and (right.names or (right.expr.is_number(0) and left.expr.op != "sym"))
            if (
                not general
                or right.relation is None
                or right.relation.op != "="
                or working.pieces[0].statement.is_condition
            ):
                continue
            if right.names < left.names and has_example_values(right.expr) and not has_example_values(left.expr):
                continue
            if left.names == right.names and has_example_values(left.expr * right.expr) and working.verified:
                continue
            bound = (
                parts[index + 2 : index + 3]
                if left.expr.op == "sym"
                and len(parts) == 3
                and parts[-1].relation
                and parts[-1].relation.op in ("<=", ">=")
                and len(parts[-1].names) < 2
                else []
            )
            self._formula(working, [left, right, *bound], index)

    def _formula(self, working: Working, parts: Sequence[Part], index: int) -> None:
        left, right = parts[:2]
        if "sym" not in (left.expr.op, right.expr.op) and algebra.check_step(
            working, left, right, self.definitions, index > 0
        ):
            return
        gaps = len(working.gaps)
        if self.mechanics.check_link(working, parts):
            return
        if len(parts) == 3 and self.mechanics.check_link(working, parts[:2]):
            return
        earlier = self.before[0] if len(self.before) == 1 and len(self.before[0]) > 1 and index == 0 else None
        asserted = working.pieces[0].statement.joint == "implies"
        if earlier and algebra.check_rearrangement(working, (earlier[0], earlier[-1]), (left, right), asserted):
            del working.gaps[gaps:]
        elif left.expr.op != "sym" and not is_label(left) and len(working.gaps) == gaps:
            working.gaps.append("the meaning of its symbols is not known")

    def commit(self, working: Working) -> None:
        for known in working.learned:
            self.memory.remember(known)
        for run in working.segments:
            labels = [part for part in run if is_label(part)]
            for part in (
                part
                for part in run
                if part.expr.op != "sym" and (len(part.names) > 2 or (part.names and not has_example_values(part.expr)))
            ):
                for label in (each for each in labels if each is not part and not each.names <= part.names):
                    self.memory.remember_formula(key_of(label.expr), part.expr)
                    if label.expr.op == "sym" and label is run[0] and part is run[1]:
                        self.definitions[label.expr.name] = part.expr
        self.before = working.segments


def _is_same_shape(left: Part, right: Part) -> bool:
    """Both sides are a number times the same symbols, so the step is arithmetic and not an equation to solve."""
    return left.relation is not None and all(part.expr.op in ("mul", "div", "sqrt") for part in (left, right))
