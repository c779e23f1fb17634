"""Adds, replaces and deletes cones and quadratic constraints."""

from typing import Any, TypeVar

import numpy as np

from nagio.support import arguments
from sdpa.arrays import require_finite
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, editing
from sdpa.opt.model.parts import Component, Cone, Entries, Objective, QuadraticConstraint
from sdpa.opt.support import array_checks, keywords
from sdpa.opt.support.array_checks import optional_integers, optional_reals, violation

THE_OBJECTIVE = -1
"""The ``idqc`` that stands for it."""

_IS_ROTATED = {"Q": False, "QUAD": False, "R": True, "RQUAD": True}

_Part = TypeVar("_Part")


def set_cone(handle: Handle, gtype: str, idgroup: int, group: Any) -> int:
    with editing(handle) as state:
        problem = state.definition
        idgroup = arguments.integer(idgroup, "idgroup")
        if idgroup < 0:
            raise violation(7, f"idgroup = {idgroup}", "idgroup >= 0")
        _require_known(idgroup, "idgroup", len(problem.cones), "cones")
        members = optional_integers(group, "group")
        if idgroup and not len(members):
            problem.disabled[Component.cone].discard(idgroup - 1)
            return _put(problem.cones, idgroup, Cone(members))
        cone = Cone(members - 1, keywords.meaning(gtype, "gtype", _IS_ROTATED, errno=6))
        if len(members) <= cone.heads:
            constraint = f"a cone of this type has at least {cone.heads + 1} variables"
            raise violation(5, f"group has length {len(members)}", constraint)
        array_checks.within(members, "group", problem.nvar)
        array_checks.distinct(members, "group", errno=9)
        return _put(problem.cones, idgroup, cone)


def set_quadratic(
    handle: Handle, s: float, idqc: int, idxr: Any, r: Any, irowq: Any, icolq: Any, q: Any
) -> int:
    with editing(handle) as state:
        problem = state.definition
        idqc = _checked_idqc(idqc, problem)
        rows, columns, values = array_checks.triplets(irowq, icolq, q, "q")
        linear = _linear_part(idxr, r, len(values), problem.nvar)
        array_checks.symmetric_matrices(rows, columns, "q", problem.nvar)
        require_finite(values, "q")
        hessian = Entries(rows - 1, columns - 1, values).where(values != 0)
        return _put_quadratic(problem, idqc, linear._replace(hessian=hessian), s)


def set_factored_quadratic(
    handle: Handle, s: float, mf: int, idqc: int, idxr: Any, r: Any, irowf: Any, icolf: Any, f: Any
) -> int:
    with editing(handle) as state:
        problem = state.definition
        idqc, mf = _checked_idqc(idqc, problem), arguments.integer(mf, "mf")
        rows, columns, values = array_checks.triplets(irowf, icolf, f, "f")
        linear = _linear_part(idxr, r, len(values), problem.nvar)
        array_checks.require_count(mf, "mf", least=1 if len(values) else 0)
        array_checks.within(rows, "irowf", mf)
        array_checks.within(columns, "icolf", problem.nvar)
        array_checks.no_repeats(rows, columns, "f")
        require_finite(values, "f")
        factor = Entries(rows - 1, columns - 1, values).where(values != 0)
        return _put_quadratic(problem, idqc, linear._replace(factor=factor), s)


def _checked_idqc(idqc: int, problem: Definition) -> int:
    idqc = arguments.integer(idqc, "idqc")
    if idqc < THE_OBJECTIVE:
        raise violation(5, f"idqc = {idqc}", "idqc >= -1")
    _require_known(idqc, "idqc", len(problem.quadratics), "quadratic constraints")
    return idqc


def _require_known(number: int, name: str, count: int, things: str) -> None:
    if number > count:
        raise violation(
            4, f"{name} = {number}", f"{name} is 0, or one of the {count} {things} so far"
        )


def _linear_part(idxr: Any, r: Any, matrix_entries: int, nvar: int) -> Objective:
    variables, cost = optional_integers(idxr, "idxr"), optional_reals(r, "r")
    array_checks.same_lengths(idxr=variables, r=cost)
    if not len(cost):
        if matrix_entries:
            return Objective()
        raise violation(6, "the linear and the quadratic part are empty", "one of them has entries")
    array_checks.within(variables, "idxr", nvar, errno=7)
    array_checks.distinct(variables, "idxr", errno=7)
    require_finite(cost, "r")
    order = np.argsort(variables)
    order = order[cost[order] != 0]
    return Objective(variables[order] - 1, cost[order])


def _put_quadratic(problem: Definition, idqc: int, terms: Objective, s: float) -> int:
    if idqc == THE_OBJECTIVE:
        problem.objective = terms
        return idqc
    constraint = QuadraticConstraint(terms, array_checks.finite_number(s, "s"))
    return _put(problem.quadratics, idqc, constraint)


def _put(parts: list[_Part], number: int, part: _Part) -> int:
    """Replace the part that has this one-based number, or for 0, add one. Returns its number."""
    if number:
        parts[number - 1] = part
    else:
        parts.append(part)
    return number or len(parts)
