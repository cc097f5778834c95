"""Names made fit for a file format, changing as few as possible."""

from collections.abc import Callable, Iterable


def distinct(names: Iterable[str], mend: Callable[[str], str]) -> list[str]:
    """Mend each name. One that then clashes with another gets a number."""
    pairs = [(name, mend(name)) for name in names]
    taken = {name for name, mended in pairs if name == mended}
    used: set[str] = set()
    repeats: dict[str, int] = {}
    result = []
    for name, mended in pairs:
        chosen = mended
        while chosen in used or (chosen != name and chosen in taken):
            repeats[mended] = repeats.get(mended, 1) + 1
            chosen = f"{mended}_{repeats[mended]}"
        used.add(chosen)
        result.append(chosen)
    return result


def renamed_note(old: Iterable[str], new: Iterable[str], mark: str) -> list[str]:
    """Comment lines that record each name that had to change."""
    return [
        f"{mark} {after} stands for {before}"
        for before, after in zip(old, new, strict=True)
        if before != after
    ]
