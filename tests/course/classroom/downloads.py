"""Downloads, documents and answers, made up for the tests of a class."""

import csv
import io
import re
from pathlib import Path
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from tests.helpers import SAMPLES

FILES = Path(__file__).parents[1] / "classroom_files"
DAIRY = (SAMPLES / "dairy.v1.sheet.txt").read_text()
# The same, with one wrong answer.
DAIRY_SLIP = DAIRY.replace("conservative: 4160", "conservative: 3660")
PHOTO = b"\xff\xd8\xff\xe0 a picture"


def zipped(files):
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def word_file(body):
    """A .docx file with this XML for its body."""
    schemas = "http://schemas.openxmlformats.org"
    xml = (
        f'<w:document xmlns:w="{schemas}/wordprocessingml/2006/main" '
        f'xmlns:m="{schemas}/officeDocument/2006/math" '
        f'xmlns:mc="{schemas}/markup-compatibility/2006"><w:body>{body}</w:body></w:document>'
    )
    return zipped({"word/document.xml": xml})


def as_docx(text):
    lines = map(escape, text.splitlines())
    return word_file("".join(f"<w:p><w:r><w:t>{line}</w:t></w:r></w:p>" for line in lines))


def as_html(text):
    return "".join(f"<p>{escape(line)}</p>" for line in text.splitlines())


def with_slip(key):
    """The key, with its optimum one too high."""
    return re.sub(
        r"^optimum: (\d+)", lambda found: f"optimum: {int(found[1]) + 1}", key, flags=re.M
    )


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as lines:
        return list(csv.DictReader(lines))
