import pytest

from teachbenders.course.assignments.assignment import Assignment
from teachbenders.course.classroom.handing_out import write_class
from tests.course.classroom.downloads import table, zipped

ROSTER = """\
First Name,Last Name,Username,Student ID,Email,Benders [Total Pts: 20 Score] |77
Ada,Tarvik,a_tarvik,0071,ada@example.edu,
Wei,Lanfeng,wl1,0072,wl1@example.edu,
Wei,Lanfeng,wl2,0073,wl2@example.edu,
Zoë,O'Brannock,zoe,0074,zoe@example.edu,
"""


@pytest.fixture(scope="session")
def hw(tmp_path_factory):
    """The folder of a class of four, two of them namesakes. No test may change it."""
    folder = tmp_path_factory.mktemp("class")
    (folder / "roster.csv").write_text(ROSTER, "utf-8")
    write_class(Assignment("ufl", ".mps"), 7, folder / "roster.csv", folder / "hw")
    return folder / "hw"


@pytest.fixture
def key(hw):
    return lambda stem: (hw / "keys" / f"{stem}.txt").read_text("utf-8")


@pytest.fixture
def checked(cli, write, tmp_path):
    """Checks a zip of these files, and gives the rows of the grade sheet."""

    def check(problems, files, *options):
        download = write(zipped(files), "download.zip")
        code, _, error = cli("check", problems, download, "--out", tmp_path / "out.csv", *options)
        assert code == 0, error
        return table(tmp_path / "out.csv")

    return check
