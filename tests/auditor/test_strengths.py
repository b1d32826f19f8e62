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


GIVENS = "A concrete beam has $f'_c = 28$ MPa, $f_y = 420$ MPa, $b = 300$ mm, $d = 450$ mm and $A_s = 1500$ mm²."


def stating(equation):
    return {"extends": "aci318-19", "rules": {"own": {"equation": equation}}}


@pytest.mark.parametrize(
    ("equation", "lines"),
    [
        ("phiMn = 0.8*Mn", "$a = 88.24$ mm\n\n$\\phi M_n = 0.9 A_s f_y (d - a/2) = 230.1$ kN·m"),
        ("rho_min = 0.005", "$A_{s,min} = 1.4 b d/f_y = 450$ mm²"),
        ("rho_min = 0.005", "$\\rho_{min} = 1.4/f_y$"),
        ("eps_cu = 0.0035", "$\\rho_b = 0.85 \\times 0.85 (f'_c/f_y) 600/(600+f_y) = 0.0283$"),
        ("phi = 0.75", "$M_n = 254$ kN·m\n\n$M_u = \\phi M_n = 500$ kN·m"),
    ],
)
def test_right_arithmetic_does_not_verify_what_the_file_denies(equation, lines):
    report = rcsym.audit(text=f"{GIVENS}\n\n{lines}\n", code=stating(equation))
    assert report.statements[-1].verdict in ("unchecked", "refuted")


def test_a_factor_that_is_worked_out_for_the_example_is_not_accused():
    code = stating("alpha1 = 0.85 - 0.0015[1/MPa]*fc")
    code |= {"quantities": {"alpha1": {"symbol": r"\alpha_1"}}, "terms": {"block_stress": "alpha1*fc"}}
    line = r"$a = \frac{A_s f_y}{0.808 f'_c b} = 92.8$ mm"
    assert not rcsym.audit(text=f"{GIVENS}\n\n{line}\n", code=code).findings
