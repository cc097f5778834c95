"""Tells MPS from LP and LINDO, and applies the reading options to a model.

The readers of algebra and of splits take a while to load, so only such a file loads them.
"""

import math
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from teachbenders.formats.locate import locate
from teachbenders.formats.mps.read import read_mps
from teachbenders.formats.text import Source, read_source
from teachbenders.kinds.reading import Claim
from teachbenders.model.errors import InputError
from teachbenders.model.functions import with_functions
from teachbenders.model.model import Model

# Files that say how to split a model: CPLEX's annotations, and GCG's decompositions.
_SPLIT_FILES = (".ann", ".dec")
_OPENING_LINES = 3  # within which a file that is no model shows what it is
_OBJECTIVE_LINES = 5  # within which a model in algebra states its sense


def claim_model(source: Source, lines: Sequence[tuple[int, str]]) -> Claim:
    """How to read a text file as a model, given its first lines that are not blank or comments.

    A claim carries the place of the line that is its evidence, and the earliest one wins. A file
    that nobody else claims is taken for a model.
    """
    if any(re.fullmatch(r"rows|columns", line, re.I) for _, line in lines):
        return Claim(-1, partial(read_mps, source))  # these headers outweigh any other evidence
    for place, (_, line) in enumerate(lines[:_OBJECTIVE_LINES]):
        if place < _OPENING_LINES:
            use = _use_beside_a_model(line)
            if use:
                return Claim(place, partial(_refuse_as_model, use))
        if re.match(r"(max|min)(imi[sz]e|imum)?\b", line, re.I):
            return Claim(place, partial(_read_algebra, source))
    if _plain_name(source.file).endswith((".lp", ".ltx")):
        return Claim(math.inf, partial(_read_algebra, source))
    return Claim(math.inf, partial(read_mps, source))


def _plain_name(file: str) -> str:
    """A file's name in lower case and without .gz, so that its ending tells its format."""
    return file.lower().removesuffix(".gz")


def _use_beside_a_model(line: str) -> str:
    """Where a file that opens with this line goes, if it is one that belongs beside a model."""
    if re.match(r"begin\b", line, re.I):
        return "--specs, beside its model"
    if re.match(r"<\?xml", line, re.I):
        return "--master, as a .ann file, beside its model"
    if re.match(r"(nblocks|presolved|consdefaultmaster)(\s+[0-9]+)?$", line, re.I):
        return "--master, as a .dec file"
    return ""


def _refuse_as_model(use: str) -> NoReturn:
    raise InputError(f"this file is not a model. It goes after {use}.")


def _read_algebra(source: Source) -> Model:
    """CPLEX LP or LINDO. A file that could be either is LINDO's only if it is named .ltx."""
    from teachbenders.formats.lp.lindo import is_lindo, may_be_lindo, read_lindo
    from teachbenders.formats.lp.read import read_lp

    named_ltx = _plain_name(source.file).endswith(".ltx")
    if not (is_lindo(source) or (named_ltx and may_be_lindo(source))):
        return read_lp(source)
    try:
        return read_lindo(source)
    except InputError as error:
        if "!" not in source.plain:  # LP format would take a comment for part of the model
            with suppress(InputError):
                return read_lp(source)  # which allows more, such as columns on the right
        raise error from None


def with_reading_options(model: Model, given: Mapping[str, Any]) -> Model:
    """The model with the sense, the functions and the split that the user gave."""
    if "sense" in given:
        model = model.with_sense(given["sense"], "--sense")
    if "functions" in given:
        model = with_functions(model, given["functions"])
    if "master" not in given:
        return model
    master = given["master"]
    notes: list[str] = []
    if isinstance(master, str | os.PathLike) and master not in model.columns:
        suffix = Path(_plain_name(os.fspath(master))).suffix
        if suffix in _SPLIT_FILES:
            from teachbenders.kinds.general.files.cplex_ann import read_annotations
            from teachbenders.kinds.general.files.gcg_dec import read_decomposition

            read_split = read_annotations if suffix == ".ann" else read_decomposition
            master, notes = read_split(read_source(locate(master)), model)
    # The file's starting point belongs to the file's own split.
    defaults = {**model.defaults, "master": master, "start": None}
    return replace(model, defaults=defaults, warnings=(*model.warnings, *notes))
