"""The guides' program and tests do what the guides say."""

import gzip
import runpy

import pytest

from nagio import fortran
from sdpa.fortran import e04rdf
from tests.data import EXAMPLES
from tests.nagio import streams

PROBLEM = (EXAMPLES / "two_variables.dat-s").read_text()
PORT = runpy.run_path(str(EXAMPLES / "port.py"))["main"]
PRINTED = """\
 Two linear inequalities and one 2 by 2 matrix inequality
 nvar = 2, nblk = 3, nnz = 10
 Objective:  3.0000E+01
 x(1) =   1.000
 x(2) =   1.000
"""
SAVED = {
    "clean": PROBLEM.encode(),
    "BOM and CRLF": PROBLEM.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": PROBLEM.replace("\n", "\r").encode(),
    "UTF-16": PROBLEM.encode("utf-16"),
    "gzip": gzip.compress(PROBLEM.encode()),
}


@pytest.mark.parametrize("form", SAVED)
def test_the_port_finds_the_optimum(any_disk, capsys, form):
    with open("problem", "wb") as file:
        file.write(SAVED[form])
    PORT("problem")
    assert capsys.readouterr() == (PRINTED, "")
    assert not fortran.inquire(42).opened


@pytest.mark.parametrize("kind", streams.ALL)
def test_a_title_and_then_the_problem_from_any_stream(connect, kind):
    unit = connect(streams.ALL[kind](b"3 is not nvar\n" + PROBLEM.encode()))
    assert fortran.read(unit, "(A)", str) == "3 is not nvar"
    assert e04rdf(unit, 0, 0, 0, 0, *[None] * 6, 1) == (2, 3, 10, 1)
