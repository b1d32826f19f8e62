import json
import tomllib
from pathlib import Path

import pytest

import rcsym

LECTURES = tomllib.loads(Path(__file__).with_name("lecture_examples.toml").read_text(encoding="utf-8"))
EXAMPLES = [(lecture, example) for lecture, examples in LECTURES.items() for example in examples]


def found(kind, text, code):
    values = dict(pair.split("=") for pair in text.split())
    if kind == "backwards":
        return {"As": rcsym.kernel("As", model="tee", given=list(values), code=code)(**values)}
    return (rcsym.analyze if kind == "analyze" else rcsym.design)(**values, code=code).as_json()


@pytest.mark.parametrize(
    ("lecture", "example"), EXAMPLES, ids=[f"{lecture} {each['name']}" for lecture, each in EXAMPLES]
)
def test_the_right_answers_come_out(lecture, example):
    code = "aci318-99" if lecture == "design-aids" else "aci318-14"
    runs = {"design": "answers", "backwards": "answers", "analyze": "then", "again": "then"}
    for kind in runs.keys() & example.keys():
        result = found(kind, example[kind], code)
        for name, (printed, right) in example[runs[kind]].items():
            assert result[name] / (1e6 if name in ("phiMn", "Mcr") else 1) == pytest.approx(right, rel=1e-5), name
            assert printed == pytest.approx(right, rel=0.005) or example["why"]


def test_every_example_is_here(shared):
    theirs = json.loads((shared / "lectures/examples.json").read_text(encoding="utf-8"))
    assert {(f"{lecture}.md", each["name"]) for lecture, each in EXAMPLES} == {
        (lecture, each["name"]) for lecture, examples in theirs.items() for each in examples
    }
