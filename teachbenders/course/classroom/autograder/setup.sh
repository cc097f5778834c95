#!/usr/bin/env bash
# Gradescope runs this once, to build the autograder.
#
# Its image, Ubuntu 22.04, has Python 3.10, and its own harness needs that one left as it is. So uv
# makes a separate environment, and fetches Python 3.11 for it if the image has none. teachbenders
# itself is in this zip file: only its dependencies are installed.
set -euo pipefail
root=${AUTOGRADER_ROOT:-/autograder}

python3 -m pip install --quiet --target "$root/uv" uv
"$root/uv/bin/uv" venv --python 3.11 "$root/venv"
"$root/uv/bin/uv" pip install --python "$root/venv/bin/python" --compile-bytecode \
    -r "$root/source/requirements.txt"

# A fault should stop the build now, and not show first in a student's marks.
cd "$root/source"
"$root/venv/bin/python" -m teachbenders.course.classroom.autograder.run "$root" --self-test
