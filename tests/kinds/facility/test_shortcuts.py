"""The shortcuts that a tree takes on large problems, tried on ones small enough to enumerate."""

import pytest

from teachbenders.kinds.facility import kind
from tests.scaled_runs import FOR_SITES, run_sites

pytestmark = pytest.mark.filterwarnings("error")  # NumPy warns of every NaN that it makes

TREES = [
    {"price_steps": "off"} | options for options in FOR_SITES if options["method"] != "classic"
]


@pytest.fixture(autouse=True)
def every_problem_is_large(monkeypatch):
    monkeypatch.setattr(kind, "_TAUGHT_PAIRS", 0)


@pytest.mark.parametrize("seed", range(0, 120, 2))  # the even seeds are UFL and CFL
def test_numbers_of_any_size_give_the_enumerated_optimum(seed):
    result, false = run_sites(seed, TREES[seed // 4 % len(TREES)])
    assert not false
    assert result.status != "limit", result.warnings
