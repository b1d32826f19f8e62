"""No rule, range or check of a user's code is passed over. Expected values are worked out here."""

import math
import tomllib

import pytest

import rcsym

BEAM = {"b": 300, "d": 450, "h": 550, "As": 460, "fc": 28, "fy": 420, "Mu": 5e7}
SECTION = {"b": 300, "d": 450, "fc": 25, "fy": 500}
MODULUS = 'rules.concrete_modulus.equation = "Ec = 5000[MPa^0.5]*sqrt(fc)"\n'
CRACKING = 'rules.rupture.equation = "fr = 0.00015*Ec"\nchecks.cracking.condition = "phiMn >= 1.2*Mcr"\n'
STRAIN = "quantities.eps_t.range = [0.0075, 0.1]"


def code(text, parent="aci318-14"):
    return tomllib.loads(f'extends = "{parent}"\n{text}')


@pytest.mark.parametrize(
    ("text", "typed"), [("quantities.n.value = 15", {}), ('rules.n.equation = "n = 15"', {}), ("", {"n": 15})]
)
def test_a_modular_ratio_leaves_the_modulus_alone(text, typed):
    found = rcsym.analyze(code=code(MODULUS + CRACKING + text), **BEAM | typed)
    fr, bars = 0.00015 * 5000 * math.sqrt(28), 14 * 460
    y = (300 * 550**2 / 2 + bars * 450) / (300 * 550 + bars)
    inertia = 300 * (y**3 + (550 - y) ** 3) / 3 + bars * (450 - y) ** 2
    assert (found.n, found.Mcr) == pytest.approx((15, fr * inertia / (550 - y)))
    assert (found.verdict, found.unused) == ("inadequate", ())
    assert found.markdown()


def test_a_stated_modulus_is_the_one_that_is_compiled_and_checked():
    own = code(MODULUS + CRACKING + "quantities.n.value = 15")
    assert rcsym.kernel("fr", model="uncracked", code=own)(fc=36) == pytest.approx(4.5)
    assert rcsym.check(r"E_c = 5000 \sqrt{f'_c}", code=own).verdict == "holds"


@pytest.mark.parametrize(
    ("text", "typed", "unused"),
    [
        (MODULUS, {"n": 15}, ("Ec",)),
        ("quantities.n.value = 15", {"Ec": 26000}, ("Ec",)),
        (CRACKING, {"n": 15, "Ec": 26000}, ()),
        ('rules.outer.equation = "dt = d + 30[mm]"', {"dt": 460}, ("the rule for dt",)),
        ("quantities.f_top.range = [1, 10]", {}, ("the range of f_top",)),
        (STRAIN, {}, ()),
    ],
)
def test_what_has_no_bearing_is_named(text, typed, unused):
    assert rcsym.analyze(code=code(text), **BEAM | typed).unused == unused


@pytest.mark.parametrize(
    ("parent", "text", "typed", "message"),
    [
        ("aci318-14", MODULUS + "quantities.Ec.value = 30000", {}, "both a value and a rule"),
        ("aci318-14", MODULUS + 'rules.modular_ratio.equation = "n*Ec = Es"', {"n": 15}, "Ec would not be used"),
        ("aci318-14", 'rules.outer.equation = "dt = d + 30[mm]"', {}, "give dt"),
        ("ec2-2004", 'quantities.m.value = 20\nrules.eta.equation = "eta = 0.9"', {}, "eta would not be used"),
        # c = 2500*420/(0.85*28*300*0.85) = 173.0, and 0.003*(450 - c)/c = 0.0048.
        ("aci318-14", STRAIN, {"As": 2500}, "0.0075 to 0.1, but this section has eps_t = 0.0048"),
        ("aci318-14", "only.service.quantities.fs.range = [1, 100]", {"M": 6e7}, "range of fs_service"),
        ("aci318-14", "only.singly.quantities.b.range = [400, 900]", {}, "range of b is 400 to 900 mm"),
    ],
)
def test_what_cannot_be_heeded_is_refused(parent, text, typed, message):
    with pytest.raises(rcsym.Error, match=message):
        rcsym.analyze(code=code(text, parent), **BEAM | typed)


def test_a_range_holds_in_a_design_and_a_table(cli, tmp_path):
    with pytest.raises(rcsym.DesignError, match="range of eps_t"):
        rcsym.design(code=code(STRAIN), Mu=3e8, d_prime=135, **SECTION)  # below the deepest axis that is allowed
    (tmp_path / "own.toml").write_text(f'extends = "aci318-14"\n{STRAIN}')
    (tmp_path / "beams.csv").write_text("b,d,As,fc,fy\n300,450,1000,28,420\n300,450,2500,28,420\n")
    cli("analyze", tmp_path / "beams.csv", "--code", tmp_path / "own.toml", "-o", tmp_path / "out.csv")
    rows = (tmp_path / "out.csv").read_text().splitlines()[1:]
    assert ["range of eps_t" in row for row in rows] == [False, True]


def test_a_design_keeps_within_an_inherited_check_beside_a_stated_limit():
    found = rcsym.design(
        code=code('rules.most.equation = "As_max = 0.04*web*d"', "ec2-2004"), Mu=3.3e8, h=500, d_prime=50, **SECTION
    )
    x, fyd = 0.45 * 450, 500 / 1.15
    force = 25 / 1.5 * 300 * 0.8 * x
    top = (3.3e8 - force * (450 - 0.4 * x)) / (fyd * 400)
    assert (found.As, found.As_prime) == pytest.approx((force / fyd + top, top))
    assert found.verdict == "adequate" and found.markdown()


@pytest.mark.parametrize("condition", ["eps_t >= 0.009", "c/d <= 0.25", "eps_t - 0.009 >= 0", "c < d/4"])
def test_a_design_keeps_within_any_ceiling(condition):
    own = code(f'checks.own.condition = "{condition}"')
    topped = rcsym.design(code=own, Mu=3.3e8, **SECTION)
    sized = rcsym.design(code=own, Mu=3.3e8, b=300, fc=25, fy=500, share=1)
    assert (topped.c, sized.c) == pytest.approx((450 / 4, sized.d / 4))
    assert topped.verdict == sized.verdict == "adequate"
    assert topped.markdown() and sized.markdown()


@pytest.mark.parametrize("Mu", [1.8e8, 3.6e8])
@pytest.mark.parametrize(
    "condition", ["Mu/phiMn <= 0.9", "phiMn/Mu >= 1/0.9", "(Mu/phiMn)**2 <= 0.81", "0.9*phiMn - Mu >= 0"]
)
def test_a_check_of_strength_is_designed_for_however_it_is_arranged(condition, Mu):
    found = rcsym.design(code=code(f'checks.own.condition = "{condition}"'), Mu=Mu, **SECTION)
    assert (found.verdict, found.phiMn) == ("adequate", pytest.approx(Mu / 0.9))
    assert found.markdown()


def test_a_second_rule_for_the_strength_is_told_which_rule_to_replace():
    equation = '.equation = "Mn = As*fs*min(0.95*d, d - a/2)"'
    with pytest.raises(rcsym.Error) as refusal:
        rcsym.analyze(code=code("rules.lever" + equation), **BEAM)
    assert str(refusal.value) == (
        "code: rule 'lever': the rule 'moment_equilibrium' gives Mn already; "
        "to replace it, write rules.moment_equilibrium"
    )
    found = rcsym.analyze(code=code("rules.moment_equilibrium" + equation), **BEAM)
    assert found.Mn == pytest.approx(460 * 420 * 0.95 * 450)


@pytest.mark.parametrize("moment", [1.5e8, 4e8])
@pytest.mark.parametrize("flange", [{}, {"b": 600, "bw": 300, "hf": 60}])
def test_a_sheet_is_written_where_both_stresses_have_factors(moment, flange):
    factored = code("""
terms = { block_stress = "alpha1*phi_c*fc", yield_stress = "phi_s*fy" }
quantities = { alpha1 = {}, phi_c = { value = 0.65 }, phi_s = { value = 0.85 } }
rules.alpha1.equation = "alpha1 = max(0.67, 0.85 - 0.0015*fc/1[MPa])"
""")
    found = rcsym.design(code=factored, **{"b": 300, "d": 450, "fc": 28, "fy": 420, "Mu": moment} | flange)
    sheet = found.latex()
    if moment == 1.5e8 and not flange:
        a = 450 - math.sqrt(450**2 - 2 * moment / 0.9 / (0.808 * 0.65 * 28 * 300))
        assert f"= {a:.4g}" in sheet


SPAN = 'given = ["L0"]\nchecks.slender.condition = "L0/d <= 20"\nquantities.L0.unit = "m"\n'


@pytest.mark.parametrize("bounds", ["", "quantities.L0.range = [1, 30]"])
def test_a_bare_number_is_not_read_in_mm_where_metres_may_be_meant(bounds, cli, tmp_path):
    with pytest.raises(rcsym.Error, match=r"L0 = 12: the file declares it in m, .* as in 12m or 12mm"):
        rcsym.analyze(code=code(SPAN + bounds), L0=12, **BEAM)
    for span in ("12m", 12000):
        found = rcsym.analyze(code=code(SPAN + bounds), L0=span, **BEAM)
        assert (found.L0, found.checks[-1].value) == pytest.approx((12000, 12000 / 450))
    (tmp_path / "own.toml").write_text(f'extends = "aci318-14"\n{SPAN}{bounds}')
    (tmp_path / "beams.csv").write_text("L0\n12\n12000\n")
    typed = [f"{name}={value}" for name, value in BEAM.items()]
    done = cli("analyze", tmp_path / "beams.csv", *typed, "--code", tmp_path / "own.toml")
    assert done.status == 2 and "declares it in m" in done.out.splitlines()[1] and "slender" in done.out.splitlines()[2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('quantities.fc.unit = "ksi"', "quantity 'fc': a unit applies only to a value or a range"),
        (SPAN + 'checks.long.condition = "L0 >= 8"', "check 'long': 8 could be in m or"),
        (SPAN + 'requires = ["L0 >= 8"]', "requires: 8 could be in m or"),
        (SPAN + "only.strength.quantities.L0.range = [1, 30]", "quantity 'L0': its numbers could be in m or"),
    ],
)
def test_a_unit_that_would_be_passed_over_is_refused(text, cause):
    with pytest.raises(rcsym.Error, match=cause):
        rcsym.analyze(code=code(text), L0="6m", **BEAM)


def test_a_unit_is_that_of_the_value_beside_it():
    assert rcsym.analyze(code=code('quantities.Es = { unit = "GPa", value = 190 }'), **BEAM).Es == 190000


RATIO = """
checks.ratio.condition = "sr <= sr_most"
[only.service]
quantities = { sr = {}, sr_most = { value = 0.4 } }
rules.sr.equation = "sr = fs/fy"
"""


@pytest.mark.parametrize("moment", [2e7, 7e7])
def test_a_check_may_name_an_own_quantity_of_service(moment):
    found = rcsym.analyze(code=code(RATIO), M=moment, n=8, **BEAM)
    if moment == 7e7:
        share = 8 * 460 / (300 * 450)
        stress = moment / (460 * 450 * (1 - (math.sqrt(2 * share + share**2) - share) / 3))
    else:
        y = (300 * 550**2 / 2 + 7 * 460 * 450) / (300 * 550 + 7 * 460)
        stress = 8 * moment * (450 - y) / (300 * (y**3 + (550 - y) ** 3) / 3 + 7 * 460 * (450 - y) ** 2)
    check = next(each for each in found.checks if each.name == "ratio")
    assert (check.value, check.limit, check.passed) == (pytest.approx(stress / 420), 0.4, moment == 2e7)
    assert found.markdown() and found.unused == ()


def test_such_a_check_asks_for_the_service_moment():
    found = rcsym.analyze(code=code(RATIO), **BEAM)
    assert found.unchecked == ("ratio",) and "give M" in str(found)


@pytest.mark.parametrize(("tag", "service", "failure"), [("service", 190000, 200000), ("strength", 200000, 190000)])
def test_a_constant_with_another_value_in_service_is_told(tag, service, failure):
    found = rcsym.analyze(code=code(f"only.{tag}.quantities.Es.value = 190000"), **BEAM)
    assert (found.Es, found.n) == pytest.approx((failure, service / (4700 * math.sqrt(28))))
    assert any(f"In service Es = {service} MPa" in each and f"Es = {failure} MPa" in each for each in found.assumptions)
    assert found.markdown()


LIGHT = {"b": 300, "d": 450, "fc": 28, "fy": 420, "Mu": 2e7}


@pytest.mark.parametrize(
    ("check", "least", "is_noted"),
    [
        ("false", 0, False),
        ('{ condition = "As >= 0.75*As_min" }', 0.75 * 1.4 / 420 * 300 * 450, False),
        ('{ condition = "As >= 0.002*web*d" }', 0.002 * 300 * 450, False),
        ('{ condition = "As/As_min >= 0.75" }', 1.4 / 420 * 300 * 450, True),
    ],
)
def test_a_design_follows_the_check_of_the_least_steel(check, least, is_noted):
    a = 450 - math.sqrt(450**2 - 2 * 2e7 / (0.9 * 0.85 * 28 * 300))
    found = rcsym.design(code=code(f'checks."minimum steel" = {check}'), **LIGHT)
    assert (found.As, found.verdict) == (pytest.approx(max(least, 0.85 * 28 * 300 * a / 420)), "adequate")
    assert ("less steel may serve" in " ".join(str(found).split())) == is_noted
    assert ("governs" in found.markdown()) == bool(least)


@pytest.mark.parametrize("tag", ["flange", "tee"])
def test_a_section_for_a_flange_is_listed_where_the_flange_is_in_tension(tag):
    own = code(f'only.{tag}.rules.least_ratio.equation = "rho_min = 0.008"')
    beam = {"b": 900, "bw": 300, "hf": 100, "d": 450, "As": 1500, "fc": 28, "fy": 420}
    sagging, hogging = rcsym.analyze(code=own, **beam), rcsym.analyze(code=own, flange="tension", **beam)
    assert (sagging.As_min, sagging.unused) == (pytest.approx(0.008 * 300 * 450), ())
    assert (hogging.rho_min, "rho_min" in hogging.unused) == (pytest.approx(1.4 / 420), True)
