"""Calls the derived kernels on columns of beams."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from rcsym.beams.analysis.demands import Columns
from rcsym.beams.input.beam_values import SECTION, SPANS
from rcsym.beams.no_solution import why_unsolved
from rcsym.engine.model.ruleset import RuleSet
from rcsym.errors import DerivationError, InputError, RuleError, listed
from rcsym.kernels.function import Kernel
from rcsym.rules.choices import STRENGTH_MODELS

_OF_A_SECTION = frozenset(SECTION) - {"h", "M", "Mu"}


@lru_cache(maxsize=256)
def _kernel(ruleset: RuleSet, targets: tuple[str, ...], given: tuple[str, ...]) -> Kernel:
    return Kernel(ruleset, targets, given, invalid="nan")


def _known(ruleset: RuleSet, values: Mapping[str, Any], given: Sequence[str] | None) -> tuple[str, ...]:
    replaceable = {rule.subject for rule in ruleset.rules.values() if rule.default} | {
        n for n, q in ruleset.quantities.items() if q.named
    }
    # A user's rules may rest on inputs of their own, whatever is sought.
    own = [name for name in ruleset.given if name not in _OF_A_SECTION] if ruleset.has_users_rules else []
    own = [name for name in own if ruleset.labels["model"] in STRENGTH_MODELS or name not in (*SECTION, *SPANS)]
    if missing := [name for name in own if name not in values and name not in ruleset.optional]:
        raise InputError(f"{listed(missing)} {'is' if len(missing) == 1 else 'are'} missing for {ruleset.code_title}")
    usual = ruleset.given if given is None else (*given, *own)
    return tuple(
        name
        for name in ruleset.quantities
        if name in values and (name in usual or (name in replaceable and name not in ruleset.given))
    )


def first_row(ruleset: RuleSet, values: Mapping[str, Any], given: Sequence[str] | None = None) -> dict[str, float]:
    """What a kernel would be given for the first beam."""
    row = {name: float(np.ravel(values[name])[0]) for name in _known(ruleset, values, given)}
    return {name: value for name, value in row.items() if not np.isnan(value)}


def computed(
    ruleset: RuleSet, targets: Sequence[str], values: Mapping[str, Any], given: Sequence[str] | None = None
) -> Columns:
    """Those targets that the rule set has, or NaN. Constants among `values` replace their defaults."""
    known = _known(ruleset, values, given)
    wanted = tuple(name for name in targets if name in ruleset.quantities and name not in known)
    shape = np.broadcast_shapes(*(np.shape(values[name]) for name in known))
    found = {name: values[name] for name in targets if name in known}
    if wanted:
        try:
            kernel = _kernel(ruleset, wanted, known)
        except DerivationError as error:  # it may be proved that no section has a solution
            if str(error) in ruleset.unsettled.values():  # other kinds of section in a table are still served
                raise InputError(str(error)) from None
            if cause := why_unsolved(ruleset, wanted, first_row(ruleset, values, given)):
                raise RuleError(cause) from None
            raise
        if shape == (1,):  # plain numbers take a much shorter path
            results = kernel(**{name: float(np.ravel(values[name])[0]) for name in kernel.inputs})
        else:
            results = kernel(**{name: values[name] for name in kernel.inputs})
        found |= dict(zip(wanted, results, strict=True))
    return {name: np.broadcast_to(value, shape) for name, value in found.items()}


@dataclass
class Needed:
    """Computes what a verdict rests on, and keeps account of the beams for which some of it has no value."""

    unsolved: np.ndarray
    _failed: list[Callable[[], str]] = field(default_factory=list)

    def computed(
        self,
        ruleset: RuleSet,
        targets: Sequence[str],
        values: Mapping[str, Any],
        given: Sequence[str] | None = None,
        where: np.ndarray | bool = True,
    ) -> Columns:
        found = computed(ruleset, targets, values, given)
        self.note(ruleset, found, values, given, where)
        return found

    def note(
        self,
        ruleset: RuleSet,
        found: Columns,
        values: Mapping[str, Any],
        given: Sequence[str] | None = None,
        where: np.ndarray | bool = True,
    ) -> None:
        """`where` has the beams to which these rules apply."""
        lost = where & np.isnan(sum(found.values(), np.zeros(self.unsolved.shape)))
        self.refuse(lost, lambda: why_unsolved(ruleset, list(found), first_row(ruleset, values, given)))

    def refuse(self, where: np.ndarray, cause: Callable[[], str]) -> None:
        if where.any():
            self.unsolved = self.unsolved | where
            self._failed.append(cause)

    def cause(self) -> str:
        """For one beam: in words, or nothing."""
        return self._failed[0]() if self._failed else ""
