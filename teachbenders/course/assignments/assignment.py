"""One piece of homework, and the files that each student gets for it."""

from dataclasses import dataclass

from teachbenders.course.assignments.by_hand import by_hand, homework
from teachbenders.course.assignments.find_the_slip import find_the_slip
from teachbenders.course.assignments.levels import Level, at_level
from teachbenders.course.assignments.network import Kind, Network
from teachbenders.course.assignments.slips import NoSlip
from teachbenders.course.assignments.statement import in_words, statement
from teachbenders.course.homework.exercise import Exercise
from teachbenders.course.homework.sheet import VERSION
from teachbenders.course.paper.html import html
from teachbenders.model.model import Problem
from teachbenders.runs.open import open_job
from teachbenders.runs.write import problem_bytes

# These files hold tables of data, and the others a whole model.
DATA_FORMATS = (".json", ".csv")
# The most problems that are drawn for one student, to find one that can take the slip.
_MOST_SLIP_DRAWS = 40
# The number of different seeds.
_SEEDS = 2**32


@dataclass(frozen=True)
class Assignment:
    """What a class is set. Each student's problem is drawn from a seed of their own."""

    kind: Kind
    suffix: str  # of the problem's file
    sheet_version: int = VERSION
    level: Level | None = None  # None for a UFL or CFL problem of no set length
    slip: str | None = None  # the kind of slip, if the task is to find it

    def drawn(self, seed: int) -> tuple[Network, Problem]:
        """The data that a seed gives, and the problem as it goes into its file."""
        if self.level:
            network = at_level(self.kind, self.level, seed)
            name = f"{self.kind}-{self.level.topic}-{self.level.number}-{seed}"
            return network, network.model(name)
        assert self.kind != "transport"
        problem = homework(self.kind, seed)
        return Network.of(problem), problem if self.suffix in DATA_FORMATS else by_hand(problem)

    def files(self, seed: int, stem: str, student: str) -> dict[str, bytes]:
        """One student's files, by their paths in the class's folder."""
        if self.slip:
            return self._slip_files(self.slip, seed, stem, student)
        network, problem = self.drawn(seed)
        exercise = Exercise(open_job(problem, {}))
        file = stem + self.suffix
        version = self.sheet_version
        page = statement(network, exercise, student, version)
        return {
            f"students/{file}": problem_bytes(problem, self.suffix),
            f"students/{stem}.html": html(page).encode(),
            f"students/{stem}.txt": exercise.sheet(file, student, True, version).encode(),
            f"keys/{stem}.txt": exercise.sheet(file, student, False, version).encode(),
        }

    def _slip_files(self, kind: str, seed: int, stem: str, student: str) -> dict[str, bytes]:
        """The seed's own problem is passed over: the page would all but solve that homework."""
        for later in range(1, _MOST_SLIP_DRAWS + 1):
            own_seed = (seed + later) % _SEEDS
            network, problem = self.drawn(own_seed)
            exercise = Exercise(open_job(problem, {}))
            stated = in_words("Find the slip", network, exercise, student)
            try:
                page, key = find_the_slip(exercise, stated, kind, own_seed)
            except NoSlip:
                continue
            return {
                f"students/{stem}{self.suffix}": problem_bytes(problem, self.suffix),
                f"students/{stem}.html": html(page).encode(),
                f"keys/{stem}.html": html(key).encode(),
            }
        raise NoSlip(f"these problems have no room for --slip {kind}. Try a higher --level.")
