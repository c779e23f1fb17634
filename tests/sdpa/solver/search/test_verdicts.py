"""No wrong verdict, in any units, and the reason where there is none."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array

import sdpa
from sdpa.solver import solve
from sdpa.solver.model import Model, Start
from sdpa.solver.search import attempts
from tests import data
from tests.sdpa.solver import checks, generated
from tests.sdpa.solver.search import awkward
from tests.sdpa.solver.search.disguised import disguised, finish, grade, in_other_units

NO_OPTIMUM = ("infeasible", "unbounded")


def assert_right(solution, right, unit=1.0, tolerance=1e-6):
    if right in NO_OPTIMUM:
        assert solution.status == right
    else:
        assert solution.status == "optimal"
        assert abs(solution.objective / unit - float(right)) <= tolerance * (abs(float(right)) or 1)


@pytest.mark.parametrize("row", data.rows("verdicts"))
def test_answers_known_by_hand_hold_in_any_units(row):
    problem = sdpa.read(row["path"])
    solution = solve(problem)
    if row["may_stall"] and solution.status == "stalled":
        assert "no Y is feasible" in solution.reason
        return
    tolerance = float(row["tolerance"] or 0)
    assert_right(solution, row["right"], 1.0, tolerance)
    if row["right"] in NO_OPTIMUM:
        size = max(np.abs(part).max() for part in solution.dual or [solution.x])
        checks.assert_certificate(problem, solution, row["right"], max(1e-8, 1e-12 * size))
    model, unit = in_other_units(Model.from_problem(problem), seed=0)
    assert_right(finish(model)[0], row["right"], unit, tolerance)


def test_planted_answers_in_disguise():
    cases = [disguised(seed) for seed in range(70)]
    grades = [grade(case, finish(case.model())[0]) for case in cases]
    assert "wrong" not in grades
    assert grades.count("solved") >= 0.98 * len(cases)


@pytest.mark.parametrize("decades", [0, 20])
def test_a_vast_x_at_an_idle_bound_does_not_hide_a_contradiction(decades):
    case = disguised(1608, decades)  # The objective leads out to bounds of 3e26.
    assert finish(case.model())[0].status == case.answer == "infeasible"


@pytest.mark.parametrize(
    ("family", "arguments"),
    [
        (awkward.polynomial, [(1e-2, 1, 1e2)]),
        (awkward.polynomial, [(-1, 1), -1.0, 1e-17]),
        (awkward.interval, [1e3, 1001, 3]),
        (awkward.interval, [1001, 1e3, 2]),
        (awkward.lyapunov, [1e-6]),
        (awkward.lyapunov, [-1e-9, 1e-8, 1]),
        (awkward.lyapunov, [1e-9, 1e-8, 1]),
        (awkward.penalty, [1e12]),
        (awkward.active_bound, [1e20]),
        (awkward.small_optimum, [1e-6]),
        (awkward.squares, [5]),
        (awkward.narrow, [1e-8]),
        (awkward.narrow, [-1e-8]),
        (awkward.shallow, [1e-10]),
        (awkward.shallow, [-1e-8]),
        (awkward.duality_gap, [1e-3]),
        (awkward.staircase, [6]),
        (awkward.weakly_infeasible, [4]),
        (awkward.unattained, [1e-4]),
        (awkward.far_centre, [1e8]),
    ],
    ids=lambda value: getattr(value, "__name__", str(value)),
)
def test_problems_that_no_units_make_easy(family, arguments):
    problem, right = family(*arguments)
    for decades in (0, 20):
        model, unit = in_other_units(Model.from_problem(problem), 1, decades)
        assert_right(finish(model)[0], right, unit)


def test_a_huge_solution_is_not_called_infeasible_and_the_range_is_blamed():
    solution = solve(awkward.lyapunov(1e-12)[0], max_iterations=200)
    assert solution.status == "stalled"
    assert "12 orders of magnitude" in solution.reason


@pytest.mark.parametrize("decades", [0, 20])
def test_problems_too_large_for_the_careful_method(decades, monkeypatch):
    for name in ("TINY", "CHEAP", "AFFORDABLE"):
        monkeypatch.setattr(attempts, name, 0)
    cases = [disguised(seed, decades) for seed in range(35) if seed % 7 not in (4, 6)]
    assert {grade(case, finish(case.model())[0]) for case in cases} == {"solved"}


def test_a_start_that_only_small_units_make_look_optimal_is_not_accepted():
    problem, optimum = generated.planted(0)
    model = Model.from_problem(problem)
    tiny = replace(model, cost=model.cost * 1e-12)
    inside = finish(replace(model, cost=0 * model.cost))[0]
    start = Start(inside.x, None, tuple(0 * block for block in inside.dual))
    assert_right(finish(tiny, start)[0], optimum, 1e-12)


@pytest.mark.parametrize("hessian", [None, csr_array(np.eye(2))])
def test_idle_limits_alone_do_not_set_the_scale_of_an_optimum_at_zero(hessian):
    problem = awkward.affine([float(hessian is None)] * 2, lambda x: [[*x, *(1e20 - x)]])
    solution, _ = finish(replace(Model.from_problem(problem), hessian=hessian))
    assert (solution.status, solution.objective) == ("optimal", 0)


def test_a_ray_with_no_feasible_point_is_not_unbounded():
    def slack(x):
        return [[[x[0], 2], [2, x[1]]], [1 - x[0], 1 - x[1]]]

    problem = awkward.affine([0, 0, -1], slack)
    checks.assert_certificate(problem, solve(problem), "infeasible")


def test_a_limit_says_what_is_left_and_success_says_nothing():
    problem = generated.planted(0)[0]
    assert "is still" in solve(problem, max_iterations=5).reason
    solution = solve(problem)
    assert (solution.presolve, solution.reason) == ("", "")


def test_presolve_tells_of_idle_limits_and_of_scaling():
    folder = data.folder("verdicts")
    assert "4 limits are far beyond" in solve(sdpa.read(folder / "bigbound_1e20.dat-s")).presolve
    line = solve(sdpa.read(folder / "wide_poly_s10000_deg4.dat-s")).presolve
    assert line == "scaling narrows the data from 16 to 0 orders of magnitude"


def test_an_optimum_that_is_not_attained_is_still_met():
    """H-infinity control with no direct feedthrough."""
    problem = awkward.singular_control(seed=1, order=3)
    checks.assert_optimal(problem, solution := solve(problem))
    assert np.abs(solution.x).max() > 1e5
