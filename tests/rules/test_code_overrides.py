"""What a user's code overrides leaves nothing stale behind. Expected values are worked out here."""

import tomllib

import pytest

import rcsym

ACI, EC2 = "aci318-14", "ec2-2004"
SECTION = {"b": 300, "d": 450, "fc": 28, "fy": 420}


def code(text, parent=ACI):
    return tomllib.loads(f'extends = "{parent}"\n{text}')


def strength(formula):
    return code(f'rules.design_strength.equation = "phiMn = {formula}"')


@pytest.mark.parametrize("rule", ["0.8*Mn", "0.9*phi*Mn", "min(phi*Mn, 0.15*fc*b*d**2)"])
@pytest.mark.parametrize(
    "formula",
    [r"\phi M_n = 0.9 A_s f_y (d-a/2)", r"\phi M_n = 0.8 A_s f_y (d-a/2)", r"M_u = \phi M_n", "M_u = R_u b d^2"],
)
def test_a_compound_symbol_is_not_judged_as_a_product(rule, formula):
    assert rcsym.check(formula, code=strength(rule)).verdict == "unchecked"


def test_the_strength_is_still_judged_by_its_own_rule():
    verdicts = [rcsym.check(f"M_u = {k} A_s f_y (d-a/2)", code=strength("0.8*Mn")).verdict for k in (0.8, 0.9)]
    assert verdicts == ["holds", "refuted"]
    assert rcsym.check(r"\phi M_n = 0.9 A_s f_y (d-a/2)", code=strength("Mn*phi")).verdict == "holds"


@pytest.mark.parametrize(
    ("parent", "text", "stale", "formula"),
    [
        (EC2, 'terms.yield_stress = "0.95*fy"', "fyd", "M_{Rd} = A_s f_{yd} z"),
        (EC2, 'terms.yield_stress = "0.95*fy"', "fyd", r"\omega = \lambda \eta \xi"),
        (EC2, 'terms.block_stress = "0.6*fc"', "fcd", r"M_{Rd} = \eta f_{cd} b \lambda x z"),
        (ACI, 'rules.stress_block.equation = "a = 0.9*c"', "beta1", r"c = a/\beta_1"),
        (ACI, 'rules.design_strength.equation = "phiMn = 0.8*Mn"', "phi", r"M_u = \phi A_s f_y (d - a/2)"),
    ],
)
def test_a_provision_that_is_passed_by_is_neither_shown_nor_judged(parent, text, stale, formula):
    usual, found = (rcsym.analyze(code=each, As=1500, **SECTION) for each in (parent, code(text, parent)))
    assert getattr(usual, stale) and getattr(found, stale) is None and found.as_json()[stale] is None
    assert found.markdown()
    assert rcsym.check(formula, code=parent).verdict == "holds"
    assert rcsym.check(formula, code=code(text, parent)).verdict == "unchecked"


def test_a_stated_yield_stress_is_the_only_one_printed():
    found = rcsym.analyze(code=code('terms.yield_stress = "0.95*fy"', EC2), As=1500, **SECTION)
    assert found.Mn == pytest.approx(1500 * 399 * (450 - 1500 * 399 / (2 * 300 * 28 / 1.5)))
    assert "365.2" not in str(found)  # 420/1.15
    restated = code('rules.steel.equation = "fyd = 0.95*fy"', EC2)
    assert rcsym.analyze(code=restated, As=1500, **SECTION).fyd == pytest.approx(399)
    assert rcsym.check("M_{Rd} = A_s f_{yd} z", code=restated).verdict == "holds"


def scaled_block(name):
    return f'quantities.{name}.value = 1.0\nterms.block_stress = "{name}*eta*fcd"'


@pytest.mark.parametrize(
    ("name", "typed"), [("lam", "lam"), ("Lam", "lam"), ("lambda_", "lambda"), ("x", "x"), ("d2", "d2"), ("DS", "ds")]
)
def test_a_users_name_wins_over_an_alias(name, typed):
    found = rcsym.analyze(code=code(scaled_block(name), EC2), As=1500, **SECTION, **{typed: 0.75})
    assert found.a == pytest.approx(1500 * 420 / 1.15 / (0.75 * 28 / 1.5 * 300))
    assert (getattr(found, name), found.beta1) == pytest.approx((0.75, 0.8))


def test_no_other_spelling_of_a_users_name_goes_to_the_inherited_quantity():
    with pytest.raises(rcsym.InputError, match="unknown name 'lambda'"):
        rcsym.analyze(code=code(scaled_block("lam"), EC2), As=1500, **SECTION, **{"lambda": 0.75})


@pytest.mark.parametrize("name", ["L", "shape", "share", "kd", "be"])
def test_a_name_that_beams_have_for_something_else_is_refused(name):
    own_input = f'given = ["{name}"]\n' + scaled_block(name).replace("value = 1.0", "range = [0.5, 1]")
    with pytest.raises(rcsym.RuleError, match=f"'{name}'.*give yours another"):
        rcsym.analyze(code=code(own_input, EC2), As=1500, **SECTION, **{name: 0.75})


def top_steel(share):
    return code(f'checks.top.condition = "As_prime >= {share}*As"')


@pytest.mark.parametrize("share", [0.2, 0.5])
def test_a_check_that_asks_for_top_steel_does_not_prevent_a_design(share):
    found = rcsym.design(code=top_steel(share), Mu=450e6, **SECTION)
    top = min(420, 600 * (found.c - found.d_prime) / found.c) * found.As_prime
    block = found.As * 420 - top
    assert 0.9 * (block * (450 - block / (2 * 0.85 * 28 * 300)) + top * (450 - found.d_prime)) == pytest.approx(450e6)
    assert found.verdict == "adequate" and found.As_prime >= share * found.As


def test_a_check_that_asks_for_top_steel_gets_it_unless_the_ratio_is_chosen():
    found = rcsym.design(code=top_steel(0.5), b=600, d=900, fc=28, fy=420, Mu=100e6)
    assert found.As == pytest.approx(1.4 / 420 * 600 * 900)
    assert found.adequate and found.As_prime == pytest.approx(0.5 * found.As)
    sized = rcsym.design(code=top_steel(0.5), b=300, fc=28, fy=420, Mu=100e6)
    assert sized.rho == pytest.approx(0.5 * 0.85 * 0.85 * 28 / 420 * 3 / 8) and not sized.adequate


@pytest.mark.parametrize(
    ("own", "name"),
    [
        (code('checks.shallow.condition = "c <= 0.1*d"'), "shallow"),
        (strength("min(phi*Mn, 0.15*fc*b*d**2)"), "strength"),  # 255 kN·m
    ],
)
def test_a_search_that_fails_names_the_check(own, name):
    with pytest.raises(rcsym.DesignError, match=f"no design was found.*'{name}'"):
        rcsym.design(code=own, Mu=300e6, **SECTION)


def test_a_rule_replaces_the_value_of_a_parent_file(tmp_path):
    (tmp_path / "parent.toml").write_text(f'extends = "{ACI}"\nquantities.phi.value = 0.8')
    (tmp_path / "child.toml").write_text('extends = "parent.toml"\nrules.factor.equation = "phi = 0.75"')
    found = rcsym.analyze(code=tmp_path / "child.toml", As=1500, **SECTION)
    assert found.phiMn == pytest.approx(0.75 * 1500 * 420 * (450 - 1500 * 420 / (2 * 0.85 * 28 * 300)))


def test_a_design_meets_both_a_least_area_and_a_least_ratio():
    own = code('rules.area.equation = "As_min = 0.002*b*d"\nrules.ratio.equation = "rho_min = 0.005"')
    found = rcsym.design(code=own, Mu=30e6, **SECTION)
    assert (found.As, found.verdict) == (pytest.approx(0.005 * 300 * 450), "adequate")
    assert "asks for more" in found.markdown()


def test_a_rule_is_told_how_to_name_the_gross_area():
    with pytest.raises(rcsym.RuleError, match=r"write gross\.area"):
        rcsym.analyze(code=code('rules.least.equation = "As_min = 0.002*Ac"'), As=1500, h=500, **SECTION)
    own = code('given = ["h"]\nrules.least.equation = "As_min = 0.002*gross.area"')
    assert rcsym.analyze(code=own, As=1500, h=500, **SECTION).As_min == pytest.approx(300)


def test_a_design_with_strength_to_spare_says_so():
    # Without top steel the section carries 0.7 × 387 = 271 kN·m, and with a trace of it 0.9 × 387 = 348 kN·m.
    own = code("only.singly.quantities.phi.value = 0.7")
    notes = [" ".join(rcsym.design(code=own, Mu=Mu, **SECTION).assumptions) for Mu in (300e6, 400e6)]
    assert ["less steel may serve" in each for each in notes] == [True, False]


def test_a_check_that_credits_top_steel_is_just_met():
    own = code('checks.top.condition = "As_prime >= 0.2*As - 100[mm^2]"')
    found = rcsym.design(code=own, Mu=300e6, **SECTION)
    assert found.verdict == "adequate"
    assert (found.As_prime, found.phiMn) == pytest.approx((0.2 * found.As - 100, 300e6), rel=1e-5)
