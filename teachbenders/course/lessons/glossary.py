"""The glossary. An entry is headed by the textbooks' word, and gives its other names after it."""

from typing import NamedTuple


class Entry(NamedTuple):
    term: str
    also: str  # other names for the same thing
    meaning: str


INTRODUCTION = (
    "Meanings are for a model that is minimised. 'The bulletin' is a Texas A&M University "
    "bulletin on Benders' decomposition in MINOS, a solver for nonlinear programs. teachbenders "
    "takes from it the loop's seven steps, the names of the bounds, the dairy and the farm."
)

# By topic, in the order in which a course meets them.
GLOSSARY = {
    "The parts": (
        Entry(
            "complicating variables",
            "first-stage variables; master columns",
            "Fix these, and the rest is easy. They are often the integer ones.",
        ),
        Entry("master problem", "", "Chooses those, and knows the rest only through cuts."),
        Entry(
            "subproblem",
            "recourse or second-stage problem",
            "The model with the complicating variables fixed.",
        ),
        Entry("block", "scenario", "A part of the subproblem that can be solved by itself."),
        Entry(
            "θ, η, α",
            "Q; w; the epigraph variable",
            "The master's estimate of the subproblem's value.",
        ),
        Entry(
            "floor",
            "initial lower bound on θ",
            "What holds the estimate up before any cut. It must not exceed the true value.",
        ),
    ),
    "The derivation": (
        Entry(
            "projection",
            "partitioning",
            "Writing the model in the complicating variables alone, by minimising over the rest.",
        ),
        Entry(
            "value function",
            "recourse function",
            "The subproblem's least cost at each choice of the master's. For an LP it is convex "
            "and piecewise linear.",
        ),
        Entry(
            "dual value",
            "shadow price; simplex multiplier; π",
            "The change in the optimal value per unit of a row's right-hand side. At a kink, "
            "every rate between the two slopes is one.",
        ),
        Entry(
            "dual subproblem",
            "",
            "The subproblem's LP dual. The trial point changes its objective, never its region.",
        ),
        Entry(
            "extreme point",
            "vertex; corner",
            "A point of a region that lies between no two others. Each one of the dual's gives an "
            "optimality cut.",
        ),
        Entry(
            "extreme ray",
            "extreme direction",
            "A direction in which a region goes on for ever, and which is no sum of two other such "
            "directions. Each one of the dual's gives a feasibility cut.",
        ),
        Entry(
            "Farkas' lemma",
            "",
            "An LP is infeasible exactly when some weights of the right signs, a Farkas ray or "
            "certificate, add its rows up to one that its columns' bounds make impossible.",
        ),
        Entry(
            "optimality cut",
            "the bulletin's Benders constraint",
            "A lower limit on the estimate, from the duals. Optimal duals make it exact at its "
            "trial point.",
        ),
        Entry(
            "feasibility cut",
            "",
            "A row on the master's columns alone, from a ray. It removes a trial point whose "
            "subproblem is infeasible.",
        ),
        Entry(
            "valid, tight",
            "",
            "A cut is valid if no feasible plan, with its true cost, breaks it. It is tight "
            "where it holds with equality.",
        ),
        Entry(
            "full master",
            "Benders reformulation",
            "The master with a cut for every extreme point and extreme ray. It has the model's "
            "own optimum.",
        ),
        Entry(
            "relaxed master",
            "in some books, restricted master",
            "The master with only the cuts found so far. Its optimum is a lower bound.",
        ),
        Entry(
            "relatively complete recourse",
            "",
            "The subproblem is feasible for every plan that the master's own rows allow, so no "
            "feasibility cut is needed.",
        ),
    ),
    "The loop": (
        Entry(
            "trial point",
            "iterate; separation point",
            "The values of the master's columns at which the subproblem is solved.",
        ),
        Entry("candidate solution", "challenger", "A trial point with its subproblem's solution."),
        Entry("incumbent", "", "The best feasible plan so far."),
        Entry(
            "upper bound",
            "UB; primal bound; conservative bound",
            "The incumbent's value. When maximising, that is the lower bound.",
        ),
        Entry(
            "lower bound",
            "LB; dual bound; optimistic bound",
            "A value that no plan can beat. When maximising, that is the upper bound.",
        ),
        Entry("iteration", "cycle", "One subproblem and one master."),
        Entry("absolute gap, ε", "tolerance", "How far apart the bounds may be at the end."),
        Entry(
            "master's relative gap", "improvement factor", "How roughly each master may be solved."
        ),
        Entry("checkpoint", "restart file", "The cuts and bounds of a run, to go on from."),
    ),
    "Variants": (
        Entry(
            "L-shaped method",
            "",
            "Benders decomposition of a two-stage stochastic program, with a block per scenario.",
        ),
        Entry(
            "multi-cut, single-cut",
            "fat and slim master",
            "An estimate for each block, or one in all.",
        ),
        Entry(
            "generalised Benders",
            "",
            "The same loop, for a subproblem that is convex but not linear.",
        ),
        Entry("multi-tree Benders", "the classic loop", "A new search tree for every master."),
        Entry(
            "branch-and-cut",
            "single tree; lazy constraints",
            "One tree, with cuts added on the way.",
        ),
        Entry("Kelley's cutting-plane method", "", "Cut at the optimum of the master's LP."),
        Entry("in-out", "stabilisation", "Cut between that optimum and a steady inner point."),
        Entry(
            "Lagrangian relaxation",
            "",
            "Drop some rows, and charge a price for breaking each. Any prices give a bound.",
        ),
        Entry(
            "subgradient step",
            "price step",
            "Move each price by how far its row is broken, in search of a higher bound.",
        ),
        Entry(
            "Pareto-optimal cut",
            "Magnanti–Wong cut",
            "A cut that no other matches at every plan and beats at one.",
        ),
        Entry(
            "column generation",
            "in a tree, branch-and-price",
            "A master that collects solutions, in place of cuts.",
        ),
    ),
}
