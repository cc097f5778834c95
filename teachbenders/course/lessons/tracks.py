"""The shipped lessons in order of study. A lesson's number only says when it was written."""

from teachbenders.course.lessons.catalogue import lessons

TRACKS = {
    "First steps": ("two-bounds", "cuts", "feasibility"),
    "The derivation": ("derivation", "dual-geometry", "many-plans"),
    "More of the classic loop": ("maximising", "duals", "stopping"),
    "Running it on your own": ("your-model", "write-the-loop"),
    "Branch-and-cut and facility location": (
        "one-tree", "ufl", "in-out", "cfl", "price-steps", "perspective",
    ),
    "Beyond": ("speed-ups", "inexact-cuts", "columns"),
}  # fmt: skip


def tracks() -> dict[str, list[str]]:
    """The names of each track's lessons, less any whose file is missing."""
    shipped = lessons()
    return {track: [name for name in names if name in shipped] for track, names in TRACKS.items()}


def order_of_study() -> list[str]:
    """The names of the lessons, track by track."""
    return [name for names in tracks().values() for name in names]


def lesson_after(name: str) -> str | None:
    """The lesson to study after this one; None after the last."""
    order = order_of_study()
    if name not in order[:-1]:
        return None
    return order[order.index(name) + 1]
