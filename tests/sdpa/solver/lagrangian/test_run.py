"""The method on its own: known optima, saddles, units, and problems with no solution."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_continuous_are

import sdpa
from sdpa.solver.lagrangian.model import BilinearModel, BilinearVerdict, Controls
from sdpa.solver.lagrangian.run import BilinearRun
from sdpa.solver.model import Model
from tests import data
from tests.sdpa.solver.lagrangian import problems
from tests.sdpa.solver.lagrangian.problems import INF, Case

SWAP = np.array([[0, 1], [1, 0]])
ONE_WAY = 3 - 2 * np.eye(8) - 4.2 * np.pad(SWAP, (6, 0))


def solved(model, x=None, **controls):
    start = np.zeros(len(model.linear.cost)) if x is None else np.array(x, float)
    run = BilinearRun(model, Controls(**controls), start)
    while run.verdict is None:
        run.step()
    return run.verdict, run.report()


SMALL = {
    "control1",
    "control2",
    "hinf2",
    "hinf4",
    "hinf9",
    "mcp100",
    "qap5",
    "theta1",
    "truss1",
    "truss3",
    "truss7",
}


@pytest.mark.parametrize("row", data.rows("sdplib", where=lambda row: row["name"] in SMALL))
def test_linear_problems_of_sdplib(row):
    verdict, report = solved(BilinearModel(Model.from_problem(sdpa.read(row["path"]))))
    assert verdict in (BilinearVerdict.optimal, BilinearVerdict.near_optimal)
    assert report.objective == pytest.approx(float(row["csdp_objective"]), rel=1e-5)


@pytest.mark.parametrize("row", data.rows("sdplib", where=lambda row: row["name"][:3] == "inf"))
def test_sdplibs_problems_with_no_solution(row):
    verdict, _ = solved(BilinearModel(Model.from_problem(sdpa.read(row["path"]))))
    assert verdict.name == row["optimum"]


# In each, x = 0 is stationary: for the objective, or for the violation.
SADDLES = {
    "the top of a dome": (Case([0, 0], lower=-1, upper=1, hessian=-np.eye(2)), -1),
    "a corner": (Case([0, 0], lower=0, upper=1, hessian=-SWAP), -1),
    "a corner with one way down": (Case([0] * 8, lower=0, upper=1, hessian=ONE_WAY), -0.2),
    "a faint slope": (Case([0, 1], lower=[-1, 0], upper=1, hessian=np.diag([-2e-4, 0])), -1e-4),
    "no way down is feasible": (Case([0, 0], lower=0, hessian=SWAP), 0),
    "inside a ring": (Case([0, 0], lambda x: [x @ x - 1], hessian=np.diag([2, 4])), 1),
    "between two branches": (Case([0, 0], lambda x: [x[0] * x[1] - 1], hessian=2 * np.eye(2)), 2),
    "a curved edge": (Case([0, 1], lambda x: [x[0] ** 2 + x[1], 1 - x[0] ** 2]), -1),
    "a curved block": (
        Case([0, 0, 1], lambda x: [np.diag([x[2] + x[0] * x[1], 2 - x[:2] @ x[:2]])]),
        -1,
    ),
    "along dependent equalities": (
        Case([0, 0], lower=-2, upper=2, hessian=-np.eye(2), equalities=([[1, 1], [2, 2]], [0, 0])),
        -4,
    ),
}
AWKWARD = {
    "a circle, with no interior": (Case([1, 1], lambda x: [x @ x - 1, 1 - x @ x]), -(2**0.5)),
    "complementarity": (Case([-2, -1], lambda x: [-x[0] * x[1]], lower=0, hessian=np.eye(2)), -2),
    "concave across an equality": (
        Case([0, 1], hessian=np.diag([-100, 2]), equalities=([[1, 0]], [1])),
        -50.25,
    ),
    "a huge box": (Case([0], lower=-1e9, upper=1e9, hessian=-np.eye(1)), -5e17),
    "a far solution": (Case([-1, 0], lambda x: [1e6 - x[0] * x[1]], lower=[0, 1e-2]), -1e8),
    "idle bounds": (Case([0, 1], problems.example_b().blocks, [0, -1e12], [1e15, 1e12]), -2),
    "an infimum": (Case([1, 0], lambda x: [x[0] * x[1] - 1], lower=0), 0),
}


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize(("case", "optimum"), (SADDLES | AWKWARD).values(), ids=SADDLES | AWKWARD)
def test_known_optima_from_zero(case, optimum, sparse):
    verdict, report = solved(case.model(), sparse=sparse, detect_blocks=sparse)
    assert verdict is BilinearVerdict.optimal
    assert case.objective(report.x) == pytest.approx(optimum, rel=1e-6, abs=1e-6)
    assert case.violation(report.x) <= 1e-7 * max(1, abs(report.x).max())


@pytest.mark.parametrize("x", [[0.5, 0.5], [0.5, 1], [1, 0.5]])
def test_a_saddle_that_the_user_gives_is_left(x):
    case = Case([1, 1], lower=0, upper=1, hessian=-2 * np.eye(2))
    assert_allclose(abs(solved(case.model(), x)[1].x - 0.5), 0.5, atol=1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("case", "start", "optimum"),
    [
        (problems.example_a(), [0] * 5, 2),
        (problems.example_b(), [0, 0], -2),
        (problems.example_c(), [1, 1.5, 0], -0.956532),
    ],
    ids="ABC",
)
def test_units_do_not_matter(case, start, optimum, seed):
    model, scales, unit = problems.in_other_units(case.model(), seed, spread=6)
    verdict, report = solved(model, start / scales)
    assert verdict is BilinearVerdict.optimal
    assert report.objective / unit == pytest.approx(optimum, rel=1e-5)
    assert case.violation(report.x * scales) < 1e-5


@pytest.mark.parametrize("seed", range(3))
def test_with_every_state_measured_the_gain_is_riccatis(seed):
    A, B, _ = problems.plant(seed, 4)
    P = solve_continuous_are(A, B, np.eye(4), np.eye(B.shape[1]))
    verdict, report = solved(problems.feedback(A, B, np.eye(4)).model())
    assert verdict is BilinearVerdict.optimal
    assert report.objective == pytest.approx(np.trace(P), rel=1e-6)
    assert_allclose(report.x[10:], (-B.T @ P).ravel(), atol=1e-3)


@pytest.mark.parametrize("form", ["quadratic", "lyapunov"])
@pytest.mark.parametrize("seed", range(4))
def test_unstable_plants_are_stabilised(form, seed):
    A, B, C = problems.plant(seed, 4 + seed)
    verdict, report = solved(problems.feedback(A, B, C, form).model())
    K = report.x[-B.shape[1] * len(C) :].reshape(-1, len(C))
    assert verdict is BilinearVerdict.optimal
    assert np.linalg.eigvals(A + B @ K @ C).real.max() < 0


UNBOUNDED = {
    "concave": Case([0], hessian=-np.eye(1)),
    "along a bound": Case([0, 0], lower=0, upper=[INF, 1], hessian=-SWAP),
    "along an equality": Case([0, 0], hessian=np.diag([-3, 1]), equalities=([[1, -1]], [1])),
    "over a hyperbola": Case([-1, 0], lambda x: [x[0] * x[1] - 1], lower=0),
    "in a parabola": Case([-1, 0], lambda x: [x[1] - x[0] ** 2]),
    "in a block": Case([-1, 0], lambda x: [[[x[0] * x[1], 1], [1, x[1]]]]),
}


@pytest.mark.parametrize("case", UNBOUNDED.values(), ids=UNBOUNDED)
def test_unbounded_comes_with_a_feasible_point_far_down(case):
    verdict, report = solved(case.model())
    assert verdict is BilinearVerdict.unbounded
    assert case.objective(report.x) < -1e4
    assert case.violation(report.x) <= 1e-13 * abs(report.x).max()


INFEASIBLE = {
    "a square": Case([1], lambda x: [-1 - x[0] ** 2]),
    "barely": Case([1], lambda x: [-1e-5 - x[0] ** 2]),
    "outside a box": Case([1, 1], lambda x: [x[0] * x[1] - 2], lower=0, upper=1),
    "a block": Case([1, 0], lambda x: [[[x[0] * x[1], 2], [2, 1]]], lower=-1, upper=1),
    "with a free cost": Case([0, -1], lambda x: [-1 - x[0] ** 2]),
    "equalities": Case([0, 0], hessian=-np.eye(2), equalities=([[1, 1], [1, 1]], [0, 1])),
    "the linear part": Case([1, 0], lambda x: [x[0] * x[1], x[0] - 1, -x[0]]),
}


@pytest.mark.parametrize("case", INFEASIBLE.values(), ids=INFEASIBLE)
def test_infeasible(case):
    assert solved(case.model())[0] is BilinearVerdict.infeasible


def test_a_huge_factor_does_not_pass_off_a_tiny_violation():
    case = Case([1, 0], lambda x: [x[0] * x[1] - 1, x[0], -x[1]])
    verdict, _ = solved(case.model(), max_iterations=30)
    assert verdict not in (BilinearVerdict.optimal, BilinearVerdict.near_optimal)
