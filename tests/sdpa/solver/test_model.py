"""Equalities, quadratic objectives and pausing: what the handle suite asks of the solver."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from sdpa.solver.model import Model, Settings, Start
from sdpa.solver.presolve.convexity import is_convex
from sdpa.solver.run import Run
from tests.sdpa.solver import checks, generated
from tests.sdpa.solver.search.disguised import finish

pytestmark = pytest.mark.usefixtures("either_path")


def bounded(cost, held=0, equalities=None, targets=None, hessian=None):
    """A model whose first `held` variables are non-negative."""
    index = np.arange(held)
    parts = [None if part is None else sparse.csr_array(part) for part in (equalities, hessian)]
    targets = None if targets is None else np.array(targets, float)
    entries = np.array([-held] if held else [], int), index + 1, index, index, np.ones(held)
    return Model(np.array(cost, float), *entries, parts[0], targets, parts[1])


def mixture(seed, equalities, rank):
    """A planted problem with equalities, two of them dependent, and a singular H."""
    rng = np.random.default_rng(seed)
    problem, _ = generated.planted(seed)
    x = finish(Model.from_problem(problem), gap_tolerance=1e-9)[0].x
    rows, factor = rng.normal(size=(equalities, len(x))), rng.normal(size=(rank, len(x)))
    rows = np.vstack([rows, rows[:2] * 3])
    hessian = factor.T @ factor
    cost = problem.cvec + rng.normal(size=len(rows)) @ rows - hessian @ x
    parts = {"equalities": sparse.csr_array(rows), "hessian": sparse.csr_array(hessian)}
    model = replace(Model.from_problem(problem), cost=cost, targets=rows @ x, **parts)
    return problem, model, cost @ x + x @ hessian @ x / 2


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("equalities", "rank"), [(4, 0), (0, 5), (6, 15), (12, 3)])
def test_the_optimality_conditions_hold(seed, equalities, rank):
    problem, model, optimum = mixture(seed, equalities, rank)
    solution, w = finish(model)
    x, slack = solution.x, checks.combination(problem, [-1, *solution.x])
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(optimum, rel=1e-5)
    assert_allclose(model.equalities @ x, model.targets, atol=1e-6)
    forces = checks.traces(problem, solution.dual)[1:] + model.equalities.T @ w
    assert_allclose(model.cost + model.hessian @ x, forces, atol=1e-5)
    assert max(checks.violation(slack), checks.violation(solution.dual)) < 1e-6


def test_projection_onto_the_simplex_with_a_sparse_system():
    point = np.random.default_rng(0).normal(size=3000) / 10
    solution, w = finish(bounded(-point, 3000, np.ones((1, 3000)), [1], sparse.eye_array(3000)))
    assert solution.status == "optimal"
    assert_allclose(solution.x, np.maximum(point + w, 0), atol=1e-3)
    assert solution.x.sum() == pytest.approx(1)


def test_variables_that_only_equalities_hold():
    solution, w = finish(bounded([1, 0, 1], 1, [[1, -1, 0], [0, 2, -1]], [3, -8]))
    assert solution.status == "optimal"
    assert_allclose([*solution.x, *w], [0, -3, 2, -2, -1], atol=1e-6)


def test_no_inequality_is_one_linear_system():
    solution, w = finish(bounded([1, 0], 0, [[1, 1]], [3], np.eye(2)))
    assert (solution.status, solution.iterations) == ("optimal", 1)
    assert_allclose([*solution.x, *w], [1, 2, 2])


def test_no_variables():
    solution, w = finish(bounded([]))
    assert (solution.status, solution.objective, len(w)) == ("optimal", 0, 0)


@pytest.mark.parametrize(
    ("rows", "targets", "at_once"), [([[1, 1], [2, 2]], [1, 3], True), ([[1, 1]], [-1], False)]
)
def test_equalities_that_cannot_hold(rows, targets, at_once):
    solution, w = finish(bounded([1, 1], 2, rows, targets))
    assert (solution.status, solution.iterations == 0) == ("infeasible", at_once)
    assert w @ targets == pytest.approx(1)
    assert_allclose(solution.dual[0] + w @ rows, 0, atol=1e-8)


@pytest.mark.parametrize("hessian", [None, [[0, 0, 0], [0, 0, 0], [0, 0, 2.0]]])
def test_a_ray_keeps_to_the_equalities_and_the_flat_directions(hessian):
    solution, _ = finish(bounded([-1, 0, 1], 3, [[1, -2, 0]], [1], hessian))
    assert solution.status == "unbounded"
    assert_allclose(solution.x[0] - 2 * solution.x[1], 0, atol=1e-7)
    assert solution.x[0] - solution.x[2] == pytest.approx(1)
    assert hessian is None or abs(solution.x[2]) < 1e-7


def test_looking_at_a_paused_run_does_not_change_it():
    model = Model.from_problem(generated.planted(0)[0])
    run = Run(model, Settings())
    while run.status is None:
        assert run.result()[0].status == "unknown"
        run.step()
    assert_allclose(run.result()[0].x, finish(model)[0].x)


def test_each_tolerance_governs_its_own_errors():
    model = Model.from_problem(generated.planted(0)[0])
    loose, tight = finish(model, gap_tolerance=1e-2)[0], finish(model)[0]
    assert loose.status == "optimal" and loose.iterations < tight.iterations
    assert max(loose.dimacs[:4]) <= 1e-7 < loose.dimacs[5] <= 1e-2


def test_block_detection_may_be_switched_off():
    problem, optimum = generated.planted(0, sizes=(12, -3), count=6, density=0.02)
    solution, _ = finish(Model.from_problem(problem), detect_blocks=False)
    checks.assert_optimal(problem, solution, optimum)


def test_multipliers_make_a_warm_start():
    _, model, _ = mixture(0, 4, 5)
    cold, w = finish(model)
    warm, _ = finish(replace(model, cost=model.cost * 1.0001), Start(cold.x, None, cold.dual, w))
    assert warm.status == "optimal" and warm.iterations < cold.iterations


@pytest.mark.parametrize(
    ("hessian", "expected"),
    [
        ([[0, 0], [0, 0]], True),
        ([[1, 2], [2, 4]], True),
        ([[1e-20, 1], [1, 1e20]], True),
        ([[1, 2], [2, 3.999]], False),
        ([[0, 1e-3], [1e-3, 1]], False),
        ([[1, 0], [0, -1e-6]], False),
    ],
)
def test_convexity(hessian, expected):
    assert is_convex(sparse.csr_array(np.array(hessian, float))) is expected
