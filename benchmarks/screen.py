"""How soon the app shows its first screen, and how soon it draws a step of dairy.

The real command runs in an 80×24 pseudo-terminal (POSIX only). A step is timed from the key press
to the last byte of the drawing, so it includes the solve.
"""

import compileall
import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from time import perf_counter

from common import head, row

import teachbenders

REPEATS = 7


@contextmanager
def launched(*arguments: str) -> Iterator[int]:
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    command = [sys.executable, "-m", "teachbenders", *arguments]
    process = subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs)
    try:
        yield ours
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)


def wait_for(terminal: int, text: bytes) -> None:
    seen = b""
    while text not in seen:
        if not select.select([terminal], [], [], 20)[0]:
            sys.exit(f"The app never showed {text!r}.")
        seen += os.read(terminal, 65536)


def last_output(terminal: int) -> float:
    """When the app last wrote, once it has been quiet for a while."""
    last = perf_counter()
    while select.select([terminal], [], [], 0.4)[0]:
        os.read(terminal, 65536)
        last = perf_counter()
    return last


def first_screen(text: bytes, *arguments: str) -> float:
    began = perf_counter()
    with launched(*arguments) as terminal:
        wait_for(terminal, text)
        return perf_counter() - began


def steps() -> Iterator[float]:
    with launched("walk", "dairy") as terminal:
        wait_for(terminal, b"trial")
        last_output(terminal)
        for _ in range(9):
            began = perf_counter()
            os.write(terminal, b"\x1b[C")
            yield last_output(terminal) - began


if __name__ == "__main__":
    compileall.compile_dir(Path(teachbenders.__file__).parent, quiet=1)  # as installing does
    head(["what", "median, ms", "slowest, ms"])
    for name, times in {
        "start screen": [first_screen(b"Problems") for _ in range(REPEATS)],
        "first step of `walk dairy`": [
            first_screen(b"trial", "walk", "dairy") for _ in range(REPEATS)
        ],
        "a step of dairy": [time for _ in range(3) for time in steps()],
    }.items():
        row(name, round(1000 * median(times)), round(1000 * max(times)))
