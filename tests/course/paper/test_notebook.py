"""What a notebook shows, and the tutorial notebook run in a real kernel."""

import copy
import dataclasses
import pickle
import re
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from scipy.optimize import linprog

import teachbenders
from teachbenders.explain.notation import Notation, in_use

ROOT = Path(__file__).parents[3]
TUTORIAL = ROOT / "notebooks" / "tutorial.ipynb"


class Read(HTMLParser):
    """The tags of some HTML with their attributes, and its runs of text."""

    def __init__(self, html):
        super().__init__()
        self.tags = []
        self.runs = []
        self.feed(html)
        self.text = "".join(self.runs).replace("\u00a0", " ")

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.runs.append(data)

    def all(self, tag):
        return [attrs for name, attrs in self.tags if name == tag]


def framed(html):
    (frame,) = Read(html).all("iframe")
    assert frame["sandbox"] == "allow-scripts"
    return Read(frame["srcdoc"])


def test_a_result_shows_its_iterations_and_bounds():
    shown = Read(teachbenders.solve("dairy")._repr_html_())
    for words in ("Status optimal", "3,470", "X1 = 1", "Q ≥ 3660 − 3040 X2", "optimistic"):
        assert words in shown.text
    (chart,) = shown.all("img")
    assert chart["src"].startswith("data:image/svg+xml")


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("infeasible", {}),
        ("farm", {"max_iterations": 1}),
        ("cfl-depots", {}),
        ("periods-growth", {}),
        ("scale-trap", {}),
    ],
)
def test_a_result_of_any_kind_or_status_is_shown(name, options):
    result = teachbenders.solve(name, **options)
    assert f"Status {result.status}" in Read(result._repr_html_()).text


def test_the_display_is_no_part_of_a_results_data():
    result = teachbenders.solve("dairy")
    assert list(vars(result)) == [field.name for field in dataclasses.fields(result)]
    bare = dataclasses.replace(result)
    assert pickle.dumps(result) == pickle.dumps(bare)
    for twin in (bare, pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert twin == result and twin.to_json() == result.to_json()
        assert twin._repr_html_() is None  # so a notebook prints it as text


def test_solving_loads_nothing_that_only_a_notebook_needs():
    code = (
        "import sys, teachbenders; teachbenders.solve('dairy');"
        "print([m for m in sys.modules if m.startswith(('IPy', 'matplotlib', 'teachbenders.cou'))])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_names_are_text_and_nothing_comes_from_a_network():
    names = {"X1": "<b>x</b>", "X2": r"$a$\(b\)&amp;\"'"}
    dairy = teachbenders.read("dairy")
    columns = tuple(names.get(name, name) for name in dairy.columns)
    problem = dataclasses.replace(dairy, name="</iframe><i>@@", columns=columns, defaults={})
    summary = Read(teachbenders.solve(problem)._repr_html_())
    page = framed(teachbenders.walk(problem)._repr_html_())
    for shown in (summary, page):
        assert all(name in shown.text for name in [*names.values(), problem.name])
        assert not shown.all("b") and not shown.all("i")
        for _, attributes in shown.tags:
            for link in filter(None, map(attributes.get, ("src", "href", "xlink:href"))):
                assert link.startswith(("data:", "#"))
    # MathJax needs both of a formula's marks within one run of text.
    assert all(len(run) == 1 for run in summary.runs if re.search(r"[$\\]", run))


def test_a_walk_takes_options_and_a_notation():
    page = teachbenders.walk("fractional-multipliers", estimate="theta", bounds="upper-lower")
    text = framed(page._repr_html_()).text
    assert "θ" in text and "upper bound" in text and "conservative bound" not in text
    assert in_use() == Notation()
    for options in ({"estimate": "zeta"}, {"no_such_option": 1}, {"save": "run.json"}):
        with pytest.raises(teachbenders.InputError):
            teachbenders.walk("dairy", **options)


def test_a_long_run_is_cut_short_and_says_so(monkeypatch):
    monkeypatch.setattr("teachbenders.course.paper.worked.MOST_STEPS", 3)
    page = Read(teachbenders.walk("qufl-clinics").html)
    assert len(page.all("section")) < 10
    assert "more steps like these are left out" in page.text


def optimum_of_the_tutorial():
    """By trying all eight choices of plants."""
    rows = [[1, 1, 0, 0, 0, 0], [0, 0, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1], [-1, 0] * 3, [0, -1] * 3]
    costs = []
    for choice in range(8):
        north, east, south = (choice >> k & 1 for k in range(3))
        lp = linprog([2, 6, 5, 3, 7, 4], rows, [70 * north, 60 * east, 40 * south, -45, -35])
        if lp.success:
            costs.append(300 * north + 260 * east + 180 * south + lp.fun)
    return min(costs)


def test_the_tutorial_runs(tmp_path, monkeypatch):
    notebook = nbformat.read(TUTORIAL, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))  # so that no other kernel is found
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()

    outputs = [output for cell in cells for output in cell.outputs]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    summary, *walks = (output.data["text/html"] for output in outputs if "data" in output)
    answer = f"the optimum is {optimum_of_the_tutorial():g}"
    assert answer in Read(summary).text and "infeasible" in Read(summary).text
    assert len(walks) == 2 and all(answer in framed(walk).text for walk in walks)
