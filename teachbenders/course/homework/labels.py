"""What a line of an answer sheet is about, in whatever words the student's book uses.

A *sure* label, such as 'upper bound', can mean only one answer. A *likely* one, such as 'Q' or
'master', may also be part of the student's working. So it gives way to a sure label.

'upper' and 'lower' are kept as they are. Which of them is the conservative bound depends on whether
the problem is a minimisation.
"""

import re
from dataclasses import dataclass
from itertools import product


def _phrases(starts: str, ends: str = "") -> list[str]:
    """Each start, alone and with each end. Both are lists with a | between their entries."""
    pairs = product(starts.split("|"), ["", *ends.split("|")])
    return [f"{start} {end}".strip() for start, end in pairs]


_VALUE = "value|cost|objective|obj|objective value|optimum|optimal value|profit"
_SURE = {
    "version": ["version"],
    "student": _phrases("student", "name"),
    "problem": _phrases("problem", "file"),
    "trial": [
        *_phrases("trial|candidate", "point|plan|solution|x|y"),
        *("master point", "master solution", "mp solution", "rmp solution"),
    ],
    "subproblem": _phrases("subproblem|sub problem|sub|sp|primal subproblem|recourse", _VALUE)
    + _phrases("z sp|z sub"),
    "duals": _phrases("duals|dual", "variables|solution|values|prices|multipliers|ray|or ray")
    + _phrases(
        "ray|extreme ray|extreme point|farkas ray|farkas certificate"
        "|prices|multipliers|shadow prices"
    ),
    "conservative": ["conservative", "primal bound"],
    "optimistic": ["optimistic", "dual bound"],
    "upper": _phrases("upper|ub|u b|z ub|z up|zub|best upper|best ub"),
    "lower": _phrases("lower|lb|l b|z lb|z lo|z low|z down|z mp|zlb|best lower|best lb"),
    "cut": _phrases("cut|cuts|optimality cut|optimality cuts|feasibility cut|opt cut|feas cut"),
    "optimum": [
        *(
            "optimum",
            "optimal value",
            "optimal cost",
            "optimal objective",
            "optimal objective value",
        ),
        *("optimal profit", "z*"),
    ],
    "plan": [
        *("plan", "best plan", "optimal plan"),
        *("optimal solution", "best solution", "optimal point"),
    ],
}
_LIKELY = {
    "student": ["name"],
    "trial": _phrases("point|open|open sites|x|y|xbar|ybar|x*|y*|solution|proposal|first stage"),
    "subproblem": _phrases("q|q*|dsp|dual subproblem|second stage|slave", _VALUE)
    + _phrases("dual objective|dual value"),
    "duals": _phrases("u|pi|π|lambda|λ"),
    "conservative": _phrases("incumbent|best|best total|best so far", _VALUE),
    "optimistic": _phrases("master|mp|rmp|master problem|relaxed master|best bound", _VALUE),
    "optimum": [
        *_phrases("answer|final answer|result|optimal|objective|objective value"),
        *_phrases("total|min|minimum|max|maximum", "cost|profit|value"),
    ],
}
_SURE_ITEMS = {phrase: item for item, phrases in _SURE.items() for phrase in phrases}
_LIKELY_ITEMS = {phrase: item for item, phrases in _LIKELY.items() for phrase in phrases}
_BOUNDS = ("conservative", "optimistic", "upper", "lower")
_FILLER = {"the", "my", "our", "new", "next", "current", "updated", "benders", "benders'", "k"}
_LAST_WORD = re.compile(" (point|bound|value)$")  # which any sure label may have
_LONGEST_LABEL = 60
_MOST_ON_A_LINE = 50  # answers; the last of them takes in the rest of the line

# A list's bullet or number, or Markdown's mark for a quotation.
_BULLET = re.compile(r"^(?:[-*•·–>]|\(?(?:[0-9]{1,2}|[a-f])[.)])\s+")
_COUNTED = (
    r"[0-9]+|[ivx]+\b|one|two|three|four|five|six|seven|eight|nine|ten"
    r"|first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|last|final|next"
)
_ITERATION = r"(?:iter\w*?|it[eé]ra\w+?|round|pass|it)"
_HEADING = re.compile(
    rf"\W*(?:iteration\W*$|(?:{_ITERATION}\W*(?:(?:no|nr|number|k)\W*)?|k\s*=\s*)(?:{_COUNTED})\b"
    rf"|(?:{_COUNTED})(?:st|nd|rd|th|\.)?\s+{_ITERATION}\b)(?P<rest>.*)",
    re.I,
)


@dataclass(frozen=True)
class Labelled:
    """An answer, and what its label says it is."""

    item: str
    answer: str
    sure: bool


def heading_rest(line: str) -> str | None:
    """What follows the number in a heading like 'Iter. 2: y = (0, 1)'. None if it is no heading."""
    found = _HEADING.fullmatch(line)
    return found["rest"].lstrip(" :.,-—*_)") if found else None


def without_markup(line: str) -> str:
    """The line without a bullet, or Markdown's emphasis."""
    return _BULLET.sub("", re.sub(r"\*\*|`", "", line)).strip()


def labelled_answers(line: str, most: int = _MOST_ON_A_LINE) -> list[Labelled]:
    """The answers on a line such as 'UB: 41, LB: 30'. Empty if it starts with no label."""
    first = _first_answer(line)
    if first is None:
        return []
    if most == 1:
        return [first]
    if first.item in _BOUNDS and (both := re.fullmatch(r"([^=0-9]+)=([^=]+)", first.answer)):
        other, _ = _item(both[1])
        if other in _BOUNDS:  # UB = LB = 37
            items = (first.item, other, "optimum")
            return [Labelled(item, both[2].strip(), sure=False) for item in items]
    # In a point or a list of duals, a name before = may be a column's or a row's.
    marks = ":" if first.item in ("trial", "plan", "duals") else ":="
    for found in re.finditer(rf"(?:[,;]\s*|\s+)(?=([^\W\d][\w ]{{1,30}})[{marks}])", first.answer):
        before = first.answer[: found.start()]
        if _item(found[1])[1] and first.item != "student" and not re.search(r"[-+=<>]$", before):
            rest = labelled_answers(first.answer[found.end() :], most - 1)
            unsure = [Labelled(later.item, later.answer, sure=False) for later in rest]
            if first.item == "optimistic" and not first.sure and "=" in before:
                return unsure  # master: y = (0, 1), LB = 31
            return [Labelled(first.item, before, first.sure), *unsure]
    return [first]


def _first_answer(line: str) -> Labelled | None:
    """The line's first label, with all that follows it."""
    separators = (r"\s*:=?", r"\s*=", r"\t", r"\s+is\s", r"\s+(?=[-(\[0-9])", "$")
    for separator in separators:
        found = re.match(rf"([^:=<>]{{1,{_LONGEST_LABEL}}}?){separator}\s*(.*)", line)
        if found:
            item, sure = _item(found[1])
            if item:
                if "solution" in found[1].lower() and item == "plan" and found[2].strip().isdigit():
                    return Labelled("optimum", found[2].strip(), sure=False)
                is_set_apart = separator in separators[:3]
                return Labelled(item, found[2].strip(), sure and is_set_apart)
    return None


def _item(label: str) -> tuple[str, bool]:
    """The answer that a label stands for, and whether surely so. Empty if it is no label."""
    label = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", label.lower())
    words = [word for word in re.findall(r"[^\W\d_][\w']*\*?", label) if word not in _FILLER]
    phrase = " ".join(words)
    if phrase in _LIKELY_ITEMS:
        return _LIKELY_ITEMS[phrase], False
    unnumbered = " ".join(re.findall(r"[^\W\d_]+\*?", re.sub(r"_k\b", "", phrase)))  # as in UB_2
    if re.match(r"(optimality |feasibility )?cut (for .*|customer|block|\w)$", unnumbered):
        return "cut", True
    item = _SURE_ITEMS.get(unnumbered) or _SURE_ITEMS.get(_LAST_WORD.sub("", unnumbered), "")
    return item, bool(item)
