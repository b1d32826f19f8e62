"""A user's code file, in every command. Expected values are worked out here."""

import ast
import json
import re
import tomllib

import pytest

import rcsym
from rcsym.engine.model.schema import RuleFile, validate
from rcsym.formula.parse import parse
from rcsym.rules.choices import DEFAULT_CODE, FOLDER
from rcsym.rules.code_schema import CODE_KEYS

VARIANT = """title = "A national variant"
extends = "aci318-19"
terms.block_stress = "0.82*fc"
quantities.eps_cu.value = 0.0033
rules.beta1.equation = "beta1 = 0.8"
"""
BEAM = {"b": 300, "d": 450, "As": 1500, "fc": 40, "fy": 420}
A = 1500 * 420 / (0.82 * 40 * 300)
MN = 1500 * 420 * (450 - A / 2)


def code(text, parent="aci318-14"):
    return tomllib.loads(f'extends = "{parent}"\n{text}')


@pytest.fixture
def variant(tmp_path):
    (tmp_path / "variant.toml").write_text(VARIANT)
    return tmp_path / "variant.toml"


def test_a_variant_derives_analyses_designs_and_compiles(variant):
    found = rcsym.analyze(code=variant, Mu=0.9 * MN, **BEAM)
    assert (found.a, found.c, found.Mn) == pytest.approx((A, A / 0.8, MN))
    assert found.eps_t == pytest.approx(0.0033 * (450 * 0.8 / A - 1))
    assert (found.verdict, found.code) == ("adequate", str(variant))
    assert "A national variant" in found.markdown()
    section = {name: value for name, value in BEAM.items() if name != "As"}
    assert rcsym.design(code=variant, Mu=0.9 * MN, **section).As == pytest.approx(1500)
    assert rcsym.kernel("Mn", code=variant)(**BEAM) == pytest.approx(MN)
    balanced = rcsym.derive("rho_b", code=variant, given="fc,fy")
    assert balanced.status == "proved"
    assert float(balanced.expr.subs({each: BEAM[each.name] for each in balanced.expr.free_symbols})) == pytest.approx(
        0.82 * 0.8 * 40 / 420 * 660 / 1080
    )


def test_a_variant_checks_and_audits(variant, cli, tmp_path):
    assert rcsym.check(r"a = \frac{A_s f_y}{0.82 f'_c b}", code=variant).verdict == "holds"
    assert rcsym.check(r"a = \frac{A_s f_y}{0.85 f'_c b}", code=variant).verdict == "refuted"
    assert rcsym.check(r"c_b = \frac{660}{660 + f_y} d", code=variant).verdict == "holds"
    notes = tmp_path / "notes.md"
    notes.write_text("$a = \\frac{A_s f_y}{0.82 f'_c b}$\n\n$a = \\frac{A_s f_y}{0.85 f'_c b}$\n")
    assert [each.line for each in rcsym.audit(notes, code=variant).findings] == [3]
    (tmp_path / "rcsym.toml").write_text('code = "variant.toml"')
    done = cli("audit", str(notes), "--format", "json")
    assert [each["line"] for each in json.loads(done.out)["files"][0]["findings"]] == [3]


def test_an_edited_file_is_read_again(variant):
    rcsym.analyze(code=variant, **BEAM)
    variant.write_text(VARIANT.replace("0.82", "0.41"))
    assert rcsym.analyze(code=variant, **BEAM).a == pytest.approx(2 * A)


def test_a_file_may_extend_another(variant):
    child = variant.with_name("child.toml")
    child.write_text('extends = "variant.toml"\nrules.mine.equation = "phi = 0.8"')
    assert rcsym.analyze(code=child, **BEAM).phiMn == pytest.approx(0.8 * MN)


def test_the_output_does_not_replace_the_code(variant, cli):
    assert cli("rules", "--code", str(variant), "-o", str(variant), "--format", "text").status == 2
    assert variant.read_text() == VARIANT


def test_values_are_converted_for_the_other_system():
    own = code('quantities.Es.value = 210000\nterms.yield_stress = "min(fy, 400[MPa])"')
    found = rcsym.analyze(code=own, units="us", b=12, d=20, As=2, fc=4000, fy=60000)
    assert (found.Es, found.fs) == pytest.approx((210000 * 145.0377, 400 * 145.0377), rel=1e-6)


def test_a_function_is_no_name_of_another_model():
    own = code('terms.yield_stress = "min(fy, 400[MPa])"\nrules.least.equation = "As_min = max(0.01*web*d, 9[mm^2])"')
    found = rcsym.analyze(code=own, **BEAM)
    assert (found.fs, found.As_min, found.regime) == (400, pytest.approx(1350), "tension steel yields")
    assert found.rho_b == pytest.approx(0.85 * (0.85 - 0.05 * 12 / 7) * 40 / 400 * 600 / 1000)
    assert found.markdown()


def test_a_national_value_is_no_longer_a_books_choice():
    formula = r"f_{cd} = 0.85 f_{ck}/\gamma_c"
    assert rcsym.check(formula, code="ec2-2004").verdict == "holds"
    assert rcsym.check(formula, code=code("quantities.alpha_cc.value = 0.95", "ec2-2004")).verdict == "refuted"


@pytest.mark.parametrize(
    ("condition", "more", "verdict"),
    [
        ("phiMn >= 1.2*Mcr", {}, "unchecked"),
        ("phiMn >= 1.2*Mcr", {"h": 500}, "adequate"),
        ("phiMn >= 9*Mcr", {"h": 500}, "inadequate"),
        ("As >= 0.002*Ac", {}, "unchecked"),
        ("As <= 0.04*Ac", {}, "adequate"),
        ("c <= min(0.1*d, 10[cm])", {}, "inadequate"),
        ("eps_s >= 2*eps_y", {}, "adequate"),
        ("As_prime <= As", {}, "adequate"),
        ("cover >= 30[mm]", {}, "unchecked"),
    ],
)
def test_a_check_of_ones_own(condition, more, verdict, cli, tmp_path):
    path, values = tmp_path / "own.toml", BEAM | {"Mu": 1e8} | more
    path.write_text(f'extends = "aci318-14"\nchecks."=own".condition = "{condition}"')
    found = rcsym.analyze(code=path, **values)
    assert found.verdict == verdict
    assert found.markdown()
    (tmp_path / "beams.csv").write_text(",".join(values) + ("\n" + ",".join(map(str, values.values()))) * 2)
    table = cli("analyze", str(tmp_path / "beams.csv"), "--code", str(path), "--format", "json")
    assert [row["verdict"] for row in json.loads(table.out)["rows"]] == [verdict] * 2
    assert ",=own" not in cli("analyze", str(tmp_path / "beams.csv"), "--code", str(path)).out


def test_analyze_and_design_take_rules():
    rules = code('given = ["kt"]\nquantities.kt.range = [0.5, 1]\nterms.block_stress = "kt*fc"', "singly")
    assert rcsym.analyze(rules=rules, kt=0.82, **BEAM).Mn == pytest.approx(MN)
    assert rcsym.analyze(rules=rules, kt=0.82, bw=200, hf=100, **BEAM).Mn == pytest.approx(MN)
    designed = rcsym.design(rules=rules, kt=0.82, Mu=0.9 * MN, b=300, d=450, fc=40, fy=420)
    assert designed.As == pytest.approx(1500)
    assert designed.markdown()
    with pytest.raises(rcsym.Error, match="kt is missing"):
        rcsym.analyze(rules=rules, **BEAM)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('terms.blockstress = "0.8*fc"', "did you mean block_stress"),
        ("quantities.eps_uc.value = 0.0035", "no rule uses it"),
        ("quantities.eps_cu.value = 3.5", "outside its range"),
        ("quantities.fy.value = 400", "one of the givens"),
        ('terms.block_stress = "0.8*fc*b"', "unlike dimensions"),
        ('rules.beta1.equation = "beta1 = 0.8*fck"', "unknown name 'fck'"),
        ('checks.strenght.clause = "1"', "did you mean strength"),
        ("checks.strength = false", "none compares the strength"),
        ('checks.own.condition = "As > 0 and d > 1"', "not one comparison"),
        ('checks.own.condition = "Asx > 1"', "no result has 'Asx'"),
        ('only.strenght.terms.block_stress = "fc"', "unknown tag"),
        ('books.notation = [{ symbols = { Z = "nothing" } }]', "no quantity or term"),
        ('books.situations = [{ note = "x", assume = ["As > 1"] }]', "does not set a quantity"),
        ('rules.least.equation = "As_min = 0.002*bw*d"', "has As_min but not bw; write web"),
        ('terms.block_stress = "0.85*fc*d/h"', "has block_stress but not h"),
        ('unit = ["si"]', "unknown key 'unit'"),
    ],
)
def test_a_fault_is_named(text, message):
    with pytest.raises(rcsym.Error, match=message):
        rcsym.analyze(code=code(text), **BEAM)


def test_the_built_in_files_are_valid():
    paths = [path for path in FOLDER.rglob("*.toml") if path.stem not in ("bar", "implied-checks")]
    assert len(paths) > 15
    for path in paths:
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        validate(RuleFile(path.name, {key: value for key, value in table.items() if key not in CODE_KEYS}))


@pytest.mark.parametrize("name", ["aci318-19", "aci318-99"])
def test_a_copy_of_a_built_in_file_is_the_same_code(name, tmp_path):
    (tmp_path / "copy.toml").write_bytes((FOLDER / "codes" / f"{name}.toml").read_bytes())
    beam = BEAM | {"As_prime": 400, "d_prime": 60, "h": 500, "Mu": 1e8, "M": 5e7}
    copy, own = (rcsym.analyze(code=each, **beam).as_json() for each in (tmp_path / "copy.toml", name))
    assert copy | {"code": name, "assumptions": []} == own | {"assumptions": []}


def test_a_copy_of_the_eurocode_is_the_same_code(tmp_path):
    (tmp_path / "copy.toml").write_bytes((FOLDER / "codes" / "ec2-2004.toml").read_bytes())
    copy, own = (rcsym.analyze(code=each, **BEAM).Mn for each in (tmp_path / "copy.toml", "ec2-2004"))
    assert copy == pytest.approx(own)


def test_conventions_map_symbols_to_names(root):
    general = tomllib.loads((root / "rcsym/checker/meaning/book_conventions.toml").read_text(encoding="utf-8"))
    codes = (tomllib.loads(path.read_text(encoding="utf-8")) for path in (FOLDER / "codes").rglob("*.toml"))
    for books in (general, *(each.get("books", {}) for each in codes)):
        for meanings in (each for entry in books.get("notation", ()) for each in entry["symbols"].values()):
            for meaning in [meanings] if isinstance(meanings, str) else meanings:
                assert parse(meaning.partition("@")[0]).op == "sym", meaning


def test_no_python_names_a_code_but_the_default(root):
    for path in (each for each in (root / "rcsym").rglob("*.py") if each.name != "arguments.py"):
        source = ast.unparse(ast.parse(path.read_text(encoding="utf-8"))).replace(DEFAULT_CODE, "")
        assert not re.search(r"(?<![a-z])(aci|ec ?2|eurocode|en ?1992)(?![a-z])", source, re.IGNORECASE), path


SECTION = {"b": 300, "d": 450, "fc": 28, "fy": 420}


@pytest.mark.parametrize(
    ("parent", "text", "passing", "failing"),
    [
        (
            "ec2-2004",
            'rules.strength_reduction.equation = "phi = 0.85"',
            {"As": 1500, "Mu": 186e6},
            {"As": 1500, "Mu": 188e6},
        ),
        ("aci318-99", 'rules.most_ratio.equation = "rho_max = 0.5*rho_b"', {"As": 1900}, {"As": 1925}),
        ("aci318-19", 'rules.most.equation = "As_max = 0.01*web*d"', {"As": 1340}, {"As": 1360}),
        ("aci318-19", 'checks.mine.condition = "As >= 0.01*web*d"', {"As": 1360}, {"As": 1340}),
        (
            "aci318-19",
            'rules.least_steel.equation = "As_min = min(rho_min*web*d, 4*Mu/(3*0.81*d*fy))"',
            {"As": 176},
            {"As": 173},
        ),
    ],
)
def test_what_a_file_states_bears_on_the_verdict(parent, text, passing, failing):
    beam = SECTION | {"Mu": 20e6, "h": 500, "code": code(text, parent)}
    assert [rcsym.analyze(**beam | each).verdict for each in (passing, failing)] == ["adequate", "inadequate"]


def test_a_check_with_the_web_is_made_for_every_shape_in_a_table(cli, tmp_path):
    (tmp_path / "own.toml").write_text('extends = "aci318-19"\nchecks.mine.condition = "As >= 0.01*web*d"')
    rows = ["300,,,1340", "300,,,1360", "900,300,100,1340", "900,300,100,1360"]
    (tmp_path / "beams.csv").write_text("b,bw,hf,As,d,fc,fy,Mu [kNm]\n" + "".join(f"{r},450,28,420,20\n" for r in rows))
    lines = cli("analyze", tmp_path / "beams.csv", "--code", tmp_path / "own.toml").out.splitlines()
    assert ["mine" in line for line in lines[1:]] == [True, False, True, False]


def test_a_rule_that_fits_no_model_is_refused():
    text = 'rules.least_steel.equation = "As_min = 0.004*web*h"'
    with pytest.raises(rcsym.Error, match="no model has As_min, h and web together"):
        rcsym.analyze(code=code(text, "ec2-2004"), As=400, h=500, **SECTION)
    assert rcsym.analyze(code=code(f'given = ["h"]\n{text}', "ec2-2004"), As=400, h=500, **SECTION).As_min == 600


def test_design_finds_the_least_steel_where_phi_varies():
    own = code('rules.factor.equation = "phi = min(0.9, 0.5 + 50*eps_t)"', "aci318-19")
    assert rcsym.design(code=own, Mu=150e6, **SECTION).As == pytest.approx(939.5, abs=0.1)
    As = rcsym.design(code=own, Mu=250e6, **SECTION).As
    a = As * 420 / (0.85 * 28 * 300)
    assert min(0.9, 0.5 + 50 * 0.003 * (450 * 0.85 / a - 1)) * As * 420 * (450 - a / 2) == pytest.approx(250e6)


def test_a_value_in_place_of_a_provision(cli, tmp_path):
    (tmp_path / "own.toml").write_text(
        'extends = "aci318-19"\nquantities.phi.value = 0.8\nquantities.fs_allow.value = 150'
    )
    assert "does not depend on the strain" in cli("chart", "phi", "--code", tmp_path / "own.toml").out
    assert rcsym.analyze(code=tmp_path / "own.toml", As=1500, h=500, M=50e6, **SECTION).fs_allow == 150


def test_a_rule_file_too_is_refused_where_it_fits_no_model():
    rules = {"extends": "singly", "rules": {"least_steel": {"equation": "As_min = 0.012*b*h"}}}
    with pytest.raises(rcsym.Error, match="has As_min but not h"):
        rcsym.analyze(rules=rules, As=1500, h=500, **SECTION)


def test_a_replaced_provision_takes_its_notation_with_it():
    formula, own = r"A_{s,min} = \rho_{min} 2 b_w d", code('rules.least_steel.equation = "As_min = 0.004*web*d"')
    assert [rcsym.check(formula, code=each).verdict == "holds" for each in ("aci318-14", own)] == [True, False]


def test_a_further_reduction_of_the_strength_reaches_the_design():
    own = code('rules.design_strength.equation = "phiMn = 0.9*phi*Mn"', "aci318-19")
    assert rcsym.design(code=own, Mu=150e6, **SECTION).As == pytest.approx(1052, abs=1)


@pytest.mark.parametrize(
    ("text", "parent", "message"),
    [
        ('rules.demand.equation = "1.1*Mu = phiMn"', "aci318-19", "write a check"),
        ('units = ["si", "us"]', "ec2-2004", "no provisions in US units"),
    ],
)
def test_what_would_be_passed_over_is_refused(text, parent, message):
    with pytest.raises(rcsym.Error, match=message):
        rcsym.analyze(code=code(text, parent), **BEAM)


def test_a_term_of_the_wrong_dimension_is_blamed_and_not_the_mechanics():
    code = {"extends": "aci318-19", "terms": {"block_stress": "0.82"}}
    with pytest.raises(rcsym.Error, match="term 'block_stress', as put into the rule 'force_equilibrium': unlike"):
        rcsym.derive("a", code=code)
