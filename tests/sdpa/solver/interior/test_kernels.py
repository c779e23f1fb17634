"""Each native kernel against plain NumPy, and the choices of the cost models."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdpa import Problem
from sdpa.solver import hardware as machine
from sdpa.solver import solve
from sdpa.solver.interior.cone.product import ProductCone
from sdpa.solver.interior.newton.schur import DenseSchur, SparseSchur, choose_schur
from sdpa.solver.interior.newton.system import NewtonSystem, Rung
from sdpa.solver.model import Model, Settings
from sdpa.solver.presolve.reduction import Presolved
from tests.sdpa.solver import checks, generated

pytestmark = pytest.mark.usefixtures("native")


def mixed_ranks():
    """Matrices of rank one, stars, single entries, diagonals and full ones, in one block."""
    rng = np.random.default_rng(0)
    vector, star = rng.normal(size=45), np.zeros((45, 45))
    star[7] = star[:, 7] = vector
    matrices = [generated.symmetric(rng, 45, density) for density in [1, 1, 0.1] + [0.003] * 20]
    matrices += [-np.outer(vector, vector), star, np.diag(vector), np.outer(vector > 1, vector > 1)]
    return Problem.from_matrices(np.ones(26), [matrix * 1.0 for matrix in matrices])


PROBLEMS = {
    "small blocks": lambda: generated.planted(0, sizes=(2, 3, 24, 25, -4))[0],
    "mixed ranks": mixed_ranks,
    "sparse slack": lambda: generated.maximum_cut(0, order=333, degree=6),
    "dense slack": lambda: generated.lovasz(210, generated.random_edges(0, 210, 1)),
    "dense rank one": lambda: generated.partition(0),
    "two rows": lambda: generated.lyapunov(0)[0],
}


def program_of(problem):
    return Presolved(Model.from_problem(problem), Settings()).program


def square(layout, values):
    matrix = np.zeros((len(layout.origin),) * 2)
    matrix[layout.rows, layout.columns] = matrix[layout.columns, layout.rows] = values
    return matrix


def full(layout, matrix):
    bounds = zip(layout.row_starts, layout.row_starts[1:], strict=False)
    blocks = [matrix[first:last, first:last].ravel() for first, last in bounds]
    return np.concatenate([matrix.diagonal()[: layout.linear], *blocks])


def longest_step(matrix, change):
    return -1 / np.linalg.eigvals(np.linalg.solve(matrix, change)).real.min()


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("name", PROBLEMS)
def test_the_cone_agrees_with_dense_formulas(name, threads):
    rng, program = np.random.default_rng(0), program_of(PROBLEMS[name]())
    layout, cone = program.layout, ProductCone(program, threads)
    slack, other = rng.normal(size=(2, len(layout.rows)))
    assert not cone.factorise_slack(slack)
    slack[layout.diagonal] = np.abs(square(layout, slack)).sum(axis=1) + 0.1
    s, y = square(layout, slack), np.linalg.matrix_power(square(layout, other), 2)
    y += np.eye(len(y))
    z, dual = np.linalg.inv(s), full(layout, y)
    assert not cone.factorise_dual(-dual)
    assert cone.factorise_slack(slack) and cone.factorise_dual(dual)
    cone.invert_slack(slack)
    assert_allclose(cone.inverse, full(layout, z), atol=1e-12)

    dx = rng.normal(size=len(program.cost))
    change, ds = cone.slack_change(dx), square(layout, program.matrices.T @ dx)
    product = (z @ ds @ y + y @ ds @ z) / 2
    dy = 3 * z - y - 2 * product
    direction = cone.dual_direction([(change, dual)] * 2, 3.0, -1.0, dual)
    assert_allclose(direction, full(layout, dy), atol=1e-9)
    expected = program.matrices @ layout.sample(full(layout, product))
    assert_allclose(program.matrices @ cone.sample_products([(change, dual)]), expected, atol=1e-8)

    schur = np.zeros((len(dx), len(dx)))
    cone.blocks.add_schur(dual[cone.rest], cone.inverse[cone.rest], schur)
    rows = program.matrices[:, cone.linear].toarray()
    schur += np.triu(schur, 1).T + rows * (dual * cone.inverse)[cone.linear] @ rows.T
    assert_allclose(schur @ dx, expected, atol=1e-8)

    step = cone.slack_step(slack, cone.total(change), 1e9, 1e-4)
    assert step == pytest.approx(longest_step(s, ds), rel=1e-3)
    step = cone.dual_step(dual, direction, 1e9, 1e-4)
    assert step == pytest.approx(longest_step(y, dy), rel=1e-3)


@pytest.mark.parametrize(("kind", "error"), [(np.float64, 1e-13), (np.float32, 1e-5)])
@pytest.mark.parametrize("order", [1, 24, 25, 97, 700])
def test_the_dense_factorisation(native, order, kind, error):
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(order, 2 * order + 1)))
    matrix, factor = np.atleast_2d(matrix), np.full((order, order), np.nan, kind)
    with machine.blas.held():
        assert native.factorise_scaled(matrix, np.ones(order), 0.0, factor, 4)
        assert_allclose(np.triu(factor), np.linalg.cholesky(matrix).T, atol=error)
        assert not native.factorise_scaled(matrix, np.ones(order), -1.0, factor, 4)
        if order > 1:
            matrix[0, -1] = np.nan
            assert not native.factorise_scaled(matrix, np.ones(order), 0.0, factor, 4)


def test_an_array_of_the_wrong_size_is_refused(native):
    with pytest.raises(ValueError, match="wrong size"):
        native.factorise_scaled(np.eye(3), np.ones(3), 0.0, np.eye(2), 1)


@pytest.mark.parametrize(
    ("problem", "kind"),
    [
        (lambda: generated.chain(0, 200)[0], SparseSchur),
        (lambda: generated.maximum_cut(0, 300, 8), DenseSchur),
    ],
)
def test_the_schur_matrix_is_sparse_if_few_variables_meet(problem, kind):
    program = program_of(problem())
    assert type(choose_schur(program, program.equalities, 1, 0)) is kind


def test_only_a_sparse_slack_gets_a_sparse_factor():
    assert program_of(generated.maximum_cut(0, 300, 8)).layout.heads.max() > 60
    assert not program_of(generated.partition(0, 100)).layout.heads.any()


def test_many_variables_in_a_small_block_climb_the_ladder(monkeypatch):
    rungs, prepare = [], NewtonSystem.prepare

    def watched(system, dual):
        prepare(system, dual)
        rungs.append(system.rung)

    monkeypatch.setattr(NewtonSystem, "prepare", watched)
    problem = generated.lovasz(100, generated.random_edges(0, 100, 25))
    checks.assert_optimal(problem, solve(problem))
    assert rungs[0] is Rung.DIAGONAL and Rung.SINGLE in rungs
