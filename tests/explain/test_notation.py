"""Fractions, and the names of Q and the bounds."""

import math
import re
from dataclasses import fields, is_dataclass
from fractions import Fraction

import numpy as np
import pytest
from rich.text import Text

from teachbenders.core.step import walked
from teachbenders.course.judging.practice import questions
from teachbenders.explain.document import Line, Row, Table
from teachbenders.explain.fractions import small_fraction
from teachbenders.explain.glyphs import TIE, ascii_only
from teachbenders.explain.notation import Notation, in_use, using
from teachbenders.explain.numbers import amount, figure, roughly, terms
from teachbenders.explain.renaming import renamed
from teachbenders.explain.terminal import DARK, lay_out, with_bound_colours
from teachbenders.runs.open import open_job
from teachbenders.runs.run import Run

FRACTIONS = Notation(fractions=True)
BOOK = Notation(fractions=True, estimate="theta", bounds="upper-lower")


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (11 / 7, "11/7"), (-28 / 5, "−28/5"), (0.3333333333333333, "1/3"), (1.5, "3/2"),
        (-5135 / 6, "−5135/6"), (0.1 + 0.2 + 1 / 30, "1/3"), (np.float64(25 / 3), "25/3"),
        (0.1, "0.1"), (0.35, "0.35"), (470.4, "470.4"), (19.99, "19.99"), (1250.5, "1,250.5"),
        (0.3333, "0.3333"), (1 / 3 + 1e-9, "0.33333"), (math.pi, "3.1416"), (2**0.5, "1.4142"),
        (1e9 / 3, "333,333,333.33"), (1 / 30000, "3.333e-05"), (2 + 1e-14, "2"), (1e-14, "0"),
        (-math.inf, "−∞"),
    ],
)  # fmt: skip
def test_only_a_small_exact_fraction_is_shown_as_one(value, shown):
    with using(FRACTIONS):
        assert amount(value) == shown
    assert "/" not in amount(value)


def test_arbitrary_numbers_are_not_taken_for_fractions():
    values = 10 ** np.random.default_rng(1).uniform(-3, 6, 10_000)
    assert [value for value in values if small_fraction(value)] == []


def test_every_small_fraction_is_found_after_some_arithmetic():
    for denominator in (3, 7, 11, 12, 97):
        for numerator in range(1, 200):
            exact = Fraction(numerator, denominator)
            if 1000 % exact.denominator:
                assert small_fraction(1000 + numerator / denominator - 1000) == exact


def test_a_rounded_figure_is_not_dressed_up():
    with using(FRACTIONS):
        assert [roughly(value, 2) for value in (0.499, 1 / 3)] == ["0.5", "1/3"]


def test_a_coefficient_is_bracketed():
    with using(FRACTIONS):
        formula = terms([(-1.5, "y"), (28 / 5, ""), (-1 / 3, "z"), (2, "w")])
    assert formula.replace(TIE, " ") == "−(3/2) y + 28/5 − (1/3) z + 2 w"
    assert figure(1.5) == "1.5"


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("Q ≥ 3, Q1 + Q(D) + Q_k + Q', Q's floor.", "η ≥ 3, η1 + η(D) + η_k + η', η's floor."),
        ("A Q for each, or a Q in all", "An η for each, or an η in all"),
        ("Question: QP, IQ, x_Q and Quebec", "Question: QP, IQ, x_Q and Quebec"),
        ("an optimistic bound, a conservative one", "a lower bound, an upper one"),
        ("A conservative bound. Optimistic bounds", "An upper bound. Lower bounds"),
        ("the conservative and optimistic bounds", "the upper and lower bounds"),
        ("the conservative (upper) bound", "the upper bound"),
        ("● conservative (upper)", "● upper bound"),
        ("(conservative N, or none): optimistic −12", "(upper N, or none): lower −12"),
        ("The master is too optimistic.", "The master is too optimistic."),
    ],
)  # fmt: skip
def test_wording(written, shown):
    with using(Notation(estimate="eta", bounds="upper-lower")):
        assert renamed(written) == renamed(shown) == shown
    assert renamed(written) == written


def test_ascii_spells_the_letter_but_a_sheet_keeps_a_models_own():
    assert ascii_only("θ1 ≥ α") == "theta1 >= alpha"
    assert ascii_only("θ1 ≥ 0", names_too=False) == "θ1 >= 0"


@pytest.mark.parametrize(("maximising", "name"), [(False, "upper"), (True, "lower")])
def test_the_conservative_bound_keeps_its_colour_on_either_side(maximising, name):
    with using(Notation(bounds="upper-lower", maximising=maximising)):
        table = renamed(Table((), "l", [Row(["● conservative"], "conservative")]))
        assert table.rows == [Row([f"● {name} bound"], "conservative")]
        story = renamed(Line("y is at its upper bound, so the conservative bound moves"))
        coloured = []
        for line in lay_out([story], 38):  # which would break the name in two
            text = with_bound_colours(Text(line.text), DARK)
            coloured += [(line.text[span.start : span.end], span.style) for span in text.spans]
    assert coloured == [(f"{name} bound", DARK["conservative"])]


def texts(shown):
    if isinstance(shown, str):
        yield shown.replace(TIE, " ")
    elif isinstance(shown, list | tuple):
        for item in shown:
            yield from texts(item)
    elif is_dataclass(shown):
        for field in fields(shown):
            if field.name != "role":
                yield from texts(getattr(shown, field.name))


def everything_shown(name, notation, **given):
    """Every story and question of a run, its help, and every view at each kind of step."""
    job = open_job(name, given)
    with using(notation.for_problem(job.problem)):
        run = Run(job)
        narrator = run.narrator
        shown = [[view.summary, view.help] for view in narrator.views.values()]
        seen = set()
        before = None
        for step in walked(run.steps()):
            shown.append(narrator.story(step))
            if step.kind not in seen:
                seen.add(step.kind)
                shown += [view.draw(step) for view in narrator.views.values()]
                for question in questions(narrator, before, step) if before else []:
                    verdict = question.judge(renamed(question.answer))
                    assert verdict.right, question.answer
                    shown += [question.prompt, question.hint, question.answer, verdict]
                    shown.append(question.given() if question.given else "")
            before = step
        shown += [narrator.iteration_table(step, range(len(step.state.history()))), run.warnings()]
        return list(texts(renamed(shown)))


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("two-rows", {"floor": "none"}),
        ("feasibility-cuts", {"method": "branch-and-cut"}),
        ("scenarios", {"cuts": "fat"}),
        ("cfl-depots", {"price_steps": "on"}),
        ("ufl-towns", {}),
        ("periods-growth", {"max_iterations": 1}),
        ("scale-trap", {}),
    ],
)
def test_nothing_is_left_in_the_usual_notation(name, given):
    shown = everything_shown(name, BOOK, **given)
    leftover = re.compile(
        r"(?<![A-Za-z])Q(?![A-Za-z])|(?i:conservative|optimistic)|\ba upper|\ban lower"
    )
    assert sorted({text for text in shown if leftover.search(text)}) == []
    unbracketed = re.compile(r"\d/\d+ [uvxyXYπμ]\d*\b")
    assert sorted({text for text in shown if unbracketed.search(text)}) == []
    assert any("θ" in text for text in shown) and any("upper bound" in text for text in shown)
    assert in_use() == Notation()


MODEL = """\\ teachbenders master: {master}
Minimize
 obj: 2 {first} + 3 x2 + 2 {master}
Subject To
 {row}: {first} + 2 x2 + {master} >= 3
 c2: 2 {first} - x2 + 3 {master} >= 4
End
"""


@pytest.mark.parametrize(
    "names",
    [
        {"master": "Q", "first": "Q1", "row": "optimistic"},
        {"master": "optimistic", "first": "conservative", "row": "Q.2"},
    ],
)
def test_a_models_own_names_are_never_rewritten(write, names):
    """The run reads just as one with harmless names of the same length does."""
    harmless = {"Q": "Ж", "Q1": "Ж1", "Q.2": "Ж.2"}
    harmless |= {"optimistic": "Жptimistic", "conservative": "Жonservative"}
    twin = MODEL.format(**{key: harmless[name] for key, name in names.items()})
    expected = everything_shown(write(twin, "model.lp"), BOOK)
    for name in ("optimistic", "conservative", "Q"):
        expected = [text.replace(harmless[name], name) for text in expected]
    shown = everything_shown(write(MODEL.format(**names), "model.lp"), BOOK)
    # The estimate has a prime beside a column Q, and a model answer could be a name and its value.
    shown = [text.replace("θ'", "θ") for text in shown]
    differing = set(shown) - set(expected)
    assert [text for text in differing if not re.fullmatch(r"[a-z]+ [\d/]+", text)] == []
    assert any(f"(11/5) {names['master']}" in text for text in shown)


@pytest.mark.parametrize("name", ["θ", "theta"])
def test_a_model_with_its_own_theta_keeps_q(cli, write, name):
    model = write(MODEL.format(master=name, first="x1", row="c1"), "model.lp")
    _, out, error = cli("solve", model, "--estimate", "theta")
    assert f"Q ≥ 5.6 − 2.2 {name}" in out and f"has its own {name}" in error
