import pytest

from teachbenders.formats.documents.read import document_source
from teachbenders.formats.documents.web_page import web_text
from teachbenders.model.errors import InputError
from tests.course.classroom.downloads import word_file, zipped


def lines(data):
    text = document_source(data, "sheet").text
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def run(text, style=""):
    return f"<w:r><w:rPr>{style}</w:rPr><w:t>{text}</w:t></w:r>"


def paragraph(*runs):
    return f"<w:p>{''.join(runs)}</w:p>"


def grid(*rows):
    cells = ("".join(f"<w:tc>{paragraph(run(cell))}</w:tc>" for cell in row) for row in rows)
    return f"<w:tbl>{''.join(f'<w:tr>{row}</w:tr>' for row in cells)}</w:tbl>"


def maths(tag, *parts):
    inside = (part if part[0] == "<" else f"<m:r><m:t>{part}</m:t></m:r>" for part in parts)
    return f"<m:{tag}>{''.join(inside)}</m:{tag}>"


LOWERED = '<w:vertAlign w:val="subscript"/>'
FRACTION = maths("f", maths("num", "11"), maths("den", "2+3"))
SUBSCRIPT = maths("sSub", maths("e", "𝐹"), maths("sub", "1"))
BOX = f"<w:txbxContent>{paragraph(run('plan: F1'))}</w:txbxContent>"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (paragraph(run("cu"), run("t: 1"), "<w:r><w:br/></w:r>", run("b")), ["cut: 1", "b"]),
        (
            paragraph(
                run("a: "),
                "<w:del><w:r><w:delText>3</w:delText></w:r></w:del>",
                f"<w:moveFrom>{run('5')}</w:moveFrom><w:ins>{run('4')}</w:ins>",
                run("6", "<w:strike/>"),
                run("7", '<w:strike w:val="0"/>'),
            ),
            ["a: 47"],
        ),
        (
            paragraph(run("Q"), run("A", LOWERED), run("b", LOWERED), run("+F"), run("1", LOWERED)),
            ["Q_Ab+F1"],
        ),
        (paragraph(run("Q"), '<w:r><w:sym w:font="Symbol" w:char="F0B3"/></w:r>'), ["Q≥"]),
        (
            paragraph(maths("oMath", "𝑄≥", FRACTION, maths("d", maths("e", "1-", SUBSCRIPT)))),
            ["Q≥ 11/(2+3) (1-F1)"],
        ),
        (
            paragraph(f"<w:r><mc:Choice>{BOX}</mc:Choice><mc:Fallback>{BOX}</mc:Fallback></w:r>"),
            ["plan: F1"],
        ),
        (grid(["a", "1"], ["b:", "2"], ["c 1"]), ["a: 1", "b: 2", "c 1"]),
        (grid("abc", "123", "456"), ["a: 1", "b: 2", "c: 3", "a: 4", "b: 5", "c: 6"]),
        (grid("k12", "a34"), ["k: 1", "a: 3", "k: 2", "a: 4"]),
    ],
)
def test_word(body, expected):
    assert lines(word_file(body)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"{\*\generator X;}a: 1\par b\line c" + "\\\nd", ["a: 1", "b", "c", "d"]),
        (r"Q \u8805\'3d 3 \uc2\u8722 ab 4 Zo\'eb", ["Q ≥ 3 − 4 Zoë"]),
        (r"{\f1 \'d0\'a1} {\f2 q\'b3}\u-10187?\u-9152?", ["小 θ≥𝑀"]),
        (r"a: {\deleted 3}{\revised 4}\strike 5\strike0 6", ["a: 46"]),
        (r"Q{\sub A} F\sub 1\nosupersub  x", ["Q_A F1 x"]),
        (r"{\pict\bin3 }}}}a{\field{\*\fldinst X}{\fldrslt b}}", ["ab"]),
        (r"\trowd\pard\intbl a\cell 1\cell\row\pard b\par", ["a: 1", "b"]),
        (
            r"{\mmath{\*\moMath{\mr Q=}{\mf{\mfPr{\mctrlPr x}}{\mnum{\mr 1}}{\mden{\mr 2}}}"
            r"{\msSub{\me{\mr F}}{\msub{\mr 1}}}}{\mmathPict{\pict 00}}}",
            ["Q= 1/2 F1"],
        ),
    ],
)
def test_rich_text(body, expected):
    fonts = r"{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset134 SimSun;}{\f2\fcharset2 Symbol;}}"
    assert lines(rf"{{\rtf1\ansi\ansicpg1252{fonts}{body}}}".encode()) == expected


def test_a_web_page():
    html = "<p>Q &gt;= <s>3</s>F<sub>1</sub><br>b</p><table><tr><td><p>c</p></td><td>2</table>"
    assert web_text(html.replace("2<", "2</td><")) == "Q >= F1\nb\nc: 2"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (word_file("<w:p>"), "damaged"),
        (word_file("<w:p>" * 5000 + "</w:p>" * 5000), "damaged"),
        (word_file("")[:60], "cut short"),
        (word_file(""), "empty"),
        (word_file("<w:p><w:drawing><w:blip/></w:drawing></w:p>"), "only pictures"),
        (rb"{\rtf1{\*\shppict{\pict 00}}}", "only pictures"),
        (zipped({"word/document.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}), "damaged"),
        (zipped({"word/document.xml": " " * (11 * 2**20)}), "limit of 10 MB"),
        (zipped({"content.xml": ""}), "not a Word document"),
        (rb"{\rtf1 cut", "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_document_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        document_source(data, "sheet")
