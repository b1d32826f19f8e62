"""A kernel or a derivation applies what a user's code asks, or says that it does not."""

import pytest

import rcsym

RANGED = {"extends": "aci318-19", "quantities": {"rho": {"range": [0.004, 0.015]}}}
SECTION = {"b": 300, "d": 450, "fc": 28, "fy": 420}


def test_a_range_on_a_result_bounds_a_kernel():
    kernel = rcsym.kernel("Mn", code=RANGED)
    assert kernel(As=1500, **SECTION) == pytest.approx(1500 * 420 * (450 - 1500 * 420 / (1.7 * 28 * 300)))
    assert kernel.certificate.verified and not kernel.certificate.notes
    for area in (500, 2100):
        with pytest.raises(rcsym.Error, match="rho"):
            kernel(As=area, **SECTION)


def test_a_range_without_its_inputs_is_named():
    assert any("rho <= 0.015" in each for each in rcsym.derive("beta1", code=RANGED).assumptions)
    assert "rho <= 0.015" in str(rcsym.kernel("beta1", code=RANGED).certificate)


def test_a_provision_that_is_passed_by_is_marked():
    code = {"extends": "ec2-2004", "terms": {"yield_stress": "0.95*fy"}}
    assert any("without fyd" in each for each in rcsym.derive("fyd", code=code).assumptions)
    assert not any("without fyd" in each for each in rcsym.derive("a", code=code).assumptions)


def test_a_ratio_that_is_required_is_not_defined_by_itself():
    code = {"extends": "aci318-19", "requires": ["rho >= 0.004", "eps_t >= 0.006"]}
    found = rcsym.derive("Mn", code=code)
    values = SECTION | {"As": 1500, "dt": 450}
    value = found.expr.subs({each: values[each.name] for each in found.expr.free_symbols})
    assert found.status == "proved"
    assert float(value) == pytest.approx(1500 * 420 * (450 - 1500 * 420 / (1.7 * 28 * 300)))


def test_a_bare_number_is_not_set_for_a_quantity_in_another_unit():
    code = {
        "extends": "aci318-19",
        "quantities": {"loss": {"unit": "%", "value": 0.5}},
        "terms": {"yield_stress": "fy*(1 - loss)"},
    }
    with pytest.raises(rcsym.Error, match="give its unit"):
        rcsym.kernel("fs", code=code, set={"loss": 0.8})
    assert rcsym.kernel("fs", code=code, set={"loss": "0.8%"})(As=1500, **SECTION) == pytest.approx(420 * 0.992)
