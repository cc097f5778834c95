"""Simulated students, who work a UFL problem in plain arithmetic and share no code with marking."""

import math
import random
from dataclasses import dataclass
from functools import cache
from itertools import product

from teachbenders.course.assignments.by_hand import by_hand, homework
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.grade import grade_sheet
from teachbenders.course.homework.read_sheet import read_sheet
from teachbenders.course.homework.scheme import Scheme
from teachbenders.formats.text import Source
from teachbenders.runs.open import open_job

PLANS = [plan for plan in product((0, 1), repeat=3) if any(plan)]


def graded(exercise, text, **scheme):
    return grade_sheet(exercise, read_sheet(Source("sheet.txt", text)), Scheme(**scheme), "", "")


@cache
def ufl(seed):
    """The problem's tables, and its exercise."""
    problem = homework("ufl", seed)
    return problem, Exercise(open_job(by_hand(problem), {}))


def point(plan):
    return ", ".join(f"F{i + 1}=1" for i in range(3) if plan[i])


@dataclass
class Student:
    """Works the loop at their own word, so that a slip is carried through all that follows."""

    seed: int
    cuts: str = "nearest"  # the prices: the nearest open site's cost, the "second", or "big-M"
    slip: tuple[int, str] | None = None  # the iteration and label of one wrong answer
    version: int = 2

    def __post_init__(self):
        problem, _ = ufl(self.seed)
        self.fixed = [int(cost) for cost in problem.fixed]
        self.customers = [[int(cost) for cost in costs] for costs in problem.cost.T]
        self.ties = random.Random(self.seed)

    def own_cost(self, plan):
        return sum(cost * y for cost, y in zip(self.fixed, plan, strict=True))

    def service(self, plan):
        return sum(min(c for c, y in zip(cs, plan, strict=True) if y) for cs in self.customers)

    def prices(self, plan):
        open_costs = [
            sorted(c for c, y in zip(cs, plan, strict=True) if y) for cs in self.customers
        ]
        return [costs[:2][-1] if self.cuts == "second" else costs[0] for costs in open_costs]

    def cut(self, plan, prices):
        """Its constant, and what each site takes off it."""
        pairs = list(zip(prices, self.customers, strict=True))
        gains = [sum(max(0, u - costs[i]) for u, costs in pairs) for i in range(3)]
        if self.cuts == "big-M":
            gains = [gain if y else 999 for gain, y in zip(gains, plan, strict=True)]
        return sum(prices), gains

    def master(self, cuts):
        """Each plan's value in the master, the best first."""

        def value(plan):
            heights = (c - sum(g * y for g, y in zip(gs, plan, strict=True)) for c, gs in cuts)
            return self.own_cost(plan) + max([0, *heights])

        return sorted((value(plan), self.ties.random(), plan) for plan in PLANS)

    def final_lines(self):
        best = min(PLANS, key=lambda plan: self.own_cost(plan) + self.service(plan))
        return [f"optimum: {self.own_cost(best) + self.service(best)}", f"plan: {point(best)}"]

    def work(self):
        """The lines of the iterations, up to where the student's own bounds meet."""
        lines = []
        cuts = []
        tried = []
        upper = math.inf
        lower = -math.inf
        for k in range(1, len(PLANS) + 1):

            def off(item, k=k):
                return 3 if self.slip == (k, item) else 0

            ranked = self.master(cuts)
            plan = ranked[0][2]
            if off("trial"):
                plan = next(p for value, _, p in ranked if value > ranked[0][0] and p not in tried)
            if plan in tried:
                break
            tried.append(plan)
            value = self.service(plan) + off("subproblem")
            upper = min(upper, self.own_cost(plan) + value) - off("conservative")
            lines += [f"iteration {k}", f"trial: {point(plan)}", f"subproblem: {value}"]
            lines.append(f"conservative: {upper}")
            if upper <= lower:
                break
            prices = self.prices(plan)
            if self.version > 1:
                prices[0] -= off("duals")
                lines.append(f"duals: {tuple(prices)}")
            constant, gains = self.cut(plan, prices)
            cuts.append((constant + off("cut"), gains))
            terms = "".join(f" - {gain} F{i + 1}" for i, gain in enumerate(gains))
            lower = self.master(cuts)[0][0]
            lines += [f"cut: Q >= {cuts[-1][0]}{terms}", f"optimistic: {lower + off('optimistic')}"]
            if upper <= lower:
                break
        return lines

    def grade(self, lines):
        text = "\n".join([f"version: {self.version}", *lines])
        return graded(ufl(self.seed)[1], text)


def guesses(seed, chance):
    """The lines of a sheet whose figures are invented, though of a likely size."""
    lines = []
    for k in range(1, chance.randint(2, 6)):
        gains = "".join(f" - {chance.randint(0, 15)} F{i + 1}" for i in range(3))
        lines += [
            f"iteration {k}",
            f"trial: {point(chance.choice(PLANS))}",
            f"subproblem: {chance.randint(10, 40)}",
            f"conservative: {chance.randint(20, 50)}",
            f"duals: {tuple(chance.randint(1, 12) for _ in range(4))}",
            f"cut: Q >= {chance.randint(10, 40)}{gains}",
            f"optimistic: {chance.randint(10, 40)}",
        ]
    return lines
