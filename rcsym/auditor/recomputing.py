"""Evaluates a formula with the values that the document has given."""

from collections.abc import Iterator, Mapping
from itertools import islice, product

from rcsym.auditor.agreement import Outcome, Term, compare
from rcsym.auditor.amounts import Amount, Evaluation, Leaves, NoValue, exactly
from rcsym.auditor.conversions import as_force, size_in, systems, unit_named
from rcsym.auditor.memory import Known, Memory, are_akin
from rcsym.auditor.working import Working
from rcsym.formula.tree import Expr

Choice = Mapping[str, Known]
_MOST_CHOICES = 16


def choices(memory: Memory, names: frozenset[str], firm: bool) -> Iterator[Choice]:
    """Each way to give the symbols values, the latest first. `firm` ones use only what this example has said."""
    options = []
    for name in sorted(names):
        values = memory.current(name) if firm else memory.values(name)
        options.append(list({each.value: each for each in reversed(values)}.values())[::-1])
    ordered = sorted(islice(product(*(range(min(len(each), 4)) for each in options)), 1000), key=sum)
    for picks in ordered[:_MOST_CHOICES]:
        yield {each[pick].key: each[pick] for each, pick in zip(options, picks, strict=True)}


def loosened(memory: Memory, choice: Choice) -> Iterator[Choice]:
    """The choice with one symbol read as a kindred one, or as its corrected value."""
    for name in choice:
        for other in islice((each for each in memory.in_scope() if each.key != name and are_akin(each.key, name)), 8):
            yield {**choice, name: other}


def _leaves(working: Working, choice: Choice, system: str, corrected: bool) -> Leaves:
    """`system` names a force and a length to which the values are converted; "SI" keeps their dimensions too."""

    def leaf(node: Expr) -> Amount:
        if node.op != "sym" or node.name not in choice:
            return working.leaf(node)
        known = choice[node.name]
        amount = exactly(known.right) if corrected and known.right is not None else known.amount
        unit = unit_named(known.unit)
        if system == "SI" or (unit.dimensionless and known.unit not in ("°", "deg")):
            return amount.measured_in(unit)
        size = size_in(system, as_force(unit)) if system else None
        return amount.times(float(as_force(unit).scale) / size) if size else amount

    return leaf


def with_dimension(working: Working, formula: Expr, choice: Choice) -> Amount | None:
    """In SI units, if each value's unit is known and no number in the formula could hide one."""
    exponents = {id(part) for each in formula.walk() if each.op == "pow" for part in each.args[1].walk()}
    numbers = [each for each in formula.walk() if each.op == "num" and not each.name and id(each) not in exponents]
    if any(
        each.value not in (24, 48, 64, 384) and (not 0.002 < each.value <= 16 or float(each.value) == 1.4)
        for each in numbers
    ):
        return None
    if any(not known.unit and abs(known.value) > 1 for known in choice.values()) or not any(
        known.unit for known in choice.values()
    ):
        return None
    try:
        found = Evaluation(_leaves(working, choice, "SI", False), True)(formula)
    except NoValue:
        return None
    return found if all(power.denominator == 1 for power in found.dimension) else None


def outcomes(working: Working, formula: Expr, choice: Choice, stated: Term, later_unit: str) -> Iterator[Outcome]:
    """The formula against a printed side: with its units, with its values as printed, and in each system of units."""
    centimetres = working.memory.centimetres
    units = {known.unit for known in choice.values() if known.unit}
    for corrected in (False, True)[: 1 + any(known.right is not None for known in choice.values())]:
        try:
            measured = (
                Evaluation(_leaves(working, choice, "SI", corrected), True)(formula) if stated.unit and units else None
            )
        except NoValue:
            measured = None
        if measured is not None and measured.dimension == unit_named(stated.unit).dimension:
            size = float(unit_named(stated.unit).scale)
            yield compare(
                Term(
                    Expr("sym"), "", lambda _, it=measured.times(1 / size): it._replace(dimension=exactly(0).dimension)
                ),
                Term(stated.expr, "", stated.leaves),
                "",
                centimetres,
            )  # type: ignore[misc]
        seen = set()
        for system in ("", *(systems(centimetres) if units else ())):
            leaves = _leaves(working, choice, system, corrected)
            values = tuple(f"{leaves(Expr('sym', name=name)).mid:.9g}" for name in choice)
            if values not in seen and (not system or _suits(system, units)):
                seen.add(values)
                try:
                    yield compare(Term(formula, "", leaves), stated, later_unit, centimetres)
                except NoValue:
                    continue


def _suits(system: str, units: set[str]) -> bool:
    """A document in millimetres is not worked in inches."""
    from rcsym.auditor.conversions import family

    families = {family(as_force(unit_named(each))) for each in units}
    return family(unit_named(system.split()[0])) in families
