"""Every command on rule files about other materials and subjects."""

import math
import tomllib
from pathlib import Path

import pytest

import rcsym

FILES = Path(__file__).with_name("files")
BAR = (FILES / "bar.toml").read_text(encoding="utf-8")
STEEL = {"A": 50, "I": 2000, "L": 5, "E": 210, "fy": 355, "alpha": 0.34}
# A file, a target, its givens, its value by hand, a true formula and a false one.
SUBJECTS = [
    ("bar", "N", {"A": 100, "E": 2e5, "fy": 400, "eps": 0.01}, 4e4, r"N = A E \varepsilon", "N = A f/2"),
    ("steel_column", "Ncr", STEEL, math.pi**2 * 168, r"N_b = \chi A f_y", r"N_{cr} = \pi E I/L^2"),
    (
        "channel", "Q", {"b": 2, "y1": 1, "S": 0.01, "n": 0.02}, 10 * 0.5 ** (2 / 3),
        r"y_2 = \frac{y_1}{2}(\sqrt{1 + 8F_r^2} - 1)", r"y_2 = \frac{y_1}{2}(\sqrt{1 + 4F_r^2} - 1)",
    ),
    (
        "timber", "M", {"b": 100, "h": 300, "fc": 20, "ft": 40}, 5e7,
        r"M = \frac{f_c b h^2}{6} \frac{3f_t - f_c}{f_t + f_c}",
        r"M = \frac{f_c b h^2}{6} \frac{3f_t + f_c}{f_t + f_c}",
    ),
    (
        "footing", "q", {"P": 600, "M": -600, "B": 2, "L": 3}, 400,
        r"q_{max} = \frac{P}{BL}(1 + 6|e|/L)", r"q_{max} = \frac{P}{BL}(1 + 3e/L)",
    ),
    (
        "stress", "tresca", {"sx": 30, "sy": -30, "tau": 40}, 100,
        r"\sigma_v^2 = \sigma_x^2 - \sigma_x\sigma_y + \sigma_y^2 + 3\tau^2", r"\sigma_1 = \sigma_x + r",
    ),
    ("circuit", "P", {"U": 12, "R1": 500, "R2": 1000, "RL": 1}, 0.036, "U = I R_1 + V", "U = I R_1 - V"),
    (
        "bending", "M", {"b": 12, "h": 100, "E": 1e4, "kappa": 1e-5}, 1e5,
        r"M = E \kappa b h^3/12", r"M = E \kappa b h^3/6",
    ),
    (
        "prestress", "a", {"As": 1000, "fc": 20, "fy": 400, "b": 300, "d": 500, "P": 59000}, 90,
        "M_n = (A_s f_s + P)(d - a/2)", "M_n = (A_s f_s - P)(d - a/2)",
    ),
]  # fmt: skip


@pytest.mark.parametrize(("name", "target", "givens", "value", "true", "false"), SUBJECTS, ids=[s[0] for s in SUBJECTS])
def test_every_command(cli, name, target, givens, value, true, false):
    rules = FILES / f"{name}.toml"
    (derived,) = cli("derive", target, "--rules", rules, "--format", "json").json()["derivations"]
    assert derived["status"] == "proved"
    assert r"\end{document}" in cli("derive", target, "--rules", rules, "--format", "latex").out
    assert float(rcsym.derive(target, rules=rules).expr.subs(symbols(rules, target, givens))) == pytest.approx(value)
    kernel = rcsym.kernel(target, rules=rules)
    assert kernel(**givens) == pytest.approx(value)
    assert "every regime" in str(kernel.certificate)
    assert cli("kernel", target, "--rules", rules, "--lang", "c").status == 0
    assert [rcsym.check(each, rules=rules).verdict for each in (true, false)] == ["holds", "refuted"]
    audit = rcsym.audit(text=f"$${true}$$\n\n$${false}$$", rules=rules)
    assert [each.verdict for each in audit.statements] == ["verified", "refuted"]
    assert cli("rules", "--rules", rules).status == 0


def symbols(rules, target, givens):
    return {each: givens[each.name] for each in rcsym.derive(target, rules=rules).expr.free_symbols}


def alone(given, equations, **quantities):
    rules = {f"rule{at}": {"equation": each} for at, each in enumerate(equations)}
    return {"given": given.split(), "quantities": quantities, "rules": rules}


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: ("# Stäbe\n" + text.replace(" ", "\N{NO-BREAK SPACE}")).encode("cp1252"),
        lambda text: text.replace("1e-5", "1e\N{MINUS SIGN}5").replace(">=", "≥").replace("A * f", "A × f").encode(),
    ],
)
def test_however_it_was_saved(tmp_path, saved):
    (path := tmp_path / "bar.toml").write_bytes(saved(BAR))
    assert rcsym.derive("N", rules=path).expr == rcsym.derive("N", rules=tomllib.loads(BAR)).expr


def test_primes_and_superscripts():
    rules = alone("d d_prime", ["z = (d − d′)²"], d={}, d_prime={"symbol": "d′"}, z={})
    assert rcsym.derive("z", rules=rules).branches[0].latex == "z = (d - d')^{2}"


def test_an_edited_file_is_read_again(tmp_path):
    for factor in (1, 2):
        (path := tmp_path / "bar.toml").write_text(BAR.replace("A * f", f"{factor} * A * f"))
        assert rcsym.kernel("N", rules=path)(A=100, E=2e5, fy=400, eps=0.01) == factor * 4e4


def test_a_number_beside_a_ratio_of_unlike_units_is_a_pure_number():
    rules = alone("e L", ["k = min(0.5, e/L)"], e={"unit": "mm"}, L={"unit": "m"}, k={})
    assert rcsym.kernel("k", rules=rules)(e=[100, 900], L=1).tolist() == pytest.approx([0.1, 0.5])


def test_a_full_linear_system():
    equations = [" + ".join(f"{1 + 9 * (i == j)}*x{j}" for j in range(5)) + f" = p + {i}" for i in range(5)]
    rules = alone("p", equations, p={}, **{f"x{i}": {"signed": True} for i in range(5)})
    assert rcsym.derive("x2", rules=rules).status == "proved"
    assert rcsym.kernel("x2", rules=rules)(p=5) == pytest.approx(0.5)


def test_two_solutions_are_not_proved_until_one_is_chosen():
    rules = alone("s p", ["x*(s - x) = p"], s={"range": [5, 9]}, p={"range": [1, 4]}, x={})
    assert rcsym.derive("x", rules=rules).status == "unknown"
    assert rcsym.kernel("x", rules=rules | {"requires": ["2*x < s"]})(s=5, p=4) == pytest.approx(1)
    assert rcsym.kernel("x", rules=rules | {"requires": ["2*x > s"]})(s=5, p=4) == pytest.approx(4)
    assert rcsym.check(r"x = (s - \sqrt{s^2 - 4p})/2", rules=rules | {"requires": ["2*x > s"]}).verdict == "refuted"


def test_a_rule_for_a_given_of_the_model():
    rules = alone("depth", ["d = depth - 60[mm]"], depth={"unit": "mm", "range": [300, 900]}) | {"extends": "singly"}
    section = {"As": 1000, "fc": 28, "fy": 420, "b": 300}
    assert rcsym.kernel("Mn", rules=rules)(depth=560, **section) == pytest.approx(rcsym.kernel("Mn")(d=500, **section))


def test_a_derived_constant_is_judged(root):
    rules = root / "examples" / "parabola_rectangle.toml"
    verdicts = [rcsym.check(rf"\alpha_R = {each}", rules=rules).verdict for each in ("17/21", "0.81", "0.85")]
    assert verdicts == ["holds", "approximate", "refuted"]


def test_the_output_does_not_replace_the_rules(cli, tmp_path):
    (path := tmp_path / "bar.toml").write_text(BAR)
    assert cli("derive", "--rules", path, "-o", path).status == 2


def test_another_law_under_the_name_of_the_models():
    rules = {"extends": "singly", "rules": {"tension_steel": {"equation": "fs = min(Es*eps_s, 1.25*fy)"}}}
    assert rcsym.kernel("a", rules=rules)(As=1020, fc=20, fy=400, b=300, d=500) == pytest.approx(100)


def test_a_file_without_givens():
    rules = {key: value for key, value in tomllib.loads(BAR).items() if key != "given"}
    assert rcsym.derive("N", rules=rules).given == ("A", "E", "fy", "eps")
    assert rcsym.check("N = 2 A f", rules=rules).verdict == "refuted"


def test_a_kernel_refuses_what_the_rules_do_not_allow():
    with pytest.raises(rcsym.DomainError):
        rcsym.kernel("q", rules=FILES / "footing.toml")(P=100, M=-900, B=2, L=3)
