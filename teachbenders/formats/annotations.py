"""CPLEX's .ann files, which say for each column whether it is in the master (0) or in a block."""

import re
from xml.etree import ElementTree

import numpy as np

from teachbenders.formats.text import Source
from teachbenders.model.errors import did_you_mean, printable, some
from teachbenders.model.model import Model


def read_annotations(source: Source, model: Model) -> tuple[list[str], list[str]]:
    """The master's columns, and any warnings."""
    if "<!DOCTYPE" in source.plain:
        raise source.error("an annotation file has no DOCTYPE.")
    try:
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", source.plain))
    except ElementTree.ParseError as error:
        raise source.error("the XML is damaged or cut short.", error.position[0]) from None
    partition = root.find("CPLEXAnnotation[@name='cpxBendersPartition']")
    if partition is None:
        raise source.error("there is no annotation named cpxBendersPartition.")

    def part(text: str) -> int:
        if not re.fullmatch(r"\s*[0-9]{1,9}\s*", text):
            raise source.error(
                f"a column's part is 0 for the master, or a block; not '{text[:20]}'."
            )
        return int(text)

    position = {name: j for j, name in enumerate(model.columns)}
    parts = np.full(len(position), -1)
    for entry in partition.findall("object[@type='1']/anno"):
        if (name := printable(entry.get("name", ""))) not in position:
            raise source.error(f"the model has no column {name}.{did_you_mean(name, position)}")
        parts[position[name]] = part(entry.get("value", ""))
    if (parts < 0).any():
        parts[parts < 0] = part(partition.get("default", "0"))
    if parts.all():
        raise source.error("it puts no column in the master, which is part 0.")

    entries = model.matrix.tocoo()
    pairs = np.unique([entries.row, parts[entries.col]], axis=1)
    shared = np.flatnonzero(np.bincount(pairs[0][pairs[1] > 0]) > 1)
    note = (
        f"Annotated blocks that share a row were merged: {some([model.rows[i] for i in shared])}."
    )
    return [model.columns[j] for j in np.flatnonzero(parts == 0)], [note] * bool(len(shared))
