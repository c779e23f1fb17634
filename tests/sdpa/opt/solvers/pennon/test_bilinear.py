"""Pennon with bilinear terms or a nonconvex objective: results, outcomes and the log."""

import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nagio
from sdpa import opt
from sdpa.solver.lagrangian.inner.function import Lagrangian
from tests.sdpa.opt.solvers.pennon.cases import assert_local_solution, handle_of, measures
from tests.sdpa.opt.solvers.pennon.test_solving import tolerances, warned
from tests.sdpa.opt.support import capturing, printed, refused, solve, value, with_options
from tests.sdpa.solver.lagrangian import problems
from tests.sdpa.solver.lagrangian.problems import MINIMA_OF_C, Case

A, B, C = problems.example_a(), problems.example_b(), problems.example_c()
MIXED = problems.random_bilinear(1)
MAJOR = nagio.NagAlgorithmicMajorWarning


def logged(case, *options, x=None):
    """The log, its table and the result."""
    manager, stream = capturing()
    result = solve(handle_of(case, *options, log=True), x, io_manager=manager)
    rows = re.findall(r"^ +\d+ +-?\d\.\d{5}E.*", stream.getvalue(), re.MULTILINE)
    return stream.getvalue(), np.array([row.split() for row in rows], float), result


def test_examples_a_and_b():
    a, b = solve(handle_of(A)), solve(handle_of(B))
    assert_allclose([a.rinfo[0], *b.x], [2, 0.25, -2], atol=1e-6)
    assert (len(b.u), len(b.ua)) == (4, 9)
    assert_local_solution(A, a)
    assert_local_solution(B, b)


@pytest.mark.parametrize("offset", [(0, 0, 0), (0.1, -0.2, 1), (-0.1, 0.2, -1), (0.05, 0.1, 10)])
@pytest.mark.parametrize("minimum", MINIMA_OF_C)
def test_example_c_gives_the_minimum_near_the_start(minimum, offset):
    result = solve(handle_of(C), np.add(minimum, offset))
    assert_allclose(result.x, minimum, atol=1e-4)
    assert_local_solution(C, result)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5])
@pytest.mark.parametrize("kind", [problems.random_quadratic, problems.random_bilinear])
def test_multipliers_meet_the_conditions(kind, seed):
    case = kind(seed)
    start = np.random.default_rng(seed).standard_normal(len(case.cost)) * seed**2
    assert_local_solution(case, solve(handle_of(case), start))


def test_maximizing_a_convex_objective():
    case = Case([0, 1], lower=-1, upper=[1, 2], hessian=np.eye(2))
    result = solve(handle_of(case, "Task = Maximize"))
    assert result.rinfo[0] == pytest.approx(4.5)
    assert_local_solution(case, result, sign=-1)


def test_a_feasible_point_and_one_that_is_given():
    handle = handle_of(problems.feedback(*problems.plant(0, 4)), "Task = Feasible Point")
    found = solve(handle)
    again = solve(handle, found.x)
    assert found.rinfo[2] <= 1e-7
    assert (found.rinfo[0], found.ua.any(), again.stats[0]) == (0, False, 0)
    assert_array_equal(again.x, found.x)


def test_with_no_iterations_the_point_is_only_measured():
    known = solve(handle_of(MIXED))
    handle = handle_of(MIXED, "Outer Iteration Limit = 0", "Initial U = User")
    result = warned(MAJOR, 22, handle, x=known.x + 1, u=known.u, ua=known.ua)
    assert_allclose(np.hstack(result[:4]), [*known.x + 1, *known.u, *known.ua], atol=1e-12)
    assert_allclose(result.rinfo[1:4], measures(MIXED, result))
    assert result.rinfo[2] == result.rinfo[11:14].max() > result.rinfo[11:14].min()


def test_the_log():
    log, table, result = logged(MIXED, "P Update Speed = 30")
    assert all(line.startswith(" ") for line in log.splitlines())
    labels = ["E04SV", "Begin of Options", "Problem Statistics", "| pen min |", "Status: converged"]
    labels += ["Final objective value", "Relative precision", "Optimality", "Iteration counts"]
    places = [log.index(label) for label in [*labels, "Linesearch steps", "Augm. Lagr. hessian"]]
    assert places == sorted(places)
    assert "DIMACS error" not in log
    assert log.count("objective  |") == 1 + result.stats[0] // 15 > 1
    assert table[:, 0].tolist() == list(range(int(result.stats[0]) + 1))
    assert table[:, 6].sum() == result.stats[1] <= result.stats[2] < result.stats[3]
    assert_allclose(table[-1, 1:6], result.rinfo[:5], rtol=1e-2, atol=1e-13)
    assert result.rinfo[4] == result.rinfo[9:11].min()
    assert logged(MIXED, "Print Level = 3")[1].shape[1] == 9


@pytest.mark.parametrize(("violation", "first"), [(0.619, 1), (1, 2), (1.91, 2), (10, 16)])
def test_the_first_penalty_is_doubled_until_it_exceeds_the_violation(violation, first):
    case = Case(
        [1, 1],
        lambda x: [np.array([[x[0], x[0] * x[1]], [x[0] * x[1], x[1]]]) - violation * np.eye(2)],
    )
    with pytest.warns(MAJOR):
        table = logged(case, "Outer Iteration Limit = 0")[1]
    assert table[0, [3, 5]].tolist() == [violation, first]


def test_the_penalty_falls_at_its_speed_to_its_least():
    dome = Case([0, 0], lower=-1, upper=1, hessian=-np.eye(2))
    penalties = logged(dome, "Init Value P = 1e-2", "P Update Speed = 1", "P Min = 1e-4")[1][:, 5]
    assert_allclose(penalties[:5], [1e-2, 1e-2, 1e-3, 1e-4, 1e-4])


@pytest.mark.parametrize(
    "option",
    [
        "Init Value P = 0.1",
        "Init Value Pmat = 20",
        "Inner Iteration Limit = 4",
        "Inner Stop Criteria = Strict",
        "Inner Stop Tolerance = 1e-8",
        "Linesearch Mode = Armijo",
        "Linesearch Mode = Fullstep",
        "P Min = 1e-2",
        "Pmat Min = 1e-2",
        "P Update Speed = 5",
        "Transform Constraints = Equalities",
        "U Update Restriction = 0.1",
        "Umat Update Restriction = 0.6",
        "Hessian Density = Sparse",
    ],
)
def test_an_option_changes_the_way_but_still_leads_to_a_solution(option):
    usual, result = solve(handle_of(MIXED)), solve(handle_of(MIXED, option))
    assert_local_solution(MIXED, result)
    assert (result.x != usual.x).any()


def test_the_solvers_choices_are_read_back_until_the_next_edit():
    handle = handle_of(B, "Initial P = Keep Previous", "Transform Constraints = Equalities")
    solve(handle)
    choices = ["DIMACS Measures = No", "Hessian Density = Dense", "Initial P = Automatic"]
    assert sorted(re.findall(r"(\w.*) \* S", printed(handle))) == [
        *choices,
        "Linesearch Mode = Goldstein",
    ]
    opt.handle_set_linobj(handle, [0, 2])
    assert value(handle, "Linesearch Mode") == "Auto"


def test_a_long_thin_problem_gets_a_sparse_hessian():
    n = 1000
    handle, index = with_options(opt.handle_init(n), "Print File = -1"), np.arange(1, n)
    opt.handle_set_quadobj(handle, 1, -1, index, index + 1, -np.ones(n - 1))
    opt.handle_set_simplebounds(handle, np.zeros(n), np.ones(n))
    assert solve(handle).rinfo[0] == pytest.approx(-n)
    assert value(handle, "Hessian Density") == "Sparse"


@pytest.mark.parametrize(
    "options",
    [["Initial U = Keep Previous"], ["Initial U = Keep Previous", "Initial P = Keep Previous"]],
)
def test_the_last_solve_shortens_the_next(options):
    handle, nudged = handle_of(B, *options), replace(B, cost=[0.001, 1])
    cold = solve(handle)
    opt.handle_set_linobj(handle, nudged.cost)
    warm = solve(handle, cold.x)
    assert_local_solution(nudged, warm)
    assert warm.stats[1] < cold.stats[1]


def test_monitoring_pauses_and_changes_nothing():
    (_, table, plain), handle = logged(B), handle_of(B, "Monitor Frequency = 4")
    result, pauses = solve(handle), []
    while result.inform:
        pauses.append([result.stats[0], *result.rinfo[:4]])
        assert_array_equal(opt.handle_set_get_real(handle, "X").rarr, result.x)
        result = solve(handle, inform=1)
    assert_allclose(pauses, table[:-1:4, :5], rtol=1e-2, atol=1e-13)
    assert_array_equal(result.x, plain.x)


def test_errno_20_from_inform_and_from_ctrl_c(monkeypatch):
    handle = handle_of(B, "Monitor Frequency = 3")
    solve(handle)
    paused = solve(handle, inform=1)
    assert_array_equal(warned(MAJOR, 20, handle, inform=0).x, paused.x)
    solve(handle)
    solve(handle, inform=1)

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Lagrangian, "expand", interrupt)
    assert_array_equal(warned(MAJOR, 20, handle, inform=1).x, paused.x)


def test_errno_22_23_and_24():
    assert warned(MAJOR, 22, handle_of(B, "Outer Iteration Limit = 3")).stats[0] == 3
    warned(
        MAJOR,
        23,
        handle_of(
            B, "Inner Iteration Limit = 1", "Inner Stop Tolerance = 1e-12", "Init Value Pmat = 1e-3"
        ),
    )
    assert_allclose(
        warned(MAJOR, 24, handle_of(B, "Stop Tolerance 1 = 1e-200", "Stop Criteria = Strict")).x,
        [0.25, -2],
        atol=1e-6,
    )


def test_errno_50_where_there_are_no_multipliers():
    result = warned(nagio.NagAlgorithmicWarning, 50, handle_of(Case([1], lambda x: [-(x[0] ** 2)])))
    assert abs(result.x[0]) < 1e-3


def test_loose_tolerances_end_sooner():
    assert solve(handle_of(B, *tolerances(1e-2))).stats[0] < solve(handle_of(B)).stats[0]


@pytest.mark.parametrize(
    ("case", "x", "errno", "message"),
    [
        (B, [1e200, 1e200], 21, "overflows"),
        (Case([1, 0], lambda x: [[[x[0] * x[1], 1], [1, -1]]]), None, 51, "is infeasible"),
        (Case([1, 0], lambda x: [1 - x[1] ** 2]), None, 52, "is unbounded"),
        (Case([1], lambda x: [-1 - x[0] ** 2]), None, 53, "seems to be infeasible"),
        (Case([0], hessian=-np.eye(1)), None, 54, "seems to be unbounded"),
    ],
)
def test_errors(case, x, errno, message):
    handle = handle_of(case)
    with refused(errno, message, unchanged=handle) as caught:
        solve(handle, x)
    assert len(caught.value.return_data.x) == len(case.cost)


def test_a_problem_that_is_too_big_is_refused_at_once():
    handle = with_options(opt.handle_init(2), "Print File = -1")
    opt.handle_set_quadmatineq(handle, 1, 2, 10**9, 1, 1, 1, 1.0, 0)
    with pytest.raises(nagio.NagMemoryError):
        opt.handle_solve_pennon(handle, [0, 0], 0)
