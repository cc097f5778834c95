import os
import shutil
from zipfile import ZipInfo

import pytest

from teachbenders.course.classroom.download import files as limits
from tests.course.classroom.downloads import (
    DAIRY,
    DAIRY_SLIP,
    FILES,
    PHOTO,
    as_docx,
    as_html,
    table,
    with_slip,
    zipped,
)


def standing(rows, by="student"):
    return {row[by]: (row["status"], row["score"]) for row in rows}


FULL = ("marked", "100.0")
MISSING = ("missing", "")


def test_a_copied_sheet_is_marked_on_the_sender_s_problem_and_flagged(cli, tmp_path):
    out = tmp_path / "grades.csv"
    printed = cli("check", FILES / "problems", FILES / "canvas-download", "--out", out)[1]
    bram, ada = table(out)
    assert list(ada)[:6] == ["student", "file", "problem", "score", "max_score", "notes"]
    assert (ada["status"], ada["score"]) == FULL
    assert bram["problem"] == "bram-olmedo.mps" and float(bram["score"]) < 40
    assert "flagged" in bram["status"] and "fits ada-tarvik.mps" in printed


def test_a_problem_that_the_folder_lacks_is_drawn_again_only_if_that_is_certain(
    cli, checked, tmp_path
):
    out = tmp_path / "grades.csv"
    cli("check", FILES / "problems", FILES / "moodle-download", "--out", out)
    rows = table(out)
    assert standing(rows) == {"Ada Tarvik": FULL, "Dov Kettrow": FULL, "bram-olmedo": MISSING}
    assert "seed 7" in rows[1]["notes"]
    dov = next((FILES / "moodle-download").glob("Dov*/*")).read_text()
    files = {
        "Eli Voss_703_assignsubmission_file/a.txt": dov,
        "Fay Orr_704_assignsubmission_file/a.txt": dov.replace("dov-kettrow", "fay-orr"),
    }
    assert [row["score"] for row in checked(FILES / "problems", files)] == [""] * 4


def test_canvas(checked, tmp_path):
    page = f"<html><head><title>HW: Cy</title></head><h1>HW: Cy</h1>{as_html(DAIRY)}</html>"
    files = {
        "submissions/tarvikada_5001_99_sheet.txt": DAIRY_SLIP,
        "submissions/tarvikada_LATE_5001_100_sheet-1.txt": DAIRY,
        "submissions/tarvikada_LATE_5001_101_work.jpg": PHOTO,
        "__MACOSX/submissions/._tarvikada_5001_99_sheet.txt": b"\0\5",
        "submissions/olmedobram_5002_102_all.zip": zipped(
            {"hw/a.docx": as_docx(DAIRY), "b.mps": ""}
        ),
        "submissions/olmedobram_5002_103_blank.txt": "iteration 1\ntrial: X1=1",
        "submissions/cy_5003_text.html": page,
        "submissions/dov_5004_104_scan.pdf": b"%PDF-1.4",
    }
    cy, dov, bram, ada = checked("dairy", files, "--canvas", tmp_path / "canvas.csv")
    assert [row["score"] for row in (cy, dov, bram, ada)] == ["100.0", "", "100.0", "100.0"]
    assert cy["notes"] == "" and "PDF" in dov["notes"] and ada["late"] == "late"
    assert "replaces tarvikada_5001_99_sheet.txt" in ada["notes"]
    assert [row["ID"] for row in table(tmp_path / "canvas.csv")] == ["", "5003", "5002", "5001"]


def test_names_that_only_look_like_canvas_s_are_not_one_sender_s(checked):
    files = {"hw_2026_3_ada.txt": DAIRY, "hw_2026_3_bo.txt": DAIRY_SLIP}
    files |= {"user1_5001_7_a.txt": DAIRY_SLIP, "user1_5001_8_a.txt": DAIRY}
    assert [row["score"] == "100.0" for row in checked("dairy", files)] == [True, False, True]


def test_moodle_s_namesakes_are_not_guessed_at_and_its_worksheet_settles_them(
    checked, write, hw, key, tmp_path
):
    files = {
        "Ada Tarvik_701_assignsubmission_onlinetext/onlinetext.html": as_html(key("ada-tarvik")),
        "Zoë OBrannock_704_assignsubmission_file_mine.txt": key("zoe-o-brannock"),
        "Wei Lanfeng_703_assignsubmission_file_/wei-lanfeng-2.txt": key("wei-lanfeng-2"),
    }
    rows = checked(hw, files, "--moodle", tmp_path / "moodle.csv")
    assert standing(rows, "login") == {
        "a_tarvik": FULL, "zoe": FULL, "": ("unidentified", ""), "wl1": MISSING, "wl2": MISSING,
    }  # fmt: skip
    assert "may be wei-lanfeng or wei-lanfeng-2" in rows[1]["notes"]
    imported = table(tmp_path / "moodle.csv")
    assert [(row["ID number"], row["Benders homework"]) for row in imported] == [
        ("0071", "100.00"),
        ("0074", "100.00"),
    ]

    worksheet = (
        "Identifier,Full name,Email address,Grade,Maximum grade\n"
        "Participant 703,Wei Lanfeng,wl2@example.edu,,10.00"
    )
    options = ["--roster", write(worksheet, "sheet.csv"), "--moodle", tmp_path / "moodle.csv"]
    assert standing(checked(hw, files, *options), "login")["wl2"] == FULL
    imported = table(tmp_path / "moodle.csv")
    assert "Last modified (grade)" in imported[0]
    assert [(row["Identifier"], row["Grade"]) for row in imported] == [
        (f"Participant {k}", "10.00") for k in (701, 703, 704)
    ]


def test_blackboard(checked, hw, key, tmp_path):
    def receipt(name, typed="There is no student submission text data for this assignment."):
        return f"Name: {name}\nAssignment: HW\n\nSubmission Field:\n{typed}\n\nComments:\nNone.\n"

    files = {
        "HW_1_a_tarvik_attempt_2026-03-01-09-00-00.txt": receipt("Ada Tarvik (a_tarvik)"),
        "HW_1_a_tarvik_attempt_2026-03-01-09-00-00_z.txt": key("ada-tarvik"),
        "HW_1_a_tarvik_attempt_2026-03-02-09-00-00.txt": receipt("Ada Tarvik (a_tarvik)"),
        "HW_1_a_tarvik_attempt_2026-03-02-09-00-00_a.txt": with_slip(key("ada-tarvik")),
        "HW_1_wl2_attempt_2026-03-01-09-00-00.txt": receipt(
            "Wei Lanfeng (wl2)", as_html(key("wei-lanfeng-2"))
        ),
        "HW_1_zoe_attempt_2026-03-01-09-00-00_a.txt": key("zoe-o-brannock"),
        "HW_1_zoe_attempt_2026-03-03-09-00-00_a.jpg": PHOTO,
    }
    rows = checked(hw, files, "--blackboard", tmp_path / "bb.csv")
    assert standing(rows, "login") == {
        "a_tarvik": ("marked", "90.0"), "wl2": FULL, "zoe": ("unreadable", ""), "wl1": MISSING,
    }  # fmt: skip
    assert "latest of 2 attempts" in rows[2]["notes"]
    column = "Benders [Total Pts: 20 Score] |77"
    assert [(row["Username"], row[column]) for row in table(tmp_path / "bb.csv")] == [
        ("a_tarvik", "18.00"),
        ("wl2", "20.00"),
    ]


def test_gradescope(checked, hw, key):
    def entry(number, name, sid, email):
        person = f"  - :name: {name}\n    :sid: {sid}\n    :email: {email}\n"
        return (
            f"submission_{number}:\n  :submitters:\n{person}  :created_at: 2026-03-01 09:00:00 Z\n"
        )

    listing = entry(1, "W. Lanfeng", "0073", "") + entry(2, "Ada Tarvik", "0099", "x@example.edu")
    files = {
        "export/submission_metadata.yml": f"---\n{listing}",
        "export/submission_1/wei-lanfeng.txt": key("wei-lanfeng-2"),
        "export/submission_2/ada-tarvik.txt": key("ada-tarvik"),
    }
    wei, other_ada, *absent = checked(hw, files)
    assert (wei["login"], wei["score"]) == ("wl2", "100.0") and len(absent) == 3
    assert (other_ada["status"], other_ada["score"]) == ("unidentified", "")
    assert "Provisional score on ada-tarvik.mps: 100" in other_ada["notes"]


def test_two_senders_with_one_student_s_name_are_both_in_doubt(checked, hw, key):
    files = {f"tarvikada_{k}_{k}_a.txt": key("ada-tarvik") for k in (5001, 5002)}
    assert [row["status"] for row in checked(hw, files)][:2] == ["unidentified"] * 2


def test_of_two_sheets_in_no_clear_order_neither_counts(checked):
    folder = "Ada_701_assignsubmission_file/"
    for files in (
        {folder + "a.txt": DAIRY, folder + "b.txt": DAIRY_SLIP},
        {"ada_5001_1_sheet.txt": DAIRY, "ada_5001_2_notes.txt": DAIRY.split("conservative")[0]},
    ):
        assert [(row["status"], row["score"]) for row in checked("dairy", files)] == [("held", "")]
    for files in (
        {folder + "a.txt": DAIRY, folder + "b.docx": as_docx(DAIRY)},
        {folder + "a.txt": DAIRY_SLIP, folder + "a (1).txt": DAIRY},
        {ZipInfo(folder + "b.txt", (2020, 1, 1, 0, 0, 0)): DAIRY_SLIP, folder + "a.txt": DAIRY},
    ):
        assert standing(checked("dairy", files)) == {"Ada": FULL}


def test_answers_that_may_be_in_a_picture_are_held(checked):
    picture = '<img src="equation.svg">'
    files = {
        "ada_5001_text.html": as_html(DAIRY) + picture,
        "bram_5002_text.html": as_html(DAIRY).replace("Q &gt;= 3660 - 3040 X2", picture),
    }
    assert [row["status"] for row in checked("dairy", files)] == ["marked", "held"]


def test_plain_files_are_known_by_their_names_or_marked_on_the_problem_they_name(checked, hw, key):
    files = {
        "Tarvik, Ada/sheet.txt": key("ada-tarvik"),
        "0073.txt": key("wei-lanfeng-2"),
        "hw_3_2026_mine.txt": key("wei-lanfeng"),
    }
    scores = standing(checked(hw, files), "login")
    assert [scores["a_tarvik"], scores["wl2"], scores[""]] == [
        FULL,
        FULL,
        ("unidentified", "100.0"),
    ]


def test_a_class_s_own_statements_and_keys_are_not_taken_for_answers(cli, hw, tmp_path):
    for answers in (hw, hw / "students"):
        assert cli("check", hw / "students", answers, "--out", tmp_path / "out.csv")[0] == 0
        assert [row["score"] for row in table(tmp_path / "out.csv")] == ["0.0"] * 4


def test_a_roster_stands_in_for_the_record(checked, hw, key, tmp_path):
    problems = shutil.copytree(hw / "students", tmp_path / "problems")
    files = {"HW_wl2_attempt_2026-03-01-09-00-00_a.txt": key("wei-lanfeng-2")}
    assert checked(problems, files)[0]["status"] == "unidentified"
    assert checked(problems, files, "--roster", hw.parent / "roster.csv")[0]["score"] == "100.0"


def test_a_file_beyond_the_limits_spoils_only_its_own_row(checked, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(limits, "_MOST_INNER_FILES", 5)
    deep = zipped({"a.txt": DAIRY})
    for _ in range(3):
        deep = zipped({"again.zip": deep})
    files = {
        "a_5001_1_large.txt": b"0" * (21 * 2**20),
        "b_5002_2_deep.zip": deep,
        "c_5003_3_many.zip": zipped({f"{k}.txt": DAIRY for k in range(6)}),
        "d_5004_4_cut.zip": deep[:40],
        "../../e_5005_5_sheet.txt": DAIRY,
    }
    *refused, fine = checked("dairy", files)
    causes = ["limit of 20 MB", "3 levels", "at most 5 files", "damaged"]
    assert all(cause in row["notes"] for cause, row in zip(causes, refused, strict=True))
    assert fine["score"] == "100.0" and sorted(os.listdir()) == ["download.zip", "out.csv"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--out", "download.zip"], "input"),
        (["--out", "HW/class.json"], "input"),
        (["--out", "HW/keys/ada-tarvik.txt"], "input"),
        (["--out", "a.csv", "--canvas", "a.csv"], "two of the outputs"),
        (["--summary", "a.pdf"], ".html"),
        (["--feedback", "download.zip"], "folder"),
        (["--gradescope", "a.json"], "autograder"),
        (["--column", "HW"], "goes with"),
        (["--points", "nan"], "--points"),
        (["--sheet-version", "99"], "at most"),
    ],
)
def test_a_mistaken_option_is_refused(cli, write, hw, key, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    write(zipped({"ada-tarvik.txt": key("ada-tarvik")}), "download.zip")
    options = [option.replace("HW/", f"{hw}/") for option in options]
    code, _, error = cli("check", hw, "download.zip", *options)
    assert code == 2 and cause in error and os.listdir() == ["download.zip"]


def test_a_column_that_holds_other_grades_is_never_chosen_unasked(cli, write, tmp_path):
    roster = write("Student,ID,Section,Quiz (1),HW 1 (2),HW 2 (3)\nAda,5001,A,7.00,,", "r.csv")
    sheet = write(DAIRY, "ada_5001_1_a.txt")
    command = ["check", "dairy", sheet, "--roster", roster, "--canvas", tmp_path / "c.csv"]
    code, _, error = cli(*command)
    assert code == 2 and "'HW 1 (2)', 'HW 2 (3)'" in error and "Quiz" not in error
    assert cli(*command, "--column", "hw 2", "--points", 20)[0] == 0
    assert [row["HW 2 (3)"] for row in table(tmp_path / "c.csv")] == ["20.00", "20.00"]
