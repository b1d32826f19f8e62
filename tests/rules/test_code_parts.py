"""What a user's code says of one kind of section reaches that kind, and no other. Values are worked out here."""

import tomllib

import pytest

import rcsym

DOUBLY = {"b": 300, "d": 450, "As": 2400, "As_prime": 1200, "d_prime": 60, "fc": 28, "fy": 420, "Mu": 480e6}
TEE = {"b": 900, "bw": 300, "hf": 80, "fc": 28, "fy": 420, "Mu": 600e6}
PLAIN = {"b": 300, "d": 450, "As": 1500, "fc": 28, "fy": 420}
FORCES = 'rules.force_equilibrium.equation = "0.85*fc*b*a = As*fs"'
MOMENTS = 'rules.moment_equilibrium.equation = "Mn = As*fs*(d - a/2)"'


def code(text, parent="aci318-14"):
    return tomllib.loads(f'extends = "{parent}"\n{text}')


@pytest.mark.parametrize(
    ("text", "stress", "phi"),
    [
        ('only.tee.terms.block_stress = "0.7*fc"', 0.7, 0.9),
        ('only.flange.terms.block_stress = "0.7*fc"', 0.7, 0.9),
        ('only.singly.terms.block_stress = "0.7*fc"', 0.85, 0.9),
        ("only.tee.quantities.phi.value = 0.8", 0.85, 0.8),
        ("only.singly.quantities.phi.value = 0.8", 0.85, 0.9),
    ],
)
def test_a_flange_is_charted_and_sized_by_its_own_provisions(text, stress, phi):
    chart = rcsym.chart("rt", fc=28, phi=True, code=code(text)).columns
    assert chart["phiR_T"][chart["hf_over_d"].index(0.2)] == pytest.approx(phi * stress * 28 * 0.9)
    found, force = rcsym.design(code=code(text), **TEE), stress * 28 * 900 * 80
    assert (found.d, found.As, found.a) == pytest.approx((600e6 / (phi * force) + 40, force / 420, 80))


def test_a_thick_flange_gets_the_least_ductile_depth():
    found = rcsym.design(code=code("only.tee.quantities.phi.value = 0.8"), **TEE | {"Mu": 50e6})
    assert found.d == pytest.approx(80 / 0.85 * 8 / 3)


def test_a_chart_that_would_depend_on_the_size_is_refused():
    with pytest.raises(rcsym.Error, match="size of the section"):
        rcsym.chart("rt", fc=28, code=code('terms.block_stress = "fc*min(0.85, 500[mm]/d)"'))


def test_a_chart_does_not_show_what_the_file_has_replaced():
    with pytest.raises(rcsym.Error, match="without phi"):
        rcsym.chart("phi", code=code('rules.r.equation = "phiMn = 0.8*Mn"'))
    stricter = code('checks.ductility.condition = "eps_t >= 0.0075"')
    for kind in ("phi", "r"):
        notes = " ".join(rcsym.chart(kind, code=stricter).as_json()["assumptions"])
        assert "limits of its own" in notes and "0.004" not in notes


@pytest.mark.parametrize("name", ["rho_max", "rho_limit"])
def test_restating_an_inherited_ratio_changes_no_verdict(name):
    beam = DOUBLY | {"As": 3200, "As_prime": 1800, "d_prime": 65, "fc": 21, "fy": 500, "Mu": 400e6}
    same = code(f'rules.{name}.equation = "{name} = 0.75*rho_b"', "aci318-99")
    assert rcsym.analyze(code=same, **beam).verdict == "adequate"
    assert rcsym.analyze(code=same, **beam | {"As": 3270}).verdict == "inadequate"  # the limit is 3264


@pytest.mark.parametrize("text", [FORCES, MOMENTS, f'without = ["force_equilibrium"]\n{FORCES.replace("force_", "")}'])
def test_a_rectangles_equation_serves_a_rectangle_alone(text):
    assert rcsym.analyze(code=code(text), **PLAIN).Mn == pytest.approx(630e3 * (450 - 630e3 / (1.7 * 28 * 300)))
    with pytest.raises(rcsym.Error, match="leaves out the top steel"):
        rcsym.analyze(code=code(text), **DOUBLY)
    with pytest.raises(rcsym.Error, match="leaves out the flange"):
        rcsym.kernel("Mn", model="tee", code=code(text))


def test_a_block_as_wide_as_the_flange_is_refused_in_a_tee():
    with pytest.raises(rcsym.Error, match="overhangs twice"):
        rcsym.analyze(code=code('terms.block.force = "0.85*fc*b*a"'), d=450, As=3000, **TEE)


def test_top_steel_may_be_set_aside_on_purpose():
    found = rcsym.analyze(code=code('only.doubly.without = ["top_bars"]'), **DOUBLY)
    assert found.Mn == pytest.approx(1008e3 * (450 - 1008e3 / (1.7 * 28 * 300)))


def law(stress, parent):
    return code(f'only.strength.rules.tension_steel.equation = "fs = min(Es*eps_s, {stress})"', parent)


@pytest.mark.parametrize("stress", ["1.25*fy", "0.87*fy"])
def test_balance_does_not_outlive_the_law_that_it_rests_on(stress):
    with pytest.raises(rcsym.Error, match="in place of a steel law"):
        rcsym.analyze(code=law(stress, "aci318-99"), **PLAIN)
    found = rcsym.analyze(code=law(stress, "aci318-14"), **TEE | PLAIN | {"b": 900})
    assert (found.as_json().get("rho_b"), found.as_json().get("Asf")) == (None, None) and found.markdown()
    for formula in (r"c_b=\frac{600}{600+f_y}d", r"c_b=\frac{600}{600+0.87f_y}d", r"A_{sf}=0.85f'_c(b-b_w)h_f/f_y"):
        assert rcsym.check(formula, code=law(stress, "aci318-99")).verdict == "unchecked"


@pytest.mark.parametrize("stress", ["fy", "fy + 0.01*(Es*eps_s - fy)"])
def test_a_law_that_yields_where_the_code_says_keeps_its_balance(stress):
    assert rcsym.analyze(code=law(stress, "aci318-99"), **PLAIN).rho_b == pytest.approx(0.85**2 * 28 / 420 / 1.7)


def test_a_sum_may_be_restated():
    own = code('terms.moment = "As*fs*0.8*d"')
    assert rcsym.analyze(code=own, **PLAIN).Mn == pytest.approx(630e3 * 360)
    assert rcsym.check("M_n = A_s f_s (d - a/2)", code=own, model="singly").verdict == "refuted"
    both = code(f'terms.compression = "0.5*fc*b*a"\n{MOMENTS}')
    assert rcsym.analyze(code=both, **PLAIN).a == pytest.approx(150)
    with pytest.raises(rcsym.Error, match="leaves out the top steel"):
        rcsym.analyze(code=own, **DOUBLY)


def test_limits_that_set_a_part_aside_need_the_sum():
    text = 'only.doubly.rules.force_equilibrium.equation = "0.85*fc*b*a + As_prime*fs_prime = As*fs"'
    found = rcsym.analyze(code=code(text), **DOUBLY).as_json()
    assert found["Mn"] == pytest.approx(401.7e6, rel=2e-4) and found.get("rho_b") is None
    assert found["As_max"] == pytest.approx((23.8 * 300 * 0.85 * 168.75 + 1200 * 600 * (1 - 60 / 168.75)) / 420)
    eurocode = code(text.replace("0.85*fc", "eta*fcd"), "ec2-2004")
    assert rcsym.analyze(code=eurocode, **DOUBLY).as_json().get("rho_b") is None
    with pytest.raises(rcsym.Error, match="without the term 'compression'"):
        rcsym.analyze(code=code(text, "aci318-99"), **DOUBLY)


@pytest.mark.parametrize(
    "text",
    [
        'terms.lim = "0.6*fy"\nonly.cracked.terms.lim = "0.3*fy"',
        'terms.lim = "share_of*fy"\nterms.share_of = "0.6"\nonly.service.terms.share_of = "0.3"',
        'quantities.lim = { unit = "MPa", value = 250 }\nonly.service.quantities.lim.value = 120',
    ],
)
def test_a_check_of_service_does_not_take_a_limit_at_failure(text):
    with pytest.raises(rcsym.Error, match="stated anew for service"):
        rcsym.analyze(code=code(f'{text}\nchecks.crack.condition = "fs_service <= lim"'), h=500, M=1e8, **PLAIN)


@pytest.mark.parametrize("name", ["Ac", "kd", "phi"])
def test_a_term_does_not_take_the_name_of_a_result(name):
    with pytest.raises(rcsym.Error, match=f"term '{name}'"):
        rcsym.analyze(code=code(f'terms.{name} = "b*d"\nchecks.most.condition = "As <= 0.02*{name}"'), **PLAIN)


def test_a_design_meets_a_strength_of_the_files_own_with_the_least_steel():
    own = code(
        'quantities.Md.unit = "N*mm"\nrules.md.equation = "Md = 0.95*Mn"\nchecks.strength.condition = "Md >= Mu"'
    )
    As = rcsym.design(code=own, b=300, d=450, fc=28, fy=420, Mu=200e6).As
    assert 0.95 * 420 * As * (450 - As / 34) == pytest.approx(200e6)


def test_there_is_no_design_with_top_steel_that_does_not_count():
    with pytest.raises(rcsym.DesignError, match="does not count it"):
        rcsym.design(code=code('only.doubly.without = ["top_bars"]'), b=300, d=450, fc=28, fy=420, Mu=480e6)


def test_a_rule_file_amends_only_the_models_of_its_kind():
    beam = PLAIN | {"h": 500, "M": 1e8, "As": 2700}
    plain = rcsym.analyze(**beam)
    in_service, at_failure = (
        rcsym.analyze(rules={"extends": model, "quantities": {"Es": {"value": 150000}}}, **beam)
        for model in ("cracked", "singly")
    )
    assert (in_service.phi, in_service.n) == pytest.approx((plain.phi, 0.75 * plain.n))
    assert at_failure.n == pytest.approx(plain.n) and at_failure.phi < plain.phi


@pytest.mark.parametrize(("least", "verdict"), [(50, "inadequate"), (40, "adequate")])
def test_the_cover_that_bars_were_laid_out_with_is_checked(least, verdict):
    own = code(f'checks.cover.condition = "cover >= {least}[mm]"')
    found = rcsym.design(code=own, b=300, h=500, bar="20mm", fc=28, fy=420, Mu=150e6)
    assert found.verdict == verdict and found.markdown()


@pytest.mark.parametrize(("phi", "expected"), [(0.9, ["0.85"]), (0.85, [])])
def test_an_audit_notes_a_factor_that_is_not_the_files(phi, expected):
    text = f"$f'_c = 28$ MPa, $f_y = 420$ MPa, $\\beta_1 = 0.85$, $\\phi = {phi}$."
    findings = rcsym.audit(text=text, code=code("quantities.phi.value = 0.85")).findings
    assert [each.expected for each in findings if each.severity == "note"] == expected


def test_a_rule_with_the_moment_is_not_dropped_as_a_repeat():
    text = 'rules.{}.equation = "R = Mu/(phi*b*d**2)"'
    with pytest.raises(rcsym.Error, match=r"write rules\.resistance"):
        rcsym.analyze(code=code(text.format("own")), Mu=30e6, **PLAIN)
    found = rcsym.analyze(code=code(text.format("resistance")), Mu=30e6, **PLAIN)
    assert found.as_json()["R"] == pytest.approx(30e6 / (0.9 * 300 * 450**2))


def test_a_stated_ratio_is_the_ratio_under_any_balance():
    own = code('rules.force_equilibrium.equation = "compression = As*fs/1.15"\nquantities.rho_max.value = 0.015')
    found = [rcsym.analyze(code=own, Mu=200e6, **PLAIN | {"As": area}) for area in (2020, 2030)]  # the limit is 2025
    assert [each.verdict for each in found] == ["adequate", "inadequate"] and not found[0].unused
    with pytest.raises(rcsym.Error, match="inherited balance"):
        rcsym.analyze(code=own, **DOUBLY)


@pytest.mark.parametrize(
    "text",
    ['rules.flange.equation = "a_f = min(a, 0.8*hf)"', 'rules.force_equilibrium.equation = "compression = 0.85*As*fs"'],
)
def test_the_steel_of_the_overhangs_does_not_outlive_their_force(text):
    beam, text = TEE | {"d": 450, "As": 3400}, f"only.strength.{text}"
    found = rcsym.analyze(code=code(text), **beam)
    assert found.as_json().get("Asf") is None and found.markdown()
    assert rcsym.check("A_{sf} = 0.85 f'_c (b - b_w) h_f/f_y", code=code(text)).verdict == "unchecked"
    with pytest.raises(rcsym.Error, match="rho_f"):
        rcsym.analyze(code=code(f'{text}\nchecks.web.condition = "rho_w - rho_f <= 0.45*rho_b"'), **beam)


def test_balance_needs_one_strain_for_a_layer():
    text = 'only.strength.rules.plane_sections.equation = "eps_s = 0.4*eps_cu*(d - c)/c"'
    with pytest.raises(rcsym.Error, match="one strain"):
        rcsym.analyze(code=code(text, "aci318-99"), **PLAIN)
    both = f'{text}\nonly.strength.rules.net_tensile_strain.equation = "eps_t = 0.4*eps_cu*(dt - c)/c"'
    assert rcsym.analyze(code=code(both, "aci318-99"), **PLAIN).rho_b == pytest.approx(0.85**2 * 28 / 420 * 12 / 33)


def test_bars_are_laid_out_where_no_rule_has_the_aggregate():
    own = code("quantities.bar_spacing.value = 50\nquantities.layer_spacing.value = 50")
    assert rcsym.analyze(code=own, b=300, h=550, As="5x20mm", fc=28, fy=420).bars.layers == (3, 2)


def test_a_provision_for_service_is_listed_where_there_is_no_service():
    rules = {"extends": "cracked", "quantities": {"n": {"value": 15}}}
    assert list(rcsym.analyze(rules=rules, **PLAIN).unused) == ["n in service"]


CRACK = 'given = ["h"]\nquantities.w.unit = "mm"\nrules.crack.equation = "w = 160[mm]*fs/Es*(h - c)/(d - c)"\n'


@pytest.mark.parametrize(
    "text",
    [
        'checks.own = { condition = "M/(As*(d - c/3)) <= 165[MPa]", only = "service" }',
        'checks.own.condition = "M*c/I_cracked <= 0.35*fc"',
        CRACK + 'checks.own = { condition = "w <= 0.3[mm]", only = "service" }',
    ],
)
def test_a_check_of_service_does_not_take_the_state_at_failure(text):
    with pytest.raises(rcsym.Error, match="value at failure"):
        rcsym.analyze(code=code(text), h=500, M=1e8, **PLAIN)


@pytest.mark.parametrize(("share", "verdict"), [(0.4, "adequate"), (0.39, "inadequate")])  # Mn is 255.7 kN·m
def test_a_check_of_service_may_take_the_strength(share, verdict):
    own = code(f'checks.own = {{ condition = "M <= {share}*Mn", only = "service" }}')
    assert rcsym.analyze(code=own, h=500, M=1e8, Mu=1.5e8, **PLAIN).verdict == verdict


def test_a_law_between_two_constants_has_its_regimes():
    own = code('rules.top_steel.equation = "fs_prime = max(-400[MPa], min(400[MPa], Es*eps_s_prime))"')
    found = rcsym.analyze(code=own, **DOUBLY | {"As": 3600, "d_prime": 50})
    assert (found.fs_prime, found.a) == pytest.approx((400, (3600 * 420 - 1200 * 400) / 7140))


def test_a_flange_whose_force_grows_with_the_block_has_no_chart():
    with pytest.raises(rcsym.Error, match="depth of the block"):
        rcsym.chart("rt", fc=28, code=code('only.tee.rules.flange.equation = "a_f = min(hf, 0.15*c + 0.65*hf, a)"'))


@pytest.mark.parametrize("equation", ["0.65*compression = 0.85*As*fs", "0.7*fc*b*a = As*fs"])
def test_the_moment_has_the_compression_that_the_forces_have(equation):
    with pytest.raises(rcsym.Error, match="another compression"):
        rcsym.analyze(code=code(f'rules.force_equilibrium.equation = "{equation}"'), **PLAIN)


def test_a_stated_lever_arm_that_no_stress_has_is_listed():
    own = code('only.cracked.rules.lever_arm.equation = "j = 0.875"')
    assert "j" in rcsym.analyze(code=own, h=500, M=1e8, **PLAIN).unused
