"""Checks that a result's unit fits what it was worked out from, and what its symbol stands for."""

import math
import re
from collections.abc import Callable

from rcsym.auditor.agreement import has_units, is_fully_measured
from rcsym.auditor.amounts import NoValue, UnlikeUnits
from rcsym.auditor.conversions import as_force, size_in, unit_named
from rcsym.auditor.printed import as_result, like, text_of
from rcsym.auditor.recomputing import Choice, with_dimension
from rcsym.auditor.working import Part, Working
from rcsym.formula.tree import Expr, terms_of
from rcsym.units import Dimension, Unit, describe, unit_of
from rcsym.values import pretty_unit

_LENGTH = unit_of("m")
# Slabs are worked per unit of width, which authors write or leave out as they please.
_PER_WIDTH = re.compile(r"(?:m|ft|in|\^2|²|2|lb|k|kips?)\)?/(?:m|ft)$|/(?:m\^2|ft\^2)$|^[pk]sf$")


def _differ(found: Dimension, stated: str, units: list[str]) -> bool:
    ours, theirs = as_force(Unit(dimension=found)), as_force(unit_named(stated))
    if ours.dimension == theirs.dimension or found == unit_named(stated).dimension:
        return False
    by_width = (ours / theirs).dimension in (_LENGTH.dimension, (Unit() / _LENGTH).dimension)
    return not (
        by_width and any(_PER_WIDTH.search(unit) and not re.fullmatch(r"(lb|k|kips?)/ft", unit) for unit in units)
    )


def _report(working: Working, result: Part, source: str, dimension: Dimension) -> None:
    unit = pretty_unit(result.unit)
    message = f"{source} {describe(dimension)}, but {unit} measures {describe(unit_named(result.unit).dimension)}"
    working.report(result.place(), "units", message, unit, describe(dimension))


def check_sum(working: Working, part: Part) -> None:
    """Unlike units within one side."""
    if not has_units(part.expr):
        return
    try:
        working.amount(part.expr, units=True)
    except UnlikeUnits as clash:
        bare = any(not any(each) for each in clash.dimensions)
        if not bare and all(
            term.op == "num" or is_fully_measured(term) or (term.op == "neg" and term.args[0].op == "num")
            for term in clash.node.args
        ):
            first, second = (as_force(Unit(dimension=each)).dimension for each in clash.dimensions)
            if first != second:
                working.report(part.place(clash.node), "units", f"this adds {describe(first)} to {describe(second)}")
    except NoValue:
        pass


def check_by_symbol(
    working: Working, subject: Part, result: Part, dimensions_of: Callable[[str], list[Dimension]]
) -> None:
    """`dimensions_of` gives the dimensions that a symbol can have, or none if that is open."""
    node = (
        subject.expr.args[-1]
        if subject.expr.op == "mul" and [arg.name for arg in subject.expr.args[:-1]] == ["phi"]
        else subject.expr
    )
    possible = dimensions_of(node.name) if node.op == "sym" else []
    stated = unit_named(result.unit)

    def differs(dimension: Dimension) -> bool:
        is_per_width = (Unit(dimension=dimension) / stated).dimension == _LENGTH.dimension
        return _differ(dimension, result.unit, [result.unit] if is_per_width else [])

    if possible and stated.dimension not in possible and all(map(differs, possible)):
        _report(working, result, f"{subject.text} is", possible[0])


def check_by_formula(working: Working, formula: Expr, choice: Choice, result: Part) -> None:
    """The formula with its values' units, against the result's unit and its power of ten."""
    found = with_dimension(working, formula, choice) if formula.names() <= choice.keys() else None
    if found is None or any(known.right is not None for known in choice.values()):
        return
    unit, stated = unit_named(result.unit), as_result(result.expr)
    constants = [each.value for each in formula.walk() if each.op == "num"]
    if _differ(found.dimension, result.unit, [result.unit, *(known.unit for known in choice.values())]):
        has_root = any(each.op == "sqrt" for each in formula.walk())
        is_empirical = has_root or any(each > 2 and each.denominator > 1 for each in constants)
        if not is_empirical:
            _report(working, result, "the formula gives", found.dimension)
    elif found.dimension == unit.dimension and found.mid * stated.mid > 0 and {10, 12}.isdisjoint(constants):
        right = found.mid / float(unit.scale)
        ratio = right / stated.mid
        for size in (10.0 ** round(math.log10(ratio)), 12, 1 / 12, 12000, 1 / 12000):
            if size != 1 and abs(ratio / size - 1) < 0.01:
                printed, expected = text_of(result.expr), like(right, result.number)
                message = f"in {pretty_unit(result.unit)} the result is {expected}, not {printed}"
                slip = working.report(
                    result.place(), "units", message, printed, expected, "a conversion of units is wrong or missing"
                )
                slip.wrong, slip.right = result, right
                return


def check_by_origin(working: Working, numbers: Part, result: Part) -> None:
    """A sum of earlier values, or a ratio of two, has a unit that follows from theirs."""
    is_sum = numbers.expr.op == "add"
    operands = (
        [each.args[0] if each.op == "neg" else each for each in terms_of(numbers.expr)]
        if is_sum
        else list(numbers.expr.args)
    )
    if numbers.expr.op not in ("add", "div") or any(each.op != "num" or each.name for each in operands):
        return
    origins = [working.memory.units_of(float(each.value)) for each in operands]
    dimensions = {unit_named(unit).dimension for units in origins for unit in units}
    if len(dimensions) != 1 or any(not units or "" in units for units in origins):
        return
    if not is_sum and any(each.value <= 12 for each in operands):  # a small divisor may be a count
        return
    expected = dimensions.pop() if is_sum else Unit().dimension
    if as_force(Unit(dimension=expected)).dimension != as_force(unit_named(result.unit)).dimension:
        _report(working, result, f"the {'sum' if is_sum else 'ratio'} of these values is", expected)


def check_solution_unit(working: Working, equation: list[Part], result: Part) -> None:
    """A value solved from an equation in one system of units is in that system's unit."""
    scale = working.solved_in
    numbers = [each for side in (equation[0], equation[-1]) for each in side.expr.walk() if each.op == "num"]
    units = {unit for each in numbers for unit in working.memory.units_of(float(each.value)) if unit}
    unit = unit_named(result.unit)
    fitting = [
        system
        for system in ("N mm", "kN m", "lb in", "kip in", "kgf cm")
        if all(math.isclose(size_in(system, unit_named(each)) or 0, unit_named(each).scale) for each in units)
    ]
    size = size_in(fitting[0], unit) if len(fitting) == 1 and len(units) > 1 else None
    if size is not None and not math.isclose(size * scale, unit.scale, rel_tol=1e-6):
        right = as_result(result.expr).mid * scale * size / float(unit.scale)
        printed, expected = text_of(result.expr), like(right, result.number)
        system = " and ".join(fitting[0].split())
        in_unit = f"in {pretty_unit(result.unit)} the result is {expected}, not {printed}"
        message = f"the equation is in {system}, so {in_unit}"
        working.report(result.place(), "units", message, printed, expected, "the unit is wrong")
