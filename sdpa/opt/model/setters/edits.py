"""Small changes to a problem: more variables, single numbers, marks, and parts switched off."""

from typing import Any

from nagio.errors import NagValueError
from nagio.support import arguments
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, editing
from sdpa.opt.model.parts import Component
from sdpa.opt.model.setters.bounds import checked_pair
from sdpa.opt.support import array_checks, keywords
from sdpa.opt.support.array_checks import finite_number, real_number, violation

_BOUNDED = {
    **dict.fromkeys(["X", "VAR", "VARIABLE"], Component.variable),
    **dict.fromkeys(["LC", "LINEAR CONSTRAINT"], Component.row),
    **dict.fromkeys(["NLC", "NONLINEAR CONSTRAINT"], Component.nonlinear),
}
COMPONENTS = {
    **_BOUNDED,
    **dict.fromkeys(["QC", "QUADRATIC CONSTRAINT"], Component.quadratic),
    **dict.fromkeys(["CN", "CONE"], Component.cone),
    **dict.fromkeys(["MI", "MATRIX INEQUALITY"], Component.block),
    **dict.fromkeys(["NLS", "RESIDUAL"], Component.residual),
}
_PROPERTIES = {
    **dict.fromkeys(["CONT", "CONTINUOUS"], "continuous"),
    **dict.fromkeys(["INT", "INTEGER"], "integer"),
    **dict.fromkeys(["BIN", "BINARY"], "binary"),
    # Whether a variable enters the problem linearly matters only to nonlinear solvers.
    **dict.fromkeys(["GEN", "GENERAL", "LIN", "LINEAR"], "linearity"),
}


def add_variables(handle: Handle, nadd: int) -> int:
    with editing(handle) as state:
        nadd = arguments.integer(nadd, "nadd")
        array_checks.require_count(nadd, "nadd", least=1)
        array_checks.require_count(state.definition.nvar + nadd, "nvar + nadd", least=1)
        state.definition.nvar += nadd
        return state.definition.nvar


def set_bound(handle: Handle, comp: str, idx: int, bli: float, bui: float) -> None:
    with editing(handle) as state:
        problem = state.definition
        component = keywords.meaning(comp, "comp", _BOUNDED, errno=6)
        index = array_checks.index(idx, "idx", problem.count(component), f"{component.value}s")
        infinite = state.options.real("Infinite Bound Size")
        pair = checked_pair(real_number(bli, "bli"), real_number(bui, "bui"), infinite)
        put = problem.put_bound if component is Component.variable else problem.put_row_bound
        put(index, *pair)


def set_cost(handle: Handle, idxci: int, ci: float) -> None:
    with editing(handle) as state:
        problem = state.definition
        if problem.has_quadratic_objective:
            raise NagValueError(
                "The objective is not linear, so its coefficients cannot be set one by one.\n"
                "Replace it with handle_set_quadobj or handle_set_linobj.",
                errno=3,
            )
        variable = array_checks.index(idxci, "idxci", problem.nvar, "variables")
        problem.put_cost(variable, finite_number(ci, "ci"))


def set_coefficient(handle: Handle, idlc: int, icolbj: int, bij: float) -> None:
    with editing(handle) as state:
        problem = state.definition
        if not problem.row_count:
            raise NagValueError(
                "There is no linear constraint yet.\nAdd some with handle_set_linconstr.", errno=3
            )
        row = array_checks.index(idlc, "idlc", problem.row_count, "linear constraints")
        column = array_checks.index(icolbj, "icolbj", problem.nvar, "variables")
        problem.put_coefficient(row, column, finite_number(bij, "bij"))


def set_enabled(handle: Handle, comp: str, idx: Any, is_enabled: bool) -> None:
    with editing(handle) as state:
        problem = state.definition
        component = keywords.meaning(comp, "comp", COMPONENTS, errno=6)
        indices = _checked_indices(idx, problem.count(component))
        for k, index in enumerate(indices if component is Component.cone else ()):
            if not len(problem.cones[index].members):
                found = f"idx[{k}] = {index + 1} is a cone that has been deleted"
                raise violation(9, found, "each component exists")
        if is_enabled:
            problem.disabled[component].difference_update(indices)
        else:
            problem.disabled[component].update(indices)


def set_property(handle: Handle, ptype: str, idx: Any) -> None:
    with editing(handle) as state:
        problem = state.definition
        kind = keywords.meaning(ptype, "ptype", _PROPERTIES, errno=6)
        variables = _checked_indices(idx, problem.nvar)
        if kind == "binary":
            _narrow_to_unit_interval(problem, variables)
        if kind in ("integer", "binary"):
            problem.integers.update(variables)
        elif kind == "continuous":
            problem.integers.difference_update(variables)


def _narrow_to_unit_interval(problem: Definition, variables: list[int]) -> None:
    bounds = {variable: problem.bound_of(variable) for variable in variables}
    for variable, (lower, upper) in bounds.items():
        if lower > 1 or upper < 0:
            fact = f"variable {variable + 1} has the bounds {lower} and {upper}"
            raise violation(8, fact, "a binary variable's bounds admit a value from 0 to 1")
    for variable, (lower, upper) in bounds.items():
        problem.put_bound(variable, max(lower, 0.0), min(upper, 1.0))


def _checked_indices(idx: Any, count: int) -> list[int]:
    indices = array_checks.optional_integers(idx, "idx")
    if not len(indices):
        raise violation(5, "idx is empty", "it has at least one element")
    array_checks.within(indices, "idx", count)
    return [index - 1 for index in indices.tolist()]
