"""The options of facility location. docs/facility-location.md describes them.

A facility problem's one trait is its variant: ufl, qufl, cfl or congested.
"""

from typing import Any, Literal, TypeAlias

from teachbenders.core.option import Alternative, Need, Option, Stage, needs_method
from teachbenders.core.option_values import Choice, Number, Switch
from teachbenders.core.options import CUTS
from teachbenders.kinds.general.options import PROBLEM, SENSE
from teachbenders.kinds.sizes import CUSTOMERS, FACILITIES
from teachbenders.methods.branch_and_cut.options import IN_A_TREE

CflCutStyle: TypeAlias = Literal["knapsack", "reduced-cost", "uncapacitated"]
IntegerCuts: TypeAlias = Literal["benders", "single"]

_UNCAPACITATED = ("ufl", "qufl")
_CAPACITATED = ("cfl", "congested")
_TREE = "branch-and-cut"
_TUNING = "Tuning facility location"


def _needs_variant(variants: tuple[str, ...], what: str) -> Need:
    """The need for a problem of one of these variants. `what` says so in a refusal."""
    return Need(what, lambda run: not run.traits.isdisjoint(variants))


def _reading_option(name: str, values: Number, help: str) -> Option[Any]:
    """An option that completes a facility file. It becomes part of the problem, so is not saved."""
    return Option(
        name, values, None, help, "Reading a facility file", Stage.READING, saved=False,
        needs=(_needs_variant(_UNCAPACITATED + _CAPACITATED, "facility files"),),
    )  # fmt: skip


CFL_CUTS: Option[CflCutStyle] = Option(
    "cfl_cuts",
    Choice.of(CflCutStyle, "KIND"),
    default="knapsack",
    help="With capacities: knapsack, reduced-cost, or uncapacitated ones first.",
    heading=_TUNING,
    needs=(
        _needs_variant(_CAPACITATED, "a problem that is solved as capacitated facility location"),
        needs_method(_TREE, value="uncapacitated"),
    ),
    alternatives=(
        Alternative("reduced-cost cuts", "reduced-cost", _TREE, _CAPACITATED),
        Alternative("uncapacitated cuts first", "uncapacitated", _TREE, _CAPACITATED),
    ),
)
PRICE_STEPS = Option(
    "price_steps",
    Switch(),
    default=False,
    help="Lagrangian bounds by subgradient steps. Default: on in large problems.",
    heading=_TUNING,
    automatic=True,
    needs=(
        IN_A_TREE,
        _needs_variant(
            ("ufl", *_CAPACITATED), "a problem that is solved as UFL, CFL or congested CFL"
        ),
    ),
    alternatives=(
        Alternative("price steps", True, _TREE, ("ufl", *_CAPACITATED)),
        Alternative("LP cuts only", False, _TREE, ("ufl", *_CAPACITATED)),
    ),
)
INTEGER_CUTS: Option[IntegerCuts] = Option(
    "integer_cuts",
    Choice.of(IntegerCuts, "KIND"),
    default="benders",
    help="At a tree's whole points: benders, or the single cut.",
    heading=_TUNING,
    needs=(
        IN_A_TREE,
        _needs_variant(
            _UNCAPACITATED + _CAPACITATED, "a problem that is solved as facility location"
        ),
    ),
    alternatives=(Alternative("one cut at whole points", "single", _TREE),),
)

# The options that apply to this kind.
OPTIONS = (
    PROBLEM,
    SENSE,  # only min
    _reading_option("capacity", Number("N"), "The capacity of every site."),
    _reading_option("a", Number("A"), "Congestion: a load v costs b v + a v²."),
    _reading_option("b", Number("B"), "Congestion: its linear part."),
    _reading_option("open", Number("P", int), "Congestion: how many sites must open."),
    CUTS.offering(
        Alternative("a cut per customer", "fat", "classic", _UNCAPACITATED),
        Alternative("fat master", "fat", _TREE, _UNCAPACITATED),
        Alternative("slim master", "slim", _TREE, _UNCAPACITATED),
    ),
    CFL_CUTS,
    PRICE_STEPS,
    INTEGER_CUTS,
    FACILITIES,
    CUSTOMERS,
)
GENERATES = ("ufl", "qufl", "cfl", "congested")  # the names that `generate` takes
