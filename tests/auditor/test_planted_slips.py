"""A right calculation in any notation is verified, and the same with one slip is refuted on that line."""

import math
from dataclasses import dataclass

from hypothesis import assume, given, settings
from hypothesis import strategies as st

SHAPES = {
    "{a}*{b}+{c}": lambda a, b, c: a * b + c,
    "{a}*({b}+{c})": lambda a, b, c: a * (b + c),
    "<{a}*{b}|{c}>": lambda a, b, c: a * b / c,
    "<{a}*{b}^2|8>+{c}": lambda a, b, c: a * b**2 / 8 + c,
    "{a}*({b}+{c})-<{a}|2>": lambda a, b, c: a * (b + c) - a / 2,
    "{a}*[{b}]+{c}": lambda a, b, c: a * math.sqrt(b) + c,
}
WRAPPERS = {
    True: ("${}$", "$${}$$", r"\[{}\]", r"Hence \({}\) here.", "$$\\begin{{aligned}}{}\\end{{aligned}}$$"),
    False: ("{}", "- {}", "Then {}, as before."),
}


@dataclass
class Hand:
    latex: bool
    times: str
    comma: bool
    wrapper: str
    name: str
    unit: str

    def number(self, value):
        return f"{value:.2f}".replace(".", ("{,}" if self.latex else ",") if self.comma else ".")

    def line(self, shape, operands, result):
        text = shape.format(**dict(zip("abc", map(self.number, operands), strict=True)))
        signs = {"<": r"\frac{", "|": "}{", ">": "}", "[": r"\sqrt{", "]": "}", "(": r"\left(", ")": r"\right)"}
        if not self.latex:
            signs = {"<": "(", "|": ")/(", ">": ")", "[": "√(", "]": ")"}
        text = text.translate(str.maketrans(signs | {"*": self.times, "+": " + ", "-": " - "}))
        unit = rf"\,\text{{{self.unit}}}" if self.latex and self.unit else f" {self.unit}".rstrip()
        return self.wrapper.format(f"{self.name}{text} = {self.number(result)}{unit}")


@st.composite
def hands(draw):
    latex = draw(st.booleans())
    times = (r" \times ", r" \cdot ", " * ") if latex else (" × ", " x ", "*", " · ")
    names, units = ("", "Q = ", "z_1 = "), ("", "kN", "mm", "m", "MPa", "kips", "kgf", "cm")
    return Hand(
        latex,
        draw(st.sampled_from(times)),
        draw(st.booleans()),
        *(draw(st.sampled_from(each)) for each in (WRAPPERS[latex], names, units)),
    )


calculations = st.tuples(
    st.sampled_from(sorted(SHAPES)), st.tuples(*[st.integers(1100, 9900).map(lambda n: n / 100)] * 3)
)


@settings(max_examples=120)
@given(hands(), calculations, st.sampled_from((0.55, 0.8, 0.93, 0.98, 1.02, 1.1, 1.4, 3)))
def test_a_right_line_is_verified_and_a_slip_is_found(audit, hand, calculation, factor):
    shape, operands = calculation
    right = SHAPES[shape](*operands)
    assume(right > 5)

    report = audit("Some words.", hand.line(shape, operands, right))
    assert (report.findings, [each.verdict for each in report.statements]) == ((), ["verified"])

    report = audit("Some words.", hand.line(shape, operands, right * factor))
    assert [(each.line, each.severity) for each in report.findings] == [(3, "error")]
