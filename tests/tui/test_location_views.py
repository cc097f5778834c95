"""Pictures of a facility problem's model, dual and price steps."""

import pytest

from tests.tui.driving import app_for, press

SCENES = {
    "ufl-model": ("ufl-towns", {}, "y"),
    "ufl-dual": ("ufl-towns", {"method": "classic", "cuts": "fat"}, "D right"),
    "cfl-dual": ("cfl-depots", {}, "D right right"),
    "price-step": ("cfl-depots", {"price_steps": "on"}, "right right"),
}


@pytest.mark.parametrize("size", [(80, 24), (120, 40)], ids=["80x24", "120x40"])
@pytest.mark.parametrize("scene", SCENES)
def test_location_view(snap_compare, monkeypatch, scene, size):
    monkeypatch.delenv("NO_COLOR", raising=False)
    name, given, keys = SCENES[scene]
    app = app_for(name, **given)
    assert snap_compare(app, terminal_size=size, run_before=lambda p: press(p, *keys.split()))
