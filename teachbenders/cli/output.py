"""Printing to a terminal or a pipe."""

import json
import sys
from collections.abc import Sequence
from typing import Any

from rich.console import Console

from teachbenders.explain.document import Part
from teachbenders.explain.terminal import PLAIN, lay_out, styled


def show(parts: Sequence[Part]) -> None:
    console = Console()
    for line in lay_out(parts, console.width if console.is_terminal else 120):
        console.print(styled(line, PLAIN), soft_wrap=True)


def show_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def warn(warnings: Sequence[str]) -> None:
    for text in warnings:
        print(f"! {text}", file=sys.stderr)
