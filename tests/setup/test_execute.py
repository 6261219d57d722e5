"""A kernel that does not start."""

import os
import subprocess
import sys

import nbformat
import pytest

# Stands in for the kernel's launcher, and fails a given number of times before handing over.
LAUNCHER = """
import pathlib, sys
tally = pathlib.Path(__file__).with_name("tally")
tally.write_text(tally.read_text() + "x")
if len(tally.read_text()) <= {failures}:
    sys.exit(1)
from ipykernel import kernelapp
kernelapp.launch_new_instance()
"""


@pytest.mark.parametrize(("failures", "status", "printed"), [(1, 0, ["42\n"]), (99, 1, [])])
def test_a_failed_start_is_tried_again_and_leaves_no_traceback(tmp_path, failures, status, printed):
    (tmp_path / "ipykernel_launcher.py").write_text(LAUNCHER.format(failures=failures))
    (tmp_path / "tally").touch()
    path = tmp_path / "mine.ipynb"
    cell = nbformat.v4.new_code_cell("print(6 * 7)")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), path)

    result = subprocess.run(
        [sys.executable, "-m", "hinf_lab", "refresh", path],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert result.returncode == status
    assert "Traceback" not in result.stderr
    assert ("No kernel started for mine.ipynb" in result.stderr) == bool(status)
    assert len((tmp_path / "tally").read_text()) == min(failures + 1, 3)
    assert [output.text for output in nbformat.read(path, 4).cells[0].outputs] == printed
