"""Carries a correction through the rest of an example, and says what it changes."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from rcsym.auditor.amounts import Amount, Evaluation, NoValue, exactly
from rcsym.auditor.comparisons import TESTS
from rcsym.auditor.printed import as_result, figures, like, signed, text_of
from rcsym.auditor.working import Comparison, Computation, Part, Slip, shown
from rcsym.formula.tree import Expr, mul, sym
from rcsym.values import pretty_unit

# What a section can carry, and what is asked of it or needed in it.
_CAPACITY = re.compile(r"(phi\*)?[MVPNTR]_(n|R|Rd|r|cr)\d?")
_NEED = re.compile(r"[MVPN]_(u|Ed)|A'?_s(req|min)?|f_[sc]")
_SCALES = (1.0, 1e3, 1e-3, 1e6, 1e-6)
_NOTICEABLE = 5e-4


def consequences(slip: Slip, later: Iterable[Computation | Comparison]) -> tuple[str, ...]:
    if slip.wrong is None or not signed(slip.wrong.expr):
        return ()
    changed: list[tuple[Part, float]] = [(slip.wrong, slip.right)]
    named = [(slip.label, slip.wrong, slip.right)]
    turned = []
    for step in later:
        with suppress(NoValue, ZeroDivisionError):
            if isinstance(step, Comparison):
                left, right = (_corrected(each, changed) for each in (step.left, step.right))
                if not TESTS[step.op](left * step.factor, right):
                    turned.append(f"{step.text} on line {step.place.line} no longer holds")
            elif step.result is not slip.wrong:
                ratio = _corrected(step.formula, changed) / _corrected(step.formula, [])
                changed = [
                    each
                    for each in changed
                    if not (
                        step.label
                        and any(label == step.label and part is each[0] for label, part, _ in named)
                        and ratio == 1
                    )
                ]
                if abs(ratio - 1) > _NOTICEABLE:
                    changed.append((step.result, signed(step.result.expr) * ratio))
                    named.append((step.label, *changed[-1]))
    return (*_sentences(named, slip), *turned[:3])


def _corrected(formula: Expr, changed: Sequence[tuple[Part, float]]) -> float:
    def leaf(number: Expr) -> Amount:
        if number.op != "num":
            raise NoValue("a symbol has no value")
        value = float(number.value)
        for part, right in reversed(changed if number.note is not None else []):
            printed = abs(signed(part.expr))
            for scale in _SCALES if part.unit else _SCALES[:1]:
                copied = math.isclose(printed * scale, value) and (
                    len(figures(number).rstrip("0")) > 1 or number is part.number
                )
                rounded = (
                    len(figures(number)) > 2
                    and scale == 1
                    and as_result(number).meets(exactly(printed))
                    and len(figures(number).rstrip("0")) > 2
                )
                if copied or rounded:
                    return exactly(value * abs(right) / printed)
        return exactly(value)

    return Evaluation(leaf)(formula).mid


def _sentences(named: list[tuple[str, Part, float]], slip: Slip) -> list[str]:
    """The last strength that changes, and the last result of any kind."""
    latest = {label: (part, right) for label, part, right in named if label}
    if slip.wrong is not None and slip.finding.start == slip.wrong.place().start:
        latest = {label: each for label, each in latest.items() if each[0] is not slip.wrong}
    ordered = sorted(latest, key=lambda label: latest[label][0].place().start)
    telling = [label for label in ordered if _CAPACITY.fullmatch(label)][-1:] or [
        label for label in ordered if _NEED.fullmatch(label)
    ][-1:]
    sentences = []
    for label in dict.fromkeys([*telling, *ordered[-1:]]):
        part, right = latest[label]
        name = (
            shown(mul(map(sym, label.split("*")))).replace("φ ", "φ")
            if re.fullmatch(r"[\w'()]+(\*[\w'()]+)?", label)
            else label
        )
        value, printed = like(right, part.number), text_of(part.expr)
        direction = 1 if _CAPACITY.fullmatch(label) else -1 if _NEED.fullmatch(label) else 0
        side = {1: ", on the unsafe side", -1: ", on the safe side", 0: ""}[
            int(math.copysign(direction, direction * (signed(part.expr) - right))) if direction else 0
        ]
        if value != printed:
            sentences.append(
                f"{name} on line {part.place().line} is {value} and not {printed} {pretty_unit(part.unit)}".strip()
                + side
            )
    return sentences


__all__ = ["Fraction", "consequences"]
