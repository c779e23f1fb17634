"""Lists the objective, the bounds, and the scalar and cone constraints. Indices are one-based."""

from collections.abc import Iterator

import numpy as np

from sdpa.opt.model.definition import Definition
from sdpa.opt.model.parts import Bounds, Cone, Entries, Objective


def objective(problem: Definition) -> Iterator[str]:
    return _function(problem.objective, "c", "H")


def simple_bounds(problem: Definition) -> Iterator[str]:
    return _ranges("x", problem.bounds)


def row_bounds(problem: Definition) -> Iterator[str]:
    return _ranges("Bx", problem.rows().bounds)


def rows(problem: Definition) -> Iterator[str]:
    yield from row_bounds(problem)
    yield from _elements("B", problem.rows().entries)


def cone_outline(problem: Definition) -> Iterator[str]:
    for number, cone in _cones(problem):
        kind = "rotated quadratic" if cone.is_rotated else "quadratic"
        yield f"  IDgroup = {number:5d}, size = {len(cone.members):6d}, {kind}"


def cones(problem: Definition) -> Iterator[str]:
    for heading, (_, cone) in zip(cone_outline(problem), _cones(problem), strict=True):
        yield heading
        yield from (f"    x({variable + 1})" for variable in cone.members.tolist())


def quadratic_outline(problem: Definition) -> Iterator[str]:
    for number, (terms, constant) in enumerate(problem.quadratics, start=1):
        matrix = "F'F" if len(terms.factor.value) else "Q"
        yield f"  IDqc = {number:5d}, x'{matrix}x/2 + r'x <= {0.0 - constant:.6E}"


def quadratics(problem: Definition) -> Iterator[str]:
    for heading, constraint in zip(quadratic_outline(problem), problem.quadratics, strict=True):
        yield heading
        yield from (f"  {line}" for line in _function(constraint.terms, "r", "Q"))


def _cones(problem: Definition) -> list[tuple[int, Cone]]:
    return [(number, cone) for number, cone in enumerate(problem.cones, 1) if len(cone.members)]


def _function(function: Objective, vector: str, matrix: str) -> Iterator[str]:
    for variable, value in zip(function.variables + 1, function.cost, strict=True):
        yield f"  {vector}({variable}) = {value:.6E}"
    yield from _elements(matrix, function.hessian)
    yield from _elements("F", function.factor)


def _ranges(name: str, bounds: Bounds) -> Iterator[str]:
    for number, (lower, upper) in enumerate(zip(*bounds, strict=True), start=1):
        yield f"  {lower:13.6E} <= {name}({number}) <= {upper:.6E}"


def _elements(name: str, entries: Entries) -> Iterator[str]:
    for k in np.lexsort((entries.column, entries.row)):
        yield f"  {name}({entries.row[k] + 1}, {entries.column[k] + 1}) = {entries.value[k]:.6E}"
