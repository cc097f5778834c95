"""Writes a problem in the format that the file's name asks for."""

import gzip
from pathlib import Path

from teachbenders.formats.facility_csv import facility_table
from teachbenders.formats.facility_json import facility_json
from teachbenders.formats.files import write_atomically
from teachbenders.formats.lp_writer import write_lp
from teachbenders.formats.mps_writer import write_mps
from teachbenders.formats.pulp_script import write_script
from teachbenders.model.compact import whole_model
from teachbenders.model.errors import InputError
from teachbenders.model.facility import Facility
from teachbenders.model.model import Problem

_WHOLE_MODEL = {".mps": write_mps, ".lp": write_lp, ".py": write_script}
_FACILITY = {".json": facility_json, ".csv": facility_table}


def write_problem(problem: Problem, path: Path, otherwise: str = "") -> None:
    """`otherwise` is the extension to assume when the name has no known one."""
    name = path.name.lower()
    kind = Path(name.removesuffix(".gz")).suffix
    kind = kind if kind in _WHOLE_MODEL or kind in _FACILITY else otherwise
    if kind in _WHOLE_MODEL:
        model = whole_model(problem)
        if len(model.curves) > len(model.quadratic_rows):
            raise InputError("Python functions cannot be written to a file. Leave out --functions.")
        text = _WHOLE_MODEL[kind](model)
    elif kind in _FACILITY and isinstance(problem, Facility):
        text = _FACILITY[kind](problem)
    else:
        known = [*_WHOLE_MODEL, *(_FACILITY if isinstance(problem, Facility) else ())]
        cause = f"the name must end in one of {', '.join(known)}, to say which format to write."
        raise InputError(cause, file=str(path))
    write_atomically(path, gzip.compress(text.encode(), mtime=0) if name.endswith(".gz") else text)
