"""In a document on concrete flexure, a general formula must agree with the mechanics and the code."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from rcsym.auditor.checks.exemptions.formulas import OF_FORMULAS, is_empirical
from rcsym.auditor.checks.exemptions.notation import function_value
from rcsym.auditor.checks.records import ClaimsNothing, Fails, Holds, Record, Unknown, check
from rcsym.auditor.context.empirical import depends_on_unit_of_stress
from rcsym.auditor.context.mechanics import has_example_values
from rcsym.auditor.context.scope import Scope
from rcsym.auditor.explain.causes import swapped
from rcsym.auditor.explain.wording import shown, shown_key
from rcsym.auditor.extract import cues
from rcsym.auditor.extract.links import Link, Part
from rcsym.auditor.findings import Inference, Located
from rcsym.auditor.intervals.agreement import Outcome
from rcsym.auditor.intervals.amounts import exactly
from rcsym.auditor.intervals.conversions import as_force, family, family_of, unit_named
from rcsym.auditor.intervals.printed import like
from rcsym.checker.meaning.claim import as_text
from rcsym.checker.result import APPROXIMATE, HOLDS, NEEDS_UNITS, REFUTED, Check
from rcsym.formula.tree import Expr, add, sym, terms_of
from rcsym.notation import Statement, read, symbol_latex
from rcsym.unit_systems import WORKING_UNITS, unit_in
from rcsym.values import pretty_unit

_ANYONES = frozenset((*"abcdhxyznmtrpqfACTIM", "sigma"))  # letters that geometry and statics use too
_DESIGNED = frozenset(("rho", "rho_1", "A_s", "A_s1", "b", "d", "h"))  # a designer picks these
_CHOSEN = _DESIGNED | {"c", "a"}  # and may pick these for a trial
_STRENGTHS = frozenset(("f_y", "f'_c", "f_c"))
_MATERIALS = ("f_y", "f'_c", "f_yk", "f_ck")
_THESE_MATERIALS = Inference("the example's strengths", "the strengths that were last stated are taken to apply")
_OF_A_FLANGE = frozenset(("b", "b_f", "b_e", "b_eff", "h_f"))
_NOT_GENERAL = "it is no general law, but may be a choice or another code's rule"
_STRIPS = {1000.0, 100.0, 12.0}  # the width of a strip of slab, in mm, cm and inches
_LARGEST = 120  # nodes


@check("formula", function_value, *OF_FORMULAS)
def formula(link: Link, scope: Scope) -> Record | None:
    left, right, mechanics = link.left, link.right, scope.mechanics
    if not mechanics.applies or len(left.nodes) + len(right.nodes) > _LARGEST:
        return None
    is_subject = left.expr.op == "sym" and left is link.reading.parts[0] and left.expr.name not in right.names
    if is_subject and scope.proved.get(left.expr.name) == right.expr:
        return Holds()
    if is_subject and (not mechanics.knows(left.expr.name) or scope.abbreviations.get(left.expr.name) == right.expr):
        return _definition(link)
    names = left.names | right.names
    if overruled := [key for key in names if scope.meanings.is_overruled(key, scope.values.section)]:
        reason = f"{shown_key(overruled[0])} does not have its usual meaning here"
        return ClaimsNothing(remark=reason) if is_subject else Unknown(reason)
    spelt_out = _spelt_out(scope, names)
    is_defined = is_subject and bool(cues.DEFINING.search(link.reading.chain.lead_in))
    may_refute = not (is_defined or _is_foreign(link, scope) or _is_a_choice(link) or _has_a_size_put_in(link, scope))
    for parts in _with_and_without_bound(link):
        statement = statement_of(link, parts)
        found = judged(scope, statement, {**scope.abbreviations, **spelt_out}, may_refute)
        if _passes(found) and _is_for_other_units(link, scope, found):
            return Unknown("its constant is for other units than the strengths here have", is_suspect=True)
        is_tried = found.verdict == REFUTED or _is_for_some_strengths(found)
        here = _for_these_strengths(scope, statement, spelt_out) if is_tried else None
        if here and _passes(found) and here.verdict == REFUTED:
            message = "this formula holds for some strengths, but not for those of this example"
            return Fails(right.place(), message, found.text, rests_on=(_THESE_MATERIALS,))
        if here and _passes(here) and found.verdict == REFUTED:
            return Unknown("it holds for the strengths of this example, but not in general")
        if _passes(found):
            meanings = frozenset(f"meaning of {key}" for key in names)
            return Holds(formula=(statement, found), abbreviations=spelt_out, bears_out=meanings)
        # A lone letter is anyone's to define, unless a user's rules have declared it.
        is_a_letter = (
            is_subject and len(left.expr.name) == 1 and left.expr.name not in "abcdh" and not mechanics.own_rules
        )
        if found.verdict == REFUTED and not (is_a_letter and _renames(found, left.expr.name)):
            return _refuted(link, scope, parts, found)
    if found.reason.endswith(NEEDS_UNITS):
        return Unknown(found.reason, is_suspect=True)
    is_the_codes = all(map(mechanics.knows, names)) and not (left.names <= _DESIGNED or is_a_letter)
    if mechanics.has_users_code and is_the_codes and len(names) > 1:  # right arithmetic must not verify it
        return Unknown(f"its formula is not confirmed under your code: {found.reason or _NOT_GENERAL}", is_suspect=True)
    if is_defined or (is_a_letter and len(right.names) > 1):
        return _definition(link)
    reason = _NOT_GENERAL if found.verdict == REFUTED or "no reading" in found.reason else found.reason
    if reason == _NOT_GENERAL and _is_a_proportion(link) and right.expr.op != "sym" and names.isdisjoint(_DESIGNED):
        return Unknown("the rules give another ratio between these two", is_suspect=True)
    return ClaimsNothing(remark=reason) if left.is_label else Unknown(reason)


def _for_these_strengths(scope: Scope, statement: Statement, spelt_out: Mapping[str, Expr]) -> Check | None:
    """A user's code may make a formula true for some strengths only, so it is tried with the example's too."""
    if not scope.mechanics.has_users_code or statement.conditions:
        return None
    stated = (known[0] for key in _MATERIALS if len(known := scope.values.current(key)) == 1 and known[0].unit)
    texts = [rf"{symbol_latex(each.key)} = {each.value:f} \text{{ {each.unit}}}" for each in stated]
    conditions = tuple(each for text in texts for each in read(text) if isinstance(each, Statement))
    here = replace(statement, conditions=conditions, alternatives=())
    return judged(scope, here, {**scope.abbreviations, **spelt_out}, True) if conditions else None


def _is_for_some_strengths(found: Check) -> bool:
    return any(as_text(sym(key)) in each for key in _MATERIALS for each in found.conditions)


def _is_for_other_units(link: Link, scope: Scope, found: Check) -> bool:
    """As 600/(600 + fy) is, where fy is in psi."""
    names, frame = link.left.names | link.right.names, found.frame
    units = {known.unit for key in names & _STRENGTHS for known in scope.values.current(key) if known.unit}
    if not units or frame is None or not depends_on_unit_of_stress(link.left.expr, link.right.expr):
        return False
    usual = unit_in(WORKING_UNITS[frame.units or "si"][0], 1, -2)
    meant = next((each for each in frame.scale.use if each.dimension == usual.dimension), usual)
    if meant == usual:  # a strength that is given in ksi is put into the code's formulas in psi
        return family(meant) not in map(family_of, units)
    return meant not in (as_force(unit_named(each)) for each in units)


def _definition(link: Link) -> ClaimsNothing:
    is_general = bool(link.right.names) and not has_example_values(link.right.expr)
    return ClaimsNothing(abbreviations={link.left.expr.name: link.right.expr} if is_general else {})


def _with_and_without_bound(link: Link) -> Iterator[Sequence[Part]]:
    """In β1 = ... ≥ 0.65, the bound is part of the formula."""
    parts = link.reading.parts
    last = parts[-1].relation
    is_bounded = len(parts) == 3 and last is not None and last.op in ("<=", ">=") and len(parts[2].names) < 2
    if is_bounded and link.left.expr.op == "sym" and not parts[2].side.unread:
        yield parts
    yield link.left, link.right


def judged(
    scope: Scope,
    statement: Statement,
    abbreviations: Mapping[str, Expr],
    may_refute: bool,
    meanings: Mapping[str, Expr] | None = None,
) -> Check:
    """In the books' sense of its symbols first, and then with the document's own abbreviations."""
    mechanics, names = scope.mechanics, statement.names()
    for _ in range(4):
        names = names.union(*(abbreviations[name].names() for name in names & abbreviations.keys()))
    own = {key: value for key, value in abbreviations.items() if key in names}
    needed = {key: value for key, value in own.items() if not mechanics.knows(key)}
    # Without a flange in it, a formula may call the width of a rectangle bw.
    rectangle = {"b_w": sym("b")} if "b_w" in names and names.isdisjoint(_OF_A_FLANGE) else {}
    if rectangle and mechanics.keys.isdisjoint(_OF_A_FLANGE - {"b"}):
        own, needed, rectangle = own | rectangle, needed | rectangle, {}
    for tried in (*([needed] if needed != own else []), *([own | rectangle] if rectangle else [])):
        if _passes(found := mechanics.verdict(statement, tried, False, meanings)):
            return found
    return mechanics.verdict(statement, own, may_refute, meanings)


def _passes(found: Check) -> bool:
    return all(each.verdict in (HOLDS, APPROXIMATE) for each in found.links or (found,))


def _spelt_out(scope: Scope, names: frozenset[str]) -> dict[str, Expr]:
    """Coefficients are often defined under the equation that uses them."""
    nearby = {key: value for key, value in reversed(scope.upcoming) if key in names}
    coefficients = {key: value for key, value in nearby.items() if key in ("A", "B", "C", "D")}
    unknown = {key: value for key, value in nearby.items() if not scope.mechanics.knows(key)}
    is_new = not unknown.keys() <= scope.abbreviations.keys()
    return coefficients | unknown if is_new or len(coefficients) > 1 else {}


def _is_foreign(link: Link, scope: Scope) -> bool:
    mechanics, sides = scope.mechanics, (link.left, link.right)
    is_anyones = not mechanics.own_rules and link.left.names | link.right.names <= _ANYONES
    is_anothers = not mechanics.names_our_code and any(is_empirical(part.expr) for part in sides)
    is_another_case = not mechanics.own_rules and bool(cues.OTHER_CASE.search(link.reading.chain.lead_in))
    return not mechanics.may_refute or is_anyones or is_anothers or is_another_case


def _is_a_choice(link: Link) -> bool:
    """Such as a = hf, ρ1 = 0.75 ρmax or dt = d + 25: true of one design, and not offered as a law."""
    left, right = link.left, link.right
    if left.expr.op == "sym" and any(not term.names() and has_example_values(term) for term in terms_of(right.expr)):
        return True
    names = left.names | right.names
    is_picked = right.expr.op == "sym" or bool(names & _CHOSEN) or bool(cues.CHOICE.search(link.reading.chain.lead_in))
    return _is_a_proportion(link) and is_picked


def _is_a_proportion(link: Link) -> bool:
    ops = {each.op for each in (*link.left.nodes, *link.right.nodes)}
    return len(link.left.names | link.right.names) == 2 and ops <= {"sym", "num", "mul", "div"}


def _has_a_size_put_in(link: Link, scope: Scope) -> bool:
    """As the 1000 of ρ = As/(1000 d), which is this example's width."""
    sizes = {known.value for key in ("b", "b_w", "d", "h", "h_f", "d'") for known in scope.values.current(key)}
    if "b" not in link.left.names | link.right.names and "d" in link.left.names | link.right.names:
        sizes |= _STRIPS
    before = scope.before
    is_introduced = before and before.chain.lead_in and before.chain.sequel.rstrip().endswith(":")
    if before and is_introduced and before.parts[-1].number is not None:
        return True  # "With fy = 420 MPa:"
    return any(each.op == "num" and float(each.value) in sizes for each in (*link.left.nodes, *link.right.nodes))


def _renames(found: Check, key: str) -> bool:
    """Whether the formula is refuted only for calling its subject by another letter, or has no repair at all."""
    return found.repair is None or found.repair.expr.args[0].names().isdisjoint({key})


def statement_of(link: Link, parts: Sequence[Part]) -> Statement:
    """The link as a statement of its own, under its conditions, in each reading of the statement that holds it."""
    whole = link.reading.first
    conditions = whole.conditions or link.reading.chain.conditions
    relations = tuple(part.relation for part in parts[1:] if part.relation is not None)
    at = next((i for i, side in enumerate(whole.sides) if side is parts[0].side), None)
    others = tuple(
        replace(other, sides=other.sides[at : at + len(parts)], relations=relations, conditions=conditions)
        for other in whole.alternatives
        if at is not None and len(other.sides) == len(whole.sides) >= at + len(parts) and "label" not in other.doubts
    )
    sides, doubts = tuple(part.side for part in parts), whole.doubts - {"label"}
    return replace(whole, sides=sides, relations=relations, alternatives=others, doubts=doubts, conditions=conditions)


def _refuted(link: Link, scope: Scope, parts: Sequence[Part], found: Check) -> Record:
    at = next(index for index, each in enumerate(found.links) if each.verdict == REFUTED)
    # A bound that the formula passes somewhere is a limit that it is held to, unless it is one slip from the code's.
    if at and not (found.links[at].repair and parts[at + 1].number is not None):
        return ClaimsNothing(remark=_NOT_GENERAL)
    fails, names = as_failure(found.links[at], parts[at + 1].place()), link.left.names | link.right.names
    if mended := _with_subscript_lowered(link, scope):
        return replace(fails, expected=mended, cause="a subscript is printed as a subtraction")
    if link.right.expr.is_number(0) and link.left is not link.reading.parts[0]:
        return replace(fails, expected="", cause="the '= 0' belongs to another equation")
    # That one small change makes a law of it shows that its symbols were understood.
    if scope.mechanics.own_rules or (fails.expected and (len(names) > 2 or scope.mechanics.names_our_code)):
        return fails
    usual = (Inference(f"meaning of {key}", f"{shown_key(key)} is taken in its usual meaning") for key in sorted(names))
    return replace(fails, rests_on=tuple(usual))


def _with_subscript_lowered(link: Link, scope: Scope) -> str:
    """Text taken from a page has d − t for dt."""
    for node in (each for each in link.right.nodes if each.op == "add"):
        for at, (first, second) in enumerate(pairwise(node.args)):
            key = f"{first.name}_{second.args[0].name}" if first.op == "sym" and second.op == "neg" else ""
            if key and scope.mechanics.knows(key):
                mended = swapped(link.right.expr, node, add([*node.args[:at], sym(key), *node.args[at + 2 :]]))
                statement = statement_of(link, (link.left, link.right))
                sides = (link.left.side, replace(link.right.side, expr=mended))
                if _passes(judged(scope, replace(statement, sides=sides, alternatives=()), scope.abbreviations, False)):
                    return f"{link.left.text} = {shown(mended)}"
    return ""


def as_failure(found: Check, place: Located) -> Fails:
    message, outcome, repair = "this formula does not hold", None, found.repair
    if example := found.counterexample:
        section = ", ".join(
            f"{name} = {like(value, None)} {pretty_unit(example.units.get(name, ''))}".strip()
            for name, value in example.section.items()
        )
        message += f": its sides are {like(example.left, None)} and {like(example.right, None)} for {section}"
        outcome = Outcome("different", exactly(example.right), exactly(example.left))
    expected, cause = (repair.text, repair.description) if repair else ("", "")
    return Fails(place, message, found.text, expected, cause, outcome=outcome)
