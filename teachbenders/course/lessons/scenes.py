"""Runs a lesson's problems, and finds the step that each page shows."""

import re
import shlex
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from teachbenders.core.option_values import parse_point
from teachbenders.core.step import Step
from teachbenders.course.lessons.lesson import RUN_KEYS, Lesson, Page
from teachbenders.course.lessons.passages import Passage
from teachbenders.explain.narrator import Narrator
from teachbenders.explain.notation import CHOICES, Notation
from teachbenders.formats.bundled import bundled
from teachbenders.model.errors import InputError, did_you_mean
from teachbenders.runs.open import open_job
from teachbenders.runs.reuse import reusing
from teachbenders.runs.run import Job, Run
from teachbenders.runs.trace import MOST_STEPS, Trace

# A lesson's word for a step, and the kinds that it stands for.
STEPS = {
    "advance": ("cuts-prepared",),
    "subproblem": ("subproblem-solved",),
    "cut": ("cut-added", "cuts-added"),
    "master": ("master-solved",),
    "bound": ("bound-updated",),
    "lp": ("relaxation-solved",),
    "prices": ("prices-stepped",),
    "subgradient": ("price-step-taken",),
    "restricted": ("restricted-solved",),
    "pricing": ("blocks-priced",),
    "share": ("designs-shared",),
    "incumbent": ("incumbent-found",),
    "branch": ("branched",),
    "close": ("node-closed",),
}
SECONDS = 30.0  # for each run of a lesson
NO_PANE = "none"  # as a page's pane, it gives the whole screen to the words


@dataclass(frozen=True, eq=False)
class Scene:
    """What a page shows."""

    page: Page
    trace: Trace
    index: int
    panes: tuple[str, ...]  # the main one, and any beside it; none means the step's own
    text_only: bool = False
    notation: Notation = field(default_factory=Notation)  # that the page is written in

    @property
    def narrator(self) -> Narrator:
        return self.trace.run.narrator

    @property
    def job(self) -> Job:
        return self.trace.run.job

    @property
    def step(self) -> Step:
        return self.trace[self.index]


def scenes_of(lesson: Lesson) -> list[Scene]:
    """A scene for each page. A page keeps the run and the step of the last, unless it sets them.

    An InputError is given the line of the setting that caused it.
    """
    scenes: list[Scene] = []
    settings = {key: lesson.front.settings.get(key) for key in RUN_KEYS}
    last: Scene | None = None  # the latest that was no side trip
    notation = _notation(lesson, lesson.front, Notation())
    for page in lesson.pages:
        notation = _notation(lesson, page, notation)
        changed = {key: value for key, value in page.settings.items() if key in RUN_KEYS}
        if "problem" in changed:  # a new problem does not inherit the method or the options
            settings = dict.fromkeys(RUN_KEYS)
        settings = settings | changed
        blamed = settings["problem"] or page.title
        try:
            if last is None or changed or "resume" in page.settings:
                job = _job(lesson, settings)
                if resume := page.settings.get("resume"):
                    blamed = resume
                    job = _resumed(last, job, "problem" in changed)
                last = _first_scene(page, job)
            if step := page.settings.get("step"):
                blamed = step
                last = replace(last, index=_find_step(last.trace, step.text))
            scene = replace(last, page=page, panes=())
            if point := page.settings.get("try"):
                blamed = point
                side_trip = last.trace.run.trying(last.step.state, parse_point(point.text))
                scene = _first_scene(page, side_trip)
                scene = replace(scene, index=_find_step(scene.trace, "cut 1"))
            if panes := page.settings.get("pane"):
                blamed = panes
                if panes.text.lower() == NO_PANE:
                    scene = replace(scene, text_only=True)
                else:
                    scene = replace(scene, panes=_panes(scene.narrator, panes.text))
        except InputError as error:
            raise _with_line(lesson, error, blamed) from None
        scenes.append(replace(scene, notation=notation))
    return scenes


def _notation(lesson: Lesson, page: Page, so_far: Notation) -> Notation:
    """A notation holds for the rest of the lesson, whatever other options or problems follow."""
    setting = page.settings.get("options")
    if not setting:
        return so_far
    try:
        flags = _flags(lesson, setting.text)
        return so_far.with_choices({name: flags.get(name) for name in CHOICES})
    except InputError as error:
        raise _with_line(lesson, error, setting) from None


def _with_line(lesson: Lesson, error: InputError, setting: Passage) -> InputError:
    """The error, placed at this setting's line unless it has a line already."""
    if error.line:  # in the lesson, or in its problem's file
        return error
    cause = f"{error.file}: {error.cause}" if error.file else error.cause
    return lesson.source.error(cause, setting.line)


def _job(lesson: Lesson, settings: dict[str, Passage | None]) -> Job:
    """The job for these settings. It is opened after each, to find which one is at fault."""
    problem = settings["problem"]
    assert problem is not None
    given: dict[str, Any] = {}
    job = None
    for key in ("options", "method"):
        if setting := settings[key]:
            flags = f"--method {setting.text}" if key == "method" else setting.text
            try:
                given |= read_options(lesson, flags)
                job = open_job(beside(lesson, problem.text), given)
            except InputError as error:
                raise _with_line(lesson, error, problem if error.file else setting) from None
    return job or open_job(beside(lesson, problem.text), given)


def beside(lesson: Lesson, name: str) -> str:
    """A file is looked for beside the lesson, before the bundled problems."""
    path = Path(lesson.source.file).parent / name
    return str(bundled()[name]) if name in bundled() and not path.is_file() else str(path)


def read_options(lesson: Lesson, text: str) -> dict[str, Any]:
    """The options of a run, written as on the command line. A notation's flags are left out."""
    return {name: value for name, value in _flags(lesson, text).items() if name not in CHOICES}


def _flags(lesson: Lesson, text: str) -> dict[str, Any]:
    """The value of each flag in the text, by its name."""
    try:
        words = shlex.split(re.sub(r"(--[a-z-]+)=", r"\1 ", text.strip("`")))
    except ValueError:
        raise InputError("a quotation mark is not closed.") from None
    switches = [word for word in words if word in ("--fractions", "--no-fractions")]
    words = [word for word in words if word not in switches]
    if len(words) % 2 or not all(flag.startswith("--") for flag in words[::2]):
        raise InputError("write options as on the command line, like --start X2=1.")
    given: dict[str, Any] = {}
    if switches:
        given["fractions"] = switches[-1] == "--fractions"
    for flag, value in zip(words[::2], words[1::2], strict=True):
        name = flag[2:].replace("-", "_")
        if name == "functions":
            raise InputError("a lesson never runs code, so it cannot give --functions.")
        is_file = name == "specs" or value.endswith((".ann", ".dec"))
        given[name] = beside(lesson, value) if is_file else value
        if name not in ("master", "start") and re.fullmatch(r"\d+|\d*\.?\d+(e-?\d+)?", value):
            given[name] = int(value) if value.isdigit() else float(value)
    return given


def _resumed(last: Scene | None, job: Job, new_problem: bool) -> Job:
    """A job that goes on from the last scene: with new options, or its cuts on a new problem."""
    if last is None or last.trace.run.options.method != job.options.method:
        raise InputError("a page can resume only the page before it, by the same method.")
    if new_problem:
        return reusing(replace(last.job, state=last.step.state), job.problem)
    return replace(last.job, options=job.options, state=last.step.state)


def _first_scene(page: Page, job: Job) -> Scene:
    """Start the job, within a lesson's time limit, and stand at its first step."""
    trace = Trace(Run(job))
    trace.run.clock.limit = min(trace.run.clock.limit, SECONDS)
    trace.take_step()
    return Scene(page, trace, 0, ())


def _find_step(trace: Trace, text: str) -> int:
    """The index of 'start', 'end', or a step such as 'cut 2', the second that adds a cut."""
    word, _, number = text.lower().partition(" ")
    if word not in ("start", "end", *STEPS) or not re.fullmatch(r"\s*([1-9]\d{0,5})?", number):
        hint = "" if word in STEPS else did_you_mean(word, STEPS, 0.6)
        raise InputError(f"a step is start, end, or one of {', '.join(STEPS)} and a count.{hint}")
    found = 0
    for index in range(MOST_STEPS):
        if index > trace.last:
            trace.take_step()
        if trace[index].kind in STEPS.get(word, ()):
            found += 1
        at_end = trace.finished and index == trace.last
        if at_end and trace.run.clock.seconds >= SECONDS:
            break
        if word == "start" or found == int(number or 1) or (at_end and word == "end"):
            return index
        if at_end:
            raise InputError(f"this run has only {found} '{word}' steps.")
    raise InputError(f"that step is not reached in {SECONDS:g} s or {MOST_STEPS:,} steps.")


def _panes(narrator: Narrator, text: str) -> tuple[str, ...]:
    """The names in a page's 'Pane:' setting, checked against the run's views."""
    names = tuple(text.lower().replace(",", " ").split())
    if len(names) > 2:
        raise InputError("name the main pane, and at most one to stand beside it.")
    if NO_PANE in names:
        raise InputError(f"'{NO_PANE}' makes a page of text only, so no pane can stand beside it.")
    if unknown := sorted(set(names) - narrator.views.keys()):
        known = ", ".join(narrator.views)
        raise InputError(f"this run has no pane '{unknown[0]}'. It has {known}.")
    return names
