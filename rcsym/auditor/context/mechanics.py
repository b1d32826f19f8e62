"""Whether a document is about concrete flexure, and by which code; and the checker, set up for it."""

from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

from rcsym import checker
from rcsym.auditor.extract import cues
from rcsym.checker.meaning.symbol_meanings import Candidates
from rcsym.checker.result import Check
from rcsym.checker.verdict.relevance import familiar_numbers
from rcsym.engine.model.ruleset import RuleSet
from rcsym.formula.tree import Expr
from rcsym.notation import Statement
from rcsym.rules.design_codes import Code, built_in_codes, design_code, is_named_in, uncovered_code_in

# Symbols that no other subject uses, and symbols that go with them.
_TELLING = frozenset(("f'_c", "f_ck", "f_cd", "rho_b", "rho_max", "A'_s", "f'_s", "epsilon_cu"))
_USUAL = frozenset(
    ["A_s", "f_y", "M_n", "M_u", "beta_1", "f_yd", "M_Rd", "f_s", "E_c", "E_s", "epsilon_t", "b_w", "rho"]
)


class Mechanics:
    def __init__(
        self, text: str, keys: frozenset[str], code: Code | None, units: str | None, rulesets: Sequence[RuleSet] | None
    ) -> None:
        self.text, self.keys, self._units, self._rulesets = text, keys, units, rulesets
        self.candidates = Candidates.of(None, code, units, rulesets)
        named_codes = [each for each in built_in_codes() if is_named_in(text, each)]
        if named_codes and not any(each in named_codes for each in self.candidates.codes()) and self._better:
            self.candidates = self._better
        named = bool(cues.CONCRETE.search(text)) or any(each in named_codes for each in self.candidates.codes())
        self.own_rules = rulesets is not None
        self.applies = self.own_rules or 2 * len(keys & _TELLING) + len(keys & _USUAL) + 2 * named >= 3
        self.is_code_chosen = code is not None or self.own_rules
        self.names_our_code = self.is_code_chosen or bool(named_codes)
        self.names_another_code = bool(uncovered_code_in(text))
        is_foreign = not self.names_our_code and self.names_another_code
        self.may_refute = self.own_rules or not (is_foreign or keys & cues.OTHER_MEMBERS)
        self._checked: dict[object, Check] = {}

    @cached_property
    def _better(self) -> Candidates | None:
        """Those of a code with a notation of its own, if it knows more of the document's symbols."""
        known = sum(map(self.candidates.knows, self.keys))
        rivals = self.candidates.rivals(self.keys)
        return next((each for each in rivals if sum(map(each.knows, self.keys)) > known), None)

    @property
    def has_users_code(self) -> bool:
        return self.candidates.codes()[0].is_users

    @property
    def has_annexes(self) -> bool:
        return bool((self._better or self.candidates).customs().choices)

    def knows(self, key: str) -> bool:
        return self.candidates.knows(key)

    def verdict(
        self,
        statement: Statement,
        abbreviations: Mapping[str, Expr],
        may_refute: bool,
        meanings: Mapping[str, Expr] | None = None,
    ) -> Check:
        conditions = tuple(
            (*(side.expr for side in each.sides), *(relation.op for relation in each.relations))
            for each in statement.conditions
            if isinstance(each, Statement)
        )
        sides = tuple((side.expr, side.unit) for side in statement.sides)
        ops = tuple(each.op for each in statement.relations)
        key = sides, ops, conditions, statement.doubts, tuple(abbreviations.items()), str(meanings), may_refute
        if key not in self._checked:
            self._checked[key] = checker.check_statement(
                statement,
                abbreviations,
                meanings=meanings,
                may_refute=may_refute,
                code=self.candidates.code,
                units=self._units,
                rulesets=self._rulesets,
                names_code=self.names_our_code,
            )
        return self._checked[key]


@lru_cache(maxsize=4096)
def has_example_values(node: Expr) -> bool:
    numbers = {each.value for each in node.walk() if each.op == "num"}
    unusual = {each for each in numbers if each > 12 or each.denominator > 100}
    return bool(unusual and unusual - familiar_numbers(design_code(None)))
