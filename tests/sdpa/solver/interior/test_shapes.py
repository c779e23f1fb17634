"""Generated problems of many shapes, with the compiled kernels and without."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from sdpa import Problem
from sdpa.solver import solve
from tests.sdpa.solver import checks, generated

pytestmark = pytest.mark.usefixtures("either_path")

WITH_OPTIMUM = [
    generated.planted,
    generated.linear,
    generated.degenerate,
    generated.many_small_blocks,
    generated.badly_scaled,
    generated.dependent,
    generated.no_interior,
    generated.lyapunov,
]


def inequalities(cost, rows, lower):
    """Minimise cost'x subject to rows x >= lower."""
    columns = [lower, *np.transpose(rows)]
    return Problem.from_matrices(cost, [[np.array(column, float)] for column in columns])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", WITH_OPTIMUM)
def test_the_planted_optimum_is_found(family, seed):
    problem, optimum = family(seed)
    checks.assert_optimal(problem, solve(problem), optimum)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_a_problem_with_no_solution_gets_a_certificate(status, seed):
    problem = getattr(generated, status)(seed)
    solution = solve(problem)
    checks.assert_certificate(problem, solution, status)
    assert solution.objective == (np.inf if status == "infeasible" else -np.inf)


@pytest.mark.parametrize("family", [generated.maximum_cut, generated.partition])
def test_graph_problems(family):
    problem = family(0)
    checks.assert_optimal(problem, solve(problem))


def test_the_lovasz_number_of_an_odd_cycle():
    problem = generated.lovasz(9, [(i, (i + 1) % 9) for i in range(9)])
    checks.assert_optimal(problem, solve(problem), 9 / (1 + 1 / np.cos(np.pi / 9)))


def test_a_chain_of_blocks():
    problem, optimum = generated.chain(0, blocks=300)
    checks.assert_optimal(problem, solve(problem), optimum)


def test_a_linear_program_agrees_with_highs():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(90, 40)) * (rng.random((90, 40)) < rng.random((90, 1)) ** 3)
    cost, lower = rng.random(90) @ rows, rows @ rng.normal(size=40) - rng.random(90)
    problem = inequalities(cost, rows, lower)
    optimum = linprog(cost, -rows, -lower, bounds=(None, None)).fun
    checks.assert_optimal(problem, solve(problem), optimum)


def test_hidden_blocks_and_empty_rows_come_back_in_their_places():
    problem, optimum = generated.planted(1, sizes=(6, 4, -3))
    place = np.random.default_rng(0).permutation(15)
    matrix = np.repeat(np.arange(problem.nvar + 1), problem.nnza)
    entries = zip(
        matrix, place[problem.irowa - 1], place[problem.icola - 1], problem.a, strict=True
    )
    merged = generated.from_entries(problem.cvec, [15, 2, -2], entries)
    solution = solve(merged)
    checks.assert_optimal(merged, solution, optimum)
    assert [block.shape for block in solution.dual] == [(15, 15), (2, 2), (2,)]
    assert_allclose(solution.slack[0], checks.combination(merged, [-1, *solution.x])[0], atol=1e-6)


@pytest.mark.parametrize("size", [1e-12, 1e9, 1e15, 1e100])
def test_a_huge_solution_is_not_taken_for_no_solution(size):
    for problem in (
        inequalities([1], [[1], [1]], [size, 0]),
        inequalities([1], [[1 / size], [1]], [1, 0]),
    ):
        checks.assert_optimal(problem, solve(problem), size)


@pytest.mark.parametrize("small", [1e-6, 1e-9, 1e-11])
def test_a_thin_feasible_set_is_not_taken_for_an_empty_one(small):
    problem = Problem.from_matrices([1], [-np.array([[0, 1], [1, small]]), np.diag([1.0, 0])])
    solution = solve(problem)
    assert solution.status in ("optimal", "near_optimal")
    assert solution.objective == pytest.approx(1 / small, rel=1e-3)


@pytest.mark.parametrize("bound", [1e6, 1e12, 1e18])
def test_bounds_that_stand_for_infinity(bound):
    problem, optimum = generated.planted(0, sizes=(8,), count=10)
    units = np.vstack([np.eye(10), -np.eye(10)]).T
    rows = [np.full(20, -bound), *units]
    matrices = [[problem.matrix(i, 0), row] for i, row in enumerate(rows)]
    boxed = Problem.from_matrices(problem.cvec, matrices)
    checks.assert_optimal(boxed, solve(boxed), optimum)


def test_a_weakly_infeasible_problem_gets_no_false_word():
    problem = Problem.from_matrices([0], [-np.array([[0.0, 1], [1, 0]]), np.diag([1.0, 0])])
    solution = solve(problem)
    if solution.status == "infeasible":
        checks.assert_certificate(problem, solution, "infeasible")
    else:
        assert solution.status != "optimal" or checks.worst_error(problem, solution) <= 1e-7


@pytest.mark.parametrize(
    ("status", "cost", "rows", "lower"),
    [
        ("unbounded", [1, 1], [[1, 0]], [0]),
        ("unbounded", [1, 2], [[1, 1], [2, 2]], [0, 1]),
        ("infeasible", [1], [[1], [0]], [0, 1]),
    ],
    ids=["unused variable", "dependent matrices", "constant row"],
)
def test_what_is_plain_from_the_data_takes_no_iteration(status, cost, rows, lower):
    problem = inequalities(cost, rows, lower)
    solution = solve(problem)
    checks.assert_certificate(problem, solution, status)
    assert solution.iterations == 0


def test_a_constant_block():
    semidefinite, indefinite = np.ones((2, 2)), np.array([[1.0, 2], [2, 1]])
    problem = Problem.from_matrices([1], [[np.ones(1), -semidefinite], [np.ones(1), None]])
    checks.assert_optimal(problem, solve(problem), 1)
    problem = Problem.from_matrices([1], [[np.ones(1), -indefinite], [np.ones(1), None]])
    checks.assert_certificate(problem, solve(problem), "infeasible")


def test_a_problem_with_no_entries():
    problem = Problem.from_matrices([0], [np.zeros((2, 2))] * 2)
    checks.assert_optimal(problem, solve(problem), 0)


@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e160, 1e300])
def test_data_at_the_edge_of_the_range_end_in_an_honest_status(scale):
    for problem, optimum in (
        (inequalities([scale], [[scale]], [1]), 1),
        (inequalities([1], [[scale]], [scale]), 1),
        (inequalities([1 / scale], [[1]], [scale]), 1),
    ):
        solution = solve(problem)
        assert solution.status in ("optimal", "near_optimal", "stalled", "iteration_limit")
        if solution.status == "optimal" and scale > 1:
            assert solution.objective == pytest.approx(optimum, rel=1e-5)
