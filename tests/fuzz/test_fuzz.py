"""A short run of each fuzzer, always with the same inputs."""

import pytest

from fuzz import audit, latex, rules, values
from fuzz.harness import Target, fuzz

HANG = 60


@pytest.mark.parametrize(("module", "cases"), [(latex, 1500), (values, 15_000), (rules, 1000), (audit, 200)])
def test_nothing_but_an_rcsym_error_is_raised(module, cases):
    tally = fuzz(module.TARGET, seed=0, cases=cases, limit=HANG)
    assert tally.failures == {}
    assert tally.outcomes["read"] > cases / 50


def test_a_crash_and_a_hang_are_both_caught():
    def attempt(text):
        while int(text):
            pass

    tally = fuzz(Target(lambda random: random.choice("01x"), attempt), seed=0, cases=12, limit=0.05)
    assert {kind.split()[0]: text for kind, text in tally.failures.items()} == {"TooSlow": "1", "ValueError": "x"}
