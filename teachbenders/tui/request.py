"""What the user asked to walk through. It is kept so that the file can be read again."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from teachbenders.methods.run import Run


@dataclass(frozen=True)
class Request:
    name: str
    given: Mapping[str, Any] = field(default_factory=dict)
    save: Path | None = None

    def open(self) -> "Run":
        from teachbenders.formats.open import check_save_path, open_job
        from teachbenders.methods.run import Run

        job = open_job(self.name, self.given)
        check_save_path(self.save, self.name, self.given, job)
        return Run(job)
