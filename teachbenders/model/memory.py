"""Refuses work that cannot fit in memory, before any of it is done."""

from contextlib import suppress
from pathlib import Path

import psutil

from teachbenders.model.errors import InputError


def available_bytes() -> int:
    """The least of what is free, a container's limit, and this process's own."""
    limits = [int(psutil.virtual_memory().available)]
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(AttributeError):  # only some systems have this limit
        process = psutil.Process()
        if (own := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
            limits.append(own - process.memory_info().vms)
    return min(limits)


def require_memory(needed: float, what: str, advice: str) -> None:
    if needed > (free := available_bytes()):
        raise InputError(
            f"{what} needs about {needed / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB is free. {advice}"
        )
