"""`generate` as an instructor uses it: old seeds, statements, and flags that do not go together."""

import hashlib
import re

import pytest

from teachbenders.course.assignments.assignment import Assignment
from teachbenders.course.assignments.levels import Level
from teachbenders.course.assignments.statement import statement
from teachbenders.course.homework.exercise import Exercise
from teachbenders.explain.document import Table
from teachbenders.runs.open import open_job


def digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


@pytest.mark.parametrize(
    ("name", "released"),
    [
        ("ufl.lp", "549ef38f0e8b"),
        ("ufl.json", "91856b891959"),
        ("cfl.json", "ed7365e5b63e"),
        ("cfl.csv", "489e8cb3bd83"),
    ],
)
def test_a_released_seed_gives_the_same_problem(cli, tmp_path, name, released):
    page = tmp_path / "hw.md"
    cli("generate", name[:3], "--seed", 7, "--out", tmp_path / name, "--statement", page)
    assert digest(tmp_path / name) == released
    # A table of data is solved in shares, and Q has a floor that is worked out from the costs.
    text = page.read_text("utf-8")
    assert "share" in text
    assert bool(re.search(r"Q ≥ [1-9]", text)) == (name != "ufl.lp")


def test_a_released_class_gets_the_same_problems_and_sheets(cli, write, tmp_path):
    roster = write("name\nZoë Ünal\n".encode("mac-roman"), "names.csv")
    flags = ["--roster", roster, "--encoding", "mac-roman", "--sheet-version", 1]
    assert cli("generate", "cfl", "--seed", 5, *flags, "--out", tmp_path / "hw")[0] == 0
    students = tmp_path / "hw/students"
    assert digest(students / "zoe-unal.mps") == "07994a44c2ad"
    assert digest(students / "zoe-unal.txt") == "31bcd7431808"
    page = (students / "zoe-unal.html").read_text("utf-8")
    assert "Homework for Zoë Ünal" in page and "duals" not in page


def test_export_gives_the_released_sheet(cli, tmp_path):
    cli("generate", "ufl", "--seed", 7, "--out", problem := tmp_path / "ufl7.mps")
    cli("export", problem, "--blank", "--sheet-version", 1, "--out", sheet := tmp_path / "s.txt")
    assert digest(sheet) == "4ef88a0b5945"


@pytest.mark.parametrize(
    ("kind", "level"),
    [
        ("ufl", Level(2, "feasibility")),
        ("cfl", None),
        ("cfl", Level(2, "feasibility")),
        ("transport", Level(3, "feasibility")),
    ],
)
def test_a_statement_has_the_data_of_the_file_and_no_answer(kind, level):
    network, model = Assignment(kind, ".mps", level=level).drawn(4)
    exercise = Exercise(open_job(model, {}))
    problem, algebra, task = statement(network, exercise, "", 2).sections
    cost = dict(zip(model.columns, model.cost, strict=True))

    shown = {}  # each column's cost, as the tables give it
    for k, pane in enumerate(problem.panes):
        table = pane.parts[0]
        for source, *cells in (row.cells for row in table.rows):
            for heading, cell in zip(table.head[1:], cells, strict=True):
                if source == "demand" and cell:
                    assert model.row_upper[model.rows.index(f"serve({heading})")] == int(cell)
                elif heading == "capacity" and cell:
                    row = model.rows.index(f"capacity({source})")
                    assert model.matrix[row, model.columns.index(source)] == -int(cell)
                elif heading == "supply" and cell:
                    assert model.row_upper[model.rows.index(f"supply({source})")] == int(cell)
                elif heading == "fixed cost" and cell:
                    shown[source] = int(cell)
                elif cell.isdigit():
                    name = f"Y{source[1]}{heading[1]}" if k else f"x({source},{heading})"
                    shown[name] = int(cell)
    assert shown == cost

    tables = [part for pane in algebra.panes for part in pane.parts if isinstance(part, Table)]
    names = {row.cells[0] for table in tables for row in table.rows}
    assert all(row in names or (kind == "ufl" and row.startswith("link")) for row in model.rows)
    # The only point that it names is the first, and the only limit on Q its floor.
    assert re.findall(r"\w+(?=\s=\s1)", task.text) == re.findall(
        r"(\w+)=1", exercise.key[0][0]["trial"]
    )
    assert re.findall(r"Q\s≥[^']*", str([algebra, task])) == ["Q ≥ 0"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("transport --topic optimality", "is feasibility; not optimality"),
        ("ufl --topic rays", "optimality or feasibility"),
        ("transport --customers 5", "takes --level"),
        ("qufl --level 1", "--level makes homework"),
        ("ufl --customers 9 --sheet-version 1", "--sheet-version makes homework"),
        ("ufl --level 1 --out hw.json", "as .mps or .lp"),
        ("transport --out hw.py", "as .mps or .lp"),
        ("ufl --encoding gbk", "needs --roster"),
        ("ufl --slip any", "export --slip"),
        ("ufl --slip all --roster names.csv", "one of any, cut"),
        ("ufl --statement hw.html --roster names.csv", "each student gets one"),
        ("cfl --level 1 --statement hw.pdf", ".md, .tex or .html"),
        ("cfl --level 1 --statement absent/hw.md", "folder does not exist"),
        ("cfl --level 1 --statement hw.md --out hw.md", "a file each"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    code, _, error = cli("generate", "--out", "hw.mps", *arguments.split())
    assert code == 2 and message in error
    assert list(tmp_path.iterdir()) == []
