"""Rounding cuts (Gomory, mixed-integer rounding, covers) for a program's LP, from SCIP.

SCIP is used only as a separator. It never branches, looks for no solution and makes no use of one,
so each row that it gives holds for every feasible point. Import this module late.
"""

from typing import Any

import numpy as np
import pyscipopt
from scipy import sparse

from teachbenders.model.program import Program
from teachbenders.solvers.scip import add_columns, add_rows, new_model

_ONLY_SEPARATE = {
    "limits/nodes": 1,
    "presolving/maxrestarts": 0,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "misc/usesymmetry": 0,
    "conflict/enable": False,
    "misc/catchctrlc": False,
    "branching/mostinf/priority": 1_000_000,  # so that no branch is tried out
    "separating/rapidlearning/freq": -1,
    "limits/solutions": 1,
}


class _Rows(pyscipopt.Eventhdlr):  # type: ignore[misc]
    """Keeps the cuts that bind in the latest LP."""

    def __init__(self, x: list[Any]) -> None:
        self.x = x
        self.rows: list[tuple[list[int], list[float], float, float]] = []

    def eventinit(self) -> None:
        self.model.catchEvent(pyscipopt.SCIP_EVENTTYPE.LPSOLVED, self)

    def eventexec(self, event: Any) -> None:
        scip = self.model
        if scip.getLPSolstat() != pyscipopt.SCIP_LPSOLSTAT.OPTIMAL or scip.getNSols():
            return
        place = {scip.getTransformedVar(var).getIndex(): j for j, var in enumerate(self.x)}
        self.rows = []
        for row in scip.getLPRowsData():
            if row.isRemovable() and not row.isLocal():
                columns = [place.get(column.getVar().getIndex(), -1) for column in row.getCols()]
                shift = row.getConstant()
                if -1 not in columns:
                    self.rows.append(
                        (columns, row.getVals(), row.getLhs() - shift, row.getRhs() - shift)
                    )


class _Stop(pyscipopt.Sepa):  # type: ignore[misc]
    """Ends the rounds when time is up, while there is still an LP to read."""

    def __init__(self, rows: _Rows, seconds: float) -> None:
        self.rows, self.seconds = rows, seconds

    def sepaexeclp(self) -> dict[str, Any]:
        if self.model.getSolvingTime() > self.seconds:
            self.rows.eventexec(None)
            self.model.interruptSolve()
        return {"result": pyscipopt.SCIP_RESULT.DIDNOTRUN}


def with_rounding_cuts(program: Program, seconds: float) -> Program:
    """The program with more rows, and the same feasible points."""
    scip = new_model()
    scip.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
    scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
    scip.setParams(_ONLY_SEPARATE | {"limits/time": 1.25 * seconds + 0.1})
    x = add_columns(scip, program)
    add_rows(scip, program, x, {})
    scip.setObjective(
        pyscipopt.quicksum(cost * x[j] for j, cost in enumerate(program.cost) if cost)
    )
    scip.includeEventhdlr(found := _Rows(x), "rows", "")
    scip.includeSepa(_Stop(found, seconds), "stop", "", priority=1_000_000, freq=0)
    scip.optimizeNogil()
    if not found.rows:
        return program
    columns, values, lower, upper = zip(*found.rows, strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    matrix = sparse.csr_array(
        (np.concatenate(values), np.concatenate(columns), starts), shape=(len(lower), len(x))
    )
    size = np.maximum(abs(matrix).max(axis=1).toarray(), 1e-9)
    low, high = (
        np.where(np.abs(side) > 1e19, np.copysign(np.inf, side), side) / size
        for side in (lower, upper)
    )
    return program.with_rows(sparse.diags_array(1 / size) @ matrix, low, high)
