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
  Status:                 editable
  No of variables:        3
  Objective function:     quadratic
  Simple bounds:          defined
  Linear constraints:     1
  Nonlinear constraints:  not defined yet
  Cone constraints:       1
  Quadratic constraints:  2
  Matrix constraints:     4
  Integer variables:      1
  Disabled:               matrix inequality 1, 3
Objective
  c(2) = 3.000000E+00
  H(1, 1) = 2.000000E+00
  H(1, 2) = -1.000000E+00
Simple bounds
   0.000000E+00 <= x(1) <= INF
           -INF <= x(2) <= INF
           -INF <= x(3) <= INF
Linear constraints detailed
   4.000000E+00 <= Bx(1) <= 4.000000E+00
  B(1, 1) = 6.000000E+00
  B(1, 2) = 5.000000E+00
Matrix constraints detailed
  IDblk =     1, size =      1 x     1, linear
  IDblk =     2, size =      1 x     1, polynomial of order 2
  IDblk =     3, size =      2 x     2, linear
  IDblk =     4, size =      3 x     3, polynomial of order 2
  Matrix inequality IDblk =     1
    multiindex k = 0
      A_k(     1,     1) =  1.000E+00
    multiindex k = 1
      A_k(     1,     1) =  1.000E+00
  Matrix inequality IDblk =     2
    multiindex k = 0
      A_k(     1,     1) =  1.500E+00
    multiindex k = 1
      A_k(     1,     1) =  1.000E+00
    multiindex k = 2
      A_k(     1,     1) =  1.000E+00
    multiindex k = 2, 2
      Q_k(     1,     1) = -1.000E+00
  Matrix inequality IDblk =     3
    multiindex k = 0
      A_k(     1,     1) =  3.000E+00
      A_k(     2,     2) =  4.000E+00
    multiindex k = 2
      A_k(     1,     1) =  5.000E+00
      A_k(     2,     1) =  2.000E+00
      A_k(     2,     2) =  6.000E+00
  Matrix inequality IDblk =     4
    multiindex k = 1
      A_k(     3,     2) =  7.000E+00
    multiindex k = 1, 2
      Q_k(     3,     1) =  3.000E+01
      Q_k(     2,     2) =  5.000E+00
Multipliers sizes
  u: bounds and linear                      12
  uc: cone constraints                       3
  ua: matrix constraints                    11
Cone constraints detailed
  IDgroup =     2, size =      3, rotated quadratic
    x(3)
    x(1)
    x(2)
Quadratic constraints detailed
  IDqc =     1, x'Qx/2 + r'x <= 2.000000E+00
    r(3) = 4.000000E+00
    Q(1, 1) = 8.000000E+00
  IDqc =     2, x'F'Fx/2 + r'x <= 0.000000E+00
    F(2, 1) = 9.000000E+00
"""


@pytest.fixture
def full():
    handle = two_variables()
    opt.handle_set_quadobj(handle, 2, 3, [1, 1], [2, 1], [-1, 2])
    opt.handle_set_simplebounds(handle, [0, -1e20], [1e20, np.inf])
    opt.handle_set_linconstr(handle, 4, 4, [1, 1], [2, 1], [5, 6])
    opt.handle_set_linmatineq(handle, 3, [0, 1, 0], 2, 3, 7)
    opt.handle_set_quadmatineq(
        handle, [2, 1], [1, 2], 3, [2, 1], [2, 1, 1], [2, 3, 3], [5, 10, 20], 4
    )
    opt.handle_set_quadmatineq(handle, 2, 2, 1, 1, 1, 1, -1, 2)
    opt.handle_add_vars(handle, 1)
    opt.handle_set_group(handle, "Q", 0, [1, 2])
    opt.handle_set_group(handle, "R", 0, [3, 1, 2])
    opt.handle_set_group(handle, "Q", 1)
    opt.handle_set_qconstr(handle, -2, 0, 3, 4, 1, 1, 8)
    opt.handle_set_qconstr_fac(handle, 0, 2, 0, irowf=2, icolf=1, f=9)
    opt.handle_set_property(handle, "INT", 2)
    opt.handle_disable(handle, "MI", [3, 1])
    return handle


def test_every_section(full):
    assert printed(full, EVERYTHING.removesuffix("Options")) == LISTING


@pytest.mark.parametrize(
    ("keyword", "count"),
    [
        ("Linear constraints bounds", 1),
        ("Matrix constraints", 4),
        ("Cone constraints", 1),
        ("Quadratic constraints bounds", 2),
    ],
)
def test_the_brief_sections_are_part_of_the_detailed_ones(full, keyword, count):
    heading, *lines = printed(full, keyword).splitlines()
    assert (heading, len(lines)) == (keyword, count)
    assert set(lines) < set(LISTING.splitlines())


def test_an_empty_problem():
    text = printed(opt.handle_init(0), ",".join(KEYWORDS))
    assert text.count("\n  not defined yet\n") == len(KEYWORDS) - 3
    assert text.count("  not defined yet\n") == len(KEYWORDS) - 3 + 7


@pytest.mark.parametrize(
    ("solver", "expected"),
    [
        ("", ["P Min", "LP Presolve", "SOCP Scaling"]),
        ("e04sv", ["P Min"]),
        ("HANDLE_SOLVE_PENNON", ["P Min"]),
        ("e04mtf", ["LP Presolve"]),
        ("handle_solve_socp_ipm", ["SOCP Scaling"]),
    ],
)
def test_the_options_of_one_solver(solver, expected):
    text = printed(opt.handle_init(1), f"Options {solver}")
    names = ["Task", "P Min", "LP Presolve", "SOCP Scaling"]
    assert [name for name in names if f"\n  {name} = " in text] == ["Task", *expected]


def test_unit_1_is_standard_output_until_it_is_connected(capsys):
    manager, stream = nagio.FileObjManager(locus_in_output=False), io.StringIO()
    opt.handle_print(two_variables(), 1, "Overview", manager)
    manager.register(stream, unit=1)
    opt.handle_print(two_variables(), 1, "Overview", manager)
    assert capsys.readouterr().out == stream.getvalue() == printed(two_variables(), "Overview")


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
