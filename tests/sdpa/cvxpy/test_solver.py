"""CVXPY's own tests of a solver, agreement with Clarabel, and the statuses and options."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

cp = pytest.importorskip("cvxpy")

from cvxpy.tests import solver_test_helpers as standard  # noqa: E402

import nagio  # noqa: E402
from sdpa.cvxpy import NAGIO  # noqa: E402
from sdpa.solver.presolve.forms import choice  # noqa: E402
from sdpa.solver.run import Run  # noqa: E402
from tests.sdpa.cvxpy import models  # noqa: E402

pytestmark = pytest.mark.filterwarnings(
    "ignore:Solution may be inaccurate", "ignore:.*dimension greater than 2"
)

SUITES = standard.StandardTestLPs, standard.StandardTestSOCPs, standard.StandardTestSDPs
CERTIFICATES = standard.StandardTestInfeasibleProblems
STANDARD = [
    *(getattr(suite, name) for suite in SUITES for name in vars(suite) if name.startswith("test_")),
    CERTIFICATES.test_lp_ineq_constraints,
    CERTIFICATES.test_lp_eq_constraints,
    CERTIFICATES.test_soc,
    CERTIFICATES.test_psd_cone,
]


@pytest.fixture(params=["stated form", "dual form"])
def each_form(request, monkeypatch):
    monkeypatch.setattr(choice, "LEAST_GAIN", 1e-9 if request.param == "dual form" else 1e9)


@pytest.mark.parametrize(
    "test", [test for test in STANDARD if "_mi_" not in test.__name__], ids=lambda t: t.__name__
)
def test_cvxpys_standard_tests(test, each_form):
    # The first runs only beside SDPA, and the second only on a solver with bounds of its own.
    if test.__name__ in ("test_lp_7", "test_lp_bound_attr"):
        (helper := getattr(standard, test.__name__.removeprefix("test_"))()).solve(NAGIO())
        helper.verify_objective(places=4)
    else:
        test(solver=NAGIO())


@pytest.mark.parametrize("seed", range(12))
def test_random_models_agree_with_clarabel(seed, each_form):
    (ours, answer), theirs = models.mixed(seed), models.mixed(seed)[0]
    ours.solve(solver=NAGIO())
    theirs.solve(solver=cp.CLARABEL)
    assert ours.status == theirs.status.removesuffix("_inaccurate") == answer
    assert ours.value == pytest.approx(theirs.value, rel=1e-6, abs=1e-6)
    if answer == "optimal":
        assert max(np.max(each.violation()) for each in ours.constraints) < 1e-6
        for number in (0, 3, 4, 5, 6, 7):  # The redundant equalities have many multipliers.
            duals = (problem.constraints[number].dual_value for problem in (ours, theirs))
            assert_allclose(*duals, atol=2e-3)


def test_a_matrix_variable_is_solved_with_a_schur_matrix_for_its_equalities():
    problem = models.max_cut(30)
    problem.solve(solver=NAGIO())
    assert "Schur matrix of order 30, not 465" in problem.solver_stats.extra_stats.presolve
    semidefinite, diagonal = problem.constraints
    assert problem.value == pytest.approx(diagonal.dual_value.sum(), rel=1e-6)
    assert np.linalg.eigvalsh(semidefinite.dual_value)[0] > -1e-7
    assert problem.value == pytest.approx(models.max_cut(30).solve(solver=cp.CLARABEL), rel=1e-6)


def test_a_symmetry_constraint_costs_nothing_and_has_its_multipliers():
    cost, x = np.random.default_rng(0).normal(size=(30, 30)), cp.Variable((30, 30))
    constraints = semidefinite, symmetry, diagonal = [x >> 0, x == x.T, cp.diag(x) == 1]
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(cost, x))), constraints)
    problem.solve(solver=NAGIO())
    assert "Schur matrix of order 30, not 465" in problem.solver_stats.extra_stats.presolve
    forces = symmetry.dual_value - symmetry.dual_value.T + np.diag(diagonal.dual_value)
    assert_allclose(cost + forces, semidefinite.dual_value, atol=1e-6)
    assert_allclose(x.value, x.value.T, atol=0)


def test_a_parameter_may_tie_variables_and_untie_them():
    x, ratio = cp.Variable(2), cp.Parameter()
    constraints = [x[0] == ratio * x[1], x >= [1, 2]]
    problem = cp.Problem(cp.Minimize(cp.sum(x)), constraints)
    for ratio.value, optimum in ((1, 4), (2, 6), (1, 4), (-1, np.inf)):
        assert problem.solve(solver=NAGIO()) == pytest.approx(optimum)
    tie, limits = (constraint.dual_value for constraint in constraints)
    assert_allclose(limits, [tie, tie])  # The certificate adds up to 0 >= 1.


def test_a_hermitian_variable_has_no_rows_for_its_ties():
    problem = models.ground_state(20)
    problem.solve(solver=NAGIO())
    assert "Schur matrix of order 1, not 400" in problem.solver_stats.extra_stats.presolve
    energy = models.hermitian(np.random.default_rng(0), 20)
    levels, states = np.linalg.eigh(energy)
    assert problem.value == pytest.approx(levels[0], rel=1e-6)
    assert_allclose(
        problem.variables()[0].value, np.outer(states[:, 0], states[:, 0].conj()), atol=1e-5
    )
    dual, expected = problem.constraints[0].dual_value, energy - levels[0] * np.eye(20)
    assert_allclose(dual / dual.trace(), expected / expected.trace(), atol=1e-6)  # 1.9.0 halves it.


@pytest.mark.parametrize("length", [1, 2, 3, 9, 10, 11, 300])
def test_second_order_cones_of_each_length(length):
    rng = np.random.default_rng(length)
    x, centre, cost = cp.Variable(length), rng.normal(size=length), rng.normal(size=length)
    ball = cp.SOC(cp.Constant(2), x - centre)
    cp.Problem(cp.Minimize(cost @ x), [ball]).solve(solver=NAGIO())
    assert_allclose(x.value, centre - 2 * cost / np.linalg.norm(cost), atol=1e-4)
    assert_allclose(ball.dual_value[0], np.linalg.norm(cost), rtol=1e-5)
    assert_allclose(ball.dual_value[1].ravel(), cost, atol=1e-5)


def test_models_with_no_cone_or_with_infinite_limits():
    x = cp.Variable(2)

    def outcome(objective, *constraints):
        problem = cp.Problem(cp.Minimize(objective), list(constraints))
        return problem.solve(solver=NAGIO()), problem.status

    assert outcome(cp.sum(x)) == (-np.inf, "unbounded")
    assert outcome(cp.sum(x) + 1, x == 2) == (pytest.approx(5), "optimal")
    assert outcome(0, x == 2, x[0] == 3) == (np.inf, "infeasible")
    assert outcome(-cp.sum(x), x <= [np.inf, 1], x <= 4) == (pytest.approx(-5), "optimal")
    assert outcome(0, x <= [-np.inf, 1]) == (np.inf, "infeasible")


def test_other_cones_and_integers_get_cvxpys_error():
    x, whole = cp.Variable(), cp.Variable(integer=True)
    with pytest.raises(cp.SolverError, match="NAGIO cannot solve"):
        cp.Problem(cp.Minimize(cp.exp(x) - x)).solve(solver=NAGIO())
    with pytest.raises(cp.SolverError, match="mixed-integer"):
        cp.Problem(cp.Minimize(whole), [whole >= 0.5]).solve(solver=NAGIO())


@pytest.mark.parametrize("limit", [{"max_iterations": 2}, {"time_limit": 0}])
def test_a_limit_is_a_user_limit_with_a_point(limit):
    problem = models.max_cut(6)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=NAGIO(), **limit)
    assert problem.status == cp.USER_LIMIT
    assert problem.solver_stats.num_iters == limit.get("max_iterations", 0)
    assert np.isfinite(problem.value)


def test_tolerances_are_honoured():
    def errors(**options):
        problem = models.max_cut(6)
        problem.solve(solver=NAGIO(), **options)
        return np.abs(problem.solver_stats.extra_stats.dimacs)

    assert 1e-6 < errors(tol=1e-2).max() <= 1e-2
    assert errors(tol=1e-10).max() <= 1e-10
    assert errors(tol=1e-2, tol_gap=1e-9)[4:].max() <= 1e-9


def test_a_stall_is_an_error_with_its_reason():
    """Unbounded, but along no ray."""
    x, y = cp.Variable(), cp.Variable()
    problem = cp.Problem(cp.Minimize(x), [cp.bmat([[1, x], [x, y]]) >> 0])
    with pytest.raises(cp.SolverError, match="stalled: no Y is feasible"):
        problem.solve(solver=NAGIO())


def test_a_value_that_only_rounding_supports_is_not_called_optimal():
    """The moment relaxation whose optimum is 0, though the least violation makes it 1."""
    order = 6
    moments = cp.Variable((order + 1, order + 1), PSD=True)
    ties = [moments[0, 0] == 1, moments[1:, :-1] == moments[:-1, 1:]]
    signs = [moments[1:, :-1] >> 0, moments[1:, 1:] - moments[:-1, :-1] >> 0]
    with pytest.raises(cp.SolverError, match="stalled"):
        cp.Problem(cp.Minimize(moments[0, 1]), ties + signs).solve(solver=NAGIO())


def test_ctrl_c_is_passed_on(monkeypatch):
    monkeypatch.setattr(Run, "step", lambda run: run.stop() or run.progress)
    with pytest.raises(KeyboardInterrupt):
        models.max_cut(4).solve(solver=NAGIO())


def test_wrong_options_are_named():
    with pytest.raises(nagio.NagTypeError, match=r"no option 'eps'\. It has tol, "):
        models.max_cut(4).solve(solver=NAGIO(), eps=1e-3)
    with pytest.raises(nagio.NagValueError, match="tol_gap is -1"):
        models.max_cut(4).solve(solver=NAGIO(), tol_gap=-1)


def test_only_a_verbose_solve_prints_and_its_objective_has_the_constant(capsys):
    x = cp.Variable()
    problem = cp.Problem(cp.Minimize(x + 100), [x >= 1])
    problem.solve(solver=NAGIO())
    assert capsys.readouterr().out == ""
    problem.solve(solver=NAGIO(), solver_verbose=True, warm_start=False)
    *_, last_row, status = capsys.readouterr().out.splitlines()
    assert "1.0100000e+02" in last_row
    assert status.endswith("Status: optimal")


def test_a_parameter_is_compiled_once_and_a_warm_start_saves_iterations():
    cost = models.symmetric(np.random.default_rng(0), 25)
    x, shift = cp.Variable((25, 25), PSD=True), cp.Parameter(value=1.0)
    problem = cp.Problem(cp.Minimize(cp.trace(cost @ x)), [cp.diag(x) == shift])
    first = problem.solve(solver=NAGIO())
    cold, compiled = problem.solver_stats.num_iters, problem._cache.param_prog
    shift.value = 1.0001
    assert problem.solve(solver=NAGIO()) == pytest.approx(1.0001 * first, rel=1e-6)
    assert problem._cache.param_prog is compiled
    assert problem.solver_stats.num_iters < cold


def test_without_cvxpy_the_import_says_what_to_install():
    code = "import sys; sys.modules['cvxpy'] = None; import sdpa.solver; import sdpa.cvxpy"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "ImportError: sdpa.cvxpy needs CVXPY 1.9 or later" in result.stderr
