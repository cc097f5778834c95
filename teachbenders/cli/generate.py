"""`teachbenders generate`."""

from pathlib import Path
from typing import Annotated

import typer


def generate(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="ufl, cfl, qufl or congested.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help=".json, .csv or .mps.")],
    facilities: Annotated[int, typer.Option(metavar="N", min=1)] = 10,
    customers: Annotated[int, typer.Option(metavar="M", min=1)] = 30,
    seed: Annotated[int, typer.Option(metavar="S", min=0, max=2**32 - 1)] = 1,
) -> None:
    """Make a random problem. The same seed gives the same file on any machine."""
    from teachbenders.formats.write import write_problem
    from teachbenders.model.errors import InputError
    from teachbenders.model.facility import KINDS
    from teachbenders.model.instances import random_facility

    if kind not in KINDS:
        raise InputError(f"the kind is one of {', '.join(KINDS)}; not {kind}.")
    write_problem(random_facility(kind, facilities, customers, seed), out, otherwise=".json")
    print(f"Wrote {out}.")
