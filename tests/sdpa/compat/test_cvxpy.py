"""CVXPY finds the drop-in, and gets from it what it gets from Clarabel."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdpa.compat import install
from tests.sdpa.compat.support import python

# Before the drop-in is installed, so that no other test finds NAG in its lists.
cp = pytest.importorskip("cvxpy")


@pytest.fixture(autouse=True)
def drop_in(no_drop_in):
    install()


def generated(kind, fate, seed):
    """If it is to have an optimum, that and its duals are unique."""
    random = np.random.default_rng(seed)
    n = random.integers(3, 9)
    x, spare = cp.Variable(n), cp.Variable()
    inside, rows, equal = (
        random.normal(size=n),
        random.normal(size=(n, n)),
        random.normal(size=(2, n)),
    )
    objective = random.normal(size=n) @ x + spare + 1.5
    constraints = [
        rows @ x <= rows @ inside + random.uniform(0.1, 1, n),
        equal @ x == equal @ inside,
        x >= inside - 3,
        x <= inside + 3,
    ]
    if kind != "LP":
        objective += (
            cp.quad_form(x, rows.T @ rows) if seed % 2 else cp.sum_squares(equal @ x - x[0])
        )
    if kind == "SOCP":
        constraints += [
            cp.SOC(x[0] - inside[0] + 1, rows @ (x - inside)),
            cp.norm(x - inside) <= 0.7,
        ]
    if fate != "unbounded":
        constraints.append(spare >= 1)
    if fate == "infeasible":
        constraints.append(cp.sum(x - inside) >= 3 * n + 1)
    return cp.Problem(cp.Minimize(objective) if seed % 3 else cp.Maximize(-objective), constraints)


def solved(problem, **how):
    problem.solve(**how)
    if problem.status != "optimal":
        return problem.status, problem.value, []
    duals = (part for c in problem.constraints for part in c.dual_variables)
    values = [np.ravel(variable.value) for variable in (*problem.variables(), *duals)]
    return problem.status, problem.value, np.concatenate(values)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("fate", ["optimal", "infeasible", "unbounded"])
@pytest.mark.parametrize("kind", ["LP", "QP", "SOCP"])
def test_we_agree_with_clarabel(kind, fate, seed):
    status, value, numbers = solved(generated(kind, fate, seed), solver="CLARABEL")
    assert status == fate
    for how in {}, {"solver": "NAG"}:
        ours = solved(problem := generated(kind, fate, seed), **how)
        assert problem.solver_stats.solver_name == "NAG"
        assert ours[:2] == (status, pytest.approx(value, rel=1e-6, abs=1e-6))
        assert_allclose(ours[2], numbers, rtol=1e-3, atol=1e-3 if kind == "SOCP" else 1e-5)


@pytest.mark.parametrize("seed", [22, 27, 54])
def test_a_second_try_settles_what_clarabel_alone_only_suspects(seed):
    assert solved(generated("QP", "unbounded", seed))[0] == "unbounded"


X = cp.Variable(2)


@pytest.mark.parametrize(
    ("objective", "constraints", "value"),
    [
        (cp.sum_squares(X - 1), [], 0),
        (cp.quad_form(X, np.eye(2)) + X[0], [], -0.25),
        (X[0], [], -np.inf),
        (0, [X >= 1], 0),
        (0 * X[0], [], 0),
        (X[0], [0 * X[1] <= 1, X >= 2, np.inf >= X], 2),
        (X[0], [0 * X[1] >= 1], np.inf),
        (cp.quad_form(X, np.zeros((2, 2))) + X[0], [X >= 1], 1),
        (X[0], [cp.SOC(X[0], cp.Constant([3, 4]))], 5),
        (-cp.geo_mean(X), [X <= [1, 4]], -2),
    ],
)
def test_odd_models(objective, constraints, value):
    problem = cp.Problem(cp.Minimize(objective), constraints)
    assert problem.solve(solver="NAG") == pytest.approx(value, abs=1e-6)


def test_options_and_the_log(capfd):
    problem = generated("SOCP", "optimal", 1)
    problem.solve(solver="NAG")
    assert capfd.readouterr().out == ""
    with pytest.raises(cp.SolverError):
        problem.solve(solver="NAG", verbose=True, nag_params={"SOCP Iteration Limit": 2})
    assert "Status: the iteration limit was reached" in capfd.readouterr().out


def test_under_nagio_run_and_the_manuals_way_to_turn_it_off(tmp_path, monkeypatch):
    (tmp_path / "script.py").write_text(
        "import cvxpy as cp\n"
        "x = cp.Variable()\n"
        "problem = cp.Problem(cp.Minimize(x), [x >= 2])\n"
        "for solver in None, 'NAG':\n"
        "    print(round(problem.solve(solver=solver)), problem.solver_stats.solver_name)\n"
    )
    monkeypatch.setenv("CVXPY_DEFAULT_TO_COMMERCIAL_SOLVERS", "0")
    outcome = python("-m", "sdpa", "run", "script.py", cwd=tmp_path)
    assert outcome == (0, "2 CLARABEL\n2 NAG\n", "")
