"""Problems with no interior are reduced, and their solutions come back in the user's terms."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import csr_array

from sdpa.solver import solve
from sdpa.solver.model import Model
from sdpa.solver.presolve.faces.parallel import parallel_lines
from tests.sdpa.solver import checks, generated
from tests.sdpa.solver.search.awkward import affine
from tests.sdpa.solver.search.disguised import finish

HYPERBOLA = {
    "1 pair of inequalities is an equality": (
        [1, 4],
        lambda x: [[[x[0], 1], [1, x[1]]], [x[0] - x[1], 3 * x[1] - 3 * x[0]]],
        5,
    ),
    "1 pair of inequalities is an equality; 1 row of S is always zero": (
        [1, 4],
        lambda x: [[[x[0], 1], [1, x[1]]], [x[0] - 1, 2 - 2 * x[0], 3 * x[0] - 3]],
        5,
    ),
    "1 free variable is split in two": (
        [1, -2, 4],
        lambda x: [[[x[0] - 2 * x[1], 1], [1, x[2]]], [x[0] - 7, x[1] + 1]],
        4,
    ),
    "1 row of S is always zero": (
        [1, 4],
        lambda x: [[[x[0], 1, x[0] - 1], [1, x[1], 0], [x[0] - 1, 0, 0]]],
        5,
    ),
    "1 row of Y is always zero; 1 variable is redundant": (
        [1, 4, 0],
        lambda x: [[[x[0], 1, x[1]], [1, x[1], 2], [x[1], 2, x[2]]]],
        4,
    ),
}


@pytest.mark.parametrize("line", HYPERBOLA)
def test_each_reduction_is_named_and_undone(line):
    cost, slack, optimum = HYPERBOLA[line]
    problem = affine(cost, slack)
    solution = solve(problem)
    assert solution.presolve == line
    checks.assert_optimal(problem, solution, optimum)
    errors = checks.dimacs(problem, solution.x, solution.dual, solution.slack)
    assert_allclose(solution.dimacs, errors, atol=3e-8)
    assert solve(problem, start=solution).iterations == 0


def test_pairs_are_solved_to_full_accuracy():
    problem, optimum = generated.no_interior(0)
    checks.assert_optimal(problem, solve(problem, tol=1e-12), optimum, tol=1e-12)


def test_a_fixed_variable_can_empty_a_diagonal_entry():
    problem = affine([1, 1, 1], lambda x: [[[x[0] - 2, x[1] - 3], [x[1] - 3, x[2] - 1]]])
    rows = csr_array([[2.0, 0, 0]])
    solution, w = finish(
        replace(Model.from_problem(problem), equalities=rows, targets=np.array([4.0]))
    )
    assert (solution.status, solution.presolve[:25]) == ("optimal", "1 row of S is always zero")
    assert_allclose(solution.x, [2, 3, 1], atol=1e-6)
    assert_allclose(checks.traces(problem, solution.dual)[1:] + rows.T @ w, 1, atol=1e-7)
    assert checks.violation(solution.dual) < 1e-7


def test_an_empty_row_leaves_a_block_that_is_not_split():
    problem = affine([1, 4], lambda x: [[[x[0], 1, 0], [1, x[1], 0], [0, 0, 0]]])
    checks.assert_optimal(problem, finish(Model.from_problem(problem), detect_blocks=False)[0], 4)


def test_lines_are_multiples_only_to_within_rounding():
    line = np.array([0.3, 0, -7, 1e-9])
    matrix = np.array(
        [line, -line / 3e11, line * [1, 1, 1, 1 + 1e-13], abs(line), 0 * line, line * 7]
    )
    places = np.nonzero(matrix[[0, 1, 3, 4, 2, 5]])
    leaders, ratios = parallel_lines(6, *places, matrix[[0, 1, 3, 4, 2, 5]][places])
    assert_array_equal(leaders, [5, 5, 2, 3, 4, 5])
    assert_allclose(ratios, [1 / 7, -1 / 21e11, 1, 1, 1, 1])
