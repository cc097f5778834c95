"""The list of lessons, and pages that hold more than paragraphs."""

import re
from pathlib import Path

import pytest

from teachbenders.course.lessons.progress import lessons_done, mark
from tests.tui.driving import app_for, lesson_app, press, screens

BAKERY = str(Path(__file__).parents[1] / "course" / "lessons" / "bakery" / "bakery.md")
FRONT = "# T\n- Problem: dairy\n## P\n"


def own_lesson(write, text, **look):
    return lesson_app(str(write(FRONT + text, "t.md")), **look)


def test_the_last_page_marks_a_lesson_and_the_list_goes_on_to_the_next():
    end, listed, following = screens(app_for(), "enter j end enter", "escape", "enter")
    assert "next: 2 Where a cut comes from" in end and lessons_done() == {"two-bounds"}
    assert "1 of 3 done" in listed and "Goal: build a cut" in following


def test_the_list_opens_on_the_first_lesson_not_done_and_space_unmarks():
    mark("two-bounds", done=True)
    mark("feasibility", done=True)
    opened, unmarked = screens(app_for(), "enter", "escape up space")
    assert "Goal: build a cut" in opened and "1 of 3 done" in unmarked
    assert lessons_done() == {"feasibility"}


def test_a_folder_that_cannot_be_made_harms_nothing(write, monkeypatch):
    monkeypatch.setenv("TEACHBENDERS_HOME", str(write("a file") / "below"))
    end, listed = screens(app_for(), "enter j end enter", "escape space")
    assert "Exercises" in end and "0 of 3 done" in listed


def test_a_lesson_of_ones_own_is_not_marked(write):
    (screen,) = screens(lesson_app(str(write(FRONT + "Words.", "02-cuts.md"))), "")
    assert "the end · esc" in screen and not lessons_done()


def test_a_table_and_maths_read_in_ascii():
    (screen,) = screens(lesson_app(BAKERY, ascii_only=True), "")
    assert screen.isascii() and "max -f^T y + theta" in screen
    assert "oven | hours" in screen and "B    | 90" in screen


def test_on_a_small_screen_a_table_is_kept_and_a_tried_plan_shows_the_masters_cuts():
    lesson = Path(__file__).parents[1] / "course" / "classroom_files" / "lesson" / "bakery.md"
    first, third = screens(lesson_app(str(lesson)), "", "enter enter enter enter")
    assert re.search(r"oven │ hours.*\n.*A    │ 50.*\n.*B    │ 90", first)
    master = "\n".join(line[:35] for line in third.replace("\u00a0", " ").split("\n"))
    assert "page 3 of 4" in third and "Q ≤ 200 buyA + 360 buyB" in master and "Q ≤ 400" in master


def test_a_page_of_text_only_gives_way_to_the_walk_and_comes_back(write):
    text = "- Pane: none\n\n$500 and $560, $x^* + y^*$\n```python\nif x:\n\n    y = 1\n```"
    page, strayed, back, viewed = screens(own_lesson(write, text), "", "right", "enter", "y")
    lines = [line.strip("│").rstrip() for line in page.split("\n")]
    assert lines[2:7] == [" $500 and $560, x* + y*", "", " if x:", "", "     y = 1"]
    assert "Master" not in page and "Master" in strayed and back == page and "CHOOSE" in viewed


def test_a_long_page_says_that_there_is_more(write):
    text = "- Pane: none\n```\n" + "\n".join(f"line {k}" for k in range(30)) + "\n```"
    top, bottom, back = screens(own_lesson(write, text), "", "pagedown", "pageup")
    assert "PgDn: more" in top and "line 29" in bottom and "the end" in bottom and back == top


def test_w_saves_the_code_of_a_lesson(write, tmp_path):
    text = "```python\nif True:\n```\n## Q\n```python\n    x = 1\n```"
    screens(own_lesson(write, text), ["w", f":{tmp_path / 'mine.py'}", "enter"])
    assert (tmp_path / "mine.py").read_text() == "if True:\n    x = 1\n"


PICTURES = {
    "tracks": (app_for, ""),
    "glossary": (app_for, "left"),
    "table": (lambda: lesson_app(BAKERY), ""),
    "code": (lambda: lesson_app("write-the-loop"), "j down down down enter"),
}


@pytest.mark.parametrize("size", [(80, 24), (120, 40)], ids=["80x24", "120x40"])
@pytest.mark.parametrize("picture", PICTURES)
def test_picture(snap_compare, monkeypatch, picture, size):
    monkeypatch.delenv("NO_COLOR", raising=False)
    mark("two-bounds", done=True)
    make, keys = PICTURES[picture]
    assert snap_compare(make(), terminal_size=size, run_before=lambda p: press(p, *keys.split()))
