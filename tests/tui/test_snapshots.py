"""Pictures of the screen. After a deliberate change: make test ARGS=--snapshot-update."""

import pytest

from teachbenders.tui.app import TeachBenders
from teachbenders.tui.request import Request
from tests.tui.driving import app_for, lesson_app, press

SCENES = {
    "start": (None, {}, ""),
    "cut": ("dairy", {}, "right right"),
    "picture": ("dairy", {}, "right " * 8),
    "duals": ("fractional-multipliers", {}, "end"),
    "ufl-cut": ("ufl-towns", {}, "full_stop " * 4),
    "in-out": ("cfl-depots", {}, "x " + "right " * 2),
    "knapsack": ("cfl-depots", {}, "z " + "right " * 2),
    "tree-and-map": ("cfl-depots", {}, "right_square_bracket " * 2),
    "timeline": ("periods-growth", {"subproblem": "simplex"}, "end"),
    "inexact-cut": ("periods-growth", {}, "right " * 6),
    "circles": ("circles-offcuts", {}, "end"),
    "pricing": ("circles-offcuts", {}, "right right"),
    "overlay": ("ufl-towns", {"method": "classic"}, "end m enter end b"),
}


@pytest.mark.parametrize("size", [(80, 24), (120, 40)], ids=["80x24", "120x40"])
@pytest.mark.parametrize("scene", SCENES)
def test_scene(snap_compare, monkeypatch, scene, size):
    monkeypatch.delenv("NO_COLOR", raising=False)
    name, given, keys = SCENES[scene]
    app = app_for(name, **given)
    assert snap_compare(app, terminal_size=size, run_before=lambda p: press(p, *keys.split()))


CLASSROOM = {
    "lesson": (lambda: lesson_app("two-bounds"), "j down down down down enter"),
    "projector": (lambda: lesson_app("two-bounds"), "k j down down down down down enter"),
    "practice": (lambda: TeachBenders(Request("dairy", practice=True)), "right enter"),
}


@pytest.mark.parametrize("size", [(80, 24), (120, 40)], ids=["80x24", "120x40"])
@pytest.mark.parametrize("scene", CLASSROOM)
def test_classroom(snap_compare, monkeypatch, scene, size):
    monkeypatch.delenv("NO_COLOR", raising=False)
    make, keys = CLASSROOM[scene]
    assert snap_compare(make(), terminal_size=size, run_before=lambda p: press(p, *keys.split()))
