"""The names that books give to the estimate Q.

    Q, θ, η, α, φ, w    the estimate. The Greek letters may be spelled out
    Q_A, θ(A), w[A]     one of several estimates, here Q(A); or by its number, Q_1 or θ1
    z                   the whole objective, c·x + Q; but in some books, Q itself

A column of the master keeps its name, even if it is one of these.
"""

import re

from teachbenders.core.family import CutFamily
from teachbenders.course.judging.characters import plain_answer
from teachbenders.course.judging.parse_answer import subscripted
from teachbenders.explain.algebra import Algebra
from teachbenders.kinds.facility.cuts.base import FacilityCuts
from teachbenders.kinds.general.cuts.per_block import GeneralCuts
from teachbenders.kinds.multiperiod.cuts import PeriodCuts

LETTERS = ("Q", "θ", "theta", "η", "eta", "α", "alpha", "φ", "phi", "w")  # in books
TOTAL = "z"
# Cuts for more blocks than this are not added up.
_MOST_BLOCKS = 50


def estimate_names(text: str, algebra: Algebra) -> dict[str, int | None]:
    """The estimate that each name stands for; None for z, if there are several estimates.

    Of the many other spellings, only those that occur in the text are listed.
    """
    estimates = algebra.family.estimates
    names: dict[str, int | None] = {name: k for k, name in enumerate(estimates)}
    if len(estimates) > 1:
        labels = block_labels(algebra.family)
        if len(labels) != len(estimates):
            labels = [[str(k + 1)] for k in range(len(estimates))]
        for k, name in enumerate(estimates):
            labels[k].append(re.sub(r"^\((.*)\)$", r"\1", name.removeprefix("Q")))
        names |= dict.fromkeys(_in_text({TOTAL: 0}, text, algebra))
        return names | _in_text(_subscripted_names(labels), text, algebra)
    columns = algebra.names
    in_brackets = ("x", "y", "".join(columns)[:1], ",".join(columns), ", ".join(columns))
    arguments = ["", estimates[0].removeprefix("Q"), *(f"({inside})" for inside in in_brackets)]
    others = [
        TOTAL,
        "z_sub",
        "zsub",
        "z_SP",
        *(letter + argument for letter in LETTERS for argument in arguments),
    ]
    return names | _in_text(dict.fromkeys(others, 0), text, algebra)


def block_labels(family: CutFamily) -> list[list[str]]:
    """The subscripts by which each block's estimate may go: its number, and its customer's name."""
    if isinstance(family, FacilityCuts) and family.problem.kind in ("ufl", "qufl"):
        return [[str(k + 1), name] for k, name in enumerate(family.problem.customers)]
    if isinstance(family, PeriodCuts):
        return [[str(k + 1)] for k in range(len(family.problem.demand))]
    if not isinstance(family, GeneralCuts):
        return []
    labels = []
    for k, block in enumerate(family.split.blocks):
        first_row = family.model.rows[block.rows[0]] if len(block.rows) else ""
        labels.append([str(k + 1), *re.findall(r"\((\w+)\)$", first_row)])  # the C1 of serve(C1)
    return labels


def _subscripted_names(labels: list[list[str]]) -> dict[str, int]:
    """The block for each letter with one of its labels. A name overrides another block's number."""
    by_label = {own[0]: k for k, own in enumerate(labels)}
    by_label |= {label: k for k, own in enumerate(labels) for label in own[1:]}
    return {
        name: k
        for label, k in by_label.items()
        for letter in LETTERS
        for name in subscripted(letter, label)
    }


def _in_text(names: dict[str, int], text: str, algebra: Algebra) -> dict[str, int]:
    """Those of the names that the text has, other than as part of a word or as a column's own."""
    taken = {name.lower() for name in (*algebra.names, *algebra.family.estimates)}
    lowercase = plain_answer(text).lower()
    return {
        name: k
        for name, k in names.items()
        if name.lower() in lowercase
        and name.lower() not in taken
        and re.search(rf"(?<![^\W\d]){re.escape(name.lower())}(?!\w)", lowercase)
    }


def block_names(text: str, algebra: Algebra) -> dict[str, int]:
    """The block for each name in the text that a multi-cut master would give to an estimate."""
    if len(algebra.family.estimates) > 1:
        return {}
    labels = block_labels(algebra.family)
    if not 1 < len(labels) <= _MOST_BLOCKS:
        return {}
    return _in_text(_subscripted_names(labels), text, algebra)
