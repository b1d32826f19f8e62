"""A formula that holds only for some strengths is not verified where it is worked out for others."""

import pytest

import rcsym

CAPPED = {"extends": "aci318-19", "terms": {"yield_stress": "min(fy, 420[MPa])"}}
WEAKENED = {"extends": "aci318-19", "terms": {"block_stress": "0.85*min(fc, 40[MPa])"}}
FIXED = {"extends": "aci318-19", "quantities": {"rho_min": {"value": 0.004}}}
BLOCK = r"a = \frac{A_s f_y}{0.85 f'_c b} = %.1f \text{ mm}"
LEAST = r"\rho_{min} = \frac{1.4}{f_y} = %.5f"


@pytest.mark.parametrize(
    ("code", "fc", "fy", "line", "verdict"),
    [
        (CAPPED, 28, 550, BLOCK % (1500 * 550 / 7140), "unchecked"),
        (CAPPED, 28, 420, BLOCK % (1500 * 420 / 7140), "verified"),
        (FIXED, 28, 420, LEAST % (1.4 / 420), "unchecked"),
        (FIXED, 28, 350, LEAST % (1.4 / 350), "verified"),
        (WEAKENED, 50, 420, BLOCK % 49.4, "unchecked"),
        ("aci318-19", 28, 420, LEAST % (1.4 / 420), "verified"),
    ],
)
def test_the_strengths_are_the_examples(code, fc, fy, line, verdict):
    givens = f"Given $b = 300$ mm, $d = 450$ mm, $A_s = 1500$ mm², $f'_c = {fc}$ MPa, $f_y = {fy}$ MPa."
    report = rcsym.audit(text=f"{givens}\n\n$${line}$$\n", code=code)
    assert report.statements[-1].verdict == verdict
    assert [each.severity for each in report.findings] == ["note"] * (verdict == "unchecked")
