"""The multipliers meet the optimality conditions in NAG's layout, before and after edits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from sdpa import opt
from sdpa.opt.model.parts import Entries
from sdpa.opt.solvers.highs_clarabel.engines import factors
from tests.sdpa.opt.solvers.highs_clarabel.twin import Twin, triplets
from tests.sdpa.opt.support import quiet, refused

CASES = {
    "HiGHS": (opt.handle_solve_lp_ipm, True, []),
    "HiGHS, no presolve": (opt.handle_solve_lp_ipm, True, ["LP Presolve = No"]),
    "self-dual": (opt.handle_solve_lp_ipm, True, ["LPIPM Algorithm = SD"]),
    "cones": (opt.handle_solve_socp_ipm, False, []),
}


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("case", CASES)
def test_random_models_and_edits(case, seed):
    solve, is_linear, options = CASES[case]
    twin = Twin(seed, is_linear, *options)
    for _ in range(4):
        twin.check(solve(twin.handle), 1e-3 if twin.quadratics else 1e-6)
        for _ in range(4):
            twin.edit()


@pytest.mark.parametrize("radius", [1e-3, 1, 1e4])
def test_a_ball_of_any_size(radius):
    handle = quiet(2)
    opt.handle_set_linobj(handle, [-3, -4])
    opt.handle_set_qconstr(handle, -(radius**2), 0, None, None, [1, 2], [1, 2], [2, 2])
    result = opt.handle_solve_socp_ipm(handle)
    assert_allclose([*result.x / radius, *result.u * radius], [0.6, 0.8, 0, 2.5], rtol=1e-4)


def laplacian(order):
    """Of a path, so sparse and singular."""
    steps = sparse.eye_array(order - 1, order) - sparse.eye_array(order - 1, order, k=1)
    return (steps.T @ steps).toarray()


def low_rank(order):
    factor = np.random.default_rng(1).normal(size=(3, order)) * np.logspace(-3, 3, order)
    factor[:, 1] = 0
    return factor.T @ factor


def upper(matrix):
    rows, columns, values = triplets(np.triu(matrix))
    return Entries(rows - 1, columns - 1, values)


@pytest.mark.parametrize(
    "matrix", [laplacian(5), laplacian(300), low_rank(30), np.diag(np.arange(300.0))]
)
def test_a_factor_gives_its_matrix_back_and_a_dent_is_noticed(matrix):
    row, column, value = factors.factor_of(upper(matrix))
    factor = sparse.csr_array((value, (row, column)), (row.max() + 1, len(matrix)))
    assert_allclose((factor.T @ factor).toarray(), matrix, atol=1e-12 * matrix.max())
    assert factors.is_convex(upper(matrix))
    dented = matrix - 1e-6 * matrix.max() * np.eye(len(matrix))
    assert factors.factor_of(upper(dented)) is None
    assert not factors.is_convex(upper(dented))


@pytest.mark.parametrize(
    ("task", "idqc", "q"),
    [("Min", -1, [1, 2, 1]), ("Max", -1, [1, 0, 1]), ("Min", 0, [0, 1, 0]), ("Max", 0, [-1, 0, 0])],
)
def test_a_model_that_is_not_convex(task, idqc, q):
    handle = quiet(2, f"Task = {task}")
    opt.handle_set_qconstr(handle, -1, idqc, None, None, [1, 1, 2], [1, 2, 2], q)
    with refused(2, "not convex"):
        opt.handle_solve_socp_ipm(handle)


def test_a_sum_of_squares_cannot_be_maximised():
    handle = quiet(1, "Task = Max")
    opt.handle_set_qconstr_fac(handle, 0, 1, -1, None, None, 1, 1, 2)
    with refused(2, "negative semidefinite"):
        opt.handle_solve_socp_ipm(handle)
