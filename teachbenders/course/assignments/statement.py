"""What a student reads: a homework problem as a story, as tables and as algebra."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from teachbenders.course.assignments.network import Kind, Network
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.paper.sections import Handout, Section
from teachbenders.explain.document import Line, Pane, Part, Row, Table
from teachbenders.explain.formulation import legend
from teachbenders.explain.numbers import MOST_TERMS, cost_cell, figure, limited, linear
from teachbenders.model.arrays import Matrix, Vector
from teachbenders.model.model import Model
from teachbenders.runs.registry import kind_of

_TITLES: dict[Kind, str] = {
    "ufl": "uncapacitated facility location",
    "cfl": "capacitated facility location",
    "transport": "fixed-charge transport",
}
_STORIES: dict[Kind, str] = {
    "ufl": (
        "A firm must choose at which sites to open depots. Each open site has a fixed cost, and "
        "can serve any number of customers. Every customer must be served from an open site. Which "
        "sites should open, for the least total cost?"
    ),
    "cfl": (
        "A firm must choose at which sites to open warehouses. Each open site has a fixed cost, "
        "and can ship no more than its capacity. Every customer's demand must be met, from one "
        "open site or from several. Which sites should open, for the least total cost?"
    ),
    "transport": (
        "A firm ships from its plants to its customers. No plant can send more than its supply, "
        "and every demand must be met. A route has a cost for each unit, and a fixed charge if it "
        "is used at all. Which routes should open, for the least total cost?"
    ),
}
# More rows named link than this are shown by the first alone.
_MOST_LINKS = 6


def statement(network: Network, exercise: Exercise, student: str, sheet_version: int) -> Handout:
    """The problem and the task. It tells nothing of the solution."""
    page = in_words("Homework", network, exercise, student)
    return replace(page, sections=[*page.sections, _task(network, exercise, sheet_version)])


def in_words(what: str, network: Network, exercise: Exercise, student: str) -> Handout:
    """The story with its tables, and the model with its split. The title starts with `what`."""
    model = kind_of(exercise.problem).whole_model(exercise.problem)
    whose = f" for {student}" if student else ""
    sections = [
        Section("The problem", _STORIES[network.kind], list(_tables(network))),
        Section("The model", _symbols(network, model), _split(model, exercise)),
    ]
    names = frozenset({*model.columns, *model.rows, *network.sources, *network.customers})
    return Handout(f"{what}{whose}: {_TITLES[network.kind]}", sections, names=names)


def _tables(network: Network) -> Iterator[Pane]:
    """The data, with a row for each source and a column for each customer."""
    cost = network.cost
    if network.kind == "ufl":
        parts: list[Part] = [_table(network, cost, {"fixed cost": network.fixed})]
        if np.isinf(cost).any():
            parts.append(Line("A dash means that the site cannot serve that customer."))
        yield Pane("The cost of serving each customer", parts)
    elif network.kind == "cfl":
        beside = {"capacity": network.supply, "fixed cost": network.fixed}
        yield Pane("The cost of shipping one unit", [_table(network, cost, beside, True)])
    else:
        beside = {"supply": network.supply}
        yield Pane("The cost of shipping one unit", [_table(network, cost, beside, True)])
        charges = network.fixed.reshape(cost.shape)
        yield Pane("The fixed charge of each route", [_table(network, charges, {})])


def _table(
    network: Network, by_pair: Matrix, beside: dict[str, Vector], with_demand: bool = False
) -> Table:
    """A number for each source and customer, and then more columns, by their headings."""
    head = ["plant" if network.kind == "transport" else "site", *network.customers, *beside]
    rows = []
    for i, source in enumerate(network.sources):
        numbers = [*by_pair[i], *(column[i] for column in beside.values())]
        rows.append(Row([source, *map(cost_cell, numbers)]))
    if with_demand:
        rows.append(Row(["demand", *map(figure, network.demand), *[""] * len(beside)]))
    return Table(head, "l" + "r" * (len(head) - 1), rows)


def _symbols(network: Network, model: Model) -> str:
    """What the model's columns mean, by an example of each sort."""
    if network.kind == "transport":
        return (
            "Y12 is 1 if the route from S1 to C2 is open, and x(S1,C2) is the amount on it. An "
            "open route can carry the smaller of its plant's supply and its customer's demand."
        )
    in_shares = model.row_lower[0] == 1  # the first customer's row asks for 1, or for its demand
    i, j = np.argwhere(np.isfinite(network.cost))[0]
    site = network.sources[i]
    customer = network.customers[j]
    shipment = (
        f"the share of {customer} that it serves" if in_shares else f"what it ships to {customer}"
    )
    return f"{site} is 1 if that site is open, and x({site},{customer}) is {shipment}."


def _split(model: Model, exercise: Exercise) -> list[Pane]:
    """The master and the subproblem, with the name of each row."""
    algebra = exercise.algebra
    in_master = model.integer
    matrix = model.matrix.toarray()
    master = [Row(["", algebra.objective()])]
    shipping = linear(np.where(in_master, 0.0, model.cost), model.columns)
    subproblem = [Row(["", f"min {shipping}"])]
    links = []
    for i, name in enumerate(model.rows):
        if not matrix[i, ~in_master].any():
            master.append(Row([name, _row(model, i)]))
        elif name.startswith("link"):
            links.append(Row([name, _row(model, i)]))
        else:
            subproblem.append(Row([name, _row(model, i)]))
    if len(links) > _MOST_LINKS:
        name, first = links[0].cells
        links = [Row([name, f"{first}, and a row like this for each x"])]
    master.append(Row(["", f"{', '.join(algebra.names)} binary"]))
    master.append(Row(["", f"Q ≥ {figure(algebra.family.floors[0])}"]))
    subproblem += [*links, Row(["", "every x ≥ 0"])]
    return [
        Pane("The master, in which Q stands for the subproblem's cost", [Table((), "ll", master)]),
        Pane("The subproblem, with the master's columns fixed", [Table((), "ll", subproblem)]),
    ]


def _row(model: Model, i: int) -> str:
    """A row as algebra. A linking row, which is always ≤, has its master column on the right."""
    entries = model.matrix[[i]].toarray()[0]
    fixed = np.where(model.integer, entries, 0.0)
    free = entries - fixed
    if fixed.any() and free.any():
        return f"{linear(free, model.columns)} ≤ {linear(-fixed, model.columns)}"
    return limited(linear(entries, model.columns), model.row_lower[i], model.row_upper[i])


def _task(network: Network, exercise: Exercise, sheet_version: int) -> Section:
    assert exercise.start.trial is not None
    first = exercise.algebra.point(exercise.start.trial, MOST_TERMS)
    task = (
        "Solve the problem by hand, by Benders decomposition with one cut in each iteration. Start "
        f"at {first}, with the master's other columns at 0, and stop when the bounds meet. Give "
        "the optimum and the best plan, and these lines of the answer sheet for each iteration:"
    )
    rows = "serve and supply" if network.kind == "transport" else "serve"
    example = exercise.examples["duals"]
    lines = {
        "trial": "the master's point",
        "subproblem": "its least cost there, or the word infeasible",
        "conservative": "the upper bound: the least total cost of any plan so far",
        "duals": f"the duals of the {rows} rows, or else a ray, written like {example}",
        "cut": "the optimality cut, or the feasibility cut",
        "optimistic": "the lower bound: the master's value with all of your cuts",
    }
    if sheet_version == 1:
        del lines["duals"]
    return Section("What to hand in", task, [Pane("", [legend(list(lines.items()))])])
