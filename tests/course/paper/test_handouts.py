import re
import shutil
import subprocess

import pytest

from teachbenders.formats.bundled import bundled
from teachbenders.runs.restart.file import RestartWriter
from teachbenders.runs.run import Run
from tests.helpers import start

NASTY = r"<script>\input{x}_$%&#^~]*é中"


@pytest.fixture
def exported(cli, tmp_path):
    def export(problem, suffix, *options):
        path = tmp_path / f"out.{suffix}"
        assert cli("export", problem, "--out", path, *options)[0] == 0
        return path.read_text(encoding="utf-8")

    return export


@pytest.mark.parametrize("suffix", ["md", "tex", "html"])
def test_the_solution_has_the_runs_figures_and_the_worksheet_none(exported, suffix):
    worked, blank = exported("dairy", suffix), exported("dairy", suffix, "--blank")
    worked, blank = worked.replace("{,}", ","), blank.replace("{,}", ",")
    for figure in ("3040", "4,160", "1,180", "3,470"):
        assert figure in worked and figure not in blank
    assert "1600" in blank and "Iteration 2" in blank


def test_the_page_needs_nothing_else(exported):
    page = exported("ufl-towns", "html")
    assert "<svg" in page and not re.search(r'(src|href)="(?!#|data:)', page)


def test_only_a_worked_solution_is_stepped_through(exported):
    assert "<script>" in exported("dairy", "html")
    assert "<script>" not in exported("dairy", "html", "--blank")


def test_names_stay_text(exported, write, tmp_path):
    path = write(bundled()["dairy"].read_text().replace("X2", NASTY))
    assert exported(path, "html").count("<script>") == 1 and "\\<script\\>" in exported(path, "md")
    assert r"\input" not in exported(path, "tex")
    if shutil.which("pdflatex") and subprocess.run(["kpsewhich", "pgfplots.sty"]).returncode == 0:
        assert (
            subprocess.run(["pdflatex", "-halt-on-error", "out.tex"], cwd=tmp_path).returncode == 0
        )


def test_a_saved_run_is_told_with_its_own_trial_points(exported, tmp_path):
    first = start("scenarios")
    run = Run(first.trying(first.state, {"SMALL": 3, "LARGE": 1}))
    *_, last = run.steps()
    RestartWriter(tmp_path / "run.json", run).save(last.state)
    text = exported(tmp_path / "run.json", "md")
    assert "With SMALL = 3, LARGE = 1 fixed" in text and "the optimum is 430" in text


def test_export_never_writes_over_its_problem(cli, write):
    path = write(text := bundled()["dairy"].read_text(), "dairy.md")
    assert cli("export", path, "--out", path)[0] == 2 and path.read_text() == text
