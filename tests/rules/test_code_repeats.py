"""A rule that only repeats the mechanics, under a name of its own, changes nothing."""

import pytest

import rcsym

BEAM = {"b": 900, "bw": 300, "hf": 100, "d": 450, "As": 5000, "As_prime": 600, "d_prime": 60, "fc": 28, "fy": 420}
RECTANGLE = {"b": 300, "d": 450, "As": 1500, "fc": 28, "fy": 420}
NAMES = ("Mn", "rho_b", "rho_max", "As_max", "rho_limit")


@pytest.mark.parametrize(
    ("parent", "equation"),
    [
        ("aci318-99", "R = Mn/(b*d**2)"),
        ("aci318-99", "a = beta1*c"),
        ("aci318-99", "a_f = min(a, hf)"),
        ("aci318-14", "R = Mn/(b*d**2)"),
        ("aci318-14", "eps_s = eps_cu*(d - c)/c"),
        ("aci318-14", "rho = As/(b*d)"),
        ("aci318-14", "eps_t = eps_cu*(dt/c - 1)"),
        ("ec2-2004", "xi = c/d"),
        ("ec2-2004", "K = Mn/(b*d**2*fc)"),
    ],
)
def test_the_limits_stay(parent, equation):
    code = {"extends": parent, "only": {"strength": {"rules": {"again": {"equation": equation}}}}}
    for beam in (RECTANGLE, BEAM):
        found, inherited = (rcsym.analyze(code=each, **beam) for each in (code, parent))
        assert [getattr(found, name) for name in NAMES] == pytest.approx([getattr(inherited, name) for name in NAMES])


def test_the_balanced_ratio_is_derived_as_before():
    rules = {"extends": "singly", "rules": {"again": {"equation": "R = Mn/(b*d**2)"}}}
    kernel = rcsym.kernel("rho_b", rules=rules)
    assert kernel(fc=28, fy=420, d=450) == pytest.approx(0.85 * 0.85 * 28 / 420 * 600 / 1020)
    assert rcsym.check(r"\rho_b = \rho", rules=rules).conditions == ("at balance",)


@pytest.mark.parametrize("equation", ["c = a/beta1", "R*b*d**2 = Mn", "eps_s*c = eps_cu*(d - c)"])
def test_a_later_provision_is_not_taken_for_the_repeat(equation):
    rules = {"again": {"equation": equation}, "own": {"equation": "beta1 = 0.97 - fc/400[MPa]"}}
    found = rcsym.analyze(code={"extends": "aci318-99", "only": {"strength": {"rules": rules}}}, **RECTANGLE)
    assert found.rho_b == pytest.approx(0.85 * 0.9 * 28 / 420 * 600 / 1020)
