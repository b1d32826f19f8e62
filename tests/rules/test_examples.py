"""The example files against published values, and against forces added up for a chosen neutral axis."""

from fractions import Fraction

import pytest

import rcsym


@pytest.fixture
def example(root):
    return lambda name: root / "examples" / f"{name}.toml"


@pytest.mark.parametrize(("target", "value"), [("alpha", Fraction(17, 21)), ("k_a", Fraction(99, 238))])
def test_parabola_rectangle(example, target, value):
    found = rcsym.derive(target, rules=example("parabola_rectangle"))
    assert (found.status, found.given, Fraction(str(found.expr))) == ("proved", (), value)
    assert found.branches[0].latex.endswith(rf"\frac{{{value.numerator}}}{{{value.denominator}}}")


def test_a_parabola_alone_fills_two_thirds(example):
    factors = rcsym.kernel(["alpha", "k_a"], rules=example("parabola_rectangle"), set={"eps_cu": 0.002})
    assert factors(b=300, x=100, fcd=20) == pytest.approx((2 / 3, 3 / 8))


@pytest.mark.parametrize(("target", "printed"), [("k1", 0.36), ("k2", 0.42)])
def test_is456_block(example, target, printed):
    found = rcsym.derive(target, rules=example("is456"))
    assert (found.status, round(float(found.expr), 2)) == ("proved", printed)


@pytest.mark.parametrize(("fy", "depth", "moment"), [(250, 0.53, 0.149), (415, 0.48, 0.138), (500, 0.46, 0.133)])
def test_is456_limits(example, fy, depth, moment):
    found = rcsym.kernel(["k_max", "Mu_lim"], rules=example("is456"))(fck=20, fy=fy, b=300, d=500)
    assert round(found.k_max, 2) == depth
    assert found.Mu_lim / (20 * 300 * 500**2) == pytest.approx(moment, abs=0.001)


COLUMN = {"As": 1500, "fc": 28, "fy": 420, "b": 300, "h": 500, "d_prime": 60}


def column_forces(c):
    block = 0.85 * 28 * 300 * 0.85 * c
    bars = [(1500 * max(-420, min(420, 600 * (c - depth) / c)), 250 - depth) for depth in (60, 440)]
    return block + sum(force for force, _ in bars), block * (250 - 0.425 * c) + sum(f * arm for f, arm in bars)


def test_column_balanced_point(example):
    found = rcsym.kernel(["c_b", "Pb", "Mb"], rules=example("column"))(**COLUMN)
    assert found == pytest.approx((440 * 600 / 1020, *column_forces(440 * 600 / 1020)))


def test_column_moment_for_a_load(example):
    assert rcsym.derive("Mn", rules=example("column")).status == "proved"
    moment = rcsym.kernel("Mn", rules=example("column"))
    for c in (80, 150, 230, 300, 450):
        load, expected = column_forces(c)
        assert moment(Pn=load, **COLUMN) == pytest.approx(expected)
