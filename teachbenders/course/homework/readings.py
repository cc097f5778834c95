"""What one line leaves open, the rest of its sheet may settle. So a sheet is marked in each way.

    3.660 and 3,660      may each be 3660 or 3.66, all through the sheet (judging/numerals.py)
    Q1 ≥ …, Q2 ≥ …       may be added up for a master with one Q, or go into a multi-cut master
    the optimistic bound may be written after an iteration's cut, or at the top of the next one

The reading under which the sheet scores most is taken, and a note says so. If the sheet contradicts
that reading, it is held for review.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from teachbenders.course.homework.answers import has_value
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.mark import Mark
from teachbenders.course.homework.marking import mark_sheet
from teachbenders.course.homework.scheme import Scheme
from teachbenders.course.homework.scoring import scored
from teachbenders.course.homework.sheet import FINAL, Block, Doubt, Entry, Sheet
from teachbenders.course.judging import numerals
from teachbenders.course.judging.judge_loop import best_proposal
from teachbenders.course.judging.read_cut import cuts_by_block
from teachbenders.model.errors import SolverError
from teachbenders.model.tolerances import SAME_SCORE
from teachbenders.solvers.clock import OutOfTime


@dataclass(frozen=True, eq=False)
class Reading:
    """A sheet as it is taken to be meant, and its marks."""

    exercise: Exercise
    sheet: Sheet
    marks: list[Mark]
    doubts: list[Doubt]
    notes: list[str]

    @property
    def score(self) -> float:
        return sum(mark.score for mark in self.marks)

    def beats(self, other: "Reading") -> bool:
        return self.score > other.score * (1 + SAME_SCORE)

    @property
    def is_flawless(self) -> bool:
        return all(mark.earned or not mark.worth for mark in self.marks)


def best_reading(exercise: Exercise, sheet: Sheet, scheme: Scheme) -> Reading:
    """The sheet's marks. Raises SolverError or OutOfTime if its master cannot be solved."""
    version = scheme.version or sheet.version
    key_items = [item for answers, _ in exercise.key for item in answers][1:]
    if version == 1:
        key_items = [item for item in key_items if item != "duals"]

    def read(on: Exercise, meant: Sheet) -> Reading:
        work = mark_sheet(on, meant, version)
        marks = scored(work, key_items, scheme)
        no_loss = {(mark.iteration, mark.item) for mark in marks if mark.earned or not mark.worth}
        doubts = [doubt for place, doubt in work.doubts.items() if place not in no_loss]
        reading = Reading(on, meant, marks, doubts, work.notes)
        return replace(reading, doubts=[]) if reading.is_flawless else reading

    sheet = with_bounds_named(sheet, exercise.algebra.sign)
    best = read(exercise, sheet)
    notes: list[str] = []
    doubts: list[Doubt] = []
    for settle in (_settle_numbers, _settle_blocks, _settle_order):
        if not best.is_flawless:
            with suppress(SolverError, OutOfTime):  # then that reading is not the one
                best, note, new_doubts = settle(best, read)
                notes += filter(None, [note])
                doubts = [*doubts, *new_doubts]
    return replace(best, notes=[*notes, *best.notes], doubts=[*doubts, *best.doubts])


def with_bounds_named(sheet: Sheet, sign: float) -> Sheet:
    """The sheet with 'upper' and 'lower' as the bounds that they are for this sense."""
    names = ("conservative", "optimistic") if sign > 0 else ("optimistic", "conservative")
    renamed = dict(zip(("upper", "lower"), names, strict=True))
    blocks = []
    for block in sheet.iterations:
        blocks.append(Block(strays=list(block.strays)))
        for item, entry in block.entries.items():
            blocks[-1].add(renamed.get(item, item), entry)
    return replace(sheet, iterations=blocks)


_Read = Callable[[Exercise, Sheet], Reading]
_Settled = tuple[Reading, str, list[Doubt]]  # the better reading, a note on it, and any doubts


def _rewritten(sheet: Sheet, rewrite: Callable[[str, str], str]) -> Sheet:
    """The sheet with each answer's text changed. `rewrite` takes its label and its text."""

    def changed(entries: dict[str, Entry]) -> dict[str, Entry]:
        return {item: replace(one, text=rewrite(item, one.text)) for item, one in entries.items()}

    blocks = [replace(block, entries=changed(block.entries)) for block in sheet.iterations]
    return replace(sheet, about=changed(sheet.about), iterations=blocks)


def _settle_numbers(english: Reading, read: _Read) -> _Settled:
    """Try each meaning of the ambiguous numbers."""
    sheet = english.sheet
    entries = [entry for block in sheet.iterations for entry in block.entries.values()]
    entries += [sheet.about[item] for item in FINAL if item in sheet.about]
    text = "\n".join(entry.text for entry in entries)

    def in_style(style: numerals.Style) -> Reading:
        return read(english.exercise, _rewritten(sheet, lambda _, answer: style.applied(answer)))

    style, *other_styles = numerals.possible_styles(text)
    readings = {style: english} | {other: in_style(other) for other in other_styles}
    for other, reading in readings.items():
        if reading.beats(readings[style]):
            style = other
    best = readings[style]

    # A line is in doubt if only another style makes it right, or the sheet has another style.
    right_somehow = {mark.line for one in readings.values() for mark in one.marks if mark.earned}
    in_doubt = {mark.line for mark in best.marks if mark.outcome == "wrong"} & right_somehow
    changed = [entry for entry in entries if style.applied(entry.text) != entry.text]
    if not style.point_is_decimal and numerals.has_decimal_point(text):
        in_doubt |= {entry.line for entry in changed}
    doubts = []
    for entry in entries:
        if entry.line in in_doubt and (numbers := numerals.ambiguous_numbers(entry.text)):
            advice = (
                f"{numbers[0]} may have decimals or thousands. Retype it with no mark for "
                "thousands, or with a fourth decimal."
            )
            doubts.append(Doubt(entry.line, entry.text, advice))

    if not changed:
        return best, "", doubts
    number = next(n for n in numerals.ambiguous_numbers(changed[0].text) if style.applied(n) != n)
    note = f"{number} in line {changed[0].line} is read as {style.applied(number)}, and so on."
    return best, note, doubts


def _settle_blocks(summed: Reading, read: _Read) -> _Settled:
    """Try a multi-cut master, if the sheet has cuts for single blocks."""
    algebra = summed.exercise.algebra
    cuts = [block.entries["cut"] for block in summed.sheet.iterations if "cut" in block.entries]
    if not any(cuts_by_block(entry.text, algebra) for entry in cuts):
        return summed, "", []
    multi_cut = summed.exercise.multi_cut
    if multi_cut is None:
        return summed, "", []

    def without_sum(item: str, text: str) -> str:
        return (cuts_by_block(text, algebra) if item == "cut" else "") or text

    apart = read(multi_cut, _rewritten(summed.sheet, without_sum))
    if apart.beats(summed) or (summed.doubts and not apart.doubts and not summed.beats(apart)):
        return apart, "It is marked with an estimate for each block (multi-cut).", []
    if summed.doubts:
        return summed, "", []
    # Its master may have had both sorts of cut, which neither reading allows for.
    advice = "the other cuts are for single blocks. Write all of them in the same way."
    lines = {doubt.line for doubt in apart.doubts}
    return summed, "", [Doubt(one.line, one.text, advice) for one in cuts if one.line in lines]


def _settle_order(as_asked: Reading, read: _Read) -> _Settled:
    """Try the order of many books, in which an iteration starts by solving the master."""
    blocks = as_asked.sheet.iterations
    bounds = [mark for mark in as_asked.marks if mark.item == "optimistic"]
    if all(mark.earned for mark in bounds if mark.iteration <= len(blocks)):
        return as_asked, "", []
    if not _starts_with_master(as_asked.exercise, blocks[0]):
        return as_asked, "", []
    moved = []
    for block, following in zip(blocks, [*blocks[1:], Block()], strict=True):
        entries = {item: entry for item, entry in block.entries.items() if item != "optimistic"}
        if "optimistic" in following.entries:
            entries["optimistic"] = following.entries["optimistic"]
        moved.append(replace(block, entries=entries))
    shifted = read(as_asked.exercise, replace(as_asked.sheet, iterations=moved))

    def bounds_earned(reading: Reading) -> int:
        return sum(mark.earned for mark in reading.marks if mark.item == "optimistic")

    if not shifted.beats(as_asked) or bounds_earned(shifted) <= bounds_earned(as_asked):
        return as_asked, "", []
    bounded = [block for block in blocks if "optimistic" in block.entries]
    if bounded[0] is blocks[0] or _is_bound_on_top(bounded[0]):
        return shifted, "Each optimistic bound is taken from the top of the next iteration.", []
    # Nothing but the figures speaks for that order, and they may agree by chance.
    entry = bounded[0].entries["optimistic"]
    advice = "this may be the bound of the iteration before. Write each after its own cut."
    return as_asked, "", [Doubt(entry.line, entry.text, advice)]


def _is_bound_on_top(block: Block) -> bool:
    return block.entries["optimistic"].line < block.entries.get("subproblem", Entry()).line


def _starts_with_master(exercise: Exercise, first: Block) -> bool:
    """Whether the first iteration has no optimistic bound that is meant to follow its cut."""
    bound = first.entries.get("optimistic")
    if bound is None or _is_bound_on_top(first):
        return True
    without_cuts = best_proposal(exercise.algebra, exercise.start).bound
    is_none = has_value(bound, exercise.algebra.sign, -math.inf, none_means=-math.inf)
    return is_none or has_value(bound, exercise.algebra.sign, without_cuts)
