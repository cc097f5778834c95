"""Pages to print: a student's feedback, and the slips that the class made most."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from statistics import mean, median
from textwrap import shorten

from teachbenders.course.classroom.grade_book import tally
from teachbenders.course.classroom.results import Result
from teachbenders.course.classroom.students import file_stem, unused_stem
from teachbenders.course.homework.feedback import report
from teachbenders.course.homework.mark import Mark
from teachbenders.course.homework.sheet import FINAL, ITEMS, Sheet
from teachbenders.course.paper.sections import Handout, Section
from teachbenders.explain.document import Line, Pane, Part, Row, Table

# So many characters of a student's answer are quoted.
_LONGEST_QUOTE = 120
# The summary lists this many slips, so that it fits on one page.
_MOST_SLIPS = 12
# What it counts of each question. The last takes in every other outcome.
_OUTCOMES = ("right", "carried", "wrong", "not done")


def feedback_pages(results: Sequence[Result]) -> dict[str, Handout]:
    """A page for each sheet, by the name for its file. None speaks of another student."""
    pages: dict[str, Handout] = {}
    stems: set[str] = set()
    for result in sorted(results, key=lambda result: not (result.student and result.student.stem)):
        if not result.grade.file:
            continue
        stem = result.student.stem if result.student else ""
        if result.stranger:
            stem = "unidentified-" + file_stem(result.grade.file)
        stem = unused_stem(stem or file_stem(result.grade.file.rpartition(".")[0]), stems)
        stems.add(stem)
        pages[f"{stem}-feedback.html"] = _feedback(result)
    return pages


def _feedback(result: Result) -> Handout:
    grade = result.grade
    sent = PurePosixPath(grade.file).name
    title = f"Feedback for {result.name}"
    if grade.error:
        cause = grade.error.partition("\n")[0].rpartition(grade.file)[2].lstrip(":, ")
        return Handout(title, [Section("Not marked", f"{sent} could not be marked: {cause}")])
    heading = f"Score: {grade.score:g} of {grade.points:g}"
    if result.score is None:
        heading = "Held for review: the marks below are provisional"
    text = f"{sent} was marked on {grade.problem}."
    shown = result.for_student
    if result.is_held:  # the student may yet be asked to retype it
        shown = shown.withheld()
    marks = [_with_quote(mark, result.sheet) for mark in shown.marks]
    _, *parts = report(replace(shown, marks=marks))  # the first line is a heading
    parts = [_for_paper(part) if isinstance(part, Table) else part for part in parts]
    return Handout(title, [Section(heading, text, [Pane("Answer by answer", parts)])])


def _with_quote(mark: Mark, sheet: Sheet) -> Mark:
    """A wrong answer is quoted, since the page is read without the sheet."""
    blocks = [sheet.about, *(block.entries for block in sheet.iterations)]
    entries = [block[mark.item] for block in blocks if mark.item in block]
    written = [entry.text for entry in entries if entry.line == mark.line]
    if mark.outcome != "wrong" or not written:
        return mark
    quote = shorten(written[0], _LONGEST_QUOTE, placeholder=" …")
    return replace(mark, comment=f"You wrote “{quote}”. {mark.comment}")


def _for_paper(table: Table) -> Table:
    """The marks under headings, with each answer's name kept on one line."""
    rows = [
        replace(row, cells=[row.cells[0].replace(" ", "\N{NO-BREAK SPACE}"), *row.cells[1:]])
        for row in table.rows
    ]
    return Table(["answer", "verdict", "points", "comment"], table.align, rows)


def summary_page(results: Sequence[Result]) -> Handout:
    """How the class did. It names nobody, so that it can be shown to the class."""
    own_work = [result for result in results if result.statuses == ["marked"]]
    text = f"{tally(results)}."
    if not own_work:
        return Handout("How the class did", [Section("Scores", text)])
    scores = [result.grade.score for result in own_work]
    text += (
        f" This page counts those that are simply marked. Their mean is {mean(scores):.4g} of "
        f"{own_work[0].grade.points:g}, and their median {median(scores):.4g}. They run from "
        f"{min(scores):g} to {max(scores):g}."
    )
    sheets = [result.grade.marks for result in own_work]
    slips = Section(
        "Slips",
        "An answer that only carries an earlier slip forward is not counted as another.",
        [Pane("The commonest first", _slips(sheets)), Pane("By question", [_questions(sheets)])],
    )
    return Handout("How the class did", [Section("Scores", text), slips])


def _slips(sheets: Sequence[Sequence[Mark]]) -> list[Part]:
    """Each kind of slip, by the number of students who made it."""
    students: Counter[tuple[str, str]] = Counter()
    times: Counter[tuple[str, str]] = Counter()
    for marks in sheets:
        made = [(mark.item, mark.slip or "wrong") for mark in marks if mark.outcome == "wrong"]
        times.update(made)
        students.update(set(made))
    if not students:
        return [Line("No answer was wrong.")]
    ranked = sorted(students, key=lambda slip: (-students[slip], -times[slip], slip))
    rows = [
        Row([*slip, str(students[slip]), f"{students[slip] / len(sheets):.0%}", str(times[slip])])
        for slip in ranked[:_MOST_SLIPS]
    ]
    parts: list[Part] = [Table(["answer", "slip", "students", "share", "times"], "llrrr", rows)]
    if len(ranked) > _MOST_SLIPS:
        parts.append(Line(f"… and {len(ranked) - _MOST_SLIPS} rarer ones.", "dim"))
    return parts


def _questions(sheets: Sequence[Sequence[Mark]]) -> Table:
    """How the answers to each kind of question fared."""
    counts: dict[str, Counter[str]] = {item: Counter() for item in (*ITEMS, *FINAL)}
    for marks in sheets:
        for mark in marks:
            outcome = mark.outcome if mark.outcome in _OUTCOMES else _OUTCOMES[-1]
            if mark.worth:
                counts.setdefault(mark.item, Counter())[outcome] += 1
    rows = [
        Row([item, *(str(count[outcome]) for outcome in _OUTCOMES)])
        for item, count in counts.items()
        if count
    ]
    return Table(["answer", *_OUTCOMES], "lrrrr", rows)
