"""The command line's options: those of the option table, and a few that only commands have."""

import inspect
from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from teachbenders.core.option import Option, Stage
from teachbenders.core.option_values import Number
from teachbenders.runs.option_table import option_table

Given: TypeAlias = dict[str, Any]  # the shared options by name; None where not given

ProblemName = Annotated[
    str, typer.Argument(metavar="PROBLEM", help="A file, or the name of a bundled problem.")
]
Save = Annotated[
    Path | None,
    typer.Option(metavar="RUN.json", help="Write a restart file after every iteration."),
]
Theme = Annotated[
    str | None, typer.Option(metavar="dark|light", help="light is high-contrast, for projectors.")
]
Ascii = Annotated[bool, typer.Option("--ascii", help="Draw with plain ASCII only.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
HOMEWORK = "Setting homework"  # a heading in --help
SheetVersion = Annotated[
    int | None,
    typer.Option(
        metavar="V",
        min=1,
        max=2,
        help="Of the answer sheets. Default 2, which also asks for duals.",
        rich_help_panel=HOMEWORK,
    ),
]
SlipKind = Annotated[
    str | None,
    typer.Option(
        metavar="KIND",
        help="Plant a slip to find: any, cut, dual, fixed-cost, incumbent or old-cut.",
        rich_help_panel=HOMEWORK,
    ),
]
Full = Annotated[
    bool,
    typer.Option(
        "--full",
        help="Print every iteration, with its whole trial point and all its cuts.",
        rich_help_panel="Following a textbook",
    ),
]


Decorator: TypeAlias = Callable[[Callable[..., None]], Callable[..., None]]


def options_at(*stages: Stage) -> list[Option[Any]]:
    """The options of the table that act at these stages."""
    return [option for option in option_table().values() if option.stage in stages]


READING = options_at(Stage.READING)
RUNNING = options_at(Stage.READING, Stage.SOLVING, Stage.STOPPING)
RESUMING = [option for option in option_table().values() if option.may_change_on_resume]
GENERATING = options_at(Stage.GENERATING)


def _parameter(option: Option[Any], typed_as: type) -> inspect.Parameter:
    """The option as Typer takes it. Its value is None unless the user gives one."""
    values = option.values
    limits: dict[str, Any] = {}
    if isinstance(values, Number) and not option.is_held_by_a_run:  # a run checks its own
        limits = {"min": values.least, "max": values.most}
    declared = typer.Option(
        None, metavar=values.placeholder, help=option.help, rich_help_panel=option.heading, **limits
    )
    return inspect.Parameter(
        option.name, inspect.Parameter.KEYWORD_ONLY, default=declared, annotation=typed_as | None
    )


def with_options(options: Sequence[Option[Any]]) -> Decorator:
    """Add these options to a command, which receives them as `given`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        shared = [
            _parameter(option, option.values.typed_as)
            for option in options
            if option.values.typed_as is not None
        ]

        @wraps(command)
        def run(**arguments: Any) -> None:
            given = {parameter.name: arguments.pop(parameter.name) for parameter in shared}
            command(given=given, **arguments)

        own = [p for p in inspect.signature(command).parameters.values() if p.name != "given"]
        run.__signature__ = inspect.Signature(own + shared)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + shared}
        return run

    return decorate
