"""Problems whose optima others have published or computed."""

import warnings
from decimal import Decimal

import pytest

import sdpa
from nagio import NagAlgorithmicWarning
from sdpa.solver import hardware as machine
from sdpa.solver import solve
from tests import data
from tests.sdpa.solver import checks

NO_OPTIMUM = ("infeasible", "unbounded")

SLOW = ("qsf_040.dat-s.gz", "rose13.dat-s.gz")  # They are left to the benchmark.


def assert_accurate(row, problem, solution):
    error = checks.worst_error(problem, solution)
    assert error <= {"optimal": 1.01e-7, "near_optimal": 1.01e-4}[solution.status]
    assert error < (1e-5 if row["path"].stem == "hinf13" else 1e-6)


def read_and_solve(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sdpa.FormatWarning)
        warnings.simplefilter("ignore", NagAlgorithmicWarning)
        problem = sdpa.read(path)
        return problem, solve(problem)


@pytest.mark.parametrize("row", data.rows("sdplib"))
def test_sdplib(row):
    if machine.kernels is None and (int(row["nvar"]) > 250 or int(row["nnz"]) > 25_000):
        pytest.skip("too slow without the compiled kernels")
    problem, solution = read_and_solve(row["path"])
    if row["optimum"] in NO_OPTIMUM:
        checks.assert_certificate(problem, solution, row["optimum"])
        return

    assert_accurate(row, problem, solution)
    if float(row["csdp_worst_dimacs"]) < 1e-6:
        optimum, last_digit = float(row["optimum"]), Decimal(row["optimum"]).as_tuple().exponent
        assert abs(solution.objective - optimum) <= 10.0**last_digit + 2e-6 * (1 + abs(optimum))


@pytest.mark.parametrize("row", data.rows("modern", where=lambda row: row["file"] not in SLOW))
def test_newer_problems(row):
    if machine.kernels is None:
        pytest.skip("too slow without the compiled kernels")
    problem, solution = read_and_solve(row["path"])
    if row["csdp_objective"] in NO_OPTIMUM:
        checks.assert_certificate(problem, solution, row["csdp_objective"])
        return
    assert_accurate(row, problem, solution)
    value, csdp_error = float(row["csdp_objective"]), float(row["csdp_worst_dimacs"])
    assert abs(solution.objective - value) <= 20 * max(csdp_error, 1e-7) * (1 + abs(value))


@pytest.mark.parametrize("row", data.rows("wild", "cases", where=lambda row: row["optimum"]))
def test_files_as_people_write_them(row):
    problem, solution = read_and_solve(row["path"])
    if row["optimum"] in NO_OPTIMUM:
        checks.assert_certificate(problem, solution, row["optimum"])
    else:
        checks.assert_optimal(problem, solution, float(row["optimum"]))
