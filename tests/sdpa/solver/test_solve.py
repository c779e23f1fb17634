"""The public functions: arguments, limits, starts, callbacks and the DIMACS errors."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sdpa
from nagio import NagAlgorithmicWarning, NagMemoryError, NagShapeError, NagTypeError, NagValueError
from sdpa import Problem, Solution
from sdpa.solver import dimacs_errors, solve
from tests import data
from tests.sdpa.solver import checks, generated

PROBLEM, OPTIMUM = generated.planted(0)
ZEROS = np.zeros(PROBLEM.nvar)


@pytest.fixture(scope="module")
def solution():
    return solve(PROBLEM)


def test_a_small_problem_has_accurate_multipliers():
    solution = solve(sdpa.read(data.CASES / "two_variables.dat-s"))
    assert_allclose(solution.x, [1, 1], atol=1e-6)
    assert_allclose(solution.dual[0], [10, 0], atol=2e-5)
    assert_allclose(solution.dual[1], np.array([[20, -20], [-20, 20]]) / 7, atol=2e-5)


def test_the_solution_describes_itself(solution):
    errors = checks.dimacs(PROBLEM, solution.x, solution.dual, solution.slack)
    assert_allclose(solution.dimacs, errors, atol=1e-13)
    assert solution.objective == pytest.approx(PROBLEM.cvec @ solution.x)
    assert solution.dual_objective == pytest.approx(checks.traces(PROBLEM, solution.dual)[0])
    assert repr(solution).startswith("<Solution optimal: objective ")
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.status is sdpa.Status.optimal
    assert_array_equal(copy.dual[0], solution.dual[0].T)


@pytest.mark.parametrize("tol", [1e-2, 1e-5, 1e-10])
def test_the_tolerance_is_met(tol):
    checks.assert_optimal(PROBLEM, solve(PROBLEM, tol=tol), tol=tol)


@pytest.mark.parametrize(("tol", "status"), [(2e-16, "near_optimal"), (1e-30, "stalled")])
def test_a_tolerance_out_of_reach_gives_the_best_iterate(tol, status):
    problem = generated.linear(0)[0]
    solution = solve(problem, tol=tol)
    assert solution.status == status
    assert checks.worst_error(problem, solution) < 1e-12


@pytest.mark.parametrize(
    ("limit", "status", "iterations"),
    [
        ({"max_iterations": 0}, "iteration_limit", 0),
        ({"max_iterations": np.int32(4)}, "iteration_limit", 4),
        ({"time_limit": 0}, "time_limit", 0),
        ({"callback": lambda progress: progress.iteration == 3}, "interrupted", 3),
    ],
)
def test_a_limit_gives_a_measured_point(limit, status, iterations):
    solution = solve(PROBLEM, **limit)
    assert (solution.status, solution.iterations) == (status, iterations)
    errors = checks.dimacs(PROBLEM, solution.x, solution.dual, solution.slack)
    assert_allclose(solution.dimacs, errors, atol=1e-12)


def test_the_callback_sees_each_iteration_once():
    seen = []
    solution = solve(PROBLEM, callback=seen.append)
    assert [progress.iteration for progress in seen] == list(range(1, solution.iterations + 1))
    assert seen[-1].gap <= 1e-7 < seen[0].gap
    assert seen[-1].objective == pytest.approx(OPTIMUM, rel=1e-6)
    assert all(0 < progress.primal_step <= 1 and 0 < progress.dual_step <= 1 for progress in seen)


def test_an_error_in_the_callback_is_the_callers():
    with pytest.raises(ZeroDivisionError):
        solve(PROBLEM, callback=lambda progress: 1 / 0)


def test_a_solution_as_the_start_needs_no_iteration(solution):
    again = solve(PROBLEM, start=solution)
    checks.assert_optimal(PROBLEM, again, OPTIMUM)
    assert again.iterations == 0


def test_a_rough_solution_as_the_start_saves_iterations(solution):
    resumed = solve(PROBLEM, start=solve(PROBLEM, tol=1e-4))
    checks.assert_optimal(PROBLEM, resumed, OPTIMUM)
    assert resumed.iterations <= solution.iterations / 2


def test_a_start_is_only_a_hint(solution):
    starts = [
        ZEROS,
        list(ZEROS + 1e300),
        Solution(x=solution.x),
        replace(solution, dual=tuple(-block for block in solution.dual)),
        replace(solution, slack=tuple(0 * block for block in solution.slack)),
        replace(solution, x=ZEROS + 1e300, slack=None),
        solve(generated.planted(1)[0]),
    ]
    for start in starts:
        result = solve(PROBLEM, start=start)
        checks.assert_optimal(PROBLEM, result, OPTIMUM)
        assert result.iterations <= solution.iterations + 2


def test_integer_variables_give_one_warning_at_the_callers_line():
    problem = sdpa.read(data.CASES / "integer_section.dat-s")
    with pytest.warns(NagAlgorithmicWarning, match="1 integer variable. .*relaxation") as caught:
        solution = solve(problem)
    assert [warning.filename for warning in caught] == [__file__]
    assert solution.objective == pytest.approx(4.1)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"problem": "a.dat-s"}, NagTypeError, "sdpa.read"),
        ({"tol": "1e-6"}, NagTypeError, "argument tol"),
        ({"tol": 0}, NagValueError, "tol is 0"),
        ({"tol": np.nan}, NagValueError, "tol is nan"),
        ({"max_iterations": 2.0}, NagTypeError, "argument max_iterations"),
        ({"max_iterations": -1}, NagValueError, "max_iterations is -1"),
        ({"time_limit": np.nan}, NagValueError, "time_limit is nan"),
        ({"callback": 3}, NagTypeError, "argument callback"),
        ({"start": "a.sol"}, NagTypeError, "argument start"),
        ({"start": [1, 2]}, NagShapeError, "2 values, but the problem has 15"),
        ({"start": ZEROS + np.inf}, NagValueError, r"start\[0\] is inf"),
        ({"start": Solution(x=ZEROS, dual=(ZEROS,))}, NagShapeError, "1 blocks"),
        ({"start": Solution(x=ZEROS, slack=(ZEROS,) * 3)}, NagShapeError, r"start.slack\[0\]"),
    ],
)
def test_wrong_arguments(arguments, error, words):
    with pytest.raises(error, match=words) as caught:
        solve(**{"problem": PROBLEM, **arguments})
    assert caught.value.function == "sdpa.solver.solve"


@pytest.mark.parametrize("size", [2_000_000_000, 2**62, -(2**50)])
def test_a_huge_block_is_refused_with_the_memory_that_it_needs(size):
    problem = Problem([1], [size], [0, 1], [1], [1], [1])
    with pytest.raises(NagMemoryError, match=r"would need .*B of memory"):
        solve(problem)
    with pytest.raises(NagMemoryError, match="would need"):
        dimacs_errors(problem, Solution(x=np.ones(1)))


def test_a_huge_schur_matrix_is_refused():
    count = 500_000
    rows, columns = (part[:count] + 1 for part in np.triu_indices(1500))  # The dual is larger.
    problem = Problem(np.ones(count), [1500], [0] + [1] * count, rows, columns, np.ones(count))
    with pytest.raises(NagMemoryError, match="would need 4 TB"):
        solve(problem)


def test_the_errors_of_any_point():
    rng = np.random.default_rng(0)
    problem = generated.planted(0, sizes=(40, 3, 1, -4, 3), count=5)[0]
    slack, dual = ([generated.symmetric(rng, n) for n in problem.block_sizes] for _ in range(2))
    x = rng.normal(size=5)
    errors = dimacs_errors(problem, Solution(x=x, slack=slack, dual=dual))
    assert_allclose(errors, checks.dimacs(problem, x, dual, slack))
    expected = checks.dimacs(problem, x, dual)
    assert_allclose(dimacs_errors(problem, Solution(x=x, dual=dual)), expected)
    expected[[0, 1, 4, 5]] = np.nan
    assert_allclose(dimacs_errors(problem, Solution(x=x)), expected)


def test_a_value_that_is_not_a_number_gives_errors_that_are_not(solution):
    errors = dimacs_errors(PROBLEM, replace(solution, x=ZEROS + np.nan, slack=None))
    assert np.isnan(errors[2:]).all()
