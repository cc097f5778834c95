"""Tells a file's kind and format from what is in it, whatever it is called, and reads it."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from teachbenders.formats.fields import plain_key
from teachbenders.formats.json_values import parse_json
from teachbenders.formats.languages import other_language
from teachbenders.formats.text import Source
from teachbenders.kinds.kind import ProblemKind
from teachbenders.model.errors import InputError, did_you_mean
from teachbenders.runs.registry import kinds
from teachbenders.runs.restart.file import is_restart, read_restart
from teachbenders.runs.run import Job

_LOOKED_AT = 2000  # lines of a text file, from which its format is told
_COMMENT_MARKS = "*\\!"  # of MPS, LP and LINDO


@dataclass(frozen=True)
class Reading:
    """What a kind has read, before the reading options are applied."""

    kind: ProblemKind[Any]
    draft: Any


def read_any(source: Source, code: Any = None) -> Reading | Job:
    """A problem, or the job in a restart file. `code` is the Python that such a job may need."""
    try:
        if source.plain.lstrip()[:1] == "{" or source.file.lower().endswith(".json"):
            return _read_json(source, code)
        return _read_text(source)
    except InputError as error:
        error = other_language(source) or error
        raise error if error.file else source.error(error.cause, error.line) from None


def _read_json(source: Source, code: Any) -> Reading | Job:
    data = parse_json(source)
    if is_restart(data):
        return read_restart(data, source, code)
    fields = {plain_key(key): data[key] for key in data} if isinstance(data, dict) else {}
    if stated := plain_key(str(fields.get("problem") or "")):
        named = {name: kind for kind in kinds() for name in kind.json_names}
        for name, kind in named.items():
            if name.replace("_", "") == stated.replace("_", ""):
                return Reading(kind, kind.read_json(data, name, source))
        hint = did_you_mean(stated, named, 0.6) or f" It is one of {', '.join(named)}."
        raise InputError(f"there is no kind of problem called {stated[:40]}.{hint}")
    for kind in reversed(list(kinds())):  # a later kind may be a special case of an earlier one
        if kind.claims_json(set(fields)):
            return Reading(kind, kind.read_json(data, "", source))
    raise InputError("this JSON file is neither a problem nor a restart file.")


def _read_text(source: Source) -> Reading:
    filled = ((number, line.strip()) for number, line in enumerate(source.lines) if line.strip())
    telling = ((number, line) for number, line in filled if line[0] not in _COMMENT_MARKS)
    lines = list(islice(telling, _LOOKED_AT))
    claims = []
    for kind in kinds():
        if claim := kind.claim_text(source, lines):
            claims.append((kind, claim))
            if claim.evidence <= 0:  # no later kind can show earlier evidence
                break
    kind, claim = min(claims, key=lambda pair: pair[1].evidence)
    return Reading(kind, claim.read())
