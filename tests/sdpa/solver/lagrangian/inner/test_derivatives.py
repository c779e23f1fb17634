"""The augmented Lagrangian's gradient and Hessian, against finite differences."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csc_array

from sdpa.solver.lagrangian import duals, starts
from sdpa.solver.lagrangian.inner import hessian
from sdpa.solver.lagrangian.inner.function import Lagrangian, Multipliers, Penalties
from sdpa.solver.lagrangian.model import Controls
from sdpa.solver.lagrangian.program import BilinearProgram
from tests.sdpa.solver.lagrangian.problems import feedback, in_other_units, plant, random_bilinear

WAYS = {
    "stacked": (Controls(), {}),
    "by position": (Controls(save_memory=True), {"WORKSPACE": {True: 7}}),
    "sparse": (Controls(sparse=True), {}),
    "sparse lines": (Controls(split_equalities=True), {"LARGEST_DENSE_LINES": 0}),
    "whole blocks": (Controls(detect_blocks=False), {}),
}


def function_and_point(seed, controls):
    random = np.random.default_rng(seed)
    case = random_bilinear(seed, 5, (3, 1, 3, 2), 2) if seed else feedback(*plant(0, 4), "lyapunov")
    program = BilinearProgram(in_other_units(case.model(), seed, 2 * (seed > 2))[0], controls)
    x = random.standard_normal(program.nvar)
    lines, stacks = duals.uniform(program, 1.0)
    lines[1:] = random.uniform(0.5, 2, len(lines) - 1)
    factors = [random.standard_normal(U.shape) for U in stacks]
    multipliers = Multipliers(lines, [F @ F.transpose(0, 2, 1) for F in factors])
    enough = starts.plain(program, controls, x).penalties.stacks
    penalties = Penalties(random.uniform(0.5, 2, len(lines)), [2 * P for P in enough])
    anchor, pull = random.uniform(0, 1, (2, len(x)))
    return Lagrangian(program, multipliers, penalties, anchor, pull), x


def differences(function, x):
    return np.array([(function(x + h) - function(x - h)) / 2e-6 for h in 1e-6 * np.eye(len(x))])


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("way", WAYS)
def test_gradient_and_hessian(way, seed, monkeypatch):
    controls, constants = WAYS[way]
    for name, value in constants.items():
        monkeypatch.setattr(hessian, name, value)
    function, x = function_and_point(seed, controls)
    here = function.expand(function.trial(x))
    slopes = differences(lambda x: function.trial(x).value, x)
    assert_allclose(here.gradient, slopes, atol=1e-7 * abs(slopes).max())
    matrix = hessian.Assembler(function.program, controls).hessian(here).matrix
    assert isinstance(matrix, np.ndarray) == (way != "sparse")
    curvatures = differences(lambda x: function.expand(function.trial(x)).gradient, x)
    whole = csc_array(matrix).toarray() + np.diag(function.pull)
    assert_allclose(whole, curvatures, atol=1e-7 * abs(curvatures).max())


@pytest.mark.parametrize("seed", range(3))
def test_what_a_step_does_to_first_order(seed):
    function, x = function_and_point(seed, Controls())
    program, here = function.program, function.expand(function.trial(x))
    step = 1e-6 * np.random.default_rng(seed).standard_normal(len(x))
    there, foreseen = (
        function.expand(function.trial(x + step)),
        function.estimates_after(here, step),
    )
    moved = there.weights - here.weights
    weights = program.weights(-foreseen.lines, foreseen.stacks)
    assert_allclose(weights - here.weights, moved, atol=1e-4 * abs(moved).max())
    change, expected = program.slope(here.jacobian, step), program.gradient(here.jacobian, moved)
    assert_allclose(function.response(here, change), expected, atol=1e-4 * abs(expected).max())
    exact = here.at.s + 1e6 * change + program.bend(1e6 * step)
    assert_allclose(program.values(x + 1e6 * step), exact, atol=1e-10)


@pytest.mark.parametrize("kind", [np.array, csc_array])
@pytest.mark.parametrize("seed", range(4))
def test_a_factor_exists_just_where_the_shifted_matrix_is_definite(kind, seed):
    random = np.random.default_rng(seed)
    half = random.standard_normal((12, 12)) * (random.random((12, 12)) < 0.2)
    matrix, ones = half + half.T, np.ones(12)
    edge = -np.linalg.eigvalsh(matrix)[0]
    assert hessian.Hessian(kind(matrix)).factorise((edge - 1e-3) * ones) is None
    solution = hessian.Hessian(kind(matrix)).factorise((edge + 1e-3) * ones)(ones)
    assert_allclose(matrix @ solution + (edge + 1e-3) * solution, ones)
