import subprocess
import sys

import pytest
import sympy


def test_derive_alone_prints_the_headline_five(cli):
    done = cli("derive")
    results = [line.split()[1] for line in done.out.splitlines() if "==>" in line]
    assert list(dict.fromkeys(results)) == ["ρb", "ρmax", "ρmax/ρb", "fs′", "a", "R"]
    assert done.out.count("Proved:") == 5
    assert max(map(len, done.out.splitlines())) <= 100


def test_json_holds_only_the_givens_and_names_each_steps_rule(cli):
    (found,) = cli("derive", "a", "--model", "doubly", "--format", "json").json()["derivations"]
    rules = {rule["name"] for rule in cli("rules", "--model", "doubly", "--format", "json").json()["rules"]}
    assert (found["target"], found["model"], found["code"], found["units"]) == ("a", "doubly", "aci318-14", "si")
    section = {"b": 250, "d": 469.5, "As": 2450, "As_prime": 1140, "d_prime": 59, "fc": 21, "fy": 350}
    values = []
    for branch in found["branches"]:
        when, expr = (sympy.sympify(branch[key]) for key in ("when", "expr"))
        assert {symbol.name for symbol in when.free_symbols | expr.free_symbols} <= set(found["given"])
        assert {step["rule"] for step in branch["steps"]} <= rules
        values += [float(expr.subs(section))] if when.subs(section) else []
    assert values == [pytest.approx(109.244, abs=1e-3)]


@pytest.mark.parametrize(
    ("name", "line", "status"),
    [
        ("flexural-design", 30, 1),
        ("flexural-design", 32, 0),
        ("design-aids", 30, 1),
        ("design-aids", 31, 1),
        ("working-stress", 142, 1),
    ],
)
def test_check_on_lines_of_the_lectures(cli, shared, name, line, status):
    done = cli("check", (shared / "lectures" / f"{name}.md").read_text(encoding="utf-8").splitlines()[line - 1])
    assert (done.status, done.out.split()[0]) == (status, "refuted" if status else "holds")
    assert ("Counterexample" in done.out and "Repair" in done.out) == bool(status)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["drive"], "did you mean derive"),
        (["derive", "--format", "jsn"], "did you mean json"),
        (["derive", "--bogus"], "--bogus"),
        (["derive", "a", "--set", "Es"], "not NAME=VALUE"),
        (["derive", "a", "--code", "aci318"], "unknown code"),
        (["rules", "-o", "no/such/folder/x.txt"], "there is no folder"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(cli, arguments, message):
    done = cli(*arguments)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


@pytest.mark.parametrize(
    ("suffix", "start"), [("tex", r"\documentclass"), ("md", "# "), ("html", "<!doctype"), ("json", "{")]
)
def test_the_suffix_chooses_the_format(cli, tmp_path, suffix, start):
    assert cli("derive", "rho_b", "-o", tmp_path / f"out.{suffix}").status == 0
    assert [path.read_text(encoding="utf-8")[: len(start)] for path in tmp_path.iterdir()] == [start]


def test_help_loads_no_heavy_library():
    code = "import sys, rcsym.cli.main as m\ntry: m.main(['--help'])\n"
    code += "finally: print({'sympy', 'numpy', 'z3'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.endswith(
        "set()\n"
    )
