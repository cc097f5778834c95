"""Comments that carry a description or options, such as `* teachbenders start: X1=1`."""

import re

_DIRECTIVE = re.compile(r"[*\\]\s*teachbenders\s+(about|start|master)\s*:\s*(.*\S)", re.IGNORECASE)


def directive(line: str) -> tuple[str, str] | None:
    found = _DIRECTIVE.match(line.strip())
    return (found[1].lower(), found[2]) if found else None
