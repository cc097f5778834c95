"""Tells a file's format from what is in it, whatever it is called, and reads it."""

import re
from itertools import islice

from teachbenders.formats.facility_csv import read_facility_table
from teachbenders.formats.facility_draft import Draft
from teachbenders.formats.facility_json import read_facility
from teachbenders.formats.facility_public import read_klose, read_or_library, read_simple
from teachbenders.formats.fields import plain_key
from teachbenders.formats.json_values import parse_json
from teachbenders.formats.mps import read_mps
from teachbenders.formats.restart import is_restart, read_restart
from teachbenders.formats.text import Source
from teachbenders.methods.run import Job
from teachbenders.model.errors import InputError
from teachbenders.model.model import Problem

_LOOKED_AT = 2000  # lines


def read_any(source: Source) -> Problem | Draft | Job:
    try:
        return _read(source)
    except InputError as error:
        raise error if error.file else source.error(error.cause, error.line) from None


def _read(source: Source) -> Problem | Draft | Job:
    if source.plain.lstrip()[:1] == "{":
        data = parse_json(source)
        if is_restart(data):
            return read_restart(data, source)
        if not {"facilities", "customers", "problem"} & set(map(plain_key, data)):
            raise InputError("this JSON file is neither a problem nor a restart file.")
        return read_facility(data, source.stem, source.warnings)
    lines = ((k, line.strip()) for k, line in enumerate(source.lines) if line.strip())
    for place, (k, line) in enumerate(islice(lines, _LOOKED_AT)):
        if re.fullmatch(r"rows|columns", line, re.I):
            break
        if re.fullmatch(r"\[(depots|cflp-problemfile)\]", line, re.I):
            return read_klose(source)
        if re.match(r"[\s,;]*\"?(facility|customer)\"?\s*[,;\t]", line, re.I):
            return read_facility_table(source)
        if place < 3 and re.match(r"file\s*:", line, re.I):
            return read_simple(source, k)
        if place < 3 and re.match(r"[0-9]+(\s+[0-9]+(\s+([0-9.]+|capacity))*)?$", line, re.I):
            return read_or_library(source, k)
    if source.file.lower().endswith(".csv"):
        return read_facility_table(source)
    return read_mps(source)
