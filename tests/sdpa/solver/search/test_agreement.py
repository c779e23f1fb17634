"""Where a violation at the level of rounding moves the optimum, no wrong value is optimal."""

import numpy as np
import pytest
from scipy.sparse import csr_array

import sdpa
from sdpa.solver import solve
from sdpa.solver.model import Model
from sdpa.solver.presolve.faces import face
from sdpa.solver.presolve.faces.sieve import sieve
from tests import data
from tests.sdpa.solver.search import awkward
from tests.sdpa.solver.search.disguised import (
    as_its_dual,
    disguised,
    finish,
    grade,
    in_other_units,
    with_matrix_variables,
)


def moment_gap(order, bystanders=0):
    return Model.from_problem(awkward.moment_gap(order, bystanders)[0])


def assert_zero_or_stalled(solution, unit=1.0):
    is_right = solution.status == "optimal" and abs(solution.objective / unit) < 1e-6
    assert is_right or (solution.status == "stalled" and solution.reason)


def test_the_moment_relaxation_with_a_gap():
    solution = solve(sdpa.read(data.folder("verdicts") / "moment_gap.dat-s"))
    assert (solution.status, round(solution.objective, 7)) == ("optimal", 0)


@pytest.mark.parametrize("order", [6, 8, 12, 30])
def test_every_order_in_any_units(order):
    model, unit = in_other_units(moment_gap(order), order)
    assert_zero_or_stalled(finish(moment_gap(order))[0])
    assert_zero_or_stalled(finish(model)[0], unit)


def test_rows_that_cannot_be_put_back_leave_the_reduced_value_and_a_reason():
    solution = finish(moment_gap(12))[0]
    assert (solution.status, round(solution.objective, 7)) == ("stalled", 0)
    assert "could not be put back" in solution.reason


@pytest.mark.parametrize("limit", [17, 20, 25, 100])
def test_a_large_problem_that_kept_its_rows_whenever_the_limit_comes(limit):
    solution = finish(moment_gap(6, bystanders=220), max_iterations=limit)[0]
    assert solution.status not in ("optimal", "near_optimal") or abs(solution.objective) < 1e-6
    assert limit < 100 or solution.status == "optimal"


@pytest.mark.parametrize("restate", [as_its_dual, with_matrix_variables])
def test_equalities_do_not_hide_the_gap(restate):
    solution = finish(restate(moment_gap(7)))[0]
    assert solution.status == "stalled"
    assert "the optimum differs from this value by 1" in solution.reason


def test_a_reduction_that_runs_out_of_rounds_proves_no_value(monkeypatch):
    monkeypatch.setattr(face, "ENTRIES_IN_ALL_ROUNDS", 0)
    monkeypatch.setattr(face, "FEWEST_ROUNDS", 3)
    assert_zero_or_stalled(finish(moment_gap(12))[0])


def test_a_hidden_face_that_does_no_harm_leaves_the_optimum():
    """A sum of squares with monomials that it cannot use."""
    problem = sdpa.read(data.folder("verdicts") / "two_quartics_4.dat-s")
    model = as_its_dual(Model.from_problem(problem))
    assert sieve(face.Face(model).model).zero_slack.any()
    solution = finish(model)[0]
    assert solution.status == "optimal"
    assert solution.objective == pytest.approx(5.5080132716, rel=1e-6)


def test_the_sieve_needs_diagonal_entries_of_one_sign():
    rows, columns = np.triu_indices(3)

    def zero_rows(coefficients):
        entries = 1 + np.arange(6), rows, columns, np.ones(6)
        equality = csr_array(np.array([coefficients], float)), np.zeros(1)
        found = sieve(Model(np.ones(6), np.array([3]), *entries, *equality))
        return found and found.zero_slack.tolist()

    assert zero_rows([1, 0, 0, 2, 0, 0]) == [True, True, False]
    assert zero_rows([1, 0, 0, -2, 0, 0]) is None
    assert zero_rows([1, 1, 0, 2, 0, 0]) is None


@pytest.mark.parametrize("seed", [86, 97, 156, 688, 723, 931])
def test_idle_bounds_that_are_written_with_slack_variables(seed):
    case = disguised(seed)
    solution = finish(with_matrix_variables(case.model()))[0]
    assert grade(case, solution) == "solved"
    assert "with a slack are inequalities" in solution.presolve
