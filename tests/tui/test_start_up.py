"""What the app leaves unloaded on the way to its first step. Each test has a process of its own."""

import json
import subprocess
import sys
from pathlib import Path

NOT_FOR_THE_FIRST_STEP = {
    "markdown_it", "matplotlib", "openpyxl", "pulp", "pydantic", "pyscipopt", "typer",
    "yaml", "numpy.f2py", "numpy.ma", "numpy.polynomial", "numpy.testing", "scipy.linalg",
    "scipy.optimize", "scipy.sparse.csgraph", "scipy.sparse.linalg",
    "teachbenders.course", "teachbenders.formats.lp",
    "teachbenders.kinds.facility.kind", "teachbenders.kinds.multiperiod.kind",
    "teachbenders.kinds.nonconvex.kind", "teachbenders.methods.branch_and_cut.search",
    "teachbenders.methods.tree.steps", "teachbenders.tui.screens.editing",
    "teachbenders.tui.screens.split", "teachbenders.tui.screens.start",
}  # fmt: skip

WALK_DAIRY = """
import json, sys
from functools import partialmethod
from teachbenders.cli import main, open_app
from teachbenders.tui.app import TeachBenders

async def look(pilot):
    while getattr(pilot.app.screen, "index", -1) < 0:
        await pilot.pause()
    await pilot.pause()
    text = "".join(strip.text for strip in pilot.app.screen._compositor.render_strips())
    print(json.dumps([text, list(sys.modules)]), file=sys.__stderr__)
    pilot.app.exit()

open_app.on_terminal = lambda: True
TeachBenders.run = partialmethod(TeachBenders.run, headless=True, auto_pilot=look)
main.main(["walk", "dairy"])
"""

USE_THE_STAND_INS = """
import sys
from teachbenders.tui.numpy_stand_ins import put_off_numpy_extras
put_off_numpy_extras()
import numpy as np
from scipy import sparse
assert "numpy.ma" not in sys.modules

from numpy import ma as held  # a stand-in, as a module that loaded early would hold it
assert held.masked_less([1, 2, 3], 2).sum() == 5
assert np.ma is sys.modules["numpy.ma"] and held.MaskedArray is np.ma.MaskedArray
assert not hasattr(held, "no_such_name")

from numpy.polynomial import Polynomial
import numpy.testing
assert np.polynomial.Polynomial is Polynomial and np.testing is sys.modules["numpy.testing"]
assert callable(np.f2py.get_include)
put_off_numpy_extras()
assert np.ma is sys.modules["numpy.ma"]

solution = sparse.linalg.lsqr(sparse.csr_array([[2.0, 0], [0, 4]]), [2, 2])[0]
np.testing.assert_allclose(solution, [1, 0.5])
"""


def run(program):
    command = [sys.executable, "-c", program]
    root = Path(__file__).parents[2]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=120)


def test_the_first_step_of_dairy_loads_only_what_it_needs():
    done = run(WALK_DAIRY)
    assert done.returncode == 0, done.stderr
    text, loaded = json.loads(done.stderr)
    assert "trial" in text and "teachbenders.methods.classic.loop" in loaded
    assert NOT_FOR_THE_FIRST_STEP.intersection(loaded) == set()


def test_numpy_and_scipy_work_in_full_after_the_stand_ins():
    done = run(USE_THE_STAND_INS)
    assert (done.returncode, done.stderr) == (0, "")
