"""handle_print."""

import io

import numpy as np
import pytest

import nagio
from sdpa import opt
from sdpa.opt.reports.listings import KEYWORDS
from tests.sdpa.opt.support import EVERYTHING, capturing, printed, refused, two_variables

LISTING = """\
Overview
  Variables                                  2
    with a bound                             1
  Objective                          quadratic
  Linear constraints                         1
    equalities                               1
    entries                                  2
  Matrix constraints                         4
    largest order                            3
    entries                                 11
Objective
  c(2) = 3.000000E+00
  H(1, 1) = 2.000000E+00
  H(1, 2) = -1.000000E+00
Simple bounds
   0.000000E+00 <= x(1) <= INF
           -INF <= x(2) <= INF
Linear constraints bounds
   4.000000E+00 <= Bx(1) <= 4.000000E+00
Linear constraints detailed
   4.000000E+00 <= Bx(1) <= 4.000000E+00
  B(1, 1) = 6.000000E+00
  B(1, 2) = 5.000000E+00
Matrix constraints
  IDBLK = 1 to 2, size = 1 x 1, linear
  IDBLK = 3, size = 2 x 2, linear
  IDBLK = 4, size = 3 x 3, linear
Matrix constraints detailed
  IDBLK = 1 to 2, size = 1 x 1, linear
  IDBLK = 3, size = 2 x 2, linear
  IDBLK = 4, size = 3 x 3, linear
  IDBLK = 1: A_0(1, 1) = 1.000000E+00
  IDBLK = 1: A_1(1, 1) = 1.000000E+00
  IDBLK = 2: A_0(1, 1) = 1.500000E+00
  IDBLK = 2: A_1(1, 1) = 1.000000E+00
  IDBLK = 2: A_2(1, 1) = 1.000000E+00
  IDBLK = 3: A_0(1, 1) = 3.000000E+00
  IDBLK = 3: A_0(2, 2) = 4.000000E+00
  IDBLK = 3: A_2(1, 1) = 5.000000E+00
  IDBLK = 3: A_2(1, 2) = 2.000000E+00
  IDBLK = 3: A_2(2, 2) = 6.000000E+00
  IDBLK = 4: A_1(2, 3) = 7.000000E+00
Multipliers sizes
  u: bounds and linear                       6
  uc: cone constraints                       0
  ua: matrix constraints                    11
"""


def test_every_section():
    handle = two_variables()
    opt.handle_set_quadobj(handle, 2, 3, [1, 1], [2, 1], [-1, 2])
    opt.handle_set_simplebounds(handle, [0, -1e20], [1e20, np.inf])
    opt.handle_set_linconstr(handle, 4, 4, [1, 1], [2, 1], [5, 6])
    opt.handle_set_linmatineq(handle, 3, [0, 1, 0], 2, 3, 7)
    assert printed(handle, ",".join(KEYWORDS[:-1])) == LISTING


def test_an_empty_problem():
    assert printed(opt.handle_init(0), ",".join(KEYWORDS)).count("\n  none\n") == 6


def test_keywords_are_free_in_case_spacing_and_length():
    handle = two_variables()
    expected = printed(handle, "Options, Matrix constraints, Matrix constraints detailed")
    assert printed(handle, " OPT;matrix   constraints,, Mat Con Det; options ;") == expected


def test_each_line_has_the_locus():
    plain = printed(two_variables()).splitlines()
    marked = printed(two_variables(), locus=True).splitlines()
    assert marked == [f"sdpa.opt.handle_print: {line}" for line in plain]


def test_a_long_listing_is_complete():
    handle = opt.handle_init(2500)
    opt.handle_set_linobj(handle, np.arange(1, 2501))
    lines = printed(handle, "Objective").splitlines()[1:]
    assert [float(line.split()[-1]) for line in lines] == list(range(1, 2501))


def test_the_default_manager_prints_to_standard_output(capsys):
    opt.handle_print(two_variables(), 6, EVERYTHING)
    assert capsys.readouterr().out == printed(two_variables(), locus=True)


@pytest.mark.parametrize("cmdstr", ["", " ; ", "Overview, Colours", "Linear", "Options," * 600])
def test_a_bad_keyword_prints_nothing(cmdstr):
    manager, stream = capturing()
    with refused(7):
        opt.handle_print(two_variables(), manager.advunit, cmdstr, manager)
    assert stream.getvalue() == ""


def test_a_negative_unit():
    with refused(6, "nout = -1"):
        opt.handle_print(two_variables(), -1, "Overview")


class FullDisk:
    def write(self, text):
        if text:
            raise OSError("No space left")


def test_a_unit_that_cannot_be_written():
    manager = nagio.FileObjManager()
    read_only = manager.register(io.BufferedReader(io.BytesIO()))
    causes = {77: "not connected", read_only: "read-only", manager.register(FullDisk()): "No space"}
    for unit, cause in causes.items():
        with refused(199, cause):
            opt.handle_print(two_variables(), unit, "Overview", manager)
