"""A Canvas roster of 40, through generate and check, to the file that Canvas imports."""

import re
from itertools import product

from tests.course.classroom.downloads import PHOTO, as_docx, table, with_slip, zipped

FIRST = ["Ada", "Bram", "José", "Zoë", "Wei", "Søren", "Łucja", "Dov"]
LAST = ["Tarvik", "O'Brannock", "Núñez-Ardal", "Lanfeng", "Kettrow"]
NAMES = [f"{last}, {first}" for last, first in product(LAST, FIRST)]
NAMES[39] = NAMES[38]
COPIES, RESUBMITS, USES_WORD, IS_MISSING, IS_HELD = range(5)
SLIP = range(5, 15)


def test_a_class_of_forty(cli, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = [
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (90217),Benders HW (90218),Current Score",
        ",,,,,,Manual Posting,",
        "    Points Possible,,,,,5.00,100.00,(read only)",
        *(f'"{name}",{5000 + k},{k:06},u{k},OR-401,4.00,,80' for k, name in enumerate(NAMES)),
        '"Student, Test",9999,,abc123,OR-401,,,',
    ]
    write("\n".join(lines), "canvas.csv")
    assert cli("generate", "ufl", "--seed", 7, "--roster", "canvas.csv", "--out", "hw")[0] == 0

    by_name = {}
    for path in sorted((tmp_path / "hw/keys").glob("*.txt"), key=lambda path: path.stem):
        text = path.read_text("utf-8")
        by_name.setdefault(re.search("^student: (.*)", text, re.M)[1], []).append(text)
    keys = [by_name[name].pop(0) for name in NAMES]
    sent = {k: {"sheet.txt": with_slip(key) if k in SLIP else key} for k, key in enumerate(keys)}
    sent[COPIES] = {"sheet.txt": keys[20]}
    sent[RESUBMITS] = {"sheet.txt": with_slip(keys[RESUBMITS]), "sheet-1.txt": keys[RESUBMITS]}
    sent[USES_WORD] = {"sheet.docx": as_docx(keys[USES_WORD]), "work.jpg": PHOTO}
    sent[IS_MISSING] = {}
    sent[IS_HELD] = {"sheet.txt": re.sub("cut: .*", "cut: Q >= 3 @@ F1", keys[IS_HELD], count=1)}
    files = {}
    for k, own in sent.items():
        squashed = re.sub(r"\W", "", NAMES[k].lower())
        for name, content in own.items():
            files[f"{squashed}_{5000 + k}_{70000 + len(files)}_{name}"] = content
    write(zipped(files), "submissions.zip")

    outputs = "--out grades.csv --canvas import.csv --feedback feedback --summary slips.html"
    code, printed, _ = cli("check", "hw", "submissions.zip", "--withhold", *outputs.split())
    assert code == 0 and "37 marked, 1 held, 1 flagged, 1 missing." in printed

    points, *rows = table(tmp_path / "import.csv")
    head = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Benders HW (90218)"]
    assert list(points) == head and points["Student"].strip() == "Points Possible"
    imported = {int(row["ID"]) - 5000: list(row.values()) for row in rows}
    assert float(imported.pop(COPIES)[-1]) < 40
    assert imported == {
        k: [name, str(5000 + k), f"{k:06}", f"u{k}", "OR-401", "90.00" if k in SLIP else "100.00"]
        for k, name in enumerate(NAMES)
        if k not in (COPIES, IS_MISSING, IS_HELD)
    }

    grades = {int(row["student_id"]): row for row in table(tmp_path / "grades.csv")}
    assert len(grades) == 40 and NAMES[20] in grades[COPIES]["notes"]
    assert grades[IS_MISSING]["score"] == grades[IS_HELD]["score"] == ""
    assert "provisional" in grades[IS_HELD]["notes"] and "@@" in grades[IS_HELD]["notes"]

    pages = {path.name: path.read_text("utf-8") for path in (tmp_path / "feedback").iterdir()}
    assert len(pages) == 39 and "Held for review" in pages["tarvik-wei-feedback.html"]
    assert NAMES[20] not in pages["tarvik-ada-feedback.html"]
    optimum = re.search(r"^optimum: (\d+)", keys[7], re.M)[1]
    feedback = re.search(r"optimum</td>.*", pages["tarvik-dov-feedback.html"])[0]
    assert f"You wrote “{int(optimum) + 1}”" in feedback
    assert not re.search(rf"(?<!Line )\b{optimum}\b", feedback)
    summary = (tmp_path / "slips.html").read_text("utf-8")
    assert re.search(r"optimum</td>.*>10</td>.*>27%<", summary) and "Tarvik" not in summary
