"""Calculation sheets: their arithmetic, their agreement with the kernels, and what the auditor makes of them."""

import random
import re
from decimal import Decimal
from itertools import pairwise

import pytest

import rcsym
from rcsym.formula.numeric import evaluate
from rcsym.formula.parse import parse
from rcsym.formula.typeset import latex
from rcsym.render.arithmetic import figure, worked
from rcsym.render.document import Step

SIZES = {"si": (1.0, 1.0), "us": (1 / 25, 145.0)}  # of a length and a stress, near enough


def section(seed):
    """A call and its values. The seed goes through the models, the units, the codes, service and design."""
    draw = random.Random(seed)
    units = ("si", "us")[seed // 4 % 2]
    length, stress = SIZES[units]
    b, d = draw.randrange(250, 500, 25) * length, draw.randrange(400, 800, 5) * length
    values = {"b": b, "d": d, "fc": draw.randrange(21, 60) * stress, "fy": draw.randrange(280, 540, 10) * stress}
    area = round(draw.uniform(0.004, 0.06) * b * d, 2)
    if seed % 2:
        values |= {"As_prime": round(area * draw.uniform(0.1, 0.8), 2), "d_prime": draw.randrange(50, 90) * length}
    if seed // 2 % 2:
        values |= {"bw": b, "b": b * draw.choice((1.5, 2, 3)), "hf": draw.randrange(60, 140, 5) * length}
    moment = values["fc"] * b * d**2
    values |= {"units": units, "code": draw.choice(("aci318-14", "aci318-19", "aci318-99"))}
    if seed % 5 == 4:
        values.pop("As_prime", None)
        return rcsym.design, values | {"Mu": float(f"{moment * draw.uniform(0.01, 0.4):.3g}")}
    if seed % 3 == 0:
        values |= {"h": d + 75 * length, "M": float(f"{moment * draw.uniform(0.005, 0.08):.3g}")}
    return rcsym.analyze, values | {"As": area}


def chains(result):
    for block in result._document("latex", False).blocks:
        for math in block.equations if isinstance(block, Step) else ():
            yield from (node for node in math.expr.walk() if node.op == "=")


def bare(side):
    return side.args[0] if side.op == "measure" else side


def check_arithmetic(result):
    for chain in chains(result):
        numeric = [side for side in chain.args if not side.names()]
        for operands, printed in pairwise(numeric):
            scale = {"kN*m": 1e6, "kip*ft": 12000}.get(printed.name, 1)
            value = Decimal(f"{evaluate(bare(printed), {}):.12g}").normalize()
            last = min(value.as_tuple().exponent, value.adjusted() - 3)
            assert abs(evaluate(bare(operands), {}) / scale - float(value)) <= 0.5001 * 10.0**last, latex(chain, {})


def check_results(result):
    last = {chain.args[0].name: chain.args[-1] for chain in chains(result) if chain.args[0].op == "sym"}
    for name in ("a", "c", "Mn", "phiMn", "As_min", "Mcr", "f_top"):
        if name in last and getattr(result, name) is not None:
            scale = {"kN*m": 1e6, "kip*ft": 12000}.get(last[name].name, 1)
            assert evaluate(bare(last[name]), {}) * scale == pytest.approx(getattr(result, name), rel=6e-4), name
    assert {"a", "c", "Mn"} <= last.keys()


def check_audit(result):
    (report,) = rcsym.audit(text=result.markdown()).as_json()["files"]
    verdicts = [each["verdict"] for each in report["statements"]]
    assert not report["findings"]
    assert not {"refuted", "unread"} & set(verdicts) and verdicts.count("verified") >= 8


@pytest.mark.parametrize("seed", [0, 2, 4, 5, 9])
def test_a_random_sheet_is_right(seed):
    call, values = section(seed)
    result = call(**values)
    check_arithmetic(result)
    check_results(result)
    check_audit(result)


def test_operands_gain_figures_where_a_difference_cancels_them():
    sides = worked(parse("x - y"), {"x": 1000.123456789, "y": 999.987654321}, "mm")
    assert [latex(side, {}) for side in sides] == ["x - y", "1000.1235 - 999.98765", r"0.1358\ \text{mm}"]


@pytest.mark.parametrize(
    ("value", "text"), [(0.00001234567, "0.00001235"), (469.55, "469.55"), (-201891234.5, r"-201.9 \times 10^{6}")]
)
def test_numbers_keep_their_figures(value, text):
    assert latex(figure(value), {}) == text


def test_each_format_has_the_working_and_the_drawing():
    beam = rcsym.analyze(b=300, d=450, As=1800, fc=20, fy=280)
    assert r"\frac{1800 \times 280}{0.85 \times 20 \times 300} = 98.82" in beam._repr_markdown_()
    assert r"\usepackage{tikz}" in beam.latex() and "{amsmath,tikz}" in beam.latex(fragment=True)
    assert "<svg" in beam.html() and "<code>" not in beam.html()
    assert "1800 × 280" not in str(beam) and r"\times" not in beam.latex(brief=True)


def test_a_replaced_default_is_data_and_is_not_worked_out():
    text = rcsym.analyze(b=300, d=450, As=1800, fc=40, fy=280, beta1=0.8, phi=0.85).markdown()
    assert not re.search("22.2.2.4.3|21.2.2", text) and r"\frac{49.41}{0.8}" in text


def test_a_design_on_the_border_of_two_regimes_claims_no_strict_inequality():
    check_audit(rcsym.design(Mu=600e6, b=900, bw=300, hf=90, fc=28, fy=420))


def test_a_sheet_for_top_steel_that_yields_in_tension_raises_no_alarm():
    sheet = rcsym.analyze(b=1000, d=400, As=300, As_prime=200, d_prime=100, fc=40, fy=420).markdown()
    assert "yields in tension" in sheet and not rcsym.audit(text=sheet, suffix=".md").findings
