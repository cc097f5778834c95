"""How soon the app shows its first screen, and how soon it draws a step of dairy.

    python benchmarks/screen.py [OTHER_CHECKOUT]

The real command runs in an 80×24 pseudo-terminal (POSIX only). Each time ends at the last byte of
the drawing. A step's time begins at the key press, so it includes the solve. Given the folder of
another checkout, the two take turns, and the ratio is this one's median divided by the other's.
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
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from common import head, row

HERE = Path(__file__).resolve().parents[1]
REPEATS = 9
STEPS = 9  # that dairy takes after its first
QUIET = 0.3  # seconds without output, after which a drawing is taken to be complete
RIGHT_ARROW = b"\x1b[C"
FIRST_STORY = b"trial"  # a word that is first shown in the story of dairy's first step


def environment(checkout: Path) -> dict[str, str]:
    return os.environ | {"PYTHONPATH": str(checkout)}


def prepare(checkout: Path) -> None:
    """Check that Python finds this checkout's code, and compile it as installing does."""
    package = checkout / "teachbenders"
    command = [sys.executable, "-c", "import teachbenders; print(teachbenders.__path__[0])"]
    found = subprocess.check_output(command, cwd=checkout, env=environment(checkout), text=True)
    if Path(found.strip()) != package:
        sys.exit(f"Python imports {found.strip()}, and not {package}.")
    if not compileall.compile_dir(package, quiet=1):
        sys.exit(f"{package} could not be compiled.")


@contextmanager
def launched(checkout: Path, *arguments: str) -> Iterator[int]:
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    process = subprocess.Popen(
        [sys.executable, "-m", "teachbenders", *arguments],
        stdin=theirs,
        stdout=theirs,
        stderr=theirs,
        cwd=checkout,
        env=environment(checkout),
    )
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


def drawn(terminal: int, text: bytes) -> float:
    """When the app last wrote, once it has shown this text and then been quiet for a while."""
    wait_for(terminal, text)
    last = perf_counter()
    while select.select([terminal], [], [], QUIET)[0]:
        os.read(terminal, 65536)
        last = perf_counter()
    return last


def step(terminal: int, text: bytes = b"\x1b") -> float:
    began = perf_counter()
    os.write(terminal, RIGHT_ARROW)
    return drawn(terminal, text) - began


def first_screen(checkout: Path, text: bytes, *arguments: str) -> float:
    began = perf_counter()
    with launched(checkout, *arguments) as terminal:
        return drawn(terminal, text) - began


def one_turn(checkout: Path) -> Iterator[tuple[str, float]]:
    """Each thing that is measured, and its seconds."""
    yield "start screen", first_screen(checkout, b"Problems")

    began = perf_counter()
    with launched(checkout, "walk", "dairy") as terminal:
        yield "first step of `walk dairy`", drawn(terminal, FIRST_STORY) - began
        steps = [step(terminal) for _ in range(STEPS)]

    with_a_flag = first_screen(checkout, FIRST_STORY, "walk", "dairy", "--theme", "light")
    yield "the same with a flag, `--theme light`", with_a_flag
    for seconds in steps:
        yield "a step of dairy", seconds
    yield "the slowest step of a walk", max(steps)

    with launched(checkout, "walk", "dairy") as terminal:
        wait_for(terminal, FIRST_STORY)
        yield "a step asked for as the first appears", step(terminal, b"[2 subproblem]")


def main(checkouts: list[Path]) -> None:
    for checkout in checkouts:
        prepare(checkout)
    times: dict[str, list[list[float]]] = defaultdict(lambda: [[] for _ in checkouts])
    for _ in range(REPEATS):
        for place, checkout in enumerate(checkouts):
            for name, seconds in one_turn(checkout):
                times[name][place].append(seconds)

    titles = ["what", "median, ms", "slowest, ms"]
    if len(checkouts) > 1:
        titles += ["other's median, ms", "other's slowest, ms", "ratio"]
    head(titles)
    for name, by_checkout in times.items():
        cells: list[object] = [
            round(1000 * summary(seconds)) for seconds in by_checkout for summary in (median, max)
        ]
        if len(checkouts) > 1:
            ours, others = by_checkout
            cells.append(f"{median(ours) / median(others):.2f}")
        row(name, *cells)


if __name__ == "__main__":
    if len(sys.argv) > 2 or not all(Path(name).is_dir() for name in sys.argv[1:]):
        sys.exit(__doc__)
    with TemporaryDirectory() as home:
        os.environ["TEACHBENDERS_HOME"] = home  # so that no saved notation changes the screens
        main([HERE, *(Path(name).resolve() for name in sys.argv[1:])])
