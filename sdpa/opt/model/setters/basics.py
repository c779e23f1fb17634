"""Makes a handle, and sets its objective, its bounds and its linear constraints."""

from typing import Any

from nagio.support import arguments
from sdpa.arrays import real_vector, require_finite
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, create, editing
from sdpa.opt.model.parts import Entries, Objective, Rows
from sdpa.opt.model.setters.bounds import checked_bounds
from sdpa.opt.support import array_checks
from sdpa.opt.support.array_checks import optional_integers, optional_reals, violation


def init(nvar: int) -> Handle:
    nvar = arguments.integer(nvar, "nvar")
    array_checks.require_count(nvar, "nvar", least=0)
    return create(Definition(nvar))


def set_linear_objective(handle: Handle, cvec: Any) -> None:
    with editing(handle) as state:
        nvar = state.definition.nvar
        cost = real_vector(cvec, "cvec")
        advice = array_checks.slicing_advice(cost, nvar, "maxnvar", "cvec[:nvar]")
        array_checks.one_for_each_variable(cost, "cvec", nvar, advice)
        require_finite(cost, "cvec")
        state.definition.objective = Objective.linear(cost)


def set_quadratic_objective(
    handle: Handle, idxc: Any, c: Any, irowh: Any, icolh: Any, h: Any
) -> None:
    with editing(handle) as state:
        nvar = state.definition.nvar
        variables, cost = optional_integers(idxc, "idxc"), optional_reals(c, "c")
        array_checks.same_lengths(idxc=variables, c=cost)
        rows, columns, values = array_checks.triplets(irowh, icolh, h, "h")
        array_checks.within(variables, "idxc", nvar, errno=7)
        if (k := array_checks.first(variables[1:] <= variables[:-1])) is not None:
            found = f"idxc[{k}] = {variables[k]} and idxc[{k + 1}] = {variables[k + 1]}"
            raise violation(7, found, "idxc is in strictly ascending order")
        array_checks.symmetric_matrices(rows, columns, "h", nvar)
        require_finite(cost, "c")
        require_finite(values, "h")
        hessian = Entries(rows - 1, columns - 1, values).where(values != 0)
        state.definition.objective = Objective(variables[cost != 0] - 1, cost[cost != 0], hessian)


def set_bounds(handle: Handle, bl: Any, bu: Any) -> None:
    with editing(handle) as state:
        lower, upper = real_vector(bl, "bl"), real_vector(bu, "bu")
        array_checks.one_for_each_variable(lower, "bl", state.definition.nvar)
        array_checks.one_for_each_variable(upper, "bu", state.definition.nvar)
        infinite = state.options.real("Infinite Bound Size")
        state.definition.bounds = checked_bounds(lower, upper, infinite)


def set_rows(handle: Handle, bl: Any, bu: Any, irowb: Any, icolb: Any, b: Any, idlc: int) -> int:
    with editing(handle) as state:
        problem = state.definition
        idlc = arguments.integer(idlc, "idlc")
        if not 0 <= idlc <= problem.row_count:
            constraint = f"idlc is 0, or one of the {problem.row_count} linear constraints so far"
            raise violation(4, f"idlc = {idlc}", constraint)
        lower, upper = optional_reals(bl, "bl"), optional_reals(bu, "bu")
        array_checks.same_lengths(bl=lower, bu=upper)
        rows, columns, values = array_checks.triplets(irowb, icolb, b, "b")
        _check_row_count(len(lower), len(values), idlc)
        array_checks.within(rows, "irowb", len(lower))
        array_checks.within(columns, "icolb", problem.nvar)
        array_checks.no_repeats(rows, columns, "b")
        bounds = checked_bounds(lower, upper, state.options.real("Infinite Bound Size"))
        require_finite(values, "b")
        first = idlc - 1 if idlc else problem.row_count
        problem.put_rows(Rows(first, bounds, Entries(rows - 1 + first, columns - 1, values)))
        return idlc or problem.row_count


def _check_row_count(row_count: int, entry_count: int, idlc: int) -> None:
    if idlc and row_count != 1:
        found = f"idlc = {idlc} and bl has length {row_count}"
        raise violation(6, found, "a linear constraint is replaced by exactly one")
    if entry_count and not row_count:
        found = f"b has {entry_count} values, and bl and bu have none"
        raise violation(6, found, "each linear constraint has its bounds")
