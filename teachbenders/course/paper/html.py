"""A handout as one HTML page that needs nothing else. Keys step through a worked solution."""

from collections.abc import Iterator
from html import escape
from importlib.resources import files

from teachbenders.course.paper.handout import Handout, Section
from teachbenders.explain.document import Line, Part


def _part(part: Part) -> str:
    if isinstance(part, Line):
        return f'<p class="{part.role}">{escape(part.text)}</p>' if part.text else ""

    def table_row(cells: tuple[str, ...], tag: str, role: str = "") -> str:
        pairs = zip(cells, part.align, strict=True)
        inner = "".join(f'<{tag} class="{side}">{escape(cell)}</{tag}>' for cell, side in pairs)
        return f'<tr class="{role}">{inner}</tr>'

    head = f"<thead>{table_row(tuple(part.head), 'th')}</thead>" if part.head else ""
    body = "\n".join(table_row(tuple(row.cells), "td", row.role) for row in part.rows)
    return f"<table>{head}<tbody>{body}</tbody></table>"


def _section(section: Section, number: int) -> Iterator[str]:
    yield f"<section><h2>{escape(section.title)}</h2>{_part(Line(section.text))}"
    for k, pane in enumerate(section.panes):
        yield f"<figure><figcaption>{escape(pane.title)}</figcaption>"
        yield from map(_part, pane.parts)
        if pane.chart:
            from teachbenders.course.paper.plots import svg

            yield svg(pane.chart, f"{number}-{k}")
        yield "</figure>"
    yield from (f'<p class="blank">{escape(label)}</p>' for label in section.blanks)
    yield "</section>"


def _template(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def html(handout: Handout) -> str:
    """The template page.html, with the title and the body put in at its two @@ marks."""
    before, between, after = _template("page.html").split("@@")
    title = escape(handout.title)
    lines = [f"{before}{title}{between}"]
    if handout.stepped:
        lines.append(_template("stepping.html"))
    lines.append(f"<h1>{title}</h1>")
    for number, section in enumerate(handout.sections):
        lines += _section(section, number)
    return "\n".join([*lines, after])
