"""Worksheets: nothing of the screen, nothing given away, and answers that follow from the page."""

import re

import numpy as np
import pytest
from scipy.optimize import linprog, minimize

import teachbenders
from teachbenders.course.paper.handout import handout
from teachbenders.explain.document import Table
from teachbenders.formats.bundled import bundled
from teachbenders.runs.open import open_job
from tests.course.paper.papers import paper, texts

LOCATION = ["ufl-towns", "cfl-depots", "qufl-clinics", "congested-counters", "periods-growth"]
OF_THE_SCREEN = re.compile(
    r"\b(Type|Press|Key|Scroll|Step on|[Vv]iews?|pane|Esc|Enter)\b"
    r"|>=|<=|yes or no\)|conservative N|--[a-z]"
)
FIGURE = r"(?<![\w.(])−?\d[\d,]*(?:\.\d+)?"


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def coefficients(formula):
    """'Q ≥ 5 − 2 A' as {'': 5, 'A': -2}."""
    right = re.split(r"[≥≤]", formula.replace("\u00a0", " "))[-1]
    found = re.findall(r"([+−]?) ?(\d[\d.]*)? ?([A-Za-z]\S*)?", right.strip())
    return {
        name: (-1 if sign == "−" else 1) * float(size or 1)
        for sign, size, name in found
        if size or name
    }


def key_of(solution):
    """The answers at the end of a worked solution: by title, and then by label."""
    section = solution.sections[-1]
    assert section.title == "Answers to the worksheet"
    return {pane.title: dict(row.cells for row in pane.parts[0].rows) for pane in section.panes}


def both(name, **given):
    if given or name not in bundled():
        return handout(open_job(name, given), True), key_of(handout(open_job(name, given), False))
    return paper(name, True), key_of(paper(name, False))


def table_of(section):
    return next(part for part in section.panes[0].parts if isinstance(part, Table))


@pytest.mark.parametrize("name", bundled())
def test_nothing_on_paper_speaks_of_the_screen(name):
    every = texts(paper(name, True).sections + paper(name, False).sections)
    every.remove(open_job(name, {}).problem.description)  # the file's own comment
    assert not [text for text in every if OF_THE_SCREEN.search(text)]


@pytest.mark.parametrize("name", bundled())
def test_each_answer_has_its_line_and_each_question_its_answers(name):
    sheet, key = both(name)
    asked = {section.title: section for section in sheet.sections if section.blanks}
    assert len(key) >= 2 and {title for title in asked if "Question" in title} <= set(key)
    for title, answers in key.items():
        lines = set(asked[title].blanks) | {"ray", "trial point"}
        assert set(answers) <= lines | {"duals"} and all(answers.values())
        assert "working" in lines or not title.startswith("Iteration")


@pytest.mark.parametrize("name", bundled())
def test_no_answer_is_printed_elsewhere_on_the_sheet(name):
    sheet, key = both(name)
    for title, answers in key.items():
        # A figure in the model's data, or in a table of it, is no result of the run.
        others = [section for section in sheet.sections[2:] if section.title != title]
        said = [section.text for section in others]
        said += [text for s in others if "search tree" in s.text for text in texts([s])]
        figures = {number(found) for text in said for found in re.findall(FIGURE, text)}
        # The best plan so far is part of a question's own data, though it may stay the bound.
        own = next(section.text for section in sheet.sections if section.title == title)
        figures -= set(map(number, re.findall(FIGURE, own)))
        for label, answer in answers.items():
            answer = answer.replace("\u00a0", " ")
            if label == "cut":
                assert answer not in texts(sheet.sections)
            elif re.fullmatch(FIGURE, answer) and abs(number(answer)) > 9:
                assert number(answer) not in figures, (title, label)


def most_gain(kind, problem, gains, costs, demand, capacity):
    """A site's gain, by a general solver. Its variables are the shares of each demand."""
    if kind == "qufl-clinics":
        shares = np.linspace(0, 1, 2001)[:, None]
        return (shares * (gains + costs) - shares**2 * costs).max(axis=0).sum()
    if kind != "congested-counters":
        return -linprog(-gains, [demand], [capacity], bounds=(0, 1)).fun
    found = minimize(
        lambda x: problem.b * (demand @ x) + problem.a * (demand @ x) ** 2 - gains @ x,
        np.zeros(len(gains)),
        bounds=[(0, 1)] * len(gains),
        constraints={"type": "ineq", "fun": lambda x: capacity - demand @ x},
        options={"ftol": 1e-10},
    )
    return -found.fun


def check_cuts_from_prices(name, sheet, key):
    """Works each cut out from nothing but its question's table. Returns how many there were."""
    problem = open_job(name, {}).problem
    checked = 0
    for section in sheet.sections:
        if "these prices" not in section.text and "take these" not in section.text:
            continue
        table = table_of(section)
        rows = {row.cells[0]: row.cells[1:] for row in table.rows}
        capacity = rows.pop("capacity", None)
        columns = dict(zip(table.head[1:], np.array([*rows.values()], float).T, strict=True))
        prices = columns.pop("price")
        demand = columns.pop("demand", np.ones(len(prices)))
        units = demand if "one unit" in section.text else 1
        expected = {"": (units * prices).sum()}
        for i, (site, costs) in enumerate(columns.items()):
            room = float(capacity[i]) if capacity else demand.sum()
            expected[site] = -most_gain(
                name, problem, units * (prices - costs), costs, demand, room
            )
        given = coefficients(key[section.title]["cut"])
        assert {site: given.get(site, 0) for site in expected} == pytest.approx(
            expected, rel=1e-4, abs=0.01
        )
        checked += 1
    return checked


@pytest.mark.parametrize("name", LOCATION[1:])
def test_a_location_sheet_asks_for_cuts_that_follow_from_its_tables(name):
    assert check_cuts_from_prices(name, *both(name)) >= 2


@pytest.mark.parametrize("kind", ["ufl", "cfl"])
def test_a_large_location_problem_still_has_a_cut_to_make(cli, tmp_path, kind):
    path = str(tmp_path / "large.json")
    assert cli("generate", kind, "--facilities", 9, "--customers", 14, "--out", path)[0] == 0
    assert check_cuts_from_prices(path, *both(path)) == 1


def test_the_ufl_sheets_cuts_are_those_of_the_textbook_rule():
    sheet, key = both("ufl-towns")
    first, *fractional = (s for s in sheet.sections if "cut" in s.blanks)
    table = table_of(first)
    cost = np.array([row.cells[1:] for row in table.rows[:-1]], float)
    is_open = [site in first.text for site in table.head[1:]]
    prices = cost[:, is_open].min(axis=1)
    gains = np.maximum(prices[:, None] - cost, 0).sum(axis=0)
    slopes = {site: -gain for site, gain in zip(table.head[1:], gains, strict=True) if gain}
    assert coefficients(key[first.title]["cut"]) == {"": prices.sum(), **slopes}
    assert len(fractional) == 2
    for section in fractional:
        table = table_of(section)
        cost, y = (np.array(row.cells[1:], float) for row in table.rows)
        cut = coefficients(key[section.title]["cut"])
        height = cut[""] + y @ [cut.get(site, 0) for site in table.head[1:]]
        served = linprog(cost, A_eq=[np.ones(len(y))], b_eq=[1], bounds=[(0, most) for most in y])
        assert height == pytest.approx(served.fun)


@pytest.mark.parametrize("name", ["zigzag", "farm", "curved-row"])
def test_a_models_cut_follows_from_the_duals_that_are_printed(name):
    sheet, key = both(name)
    asked = [section for section in sheet.sections if "cut" in section.blanks]
    assert len(asked) >= 2
    for section in asked:
        expected = {"": 0.0}
        for row in table_of(section).rows:
            for column, entry in coefficients(row.cells[1]).items():
                expected[column] = expected.get(column, 0) + number(row.cells[2]) * entry
        if value := re.search(rf"value here is ({FIGURE})", " ".join(texts([section]))):
            point = dict(re.findall(r"(\w+) = (\d+)", texts([section])[1]))
            expected[""] = number(value[1]) - sum(expected.get(x, 0) * int(point[x]) for x in point)
        given = coefficients(key[section.title]["cut"])
        assert {x: given.get(x, 0) for x in expected} == pytest.approx(expected, rel=1e-3, abs=0.05)


@pytest.mark.parametrize("name", ["scale-trap", "circles-offcuts", "capacity-queues"])
def test_a_reduced_cost_follows_from_the_prices_that_are_printed(name):
    sheet, key = both(name)
    section = next(section for section in sheet.sections if "reduced cost" in section.blanks)
    cost = number(re.search(rf"costs ({FIGURE})", section.text)[1])
    paid = sum(number(row.cells[1]) * number(row.cells[2]) for row in table_of(section).rows)
    assert number(key[section.title]["reduced cost"]) == pytest.approx(cost - paid, rel=1e-3)


@pytest.mark.parametrize("kind", ["ufl", "cfl"])
def test_generated_homework_is_set_as_the_whole_loop(cli, tmp_path, kind):
    path = str(tmp_path / "hw.mps")
    assert cli("generate", kind, "--seed", 7, "--out", path)[0] == 0
    sheet, key = both(path)
    optimum = teachbenders.solve(path).objective
    assert number(key["The answer"]["optimum"]) == pytest.approx(optimum)
    assert sum("cut" in section.blanks for section in sheet.sections) == 6


def test_a_run_that_stops_early_asks_for_no_optimum():
    sheet, key = both("island", max_iterations=2)
    assert list(key) == ["Iteration 1", "Iteration 2"] and sheet.sections[-1].title == "Iteration 2"


def test_a_multi_cut_loop_has_a_line_for_each_cut():
    sheet, key = both("ufl-towns", method="classic", cuts="fat")
    blanks = next(section for section in sheet.sections if section.title == "Iteration 1").blanks
    lines = blanks.index("conservative bound") - blanks.index("cut")
    assert lines == len(key["Iteration 1"]["cut"].split(";")) == 8


@pytest.mark.parametrize("name", ["cfl-depots", "zigzag", "qufl-clinics"])
def test_the_masters_objective_follows_from_the_earlier_answers(name):
    sheet, key = both(name)
    section = next(section for section in sheet.sections if "plan (a)" in section.blanks)
    objective, floor = (line.text for line in section.panes[0].parts[:2])
    earlier = re.search(r"questions (\d) and (\d)", section.text).groups()
    limits = [floor, *(key[f"Question {k}"]["cut"] for k in earlier)]
    for label, plan in (row.cells for row in table_of(section).rows):
        point = {x: float(value) for x, value in re.findall(r"(\w+)\s=\s(\d+)", plan)} | {"": 1}
        own, *heights = (
            sum(entry * point.get(x, 0) for x, entry in coefficients(formula).items())
            for formula in [objective.removeprefix("min "), *limits]
        )
        assert number(key[section.title][label]) == pytest.approx(own + max(heights), rel=1e-3)


@pytest.mark.parametrize("name", ["ufl-towns", "workshop"])
def test_a_node_is_closed_just_if_its_printed_bound_cannot_beat_the_best_plan(name):
    sheet, key = both(name, method="branch-and-cut")
    section = next(section for section in sheet.sections if "node (a)" in section.blanks)
    best = number(re.search(rf"objective ({FIGURE}),", section.text)[1])
    sign = -1 if "maximised" in section.text else 1
    bounds = map(number, table_of(section).rows[0].cells[1:])
    closed = [answer.startswith("close") for answer in key[section.title].values()]
    assert closed == [sign * bound >= sign * best for bound in bounds] and len(set(closed)) == 2
