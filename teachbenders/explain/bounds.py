"""Both bounds, now and by iteration."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from teachbenders.core.step import State, Step
from teachbenders.explain.document import Chart, Pane, Role, Row, Series, Table
from teachbenders.explain.numbers import amount, figure, look_alike

_MOST_POINTS = 200  # of a curve; a longer history is thinned out evenly
_MOST_MARKERS = 12  # a curve with more points has a marker only on its last
_ROOM = 14  # characters for a bound, beside its name on a screen of 80 columns
_ROOM_BESIDE_SIDE = 6  # the same, if the name is followed by "(upper)" or "(lower)"


def _fitted(value: float) -> str:
    """A figure that stays on one line. A long one loses its cents, and then its commas."""
    if len(amount(value)) <= _ROOM:
        return amount(value)
    whole = round(value)
    return amount(whole) if len(amount(whole)) <= _ROOM else figure(whole)


def bound_series(state: State, dim: bool = False) -> list[Series]:
    """A curve and its markers for each bound, by iteration. `dim` is for a run to compare with."""
    history = state.sign * np.array(state.history()).reshape(-1, 2)
    kept = np.linspace(0, len(history) - 1, min(len(history), _MOST_POINTS)).astype(int)
    series = []
    bounds: list[tuple[Role, str]] = [("conservative", "●"), ("optimistic", "○")]
    for column, (bound, marker) in enumerate(bounds):
        role: Role = "dim" if dim else bound
        x = (kept + 1).tolist()
        y = history[kept, column].tolist()
        series.append(Series(x, y, role))
        marked = slice(None) if len(x) <= _MOST_MARKERS else slice(-1, None)
        name = "" if dim else f"{bound} bound"
        series.append(Series(x[marked], y[marked], role, marker=marker, paper_label=name))
    return series


def bounds_pane(step: Step, changed: Role = "", rivals: Sequence[tuple[str, State]] = ()) -> Pane:
    """Both bounds as figures, with a mark on the one that `changed`, and their chart.

    `rivals` are other runs on the same problem, each with a label, to be drawn behind this one.
    """
    last = max(2, step.state.iteration, *(state.iteration for _, state in rivals))
    series: list[Series] = []
    for label, state in rivals:
        first, *rest = bound_series(state, dim=True)
        series += [replace(first, label=label), *rest]
    chart = Chart(series + bound_series(step.state), [(1, "1"), (last, f"iteration {last:,}")])

    gap = step.state.conservative - step.state.optimistic
    if not look_alike(step.conservative, step.optimistic) and gap < math.inf:
        title = f"Bounds, {_fitted(gap)} apart"
    else:
        title = "Bounds"
    return Pane(title, [_bounds_table(step, changed)], chart)


def _bounds_table(step: Step, changed: Role) -> Table:
    conservative = _fitted(step.conservative)
    optimistic = _fitted(step.optimistic)
    if changed == "conservative":
        conservative = f"▸{conservative}"
    if changed == "optimistic":
        optimistic = f"▸{optimistic}"

    conservative_name = "● conservative"
    optimistic_name = "○ optimistic"
    if max(len(amount(step.conservative)), len(amount(step.optimistic))) <= _ROOM_BESIDE_SIDE:
        minimising = step.state.sign > 0
        conservative_name += " (upper)" if minimising else " (lower)"
        optimistic_name += " (lower)" if minimising else " (upper)"
    rows = [
        Row([conservative_name, conservative], "conservative"),
        Row([optimistic_name, optimistic], "optimistic"),
    ]
    return Table((), "lr", rows)
