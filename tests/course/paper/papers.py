"""Each bundled problem's worksheet and worked solution, made once for all of the tests."""

from functools import cache

from teachbenders.course.paper.handout import handout
from teachbenders.explain.document import Line
from teachbenders.runs.open import open_job


@cache
def paper(name, blank):
    return handout(open_job(name, {}), blank)


def texts(sections):
    """Every heading, paragraph, cell and label, with plain spaces."""
    found = []
    for section in sections:
        found += [section.title, section.text, *section.blanks]
        for pane in section.panes:
            found.append(pane.title)
            for part in pane.parts:
                if isinstance(part, Line):
                    found.append(part.text)
                else:
                    found += [*part.head, *(cell for row in part.rows for cell in row.cells)]
    return [text.replace("\u00a0", " ") for text in found if text]
