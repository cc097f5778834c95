"""A handout as one HTML page that needs nothing else. Keys step through a worked solution."""

from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from teachbenders.course.paper.formulas import Token, runs
from teachbenders.course.paper.sections import Handout, Section
from teachbenders.explain.document import Line, Pane, Part, Table

_SHORT_PANE = 24  # lines and rows. A pane with no more is printed on one page


def html(handout: Handout) -> str:
    """The template page.html, with the title and the body put in at its two @@ marks."""
    before, between, after = _template("page.html").split("@@")
    title = escape(handout.title)
    lines = [f"{before}{title}{between}"]
    if handout.stepped:
        lines.append(_template("stepping.html"))
    lines.append(f"<h1>{title}</h1>")
    for number, section in enumerate(handout.sections):
        lines += _section(section, number, handout.names)
    return "\n".join([*filter(None, lines), after])


def _template(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _section(section: Section, number: int, names: frozenset[str]) -> Iterator[str]:
    yield '<section class="unbroken">' if section.blanks else "<section>"
    if section.title:
        yield f"<h2>{escape(section.title)}</h2>"
    yield _part(Line(section.text), names)
    for k, pane in enumerate(section.panes):
        yield from _pane(pane, f"{number}-{k}", names)
    for label in section.blanks:
        yield f'<p class="blank">{escape(f"{label}:") if label else ""}</p>'
    yield "</section>"


def _pane(pane: Pane, salt: str, names: frozenset[str]) -> Iterator[str]:
    lines = sum(len(part.rows) if isinstance(part, Table) else 1 for part in pane.parts)
    yield '<figure class="unbroken">' if lines <= _SHORT_PANE else "<figure>"
    if pane.title:
        yield f"<figcaption>{escape(pane.title)}</figcaption>"
    yield from (_part(part, names) for part in pane.parts)
    if pane.chart:
        from teachbenders.course.paper.plots import svg

        yield svg(pane.chart, salt)
    yield "</figure>"


def _part(part: Part, names: frozenset[str]) -> str:
    if isinstance(part, Line):
        return f'<p class="{part.role}">{_text(part.text, names)}</p>' if part.text else ""
    # A column with nothing in it is left out.
    used = [
        k
        for k in range(len(part.align))
        if (part.head and part.head[k]) or any(row.cells[k] for row in part.rows)
    ]

    def table_row(cells: Sequence[str], tag: str, role: str = "") -> str:
        inner = (f'<{tag} class="{part.align[k]}">{_text(cells[k], names)}</{tag}>' for k in used)
        return f'<tr class="{role}">{"".join(inner)}</tr>'

    head = f"<thead>{table_row(part.head, 'th')}</thead>" if part.head else ""
    body = "\n".join(table_row(row.cells, "td", row.role) for row in part.rows)
    return f"<table>{head}<tbody>{body}</tbody></table>"


def _text(text: str, names: frozenset[str]) -> str:
    """The text as it is, but for the indices of a sum and for a power, which are set small."""
    if "Σ_" not in text and "^(" not in text:
        return escape(text)
    return "".join(_token(token) for _, run in runs(text, names) for token in run)


def _token(token: Token) -> str:
    if token.kind == "sum" and "_" in token.text:
        return f"Σ<sub>{token.text[2:]}</sub>"
    if token.kind == "power" and token.text.startswith("^("):
        return f"<sup>{escape(token.text[2:-1])}</sup>"
    return escape(token.text)
