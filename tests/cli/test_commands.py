import json
from dataclasses import replace

import pytest
from pytest import approx

from teachbenders.cli.commands import run_command
from teachbenders.cli.main import main
from teachbenders.formats.bundled import bundled, description

FIELDS = "status objective bound sense method iterations nodes warnings seconds solution duals"


def test_json_is_one_object_with_the_promised_fields(cli):
    code, out, error = cli("solve", "dairy", "--json")
    answer = json.loads(out)
    assert (code, error) == (0, "")
    assert set(answer) >= {*FIELDS.split(), "history"}
    assert answer["solution"] == {"X2": 1, "Z21": 400, "Z22": 600, "Z23": 500}


def test_an_infinite_number_is_null(cli):
    code, out, _ = cli("solve", "infeasible", "--json")
    assert (code, json.loads(out)["status"], json.loads(out)["objective"]) == (
        0,
        "infeasible",
        None,
    )


def test_solve_prints_the_iterations_and_the_duals(cli):
    out = cli("solve", "dairy")[1]
    assert "Q ≥ 3660 − 3040 X2" in out and "weighted sum" in out


def test_duals_are_called_epsilon_accurate_when_they_are(cli):
    assert "ε-accurate" in cli("solve", "dairy", "--tolerance", 5)[1]


def test_resume_keeps_the_history_from_iteration_one(cli, tmp_path):
    cli("solve", "dairy", "--max-iterations", 1, "--save", tmp_path / "run.json")
    code, out, _ = cli("resume", tmp_path / "run.json", "--json")
    assert code == 0
    assert [entry["optimistic"] for entry in json.loads(out)["history"]] == approx([1180, 3470])


def test_inspect_shows_the_split(cli):
    out = cli("inspect", "scenarios")[1]
    assert "3 blocks" in out and "L L │ ■ ·" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve diary", "Did you mean dairy"),
        ("solve dairy --start X9=1", "not a master column"),
        ("solve dairy --start X1=1,X2=1", "CHOOSE"),
        ("solve dairy --start X1=0.5,X2=0.5", "whole"),
        ("solve dairy --start X1", "NAME=VALUE"),
        ("solve dairy --gap -1", "zero or more"),
        ("solve dairy --time-limit nan", "zero or more"),
        ("solve dairy --sense up", "min or max"),
        ("resume dairy", "not a restart file"),
        ("walk dairy", "needs a terminal"),
    ],
)
def test_bad_input_exits_2_with_the_cause(cli, arguments, cause):
    code, out, error = cli(*arguments.split())
    assert (code, out) == (2, "") and cause in error


@pytest.mark.parametrize("arguments", [[], ["walk", "dairy"]])
def test_the_ways_that_skip_typer_open_the_same_app(monkeypatch, arguments):
    opened = []

    def note(app, loop):
        request = app.request
        if request:  # None is an option that was not given
            given = {name: value for name, value in request.given.items() if value is not None}
            request = replace(request, given=given)
        opened.append((request, app.theme, app.ascii_filter.enabled, app.notations))

    monkeypatch.setattr("teachbenders.cli.open_app.on_terminal", lambda: True)
    monkeypatch.setattr("teachbenders.cli.open_app.gc.disable", lambda: None)
    monkeypatch.setattr("teachbenders.tui.app.TeachBenders.run", note)
    for way in (main, run_command):
        with pytest.raises(SystemExit):
            way(arguments)
    skipping, by_typer = opened
    assert skipping == by_typer


def test_ctrl_c_before_the_app_opens_exits_130(cli, monkeypatch):
    def interrupted():
        raise KeyboardInterrupt

    monkeypatch.setattr("teachbenders.cli.open_app.on_terminal", interrupted)
    assert cli("walk", "dairy") == (130, "", "")


def test_save_never_overwrites_the_model(cli, write):
    path = write(text := bundled()["dairy"].read_text())
    assert cli("solve", path, "--save", path)[0] == 2
    assert path.read_text() == text


@pytest.mark.parametrize("name", bundled())
def test_every_bundled_problem_is_described_and_solves(cli, name):
    assert 10 < len(description(bundled()[name])) <= 72
    assert cli("solve", name)[0] == cli("inspect", name)[0] == 0


def test_commands_are_found_wherever_they_stand_and_listed_when_none_is_named(cli):
    assert "the optimum is 3,470" in cli("--ascii", "solve", "dairy")[1]
    listed = cli("--help")[1]
    assert "Mark answer sheets" in listed and "Solve a problem" in listed
    code, _, error = cli("slove", "dairy")
    assert code == 2 and "solve" in error
