"""The LP and SOCP solvers give the same verdict and value in any units."""

import functools
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import nagio
from sdpa import opt
from tests.sdpa.opt.solvers.highs_clarabel.twin import triplets
from tests.sdpa.opt.support import quiet

LP, SOCP = opt.handle_solve_lp_ipm, opt.handle_solve_socp_ipm
INF = np.inf


class Model:
    """Small, with integer data, and often infeasible or unbounded."""

    def __init__(self, seed, is_linear):
        self.random = random = np.random.default_rng(seed)
        n, m = random.integers(3, 8), random.integers(1, 6)
        self.rows, self.cost = random.integers(-4, 5, (m, n)), random.integers(-4, 5, n)
        self.upper = random.integers(-4, 8, m) + 0.37
        self.lower = np.where(random.random(m) < 0.2, self.upper, -INF)
        self.bounds = np.where(random.random((2, n)) < [[0.7], [0.4]], [[0], [5]], [[-INF], [INF]])
        has_cone, has_ball, has_square = random.random(3) < 0.5 * (not is_linear)
        self.members = random.permutation(n)[: 3 * has_cone]
        self.ball = random.normal(size=(n * has_ball, n))
        self.square = random.normal(size=(n * has_square, n))

    def handle(self, decades=0, idle=INF, least=0.0):
        """With the units of x and of the objective. `idle` and `least` replace inf and 0."""

        def units(count):
            return 10 ** self.random.uniform(-decades / 2, decades / 2, count)

        v, r, (w, q) = units(len(self.cost)), units(len(self.rows)), units(2)
        v[self.members] = v[0]
        handle = quiet(len(v), "Infinite Bound Size = 1e100")
        index, bounds = np.arange(1, len(v) + 1), np.clip(self.bounds, -idle, idle)
        opt.handle_set_linobj(handle, w * self.cost * v)
        opt.handle_set_simplebounds(handle, *np.where(bounds, bounds, least) / v)
        matrix = r[:, None] * self.rows * v
        opt.handle_set_linconstr(handle, r * self.lower, r * self.upper, *triplets(matrix))
        if len(self.members):
            opt.handle_set_group(handle, "Q", 0, self.members + 1)
        if len(self.ball):
            factor = triplets(q**0.5 * self.ball * v)
            opt.handle_set_qconstr_fac(handle, -20 * q, len(v), 0, None, None, *factor)
        if len(self.square):
            hessian = np.triu(w * (self.square * v).T @ (self.square * v))
            opt.handle_set_quadobj(handle, index, w * self.cost * v, *triplets(hessian))
        return handle, v, w

    def by_scipy(self):
        is_equal = self.lower == self.upper
        parts = (
            self.rows[~is_equal],
            self.upper[~is_equal],
            self.rows[is_equal],
            self.upper[is_equal],
        )
        if linprog(0 * self.cost, *parts, self.bounds.T).status:
            return 51, None
        result = linprog(self.cost, *parts, self.bounds.T)
        return 52 if result.status else 0, result.fun

    def boxed_optimum(self, bound):
        """Of an unbounded LP, once a vast bound replaces each infinite one.

        The optimum is linear in the bound from some size on, so two moderate ones give it.
        """
        is_equal = self.lower == self.upper
        rows = (part[mask] for mask in (~is_equal, is_equal) for part in (self.rows, self.upper))
        solve = functools.partial(linprog, self.cost, *rows)
        low, high = (solve(np.clip(self.bounds, -size, size).T).fun for size in (1e5, 1e6))
        return high + (high - low) / 9e5 * (bound - 1e6)


def outcome(solve, handle, v, w):
    """errno, and the objective in the model's own units."""
    with warnings.catch_warnings(action="error"):
        try:
            return 0, solve(handle).rinfo[0] / w
        except (nagio.NagValueError, nagio.NagWarning) as report:
            return report.errno, report.return_data.rinfo[0] / w


def disguises(model, errno):
    yield model.handle(decades=20)
    yield model.handle(decades=20, least=1e-11)
    if errno != 52:
        yield model.handle(decades=20, idle=10 ** model.random.uniform(6, 25))


@pytest.mark.parametrize(("solve", "is_linear"), [(LP, True), (SOCP, True), (SOCP, False)])
def test_any_units_idle_bounds_and_tiny_ones(solve, is_linear):
    for seed in range(40):
        model = Model(seed, is_linear)
        errno, optimum = model.by_scipy() if is_linear else outcome(solve, *model.handle())
        for disguise in disguises(model, errno):
            found, value = outcome(solve, *disguise)
            assert found == errno, seed
            assert errno or value == pytest.approx(optimum, rel=1e-5, abs=1e-5), seed


@pytest.mark.parametrize("solve", [LP, SOCP])
def test_a_vast_bound_that_is_reached_leaves_the_small_rows_exact(solve):
    handle = quiet(3)
    opt.handle_set_linobj(handle, [-1e-12, -3, -5])
    opt.handle_set_simplebounds(handle, [0, 0, 0], [1e12, 1e15, 5])
    rows = triplets(np.array([[0, 1, 2], [0, 2, 1], [-1, 1, 0]]))
    opt.handle_set_linconstr(handle, [-INF] * 3, [14, 16, 1], *rows)
    assert_allclose(solve(handle).x, [1e12, 6, 4], rtol=1e-5)


@pytest.mark.parametrize("size", [1e-9, 2e-4, 2e9])
def test_multipliers_come_back_in_the_users_units(size):
    handle = quiet(3)  # min x^2 + y^2 + t size, with x + y >= 2 size and t >= |(x, y)|
    opt.handle_set_quadobj(handle, [3], [size], [1, 2], [1, 2], [2, 2])
    opt.handle_set_linconstr(handle, 2 * size, INF, [1, 1], [1, 2], [1, 1])
    opt.handle_set_group(handle, "Q", 0, [3, 1, 2])
    x, u, uc, *_ = SOCP(handle)
    half = 0.5**0.5
    expected = [1, 1, 2 * half, 2 + half, 0, 1, -half, -half]
    assert_allclose(np.concatenate([x, u, uc]) / size, expected, atol=1e-4)


@pytest.mark.parametrize("seed", [484, 1248, 1474, 1606, 1943, 2315, 2793, 3118])
def test_a_vast_box_round_an_unbounded_lp_is_neither_infeasible_nor_unbounded(seed):
    model = Model(seed, is_linear=True)
    for trial in range(5):  # Each seed has one that misled HiGHS.
        sizes = 10 ** model.random.uniform(6, 30, (len(model.cost),) if trial % 2 else ())
        for solve in (LP, SOCP)[: 1 + (trial < 2)]:
            found, value = outcome(solve, *model.handle(decades=20 * (trial < 4), idle=sizes))
            assert found in (0, 24, 50)
            assert (
                found or trial % 2 or value == pytest.approx(model.boxed_optimum(sizes), rel=1e-5)
            )


def test_an_optimum_that_is_not_attained_is_only_near():
    """Small residuals at a huge x left the objective wrong in its fifth digit."""
    model = Model(1995, is_linear=False)
    assert outcome(SOCP, *model.handle(decades=20))[0] == 50
