"""A faulty rule file gets one message that names the file, the rule and the cause."""

import re
from pathlib import Path

import pytest

import rcsym

BAR = (Path(__file__).with_name("files") / "bar.toml").read_text(encoding="utf-8")


def force(equation):
    return BAR.replace("N = A * f", equation)


def with_more(text, quantities, *equations):
    rules = "".join(f'[rules.r{at}]\nequation = "{each}"\n' for at, each in enumerate(equations))
    return text.replace("[quantities]", "\n".join(["[quantities]", *quantities])) + rules


DOUBLING = "".join(f't{at + 1} = "t{at}*t{at} + t{at}"\n' for at in range(40))
FAULTS = {
    "name": (force("N = A * ff"), "rule 'force': unknown name 'ff'; did you mean f"),
    "dimensions": (force("N = A + f"), "rule 'force': unlike dimensions"),
    "gap": (BAR.replace(">= fy", ">= 1.1*fy"), "rule 'material': .* gap: none applies at E = "),
    "gap at a point": (BAR.replace(">= fy", "> fy"), "rule 'material': .* gap"),
    "overlap": (BAR.replace("< fy", "< 1.1*fy"), "'elastic' and 'yielded' overlap: both apply at E = "),
    "jump on a border": (BAR.replace("< fy", "<= fy").replace("f = fy", "f = 2*fy"), "overlap"),
    "contradiction": (with_more(BAR, [], "N = 2*A*f"), "rule 'r0': it contradicts the rules 'force'.* at A = "),
    "tied givens": (with_more(BAR, [], "E = 500*fy"), "rule 'r0': it contradicts the givens"),
    "against a model": ('extends = "singly"\nrules.mine.equation = "a = 0.8*c"', "rule 'mine'.*'stress_block'"),
    "parallel": (
        with_more(force("N = A*f*u"), ["u = {}", "v = {}"], "u + v = eps", "u + v = 2*eps"),
        "contradiction in the rules 'r0' and 'r1'",
    ),
    "undetermined": (with_more(force("N = k*A*f"), ["k = {}"]), "do not determine.* with k as well"),
    "in no rule": (force("f = f"), "do not determine N"),
    "negative": (force("N = -A*f"), "rule 'force'.*signed = true"),
    "empty domain": ('requires = ["eps > 1"]\n' + BAR, "requires: no sampled values"),
    "varying cases": (force("N = A*integral(f, eps, 0, 1)"), "rule 'force': cannot integrate f: it varies with eps"),
    "toml": (BAR + "[[[", "not valid TOML.*line"),
    "escape": (BAR.replace("'\\varepsilon'", '"\\varepsilon"'), "single quotes"),
    "tab": (BAR.replace("'\\varepsilon'", '"\\tau"'), "single quotes"),
    "type": (BAR.replace("[10, 1e4]", '"wide"'), "quantity 'A': 'range' must be a list"),
    "model": ('extends = "singlyy"', "extends: .*did you mean singly"),
    "empty": ("", "no rules"),
    "binary": ("\0\1\2" * 99, "not a text file"),
    "nested lists": ("given = " + "[" * 9999, "nested too deeply|not valid TOML"),
    "python": (force("N = open(A).read()"), "not plain arithmetic"),
    "tower": (force("N = A*f*9**9**9**9"), "exponent"),
    "powers": (force("N = A*f*((eps**24)**24)**24"), "exponents multiply"),
    "number": (force("N = A*f*1e99**20"), "usable size"),
    "brackets": (force("N = A*" + "(" * 5000 + "f" + ")" * 5000), "levels deep"),
    "expansion": (force("N = A*f*(1 + eps + f/E + fy/E + f/fy + E/fy)**24"), "too many"),
    "terms": (BAR + '[terms]\nt0 = "eps + 1"\n' + DOUBLING, "more than 5,000 parts"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_one_message(cli, tmp_path, fault):
    text, cause = FAULTS[fault]
    (path := tmp_path / "faulty.toml").write_text(text)
    done = cli("derive", "N", "--rules", path)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert re.search(f"faulty.toml.*({cause})", done.err), done.err


@pytest.mark.parametrize("text", [BAR.replace("< fy", "<= fy"), with_more(BAR, [], "N/A = f")])
def test_an_agreed_border_and_a_repeated_rule_are_no_faults(tmp_path, text):
    (path := tmp_path / "bar.toml").write_text(text)
    assert rcsym.derive("N", rules=path).status == "proved"


def test_a_gap_that_the_domain_never_reaches_is_no_fault(tmp_path):
    (path := tmp_path / "bar.toml").write_text(BAR.replace(">= fy", ">= fy and eps < 0.1"))
    assert rcsym.derive("N", rules=path).status == "proved"


@pytest.mark.parametrize("rules", [3, "missing.toml", BAR, {"rules": {"a": {"equation": None}}}])
def test_what_is_not_a_rule_file(rules):
    with pytest.raises(rcsym.Error):
        rcsym.derive("N", rules=rules)
