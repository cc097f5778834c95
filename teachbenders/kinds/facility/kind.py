"""Facility location as a `ProblemKind`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from types import MappingProxyType
from typing import Any, cast

import numpy as np

from teachbenders.core.context import Context
from teachbenders.core.cut import Cut
from teachbenders.core.family import CutFamily
from teachbenders.core.option import Option
from teachbenders.core.options import CUTS, START, Options
from teachbenders.explain.algebra import Algebra
from teachbenders.explain.explainer import Explainer
from teachbenders.explain.ranges import NumberReport
from teachbenders.formats.text import Source
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.facility.cuts.cfl import CflCuts
from teachbenders.kinds.facility.cuts.qufl import QuflCuts
from teachbenders.kinds.facility.cuts.ufl import UflCuts
from teachbenders.kinds.facility.explain.problem import FacilityExplainer
from teachbenders.kinds.facility.files.csv import facility_table
from teachbenders.kinds.facility.files.detect import claim_facility
from teachbenders.kinds.facility.files.draft import Draft, completed
from teachbenders.kinds.facility.files.json import facility_data, facility_json, read_facility
from teachbenders.kinds.facility.generate import random_facility
from teachbenders.kinds.facility.lagrangian.relaxation import DemandRelaxation
from teachbenders.kinds.facility.model import FACILITY_KINDS, Facility, FacilityKind
from teachbenders.kinds.facility.options import CFL_CUTS, INTEGER_CUTS, PRICE_STEPS
from teachbenders.kinds.facility.recognise import NotFacility, recognise, recognised_kind
from teachbenders.kinds.facility.whole_model import compact
from teachbenders.kinds.general.options import FUNCTIONS, MASTER, PROBLEM
from teachbenders.kinds.kind import NO_CULPRIT, ProblemKind
from teachbenders.kinds.reading import Claim, SavedProblem
from teachbenders.methods.branch_and_cut.options import ROOT
from teachbenders.model.arrays import Indices
from teachbenders.model.errors import InputError
from teachbenders.model.model import Model, Problem
from teachbenders.model.ranges import ranges
from teachbenders.model.stand_ins import StandIn, stand_in_among
from teachbenders.solvers.whole_problem import refuse_huge_model

# Up to this many pairs of a site and a customer, a tree keeps to the LP's cuts: they are easier
# to follow.
_TAUGHT_PAIRS = 1000
_STAND_IN_RATIO = 1e6  # a service cost that is this many times any other stands for "forbidden"
_SITES_IN_THE_MASTER = (
    "a facility problem is minimised, with its sites in the master. For --sense, --master "
    "or --functions, write it as MPS with convert."
)


def _random(kind: FacilityKind, seed: int, facilities: int = 10, customers: int = 30) -> Facility:
    """A random problem, with its sizes named as the options of `generate` name them."""
    return random_facility(kind, facilities, customers, seed)


class FacilityLocationKind(ProblemKind[Facility]):
    """The four variants of facility location, from their own files or found in a general model."""

    problem_type = Facility
    tuned_methods = ("branch-and-cut",)
    json_names = tuple(FACILITY_KINDS)
    saved_names = ("facility",)
    writers = MappingProxyType({".json": facility_json, ".csv": facility_table})
    generators = MappingProxyType({kind: partial(_random, kind) for kind in FACILITY_KINDS})

    def decomposition(
        self, problem: Facility, options: Options, prepared: Model | None
    ) -> CutFamily:
        family = _cut_family(problem, options)
        if options[PRICE_STEPS] and isinstance(family, UflCuts | CflCuts):
            family.lagrangian = DemandRelaxation(family, keeps_history=not _is_large(problem))
        family.prefers_l_shaped_cut = options[INTEGER_CUTS] == "single"
        return family

    def recognise(self, problem: Problem, options: Options) -> Facility | None:
        """The facility problem that a general model states; None if it is to stay general.

        Unless --problem asks, the classic loop and a split of the user's own are left alone.
        Raises InputError if --problem asks for a variant that the model is not.
        """
        wanted = options[PROBLEM]
        if not isinstance(problem, Model) or wanted == "general":
            return None
        if wanted is None and (options.method == "classic" or options[MASTER]):
            return None
        try:
            found = recognise(problem)
        except NotFacility as reason:
            if wanted is None:
                return None
            cause = f"--problem {wanted}: this is not facility location: {reason}."
            raise InputError(cause) from None
        if wanted not in (None, found.kind):
            cause = f"--problem {wanted}: this model is {found.kind}. Leave the option out."
            raise InputError(cause)
        return found

    def defaults(self, problem: Facility, options: Options) -> dict[Option[Any], Any]:
        """Choose price steps, then a fat or slim master, then the root's cut loop.

        Each choice depends on those before it, whether the user made them or not.
        """
        # Choosing among the LP's cuts is asking for them, in place of price steps.
        wants_lp_cuts = CUTS in options or ROOT in options or options[CFL_CUTS] != "knapsack"
        price_steps = _is_large(problem) and problem.kind != "qufl" and not wants_lp_cuts
        options = options.with_defaults({PRICE_STEPS: price_steps})

        in_tree = options.method == "branch-and-cut"
        fat = in_tree and problem.kind == "ufl" and not options[PRICE_STEPS]
        options = options.with_defaults({CUTS: "fat" if fat else "slim"})

        # A fat UFL master learns so much in each round that it needs no stabilising.
        root = "kelley" if problem.kind == "ufl" and options[CUTS] == "fat" else "in-out"
        return {PRICE_STEPS: options[PRICE_STEPS], CUTS: options[CUTS], ROOT: root}

    def pinned_options(self, problem: Facility) -> dict[Option[Any], Any]:
        return {PROBLEM: problem.kind}

    def traits(self, problem: Facility) -> frozenset[str]:
        return frozenset({problem.kind})

    def carry_over(
        self, before: CutFamily, after: CutFamily, cuts: list[Cut], order: Indices
    ) -> None:
        """The cuts stay valid if only the fixed costs change, as those are no part of any cut.

        Raises InputError if any of the data behind the cuts has changed.
        """
        old = cast(FacilityCuts, before).problem
        new = cast(FacilityCuts, after).problem
        for name in ("kind", "sites", "customers", "cost", "capacity", "demand", "a", "b"):
            if not np.array_equal(getattr(old, name), getattr(new, name)):
                raise InputError(
                    f"the field '{name}' has changed, and facility cuts can be kept only when the "
                    "fixed costs alone change. Solve it afresh, or solve both as MPS with "
                    "--problem general."
                )

    def whole_model(self, problem: Facility) -> Model:
        refuse_huge_model(self.size(problem))
        return compact(problem)

    def explainer(self, context: Context, algebra: Algebra) -> Explainer:
        return FacilityExplainer(cast(FacilityCuts, context.family), algebra)

    def size(self, problem: Facility) -> int:
        return problem.cost.size

    def numbers(self, problem: Facility) -> NumberReport:
        numbers = {"fixed costs": problem.fixed, "service costs": problem.cost}
        if problem.capacitated:
            numbers |= {"capacities": problem.capacity, "demands": problem.demand}
        if stand_in := _stand_in(problem):
            return NumberReport(ranges(numbers), [f"{stand_in} If so, write inf in its place."])
        return NumberReport(ranges(numbers))

    def structure_in(self, problem: Problem) -> str:
        if not isinstance(problem, Model):
            return ""
        kind = recognised_kind(problem)
        return "" if kind is None else FACILITY_KINDS[kind]

    def techniques(self, context: Context, cuts_made: int) -> list[str]:
        problem = cast(FacilityCuts, context.family).problem
        names = []
        was_recognised = problem is not context.problem
        if cuts_made and was_recognised:
            names.append("facility-location cuts, as the model has that structure")
        if cuts_made and problem.kind == "qufl":
            names.append("the perspective reformulation")
        return names

    def what_to_change(self, problem: Facility) -> str:
        if stand_in := _stand_in(problem):
            return f"{stand_in} Write inf for a forbidden pair."
        return NO_CULPRIT

    def claims_json(self, keys: set[str]) -> bool:
        return bool(keys & {"facilities", "customers"})

    def read_json(self, data: dict[str, Any], name: str, source: Source) -> Draft:
        return read_facility(data, source.stem, source.warnings)

    def claim_text(self, source: Source, lines: Sequence[tuple[int, str]]) -> Claim | None:
        return claim_facility(source, lines)

    def finish_reading(
        self, draft: Draft | Facility, given: Mapping[str, Any], file: str
    ) -> Facility:
        if given.get("sense", "min") != "min":
            raise InputError(_SITES_IN_THE_MASTER)
        if isinstance(draft, Facility):
            draft = Draft(draft, draft.kind)
        try:
            return replace(completed(draft, given), defaults={"method": "branch-and-cut"})
        except InputError as error:
            raise InputError(error.cause, file=file) from None

    def refusal_of(self, option: Option[Any]) -> str:
        if option in (MASTER, FUNCTIONS):
            return _SITES_IN_THE_MASTER
        return super().refusal_of(option)

    def encode(self, problem: Facility) -> dict[str, Any]:
        return {"kind": "facility", "file": facility_data(problem)}

    def decode(self, saved: SavedProblem) -> Facility:
        draft = read_facility(saved.data["file"], name="", warnings=())
        return saved.restored(completed(draft, given={}))


def _is_large(problem: Facility) -> bool:
    """Whether it is too large to follow by hand, so that speed comes first."""
    return problem.cost.size > _TAUGHT_PAIRS


def _cut_family(problem: Facility, options: Options) -> FacilityCuts:
    """The cut family of the problem's variant, in the form that the options ask for."""
    fat = options[CUTS] == "fat"
    large = _is_large(problem)
    if problem.capacitated:
        return CflCuts(problem, options[CFL_CUTS], large)
    if problem.kind == "ufl":
        return UflCuts(problem, fat, large)
    family = QuflCuts(problem, fat)
    if options.method == "branch-and-cut" and START not in options:
        family.rule_out_single_sites()
    return family


def _stand_in(problem: Facility) -> StandIn | None:
    """A service cost so huge that it seems to mean "forbidden", if there is one."""

    def describe_pair(k: int) -> str:
        site, customer = divmod(k, len(problem.customers))
        return f"serving {problem.customers[customer]} from {problem.sites[site]}"

    return stand_in_among(problem.cost.ravel(), describe_pair, _STAND_IN_RATIO)


KIND = FacilityLocationKind()
