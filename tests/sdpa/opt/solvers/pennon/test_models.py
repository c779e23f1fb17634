"""What handle_solve_pennon makes of edits, disabled parts and parts that it cannot solve."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nagio
from sdpa import opt
from tests.sdpa.opt.solvers.pennon.cases import handle_of, measures
from tests.sdpa.opt.solvers.pennon.test_solving import SILENT, tolerances, warned
from tests.sdpa.opt.support import printed, quiet, refused, solve, two_variables, with_options
from tests.sdpa.solver.lagrangian import problems
from tests.sdpa.solver.lagrangian.problems import Case

NAN = np.nan


def test_edits():
    handle = two_variables(SILENT)
    opt.handle_add_vars(handle, 1)
    opt.handle_set_bound(handle, "X", 3, 1, 4)
    opt.handle_set_linobj_coeff(handle, 3, -2)
    result = solve(handle)
    assert_allclose([*result.x, *result.u], [1, 1, 4, 0, 0, 0, 0, 0, 2], atol=1e-5)


def test_a_disabled_block_takes_its_bilinear_terms_with_it():
    handle = handle_of(problems.example_b(), "Initial U = Keep Previous")
    opt.handle_disable(handle, "MI", [2])
    result = solve(handle)
    assert result.x[1] == pytest.approx(-3)
    assert np.isnan(result.ua).tolist() == [False] * 6 + [True] * 3
    assert "Linesearch Mode = Fullstep * S" in printed(handle)
    opt.handle_enable(handle, "MI", [2])
    assert_allclose(solve(handle, result.x).x, [0.25, -2], atol=1e-6)


def test_disabled_parts_before_a_bilinear_block():
    def blocks(x):
        return [x[0] - 9, [[x[1], 5], [5, x[2]]], [[x[1] * x[2] + x[0] * x[1], 2], [2, 1]]]

    handle = handle_of(Case([1, 1, 1], blocks, lower=0))
    opt.handle_disable(handle, "MI", [1, 2])
    opt.handle_disable(handle, "X", [1])
    result = solve(handle, [NAN, 1, 1])
    assert_allclose([*result.x, *result.u], [NAN, 2, 2, NAN, NAN, 0, 0, 0, 0], atol=1e-6)
    assert_allclose(result.ua, [NAN] * 4 + [0.5, -1, 2], atol=1e-6)
    with refused(21, r"x\[2\] is nan"):
        solve(handle, [NAN, 1, NAN])


@pytest.mark.parametrize(
    ("add", "component", "cone_members"),
    [
        (lambda handle: opt.handle_set_group(handle, "Q", 0, [1, 2]), "CN", 2),
        (lambda handle: opt.handle_set_qconstr(handle, -1, 0, irowq=1, icolq=1, q=1), "QC", 0),
    ],
)
def test_errno_2_for_cones_and_quadratic_constraints_unless_disabled(add, component, cone_members):
    handle = two_variables(SILENT)
    add(handle)
    with refused(2, "handle_solve_socp_ipm", unchanged=handle) as caught:
        solve(handle)
    assert len(caught.value.return_data.x) == 2
    opt.handle_disable(handle, component, [1])
    result = solve(handle, uc=np.zeros(cone_members))
    assert_allclose([*result.x, *result.uc, *result.u], [1, 1, NAN, NAN], atol=1e-5)


def test_an_objective_given_by_its_factor():
    handle = quiet(2)
    opt.handle_set_qconstr_fac(handle, 0, 2, -1, [1, 2], [-1, -4], [1, 2], [1, 2], [1, 2])
    assert_allclose(solve(handle).x, [1, 1], atol=1e-6)


def test_integer_marks_warn_once_and_the_relaxation_is_solved():
    handle = handle_of(problems.example_b(), "Monitor Frequency = 5")
    opt.handle_set_property(handle, "INT", [1])
    with pytest.warns(nagio.NagAlgorithmicWarning, match="relaxation") as issued:
        while (result := solve(handle, inform=1)).inform:
            assert len(issued) == 1
    assert_allclose(result.x, [0.25, -2], atol=1e-6)


@pytest.mark.parametrize("limit", [1, 3])
def test_the_interior_point_methods_measures_are_absolute_and_at_its_point(limit):
    def blocks(x):
        return [[[x[0], 30], [30, x[1]]], x[0] - 50 * x[2]]

    case = Case([100, 1, 5], blocks, 2, 900, np.eye(3), ([[1, 1, 1]], [400]))
    handle = handle_of(case, f"Outer Iteration Limit = {limit}", *tolerances(1e-12))
    result = warned(nagio.NagAlgorithmicMajorWarning, 22, handle)
    assert_allclose(result.rinfo[1:4], measures(case, result), atol=1e-7)


def test_a_feasible_start_is_measured_as_feasible():
    handle = with_options(two_variables(SILENT), "Outer Iteration Limit = 0")
    result = warned(nagio.NagAlgorithmicMajorWarning, 22, handle, x=[1, 1])
    assert_allclose([*result.x, *result.rinfo[[0, 2]]], [1, 1, 30, 0], atol=1e-12)
