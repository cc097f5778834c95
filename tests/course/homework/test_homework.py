import csv
import hashlib
import json
import re
from itertools import product

import pytest
from pytest import approx

import teachbenders
from teachbenders.course.assignments.by_hand import by_hand, homework
from teachbenders.course.homework.sheet import ITEMS
from tests.helpers import SAMPLES, whole_solve

DAIRY = (SAMPLES / "dairy.v1.sheet.txt").read_text()


@pytest.mark.parametrize(("kind", "seed"), product(["ufl", "cfl"], range(12)))
def test_homework_can_be_done_by_hand(kind, seed):
    problem = by_hand(sites := homework(kind, seed))
    assert (problem.cost % 1 == 0).all() and (problem.matrix.data % 1 == 0).all()
    totals = sorted(whole_solve(problem, dict(enumerate(y)))[1] for y in product([0, 1], repeat=3))
    assert totals[0] < totals[1] - 0.5
    for form in (problem, sites):
        result = teachbenders.solve(form, method="classic")
        assert 2 <= result.iterations <= 6 and result.objective == approx(totals[0])


@pytest.mark.parametrize(("kind", "digest"), [("ufl", "5a6464fedf96"), ("cfl", "ba4547b8dc79")])
def test_a_seed_always_gives_the_same_file(cli, tmp_path, kind, digest):
    cli("generate", kind, "--seed", 7, "--out", path := tmp_path / "hw.mps")
    assert hashlib.sha256(path.read_bytes()).hexdigest()[:12] == digest


def test_a_class_of_three_from_roster_to_grades(cli, write, tmp_path):
    roster = write("Name;Group\nAda Right;1\n../../Bo Other;1\n=Cy Slip;2\n", "names.csv")
    assert cli("generate", "ufl", "--seed", 3, "--roster", roster, "--out", tmp_path / "hw")[0] == 0
    students, keys = tmp_path / "hw/students", tmp_path / "hw/keys"
    assert sorted(p.name for p in keys.iterdir()) == [
        "ada-right.txt",
        "bo-other.txt",
        "cy-slip.txt",
    ]
    assert "cut: Q" not in (students / "ada-right.txt").read_text()

    (students / "ada-right.txt").write_text((keys / "ada-right.txt").read_text())
    # Another start, and the closed-form cuts in place of the LP's.
    other = tmp_path / "other.txt"
    options = ["--problem", "ufl", "--start", "F1=1,F2=1,F3=1", "--out", other]
    assert cli("export", students / "bo-other.mps", *options)[0] == 0
    assert (
        other.read_text().split("iteration 1")[1]
        != (keys / "bo-other.txt").read_text().split("iteration 1")[1]
    )
    (students / "bo-other.txt").write_text(other.read_text())
    key = (keys / "cy-slip.txt").read_text()
    (students / "cy-slip.txt").write_text(re.sub(r"(cut: Q >= \d+) -", r"\1 +", key, count=1))
    (students / "photo.txt").write_bytes(b"%PDF-1.4")

    code, out, _ = cli("check", students, students, "--out", tmp_path / "grades.csv")
    with (tmp_path / "grades.csv").open(encoding="utf-8-sig") as lines:
        ada, bo, cy, photo = csv.DictReader(lines)
    assert code == 0 and "Ada Right" in out
    assert float(ada["score"]) == float(bo["score"]) == 100
    items = len(re.findall(rf"^({'|'.join(ITEMS)}): ", key, re.M)) - 1
    assert float(cy["score"]) == approx(100 - 80 / items, abs=0.01)
    assert "sign is flipped" in cy["notes"] and cy["student"] == "'=Cy Slip"
    assert photo["score"] == "" and "PDF" in photo["notes"]
    assert cli("generate", "ufl", "--seed", 3, "--roster", roster, "--out", tmp_path / "hw")[0] == 2


def marked(cli, write, text, *options, problem="dairy"):
    sheet = write(text, "sheet.txt")
    cli("check", problem, sheet, "--gradescope", path := sheet.with_name("results.json"), *options)
    results = json.loads(path.read_text())
    assert results["score"] == approx(sum(test["score"] for test in results["tests"]), abs=0.01)
    assert sum(test["max_score"] for test in results["tests"]) == approx(100, abs=0.01)
    return results["score"], {
        t["name"]: t["output"] for t in results["tests"] if t["status"] == "failed"
    }


def test_a_sheet_of_version_1_earns_full_marks(cli, write):
    assert marked(cli, write, DAIRY) == (100, {})
    assert marked(cli, write, DAIRY.upper().replace("\n", "\r\n").encode("utf-16")) == (100, {})


def test_a_slip_is_carried_forward(cli, write):
    text = DAIRY.replace("3040", "3140").replace("1180", "1080").replace("3660 -", "3600 -")
    assert list(marked(cli, write, text.replace("1080", "1020"))[1]) == ["iteration 1: cut"]
    text = DAIRY.replace("subproblem: 3660", "subproblem: 3600").replace("4160", "4100")
    assert list(marked(cli, write, text)[1]) == ["iteration 1: subproblem"]


def test_stopping_early_does_not_pay(cli, write):
    score, lost = marked(cli, write, DAIRY.split("iteration 2")[0])
    assert score < 40 and "not met yet" in lost["iteration 2: trial"]
    rigged = "iteration 1\nsubproblem: 3660\nconservative: 4160\ncut: Q >= 9999\noptimum: 4160"
    assert "optimum" in marked(cli, write, rigged)[1]


def test_answers_can_be_withheld(cli, write):
    text = DAIRY.replace("4160", "3660")
    assert "4160" in marked(cli, write, text)[1]["iteration 1: conservative"]
    hint = marked(cli, write, text, "--withhold")[1]["iteration 1: conservative"]
    assert "master's own cost is left out" in hint and "4160" not in hint


@pytest.mark.parametrize(
    "name", ["farm", "feasibility-cuts", "scenarios", "cfl-depots", "qufl-clinics"]
)
def test_a_key_earns_full_marks_and_a_blank_sheet_none(cli, write, tmp_path, name):
    cli("export", name, "--out", tmp_path / "key.txt")
    cli("export", name, "--blank", "--out", tmp_path / "blank.txt")
    assert marked(cli, write, (tmp_path / "key.txt").read_text(), problem=name) == (100, {})
    assert marked(cli, write, (tmp_path / "blank.txt").read_text(), problem=name)[0] == 0


def test_an_unreadable_sheet_still_gives_gradescope_a_result(cli, write):
    score, lost = marked(cli, write, "my essay")
    assert score == 0 and "not an answer sheet" in lost["reading the answer sheet"]


def test_check_never_writes_over_a_sheet(cli, write):
    sheet = write(DAIRY, "sheet.txt")
    assert cli("check", "dairy", sheet, "--out", sheet)[0] == 2 and sheet.read_text() == DAIRY
    assert cli("export", "dairy", "--blank", "--out", sheet)[0] == 2 and sheet.read_text() == DAIRY
