"""Doubts a reading that takes from the books on a code something that a user's file has changed."""

from collections.abc import Iterator

from rcsym.checker.meaning.book_conventions import conventions
from rcsym.checker.meaning.claim import as_text
from rcsym.checker.meaning.interpretations import Reading
from rcsym.checker.meaning.restated import Restated, restated
from rcsym.checker.meaning.symbol_meanings import Meaning, World
from rcsym.formula.tree import sym
from rcsym.rules.catalogue import tags_of
from rcsym.rules.choices import STRENGTH_MODELS
from rcsym.rules.stated import quantities_stated
from rcsym.units import ONE


def open_question(reading: Reading) -> str:
    """Why the reading can neither confirm nor refute a formula, or nothing."""
    world = reading.world
    if question := _split_symbol(reading):
        return question
    for name in sorted(world.ruleset.bypassed.keys() & (reading.names | reading.assumed)):
        cause, owner = world.ruleset.bypassed[name], world.ruleset.labels.get("rules") or world.ruleset.code_title
        return f"{owner} finds the strength without {cause}, so what {name} means under it is not certain"
    if not (world.bookish and world.code and world.code.is_users):
        return ""
    if unsettled := world.ruleset.unsettled:
        for rule in (each for each in world.rules_behind(reading.names | reading.assumed) if each.name in unsettled):
            return unsettled[rule.name]
    if not _has_the_codes_rules(world):
        tags = tags_of(world.model or "", world.code, world.units or "")
        lost = sorted(quantities_stated(world.code, tags) & world.needs(reading.names))
        return f"it may be about a model that {world.code.title} does not cover; --model settles it" if lost else ""
    for key, meaning in sorted(reading.meanings.items()):
        rests_on = meaning.notation.rests_on if meaning.notation and not meaning.notation.is_users else frozenset()
        is_replaced = any(rests_on & (each.changed | each.superseded) for each in _sections(world, rests_on))
        if is_replaced or (meaning.names | world.meanings[key][0].names) & world.ruleset.superseded:
            return (
                f"{world.code.title} sets a limit of its own, so what {as_text(sym(key))} means under it is not certain"
            )
    return ""


def bar_to_refuting(reading: Reading) -> str:
    """Why the reading cannot refute a formula, or nothing.

    The mechanics say what a force or a lever arm is. A ratio, or a name tied to the moment, is the books' to define.
    """
    world = reading.world
    if (question := open_question(reading)) or not (world.bookish and world.code and world.code.is_users):
        return question
    for key, meaning in sorted(reading.meanings.items()) if _has_the_codes_rules(world) else ():
        if meaning.notation is None or meaning.is_users:
            continue
        changes, names = _restated(world), [name for _, name in meaning.notation.symbols]
        is_ratio = meaning.expr.op != "sym" and meaning.unit == ONE
        is_redefined = is_ratio and changes.rewords(meaning.expr, names)
        is_likeliest = meaning is world.meanings[key][0]
        if is_redefined or (is_likeliest and changes.changed & conventions().demands & reading.names):
            return f"what books mean by {as_text(sym(key))} rests on what {world.code.title} restates"
    return ""


def rests_on_a_change(reading: Reading) -> bool:
    """Whether a user's code changes something behind the quantities of the claim or of its assumptions."""
    world = reading.world
    return _has_the_codes_rules(world) and _restated(world).behind(reading.names | reading.assumed)


def doubt_about(reading: Reading) -> str:
    """Why the reading cannot confirm a formula, or nothing."""
    world = reading.world
    if not (world.bookish and world.code and world.code.is_users):
        return open_question(reading)
    if (question := open_question(reading)) or not _has_the_codes_rules(world):
        return question
    for convention in _stale(reading, _restated(world)):
        return f"it is true only by a convention of books ({convention}) that rests on what {world.code.title} restates"
    return ""


def _split_symbol(reading: Reading) -> str:
    """φ Mn is read as a product, and books name parts of it. Neither follows a user's rule for the whole."""
    world = reading.world
    for name, factors in world.false_products.items() if world.ruleset.has_users_rules else ():
        parts = (each.names for each in reading.meanings.values() if each.expr.op != "sym" and not each.is_users)
        scaled = {each for each in factors if world.ruleset.quantities[each].measure == ONE}
        if factors <= reading.names | reading.assumed or any(names & scaled for names in parts):
            product = " times ".join(each for each in world.ruleset.quantities if each in factors)
            return f"under these rules {name} is not {product}, so what the formula means by them is not certain"
    return ""


def _has_the_codes_rules(world: World) -> bool:
    """A code for strength alone borrows the cracked section from another."""
    return world.model in STRENGTH_MODELS or (world.code is not None and world.code.covers("service"))


def _restated(world: World) -> Restated:
    assert world.code and world.model and world.units
    has = {"flange": "bw", "top-steel": "As_prime"} if world.model not in STRENGTH_MODELS else {}
    parts = tuple(part for part, name in has.items() if name in world.ruleset.given)
    return restated(world.code, world.model, world.units, parts, bool(world.note))


def _sections(world: World, rests_on: frozenset[str]) -> Iterator[Restated]:
    """A notation may be about a flange in tension, which no world has."""
    assert world.code and world.units
    if rests_on:
        yield _restated(world)
        yield restated(world.code, STRENGTH_MODELS[0], world.units, ("tension-flange",))


def _stale(reading: Reading, changes: Restated) -> Iterator[str]:
    world = reading.world
    if world.variant and world.is_varied_by_books and changes.behind(reading.names | reading.assumed):
        yield world.variant
    if any(changes.behind(each.names()) for each in reading.scale.assume):
        yield reading.scale.note
    for situation in reading.situations:
        names = frozenset[str]().union(*(each.names() for each in situation.assume))
        # What is set to a plain value is the same state under any rules, unless the value stands in for a provision.
        is_plain = situation is conventions().one_layer or not (situation.numbers or names & changes.limits)
        is_stale = names & changes.superseded or (not is_plain and changes.behind(names))
        if not situation.is_users and (is_stale or changes.rests_anew(reading.names, situation.pinned)):
            yield situation.note
    for key, meaning in sorted(reading.meanings.items()):
        if _is_stale(meaning, world.meanings[key][0], changes):
            yield (meaning.notation and meaning.notation.note) or f"another meaning of {as_text(sym(key))}"


def _is_stale(meaning: Meaning, first: Meaning, changes: Restated) -> bool:
    """A mere spelling, or a name for a part of the section, is worked out by the user's rules and stays true."""
    notation = meaning.notation
    if meaning.is_declared or meaning.is_users:
        return False
    if notation and any(each.behind(notation.rests_on) for each in _sections(meaning.world, notation.rests_on)):
        return True
    overrules = first.is_declared and meaning is not first
    is_of_a_part = meaning.expr.op != "sym" and changes.alters_mechanics
    if overrules or is_of_a_part or meaning.names & changes.limits:
        return changes.behind(meaning.names | first.names)
    return False
