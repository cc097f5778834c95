import io
import json
import os
import shutil

import pytest
from openpyxl import Workbook

from teachbenders.course.classroom.record import enrol, read_record
from teachbenders.course.classroom.roster import Roster, read_roster
from teachbenders.model.errors import InputError
from tests.course.classroom.downloads import FILES, zipped
from tests.helpers import SAMPLES

IDS = [f"00202310{k}" for k in range(8)]


@pytest.mark.parametrize(
    ("name", "namesake", "ids", "left_out"),
    [
        ("canvas.csv", "lanfeng-wei-2", IDS, ["Points Possible", "Student, Test"]),
        ("canvas-manual.csv", "lanfeng-wei-2", IDS, ["posting", "Points Possible"]),
        ("gradescope.csv", "wei-lanfeng-2", IDS, ["Prof Halvorix (Instructor)"]),
        ("firstname.csv", "wei-lanfeng-2", [""] * 8, []),
        ("lastfirst.txt", "lanfeng-wei-2", [""] * 8, []),
    ],
)
def test_each_export_has_the_same_eight_students(name, namesake, ids, left_out):
    roster = read_roster(FILES / "rosters" / name)
    assert [student.student_id for student in roster.students] == ids
    assert roster.students[4].stem == namesake and "Wiśniak" in roster.students[7].name
    assert len(roster.notes) == bool(left_out) and all(one in roster.notes[0] for one in left_out)


@pytest.mark.parametrize(
    ("text", "details", "column"),
    [
        (
            "LastName;FirstName;ID;SIS User ID;SIS Login ID;Section;HW (9);Current Score\n"
            "    Points Possible;;;;;;12,50;(read only)\nTarvik;Ada;51.0;007;at;A;;\n"
            f"Étudiant;Essai;99;;{'3f' * 20};A;;",
            {"canvas_id": "51", "student_id": "007", "login": "at"},
            ("canvas", "HW (9)", 12.5),
        ),
        (
            '"First name","Last name","Email address",Groups\nAda,Tarvik,a@example.edu,',
            {"email": "a@example.edu"},
            None,
        ),
        (
            '"First name",Surname,"ID number","Assignment: HW (Real)","Course total (Real)"\n'
            "Ada,Tarvik,007,-,-",
            {"student_id": "007"},
            ("moodle", "Assignment: HW (Real)", None),
        ),
        (
            'Identifier,"Full name",Status,Grade,"Maximum Grade"\n'
            '"Participant 701",Ada Tarvik,,,20.00',
            {"moodle_id": "701"},
            ("moodle", "Grade", 20),
        ),
        (
            '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t'
            '"Total [Total Pts: up to 8 Score] |1"\t"HW [Total Pts: 8 Score] |2"\n'
            '"Tarvik"\t"Ada"\t"at"\t"007"\n"Lee_PreviewUser"\t"Jo"\t"jl_previewuser"\t""',
            {"login": "at", "student_id": "007"},
            ("blackboard", "HW [Total Pts: 8 Score] |2", 8),
        ),
        (
            'Name,SID,Role\nAda Tarvik,="007",Student\nAda Tarvik,="007",Student\n'
            "Bo,,TA\nCy,,Reader",
            {"student_id": "007"},
            None,
        ),
        ("Name;Vorname;Matrikelnummer\nTarvik;Ada;007", {"student_id": "007"}, None),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_layouts_of_the_systems(write, text, details, column, encoding):
    roster = read_roster(write(text.encode(encoding), "roster.xls"))
    (student,) = roster.students
    assert student.name == "Ada Tarvik"
    assert {field: getattr(student, field) for field in details} == details
    columns = [(one.system, one.heading, one.points) for one in roster.grade_columns]
    assert columns == ([column] if column else [])


@pytest.mark.parametrize(
    ("text", "stems"),
    [
        ("Name,Role\nJo Lee,Instructor\nJo Lee,Student", ["jo-lee-2"]),
        ("Forename,Surname\nAda,Tarvik", ["tarvik"]),
        ("Last, First\nTarvik, Ada", ["ada-tarvik"]),
        ("OR 401\n\nname\nTarvik, Ada", ["tarvik-ada"]),
        ("OR 401\nTarvik, Ada\nOlmedo, Bram", ["tarvik", "olmedo"]),
        ("OR 401\nusername,firstname,lastname\nat,Ada,Tarvik", ["at"]),
        ("Ada Tarvik\nBram Olmedo, Jr.\nCon", ["ada-tarvik", "bram-olmedo", "con-"]),
    ],
)
def test_a_roster_keeps_the_stems_from_which_its_problems_were_always_drawn(write, text, stems):
    assert [student.stem for student in read_roster(write(text, "names.csv")).students] == stems


def test_a_workbook_keeps_leading_zeros(write):
    book = Workbook()
    book.create_sheet("old", 0).sheet_state = "hidden"
    book["old"].append(["name"])
    for row in [["OR 401"], ["Student", "SID"], ["Tarvik, Ada", 71], ["Olmedo, Bram", "0072"]]:
        book["Sheet"].append(row)
    book["Sheet"]["B3"].number_format = "0000"
    book.save(stream := io.BytesIO())
    students = read_roster(write(stream.getvalue(), "roster.xlsx")).students
    assert [(one.name, one.student_id) for one in students] == [
        ("Tarvik, Ada", "0071"),
        ("Olmedo, Bram", "0072"),
    ]


def test_a_guess_at_the_encoding_is_owned_up_to_and_can_be_overruled(write):
    path = write("Łucja Wiśniak".encode("cp1250"), "names.txt")
    assert "--encoding" in read_roster(path).notes[0]
    roster = read_roster(path, "cp1250")
    assert roster.students[0].name == "Łucja Wiśniak" and not roster.notes
    for wrong in ("utf-8", "klingon", "hex"):
        with pytest.raises(InputError, match=wrong):
            read_roster(path, wrong)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Who,Group\nAda,A", "head the one for names"),
        ("Ada Tarvik, 0071", "head the one for names"),
        ("name,sid\n,0071", "no name"),
        ("name,role\nJo,TA", "this has 0"),
        (zipped({"a.txt": "Ada"}), "not an Excel workbook"),
        (zipped({"xl/workbook.xml": "<"}), "damaged"),
    ],
)
def test_a_roster_that_is_unclear_is_refused(write, content, cause):
    with pytest.raises(InputError, match=cause):
        read_roster(write(content, "names.csv"))


def test_a_late_namesake_takes_nobody_s_problem(cli, write, hw, tmp_path):
    folder = shutil.copytree(hw, tmp_path / "hw")
    head, ada, first, second, _ = (hw.parent / "roster.csv").read_text("utf-8").splitlines()
    late = "Wei,Lanfeng,wl0,0075,wl0@example.edu,"
    roster = write("\n".join([head, late, second, first, ada.replace("Tarvik", "Olmedo")]), "r.csv")
    code, out, _ = cli("generate", "ufl", "--seed", 7, "--roster", roster, "--out", folder)
    assert code == 0 and "Wei Lanfeng (wei-lanfeng-3)" in out and "still in the record: Zoë" in out
    assert {one.login: one.problem for one in read_record(folder).students} == {
        "a_tarvik": "ada-tarvik.mps",
        "wl1": "wei-lanfeng.mps",
        "wl2": "wei-lanfeng-2.mps",
        "zoe": "zoe-o-brannock.mps",
        "wl0": "wei-lanfeng-3.mps",
    }
    record = (folder / "class.json").read_text("utf-8")
    assert cli("generate", "ufl", "--seed", 8, "--roster", roster, "--out", folder)[0] == 2
    assert (folder / "class.json").read_text("utf-8") == record


def test_namesakes_that_only_their_order_tells_apart_are_pointed_out():
    names, _ = enrol(Roster(), read_roster(FILES / "rosters/lastfirst.txt"))
    both, _ = enrol(names, read_roster(FILES / "rosters/gradescope.csv"))
    assert [student.student_id for student in both.students] == IDS
    assert "namesakes apart: Wei Lanfeng" in both.notes[-1]


def test_a_record_of_version_1_opens_and_a_damaged_one_is_refused(write, tmp_path):
    text = (SAMPLES / "class.v1.json").read_text("utf-8")
    write(text, "class.json")
    record = read_record(tmp_path)
    assert [student.student_id for student in record.students] == IDS[:2]
    assert record.students[1].sheet_version == 1 and record.grade_columns[0].points == 100
    sample = json.loads(text)
    student = sample["students"][0]
    for change in (
        {"version": 2},
        {"students": 3},
        {"students": [student, student]},
        {"students": [student | {"login": 5}]},
        {"students": [student | {"stem": "../up"}]},
    ):
        write(json.dumps(sample | change), "class.json")
        with pytest.raises(InputError, match="damaged|Upgrade"):
            read_record(tmp_path)


def test_a_spreadsheets_row_of_totals_is_no_student(write):
    roster = read_roster(write((FILES / "rosters/canvas.csv").read_bytes() + b"Total,,\n", "r.csv"))
    assert len(roster.students) == 8 and "Total (not a person)" in roster.notes[0]


def test_a_name_that_the_locale_cannot_write_is_refused_first(cli, write, tmp_path, monkeypatch):
    roster = write("name\nAda Tarvik\n欧阳小岚\n", "names.csv")
    monkeypatch.setattr(os, "fsencode", lambda path: os.fspath(path).encode("ascii"))
    code, _, error = cli("generate", "ufl", "--roster", roster, "--out", tmp_path / "hw")
    assert code == 2 and "PYTHONUTF8" in error and not (tmp_path / "hw").exists()


def test_a_student_may_be_called_sum(write):
    assert [one.stem for one in read_roster(write("Ada\nSum\n", "r.txt")).students] == [
        "ada",
        "sum",
    ]
