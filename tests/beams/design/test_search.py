"""Where the direct design fails a check, a search finds steel that passes. Expected values are worked out here."""

import csv
import math

import pytest

import rcsym

SECTION = {"b": 300, "d": 450, "h": 500, "fc": 35, "fy": 420}
BARS = {"b": 300, "h": 500, "fc": 35, "fy": 420, "bar": "20mm"}


def checking(condition):
    return {"extends": "aci318-19", "checks": {"own": {"condition": condition}}}


@pytest.mark.parametrize(
    "code",
    [
        checking("As >= 0.005*Ac"),
        checking("As/(b*h) >= 0.005"),
        {"extends": "aci318-19", "requires": ["rho >= 1/180"]},
    ],
)
def test_a_least_area_in_any_form_is_provided(code):
    found = rcsym.design(code=code, Mu=50e6, **SECTION)
    assert (found.As, found.As_prime, found.verdict) == (pytest.approx(750), 0, "adequate")
    assert "found by trial" in found.markdown()


def test_top_steel_raises_the_axis_to_a_share_of_the_height():
    found = rcsym.design(code=checking("c <= 0.2*h"), Mu=380e6, **SECTION)
    block, top_stress = 0.85 * 35 * 300 * 80, 600 * (100 - 65) / 100
    top = (380e6 / 0.9 - block * (450 - 40)) / (top_stress * (450 - 65))
    assert (found.As, found.As_prime) == pytest.approx(((block + top * top_stress) / 420, top), rel=1e-5)


def test_eurocode_keeps_within_four_per_cent(cli, tmp_path):
    found = rcsym.design(code="ec2-2004", b=300, d=450, h=500, fc=50, fy=400, Mu=780e6)
    fyd, width, top = 400 / 1.15, 300 * 50 / 1.5, found.As_prime
    a = (6000 - top) * fyd / width
    assert found.As == pytest.approx(6000) and found.verdict == "adequate"
    assert width * a * (450 - a / 2) + top * fyd * (450 - 65) == pytest.approx(780e6)
    (tmp_path / "in.csv").write_text("b,d,h,fc,fy,Mu\n300,450,500,50,400,780e6\n300,450,500,50,400,200e6\n")
    cli("design", tmp_path / "in.csv", "--code", "ec2-2004", "-o", tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row["adequate"] for row in rows] == ["yes", "yes"] and float(rows[0]["As [mm2]"]) == pytest.approx(6000)


def test_bars_are_added_for_a_least_area():
    found = rcsym.design(code=checking("As >= 0.005*Ac"), Mu=50e6, **BARS)
    assert (found.As, found.As_required) == pytest.approx((3 * math.pi * 100, 750))


def test_the_steel_needed_beside_bars_meets_the_checks_too():
    found = rcsym.design(code=checking("As_prime >= 0.3*As"), Mu=50e6, **BARS)
    assert found.adequate and found.As_prime_required == pytest.approx(0.3 * found.As_required)


def test_a_check_that_no_steel_meets_still_fails():
    found = rcsym.design(code=checking("h >= 900[mm]"), Mu=50e6, **SECTION)
    assert found.verdict == "inadequate" and any("found none" in each for each in found.assumptions)
