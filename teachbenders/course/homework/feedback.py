"""One sheet's grade in words: a report, a line for a table, or Gradescope's results."""

import json
from typing import Any

from teachbenders.course.homework.grade import Grade
from teachbenders.course.homework.mark import FULL_MARKS, Mark
from teachbenders.explain.document import Line, Part, Row, Table

# The most notes on a sheet's lines that its report shows,
_MOST_NOTES_IN_REPORT = 20
# and that its row of a grade sheet does.
_MOST_NOTES_IN_ROW = 3


def _feedback(mark: Mark) -> str:
    where = f"Line {mark.line}. " if mark.outcome == "wrong" else ""
    return f"{where}{mark.comment} {mark.answer}".strip()


def report(result: Grade) -> list[Part]:
    """One sheet's marks for the terminal, answer by answer."""
    rows = [
        Row([mark.name, mark.outcome, _feedback(mark)], "" if mark.score else "bad")
        for mark in result.marks
    ]
    return [
        Line(" · ".join(filter(None, [result.student, result.file, result.problem])), "head"),
        *(Line(f"! {note}", "bad") for note in result.notes[:_MOST_NOTES_IN_REPORT]),
        Table((), "lll", rows),
        Line(f"Score: {result.score:g} of {FULL_MARKS:g}", "new"),
    ]


def row_notes(result: Grade) -> str:
    """Where a sheet lost its marks, on one line."""
    notes = [result.error.partition("\n")[0], *result.notes[:_MOST_NOTES_IN_ROW]]
    notes += [f"{mark.name}: {mark.comment}" for mark in result.marks if mark.outcome == "wrong"]
    blanks = sum(mark.outcome == "blank" for mark in result.marks)
    if blanks:
        notes.append(f"{blanks} left blank.")
    return " ".join(notes).strip()


def gradescope(result: Grade) -> str:
    """One sheet's marks as Gradescope's results.json, with a "test" for each answer."""

    def test(name: str, score: float, most: float, output: str) -> dict[str, Any]:
        return {
            "name": name, "score": round(score, 4), "max_score": round(most, 4),
            "status": "passed" if score else "failed", "output": output, "visibility": "visible",
        }  # fmt: skip

    tests = [
        test(mark.name, mark.score, mark.worth, _feedback(mark) or mark.outcome)
        for mark in result.marks
    ]
    tests = tests or [test("reading the answer sheet", 0.0, FULL_MARKS, result.error)]
    return json.dumps(
        {"score": result.score, "output": "\n".join(result.notes), "tests": tests}, indent=1
    )
