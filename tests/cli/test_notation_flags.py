"""--fractions, --estimate and --bounds, and the defaults that they beat."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from teachbenders.explain.notation import Notation
from teachbenders.model.errors import InputError
from teachbenders.runs.user_defaults import defaults_path, read_defaults, write_defaults
from tests.helpers import SAMPLES

BOOK = ["--fractions", "--estimate", "θ", "--bounds", "upper-lower"]


@pytest.fixture
def keep_defaults(user_folder):
    def keep(content=None):
        user_folder.mkdir(parents=True)
        defaults_path().write_bytes(content or (SAMPLES / "defaults.v1.json").read_bytes())

    return keep


def words(text):
    return " ".join(text.split())


def test_solve_reads_as_a_hand_worked_page(cli):
    out = words(cli("solve", "two-rows", *BOOK)[1])
    assert "upper bound lower bound cut 1 y = 0 28/5 28/5 56/11 θ ≥ 28/5 − (11/5) y" in out
    assert "y = 11/7" in out and "the optimum is 37/7" in out


@pytest.mark.parametrize(
    ("name", "points"), [("birge-louveaux-2", ["7/3", "3/2"]), ("conejo", ["25/3"])]
)
def test_the_textbooks_trial_points(cli, name, points):
    assert re.findall(r"x = (\d+/\d+)", cli("--fractions", "solve", name)[1]) == points


def test_in_a_maximisation_the_best_plan_is_the_lower_bound(cli, write):
    model = "Maximize\n obj: 3 x + y\nSubject To\n c: x + y <= 4\n d: x - y <= 1\n"
    model += "Bounds\n y <= 4\nEnd\n"
    out = words(cli("solve", write(model, "max.lp"), "--master", "y", "--start", "y=0", *BOOK)[1])
    lower, upper = re.search(r"lower bound upper bound cut 1 y = 0 3 (\S+) (\S+) θ ≤", out).groups()
    assert float(lower) == 3 and float(upper) > 9  # the optimum is 9


def test_ascii_spells_the_letter_and_keeps_the_columns_straight(cli, monkeypatch):
    monkeypatch.setenv("TEACHBENDERS_ASCII", "1")
    out = cli("solve", "two-rows", *BOOK)[1]
    assert out.isascii()
    assert len({line.index("theta >= ") for line in out.splitlines() if "theta" in line}) == 1


@pytest.mark.parametrize("flag", [["--estimate", "beta"], ["--bounds", "upper"]])
def test_an_unknown_name_is_refused(cli, flag):
    code, _, error = cli("solve", "two-rows", *flag)
    assert code == 2 and f"{flag[0]} is " in error and f"not {flag[1]}" in error


def test_the_other_commands_follow(cli, tmp_path):
    saved = tmp_path / "run.json"
    cli("solve", "two-rows", "--max-iterations", 1, "--save", saved)
    assert "37/7" in cli("resume", saved, "--max-iterations", 9, *BOOK)[1]
    assert "37/7" in cli("compare", "two-rows", *BOOK)[1]
    assert cli("inspect", "two-rows", *BOOK)[0] == 0


@pytest.mark.parametrize(("suffix", "letter"), [("md", "θ"), ("html", "θ"), ("tex", r"$\theta$")])
def test_handouts_follow(cli, tmp_path, suffix, letter):
    path = tmp_path / f"out.{suffix}"
    assert cli("export", "two-rows", "--out", path, *BOOK)[0] == 0
    text = path.read_text("utf-8")
    assert (
        letter in text
        and (r"\frac{37}{7}" if suffix == "tex" else "37/7") in text
        and "upper bound" in text
    )
    assert not re.search(r"Q.≥|Q stands|true Q|(conservative|optimistic) bound|\\rare\{", text)
    has_latex = suffix == "tex" and shutil.which("pdflatex")
    if has_latex and subprocess.run(["kpsewhich", "pgfplots.sty"]).returncode == 0:
        subprocess.run(["pdflatex", "-halt-on-error", path.name], cwd=tmp_path, check=True)


def test_files_json_and_marks_never_change(cli, tmp_path, monkeypatch, keep_defaults):
    def outputs(folder, *flags):
        folder.mkdir()
        monkeypatch.chdir(folder)
        printed = [
            cli("solve", "two-rows", "--json", "--save", "run.json", *flags)[1],
            cli("export", "two-rows", "--out", "key.txt", *flags)[1],
            cli("check", "two-rows", "key.txt", "--out", "marks.csv")[1],
            cli("convert", "two-rows", "model.mps")[1],
            cli("generate", "ufl", "--out", "class", "--roster", tmp_path / "names.csv")[1],
        ]
        assert all(printed)
        files = [path.read_text("utf-8") for path in sorted(folder.rglob("*.*"))]
        return [re.sub(r'"seconds": ?[\d.e-]+', "", text) for text in printed + files]

    (tmp_path / "names.csv").write_text("name\nOne\n")
    usual = outputs(tmp_path / "usual")
    keep_defaults()
    assert outputs(tmp_path / "book", *BOOK) == usual
    assert "no effect" in cli("export", "two-rows", "--out", "key.txt", *BOOK)[2]
    assert cli("export", "two-rows", "--out", "key.txt")[2] == ""


def test_a_flag_beats_the_defaults(cli, keep_defaults):
    keep_defaults()
    assert "θ ≥ 28/5" in cli("solve", "two-rows")[1]
    out = cli("solve", "two-rows", "--no-fractions", "--estimate", "q")[1]
    assert "Q ≥ 5.6" in out and "upper bound" in out


def test_the_defaults_are_written_as_the_sample_is():
    write_defaults(Notation(True, "theta", "upper-lower"))
    sample = json.loads((SAMPLES / "defaults.v1.json").read_text())
    assert json.loads(defaults_path().read_text()) == sample


@pytest.mark.parametrize(
    "content",
    [
        b"{", b"\xff\xfe\xff", b"[]", b'{"version": 2}', b'{"version": 1, "fractions": 1}',
        b'{"version": 1, "estimate": ["theta"]}', b'{"version": 1, "fraction": true}',
    ],
)  # fmt: skip
def test_damaged_defaults_give_a_warning_and_are_kept(cli, keep_defaults, content):
    keep_defaults(content)
    code, out, error = cli("solve", "two-rows")
    assert code == 0 and "Q ≥ 5.6" in out
    assert "Your defaults are not used" in error and str(defaults_path()) in error
    with pytest.raises(InputError, match="left as it is"):
        write_defaults(Notation())
    assert defaults_path().read_bytes() == content


def test_a_folder_that_cannot_be_made(write, monkeypatch):
    monkeypatch.setenv("TEACHBENDERS_HOME", str(write("", "file") / "folder"))
    assert read_defaults() == Notation()
    with pytest.raises(InputError, match="cannot make its folder"):
        write_defaults(Notation())


def test_a_subprocess_has_the_tests_folder_and_reads_it_without_numpy(user_folder):
    script = (
        "import sys, teachbenders.cli.main; from teachbenders.runs import user_defaults as d;"
        "d.read_defaults(); print(d.defaults_path().parent, 'numpy' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert printed.strip() == f"{user_folder} False"


LESSON = """# Fractions
- Problem: two-rows
- Options: --fractions --estimate theta

## The first cut
- Step: cut 1

It is `θ >= 28/5 - (11/5) y`, or $Q \\ge \\frac{28}{5} - \\frac{11}{5} y$. And 28/5 - 11/5 = 17/5.

## Another start
- Options: --start y=1
- Step: end

The optimum is 37/7, or about 5.29.
"""


@pytest.mark.parametrize(
    ("right", "wrong", "complaint"),
    [
        ("37/7", "37/7", ""),
        ("37/7", "7/37", "does not show the figure 7/37"),
        ("17/5", "18/5", "not 18/5"),
        ("theta", "beta", "line 3: --estimate is"),
        ("--fractions", "--no-fractions", "does not show"),
    ],
)
def test_a_lesson_is_checked_in_its_own_notation(cli, write, right, wrong, complaint):
    code, _, error = cli("lesson", write(LESSON.replace(right, wrong), "mine.md"), "--check")
    assert code == (2 if complaint else 0) and complaint in error


def test_the_defaults_do_not_reach_a_lessons_check(cli, keep_defaults):
    keep_defaults()
    assert cli("lesson", SAMPLES / "lesson.v1.md", "--check")[0] == 0
