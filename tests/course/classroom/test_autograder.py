"""The autograder's own scripts, run on sample submissions.

Stand-ins for pip and uv install nothing. They give the scripts this Python, with its libraries.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from zipfile import ZipFile

import pytest

from teachbenders.course.classroom.autograder.run import main
from tests.course.classroom.downloads import DAIRY_SLIP, PHOTO, as_docx, with_slip

PIP = """#!/bin/sh
while [ "$1" != --target ]; do shift; done
mkdir -p "$2/bin" && cp "$(dirname "$0")/uv" "$2/bin/uv"
"""
UV = f"""#!/bin/sh
for last; do :; done
if [ "$1" = pip ]; then exec grep -q highspy "$last"; fi
mkdir -p "$last/bin"
printf '#!/bin/sh\\nexec "%s" "$@"\\n' {shlex.quote(sys.executable)} >"$last/bin/python"
chmod +x "$last/bin/python"
"""
WEI = {"name": "Wei Lanfeng", "email": "WL2@example.edu", "id": 5}


@pytest.fixture
def built(cli, tmp_path):
    """Builds an autograder, and unpacks it as Gradescope does."""

    def build(*arguments):
        assert cli("autograder", *arguments, "--out", tmp_path / "a.zip")[0] == 0
        with ZipFile(tmp_path / "a.zip") as archive:
            archive.extractall(tmp_path / "source")
            mode = archive.getinfo("run_autograder").external_attr >> 16
        shutil.copy(tmp_path / "source/run_autograder", tmp_path)
        (tmp_path / "run_autograder").chmod(mode)

    return build


def hand_in(root, files, users):
    shutil.rmtree(root / "submission", ignore_errors=True)
    (root / "submission").mkdir()
    for name, content in files.items():
        data = content if isinstance(content, bytes) else content.encode()
        (root / "submission" / name).write_bytes(data)
    (root / "submission_metadata.json").write_text(json.dumps({"users": users}))


def results(root):
    return json.loads((root / "results/results.json").read_text())


@pytest.mark.skipif(os.name != "posix", reason="the scripts are for Linux")
def test_the_scripts_mark_a_sample_submission(built, write, hw, key, tmp_path):
    built(hw, "--points", 20, "--weights", "optimum=25")
    assert not list((tmp_path / "source/class").rglob("*.txt"))  # no keys
    (tmp_path / "bin").mkdir()
    write(PIP, "bin/python3").chmod(0o755)
    write(UV, "bin/uv").chmod(0o755)
    environment = {"AUTOGRADER_ROOT": str(tmp_path), "PATH": f"{tmp_path}/bin:{os.defpath}"}

    def run(*command):
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    hand_in(tmp_path, {"a.docx": as_docx(with_slip(key("wei-lanfeng-2"))), "b.jpg": PHOTO}, [WEI])
    run("./run_autograder")  # before it is set up
    assert "not your mark" in results(tmp_path)["output"]
    setup = run("bash", "source/setup.sh")
    assert setup.returncode == 0 and "earns 20 of 20" in setup.stdout, setup.stderr
    assert run("./run_autograder").returncode == 0
    assert results(tmp_path)["score"] == 15 and "visibility" not in str(results(tmp_path))


@pytest.fixture
def marked(tmp_path, monkeypatch):
    def mark(files, users):
        hand_in(tmp_path, files, users)
        (tmp_path / "results").mkdir(exist_ok=True)
        monkeypatch.chdir(tmp_path / "source")
        main(tmp_path, is_self_test=False)
        return results(tmp_path)["score"], str(results(tmp_path))

    return mark


def test_there_is_always_a_result(built, marked, hw, key):
    built(hw)
    sheet = {"a.txt": key("wei-lanfeng")}
    for files, users, cause in [
        ({}, [WEI], "No file"),
        ({"a.jpg": PHOTO}, [WEI], "a picture"),
        (sheet, [{"name": "Wei Lanfeng"}], "not certain which problem"),
        (sheet, [WEI, WEI], "alone"),
        (sheet, [], "for one of them"),
    ]:
        score, text = marked(files, users)
        assert score == 0 and cause in text
    assert marked(sheet, [WEI])[0] < 40 < marked(sheet, [{"name": "W", "sid": "0072"}])[0]


@pytest.mark.parametrize("options", [[], ["--show-answers"]])
def test_answers_are_withheld_unless_they_are_asked_for(built, marked, options):
    built("dairy", *options)
    score, text = marked({"a.txt": DAIRY_SLIP}, [])
    assert 80 < score < 100 and ("4160" in text) == bool(options)
