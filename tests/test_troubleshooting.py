"""Each message that docs/troubleshooting.md quotes is one that its stated cause really gives."""

import gzip
import io
import re
import subprocess
import sys
from pathlib import Path

import pytest

import nagio
import sdpa
from nagio.fortran import build, open_unit, read, write
from nagio.testing import fresh_manager
from sdpa import opt
from tests.data import EXAMPLES, REPOSITORY
from tests.nagio.fortran.libraries.conftest import require_runtime

PAGE = (REPOSITORY / "docs" / "troubleshooting.md").read_text(encoding="utf-8")
PROBLEM = EXAMPLES / "two_variables.dat-s"
MEAN = str(EXAMPLES / "mean.f90")

pytestmark = pytest.mark.filterwarnings("error::nagio.NagWarning")


class ChildFailed(Exception):
    """Carries what a child Python printed on standard error."""


def python(*arguments, before=""):
    code = f"import os, sys; {before}\nfrom sdpa.cli import main; sys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", code, *arguments]
    raise ChildFailed(subprocess.run(command, capture_output=True, text=True).stderr)


def build_text(text):
    require_runtime()
    Path("program.f90").write_text(text)
    build("program.f90")


def run_with_no_gfortran():
    require_runtime()
    python("run", MEAN, before="os.environ['PATH'] = ''")


def read_closed():
    with io.StringIO("1") as stream:
        open_unit(10, stream)
    read(10, "*", int)


def read_back():
    write(open_unit(10, io.StringIO()), "*", 1)
    read(10, "*", int)


def read_swapped():
    other = "big" if sys.byteorder == "little" else "little"
    record = b"".join(number.to_bytes(4, other) for number in (4, 1, 4))
    read(open_unit(10, io.BytesIO(record), form="unformatted"), None, int)


def read_twice():
    with PROBLEM.open() as stream:
        sdpa.read(stream)
        sdpa.read(stream)


def read_cut_off():
    Path("cut.gz").write_bytes(gzip.compress(PROBLEM.read_bytes())[:-20])
    sdpa.read("cut.gz")


def read_on_another_manager():
    with nagio.FileObjManager() as manager:
        sdpa.read(manager.open(PROBLEM))


def solve_with_an_integer():
    handle = opt.handle_init(1)
    opt.handle_set_property(handle, "INT", [1])
    opt.handle_solve_lp_ipm(handle)


CAUSES = {
    "Compiling Fortran needs gfortran, which is not on the PATH": run_with_no_gfortran,
    "Compiled Fortran cannot run inside this Python": lambda: python(
        "run", MEAN, before="os.environ['NAGIO_PURE_PYTHON'] = '1'"
    ),
    "undefined reference to": lambda: build_text("call absent()\nend\n"),
    "Cannot open module file": lambda: build_text("use absent\nend\n"),
    "NAG routines that nagio does not have": lambda: build_text(
        (EXAMPLES / "needs_more.f90").read_text()
    ),
    "is not named as a Fortran source or an object": lambda: python("run", MEAN, "data.txt"),
    "Unit 10 is not connected": lambda: read(10, "*", int),
    "is not connected to this manager, but to another manager": read_on_another_manager,
    "The file object on unit 10 is closed": read_closed,
    "End of file on unit 10": read_back,
    "holds text, and this needs bytes": lambda: open_unit(10, io.StringIO(), form="unformatted"),
    "The file is in the other byte order": read_swapped,
    "it must be '*', or be in brackets": lambda: write(6, "I5", 1),
    "holds an item of type real where the format has the edit descriptor I": lambda: write(
        6, "(I5)", 4 / 2
    ),
    "is not a valid integer": lambda: sdpa.read(EXAMPLES / "messy.dat-s", strict=True),
    "The input is empty": read_twice,
    "A maximum is too small for this file": lambda: sdpa.sdp_read_sdpa(
        nagio.default_manager.open(PROBLEM), 0, 0, 0
    ),
    "is given more than once": lambda: sdpa.read(io.StringIO("1\n1\n2\n1\n" + "1 1 1 2 1\n" * 2)),
    "The compressed data is cut off or damaged": read_cut_off,
    "No module named 'naginterfaces'": lambda: python(before="import naginterfaces"),
    "is not provided by nagio": lambda: python(
        before="import sdpa.compat; sdpa.compat.install()\n"
        "from naginterfaces.library import opt; opt.handle_solve_ipopt"
    ),
    "is not recognized": lambda: opt.handle_opt_set(opt.handle_init(1), "DFO Print Frequency = 1"),
    "The solver does not support this model": lambda: opt.handle_solve_lp_ipm(
        opt.handle_read_file(PROBLEM, "SDPA").handle
    ),
    "Integrality is ignored": solve_with_an_integer,
}


def test_every_quoted_symptom_has_its_cause_here():
    assert re.findall(r'^### "(.*)"', PAGE, re.MULTILINE) == list(CAUSES)


@pytest.mark.parametrize("symptom", CAUSES)
def test_the_cause_gives_the_symptom(symptom, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kinds = (nagio.Report, ChildFailed)
    with fresh_manager(), pytest.raises(kinds, match=re.escape(symptom)):
        CAUSES[symptom]()
