"""Finds the inherited limits that take for granted a term which a user's mechanics do without."""

from itertools import islice
from math import isclose

from rcsym.engine.model.lowering import raised
from rcsym.engine.model.plan import Matching
from rcsym.engine.model.ruleset import Rule, RuleSet
from rcsym.engine.numerical.states import StateSpace
from rcsym.formula.evaluation import UNDEFINED, evaluate

_STRESS, _SUM = "yield_stress", "compression"
# What the mechanics may do without, and the way out.
YIELD, SUM, BALANCE = f"the term '{_STRESS}'", f"the term '{_SUM}'", "the inherited balance of forces"
STRAIN = "one strain for a layer of bars"
REMEDIES = {
    STRAIN: "restate the rules plane_sections and net_tensile_strain alike",
    YIELD: "state terms.yield_stress in place of a steel law",
    SUM: "write the balance of forces with it",
    BALANCE: "restate that too, or put your factors into terms.block_stress and terms.yield_stress",
}
_OF_THE_BALANCE = frozenset(("force_equilibrium", _SUM, "steel.force", "concrete_block", "block.force", "block.area"))
_OF_THE_STRAIN = frozenset(("plane_sections", "net_tensile_strain"))
_OF_THE_OVERHANGS = frozenset(("flange", "overhangs", "overhangs.force", "overhangs.area"))
_LESS_A_PART = ("rho_b", "rho_max", "rho_limit", "As_concrete")
_AT_YIELD = ("rho_b_condition", "As_b_condition", "As_concrete_condition", "flange_steel")
_BEYOND = 1.01
_SAMPLES = 5


def misled(ruleset: RuleSet, inherited: RuleSet) -> dict[str, str]:
    """As `bypassed` gives them."""
    law = next((rule for rule in ruleset.rules.values() if rule.subject == "fs"), None)
    yields = law == inherited.rules["tension_steel"] or (law and law.explicit and _yields_as_stated(law, ruleset))
    matching = Matching(ruleset.rules.values(), ruleset.given)
    at_yield = {name for name, rule in matching.rule_for.items() if rule.name in _AT_YIELD and not yields}
    # A limit sets a part aside by leaving it out of the sum.
    of_the_state = (matching.rule_for[name].name for name in matching.needs(["a"]) & matching.rule_for.keys())
    has_its_sum = (
        any(_SUM in ruleset.sums.get(name, ()) for name in of_the_state) or ruleset.labels["model"] == "singly"
    )
    less_a_part = {name for name in _LESS_A_PART if not has_its_sum and _is_a_limit(name, matching)}
    is_stale = ruleset.replaced & (_OF_THE_BALANCE | _OF_THE_OVERHANGS) and "flange_steel" not in ruleset.replaced
    of_overhangs = {name for name, rule in matching.rule_for.items() if rule.name == "flange_steel" and is_stale}
    at_balance = {name for name, rule in matching.rule_for.items() if rule.name in _AT_YIELD} - {"Asf"}
    by_cause = {BALANCE: of_overhangs, SUM: less_a_part, YIELD: at_yield}
    by_cause |= {STRAIN: at_balance} if ruleset.replaced & _OF_THE_STRAIN and _has_two_strains(ruleset) else {}
    causes = [each for each in by_cause.items() if each[1]]
    return {name: cause for cause, names in causes for name in ruleset.quantities if names & matching.needs([name])}


def _has_two_strains(ruleset: RuleSet) -> bool:
    """Whether the strain that sets the steel's stress differs from the one that sets its limits, in one layer."""
    space = StateSpace(ruleset, tuple(name for name in ruleset.given if name != "dt"))
    try:
        states = islice(space.samples(), _SAMPLES)
        return not all(isclose(each["eps_s"], each["eps_t"], rel_tol=1e-6) for each in states)
    except UNDEFINED:
        return True


def has_own_balance(ruleset: RuleSet) -> bool:
    return not ruleset.replaced.isdisjoint(_OF_THE_BALANCE)


def _is_a_limit(name: str, matching: Matching) -> bool:
    """Whether it is found from a state of its own, as against a formula."""
    return name in matching.rule_for and "@" in matching.rule_for[name].name


def _yields_as_stated(law: Rule, ruleset: RuleSet) -> bool:
    """Whether it reaches the yield stress at the yield strain, and flattens there, in some sampled sections."""
    known, stress = ruleset.quantities, ruleset.term(_STRESS)
    if stress is None or "Es" not in known:
        return False
    cases = [(raised(each.when, known), raised(each.equation.args[1], known)) for each in law.cases]
    names = stress.names().union(["Es"], *(part.names() for case in cases for part in case)) - {"eps_s"}
    try:
        for state in islice(StateSpace(ruleset).samples(), _SAMPLES):
            values = {name: state[name] for name in names}
            fy = evaluate(stress, values)
            strains = [{**values, "eps_s": times * fy / values["Es"]} for times in (1, _BEYOND)]
            at, beyond = ([evaluate(fs, each) for when, fs in cases if evaluate(when, each)] for each in strains)
            if not (at and beyond and isclose(at[0], fy, rel_tol=1e-6) and beyond[0] < fy * (1 + _BEYOND) / 2):
                return False
    except UNDEFINED:
        return False
    return True
