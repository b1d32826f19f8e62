"""What "verified" means for a kernel, and how much of it was really established."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from rcsym.engine.deadline import SECONDS
from rcsym.engine.derive.target import derive
from rcsym.engine.model.ruleset import RuleSet
from rcsym.engine.prove.proof import Verdict
from rcsym.engine.prove.status import PROVED, TESTED, UNKNOWN, prove
from rcsym.engine.prove.surplus_agreement import doubts_in
from rcsym.engine.style.present import presented
from rcsym.errors import VerificationError
from rcsym.kernels.generate.domain import domain_of
from rcsym.kernels.program import Program
from rcsym.kernels.verify.accuracy import Runner, measure
from rcsym.kernels.verify.equivalence import verify_branches, verify_plan, within_time
from rcsym.rules.untested import left_aside

TOLERANCE = 1e-13


@dataclass(frozen=True)
class Certificate:
    """`equivalence`, `selection` and `safety` are each proved, tested or unknown. Accuracy can only be tested."""

    equivalence: str  # the generated code, read back, equals the derivation in every regime
    selection: str  # it selects the right regime
    safety: str  # it divides by no zero and takes no negative root where the domain has a solution
    largest_error: float  # relative, against 50 digits
    samples: int
    regimes: int
    doubts: tuple[str, ...] = ()  # why it is no more than tested, where the cause lies in the rules or their proof
    notes: tuple[str, ...] = ()  # what a user's code says that the kernel leaves aside

    @property
    def accurate(self) -> bool:
        return self.samples > 0 and self.largest_error < TOLERANCE

    @property
    def verified(self) -> bool:
        return self.accurate and {self.equivalence, self.selection, self.safety} == {PROVED}

    def as_json(self) -> dict[str, Any]:
        texts = {"doubts": list(self.doubts), "notes": list(self.notes)}
        return asdict(self) | texts | {"accurate": self.accurate, "verified": self.verified}

    def __str__(self) -> str:
        limit = f"{'under' if self.accurate else 'NOT under'} {TOLERANCE:.0e}"
        error = f"{self.largest_error:.1e} in {self.samples} samples, {limit} (tested)."
        error += " Other inputs can lose more digits, where terms nearly cancel."
        return "\n".join(
            (
                "Verified." if self.verified else "Not fully verified.",
                f"1. Equals the derivation in every regime ({self.regimes}): {self.equivalence}.",
                f"2. Selects the right regime: {self.selection}. No division by zero or negative root: {self.safety}.",
                f"3. Largest relative error against 50 digits: {error if self.samples else 'not measured.'}",
                *self.doubts,
                *self.notes,
            )
        )


def certify(
    ruleset: RuleSet, given: tuple[str, ...] | None, program: Program, run: Runner | None = None
) -> Certificate:
    """`program` is the code as it was read back; `run` runs that code on columns. A faulty one is refused."""
    if program.domain != tuple(domain_of(ruleset, program.inputs)):
        raise VerificationError("the program does not check its inputs against the domain")
    # A program is checked against the rules where it follows them, and against its derivations where it follows those.
    doubts: tuple[str, ...] = ()
    if program.plan is not None:
        found, basis = within_time(partial(verify_plan, ruleset, program)), PROVED
        doubts += doubts_in(ruleset, program.plan)
        known = program.plan.names
    else:
        derivations = [presented(derive(ruleset, target, given)) for target in program.outputs]
        found = within_time(partial(verify_branches, derivations, program))
        known = frozenset[str]().union(*(each.plan.names for each in derivations))
        proofs = [prove(each) for each in derivations]
        basis = _weakest(*(each.status for each in proofs))
        doubts += tuple(doubt for each in proofs for doubt in each.doubts)
        if any(each.overlap for each in proofs):
            doubts += ("The rules have more than one solution for some inputs. Those inputs are refused.",)
        if basis != PROVED:
            doubts += (f"It follows a derivation whose status is {basis}.",)
    error, samples, agrees, cut_short = measure(ruleset, program, given, run)
    if found.cut_short:
        doubts += (f"The proof of the code was not finished within its limit of {SECONDS['proving']:g} s.",)
    if cut_short:
        doubts += (f"Sampling was stopped at its limit of {SECONDS['sampling']:g} s.",)
    # Where the derivation itself is in doubt, a difference does not show that the program is at fault.
    if basis != UNKNOWN and (Verdict.FAILED in (found.equal, found.selects) or not agrees):
        raise VerificationError(
            f"the program does not follow the rules{f' in the line for {found.fault}' if found.fault else ''}"
        )

    def status(verdict: Verdict) -> str:
        if verdict == Verdict.FAILED or basis == UNKNOWN:
            return UNKNOWN
        is_proved = verdict == Verdict.PROVED and basis == PROVED and found.regimes and not doubts
        return PROVED if is_proved else TESTED if samples else UNKNOWN

    parts = status(found.equal), status(found.selects), status(found.defined)
    notes = tuple(left_aside(ruleset, program.outputs, known))
    return Certificate(*parts, error, samples, found.regimes, tuple(dict.fromkeys(doubts)), notes)


def _weakest(*statuses: str) -> str:
    return min(statuses, key=(UNKNOWN, TESTED, PROVED).index)
