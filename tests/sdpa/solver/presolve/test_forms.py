"""The dual form is chosen where it is cheaper, and gives what the stated form gives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sdpa import Problem
from sdpa.solver import solve
from sdpa.solver.interior.newton.system import Breakdown
from sdpa.solver.interior.workspace import Workspace
from sdpa.solver.model import Model, Start
from sdpa.solver.presolve.forms import choice
from sdpa.solver.search import attempts
from tests.sdpa.solver import checks, generated
from tests.sdpa.solver.search.disguised import (
    as_its_dual,
    disguised,
    finish,
    grade,
    with_matrix_variables,
)


@pytest.fixture
def always_dual(monkeypatch):
    monkeypatch.setattr(choice, "LEAST_GAIN", 1e-9)


def least_eigenvalue(order, is_complex=False, stray=0.0):
    """min tr(C X) with tr X >= 1 and a variable for each entry of X, and the least eigenvalue."""
    rng = np.random.default_rng(order)
    half = rng.normal(size=(order, order)) + 1j * is_complex * rng.normal(size=(order, order))
    cost = half @ half.conj().T + np.eye(order)
    basis = []
    for i, j in zip(*np.triu_indices(order), strict=True):
        for value in (1, 1j) if is_complex and i < j else (1,):
            basis.append(np.zeros((order, order), complex))
            basis[-1][i, j], basis[-1][j, i] = value, np.conj(value)

    def real(x):
        return np.block([[x.real, -x.imag], [x.imag, x.real]]) if is_complex else x.real

    matrices = [[real(0 * cost), [1]], *([real(x), [x.trace().real]] for x in basis)]
    matrices[0][0][0, 0] = -stray
    problem = Problem.from_matrices([np.trace(cost @ x).real for x in basis], matrices)
    return problem, np.linalg.eigvalsh(cost)[0]


@pytest.mark.parametrize(("order", "is_complex", "count"), [(30, False, 465), (22, True, 484)])
def test_a_file_with_a_variable_for_each_entry(order, is_complex, count):
    problem, optimum = least_eigenvalue(order, is_complex)
    checks.assert_optimal(problem, solution := solve(problem), optimum)
    assert solution.presolve == f"the dual form has a Schur matrix of order 1, not {count}"


def test_one_entry_that_breaks_the_complex_shape_is_heeded(always_dual):
    problem, _ = least_eigenvalue(4, is_complex=True, stray=1e-3)
    checks.assert_optimal(problem, solution := solve(problem))
    assert "order 21, not 16" in solution.presolve


def test_an_inequality_in_few_variables_stays_as_it_is():
    assert "dual form" not in solve(generated.planted(0)[0]).presolve


def test_both_forms_give_the_same_point_and_multipliers(monkeypatch):
    model = as_its_dual(Model.from_problem(generated.planted(0)[0]))
    stated, w = finish(model, gap_tolerance=1e-9)
    monkeypatch.setattr(choice, "LEAST_GAIN", 1e-9)
    dual, dual_w = finish(model, gap_tolerance=1e-9)
    assert "dual form" in dual.presolve
    assert dual.objective == pytest.approx(stated.objective, rel=1e-8)
    assert_allclose(dual_w, w, atol=1e-4)
    for ours, theirs in zip(dual.dual, stated.dual, strict=True):
        assert_allclose(ours, theirs, atol=1e-4)


def test_planted_answers_in_the_dual_form(always_dual):
    cases = [disguised(seed) for seed in range(35) if seed % 7 not in (4, 6)]
    solutions = [finish(with_matrix_variables(case.model()))[0] for case in cases]
    assert sum("dual form" in solution.presolve for solution in solutions) >= 15
    grades = list(map(grade, cases, solutions))
    assert "wrong" not in grades
    assert grades.count("solved") >= 0.9 * len(cases)


def test_a_hint_is_mapped_to_the_dual_form():
    model = Model.from_problem(least_eigenvalue(30)[0])
    rough = finish(model, gap_tolerance=1e-4)[0]
    warm = finish(model, Start(rough.x, rough.slack, rough.dual))[0]
    assert warm.status == "optimal"
    assert warm.iterations < finish(model)[0].iterations


def test_the_stated_form_takes_over_from_a_dual_form_that_fails(always_dual, monkeypatch):
    def failing(*_):
        raise Breakdown

    def workspace(original, program, dual_form):
        space = Workspace(original, program, dual_form)
        if dual_form:
            space.fast.step = failing
        return space

    monkeypatch.setattr(attempts, "Workspace", workspace)
    monkeypatch.setattr(attempts, "EmbeddingPath", failing)
    problem, optimum = least_eigenvalue(4)
    checks.assert_optimal(problem, solve(problem), optimum)
