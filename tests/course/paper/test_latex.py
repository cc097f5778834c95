"""LaTeX: mathematics as mathematics, captions with their tables, and a legend for every plot."""

import re

import pytest

from teachbenders.course.paper.html import html
from teachbenders.course.paper.latex import latex
from teachbenders.course.paper.sections import Handout, Section
from teachbenders.course.paper.tex.typesetter import Typesetter
from teachbenders.explain.document import Line, Pane, Row, Table, for_paper
from teachbenders.formats.bundled import bundled
from tests.course.paper.papers import paper, texts

NAMES = frozenset(["Ash", "X2", "x1", "x_1", "y_2", "unit_cost", "p%#", "β", "Köln", "f[a,1]", "a"])


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("So Q ≥ 3660 − 3040\u00a0X2.", r"So $Q \geq 3660 - 3040\,X_{2}$."),
        ("It is −1,200.5, not 7.", r"It is $- 1{,}200.5$, not 7."),
        ("min (11/5)\u00a0y_2 + 1e-07", r"$\min \;\frac{11}{5}\,y_{2} + 1\times 10^{-7}$"),
        ("Σ_ij c(i,j)²", r"$\sum_{ij} c(i,j){}^{2}$"),
        ("x1 + x_1", r"$x_{1} + \mathit{x\_1}$"),
        ("2\u00a0unit_cost ≤ π(Ash)", r"$2\,\mathit{unit\_cost} \leq \pi (\mathit{Ash})$"),
        ("p%# = β", r"$p\text{\%}\text{\#} = \beta$"),
        ("Köln − f[a,1]", r"$\textit{Köln} - f[a,1]$"),
        ("a = 2 for a ≥ row", r"$a = 2$ for a $\geq$ row"),
        ("site i's plan (b), e.g. 5%", r"site $i$'s plan (b), e.g. 5\%"),
    ],
)
def test_a_formula_is_found_and_set(text, source):
    found = Typesetter(NAMES).text(text).replace(r"\allowbreak ", "")
    assert " ".join(found.split()) == source


@pytest.mark.parametrize("name", bundled())
def test_no_formula_is_left_as_text_and_no_caption_can_be_stranded(name):
    body = latex(paper(name, False)).split(r"\begin{document}")[1]
    assert r"\rare" not in body and body.count("{") == body.count("}")
    prose = re.sub(r"\\begin\{tikzpicture\}.*?\\end\{tikzpicture\}", "", body, flags=re.S)
    formulas = re.findall(r"\$([^$]*)\$", prose)
    assert not re.search(r"[=+_]", re.sub(r"\$[^$]*\$", "", prose))
    assert any(re.search(r"\w.*\\[gl]eq .*\w", formula) for formula in formulas)
    for line in prose.split("\n"):
        if line.startswith((r"\heading", r"\panetitle")):
            assert line.endswith(r"\nopagebreak")


@pytest.mark.parametrize("name", bundled())
def test_every_plot_has_a_legend_for_all_that_it_draws(name):
    worked = paper(name, False)
    charts = [pane.chart for section in worked.sections for pane in section.panes if pane.chart]
    for chart in map(for_paper, charts):
        drawn = [*chart.series, *getattr(chart, "areas", ()), *getattr(chart, "arrows", ())]
        named = {item.role for item in drawn if item.label}
        unnamed = {item.role for item in drawn if len(getattr(item, "marker", "")) < 2} - named
        assert named and unnamed <= {"truth"}  # the outline of a region
    pictures = latex(Handout("", worked.sections[-3:])).split(r"\begin{tikzpicture}")[1:]
    assert all(r"\addlegendentry" in picture for picture in pictures)


def test_the_page_names_both_bounds_and_the_marks_of_a_map():
    last_step = paper("ufl-towns", False).sections[-2]
    plots = "".join(re.findall(r"<svg.*?</svg>", html(Handout("", [last_step])), re.S))
    for label in ("conservative bound", "optimistic bound", "site, open", "customer", "serves"):
        assert f">{label}<" in plots


def test_a_long_table_asks_for_room_and_a_wide_one_goes_on_below():
    head = ["cost", *(f"site{i}" for i in range(20))]
    rows = [Row([f"town{j}", *["12,345.67"] * 20]) for j in range(40)]
    pane = Pane("Costs", [Line("By town:"), Table(head, "l" + "r" * 20, rows)])
    source = latex(Handout("", [Section("Data", panes=[pane])]))
    assert re.search(r"\\room\{\d+\}\n\\heading\{Data\}", source)
    assert source.count("town39") == source.count(r"\endhead") > 1 and source.count("site19") == 1


@pytest.mark.parametrize("name", bundled())
def test_no_figure_is_followed_by_a_bracket_as_if_by_a_factor(name):
    every = texts(paper(name, False).sections)
    assert not [text for text in every if re.search(r"\d \(−?[\d.]+[ ,)](?!blocks)", text)]
