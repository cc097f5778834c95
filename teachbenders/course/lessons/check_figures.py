"""Checks that every figure and cut that a lesson quotes is one that its run shows.

The rules:

1. A page's text may quote what the story or any pane shows at that page's step. Its questions,
   answers and notes may also quote the other steps of the run.
2. A '> Check:' names another run, which the page may quote too.
3. A figure that has been quoted once may be quoted again on any later line. So may 0 and 1.
4. A figure may be rounded to the decimals it has. A whole one must be exact. Signs are ignored.
5. A sum such as 500 + 3660 = 4160 must be right, and then its result may be quoted.
6. An inequality in backquotes must be shown word for word.
7. Tables, maths and plain blocks are read like text, though a subscript or a power is no figure.
   A cut on Q in maths or a block must not differ from the run's in its signs alone.
8. A program quotes nothing, and nor do the labels and citations of labels.py.
9. With --fractions, 11/7 is one figure, and must be exact. A division has spaces: 11 / 7.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from teachbenders.course.judging.parse_answer import typed_number
from teachbenders.course.lessons import maths
from teachbenders.course.lessons.labels import without_labels
from teachbenders.course.lessons.lesson import Lesson
from teachbenders.course.lessons.passages import Code, Formula, Grid, Passage
from teachbenders.course.lessons.scenes import SECONDS, Scene, beside, read_options
from teachbenders.explain.document import Line, Pane
from teachbenders.explain.notation import in_use, using
from teachbenders.explain.renaming import renamed
from teachbenders.formats.text import plain_text
from teachbenders.model.errors import InputError
from teachbenders.model.tolerances import QUOTED_DECIMAL_ROUNDING, QUOTED_WHOLE_ROUNDING
from teachbenders.runs.open import open_job
from teachbenders.runs.run import Run
from teachbenders.runs.trace import Trace

_NUMBER = r"(?<![\w.])(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e-?\d+)?(?![\w])"
_FRACTION = r"(?<![\w.])\d+/[1-9]\d*(?!\w|\.\d)"
_CODE_OR_MATHS = re.compile(rf"`[^`]*`|{maths.INLINE.pattern}")
_SCRIPT = re.compile(r"[_^](\([^()]*\)|\w+)")
_LOWER_CASE_WORD = re.compile(r"(?<![\w/.-])[a-z]+(?![\w-])")
# Of a long run, only this many steps and the last may be quoted.
_MOST_STEPS_READ = 300


def _figure() -> str:
    """The pattern of one figure, in the page's notation."""
    return f"(?:{_FRACTION}|{_NUMBER})" if in_use().fractions else _NUMBER


def _sum() -> str:
    """The pattern of a sum and its result."""
    term = rf"\(*-?{_figure()}\)*"
    return rf"({term}(?: [-+×/] {term})+) = (-?{_figure()})"


class _Shown:
    """The text and the numbers that some steps put on the screen."""

    def __init__(self, texts: Iterable[str] = (), names: Iterable[str] = ()) -> None:
        self.text = " ".join(plain_text(" | ".join(map(renamed, texts))).split())
        self.numbers = {_value(found) for found in re.findall(_figure(), self.text)}
        # A word that is also written in lower case, or is a name in the model, is no author's.
        self.everyday = {*_LOWER_CASE_WORD.findall(self.text), *map(str.lower, names)}


def _value(text: str) -> float:
    above, _, below = text.replace(",", "").partition("/")
    return float(above) / float(below or 1)


def _rounds_to(value: float, quoted: str) -> bool:
    """Whether the value may be quoted as this figure: rule 4."""
    decimals = len(quoted.partition(".")[2])
    margin = QUOTED_DECIMAL_ROUNDING * 10**-decimals if decimals else QUOTED_WHOLE_ROUNDING
    return abs(abs(value) - abs(_value(quoted))) <= margin


def _texts(pane: Pane) -> Iterator[str]:
    """A pane's title, lines and cells."""
    yield pane.title
    for part in pane.parts:
        if isinstance(part, Line):
            yield part.text
        else:
            for row in part.rows:
                yield from row.cells


def _whole_run(run: Run) -> _Shown:
    """What a walk through the run shows, in its story and in the panes that it opens by itself."""
    narrator = run.narrator
    trace = Trace(run)
    texts = []
    run.clock.limit = min(run.clock.limit, SECONDS)
    while not trace.finished:
        step = trace.take_step()
        if trace.last < _MOST_STEPS_READ or trace.finished:
            texts += [narrator.story(step), narrator.position(step)]
            names = {narrator.focus(step), narrator.side} - {"picture", "map"}
            texts += [text for name in names for text in _texts(narrator.views[name].draw(step))]
    return _Shown(texts)


def faults(lesson: Lesson, scenes: Sequence[Scene]) -> Iterator[InputError]:
    """An error for each figure, sum or inequality in the lesson that breaks the rules."""
    quoted: set[float] = {0.0, 1.0}
    for scene in scenes:
        with using(scene.notation.for_problem(scene.job.problem)):
            found = list(_page_faults(lesson, scene, quoted))
        yield from found


def _page_faults(lesson: Lesson, scene: Scene, quoted: set[float]) -> Iterator[InputError]:
    page = scene.page
    narrator = scene.narrator
    step = scene.step
    panes = [view.draw(step) for view in narrator.views.values()]
    texts = [narrator.story(step), narrator.position(step)]
    texts += [text for pane in panes for text in _texts(pane)]
    shown = [_Shown(texts, narrator.context.decomposition.master.columns)]
    for check in page.checks:
        name, _, options = check.text.strip("`").partition(" ")
        try:
            job = open_job(beside(lesson, name), read_options(lesson, options))
            shown.append(_whole_run(Run(job)))
        except InputError as error:
            yield lesson.source.error(error.cause, check.line)
    tried = page.settings.get("try", Passage("", 0)).text
    shown.append(_Shown([tried, *(check.text for check in page.checks)]))
    for passage in page.text:
        yield from _passage_faults(lesson, passage, shown, quoted)
    asides = sorted(page.questions + page.answers + page.notes, key=lambda aside: aside.line)
    if asides:
        shown.append(_whole_run(Run(scene.job)))
    for passage in asides:
        yield from _passage_faults(lesson, passage, shown, quoted)


def _passage_faults(
    lesson: Lesson, passage: Passage, shown: list[_Shown], quoted: set[float]
) -> Iterator[InputError]:
    """The faults of a paragraph or a block. Each figure that passes is added to `quoted`."""
    for words, formulas in _readings(passage):
        for formula in formulas:
            if _has_wrong_signs(formula, shown):
                cause = f"the run shows the cut {plain_text(formula)} with other signs."
                yield lesson.source.error(cause, words.line)
        yield from _figure_faults(lesson, words, shown, quoted)


def _readings(passage: Passage) -> Iterator[tuple[Passage, list[str]]]:
    """Each paragraph, line or cell that may quote figures, in plain words, and its formulas."""
    if isinstance(passage, Code):
        if not passage.is_program:
            for at, line in enumerate(passage.text.split("\n"), start=passage.line):
                yield Passage(line, at), [line.strip()]
    elif isinstance(passage, Formula):
        formula = _plain_maths(passage.text)
        yield Passage(_figures_of(formula), passage.line), formula.split("\n")
    elif isinstance(passage, Grid):
        for k, row in enumerate(passage.rows):
            at = passage.line + k + 1 if k else passage.line  # the rule comes after the head
            for column, cell in enumerate(row):
                numbers_the_row = column == 0 and cell == str(k)
                if not numbers_the_row:
                    yield from _readings(Passage(cell, at))
    else:
        formulas = []

        def in_words(found: re.Match[str]) -> str:
            if found[0].startswith("`"):
                return found[0]
            formulas.append(_plain_maths(maths.tex_of(found)))
            return _figures_of(formulas[-1])

        yield Passage(_CODE_OR_MATHS.sub(in_words, passage.text), passage.line), formulas


def _plain_maths(tex: str) -> str:
    return maths.readable(tex, small_scripts=False).replace(maths.ALIGN, " ")


def _figures_of(formula: str) -> str:
    """The formula with no digits in its scripts, and spaced as a sum is."""
    text = _SCRIPT.sub(" script ", plain_text(formula).replace("·", "×"))
    text = re.sub(r"(?<=[\w)]) *([-+×/]) *", r" \1 ", text)
    if in_use().fractions:
        text = re.sub(r"(?<![\w.])(\d+) / (\d+)(?!\.?\d)", r"\1/\2", text)
    return re.sub(r"(?<![\w.])([\d.]*\d)(?=[^\W\d])", r"\1 ", text)  # 3040X is 3040 X


def _has_wrong_signs(formula: str, shown: list[_Shown]) -> bool:
    """Whether this is a cut on Q that the run shows, but only with other signs."""

    def squeezed(text: str) -> str:
        return re.sub(r"[\s_,]", "", text)

    cut = squeezed(plain_text(renamed(formula))).rstrip(".")
    if not re.match(rf"{in_use().letter}[<>]=.*[A-Za-z]", cut):
        return False
    any_signs = "".join("[-+<>]" if sign in "-+<>" else re.escape(sign) for sign in cut)
    alike = [found for screen in shown for found in re.findall(any_signs, squeezed(screen.text))]
    return bool(alike) and cut not in alike


def _is_whole_equation(found: re.Match[str]) -> bool:
    """Whether a sum stands alone, unlike the 2 + 3 = 9 of x + 2 + 3 = 9 or of 2 + 3 = 9 - 4."""
    before = found.string[: found.start()]
    after = found.string[found.end() :]
    return not (
        re.search(r"[\w)] [-+×/] $|(script|[\d)]) *$", before) or re.match(" [-+×/] ", after)
    )


def _figure_faults(
    lesson: Lesson, passage: Passage, shown: list[_Shown], quoted: set[float]
) -> Iterator[InputError]:
    """The faults of the inequalities in backquotes, the sums and the figures of plain words."""
    everyday = set(_LOWER_CASE_WORD.findall(passage.text))
    everyday.update(*(screen.everyday for screen in shown))
    text = without_labels(plain_text(renamed(passage.text)).replace("**", ""), everyday)
    for formula in re.findall(r"`([^`]*[<>]=[^`]*)`", text):
        if not any(formula in screen.text for screen in shown):
            yield lesson.source.error(f"the run does not show {formula}.", passage.line)
    result_ends = set()  # where in the text each right sum ends
    for found in re.finditer(_sum(), text):
        try:
            value = typed_number(found[1])
        except InputError:
            continue
        if _rounds_to(value, found[2]) and (value < 0) == found[2].startswith("-"):
            result_ends.add(found.end())
        elif _is_whole_equation(found):
            yield lesson.source.error(f"{found[1]} is {value:.10g}, not {found[2]}.", passage.line)
    for found in re.finditer(_figure(), text):
        known = quoted.union(*(screen.numbers for screen in shown))
        if found.end() in result_ends or any(_rounds_to(value, found[0]) for value in known):
            quoted.add(_value(found[0]))
        else:
            yield lesson.source.error(
                f"the run does not show the figure {found[0]} here.", passage.line
            )
