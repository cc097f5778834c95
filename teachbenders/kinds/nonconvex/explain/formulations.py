"""Each family of nonconvex problems written out. The files of models/ are the source.

A symbol for a datum is the name of its field in the problem's file, so the data need no key.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from teachbenders.explain.document import Line, Part, Row, Table
from teachbenders.explain.formulation import Formulation
from teachbenders.explain.numbers import figure
from teachbenders.kinds.nonconvex.models import NONCONVEX_MODELS
from teachbenders.model.blocks import BlockProblem

_MOST_NUMBERS = 30  # of one line of data, and lines of one field

_SCALE = Formulation(
    "Economies of scale",
    algebra=[
        ("min Σ_k (root_cost(k) √Y(k) + unit_cost(k) Y(k))", "concave"),
        ("Σ_k Y(k) ≥ demand", "enough"),
        ("0 ≤ Y(k) ≤ most(k), whole", ""),
    ],
    symbols=[("Y(k)", "the batches that plant k makes. Y1 is Y(1)")],
    split=[
        ("Master", "keeps the row on demand"),
        ("Block", "one for each plant: it chooses Y(k), and pays that plant's cost"),
        ("Q", "what a Benders master would have: an estimate of plant 1's cost"),
    ],
)

_CIRCLES = Formulation(
    "Cutting circles from rectangles",
    algebra=[
        ("min Σ_k (W(k) H(k) used(k) − Σ_i π r(i)² y(i,k))", "the trim"),
        ("Σ_k y(i,k) = 1", "cut once"),
        ("y(i,k) ≤ used(k)", "k is used"),
        ("r(i) ≤ p(i,k) ≤ (W(k), H(k)) − r(i)", "inside k"),
        ("  if i is cut from k", ""),
        ("|p(i,k) − p(j,k)| ≥ r(i) + r(j)", "no overlap"),
        ("  if both i and j are cut from k", ""),
    ],
    symbols=[
        ("y(i,k)", "1 if circle i is cut from rectangle k. C2@R1 is y(2,1)"),
        ("used(k)", "1 if rectangle k is used. Its sides are W(k) and H(k)"),
        ("r(i)", "the radius of circle i"),
        ("p(i,k)", "its centre in rectangle k; for circle 2, x(C2) and y(C2)"),
    ],
    split=[
        ("Master", "keeps the rows that cut each circle once, such as cut(C1)"),
        ("Block", "one for each rectangle, with the other rows. The last is not convex"),
    ],
)

_CAPACITY = Formulation(
    "Capacity planning with queues",
    algebra=[
        ("min Σ_it (running_cost(i) U(i,t)", "running,"),
        ("  + work_cost(i) W(i,t)", "working,"),
        ("  + build_cost(i) discount^(t−1) build(i,t))", "building"),
        ("U(i,t) ≤ build(i,1) + … + build(i,t)", "built first"),
        ("Σ_i orders(i,j,t) = demand(t,j)", "all served"),
        ("A(i,t) = Σ_j orders(i,j,t)", ""),
        ("W(i,t) = Σ_j orders(i,j,t) / rate(i,j)", ""),
        ("W(i,t) ≤ U(i,t)", "work fits"),
        ("A (U − W) ≥ margin × W U, for each i and t", "short queues"),
    ],
    symbols=[
        ("U(i,t)", "units of type i that run in period t. U1_2 is U(1,2)"),
        ("build(i,t)", "units built then. It and U are whole, from 0 to max_units"),
        ("orders", "those for product j that go to type i; at least 0"),
        ("A, W", "the rate of arrivals at a type, and the work that they bring"),
    ],
    split=[
        ("Master", "chooses build, and keeps the first row, such as have(U1_1)"),
        ("Block", "one for each period, T1 and so on, with the rest. The last row is not convex"),
    ],
)

_WATER = Formulation(
    "A waste-water network",
    algebra=[
        ("min Σ_t (module_cost(t) T(t) + pipe_cost pipe(t))", "design"),
        ("  + the mean of Σ_t treating_cost(t) in(t)", "treating"),
        ("Σ_t sent(k,t) ≤ flow(k)", "streams"),
        ("in(t) = Σ_k sent(k,t) + on(t−1)", "inflow"),
        ("in(t) ≤ module × T(t)", "capacity"),
        ("on(t) ≤ in(t), and on(t) = 0 without pipe(t)", "pipes"),
        ("in(t) m(t) = Σ_k concentration(k) sent(k,t)", "mixing"),
        ("  + (1 − removal(t−1)) m(t−1) on(t−1)", ""),
        ("Σ_k (concentration(k) − limit) flow(k)", "outfall"),
        ("  ≤ Σ_t removal(t) in(t) m(t)", ""),
    ],
    symbols=[
        ("T(t)", "the whole number of modules at treatment unit t. T1 is T(1)"),
        ("pipe(t)", "1 if a pipe leads from unit t to the next; the last has none"),
        ("sent(k,t)", "the water from stream k to unit t, such as flow(S1,T1)"),
        ("on(t)", "the water from unit t to the next, such as flow(T1,T2)"),
        ("in, m", "a unit's inflow, and its concentration. No variable is negative"),
    ],
    split=[
        ("Master", "chooses the design, T and pipe, which all of the scenarios must share"),
        (
            "Block",
            "one for each scenario, with all of the rows. Products make it nonconvex",
        ),
    ],
)

_BATCH = Formulation(
    "A multiproduct batch plant",
    algebra=[
        ("min Σ_j unit_cost(j) N(j)", "the design, and"),
        ("  + the mean of (size_cost Σ_i B(i)", "each scenario"),
        ("  + running_cost H Σ_j N(j))", ""),
        ("size_factor(i,j) B(i) ≤ volume(j)", "a batch fits"),
        ("n(i) B(i) ≥ demand(i)", "enough is made"),
        ("T(i) N(j) ≥ time(i,j)", "no stage lags"),
        ("Σ_i n(i) T(i) ≤ H ≤ horizon", "all in time"),
    ],
    symbols=[
        ("N(j)", "the units at stage j: whole, from 1 to max_units. N1 is N(1)"),
        ("n, B, T", "in a scenario, product i's batches, their size, and their cycle time"),
        ("H", "the hours for which the plant runs in that scenario"),
    ],
    split=[
        ("Master", "chooses the design N, which all of the scenarios must share"),
        (
            "Block",
            "one for each scenario, with all of the rows. Products make it nonconvex",
        ),
    ],
)

_FORMULATIONS = {
    "scale": _SCALE,
    "circles": _CIRCLES,
    "capacity": _CAPACITY,
    "water": _WATER,
    "batch": _BATCH,
}


def family_formulation(problem: BlockProblem) -> Formulation:
    """The model of the problem's family, with the problem's data."""
    shapes = NONCONVEX_MODELS[problem.kind].shapes
    return replace(_FORMULATIONS[problem.kind], data=_data_parts(problem.data, shapes))


def _data_parts(data: Mapping[str, Any], shapes: Mapping[str, tuple[str | int, ...]]) -> list[Part]:
    """Each field, what it is listed by, and its numbers. A table takes a line for each row."""
    rows = []
    for field, shape in shapes.items():
        indices = [index for index in shape if isinstance(index, str)]
        labels = [field, f"by {', '.join(indices)}" if indices else ""]
        lines = np.atleast_2d(data[field])
        for line in lines[:_MOST_NUMBERS]:
            numbers = [figure(value) for value in line[:_MOST_NUMBERS]]
            if len(line) > _MOST_NUMBERS:
                numbers.append("…")
            rows.append(Row([*labels, ", ".join(numbers)]))
            labels = ["", ""]
        if len(lines) > _MOST_NUMBERS:
            rows.append(Row(["", "", "…"]))
    return [Line("The data:", "head"), Table((), "lll", rows)]
