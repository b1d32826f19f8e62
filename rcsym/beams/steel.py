"""The least steel with which many given sections carry their moments."""

from dataclasses import dataclass

import numpy as np

from rcsym.beams.analysis import analysed, as_columns, filled, strength_rules
from rcsym.beams.checks import Columns
from rcsym.beams.computing import computed
from rcsym.beams.inputs import Beam, Settings

USUAL_TOP_DEPTH = {"si": 65.0, "us": 2.5}
_HAIR = 1e-12  # keeps rounding on the safe side of each limit
_SECTION = ("b", "bw", "hf", "d", "fc", "fy")


@dataclass(frozen=True)
class Steel:
    """`As` is NaN where top steel is needed but would lie too deep to help."""

    As: np.ndarray
    As_prime: np.ndarray
    d_prime: np.ndarray
    working: Columns  # the values on the way, for a calculation sheet


def required(settings: Settings, beam: Beam) -> Steel:
    given = as_columns(beam.numbers)
    columns = filled({name: column for name, column in given.items() if name != "d_prime"})
    d_prime = np.nan_to_num(given.get("d_prime", np.nan * columns["d"]), nan=USUAL_TOP_DEPTH[settings.units])
    bare = strength_rules(settings, beam, "tee" if "bw" in columns else "singly")
    limits = computed(bare, ["As_min", "As_max"], columns)
    fullest = computed(bare, ["c", "phi", "phiMn"], columns | {"As": limits["As_max"] * (1 - _HAIR)})
    Mn = columns["Mu"] / fullest["phi"] * (1 + _HAIR)
    topped = columns["Mu"] * (1 + _HAIR) > fullest["phiMn"]
    needed = (
        np.nan_to_num(computed(bare, ["As"], columns | {"Mn": Mn}, ["Mn", *_SECTION])["As"])
        if not topped.all()
        else Mn * 0
    )
    As, As_prime = np.maximum(needed, limits["As_min"] * (1 + _HAIR)), np.zeros_like(needed)
    working = limits | {"phi": fullest["phi"], "phiMn_max": fullest["phiMn"], "Mn": Mn, "As_strength": needed}
    if topped.any():
        share = np.nan_to_num(columns.get("share", 1.0), nan=1.0)
        state = columns | {"Mn": Mn, "c": fullest["c"] * share, "d_prime": d_prime}
        both = _with_top_steel(settings, beam, state)
        As, As_prime = np.where(topped, both["As"], As), np.where(topped, both["As_prime"], 0.0)
        working |= {"c": state["c"], "c_max": fullest["c"]}
    return Steel(As, As_prime, d_prime, working)


def _with_top_steel(settings: Settings, beam: Beam, state: Columns) -> Columns:
    """The neutral axis is held at `c`, and the two steels make up the rest of the moment."""
    model, given = "tee-doubly" if "bw" in state else "doubly", ["Mn", "c", "d_prime", *_SECTION]

    def solved(displaced: bool) -> Columns:
        return computed(strength_rules(settings, beam, model, displaced), ["As", "As_prime", "a"], state, given)

    found = solved(False)
    for _ in range(30 if settings.displaced_concrete else 0):
        plain, deducted = solved(False), solved(True)
        found = {name: np.where(plain["a"] > state["d_prime"], deducted[name], plain[name]) for name in plain}
        # With the bars near the edge of the block a second, weaker state can balance too. Then more steel is needed.
        trial = beam.without("share").having(As=found["As"], As_prime=found["As_prime"], d_prime=state["d_prime"])
        short = state["Mu"] / analysed(settings, trial).values["phiMn"]
        if not np.any(short > 1):
            break
        state = state | {"Mn": state["Mn"] * np.where(short > 1, short + 1e-6, 1)}
    return found
