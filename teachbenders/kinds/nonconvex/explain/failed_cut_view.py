"""What a Benders cut would claim about a nonconvex block, beside the truth."""

import numpy as np

from teachbenders.explain.document import Chart, Line, Pane, Series
from teachbenders.explain.numbers import amount, terms
from teachbenders.model.blocks import BlockProblem

_CURVE_POINTS = 60  # at which the true cost is drawn


def tangent_pane(problem: BlockProblem) -> Pane:
    """For economies of scale: the first plant's cost a √y + b y, and its tangent at y = 1."""
    a = problem.data["root_cost"][0]
    b = problem.data["unit_cost"][0]
    most = problem.data["most"][0]
    slope = a / 2 + b
    constant = a / 2
    y = np.linspace(0, most, _CURVE_POINTS)
    series = [
        Series([0, most], [constant, constant + slope * most], "bad", "cut"),
        Series(y.tolist(), (a * np.sqrt(y) + b * y).tolist(), "truth", "true cost"),
        Series([1], [a + b], "truth", marker="●", paper_label="trial point"),
    ]
    claim = (
        f"Q ≥ {terms([(constant, ''), (slope, 'Y1')])} claims {amount(constant + slope * most)} at "
        f"Y1 = {amount(most)}, where the cost is {amount(a * most**0.5 + b * most)}."
    )
    return Pane(
        "A Benders cut at Y1 = 1",
        [Line(claim)],
        Chart(series, [(0, "0"), (most, f"Y1 = {amount(most)}")]),
    )
