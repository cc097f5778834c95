from tests.tui.driving import app_for, screens


def test_stepping_by_cut_by_round_and_by_node():
    first, second, rounded, branch, back = screens(
        app_for("ufl-towns"), "right right right", "right", "full_stop", "right_square_bracket",
        "right_square_bracket left_square_bracket",
    )  # fmt: skip
    assert "Cut 1 of" in first and "◂ critical" in first and "Cut 2 of" in second
    assert "[solve the LP]" in rounded
    assert "[branch]" in branch and back == branch


def test_the_student_chooses_the_branch_and_comes_back():
    before, chosen, end, after = screens(
        app_for("ufl-towns"), "right_square_bracket", "f down enter", "end", "escape"
    )
    assert "You chose" in chosen and "the optimum is 157" in end and after == before


def test_m_switches_method_and_overlays_the_bounds():
    (screen,) = screens(app_for("dairy"), "end m enter end b")
    assert "branch-and-cut" in screen and "─ classic" in screen and "3,470" in screen


def test_trying_a_point_from_the_tree():
    (screen,) = screens(app_for("ufl-towns"), ["right", "t", ":Ash=1", "enter"])
    assert "your choice" in screen and "critical" in screen


def test_the_student_chooses_the_branch_among_columns_too():
    chosen, end, told = screens(
        app_for("circles-offcuts"), "right_square_bracket f down enter", "end", "w enter"
    )
    assert "You chose" in chosen and "the optimum is 8.5957" in end and "not convex" in told
