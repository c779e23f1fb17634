"""A model's file has the model's optimum, for our solver and for CSDP."""

import io
import re
import shutil
import subprocess

import numpy as np
import pytest

cp = pytest.importorskip("cvxpy")

import nagio  # noqa: E402
import sdpa  # noqa: E402
from sdpa.cvxpy import write  # noqa: E402
from sdpa.solver import solve  # noqa: E402
from tests.sdpa.cvxpy import models  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")


def exported(problem):
    write(problem, file := io.StringIO())
    return sdpa.read(io.StringIO(file.getvalue()))


@pytest.mark.parametrize("seed", range(6))
def test_the_file_has_the_models_verdict_and_value(seed):
    problem, answer = models.mixed(seed)
    solution = solve(exported(problem))
    assert solution.status == answer
    assert solution.objective == pytest.approx(problem.solve(solver=cp.CLARABEL), rel=1e-6)


def test_a_maximum_with_a_constant_is_negated_and_the_file_gains_from_the_dual_form():
    model = models.max_cut(30)
    model = cp.Problem(cp.Maximize(model.objective.expr + 7), model.constraints)
    problem = exported(model)
    solution = solve(problem)
    assert "maximises" in problem.comments[0]
    assert "the dual form" in solution.presolve
    assert -solution.objective == pytest.approx(model.solve(solver=cp.CLARABEL), rel=1e-6)


@pytest.mark.skipif(not shutil.which("csdp"), reason="CSDP is not installed")
@pytest.mark.parametrize(
    "build", [models.lyapunov, models.ground_state, models.nearest_correlation]
)
def test_csdp_finds_the_optimum(build, tmp_path):
    write(model := build(8), path := tmp_path / "model.dat-s")
    log = subprocess.run(["csdp", path], capture_output=True, text=True, cwd=tmp_path).stdout
    found = float(re.search(r"Dual objective value: (\S+)", log)[1])
    assert found == pytest.approx(model.solve(solver=cp.CLARABEL), rel=1e-5, abs=1e-7)


def test_a_unit_takes_the_file():
    manager, file = nagio.FileObjManager(), io.StringIO()
    write(models.max_cut(3), manager.unit_from_fileobj(file), io_manager=manager)
    assert sdpa.read(io.StringIO(file.getvalue())) == exported(models.max_cut(3))


def test_integers_are_marked_and_booleans_are_bounded():
    x, whole, flags = cp.Variable(), cp.Variable(integer=True), cp.Variable(2, boolean=True)
    objective = cp.Minimize(x + 2 * whole + 3 * flags[0] - 4 * flags[1])
    problem = exported(cp.Problem(objective, [x >= 0, whole >= 0.5]))
    assert sorted(problem.cvec[problem.integer_vars]) == [-4, 2, 3]
    with pytest.warns(nagio.NagWarning, match="relaxation"):
        assert solve(problem).objective == pytest.approx(-3)


def test_a_problem_with_no_constraint_still_makes_a_file():
    assert solve(exported(cp.Problem(cp.Minimize(cp.Variable())))).status == "unbounded"


def test_a_refusal_leaves_the_old_file(tmp_path):
    (path := tmp_path / "model.dat-s").write_text("old")
    x = cp.Variable()
    with pytest.raises(cp.SolverError):
        write(cp.Problem(cp.Minimize(cp.exp(x))), path)
    with pytest.raises(nagio.NagValueError, match="no variables"):
        write(cp.Problem(cp.Minimize(1)), path)
    with pytest.raises(nagio.NagValueError, match="NaN or infinity"):
        write(cp.Problem(cp.Minimize(x), [x == np.inf]), path)
    with pytest.raises(nagio.NagTypeError, match=r"cvxpy\.Problem"):
        write(x, path)
    assert path.read_text() == "old"
