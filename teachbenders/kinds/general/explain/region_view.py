"""The dual's feasible region: drawn if it has one or two variables, and else as found so far."""

from collections.abc import Sequence

from teachbenders.explain.document import Line, Pane, Part, Row, Table
from teachbenders.explain.explainer import Round
from teachbenders.explain.glyphs import TIE
from teachbenders.explain.numbers import count
from teachbenders.kinds.general.dual import MOST_CHECKED_VARIABLES, MOST_ENUMERATED_CONSTRAINTS
from teachbenders.kinds.general.explain.dual_algebra import (
    MOST_COORDINATES,
    DualAlgebra,
    Found,
    what_it_is,
)
from teachbenders.kinds.general.explain.dual_view import Moment
from teachbenders.kinds.general.explain.full_master_view import (
    Entry,
    entries,
    has_full_master,
    others,
    remarks_on_region,
)
from teachbenders.kinds.general.explain.region_picture import SCREEN_ASPECT, RegionPicture

_MOST_LISTED = 150  # points and rays, from the latest cuts
_MOST_IN_A_POINT = 2  # nonzero columns of the trial point that are named
_TERMS_IN_A_CUT = 8


def drawable_blocks(writer: DualAlgebra) -> list[int]:
    """The blocks whose regions can be drawn, those with two variables first."""
    duals = writer.duals.blocks
    few_variables = [k for size in (2, 1) for k, dual in duals.items() if dual.size == size]
    return [k for k in few_variables if (found := duals[k].generators) and found.points]


def region_pane(writer: DualAlgebra, moment: Moment) -> Pane:
    """A picture of one block, if any can be drawn: the first that has given a cut at this point."""
    drawable = drawable_blocks(writer)
    if not drawable:
        parts = [*_found_so_far(writer, moment.rounds), *writer.not_written()]
        return Pane("The dual's points and rays so far", parts, wide=True)
    block = next((k for k in drawable if moment.solution(writer, k)), drawable[0])
    pane = picture_pane(writer, block, moment, SCREEN_ASPECT)
    if writer.block_count == 1 or has_full_master(writer):
        return pane
    parts = [*pane.parts, *_found_so_far(writer, moment.rounds), *writer.not_written()]
    return Pane(pane.title, parts, pane.chart, wide=True)


def picture_pane(writer: DualAlgebra, block: int, moment: Moment, aspect: float) -> Pane:
    """One of the `drawable_blocks`, under a line on its objective."""
    found = writer.found(moment.rounds)[block]
    listed = entries(writer.duals.extremes(block) or [], found)
    listed += [Entry("", one.solution, one) for one in others(listed, found)]
    parts = [*_caption(writer, block, moment, listed), *remarks_on_region(writer, block)]
    title = "The dual's region"
    if writer.block_count > 1:
        title += f", in block {block + 1} of {writer.block_count:,}"
    plane = RegionPicture(writer, block, listed, moment).plane(aspect)
    return Pane(title, parts, plane, wide=True)


def _caption(
    writer: DualAlgebra, block: int, moment: Moment, listed: Sequence[Entry]
) -> list[Part]:
    """'At y = 0: max 3 π(c1) + 4 π(c2) is 5.6, at v4 (1.6, 0.2).'"""
    if moment.trial is None:
        return [Line(f"{writer.sense} {writer.objective(block)}")]
    trial = writer.algebra.point(moment.trial, _MOST_IN_A_POINT)
    text = f"At {trial}: {writer.sense} {writer.objective_at(block, moment.trial)}"
    current = moment.solution(writer, block)
    if current is not None:
        _, solution = current
        name = next((entry.name for entry in listed if entry.solution.is_same(solution)), "")
        where = f"{name}={writer.coordinates(solution)}".removeprefix("=")
        if solution.is_ray:
            text += f" is unbounded, along {where}."
        else:
            text += f" is {writer.algebra.value(solution.cut.at(moment.trial))}, at {where}."
    return [Line(text, "new")]


def _found_so_far(writer: DualAlgebra, rounds: Sequence[Round]) -> list[Part]:
    """For each block, a table of the points and rays behind the latest cuts."""
    latest = _latest(writer, rounds)
    newest = set(rounds[-1].cuts) if rounds else set()
    parts: list[Part] = []
    for block, found in writer.found(latest).items():
        parts += _about_block(writer, block)
        if found:
            if 0 < writer.duals.blocks[block].size <= MOST_COORDINATES:
                parts.append(Line(f"In order: {', '.join(writer.names(block))}", "dim"))
            rows = [_row(writer, one, newest) for one in reversed(found)]
            parts += [Table((), "llll", rows), Line()]
        else:
            parts += [Line("No point or ray has been found yet.", "dim"), Line()]
    left_out = sum(len(one.cuts) for one in rounds) - sum(len(one.cuts) for one in latest)
    if left_out and writer.duals.blocks:
        parts.append(Line(f"Those of {count(left_out, 'earlier cut')} are left out.", "dim"))
    return parts


def _latest(writer: DualAlgebra, rounds: Sequence[Round]) -> list[Round]:
    """The latest cuts, as many as a list has room for. A single cut has a row in each block."""
    rows_per_cut = 1 if writer.family.fat else max(1, len(writer.duals.blocks))
    room = _MOST_LISTED // rows_per_cut
    kept = []
    for one in reversed(rounds):
        if not room:
            break
        cuts = dict(list(one.cuts.items())[:room])
        kept.append(Round(one.trial, cuts))
        room -= len(cuts)
    return kept[::-1]


def _about_block(writer: DualAlgebra, block: int) -> list[Part]:
    """The dual's size, and why it is not drawn or its points not called extreme."""
    dual = writer.duals.blocks[block]
    subject = "The dual" if writer.block_count == 1 else f"Block {block + 1}'s dual"
    text = f"{subject} has {count(dual.size, 'variable')}"
    if dual.size > MOST_CHECKED_VARIABLES:
        return [Line(f"{text}: too many to draw, or to check that a point is extreme.")]
    if dual.size > 2:
        text += ": too many to draw"
    elif not dual.is_small:
        text += f". With over {MOST_ENUMERATED_CONSTRAINTS} constraints it is not drawn"
    elif dual.generators is not None and not dual.generators.points:
        return remarks_on_region(writer, block)
    if dual.has_line:
        text += ". Its region holds a whole line, so it has no extreme point"
    return [Line(f"{text}.")]


def _row(writer: DualAlgebra, found: Found, newest: set[int]) -> Row:
    solution = found.solution
    kind = what_it_is(solution).replace(" ", TIE)
    if solution.is_extreme is False:
        kind += f", not{TIE}extreme"
    cells = [kind, writer.coordinates(solution), writer.cut(solution, _TERMS_IN_A_CUT)]
    if newest & set(found.numbers):
        return Row([f"▸{TIE}{found.label}", *cells], "new")
    return Row([f"  {found.label}", *cells])
