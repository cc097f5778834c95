"""Tables, formulas, code and citations in an instructor's lesson."""

from pathlib import Path

import pytest

from teachbenders.course.lessons import catalogue
from teachbenders.course.lessons.check_figures import faults
from teachbenders.course.lessons.labels import without_labels
from teachbenders.model.errors import InputError
from teachbenders.tui.request import LessonRequest

BAKERY = Path(__file__).parent / "bakery" / "bakery.md"
CLASSROOM_BAKERY = Path(__file__).parents[1] / "classroom_files" / "lesson" / "bakery.md"
FRONT = "# T\n- Problem: dairy\n## P\n- Step: cut 1\n\n"  # so a page's text starts at line 6


@pytest.fixture
def opened(write):
    return lambda text: LessonRequest(str(write(FRONT + text, "t.md"))).open()


@pytest.mark.parametrize("lesson", [BAKERY, CLASSROOM_BAKERY], ids=["own", "classroom"])
def test_the_bakery_passes_its_check(cli, lesson):
    code, out, _ = cli("lesson", lesson, "--check")
    assert code == 0 and "all 4 pages play" in out


@pytest.mark.parametrize(
    "text",
    [
        "See Benders (1962), and Section 7.3 of the book.",
        "(1962)",
        "Benders, 1962",
        "(Benders 1962; Van Slyke and Wets, 1969b)",
        "Fischetti et al. 2017, pp. 2146-2162 [12]",
        "Birge and Louveaux (2011, p. 139)",
        "Example 3.1, Theorem 5.2.4, Eq. (3.7), §6.5 and Table 2",
        "Sections 7.3, 7.4 and 7.5, or lessons 16 and 17",
        "It was published in 1962.",
        "In 1962 Benders split the problem, and the bulletin of March 1983 taught it.",
        "Benders, J. F. (1962). Geoffrion's paper (1972) and Van Slyke's (1969) follow.",
        "Numerische Mathematik 4(1), 238-252, https://doi.org/10.1007/BF01386316",
    ],
)
def test_a_citation_quotes_no_figure(text):
    assert not any(character.isdigit() for character in without_labels(text))


@pytest.mark.parametrize(
    ("text", "figure", "line"),
    [
        ("As Benders (1962) says, it costs 1962.", "1962", 6),
        ("The plan's cost (1950) is too high.", "1950", 6),
        ("Profit (2010) beats it.", "2010", 6),
        ("Total: see above. Cost, 1999.", "1999", 6),
        ("The plan brings in 1950.", "1950", 6),
        ("One oven is enough. Oven 2020, then.", "2020", 6),
        ("Master (1975) and subproblem disagree.", "1975", 6),
        ("By Benders, 2000 is the cost, and by Benders, 1990 is not.", "1990", 6),
        ("For example 7.3 is a price.", "7.3", 6),
        ("In Section 7.3, 4,170 is the cost.", "4,170", 6),
        ("The plan (4170) is dear.", "4170", 6),
        ("| site | cost |\n|--|--|\n| 1 | 500 |\n| 2 | 570 |", "570", 9),
        (r"So $Q \ge 3660 - 3050X_2$.", "3050", 6),
        (r"$$\frac{3670}{2}$$", "3670", 6),
        ("```\nQ ≥ 0\n\nQ ≥ 3661\n```", "3661", 9),
    ],
)
def test_a_wrong_figure_is_still_caught(opened, text, figure, line):
    first = next(faults(*opened(text)))
    assert f"the figure {figure} " in first.cause and first.line == line


def test_sums_and_cuts_in_maths_are_checked(opened):
    text = r"$Q \ge 3660 + 3040 X_2$, and $2\cdot 500+560=1570$"
    causes = " ".join(fault.cause for fault in faults(*opened(text)))
    assert "with other signs" in causes and "is 1560, not 1570" in causes


def test_scripts_programs_and_general_algebra_quote_nothing(opened):
    text = (
        r"$x_{77}^{88} \le \pi^T b$, $Q \ge 3660 - 3040X_2$, $x + 500 + 560 = 3660$, $500+560=1060$"
        "\n\n```python\nif gap >= 1e-7: print(`77`)\n```"
    )
    assert not list(faults(*opened(text)))


def test_code_keeps_its_shape_and_is_never_read_as_the_lesson(opened):
    code = "## no page\nfor x in y:\n\n    - Step: end\n> Question: no"
    lesson, _ = opened(f"```python\n{code}\n```")
    (page,) = lesson.pages
    assert [passage.text for passage in page.text] == [code] and not page.questions


@pytest.mark.parametrize(
    ("text", "complaint", "line"),
    [
        ("```\nx", "not closed", 6),
        ("$$\nx\n\nWords.", "not closed", 6),
        ("| a |\n|---|\n| 1 | 0 |", "2 cells", 8),
        ("- Pane: none, cut", "text only", 6),
    ],
)
def test_a_faulty_block_is_reported_with_its_line(opened, text, complaint, line):
    with pytest.raises(InputError, match=complaint) as caught:
        opened(text)
    assert caught.value.line == line


def test_a_lesson_has_the_number_of_its_file(write, tmp_path, monkeypatch):
    write("# A", "01-first.md")
    later = write("# B", "19-later.md")
    monkeypatch.setattr(catalogue, "shipped_folder", lambda _: tmp_path)
    assert catalogue.find_lesson("19") == later
    with pytest.raises(InputError, match="no such lesson"):
        catalogue.find_lesson("2")
