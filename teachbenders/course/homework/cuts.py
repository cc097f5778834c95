"""The line 'cut:' of a sheet, which may hold several cuts. It has one mark.

It is right if each new cut on it is right (course/judging/judge_cut.py), and none is missing. A cut
or a floor that the master already has may be listed again. With an estimate for each block, a block
needs no cut if its estimate is already exact at the trial point.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from teachbenders.core.cut import Cut, Evaluation, summed
from teachbenders.course.homework.slips import FLAT_CUT
from teachbenders.course.judging.judge_cut import is_same_cut, judged_reading
from teachbenders.course.judging.read_cut import readings, separate_cuts
from teachbenders.course.judging.remarks import judged_despite_remark
from teachbenders.course.judging.verdict import Verdict, same
from teachbenders.explain.algebra import Algebra
from teachbenders.methods.classic.steps import ClassicState
from teachbenders.model.errors import InputError

# No more cuts than this are read from one iteration, since each takes several solves.
_MOST_CUTS = 60


@dataclass(frozen=True, eq=False)
class TypedCuts:
    """The new cuts of one iteration."""

    cuts: tuple[Cut, ...]
    faulty: tuple[Cut, ...]  # those of them that are wrong
    verdict: Verdict
    is_reversed: bool  # whether one of them bounds Q from the wrong side


class _Judged(NamedTuple):
    cut: Cut
    verdict: Verdict
    wrong_side: bool


def judge_cuts(
    text: str, algebra: Algebra, evaluation: Evaluation, written: ClassicState
) -> TypedCuts:
    """`written` has the student's earlier cuts. Raises InputError if a cut cannot be read."""
    trial = evaluation.trial
    true_cuts = {cut.estimate: cut for cut in reversed(evaluation.cuts)}
    known = [*written.cuts, *_floors_as_cuts(algebra)]

    def judged(one_cut: str) -> _Judged:
        reading = readings(one_cut, algebra)[0]
        true_cut = true_cuts.get(reading.cut.estimate, evaluation.cuts[0])
        return _Judged(*judged_reading(one_cut, algebra, true_cut, trial), reading.wrong_side)

    texts = separate_cuts(text, algebra)
    if len(texts) > _MOST_CUTS:
        raise InputError(f"an iteration has at most {_MOST_CUTS} cuts.")
    listed = [judged_despite_remark(one, judged, lambda it: it.verdict.right)[0] for one in texts]
    new = [
        one
        for one in listed
        if one.verdict.right or not any(is_same_cut(one.cut, old) for old in known)
    ]
    new = new or listed
    cuts = tuple(one.cut for one in new)
    faulty = tuple(one.cut for one in new if not one.verdict.right)

    # The verdict that says the most stands for all.
    verdict = min((one.verdict for one in new), key=lambda one: (one.right, not one.underived))
    k = _block_without_cut(algebra, evaluation, written, cuts)
    if verdict.right and k is not None:
        verdict = Verdict(False, f"{algebra.estimates[k]} needs a cut here too.")
    has_slope = any(cut.slope.any() for cut in cuts)
    if faulty and not has_slope and any(cut.slope.any() for cut in evaluation.cuts):
        verdict = replace(verdict, comment=f"{FLAT_CUT} {verdict.comment}")
    return TypedCuts(cuts, faulty, verdict, any(one.wrong_side for one in new))


def _block_without_cut(
    algebra: Algebra, evaluation: Evaluation, written: ClassicState, cuts: Sequence[Cut]
) -> int | None:
    """An estimate that is too low at the trial point, and that none of these cuts bounds."""
    estimates = written.estimates_at(algebra.family, evaluation.trial)
    bounded = {cut.estimate for cut in cuts}
    for true_cut in evaluation.cuts:
        k = true_cut.estimate
        if k is not None and k not in bounded:
            true_value = true_cut.at(evaluation.trial)
            if estimates[k] < true_value and not same(estimates[k], true_value):
                return k
    return None


def _floors_as_cuts(algebra: Algebra) -> list[Cut]:
    flat = np.zeros(len(algebra.names))
    floors = enumerate(algebra.family.floors.tolist())
    return [Cut(k, floor, flat) for k, floor in floors if np.isfinite(floor)]


def unrounded(typed: Cut, evaluation: Evaluation) -> Cut:
    """The solver's cut, if the typed one is that with its figures rounded; or else itself."""
    for exact in evaluation.cuts:
        differs = exact.constant != typed.constant or (exact.slope != typed.slope).any()
        if differs and is_same_cut(typed, exact):
            return exact
    return typed


def add_up_to(cuts: Sequence[Cut], whole: Cut) -> bool:
    """Whether these cuts, which are one cut or one for each block, are together that cut."""
    return is_same_cut(cuts[0] if len(cuts) == 1 else summed(cuts, len(whole.slope)), whole)


def gives(text: str, whole: Cut, algebra: Algebra) -> bool:
    """Whether the text can be read as cuts that add up to this one."""

    def read(one_cut: str) -> Cut:
        return readings(one_cut, algebra)[0].cut

    try:
        texts = separate_cuts(text, algebra)
        return add_up_to([judged_despite_remark(one, read, bool)[0] for one in texts], whole)
    except InputError:
        return False


def is_off_by(
    typed: TypedCuts, error: float, algebra: Algebra, evaluation: Evaluation, written: ClassicState
) -> bool:
    """Whether the cuts would be right, if the one that is wrong were lowered by `error`."""
    if len(typed.faulty) != 1 or typed.faulty[0].estimate is None or not np.isfinite(error):
        return False
    if same(evaluation.value + error, evaluation.value):
        return False
    lowered = [
        replace(cut, constant=cut.constant - error) if cut in typed.faulty else cut
        for cut in typed.cuts
    ]
    return judge_cuts(written_cuts(lowered, algebra), algebra, evaluation, written).verdict.right


def written_cuts(cuts: Sequence[Cut], algebra: Algebra) -> str:
    """The cuts as they may be typed on one line."""
    return "; ".join(algebra.cut(cut) for cut in cuts)
