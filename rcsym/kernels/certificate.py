"""What "verified" means for a kernel, and how much of it was really established."""

from dataclasses import asdict, dataclass
from typing import Any

from rcsym.engine.derive import derive
from rcsym.engine.proof import Verdict
from rcsym.engine.ruleset import RuleSet
from rcsym.engine.status import PROVED, TESTED, UNKNOWN, prove
from rcsym.engine.style.present import presented
from rcsym.errors import VerificationError
from rcsym.kernels.accuracy import Runner, measure
from rcsym.kernels.domain import domain_of
from rcsym.kernels.program import Program
from rcsym.kernels.verification import verify_branches, verify_plan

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

    @property
    def accurate(self) -> bool:
        return self.samples > 0 and self.largest_error < TOLERANCE

    @property
    def verified(self) -> bool:
        return self.accurate and {self.equivalence, self.selection, self.safety} == {PROVED}

    def as_json(self) -> dict[str, Any]:
        return asdict(self) | {"accurate": self.accurate, "verified": self.verified}

    def __str__(self) -> str:
        limit = f"{'under' if self.accurate else 'NOT under'} {TOLERANCE:.0e}"
        error = f"{self.largest_error:.1e} in {self.samples} samples, {limit}"
        return "\n".join(
            (
                "Verified." if self.verified else "Not fully verified.",
                f"1. Equals the derivation in every regime ({self.regimes}): {self.equivalence}.",
                f"2. Selects the right regime: {self.selection}. No division by zero or negative root: {self.safety}.",
                f"3. Largest relative error against 50 digits: {error if self.samples else 'not measured'} (tested).",
            )
        )


def certify(
    ruleset: RuleSet, given: tuple[str, ...] | None, program: Program, run: Runner | None = None
) -> Certificate:
    """`program` is the code as it was read back; `run` runs that code on columns. A faulty one is refused."""
    if program.domain != tuple(domain_of(ruleset, program.inputs)):
        raise VerificationError("the program does not check its inputs against the domain")
    # A program is checked against the rules where it follows them, and against its derivations where it follows those.
    if program.plan is not None:
        found, basis = verify_plan(ruleset, program), PROVED
    else:
        derivations = [presented(derive(ruleset, target, given)) for target in program.outputs]
        found = verify_branches(derivations, program)
        basis = min((prove(each).status for each in derivations), key=(UNKNOWN, TESTED, PROVED).index)
    error, samples, agrees = measure(ruleset, program, given, run)
    if Verdict.FAILED in (found.equal, found.selects) or not agrees:
        raise VerificationError(
            f"the program does not follow the rules{f' in the line for {found.fault}' if found.fault else ''}"
        )
    fallback = TESTED if samples else UNKNOWN

    def status(verdict: Verdict) -> str:
        return (
            UNKNOWN
            if verdict == Verdict.FAILED
            else PROVED
            if verdict == Verdict.PROVED and basis == PROVED and found.regimes
            else fallback
        )

    return Certificate(status(found.equal), status(found.selects), status(found.defined), error, samples, found.regimes)
