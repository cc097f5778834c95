"""A walk's stops at single subgradient steps, and their views against an independent solve."""

import itertools
import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog, minimize_scalar

from teachbenders.core.step import Grain, walked
from teachbenders.course.lessons.catalogue import lessons
from teachbenders.explain.document import Line, Table
from teachbenders.explain.glyphs import TIE, ascii_only
from teachbenders.explain.terminal import lay_out
from teachbenders.kinds.facility.generate import random_facility
from teachbenders.kinds.facility.whole_model import compact
from teachbenders.methods.branch_and_cut.steps import (
    CutsAdded,
    Hosted,
    PricesStepped,
    PriceStepTaken,
    RelaxationSolved,
)
from teachbenders.methods.tree.steps import Branched
from teachbenders.runs.run import Run
from teachbenders.tui.request import LessonRequest
from tests.helpers import random_sites, start

SHOWN = {"abs": 0.011}  # the views round to two decimals


def stepping(problem, **options):
    return start(problem, method="branch-and-cut", price_steps="on", **options)


def number(text):
    return float(re.match(r"-?[\d.]+", text.replace("−", "-").replace(",", ""))[0])


def tables(pane):
    """Each table as {row: {column: cell}}, under the first word of its head."""
    return {
        part.head[0]: {
            row.cells[0]: dict(zip(part.head[1:], row.cells[1:], strict=True)) for row in part.rows
        }
        for part in pane.parts
        if isinstance(part, Table)
    }


def line_with(pane, opening):
    lines = [part.text for part in pane.parts if isinstance(part, Line)]
    return next(text for text in lines if text.startswith(opening)).replace(TIE, " ")


def best_profit(problem, site, prices):
    """An LP for each load that is tried, and a search over the load if that is congested."""
    allowed = problem.allowed[site]
    gains = np.where(allowed, prices - problem.cost[site] - problem.b * problem.demand, 0.0)
    room = min(problem.capacity[site], problem.demand.sum())

    def loss(load):
        return problem.a * load**2 + linprog(-gains, [problem.demand], [load], bounds=(0, 1)).fun

    if not problem.a:
        return -loss(room)
    return -minimize_scalar(loss, bounds=(0, room), options={"xatol": 1e-4}).fun


def cheapest_choice(problem, net_costs, node):
    plans = np.array(list(itertools.product([0, 1], repeat=len(net_costs))))
    plans = plans[((node.lower <= plans) & (plans <= node.upper)).all(axis=1)]
    if problem.p is None:
        _, weights, needed = problem.enough()
        return (plans[plans @ weights >= needed] @ net_costs).min()
    return (plans[plans.sum(axis=1) == problem.p] @ net_costs).min()


def times_served(problem, sites):
    """By customer, from the open sites' knapsacks. Empty if a list of them is cut short."""
    served = dict.fromkeys(problem.customers, 0.0)
    for site in sites:
        if site["y"].startswith("open") and site["takes"] != "nobody":
            if " +" in site["takes"]:
                return {}
            for label in site["takes"].split(", "):
                share, _, name = label.rpartition(f"{TIE}of{TIE}")
                served[name] += float(share or 1)
    return served


def with_forbidden_diagonal(problem):
    return replace(problem, cost=np.where(np.eye(*problem.cost.shape), np.inf, problem.cost))


CASES = {
    "cfl-depots": ("cfl-depots", {}),
    "ufl": (random_sites(5, "ufl", 5, 6), {}),
    "fat": (random_sites(5, "ufl", 5, 6), {"cuts": "fat"}),
    "congested": (random_sites(1, "congested", 4, 5), {}),
    "forbidden": (with_forbidden_diagonal(random_sites(7, "cfl", 5, 6)), {}),
    "recognised": (replace(compact(random_sites(1, "cfl", 5, 6)), constant=7.0), {}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_view_agrees_with_linear_programs_and_enumeration(case):
    source, options = CASES[case]
    run = stepping(source, **options)
    problem = run.family.problem
    stops = [step for step in walked(run.steps()) if isinstance(step, PriceStepTaken)]
    assert stops
    for step in [stops[0], *stops[6:7], stops[-1]]:
        prices = step.batch.lagrangian.history[step.place].prices
        node = step.batch.entered
        pane = run.narrator.views["lagrangian"].draw(step)
        customers = tables(pane)["customer"]
        if "price u" not in customers:  # long names run down the pane
            heads = ("price u", "served", "subgradient")
            customers = {h: {name: row[h] for name, row in customers.items()} for h in heads}
        sites = tables(pane)["site"].values()
        profits = np.array([best_profit(problem, i, prices) for i in range(len(sites))])
        assert [number(cell) for cell in customers["price u"].values()] == approx(prices, **SHOWN)
        assert [number(site["profit"]) for site in sites] == approx(profits, **SHOWN)
        assert [number(site["net"]) for site in sites] == approx(problem.fixed - profits, **SHOWN)
        assert [site["y"].endswith("*") for site in sites] == list(node.lower == node.upper)

        for name, times in times_served(problem, sites).items():
            assert number(customers["served"][name]) == approx(times, abs=0.03)
            assert number(customers["subgradient"][name]) == approx(1 - times, abs=0.03)

        bound = prices.sum() + run.family.master.constant
        bound += cheapest_choice(problem, problem.fixed - profits, node)
        *_, summands, total = line_with(pane, "L(u)").split(" = ")
        added = sum(map(number, re.sub(r"([+−]) ", r"\1", summands).replace("+", "").split()))
        assert added == approx(number(total), abs=0.04)
        if "L(u) =" in pane.title:
            assert number(total) == approx(bound, **SHOWN)
        else:
            assert number(total) >= bound - SHOWN["abs"]

        cuts = run.narrator.separation(step).cuts
        assert sum(cut.constant for cut in cuts) == approx(prices.sum())
        assert sum(cut.slope for cut in cuts) == approx(-profits, **SHOWN)
        assert line_with(pane, "▸") == line_with(run.narrator.views["cut"].draw(step), "▸")


def test_a_walk_adds_a_few_fine_stops_and_keeps_every_step_of_the_run():
    steps = list(walked(stepping("cfl-depots").steps()))
    coarse = [step.kind for step in steps if step.grain >= Grain.ROUND]
    assert coarse == [step.kind for step in stepping("cfl-depots").steps()]
    first_batch = [s for s in steps if isinstance(s, PriceStepTaken) and s.iteration == 1]
    assert [step.place + 1 for step in first_batch] == [1, 2, 3, 4, 5, 6, 7, 10, 23, 40, 49]
    assert first_batch[0].optimistic == approx(622) and not first_batch[-1].state.cuts_made
    bounds = [step.optimistic for step in steps]
    assert bounds == sorted(bounds)


def test_prices_1_is_still_the_whole_first_batch():
    _, scenes = LessonRequest(str(lessons()["cfl"])).open()
    [step] = [scene.step for scene in scenes if scene.page.title.text == "Without the LP"]
    assert isinstance(step, PricesStepped) and (step.iteration, step.lagrangian.steps) == (1, 50)


def test_a_run_resumes_from_a_single_step():
    run = stepping("cfl-depots")
    stops = [step for step in walked(run.steps()) if isinstance(step, PriceStepTaken)]
    for stop in (stops[3], stops[-1]):
        resumed = Run(replace(run.job, state=stop.state))
        steps = list(walked(resumed.steps()))
        assert all(resumed.narrator.story(step) for step in steps)
        assert steps[-1].conservative == approx(675) == steps[-1].optimistic


def test_the_move_leads_from_the_best_prices_to_the_next():
    run = stepping("cfl-depots")
    failed = next(itertools.islice(walked(run.steps()), 7, None))
    history = failed.batch.lagrangian.history
    pane = run.narrator.views["ascent"].draw(failed)
    moves = map(number, tables(pane)["customer"]["move"].values())
    assert list(moves) == approx(history[7].prices - history[5].prices, **SHOWN)
    best, each = pane.chart.series
    assert each.y == [step.value for step in history[:7]] and best.y[-1] == history[5].value


def test_a_large_problem_shows_only_its_best_step_in_short_tables():
    run = start(random_facility("cfl", 40, 60, 1))
    _, step = itertools.islice(walked(run.steps()), 2)
    assert run.narrator.focus(step) == "lagrangian"
    pane = run.narrator.views["lagrangian"].draw(step)
    assert pane.title.startswith("The best of 50 price steps")
    assert [len(table) for table in tables(pane).values()] == [30, 30]
    total = line_with(pane, "L(u)").split(" = ")[-1]
    assert number(total) == approx(step.optimistic, **SHOWN)
    assert run.narrator.views["ascent"].draw(step).chart is None


@pytest.mark.parametrize("case", CASES)
def test_every_step_can_be_told_and_drawn_in_ascii(case):
    source, options = CASES[case]
    run = stepping(source, **options)
    narrator = run.narrator
    for step in walked(run.steps()):
        texts = [narrator.story(step)]
        for name in ("lagrangian", "ascent", "cut"):
            texts += [line.text for line in lay_out(narrator.views[name].draw(step).parts, 75)]
        assert not re.search(r"\?|\bnan\b", ascii_only(" ".join(texts)))


def test_a_tie_that_the_step_broke_the_other_way_is_pointed_out():
    run = stepping("cfl-depots")
    _, step = itertools.islice(walked(run.steps()), 2)
    draw = run.narrator.views["lagrangian"].draw
    found = step.batch.lagrangian
    other = found.history[0]._replace(subgradient=found.history[0].subgradient[::-1] / 2)
    batch = replace(step.batch, lagrangian=replace(found, history=(other, *found.history[1:])))
    assert "customers tie" in str(draw(replace(step, batch=batch)))
    assert "customers tie" not in str(draw(step))


def test_a_node_without_a_plan_has_no_prices_to_show():
    run = stepping("cfl-depots")
    _, batch = itertools.islice(run.steps(), 2)
    empty = replace(batch.lagrangian, bound=np.inf, multipliers=None, history=())
    [step] = replace(batch, lagrangian=empty).slowly(batch.state)
    assert "cannot serve everyone" in run.narrator.story(step)
    for name in ("lagrangian", "ascent"):
        assert "no prices here" in run.narrator.views[name].draw(step).parts[0].text


def test_the_story_of_a_hosted_tree_does_not_call_rounding_cuts_benders_cuts():
    run = start(random_facility("cfl", 40, 60, 1), price_steps="off")
    rounding = next(
        s for s in run.steps() if isinstance(s, CutsAdded) and "rounding" in s.technique
    )
    story = run.narrator.story(Hosted(rounding.state, searched=7))
    assert f"{rounding.state.cuts_made} cuts" in story and "Benders cuts" not in story


def test_price_steps_have_a_stage_of_their_own_only_when_they_are_on():
    run = stepping("cfl-depots")
    narrator = run.narrator
    stages = {type(step): narrator.stages[narrator.stage(step)] for step in walked(run.steps())}
    assert stages[PriceStepTaken] == stages[PricesStepped] == "price steps"
    assert (stages[RelaxationSolved], stages[CutsAdded]) == ("solve the LP", "cut")
    assert "price steps" not in start("cfl-depots", method="branch-and-cut").narrator.stages


def test_without_a_map_no_step_shows_an_lp_point_that_is_missing_or_old():
    problem = replace(stepping("cfl-depots").family.problem, site_places=None, customer_places=None)
    run = stepping(problem)
    narrator = run.narrator
    steps = list(walked(run.steps()))
    assert "map" not in narrator.views
    for step in steps:
        if not isinstance(step, RelaxationSolved):
            assert "LP" not in narrator.views[narrator.focus(step)].draw(step).title
    branches = [step for step in steps if isinstance(step, Branched)]
    assert branches
    for step in branches:
        rows = tables(narrator.views["point"].draw(step))[""].values()
        assert [number(row["average plan"]) for row in rows] == approx(step.point, abs=1e-3)
        assert "over the price steps" in narrator.story(replace(step, by_student=True))


def test_the_story_says_when_a_new_batch_begins_and_why_an_lp_takes_over():
    run = stepping("cfl-depots")
    steps = list(walked(run.steps()))
    story = run.narrator.story
    later = next(s for s in steps if isinstance(s, PriceStepTaken) and s.iteration == 2)
    assert "new batch" in story(later) and "new batch" not in story(steps[2])
    first, second = (step for step in steps if isinstance(step, RelaxationSolved))
    assert "an LP takes over" in story(first) and "takes over" not in story(second)


def test_a_batch_claims_its_bound_only_for_its_own_node():
    run = stepping("cfl-depots")
    batches = [step for step in run.steps() if isinstance(step, PricesStepped)]
    highest = max(batches, key=lambda step: step.lagrangian.bound)
    assert highest.lagrangian.bound > 675  # the optimum, which lies in another node
    assert "in this node" in run.narrator.story(highest)


def test_a_step_that_ties_with_the_best_is_not_charted_as_a_fall():
    run = stepping("ufl-towns")
    _, first, second = itertools.islice(walked(run.steps()), 3)
    assert first.optimistic == approx(second.batch.lagrangian.history[1].value)
    _, each = run.narrator.views["ascent"].draw(second).chart.series
    assert each.x == [1, 2]
