"""One sheet's grade in words: a report, a line for a table, or Gradescope's results."""

import json
from typing import Any

from teachbenders.course.homework.grade import Grade
from teachbenders.course.homework.mark import Mark
from teachbenders.explain.document import Line, Part, Role, Row, Table
from teachbenders.explain.numbers import count

# The most notes or doubts that a sheet's report shows,
_MOST_NOTES_IN_REPORT = 20
# and that its row of a grade sheet does.
_MOST_NOTES_IN_ROW = 3

_RETYPE = (
    "Some lines cannot be read with certainty, so this score is provisional. Retype them, and hand "
    "the sheet in again:"
)


def _feedback(mark: Mark) -> str:
    where = f"Line {mark.line}. " if mark.outcome in ("wrong", "unread") else ""
    return f"{where}{mark.comment} {mark.answer}".strip()


def _points(points: float) -> str:
    return f"{round(points, 2):g}"


def _rows(marks: list[Mark]) -> list[Row]:
    """A row for each answer, but just one for each run of repeated iterations."""
    rows = []
    first_repeat = 0
    for mark in marks:
        if mark.outcome != "repeated":
            first_repeat = 0
            role: Role = "" if mark.earned or not mark.worth else "bad"
            cells = [mark.name, mark.outcome, f"{mark.score:.2f}", _feedback(mark)]
            rows.append(Row(cells, role))
            continue
        if first_repeat:
            rows.pop()
        first_repeat = first_repeat or mark.iteration
        name = f"iteration {mark.iteration}"
        if first_repeat < mark.iteration:
            name = f"iterations {first_repeat} to {mark.iteration}"
        rows.append(Row([name, mark.outcome, "", mark.comment], "dim"))
    return rows


def report(result: Grade) -> list[Part]:
    """One sheet's marks, answer by answer."""
    parts: list[Part] = [
        Line(" · ".join(filter(None, [result.student, result.file, result.problem])), "head"),
        *(Line(f"! {note}", "bad") for note in result.notes[:_MOST_NOTES_IN_REPORT]),
        Table((), "llrl", _rows(result.marks)),
    ]
    score = f"{result.score:g} of {_points(result.points)}"
    if not result.held:
        return [*parts, Line(f"Score: {score}", "new")]
    doubts = [Line(str(doubt)) for doubt in result.doubts[:_MOST_NOTES_IN_REPORT]]
    return [*parts, Line(f"Held for review. Provisional score: {score}", "bad"), *doubts]


def row_notes(result: Grade) -> str:
    """Why a sheet is held, and where it lost its marks, on one line."""
    notes = [result.error.partition("\n")[0]]
    if result.held:
        notes.append(f"Held for review, with a provisional score of {result.score:g}.")
        notes += map(str, result.doubts[:_MOST_NOTES_IN_ROW])
    notes += result.notes[:_MOST_NOTES_IN_ROW]
    marks = result.marks
    notes += [f"{mark.name}: {mark.comment}" for mark in marks if mark.outcome == "wrong"]
    if underived := [mark for mark in marks if mark.underived]:
        notes.append(f"{underived[0].name}: {underived[0].comment}")
        if len(underived) > 1:
            notes.append(f"Likewise {count(len(underived) - 1, 'more cut')}.")
    if repeats := {mark.iteration for mark in marks if mark.outcome == "repeated"}:
        notes.append(f"{count(len(repeats), 'iteration')} repeated.")
    if baseless := sum(mark.outcome == "baseless" for mark in marks):
        notes.append(f"{baseless} not earned, as too few subproblems or cuts are right.")
    if blanks := sum(mark.outcome == "blank" for mark in marks):
        notes.append(f"{blanks} left blank.")
    if any(mark.earned and mark.score < mark.worth for mark in marks):
        notes.append("The final answers count in part, as little of the work is right.")
    return " ".join(notes).strip()


def gradescope(result: Grade) -> str:
    """One sheet's marks as Gradescope's results.json, with a "test" for each answer.

    It sets no visibility, so the assignment's own setting holds.
    """

    def test(name: str, score: float, most: float, passed: bool, output: str) -> dict[str, Any]:
        return {
            "name": name, "score": round(score, 4), "max_score": round(most, 4),
            "status": "passed" if passed else "failed", "output": output,
        }  # fmt: skip

    tests = [
        test(mark.name, mark.score, mark.worth, mark.earned, _feedback(mark) or mark.outcome)
        for mark in result.marks
        if mark.outcome != "repeated"
    ]
    tests = tests or [test("reading the answer sheet", 0.0, result.points, False, result.error)]
    output = list(result.notes)
    if repeats := sorted({mark.iteration for mark in result.marks if mark.outcome == "repeated"}):
        output.append(f"A repeated iteration earns nothing: {', '.join(map(str, repeats))}.")
    if result.held:
        output = [f"Held for review. {_RETYPE}", *map(str, result.doubts), *output]
    return json.dumps(
        {"score": result.score, "output": "\n".join(output), "tests": tests}, indent=1
    )
