"""MPS files, read and solved."""

import gzip
import os
import threading
import warnings

import numpy as np
import pytest

import nagio
from nagio.units.messages.reporter import Reporter
from sdpa import opt
from sdpa.formats.mps.reader import read_mps
from sdpa.opt.solvers.highs_clarabel.mps import solve_mps
from sdpa.solution import Status
from tests import data
from tests.sdpa.opt.support import refused, value, with_options

CONES = """\
NAME          CONES
OBJSENSE
    MAX
ROWS
 N  GAIN
 L  CAP
COLUMNS
    T         CAP                1.0
    X         GAIN               3.0
    Y         GAIN               4.0
    P         GAIN              -1.0
    Q         GAIN              -2.0
    R         GAIN               0.0
RHS
    RHS       CAP               10.0
BOUNDS
 FX BND       R                  2.0
CSECTION      BALL      0.0            QUAD
    T
    X
    Y
CSECTION      TURNED    0.0            RQUAD
    P
    Q
    R
ENDATA
"""


def outcome(handle, solve):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(?s).*Integrality")
        try:
            return solve(with_options(handle, "Print File = -1")).rinfo[0]
        except nagio.NagValueError as error:
            return {51: "infeasible"}[error.errno]


def expected(row):
    return (
        row["optimum"]
        if row["optimum"] == "infeasible"
        else pytest.approx(float(row["optimum"]), rel=1e-6)
    )


def read_and_solve(path, row):
    with warnings.catch_warnings(action="ignore", category=nagio.NagWarning):
        handle, pinfo = opt.handle_read_file(path, "MPS")
    assert pinfo[[0, 10]].tolist() == [n := int(row["variables"]), 2 * (n + int(row["rows"]))]
    is_quadratic = "quad" in row["file"]
    return outcome(handle, opt.handle_solve_socp_ipm if is_quadratic else opt.handle_solve_lp_ipm)


@pytest.mark.parametrize("row", data.rows("mps"))
def test_from_a_path_and_a_fake_file(row, request):
    assert read_and_solve(row["path"], row) == expected(row)
    content = row["path"].read_bytes()
    request.getfixturevalue("fs").create_file("/fake/model", contents=content)
    assert read_and_solve("/fake/model", row) == expected(row)


@pytest.mark.parametrize("row", data.rows("mps"))
def test_from_a_pipe(row):
    content = row["path"].read_bytes()
    content = gzip.decompress(content) if row["file"].endswith(".gz") else content
    read_end, write_end = os.pipe()

    def feed():
        with open(write_end, "wb") as stream:
            stream.write(content)

    (feeder := threading.Thread(target=feed)).start()
    with open(read_end, "rb") as stream:
        solution = solve_mps(read_mps(stream, Reporter("test")).model)
    feeder.join()
    is_optimal = solution.status is Status.optimal
    assert (solution.measures.objective if is_optimal else solution.status) == expected(row)


def test_cones_and_the_sense(tmp_path):
    (tmp_path / "cones").write_text(CONES)
    handle, pinfo = opt.handle_read_file(tmp_path / "cones", "m")
    assert (pinfo[[0, 10, 11]].tolist(), value(handle, "Task")) == ([6, 14, 6], "Maximize")
    assert outcome(handle, opt.handle_solve_socp_ipm) == pytest.approx(50 - 4)

    model = read_mps(tmp_path / "cones", Reporter("test")).model
    solution = solve_mps(model, callback=(rows := []).append)
    assert np.allclose(solution.x, [10, 6, 8, 2, 1, 2], atol=1e-3)
    assert (rows[-1].iteration, rows[-1].objective) == (solution.iterations, pytest.approx(46))
    assert solve_mps(model, max_iterations=0).status is Status.iteration_limit
    assert solve_mps(model, tol=1e-2).iterations < solution.iterations


@pytest.mark.parametrize(
    ("old", "new", "errno"),
    [(CONES, "", 4), ("ENDATA\n", "", 110), ("RQUAD", "PEXP", 131), ("3.0", "3.x", 128)],
)
def test_a_fault_has_the_errno_of_e04sa(tmp_path, old, new, errno):
    (tmp_path / "bad").write_text(CONES.replace(old, new))
    with refused(errno):
        opt.handle_read_file(tmp_path / "bad", "MPS")
