"""Programs in the styles of legacy code leave the same files as their ports."""

import shutil
import subprocess

import pytest

from tests.data import EXAMPLES, REPOSITORY
from tests.nagio.fortran import gfortran
from tests.nagio.subprocesses import python

LEGACY = EXAMPLES / "legacy"


@pytest.mark.parametrize(
    ("source", "results"),
    [
        ("heat.f90", ["heat.out", "heat.rst"]),
        ("stock.f90", ["stock.out", "stock.tab"]),
        ("deck.f", ["fort.9"]),
    ],
)
def test_the_files_are_identical(tmp_path, source, results):
    gfortran.require_compiler()
    theirs, ours = (shutil.copytree(LEGACY, tmp_path / name) for name in ("theirs", "ours"))
    command = ["gfortran", "-ffp-contract=off", source, "-o", "program"]
    subprocess.run(command, cwd=theirs, check=True)
    for _ in range(2):  # the second run meets the files of the first
        subprocess.run(["./program"], cwd=theirs, check=True)
        python(source.partition(".")[0] + ".py", folder=ours)
    for name in results:
        assert (ours / name).read_bytes() == (theirs / name).read_bytes() != b""


def test_the_manual_shows_lines_of_the_program():
    page = (REPOSITORY / "docs" / "files.md").read_text()
    shown = page.split("```fortran\n")[1].split("```")[0].splitlines()
    assert set(shown) <= {line.strip() for line in (LEGACY / "heat.f90").read_text().splitlines()}
