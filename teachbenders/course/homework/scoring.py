"""What each answer is worth, once marking.py has said which are earned.

The rules, with the weights of scheme.py:

1. The iterations score the share of their answers that is earned. A finished loop is out of its own
   answers, and of any that a wrong trial point let the student skip.
2. An unfinished loop is out of as many answers as the key has, so that equal work scores the same
   whichever valid cuts were used. If it is already that long, it is out of one iteration more.
   A single iteration with no earned cut is no finished loop, whatever its bounds say.
3. Going on never costs marks: a sheet scores at least what it would if it had stopped sooner. This
   matters only if right but weak cuts, or a slip, make the loop longer than the key's.
4. Invented figures are not carried. An iteration is *solved* if its subproblem's value, its duals
   or its cut is right. For each solved one, the sheet may carry marks in one that is not.
5. The master's answers rest on cuts. After a cut that is not earned, the optimistic bound and the
   next trial point earn marks once for each cut that is earned, and once more if a wrong cut is a
   real attempt. One with no master column in it, Q ≥ the subproblem's value, is no attempt.
6. The optimum and the plan can be copied from any solver. So they count in full only if half of the
   iterations' marks are earned, and below that in proportion.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from teachbenders.course.homework.mark import Mark
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.homework.sheet import Doubt
from teachbenders.course.homework.slips import FLAT_CUT

# The answers of the shortest iteration, which is one that the conservative bound ends.
_LEAST_ITERATION = ("trial", "subproblem", "conservative")
# The share of the iterations' marks that backs the final answers in full.
_ENOUGH_WORK = 0.5

_BASELESS = "It follows from your own figures, but too few subproblems are right to carry it."
_NO_CUT = "It rests on a cut that was not made, and too few of the other cuts are right."
_UNBACKED = "It counts in full only if half of the iterations' marks are earned."


@dataclass(frozen=True)
class Stop:
    """A place at which a sheet could have stopped. The last is where it did."""

    given: int  # how many of the marks come before it
    due: int  # and how many there are to the end of that iteration
    finished: bool  # whether the loop would then have ended
    skipped: Sequence[Mark]  # the answers that a wrong trial point would have saved


@dataclass
class Work:
    """What marking found on a sheet. The marks are in order, and have no worth yet."""

    marks: list[Mark]
    doubts: dict[tuple[int, str], Doubt]  # by iteration and label
    stops: list[Stop] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def scored(work: Work, key_items: Sequence[str], scheme: Scheme) -> list[Mark]:
    """The marks, each with its worth and score. `key_items` has the label of each key answer."""
    marks = _without_baseless([mark for mark in work.marks if mark.iteration], scheme)
    marks = _resting_on_cuts(marks, scheme)
    share = max((_share(marks, stop, key_items, scheme) for stop in work.stops), default=0.0)
    earned = _weight((mark for mark in marks if mark.earned), scheme)
    missed = _weight(marks, scheme) - earned

    result = []
    for mark in marks:
        weight = _weight([mark], scheme)
        if not weight:
            result.append(mark)
        elif mark.earned:
            worth = scheme.loop_worth * share * weight / earned
            result.append(replace(mark, worth=worth, score=worth))
        else:
            result.append(replace(mark, worth=scheme.loop_worth * (1 - share) * weight / missed))

    backing = min(share / _ENOUGH_WORK, 1.0)
    for mark in work.marks[len(marks) :]:
        worth = scheme.worth(mark.item)
        if mark.earned:
            comment = mark.comment if backing == 1 else _UNBACKED
            result.append(replace(mark, worth=worth, score=worth * backing, comment=comment))
        else:
            result.append(replace(mark, worth=worth))
    return result


def _weight(marks: Iterable[Mark], scheme: Scheme) -> float:
    return sum(scheme.weight(mark.item) for mark in marks if mark.outcome != "repeated")


def _share(marks: Sequence[Mark], stop: Stop, key_items: Sequence[str], scheme: Scheme) -> float:
    """Rules 1 and 2: the share that the iterations would earn, if the sheet stopped there."""
    earned = [mark for mark in marks[: stop.given] if mark.earned]
    out_of = _weight(marks[: stop.due], scheme)
    done = [mark for mark in marks[: stop.due] if mark.outcome != "repeated"]
    is_single = sum(mark.item == "subproblem" for mark in done) == 1
    lacks_cut = scheme.weight("cut") > 0 and not any(mark.item == "cut" for mark in earned)
    if stop.finished and not (is_single and lacks_cut and any(m.item == "cut" for m in done)):
        out_of += _weight(stop.skipped, scheme)
    elif stop.finished:
        out_of = max(out_of, sum(map(scheme.weight, key_items)))
    else:
        out_of += sum(map(scheme.weight, _LEAST_ITERATION))
        out_of = max(out_of, sum(map(scheme.weight, key_items)))
    return _weight(earned, scheme) / out_of


def _without_baseless(marks: list[Mark], scheme: Scheme) -> list[Mark]:
    """Rule 4. The unsolved iterations that keep their carried marks are those with the most."""
    outcomes = {(mark.iteration, mark.item): mark.outcome for mark in marks}

    def is_solved(k: int) -> bool:
        # Unless it comes from wrong duals, a carried cut has the right slope.
        has_wrong_duals = outcomes.get((k, "duals")) in ("wrong", "carried")
        if outcomes.get((k, "cut")) == "carried" and not has_wrong_duals:
            return True
        return any(outcomes.get((k, item)) == "right" for item in ("subproblem", "duals", "cut"))

    solved = {k for k, _ in outcomes if is_solved(k)}
    carried: dict[int, float] = defaultdict(float)
    for mark in marks:
        if mark.outcome == "carried" and mark.iteration not in solved:
            carried[mark.iteration] += scheme.weight(mark.item)
    baseless = sorted(carried, key=carried.__getitem__, reverse=True)[len(solved) :]
    return [
        replace(mark, outcome="baseless", comment=_BASELESS)
        if mark.outcome == "carried" and mark.iteration in baseless
        else mark
        for mark in marks
    ]


def _resting_on_cuts(marks: list[Mark], scheme: Scheme) -> list[Mark]:
    """Rule 5. The unearned cuts that keep the master's marks are those with the most."""
    cuts = [mark for mark in marks if mark.item == "cut" and mark.outcome != "repeated"]
    allowed = sum(cut.earned for cut in cuts)
    if any(cut.outcome in ("wrong", "unread") and cut.slip != FLAT_CUT for cut in cuts):
        allowed += 1

    def resting_on(cut: Mark) -> list[Mark]:
        places = ((cut.iteration, "optimistic"), (cut.iteration + 1, "trial"))
        return [mark for mark in marks if mark.earned and (mark.iteration, mark.item) in places]

    groups = [resting_on(cut) for cut in cuts if not cut.earned]
    groups.sort(key=lambda group: _weight(group, scheme), reverse=True)
    baseless = [mark for group in groups[allowed:] for mark in group]
    return [
        replace(mark, outcome="baseless", comment=_NO_CUT) if mark in baseless else mark
        for mark in marks
    ]
