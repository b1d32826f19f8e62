"""Puts numbers into a formula, with as many figures as it takes for the printed ones to give the printed result."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from rcsym.formula.numeric import UNDEFINED, evaluate
from rcsym.formula.tree import Expr, call, num
from rcsym.render.figures import READABLE

FIGURES = 4
_MOST = 12
_SHORT = 6  # a value with no more figures than this, as most givens are, is never rounded


def rounded(value: float, figures: int) -> Decimal:
    short = Decimal(f"{value:.{_SHORT - 1}e}")
    exact = abs(float(short) - value) <= 1e-11 * abs(value)
    return short if exact and figures < _SHORT else Decimal(f"{value:.{figures - 1}e}")


def figure(value: float, figures: int = FIGURES) -> Expr:
    """The rounded number; a very large or small one as a multiple of a power of a thousand."""
    number = rounded(value, figures)
    if not number or -6 <= number.adjusted() < 6:
        return num(Fraction(number))
    power = number.adjusted() // 3 * 3
    size = call("mul", num(Fraction(abs(number).scaleb(-power))), call("pow", num(10), num(power)))
    return -size if number < 0 else size


def with_unit(number: Expr, unit: str) -> Expr:
    return Expr("measure", (number,), unit) if unit else number


def stated(value: float, unit: str, figures: int = FIGURES) -> Expr:
    """A value in the unit that people read."""
    unit, size = READABLE.get(unit, (unit, 1.0))
    return with_unit(figure(value / size, figures), unit)


def _gives(numbers: Expr, value: float, figures: int) -> bool:
    """Whether the arithmetic rounds to the value as that is printed."""
    result = rounded(value, figures)
    last = min(result.adjusted() - figures + 1, int(result.normalize().as_tuple().exponent))
    try:
        return bool(abs(evaluate(numbers, {}) - float(result)) <= 0.500001 * 10.0**last)
    except UNDEFINED:
        return False


def _operand(value: float, figures: int) -> Expr:
    """1.08648 is not given as 1.0865, which would not seem to be the 1.086 that was printed as a result."""
    if abs(value) < 10**_SHORT:  # nor is 15446 given as 15450
        figures = max(figures, Decimal(value).adjusted() + 1)
    while FIGURES < figures < _MOST and rounded(value, figures).normalize().as_tuple().digits[FIGURES:] == (5,):
        figures += 1
    return figure(value, figures)


def in_numbers(formula: Expr, values: Mapping[str, float], figures: int) -> Expr:
    numbers = {name: _operand(values[name], figures) for name in formula.names() & values.keys()}
    return formula.rewrite(lambda node: numbers.get(node.name, node) if node.op == "sym" else node)


def figures_needed(formula: Expr, values: Mapping[str, float], figures: int = FIGURES) -> int:
    """The fewest figures with which the operands give the formula's value, printed to `figures`."""
    value = evaluate(formula, values)
    return next((n for n in range(FIGURES, _MOST) if _gives(in_numbers(formula, values, n), value, figures)), _MOST)


def worked(formula: Expr, values: Mapping[str, float], unit: str, figures: int = FIGURES) -> list[Expr]:
    """The sides of formula = numbers = result, none of them twice. A moment ends in kN·m or kip·ft."""
    value = evaluate(formula, values)
    converted = []
    if unit in READABLE:
        size = READABLE[unit][1]
        converted = [stated(value, unit, figures)]
        enough = (n for n in range(figures, _MOST) if _gives(figure(value, n) / num(int(size)), value / size, figures))
        figures = next(enough, _MOST)
    result = figure(value, figures)
    sides = [formula, in_numbers(formula, values, figures_needed(formula, values, figures))]
    working = [side for side in dict.fromkeys(sides) if side.names() or not _is_plain_number(side)]
    return [*working, with_unit(result, unit), *converted]


def _is_plain_number(node: Expr) -> bool:
    if node.op == "mul":
        return len(node.args) == 2 and node.args[1].op == "pow" and node.args[1].args[0].is_number(10)
    return _is_plain_number(node.args[0]) if node.op == "neg" else node.op == "num"


def compared(condition: Expr, values: Mapping[str, float], unit: str) -> Expr:
    """A condition with each side worked out."""
    return call(condition.op, *_sides(condition.args, values, unit))


def between(low: Expr, high: Expr, values: Mapping[str, float], unit: str) -> Expr:
    """a < x and x < b as one line."""
    first, middle, last = _sides((*low.args, high.args[1]), values, unit)
    middle = middle.with_args((middle.args[0], middle.args[-1]))
    return call(high.op, call(low.op, first, middle), last)


def _sides(sides: Sequence[Expr], values: Mapping[str, float], unit: str) -> Iterator[Expr]:
    """To enough figures that unequal sides look it."""
    pairs = list(pairwise(evaluate(side, values) for side in sides))
    enough = (n for n in range(FIGURES, 9) if all(rounded(one, n) != rounded(other, n) for one, other in pairs))
    figures = next(enough, FIGURES)
    for side in sides:
        if side.op == "sym":
            yield call("=", side, stated(values[side.name], unit, figures))
        else:
            yield call("=", *worked(side, values, unit, figures))
