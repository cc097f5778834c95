"""Homework by level and topic, with the same workload for everyone who is set it.

Networks are drawn at random, and many sets of fixed costs are tried with each. A draw is kept if:

1. Every student tries the same plans, as many as the level asks for (workload.py).
2. One of those is infeasible if the topic is feasibility, and otherwise none.
3. One plan is best, and it is not the first trial point, which the student is given.
4. There is one best way to serve the customers.
5. Few plans have a fixed cost of at most the optimum. A master need look at no others.

A seed gives the same problem on any machine. Any change here changes the problems of old seeds.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from teachbenders.course.assignments.network import Kind, Network
from teachbenders.course.assignments.workload import Workload
from teachbenders.kinds.facility.generate import whole_numbers
from teachbenders.model.errors import InputError

Topic: TypeAlias = Literal["optimality", "feasibility"]
TOPICS: tuple[Topic, ...] = get_args(Topic)

# The level of homework for which none is given.
_USUAL_LEVEL = 2
# The search gives up after this many networks. It usually needs fewer than five.
_MOST_NETWORKS = 400
# How many sets of fixed costs are tried with each network.
_FIXED_COST_DRAWS = 1500
# The most plans that condition 5 allows: all those of four sites.
_MOST_CANDIDATES = 15
# The range of a fixed cost.
_FIXED_COSTS: dict[Kind, tuple[int, int]] = {"ufl": (2, 15), "cfl": (5, 30), "transport": (3, 25)}


class Size(NamedTuple):
    sources: int
    customers: int
    iterations: int


# Levels 1, 2 and 3. In UFL some duals give a cut that is exact at every plan with one site, and
# four iterations can hardly be forced with optimality cuts alone. So there level 3 is only larger.
_SIZES: dict[tuple[Kind, Topic], tuple[Size, Size, Size]] = {
    ("ufl", "optimality"): (Size(3, 3, 2), Size(3, 4, 3), Size(4, 4, 3)),
    ("ufl", "feasibility"): (Size(3, 3, 2), Size(3, 4, 3), Size(4, 4, 4)),
    ("cfl", "optimality"): (Size(3, 2, 2), Size(3, 3, 3), Size(3, 3, 4)),
    ("cfl", "feasibility"): (Size(3, 2, 2), Size(3, 3, 3), Size(3, 3, 4)),
    ("transport", "feasibility"): (Size(2, 2, 2), Size(2, 2, 3), Size(3, 2, 4)),
}


@dataclass(frozen=True)
class Level:
    """How hard the homework is, from 1 to 3, and which cuts it needs."""

    number: int
    topic: Topic

    def size(self, kind: Kind) -> Size:
        return _SIZES[kind, self.topic][self.number - 1]


def level_for(kind: Kind, number: int | None, topic: str | None) -> Level:
    """The level that the user asks for. Without a topic, it has the first that the kind offers."""
    offered = [one for one in TOPICS if (kind, one) in _SIZES]
    for one in offered:
        if topic in (None, one):
            return Level(number or _USUAL_LEVEL, one)
    raise InputError(f"the --topic of {kind} is {' or '.join(offered)}; not {topic}.")


def at_level(kind: Kind, level: Level, seed: int) -> Network:
    """The first problem that suits, of those that the seed draws."""
    random = np.random.RandomState([seed, level.number, TOPICS.index(level.topic)])
    for _ in range(_MOST_NETWORKS):
        network = _draw(kind, level, random)
        workload = Workload(network.model())
        draws = whole_numbers(random, *_FIXED_COSTS[kind], _FIXED_COST_DRAWS, len(network.fixed))

        fixed = draws @ workload.plans.T  # draw by plan
        total = fixed + workload.value
        optimum = total.min(axis=1, keepdims=True)
        best = total.argmin(axis=1)
        trials, suits = workload.paths(fixed, level.size(kind).iterations)
        infeasible = np.isinf(workload.value[trials]).sum(axis=1)
        suits &= infeasible == (1 if level.topic == "feasibility" else 0)
        suits &= ((total == optimum).sum(axis=1) == 1) & (best != trials[:, 0])
        suits &= (fixed <= optimum).sum(axis=1) <= _MOST_CANDIDATES
        for plan in dict.fromkeys(best[suits].tolist()):
            if workload.has_one_solution(plan):
                return replace(network, fixed=draws[suits & (best == plan)][0])
    raise InputError("no problem of this level was found. Try another --seed.")


def _draw(kind: Kind, level: Level, random: np.random.RandomState) -> Network:
    """A network whose data are small whole numbers, with no fixed costs yet."""
    whole = partial(whole_numbers, random)  # takes the least, the most, and then a shape
    sources, customers, _ = level.size(kind)
    needs_a_ray = level.topic == "feasibility"
    if kind == "ufl":
        demand = np.ones(customers)
        supply = np.full(sources, np.inf)
        cost = whole(1, 12, sources, customers)
        if needs_a_ray:  # only two sites can serve one of the customers
            remote = random.permutation(customers)[0]
            cost[random.permutation(sources)[2:], remote] = np.inf
    else:
        demand = whole(2, 6, customers)
        needed = int(demand.sum())
        most = needed if kind == "cfl" else needed - 1
        supply = whole((needed + 1) // 2, most, sources)
        cost = whole(1, 9, sources, customers)
    return Network(
        kind=kind,
        fixed=np.zeros(cost.size if kind == "transport" else sources),
        cost=cost,
        supply=supply,
        demand=demand,
        may_fall_short=needs_a_ray,
    )
