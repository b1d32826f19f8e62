"""A beam is adequate only if each check that is for it was made. Expected values are worked out here."""

import json
import tomllib

import pytest

import rcsym

SECTION = {"b": 300, "d": 450, "fc": 28, "fy": 420}
BEAM = SECTION | {"h": 500, "As": 1500, "Mu": 2e7}
TEE = {"b": 900, "bw": 300, "hf": 120}
BALANCED = 0.85 * 0.85 * 28 / 420 * 600 / 1020
MN = 1500 * 420 * (450 - 1500 * 420 / (2 * 0.85 * 28 * 300))


def code(text, parent="aci318-14"):
    return tomllib.loads(f'extends = "{parent}"\n{text}')


def checking(condition, only=""):
    return code(f'checks.own.condition = "{condition}"' + f'\nchecks.own.only = "{only}"' * bool(only))


def verdicts(own, beam, name, limit):
    """Just below a limit and just above it."""
    return [rcsym.analyze(code=own, **beam | {name: limit * each}).verdict for each in (0.999, 1.001)]


@pytest.fixture
def rows(cli, tmp_path):
    def run(text, *beams):
        names = list(dict.fromkeys(name for beam in beams for name in beam))
        lines = [names, *([str(beam.get(name, "")) for name in names] for beam in beams)]
        (tmp_path / "own.toml").write_text(f'extends = "aci318-14"\n{text}')
        (tmp_path / "beams.csv").write_text("\n".join(map(",".join, lines)))
        found = cli("analyze", tmp_path / "beams.csv", "--code", tmp_path / "own.toml", "--format", "json")
        return json.loads(found.out)["rows"]

    return run


@pytest.mark.parametrize(
    ("condition", "name", "limit", "below"),
    [
        ("0.85*As*fs*(d - a/2) + 0.85*As_prime*fs_prime*(a/2 - d_prime) >= Mu", "Mu", 0.85 * MN, "adequate"),
        ("rho - rho_prime <= 0.5*rho_b", "As", 0.5 * BALANCED * 300 * 450, "adequate"),
        ("As >= 0.006*bw*d", "As", 0.006 * 300 * 450, "inadequate"),
        ("As - Asf >= 0.006*(bw*d + (b - bw)*hf)", "As", 0.006 * 300 * 450, "inadequate"),
    ],
)
def test_a_part_that_a_section_lacks_has_no_size(condition, name, limit, below, rows):
    found = verdicts(checking(condition), BEAM, name, limit)
    assert (found[0], set(found)) == (below, {"adequate", "inadequate"})
    beams = (BEAM | {name: limit * each} for each in (0.999, 1.001))
    assert [row["verdict"] for row in rows(f'checks.own.condition = "{condition}"', *beams)] == found
    assert "that part has no size" in rcsym.analyze(code=checking(condition), **BEAM).markdown()


@pytest.mark.parametrize(
    ("condition", "verdict"), [("As_prime <= 900[mm^2]", "adequate"), ("As_prime >= 200[mm^2]", "inadequate")]
)
def test_a_check_of_top_steel_alone_is_made_without_any(condition, verdict, rows):
    found = rcsym.analyze(code=checking(condition), **BEAM)
    assert (found.verdict, found.checks[-1].value) == (verdict, 0)
    assert found.markdown()
    assert [row["verdict"] for row in rows(f'checks.own.condition = "{condition}"', BEAM, BEAM)] == [verdict] * 2


def test_a_design_follows_a_check_that_names_top_steel():
    own = code('checks.strength.condition = "phiMn - As_prime*10[MPa]*d >= 1.3*Mu"')
    found = rcsym.design(code=own, Mu=0.9 * MN / 1.3, **SECTION)
    assert found.As == pytest.approx(1500)
    assert found.markdown()


@pytest.mark.parametrize(
    ("condition", "more", "words"),
    [
        ("hf >= 100[mm]", {}, "this section has no hf"),
        ("d_prime <= 0.2*d", {"d_prime": 50}, "this section has no d_prime"),
        ("As/As_prime >= 2", {}, "this section has no As_prime"),
        ("f_bottom <= 1[MPa]", {"M": 1e8}, "this section has no f_bottom"),
        ("fs_service <= 0.2*fy", {}, "give M."),
        ("eps_inner >= 0.004", {}, "so that they are laid out"),
        ("cover >= 50[mm]", {}, "give cover."),
        ("abs(h - 600[mm]) >= 50[mm]", {"h": None}, "give h."),
    ],
)
def test_a_check_that_cannot_be_made_leaves_the_beam_unchecked(condition, more, words, rows):
    beam = {name: value for name, value in (BEAM | more).items() if value}
    found = rcsym.analyze(code=checking(condition), **beam)
    assert (found.verdict, found.unchecked) == ("unchecked", ("own",))
    assert words in " ".join(str(found).split())
    assert found.markdown()
    assert [row["unchecked"] for row in rows(f'checks.own.condition = "{condition}"', beam, beam)] == [["own"]] * 2


def test_a_check_without_a_value_is_an_error_in_a_table_too(rows):
    assert "has no value" in rows('checks.own.condition = "d*b/(dt - d) >= d"', BEAM, BEAM)[0]["error"]


@pytest.mark.parametrize(
    ("only", "more", "applies"),
    [
        ("T", TEE, True),
        ("T", TEE | {"shape": "isolated"}, True),
        ("T", TEE | {"flange": "tension"}, True),
        ("T", TEE | {"shape": "L"}, False),
        ("T", {}, False),
        ("L", TEE, False),
        ("service", {}, False),
        ("service", {"M": 1e7}, True),
        ("tension-flange", TEE, False),
    ],
)
def test_only_follows_from_the_section(only, more, applies, rows):
    found = rcsym.analyze(code=checking("As >= 0.02*bw*d", only), **BEAM | more)  # 2700 mm²
    failed = [each.name for each in found.checks if not each.passed]
    assert ("own" in failed, "check 'own'" in found.unused) == (applies, not applies)
    (row,) = rows(f'checks.own = {{ condition = "As >= 0.02*bw*d", only = "{only}" }}', BEAM | more)
    assert (row["verdict"], row["unused"]) == (found.verdict, list(found.unused))


@pytest.mark.parametrize(
    ("parent", "text", "name"),
    [
        ("aci318-99", "quantities.eps_min.value = 0.01", "eps_min"),
        ("aci318-99", "quantities.eps_tc.value = 0.005", "eps_tc"),
        ("aci318-14", 'checks."maximum steel" = false\nquantities.eps_min.value = 0.02', "eps_min"),
        ("aci318-14", "quantities.fs_allow.value = 150", "fs_allow"),
        ("aci318-14", "quantities.cover.value = 50", "cover"),
        ("aci318-14", 'rules.less.adds.moment = "-0.1[MPa]*bw*d**2"', "rule 'less'"),
        ("aci318-14", 'requires = ["hf >= 100[mm]"]', "requirement hf >= 100[mm]"),
        ("aci318-14", 'checks.own.condition = "h >= d"', "check 'own'"),
        ("ec2-2004", "quantities.rho_b.value = 0.002", "rho_b"),
        ("ec2-2004", 'terms.least_steel_width = "2*web"', "term 'least_steel_width'"),
    ],
)
def test_what_has_no_bearing_is_named(parent, text, name):
    found = rcsym.analyze(code=code(text, parent), As=1500, Mu=1e8, **SECTION)
    assert (found.verdict, found.unused) == ("adequate", (name,))


def test_what_has_a_bearing_is_not_named():
    text = 'quantities.fs_allow.value = 150\nquantities.cover.value = 50\nterms.least_steel_width = "2*web"'
    found = rcsym.analyze(code=code(text), b=300, h=500, As="3x20mm", fc=28, fy=420, M=5e7)
    assert (found.unused, found.d) == ((), 500 - 50 - 10 - 10)
    assert found.As_min == pytest.approx(1.4 / 420 * 600 * 430)


@pytest.mark.parametrize(("text", "name"), [("200[mm] <= bw <= 300[mm]", "b"), ("h <= 500[mm]", "h")])
def test_a_requirement_outlasts_a_model_without_its_quantity(text, name):
    assert verdicts(code(f'requires = ["{text}"]'), BEAM, name, BEAM[name]) == ["adequate", "inadequate"]


def test_a_requirement_on_the_moment_is_on_the_one_given(rows):
    own = code('requires = ["Mu <= 50[kN*m]"]')
    assert rcsym.analyze(code=own, **BEAM).markdown()
    with pytest.raises(rcsym.Error, match=r"has Mu = 6e\+07"):
        rcsym.analyze(code=own, **BEAM | {"Mu": 6e7})
    first, second = rows('requires = ["Mu <= 50[kN*m]"]', BEAM, BEAM | {"Mu": 6e7})
    assert (first["verdict"], "it requires" in second["error"]) == ("adequate", True)


def test_a_requirement_holds_on_a_quantity_that_no_result_shows():
    own = code('requires = ["As_b >= 2*As"]')
    assert rcsym.analyze(code=own, **BEAM | {"As": 0.499 * BALANCED * 300 * 450}).verdict == "adequate"
    with pytest.raises(rcsym.Error, match="it requires As_b"):
        rcsym.analyze(code=own, **BEAM | {"As": 0.501 * BALANCED * 300 * 450})


@pytest.mark.parametrize(
    ("condition", "limit"), [("As_max >= As_min", 1000), ("As >= 0.1*As_max", 1000), ("As/As_max <= 1.2", 1200)]
)
def test_to_name_a_limit_is_not_to_check_it(condition, limit):
    own = code(f'quantities.As_max.value = 1000\nchecks.own.condition = "{condition}"')
    assert verdicts(own, BEAM, "As", limit) == ["adequate", "inadequate"]


@pytest.mark.parametrize(
    ("text", "more", "name"),
    [
        (
            'only."tension-flange determinate".quantities.phi.value = 0.5',
            TEE | {"flange": "tension", "determinate": "no"},
            "phi",
        ),
        ("only.service.quantities.eps_cu.value = 0.004", {"M": 5e7}, "eps_cu"),
        ('requires = ["bw >= 400[mm] or h <= 100[mm]"]', {}, "requirement bw >= 400[mm] or h <= 100[mm]"),
    ],
)
def test_what_is_set_aside_is_named(text, more, name):
    found = rcsym.analyze(code=code(text), **BEAM | more)
    assert (found.phiMn, found.unused) == (pytest.approx(0.9 * MN), (name,))


def test_a_limit_that_a_rectangle_would_lose_is_refused():
    text = 'limits.As_max = { suffix = "cap", put = { As = "As_max" }, condition = "a*bw = 0.2*b*d" }'
    with pytest.raises(rcsym.Error, match="write web"):
        rcsym.analyze(code=code(text), **BEAM)


@pytest.mark.parametrize(
    ("parent", "name", "value"),
    [
        ("aci318-14", "rho_max", 0.008),
        ("aci318-14", "rho_limit", 0.008),
        ("aci318-14", "As_limit", 1080),
        ("aci318-19", "As_max", 1080),
        ("ec2-2004", "As_max", 1080),
    ],
)
def test_a_limit_may_be_a_value(parent, name, value):
    own = code(f"quantities.{name}.value = {value}", parent)
    assert verdicts(own, BEAM, "As", 0.008 * 300 * 450) == ["adequate", "inadequate"]
    found = rcsym.design(code=own, Mu=1e8, h=500, **SECTION)
    assert (found.verdict, getattr(found, name)) == ("adequate", value)
    assert found.markdown()


def test_a_balanced_ratio_that_is_a_value_can_be_derived_and_checked():
    own = code('quantities.rho_b.value = 0.01\nchecks.own.condition = "rho <= 0.75*rho_b"')
    assert verdicts(own, BEAM, "As", 0.0075 * 300 * 450) == ["adequate", "inadequate"]
    assert "ρb = 0.01" in str(rcsym.derive("rho_b", code=own))


def test_a_ratio_of_limits_has_no_internal_name():
    found = rcsym.derive("rho_max", code=code('terms.yield_stress = "min(fy, 400[MPa])"'))
    assert "ρmax/ρb = (0.003 + min(fy, 400)/Es)/0.008" in str(found)


def test_a_design_names_the_limit_that_top_steel_cannot_lift():
    own = code('rules.most.equation = "As_max = 0.02*web*d"')  # 3000 mm², which carry less than 0.9*3000*420*600
    with pytest.raises(rcsym.Error, match="stated most steel"):
        rcsym.design(code=own, b=750, bw=250, hf=80, d=600, fc=75, fy=420, Mu=9e8)


def test_a_provision_with_the_moment_needs_one():
    own = code('rules.least_steel.equation = "As_min = min(rho_min*web*d, 4*Mu/(3*0.81*d*fy))"')
    for command, more in ((rcsym.design, {}), (rcsym.analyze, {"As": 1500})):
        with pytest.raises(rcsym.Error, match="give a moment above zero"):
            command(code=own, Mu=0, **SECTION | more)


@pytest.mark.parametrize("name", ["rho_max", "rho_limit"])
def test_a_share_of_the_balanced_ratio_holds_for_a_tee(name):
    own = code(f'rules.own.equation = "{name} = 0.5*rho_b"', "aci318-99")
    half = 0.5 * (BALANCED * 300 * 450 + 0.85 * 28 * 600 * 120 / 420)
    assert verdicts(own, BEAM | TEE, "As", half) == ["adequate", "inadequate"]
    assert rcsym.analyze(code=own, **BEAM | TEE).markdown()
    designed = rcsym.design(code=own, Mu=4e8, **SECTION)
    most = 0.5 * BALANCED * 300 * 450 + designed.As_prime  # top steel yields at balance
    assert (designed.verdict, designed.As) == ("adequate", pytest.approx(most))
    assert designed.markdown()
