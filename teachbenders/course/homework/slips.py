"""The kind of slip behind a wrong answer, so that a class's slips can be counted.

A comment may name a row, a column or a figure of the student's own problem. Its kind does not.
"""

FLAT_CUT = "The cut has no master column in it."
# The first of these phrases that a comment has gives its kind.
_KINDS = {
    FLAT_CUT: FLAT_CUT,
    "is not multiplied by its dual": "A right side is not multiplied by its dual.",
    "sign is flipped": "A sign is flipped.",
    "The sign fails": "A dual has the wrong sign.",
    "The term in": "A term is missing.",
    "A bound term is missing": "A column's bound is left out of the constant.",
    "stays in the master's objective": "The master's own cost is put into the cut.",
    "counts the trial point twice": "The subproblem's value is taken for the constant.",
    "is no part of the subproblem": "The master's own cost is put into the subproblem.",
    "best for Q alone": "The master's own cost is left out.",
    "cost is left out": "The master's own cost is left out.",
    "It is not valid": "The cut is not valid.",
    "not tight": "The cut is not tight.",
    "the trial point obeys it": "The cut does not remove the trial point.",
    "should bound": "The cut is of the wrong kind.",
    "its cut has no Q": "The cut is of the wrong kind.",
    "needs a cut": "A block's cut is missing.",
    "Dual feasibility fails": "The duals are not feasible.",
    "trong duality fails": "The duals are not optimal.",
    "Farkas": "The ray proves nothing.",
    "no contradiction": "The ray proves nothing.",
    "The bounds are swapped": "The bounds are swapped.",
    "so the bound stays": "A worse plan replaces the incumbent.",
    "so the bound moves": "A better plan does not move the bound.",
    "part is left out": "The subproblem's part is left out.",
    "Q is left out": "The subproblem's part is left out.",
    "cannot pick that": "The point breaks the master's rows or cuts.",
    "before the newest cut": "The newest cut is ignored.",
    "The point is right, but": "The master's value at its point is wrong.",
}
# The kind of any other wrong answer, by its label.
_OTHERS = {
    "trial": "The point is not the master's best.",
    "subproblem": "The subproblem is solved wrongly.",
    "conservative": "The best total is wrong.",
    "duals": "The duals are wrong.",
    "cut": "The cut is wrong.",
    "optimistic": "The master's value is wrong.",
    "optimum": "The optimum is wrong.",
    "plan": "The plan is not optimal.",
}


def kind_of_slip(item: str, comment: str) -> str:
    """The kind of slip in a wrong answer with this label, which got this comment."""
    return next((kind for phrase, kind in _KINDS.items() if phrase in comment), _OTHERS[item])
