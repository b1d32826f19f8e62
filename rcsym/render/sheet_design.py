"""The part of a calculation sheet that finds the steel for a moment."""

from collections.abc import Callable, Iterator, Mapping

from rcsym.beams.analysis import model_of, strength_rules
from rcsym.beams.design import Design
from rcsym.beams.inputs import quantities
from rcsym.engine.ruleset import RuleSet
from rcsym.formula.tree import call, sym
from rcsym.render.arithmetic import stated
from rcsym.render.document import Block, Math, Paragraph
from rcsym.render.working import Working

Start = Callable[[RuleSet, Mapping[str, float], Mapping[str, float]], Working]


def _marked(symbol: str, mark: str) -> str:
    """With one more subscript."""
    stem, _, script = symbol.partition("_")
    return rf"{stem}_{{{script.removeprefix('{').removesuffix('}')},\mathrm{{{mark}}}}}"


def steel_needed(design: Design, start: Start) -> Iterator[Block]:
    """`start` begins a working from a rule set, a state, and what is known besides the section."""
    outcome, steel = design.outcome, design.steel
    settings, beam = outcome.settings, outcome.beam
    found = {name: float(column[0]) for name, column in steel.working.items()}
    As, As_prime = float(steel.As[0]), float(steel.As_prime[0])
    bare = strength_rules(settings, beam, "tee" if "bw" in beam.numbers else "singly")
    needed = {name: _marked(quantities(settings)[name].symbol, "req") for name in ("As", "As_prime", "Mn")}

    def begin(ruleset: RuleSet, state: Mapping[str, float], **known: float) -> Working:
        working = start(ruleset, state, known)
        for name in {"As", "As_prime"} - known.keys():
            working.forget(name)
        working.symbols |= needed
        return working

    def value(working: Working, name: str, number: float) -> Math:
        return Math(call("=", sym(name), stated(number, working.quantities[name].unit)), working.symbols)

    if not beam.numbers["Mu"]:
        yield Paragraph(["There is no moment, so the minimum steel governs."])
        return
    Mn = beam.numbers["Mu"]
    if bare.quantities["phi"].minor:  # the code does not reduce the resistance
        needed["Mn"] = bare.quantities["Mu"].symbol
    else:
        demand = begin(bare, {}, Mu=Mn, phi=found["phi"])
        demand.given = ("phi", "Mu")
        demand.derive("Mn")
        yield Paragraph(["Design for a ductile section, with ", value(demand, "phi", found["phi"]), "."])
        yield from demand.steps("Mn")
        Mn = demand.values["Mn"]
    if not As_prime:
        working = begin(bare, {"As": found["As_strength"]}, Mn=Mn)
        cased = working.derive("As")
        yield from working.steps("a", *(name for name in cased if bare.quantities[name].minor), "As")
        if As > found["As_strength"]:
            yield Paragraph(["The minimum steel, ", value(working, "As_min", As), " (found below), governs."])
        return
    limit = begin(bare, {"As_max": found["As_max"]})
    yield from limit.steps("As_max")
    fullest = begin(bare, {"c": found["c_max"]}, As=found["As_max"])
    fullest.symbols |= {"As": limit.symbols["As_max"], "Mn": _marked(bare.quantities["Mn"].symbol, "max")}
    fullest.derive("Mn")
    yield from fullest.steps("a", "c", "Mn")
    share = found["c"] / found["c_max"]
    depth = value(fullest, "c", found["c"])
    yield Paragraph(["That is less than is needed, so top steel is added. The neutral axis is held at ", depth, "."])
    d_prime = float(steel.d_prime[0])
    displaced = settings.displaced_concrete and fullest.values["a"] * share > d_prime
    ruleset = strength_rules(settings, beam, model_of({**beam.numbers, "As_prime": As_prime}), displaced)
    working = begin(ruleset, {"c": found["c"]}, Mn=Mn, c=found["c"], d_prime=d_prime)
    working.derive("As")
    yield from working.steps("a", "fs_prime", "As_prime", "As")
    if As > working.values["As"] * (1 + 1e-7):
        yield Paragraph(
            [
                "The top bars lie near the edge of the stress block, where a weaker state can balance too. It needs ",
                value(working, "As", As),
                " and ",
                value(working, "As_prime", As_prime),
                ".",
            ]
        )
