"""One mistyped value is refused, or raises an item or a question, unless docs/limits.md lists its kind."""

import random

import pytest
from slips import Trial, all_slips, is_listed, sample_values

SLIPS = random.Random(15).sample(list(all_slips(sample_values())), 30)


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    return Trial(tmp_path_factory.mktemp("sample"))


def test_the_sample_itself_raises_nothing(trial):
    assert not trial.items and {code for code, _ in trial.questions} <= {"unsaid"}


@pytest.mark.parametrize("slip", SLIPS, ids=str)
def test_a_slip_is_caught_or_is_of_a_listed_kind(trial, slip):
    assert trial.verdict(slip) != "missed" or is_listed(slip)
