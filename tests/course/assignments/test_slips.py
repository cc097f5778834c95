"""Find the slip. The student's page is typed in as an answer sheet, and marked like any other."""

import re
from functools import cache

import pytest

from teachbenders.course.assignments.find_the_slip import LABELS, find_the_slip, stated
from teachbenders.course.assignments.levels import Level, at_level
from teachbenders.course.assignments.slips import KINDS, NoSlip
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.grade import grade_sheet
from teachbenders.course.homework.read_sheet import read_sheet
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.homework.sheet import write_sheet
from teachbenders.course.paper.sections import Section
from teachbenders.formats.text import Source
from teachbenders.runs.open import open_job

LINE_OF = {label: line for line, label in LABELS.items()}
# The second is a maximisation, and the last three need a feasibility cut.
PROBLEMS = ["dairy", "farm", "cfl optimality", "ufl feasibility", "transport feasibility"]


@cache
def exercise_for(name):
    kind, _, topic = name.partition(" ")
    problem = at_level(kind, Level(3, topic), 1).model() if topic else name
    return Exercise(open_job(problem, {}))


def pages(name, kind, seed):
    exercise = exercise_for(name)
    return find_the_slip(exercise, stated(exercise), kind, seed)


def cells(pane):
    return dict(row.cells for row in pane.parts[0].rows)


def marks_of(name, section):
    *iterations, answer = map(cells, section.panes)
    rows = [{LINE_OF[label]: text for label, text in lines.items()} for lines in iterations]
    sheet = read_sheet(Source("typed.txt", write_sheet(answer, [], rows)))
    return grade_sheet(exercise_for(name), sheet, Scheme(), "typed.txt", name).marks


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", PROBLEMS)
def test_marking_finds_the_planted_slip_and_no_other(name, seed):
    found = 0
    for kind in KINDS:
        try:
            page, key = pages(name, kind, seed)
        except NoSlip:
            continue
        found += 1
        facts = cells(key.sections[0].panes[0])
        marks = marks_of(name, page.sections[-1])
        (wrong,) = [mark for mark in marks if mark.outcome == "wrong" and mark.iteration]
        assert facts["where"] == f"Iteration {wrong.iteration}, the {LABELS[wrong.item]}"
        assert facts["as written"] != facts["corrected"]
        # With the key's correction, and its later lines, the solution is flawless.
        panes = [*page.sections[-1].panes[: wrong.iteration - 1], *key.sections[-1].panes]
        assert {mark.outcome for mark in marks_of(name, Section("", panes=panes))} == {"right"}
        # The final answers are wrong only as a result of the slip, and then the key says so.
        ends_badly = any(mark.outcome != "right" for mark in marks if not mark.iteration)
        assert ends_badly != ("right all the same" in facts["what it led to"])
    assert found >= (1 if name == "farm" else 2)  # its master has no cost of its own


def test_the_page_looks_the_same_wherever_the_slip_is():
    def outline(page):
        """All but what is written on the solution's lines."""
        *opening, solution = page.sections
        rows = [row for pane in solution.panes for row in pane.parts[0].rows]
        assert {row.role for row in rows} == {""}
        assert {row.cells[0] for row in rows} <= {*LINE_OF, "optimum", "plan"}
        return page.title, opening, solution.text

    first, *others = (pages("cfl optimality", kind, 0)[0] for kind in ("cut", "dual", "fixed-cost"))
    assert all(outline(page) == outline(first) and page != first for page in others)


def test_export_writes_the_page_and_its_key(cli, tmp_path):
    flags = ["--slip", "cut", "--seed", 4, "--estimate", "theta", "--bounds", "upper-lower"]
    code, out, _ = cli("export", "dairy", *flags, "--out", tmp_path / "slip.md")
    page, key = ((tmp_path / name).read_text("utf-8") for name in ("slip.md", "slip-key.md"))
    assert code == 0 and "slip-key.md" in out
    assert re.search(r"Iteration \d, the cut", key) and "(the slip)" not in page
    assert "θ ≥" in page and re.search(r"upper\sbound", page) and "conservative" not in page + key


def test_each_student_gets_a_slip_in_a_problem_that_is_not_their_homework(cli, write, tmp_path):
    flags = ["cfl", "--level", 2, "--roster", write("name\nAda\nBo\n", "names.csv")]
    assert cli("generate", *flags, "--out", tmp_path / "hw")[0] == 0
    assert cli("generate", *flags, "--slip", "any", "--out", tmp_path / "slips")[0] == 0
    for name in ("ada", "bo"):
        homework, slip = (tmp_path / f"{folder}/students/{name}.mps" for folder in ("hw", "slips"))
        assert homework.read_text().split("ROWS")[1] != slip.read_text().split("ROWS")[1]
        assert "Iteration 2" in slip.with_suffix(".html").read_text("utf-8")
        assert "(the slip)" in (tmp_path / f"slips/keys/{name}.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("dairy --slip sign --out s.md", "one of any, cut"),
        ("dairy --slip any --out s.txt", ".md, .tex or .html"),
        ("dairy --slip any --blank --out s.md", "leave out --blank"),
        ("dairy --seed 2 --out s.md", "needs --slip"),
        ("dairy --sheet-version 1 --out s.md", "ends in .txt"),
        ("infeasible --slip any --out s.md", "reaches an optimum"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    code, _, error = cli("export", *arguments.split())
    assert code == 2 and message in error
    assert list(tmp_path.iterdir()) == []
