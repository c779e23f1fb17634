"""On generated problems of every mixture, u and ua satisfy the optimality conditions."""

import itertools
from dataclasses import dataclass

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize

from sdpa import opt
from tests.sdpa.opt.support import quiet, solve

TOLERANCE = 2e-5


@dataclass
class Generated:
    """min c'x + x'Hx/2 with lower <= rows x <= upper and each sum x_i A_i - A_0 semidefinite."""

    cost: np.ndarray
    hessian: np.ndarray
    rows: np.ndarray
    """Starts with the identity if there are bounds."""
    lower: np.ndarray
    upper: np.ndarray
    bound_count: int
    inequalities: list
    """For each call of the setter, its blocks: arrays of shape (nvar + 1, order, order)."""


def generate(seed, quadratic, inequality_count):
    """Built around a point and multipliers that are both interior, so there is an optimum."""
    random = np.random.default_rng(seed)
    nvar = random.integers(1, 9)
    x = random.normal(size=nvar)
    bound_count = nvar * random.integers(2)
    shape = random.integers(7), nvar
    sparse = random.normal(size=shape) * (random.random(shape) < 0.7)
    rows = np.vstack([np.eye(nvar)[:bound_count], sparse])
    kinds = random.choice(["free", "lower", "upper", "range", "equal"], len(rows))
    widths = random.uniform(0.1, 1, (2, len(rows))) * (kinds != "equal")
    lower = np.where(np.isin(kinds, ["free", "upper"]), -np.inf, rows @ x - widths[0])
    upper = np.where(np.isin(kinds, ["free", "lower"]), np.inf, rows @ x + widths[1])
    pushes = random.uniform(0.1, 1, (2, len(rows))) * np.isfinite([lower, upper])
    gradient = rows.T @ (pushes[0] - pushes[1])
    inequalities = [
        [random_block(random, x, order) for order in random.integers(1, 5, random.integers(1, 4))]
        for _ in range(inequality_count)
    ]
    for block in itertools.chain(*inequalities):
        gradient += np.tensordot(block[1:], positive_definite(random, block.shape[1]))
    factor = random.normal(size=(random.integers(1, nvar + 1) * quadratic, nvar))
    hessian = factor.T @ factor
    return Generated(gradient - hessian @ x, hessian, rows, lower, upper, bound_count, inequalities)


def positive_definite(random, order):
    factor = random.normal(size=(order, order))
    return factor @ factor.T + 0.1 * np.eye(order)


def random_block(random, x, order):
    shape = len(x) + 1, order, order
    block = random.normal(size=shape) * (random.random(shape) < 0.6)
    block += block.transpose(0, 2, 1)
    block[0] = np.tensordot(x, block[1:], 1) - positive_definite(random, order)
    return block


def triplets(matrix):
    rows, columns = np.nonzero(matrix)
    return rows + 1, columns + 1, matrix[rows, columns]


def handle_for(problem, sign):
    nvar, count = len(problem.cost), problem.bound_count
    handle = quiet(nvar, f"Task = {'Minimize' if sign > 0 else 'Maximize'}")
    hessian = triplets(np.triu(sign * problem.hessian))
    opt.handle_set_quadobj(handle, np.arange(1, nvar + 1), sign * problem.cost, *hessian)
    for blocks in problem.inequalities:
        matrices = np.triu([scipy.linalg.block_diag(*parts) for parts in zip(*blocks, strict=True)])
        number, rows, columns = np.nonzero(matrices)
        counts = np.bincount(number, minlength=nvar + 1)
        sizes = [block.shape[1] for block in blocks]
        values = matrices[number, rows, columns]
        opt.handle_set_linmatineq(handle, sum(sizes), counts, rows + 1, columns + 1, values, sizes)
    for part in np.array_split(np.arange(count, len(problem.rows)), 2):
        entries = triplets(problem.rows[part])
        opt.handle_set_linconstr(handle, problem.lower[part], problem.upper[part], *entries)
    if count:  # last, though they come first in u
        opt.handle_set_simplebounds(handle, problem.lower[:count], problem.upper[:count])
    return handle


def unpacked(ua, blocks):
    """Each block's multiplier, from its lower triangle by columns."""
    values = iter(ua)
    for block in blocks:
        multiplier = np.zeros(block.shape[1:])
        for column in range(len(multiplier)):
            for row in range(column, len(multiplier)):
                multiplier[row, column] = multiplier[column, row] = next(values)
        yield multiplier
    assert next(values, None) is None


def assert_optimal(problem, result, sign):
    x, pairs = result.x, result.u.reshape(len(problem.rows), 2)
    objective = problem.cost @ x + x @ problem.hessian @ x / 2
    assert result.rinfo[0] == pytest.approx(sign * objective, abs=1e-9)
    slacks = np.column_stack([problem.rows @ x - problem.lower, problem.upper - problem.rows @ x])
    assert (slacks > -TOLERANCE).all()
    assert (pairs >= 0).all()
    assert not pairs[np.isinf(slacks)].any()
    gap = abs(pairs[pairs > 0] * slacks[pairs > 0]).sum()
    residual = problem.cost + problem.hessian @ x - problem.rows.T @ (pairs[:, 0] - pairs[:, 1])
    blocks = [block for blocks in problem.inequalities for block in blocks]
    for block, multiplier in zip(blocks, unpacked(result.ua, blocks), strict=True):
        slack = np.tensordot(x, block[1:], 1) - block[0]
        assert np.linalg.eigvalsh([slack, multiplier]).min() > -TOLERANCE
        gap += abs(np.vdot(slack, multiplier))
        residual -= np.tensordot(block[1:], multiplier)
    assert abs(residual).max() < TOLERANCE * (1 + abs(problem.cost).max())
    assert gap < TOLERANCE * (1 + abs(objective))


@pytest.mark.parametrize("sign", [1, -1], ids=["minimize", "maximize"])
@pytest.mark.parametrize("quadratic", [False, True], ids=["linear", "quadratic"])
@pytest.mark.parametrize("seed", range(24))
def test_optimality_conditions(seed, quadratic, sign):
    problem = generate(seed, quadratic, inequality_count=seed % 4)
    assert_optimal(problem, solve(handle_for(problem, sign)), sign)


@pytest.mark.parametrize("seed", range(100, 120))
def test_linear_programs_against_scipy(seed):
    problem = generate(seed, quadratic=False, inequality_count=0)
    constraint = scipy.optimize.LinearConstraint(problem.rows, problem.lower, problem.upper)
    expected = scipy.optimize.milp(problem.cost, constraints=constraint, bounds=(-np.inf, np.inf))
    assert solve(handle_for(problem, 1)).rinfo[0] == pytest.approx(expected.fun, abs=TOLERANCE)
