"""The small changes that might mend an equation, in rounds from the smallest up."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement, product

from rcsym.checker.claim import as_text
from rcsym.checker.numbers import unknown, with_numbers
from rcsym.formula.tree import ONE, Expr, add, mul, num, sym

Put = Callable[[Expr], Expr]


@dataclass(frozen=True)
class Edit:
    """`describe` is called only for the edit that works. With `start`, the relation holds a number to solve for."""

    relation: Expr
    describe: Callable[[], str]
    start: float | None = None


def _edit(relation: Expr, template: str, *parts: Expr, start: float | None = None) -> Edit:
    return Edit(relation, lambda: template.format(*map(as_text, parts), number="{}"), start)


def _places(node: Expr, put: Put, parent: str = "") -> Iterator[tuple[Expr, Put, str]]:
    """Every part of a formula but its exponents, with a function that puts something else there."""
    yield node, put, parent
    for at, arg in enumerate(node.args[:1] if node.op == "pow" else node.args):

        def put_here(new: Expr, at: int = at) -> Expr:
            args = (*node.args[:at], new, *node.args[at + 1 :])
            if node.op == "div" and args[1].is_number(1):
                return put(args[0])
            return put(mul(args) if node.op == "mul" else add(args) if node.op == "add" else Expr(node.op, args))

        yield from _places(arg, put_here, node.op)


def _times(node: Expr, factor: Expr) -> Expr:
    """The factor goes where a writer would put it: after a leading number, and into a numerator."""
    if node.op == "neg":
        return -_times(node.args[0], factor)
    if node.op == "div":
        return Expr("div", (_times(node.args[0], factor), node.args[1]))
    first, *rest = node.args if node.op == "mul" else (node,)
    if first.op == "div" and rest:
        return mul([_times(first, factor), *rest])
    is_number = factor.op == "num" or factor == unknown()
    return mul([first, factor, *rest] if first.op == "num" and not is_number else [factor, first, *rest])


def _over(node: Expr, factor: Expr) -> Expr:
    return Expr("div", (node.args[0], _times(node.args[1], factor)) if node.op == "div" else (node, factor))


class Edits:
    """`symbols` are those that may be brought in."""

    def __init__(self, relation: Expr, symbols: Sequence[str]) -> None:
        self.relation, self.symbols = relation, [sym(key) for key in symbols]
        op, (left, right) = relation.op, relation.args
        self.sides = [(right, lambda new: Expr(op, (left, new))), (left, lambda new: Expr(op, (new, right)))]
        if right.op == "sym" or right.is_number(0):
            self.sides.reverse()
        worked = [(side, put) for side, put in self.sides if side.op != "sym"] or self.sides[:1]
        self.places = [place for side, put in worked for place in _places(side, put)]
        # Whole products: a side, a term of a sum, or what stands under a root.
        self.products = [
            (node, put) for node, put, parent in self.places if parent not in ("mul", "div") and node.op != "neg"
        ]

    def rounds(self) -> Iterator[Iterator[Edit]]:
        yield from (self.rearranged(), self.other_symbol(), self.missing_two(), self.missing_factor())
        yield from (self.other_number(), self.missing_number(), self.other_subject(), self.missing_factors())
        yield self.other_coefficient()

    def rearranged(self) -> Iterator[Edit]:
        for node, put, parent in self.places:
            if parent == "mul" or (parent == "div" and node.op in ("sym", "num")):
                yield _edit(put(ONE), "drop the factor {}", node)
            if parent == "add" or (not parent and node.op != "num"):
                yield _edit(put(-node), "change the sign of {}", node.args[0] if node.op == "neg" else node)
            if parent == "add":
                yield _edit(put(num(0)), "drop the term {}", node.args[0] if node.op == "neg" else node)
            if node.op == "div":
                yield _edit(put(Expr("div", node.args[::-1])), "turn {} upside down", node)
                yield _edit(put(mul(node.args)), "multiply by {} instead of dividing", node.args[1])
            if node.op == "add" and len(node.args) == 2 and node.args[1].op == "neg":
                yield _edit(put(-node.args[1] - node.args[0]), "reverse the difference {}", node)
            if node.op == "sqrt":
                yield _edit(put(node.args[0]), "drop the root of {}", node.args[0])
            elif node.op != "num":
                base = node.args[0] if node.op == "pow" else node
                for new in (base, base**2, base**3, Expr("sqrt", (base,))):
                    if new != node and (node.op in ("pow", "sym", "add") or not parent) and parent != "pow":
                        yield _edit(put(new), "write {} for {}", new, node)
        names = sorted(self.relation.names())
        for one, other in ((sym(one), sym(other)) for one in names for other in names if one < other):
            for side, put in self.sides[:1]:
                if {one.name, other.name} <= side.names():
                    yield _edit(put(side.substitute({one.name: other, other.name: one})), "swap {} and {}", one, other)
            if one not in self.relation.args and other not in self.relation.args:
                yield _edit(self.relation.substitute({one.name: other, other.name: one}), "swap {} and {}", one, other)

    def other_symbol(self) -> Iterator[Edit]:
        for (node, put, _), new in product(self.places, self.symbols):
            if node.op == "sym" and node != new:
                yield _edit(put(new), "write {} for {}", new, node)

    def missing_factor(self) -> Iterator[Edit]:
        for (node, put), factor in product(self.products, self.symbols):
            yield _edit(put(_times(node, factor)), "the factor {} is missing", factor)
            yield _edit(put(_over(node, factor)), "the divisor {} is missing", factor)

    def other_number(self) -> Iterator[Edit]:
        numbers = [(node, put) for node, put, _ in self.places if node.op == "num" and node.value and not node.name]
        # A floor that is too low has no effect nearby, so the search for it must start further off.
        stepped = any(node.op in ("min", "max") for node in self.relation.walk())
        for (node, put), factor in product(numbers, (1, 1.3, 1 / 1.3, 3) if stepped else (1,)):
            yield _edit(put(unknown()), "write {number} for {}", node, start=float(node.value) * factor)
        for node in dict.fromkeys(node for node, _ in numbers if sum(node == other for other, _ in numbers) > 1):
            everywhere = with_numbers(self.relation, {node.value: unknown()})
            yield _edit(everywhere, "write {number} for {}", node, start=float(node.value))

    def missing_two(self) -> Iterator[Edit]:
        for node, put in self.products:
            if node.op != "num":
                yield _edit(put(_over(node, num(2))), "the divisor 2 is missing")
                yield _edit(put(_times(node, num(2))), "the factor 2 is missing")

    def missing_number(self) -> Iterator[Edit]:
        for node, put, _ in self.places:
            if node.op == "sym":
                yield _edit(put(unknown()), "write {number} for {}", node, start=1)
        for node, put in self.products:
            if node.op != "num":
                yield _edit(put(_over(node, unknown())), "the divisor {number} is missing", start=1)
                yield _edit(put(mul([unknown(), node])), "the factor {number} is missing", start=1)

    def other_subject(self) -> Iterator[Edit]:
        for (node, put, _), new in product(self.places, self.symbols):
            if node.op == "num":
                yield _edit(put(new), "write {} for {}", new, node)
        for (side, put), new in product(self.sides, self.symbols):
            if side.op == "sym" and side != new:
                yield _edit(put(new), "write {} for {}", new, side)

    def missing_factors(self) -> Iterator[Edit]:
        side, put = self.sides[0]
        for one, other in product(self.symbols, repeat=2):
            if one != other:
                yield _edit(put(mul([one / other, side])), "the factor {} is missing", one / other)
        for one, other in combinations_with_replacement(self.symbols, 2):
            both = one**2 if one == other else one * other
            yield _edit(put(_times(side, both)), "the factor {} is missing", both)
            yield _edit(put(_over(side, both)), "the divisor {} is missing", both)

    def other_coefficient(self) -> Iterator[Edit]:
        for (node, put_number, parent), new in product(self.places, self.symbols):
            if node.op == "num" and node.value and parent in ("mul", "div"):
                yield _edit(
                    put_number(mul([unknown(), new])), "write {number} {} for {}", new, node, start=float(node.value)
                )
