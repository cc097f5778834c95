import pytest
from pytest import approx

import teachbenders
from tests.helpers import assert_solution_holds, expected_rows, file_of

ROWS = expected_rows("mps/expected.tsv")
MODELS = [row for row in ROWS if not row or row["file"].startswith("models/")]


@pytest.mark.parametrize("row", MODELS, ids=file_of)
def test_a_model_is_solved_or_stops_with_true_bounds(data, row):
    problem, optimum = teachbenders.read(data / "mps" / row["file"]), float(row["expect"])
    result = teachbenders.solve(problem, time_limit=0.5)
    slack = 1e-5 * max(1, abs(optimum))
    assert result.bound - slack <= optimum <= result.objective + slack
    assert result.objective == approx(optimum, abs=slack) or result.status == "limit"
    if result.solution:
        assert_solution_holds(problem, result)
