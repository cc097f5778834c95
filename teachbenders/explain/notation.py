"""The user's notation: fractions or decimals, the name of Q, and the names of the bounds.

Whoever writes a story or a view need not think of it. They write "Q", "conservative bound" and
"optimistic bound", and give their numbers to `figure` or `amount`. The notation in use then acts
at two places:

    numbers.py    as a number becomes text, since 1.5714 can no longer be told from 11/7;
    renaming.py   as finished text is shown, on a screen, in a pipe or on paper.

So to show anything in a notation:

    with using(Notation(fractions=True, estimate="theta").for_problem(problem)):
        pane = renamed(view.draw(step))

No algorithm or file format may import this package, so a notation cannot change what is solved or
saved. This module is read before the first screen, and stays light.
"""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias

from teachbenders.model.errors import InputError

if TYPE_CHECKING:
    from teachbenders.model.model import Problem

# The names that books give to the master's estimate of the subproblem, each with its letter.
LETTERS = {"Q": "Q", "theta": "θ", "eta": "η", "alpha": "α"}
CONSERVATIVE_OPTIMISTIC = "conservative-optimistic"
UPPER_LOWER = "upper-lower"
# What a user may choose, and the values of each.
CHOICES: dict[str, tuple[Any, ...]] = {
    "fractions": (False, True),
    "estimate": tuple(LETTERS),
    "bounds": (CONSERVATIVE_OPTIMISTIC, UPPER_LOWER),
}
Choices: TypeAlias = Mapping[str, Any]  # some or all of those, by name

# The words that a notation may replace: Q, also in Q1 or Q(D), and the name of either bound.
OUR_WORDS = re.compile(r"(?<![A-Za-z0-9_])(?:Q|[Cc]onservative|[Oo]ptimistic)(?![A-Za-z])")


@dataclass(frozen=True)
class Notation:
    """The user's three choices, and what must be known in order to apply them."""

    fractions: bool = False
    estimate: str = "Q"
    bounds: str = CONSERVATIVE_OPTIMISTIC

    spelled: bool = False  # theta for θ, on a screen without Greek
    maximising: bool = False
    own_names: frozenset[str] = frozenset()  # the model's, if they hold one of OUR_WORDS
    rival: str = ""  # a name in the model that could be taken for the chosen letter

    @property
    def choices(self) -> Choices:
        return {name: getattr(self, name) for name in CHOICES}

    @property
    def renames(self) -> bool:
        """Whether any word differs from the one that the source writes."""
        return self.estimate != "Q" or self.bounds == UPPER_LOWER

    def with_choices(self, choices: Choices) -> "Notation":
        """This notation, changed by choices as a user gives them. Raises InputError."""
        return replace(self, **checked(choices))

    def for_problem(self, problem: "Problem") -> "Notation":
        """This notation, knowing the problem's sense, and which names to leave alone."""
        if not self.renames:
            return self
        names = list(texts_in(problem))
        rival = ""
        if self.estimate != "Q":
            like_letter = re.compile(rf"({LETTERS[self.estimate]}|{self.estimate})\d*")
            rival = next(filter(like_letter.fullmatch, names), "")
        own_names = frozenset(filter(OUR_WORDS.search, names))
        return replace(self, maximising=problem.sense == "max", own_names=own_names, rival=rival)

    @property
    def letter(self) -> str:
        """What stands in place of Q."""
        if self.rival:
            return "Q"
        return self.estimate if self.spelled else LETTERS[self.estimate]

    def estimate_name(self, name: str) -> str:
        """Q1 as θ1, and Q(D) as θ(D). A family may also give a name with no Q, which stays."""
        if name.startswith("Q") and OUR_WORDS.match(name):
            return self.letter + name[1:]
        return name

    def bound_name(self, bound: str) -> str:
        """What stands in place of "conservative" or "optimistic".

        The conservative bound is the value of a real plan. So it lies above the optimum of a
        minimisation, and below that of a maximisation.
        """
        if self.bounds != UPPER_LOWER:
            return bound
        if self.maximising:
            return "lower" if bound == "conservative" else "upper"
        return "upper" if bound == "conservative" else "lower"

    def warnings(self) -> list[str]:
        """Why a choice is not followed, if one is not."""
        if not self.rival:
            return []
        return [f"The model has its own {self.rival}, so the master's estimate is still called Q."]


def checked(choices: Choices) -> dict[str, Any]:
    """The choices in their usual spelling, less any that are None. Raises InputError."""
    spellings = {letter.lower(): name for name, letter in LETTERS.items()}
    result = {}
    for name, given in choices.items():
        if given is None:
            continue
        if name not in CHOICES:
            raise InputError(f"a notation has {', '.join(CHOICES)}; not {name}.")
        value = spellings.get(given.lower(), given.lower()) if isinstance(given, str) else given
        if name == "fractions" and not isinstance(value, bool):
            raise InputError(f"fractions is true or false; not {given}.")
        if value not in CHOICES[name]:
            *others, last = CHOICES[name]
            raise InputError(f"--{name} is {', '.join(others)} or {last}; not {given}.")
        result[name] = value
    return result


def texts_in(data: object) -> Iterator[str]:
    """Every name in a problem of any kind, and its description. Its warnings are our own words."""
    if isinstance(data, str):
        yield data
    elif isinstance(data, Mapping):
        yield from texts_in(list(data))
    elif isinstance(data, tuple | list):
        for item in data:
            yield from texts_in(item)
    elif is_dataclass(data):
        for field in fields(data):
            if field.name not in ("warnings", "defaults"):
                yield from texts_in(getattr(data, field.name))


# There is one for the whole program, so that a view drawn in another thread follows it too.
_in_use = Notation()


def in_use() -> Notation:
    """The notation in which things are being shown."""
    return _in_use


def use(notation: Notation) -> None:
    """Show things in this notation from now on."""
    global _in_use
    _in_use = notation


@contextmanager
def using(notation: Notation) -> Iterator[None]:
    """Show things in this notation until the block ends."""
    before = in_use()
    use(notation)
    try:
        yield
    finally:
        use(before)
