"""Decides which checks each link of a chain gets, and what the chain adds to the document's known values."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rcsym.auditor import algebra, arithmetic, dimensions, results, substitution
from rcsym.auditor.comparisons import check_comparison
from rcsym.auditor.cues import CHOICE
from rcsym.auditor.formulas import Mechanics, has_example_values
from rcsym.auditor.memory import Known, Memory, key_of
from rcsym.auditor.printed import lone_number
from rcsym.auditor.working import Computation, Part, Working
from rcsym.formula.tree import Expr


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
        label = next((key_of(part.expr) for part in run if part.is_label), "")
        steps = [part for part in run if part.expr.op != "sym"]
        final = next((part for part in reversed(steps) if part.number is not None), None)
        unit = next((part.unit for part in reversed(steps) if part.unit), "")
        found = len(steps) > 1 and any(part.number is None and not (part is run[0] and part.is_label) for part in steps)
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
                names_the_rest = left is working.parts[0] and left.number is not None and bool(left.side.words)
                if names_the_rest and len(steps) > 2:  # "spacing of 8 mm bars = ..."
                    continue
                arithmetic.check_link(working, left, right, later)
                if right.number is not None:
                    working.trail.append(Computation(label, left.expr, right))
            elif left.names and right.number is not None:
                may_accuse = not self._only_names(working, left, run)
                results.check_result(working, left.expr, right, label, may_accuse)
                found |= working.verified > verified
            elif left.number is not None:
                results.check_result(working, right.expr, left, label, may_accuse=False)
            elif left.names and ((right.names < left.names and not right.is_label) or not right.names):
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
            or (part.is_label and key_of(part.expr) != "phi*M_n")
        )

    def _substitution(
        self, working: Working, formula: Expr, numbers: Part, rest: list[Part], unit: str, stated: bool
    ) -> bool:
        """Returns whether a finding here also accounts for the next link."""
        found = substitution.examine(working, formula, numbers.expr)
        if stated and found.mismatches and not found.alignment.complete:
            # Some factors were worked out on the way, as in P H/3 = 60 × 1.5, so the pairing is only a guess.
            agrees = substitution.follows_formula(working, formula, numbers, unit)
            if agrees or (agrees is None and not any(each.cause for each in found.mismatches)):
                working.verified += bool(agrees)
                working.doubts += [] if agrees else ["its numbers cannot be paired with the symbols of its formula"]
                return False
        if found.mismatches and (stated or substitution.is_convincing(found)):
            return substitution.report(working, found, numbers, rest)
        if stated or len(found.matched) > 1:
            working.doubts += found.doubts if stated else []
            working.pairs = found.alignment.pairs
            working.learned += [
                Known(key, number, "", numbers.place(number), "implied") for key, number in found.implied
            ]
            if found.alignment.complete and not found.mismatches:
                working.used = formula, found.matched
                symbols = {key_of(piece) for piece, _ in found.alignment.pairs if piece.names()}
                working.verified += not found.implied and len(found.matched) == len(symbols) > 0
                return False
        if stated and not numbers.names and not found.mismatches and len(formula.names()) > 1:
            return substitution.check_by_value(working, formula, numbers, rest, unit)
        return False

    def _from_before(self, working: Working, run: list[Part], label: str, unit: str) -> bool:
        """A run that starts with numbers may carry on the line before, or use a formula given earlier."""
        rest = [part for part in run if not part.is_label]
        if not rest or rest[0].names or run[0] is rest[0]:
            return False
        first, verified, slips = rest[0], working.verified, len(working.slips)
        if any(part.expr.op != "sym" for part in run[1 : run.index(first)]):
            return False
        unfinished = self._unfinished(label)
        if unfinished is not None and not unfinished.names:
            self._carry_on(working, unfinished, first, label, unit)
        elif first.number is not None:
            self._lone_result(working, unfinished, first, label, is_sym=run[0].expr.op == "sym")
        else:
            for formula, _ in self.memory.formulas.get(label, []):
                if self._substitution(working, formula, first, rest[1:], unit, stated=False):
                    working.explained = first
                if working.used or len(working.slips) > slips:
                    break
        return working.verified > verified or len(working.slips) > slips

    def _unfinished(self, label: str) -> Part | None:
        """The last side of the chain before, if that is about the same quantity and stops short of a number."""
        earlier = self.before[0] if self.before else []
        if not any(part.is_label and key_of(part.expr) == label for part in earlier):
            return None
        return earlier[-1] if earlier[-1].number is None and key_of(earlier[-1].expr) != label else None

    def _carry_on(self, working: Working, unfinished: Part, first: Part, label: str, unit: str) -> None:
        old, new = ({each.value for each in part.expr.walk() if each.op == "num"} for part in (unfinished, first))
        is_same_sum = first.number is not None or bool(old & new - {0, 1, 2})
        verified, doubts = working.verified, len(working.doubts)
        may_accuse = is_same_sum and not CHOICE.search(working.chain.lead_in)
        arithmetic.check_link(working, unfinished, first, unit, may_accuse=may_accuse)
        if first.number is None:
            del working.doubts[doubts:]
        else:
            working.trail.append(Computation(label, unfinished.expr, first))
        working.confirms_before = working.verified > verified

    def _lone_result(self, working: Working, unfinished: Part | None, result: Part, label: str, is_sym: bool) -> None:
        """A number without working may finish the line before, solve it, or follow from an earlier formula."""
        verified, slips = working.verified, len(working.slips)
        if unfinished is not None:
            may_accuse = not CHOICE.search(working.chain.lead_in) and not unfinished.is_label
            if results.check_result(working, unfinished.expr, result, label, may_accuse):
                working.confirms_before = working.verified > verified
                return
        for equation in self.before[:1] if is_sym else ():
            if results.check_solution(working, label, result, equation) and result.unit and working.solved_in:
                dimensions.check_solution_unit(working, equation, result)
        working.confirms_before = working.verified > verified and unfinished is not None
        if working.verified == verified and len(working.slips) == slips:
            for formula, _ in self.memory.formulas.get(label, [])[:2]:
                if len(formula.names()) > 1 and all(self.memory.current(name) for name in formula.names()):
                    results.check_result(working, formula, result, label, may_accuse=False)

    def _units(self, working: Working, run: list[Part], steps: list[Part], final: Part, slips: int) -> None:
        dimensions.check_by_symbol(working, run[0], final, self.mechanics.dimensions_of)
        if working.used and len(working.slips) == slips:
            dimensions.check_by_formula(working, *working.used, final)
        numbers = next((part for part in reversed(steps) if part.number is None), None)
        if numbers is None or numbers.names or len(working.slips) > slips:
            return
        if result := next((part for part in steps[steps.index(numbers) + 1 :] if part.unit), None):
            dimensions.check_by_origin(working, numbers, result)

    def _learn(self, working: Working, run: list[Part], steps: list[Part], found: bool) -> None:
        if working.pieces[0].statement.is_condition and any(each.op != "=" for each in working.chain.relations):
            return
        keys = [key_of(part.expr) for part in run if part.is_label] or [""]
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
        parts, slips = working.parts, len(working.slips)
        if working.pieces[0].statement.is_condition:
            return
        for index, (left, right) in enumerate(pairwise(parts)):
            if len(working.slips) > slips:  # the later links inherit the fault
                return
            if _is_general(working, left, right):
                is_bounded = len(parts) == 3 and _leads_to(parts[2], "<=", ">=") and len(parts[2].names) < 2
                bound = parts[index + 2 :] if is_bounded and left.expr.op == "sym" else []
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
        elif left.expr.op != "sym" and not left.is_label and len(working.gaps) == gaps:
            working.gaps.append("the meaning of its symbols is not known")

    def commit(self, working: Working) -> None:
        for known in working.learned:
            self.memory.remember(known)
        is_refuted = any(slip.finding.rule in ("formula", "algebra") for slip in working.slips)
        for run in () if is_refuted else working.segments:
            labels = [part for part in run if part.is_label]
            for part in filter(_is_formula, run):
                for label in (each for each in labels if each is not part and not each.names <= part.names):
                    self.memory.remember_formula(key_of(label.expr), part.expr)
                    if label.expr.op == "sym" and label is run[0] and part is run[1]:
                        self.definitions[label.expr.name] = part.expr
        self.before = working.segments


def _leads_to(part: Part, *ops: str) -> bool:
    return part.relation is not None and part.relation.op in ops


def _is_formula(part: Part) -> bool:
    if part.expr.op == "sym" or not part.names:
        return False
    return len(part.names) > 2 or not has_example_values(part.expr)


def _is_general(working: Working, left: Part, right: Part) -> bool:
    """Whether a link is an equation between formulas, and not a step in putting numbers in."""
    equals_zero = right.expr.is_number(0) and left.expr.op != "sym"
    if not left.names or not (right.names or equals_zero) or not _leads_to(right, "="):
        return False
    if right.names < left.names:
        return has_example_values(left.expr) or not has_example_values(right.expr)
    return not (left.names == right.names and working.verified and has_example_values(left.expr * right.expr))


def _is_same_shape(left: Part, right: Part) -> bool:
    """Both sides are a number times the same symbols, so the step is arithmetic and not an equation to solve."""
    return left.relation is not None and all(part.expr.op in ("mul", "div", "sqrt") for part in (left, right))
