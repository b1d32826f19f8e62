"""Asks Z3 whether conditions can hold together over the real numbers."""

import threading
import time
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

import z3

from rcsym.engine.algebra import Algebra, Poly
from rcsym.engine.conditions import Condition, Sign, polys_in

# Z3's own count of work, so that a verdict does not depend on the machine.
QUICK, THOROUGH = 60_000, 3_000_000
# Z3 does not count all its work. The clock only backs the count up, and can only turn a verdict into "unknown".
_BACKSTOP_MS = {QUICK: 1_500, THOROUGH: 8_000}
_PATIENCE_S = 20  # once so long has gone on queries that stayed open, the rest of a problem is left open too
_SETTLED_SHARE = 0.5  # queries that were settled count too, but less
Example = dict[str, float]


class Reals:
    def __init__(self, algebra: Algebra, constants: Mapping[str, Fraction]) -> None:
        self.algebra = algebra
        self.constants = constants
        self._written: dict[Poly, str] = {}
        self._spent = 0.0

    def decide(self, conditions: Sequence[Condition], effort: int) -> Example | bool:
        """An example where the conditions hold together; False if there is none; True if Z3 cannot tell."""
        if self._spent > _PATIENCE_S:
            return True
        names, start = self.names_in(*conditions), time.process_time()
        declared = "".join(f"(declare-const {_name(name)} Real)" for name in sorted(names))
        verdict = _decide(declared + "".join(f"(assert {self._condition(each)})" for each in conditions), effort)
        self._spent += (time.process_time() - start) * (1 if verdict is True else _SETTLED_SHARE)
        return verdict

    def names_in(self, *conditions: Condition) -> frozenset[str]:
        polys = (poly for condition in conditions for poly in polys_in(condition))
        return self.algebra.names_in(*polys).difference(self.constants)

    def _condition(self, condition: Condition) -> str:
        if isinstance(condition, Sign):
            return f"({'distinct' if condition.op == '!=' else condition.op} {self._poly(condition.poly)} 0)"
        neutral = "true" if condition.op == "and" else "false"
        return f"({condition.op} {neutral} {' '.join(map(self._condition, condition.parts))})"

    def _poly(self, poly: Poly) -> str:
        if poly not in self._written:
            terms = []
            for value, powers in self.algebra.terms(poly):
                for name in powers.keys() & self.constants.keys():
                    value *= self.constants[name] ** powers.pop(name)
                number = f"(/ {abs(value.numerator)} {value.denominator})"
                factors = " ".join(_name(name) for name in sorted(powers) for _ in range(powers[name]))
                terms.append(f"(* 1 {number if value >= 0 else f'(- {number})'} {factors})")
            self._written[poly] = f"(+ 0 {' '.join(sorted(terms))})"
        return self._written[poly]


def _name(name: str) -> str:
    return "v" + name.encode().hex()


@lru_cache(maxsize=20_000)
def _decide(query: str, effort: int) -> Example | bool:
    # The order of the variables decides between milliseconds and minutes, so several orders share the budget.
    for seed in range(1 if effort == QUICK else 6):
        # A thorough query gets a fresh context, so that its verdict does not depend on earlier ones.
        context = _quick_context(threading.get_ident()) if effort == QUICK else z3.Context()
        shuffled = {"shuffle_vars": True, "seed": seed, "reorder": False} if seed else {}
        solver = z3.With(z3.Tactic("qfnra-nlsat", context), **shuffled).solver()
        solver.set(rlimit=effort if effort == QUICK else effort // 6, timeout=_BACKSTOP_MS[effort])
        solver.set(ctrl_c=False)  # or Z3 takes Ctrl-C for itself, and only answers "unknown"
        solver.from_string(query)
        verdict = solver.check()
        if verdict == z3.unsat:
            return False
        if verdict == z3.sat:
            model = solver.model()
            return {
                bytes.fromhex(each.name()[1:]).decode(): _float(model[each]) for each in model if each.name()[0] == "v"
            }
    return True


@lru_cache(maxsize=16)
def _quick_context(thread: int) -> z3.Context:
    """Making a context takes longer than most quick queries. Threads cannot share one."""
    return z3.Context()


def _float(value: z3.ExprRef) -> float:
    return float((value.approx(20) if z3.is_algebraic_value(value) else value).as_fraction())
