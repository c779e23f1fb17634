"""The problem in its own units, since the engines' tolerances are absolute for small numbers.

x is 2^v times the scaled x. Each line of G, each quadratic constraint and the objective is
multiplied by a power of two of its own, so no digit is lost.
"""

import copy
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from sdpa.arrays import Integers, Reals
from sdpa.opt.model.parts import Bounds, Entries, Objective, QuadraticConstraint
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint, ConicProgram
from sdpa.solver.model import Mask
from sdpa.solver.presolve.log_fit import LogTerms, fit, rounded

IDLE = 2.0**17
"""A scaled limit that leaves more room than this is not expected to be reached."""

_LEAST, _MOST, _LEAST_OF_A_KIND = 1e-4, 1e4, 0.1  # Data within these are left as they are.
_NEAR = 4  # In binary digits.
_LARGEST_EXPONENT = 300


class ScaleExponents(NamedTuple):
    """Exponents of two. Those of the rows leave out the bounds, which follow their variables."""

    variables: Reals
    rows: Reals
    quadratics: Reals
    objective: float

    def applied(self, program: ConicProgram) -> ConicProgram:
        scaled, v, lines = copy.copy(program), np.exp2(self.variables), self._lines(program)
        weight = 2.0**self.objective
        scaled.objective, scaled.cost = (
            _times(program.objective, v, weight),
            program.cost * v * weight,
        )
        scaled.objective_unit = 1 / weight
        row, column, value = program.g
        scaled.g = Entries(row, column, value * v[column] * lines[row])
        scaled.rows = program.rows._replace(value=scaled.g.value[len(program.bounds.lower) :])
        scaled.quadratics = [
            QuadraticConstraint(_times(terms, v, factor), constant * factor)
            for (terms, constant), factor in zip(
                program.quadratics, np.exp2(self.quadratics), strict=True
            )
        ]
        return scaled.with_limits(Bounds(program.lower * lines, program.upper * lines))

    def undone(self, program: ConicProgram, point: ConicPoint) -> ConicPoint:
        """A point of the scaled program, in the user's units."""
        v, weight = np.exp2(self.variables), 2.0**self.objective
        factors = np.concatenate([self._lines(program), np.exp2(self.quadratics)]).repeat(2)
        return ConicPoint(
            point.x * v, point.u * factors / weight, point.uc / v[program.members] / weight
        )

    def _lines(self, program: ConicProgram) -> Reals:
        exponents: Reals = np.concatenate([-self.variables[: len(program.bounds.lower)], self.rows])
        return np.exp2(exponents)


class Fit:
    """Finds scales by a fit to the logarithms of the data, so the same numbers come of any units.

    The coefficients leave the size of x open, and a limit says little of it: it may be a stand-in
    for 0, or for infinity. So the size comes from one limit that x is known to reach. At first that
    is the largest of those that keep x from 0, or if there is none, the tightest.
    """

    def __init__(self, program: ConicProgram) -> None:
        self._first_line = 1 + program.nvar
        self._of_x = 1 + _groups(program)
        self._first_row = self._first_line + len(program.bounds.lower)
        self._first_quadratic = self._first_line + len(program.lower)
        self._last = self._first_quadratic + len(program.quadratics)
        self._data, is_demand = _products(program, self._of_x, self._first_line, self._last)
        self._exponents = fit(self._data, self._last + 1)
        sizes = self._sizes()
        if is_demand.any() and (largest := sizes[is_demand].max()) > _NEAR:
            self._anchor(is_demand & (sizes > largest - _NEAR))

    def widen(self, limit: float) -> None:
        """Take the size from the limits that are about this large once scaled."""
        self._anchor(self._data.is_limit & (np.abs(self._sizes() - np.log2(limit)) < _NEAR))

    def scales(self) -> ScaleExponents:
        whole = rounded(self._exponents, _LARGEST_EXPONENT)
        rows = whole[self._first_row : self._first_quadratic]
        quadratics = whole[self._first_quadratic : self._last]
        return ScaleExponents(whole[self._of_x], rows, quadratics, float(whole[self._last]))

    def _sizes(self) -> Reals:
        return np.asarray(self._data.logs + self._exponents[self._data.unknowns].sum(axis=1))

    def _anchor(self, is_reached: Mask) -> None:
        unknowns, _, is_limit = self._data
        kept = is_reached | ~is_limit
        chosen = LogTerms(
            unknowns[kept], self._sizes()[kept], np.zeros(np.count_nonzero(kept), bool)
        )
        # What these data leave open stays as it was.
        self._exponents += fit(chosen, self._last + 1)


def without_idle_limits(program: ConicProgram) -> ConicProgram:
    """An engine loses its accuracy to a vast limit, and may even miss it."""
    lower = np.where(program.lower < -IDLE, -np.inf, program.lower)
    upper = np.where(program.upper > IDLE, np.inf, program.upper)
    return program.with_limits(Bounds(lower, upper))


def least_idle_limit(program: ConicProgram) -> float | None:
    """Its size, in a scaled program. None only if `without_idle_limits` would drop nothing."""
    constants = [constant for _, constant in program.quadratics]
    sizes = np.abs(np.concatenate([program.lower, program.upper, constants]))
    return min(sizes[(sizes > IDLE) & (sizes < np.inf)].tolist(), default=None)


def idle_limit_passed(program: ConicProgram, x: Reals, is_ray: bool) -> float | None:
    """The size of the first idle limit on the way from 0 to x, or along it, if there is one."""
    x = x / (np.abs(x).max(initial=0) or 1.0) if is_ray else x
    values = program.line_values(x)
    limits = np.where(values > 0, program.upper, -program.lower)
    is_met = (limits > IDLE) & (limits < np.inf) & (np.abs(values) > (1e-6 if is_ray else limits))
    if not is_met.any():
        rooms = (-constant for _, constant in program.quadratics if is_ray and -constant > IDLE)
        return min(rooms, default=None)
    return float(limits[is_met][np.argmin(limits[is_met] / np.abs(values[is_met]))])


def is_moderate(program: ConicProgram) -> bool:
    """Whether the user's units will do."""
    constants = np.array([constant for _, constant in program.quadratics])
    limits = np.concatenate([program.lower, program.upper, constants])
    kinds = [_sizes(program.objective), limits[np.isfinite(limits)], program.rows.value]
    for values in (*kinds, *(_sizes(terms) for terms, _ in program.quadratics)):
        sizes = np.abs(values[values != 0])
        if len(sizes) and not (sizes.min() >= _LEAST and _LEAST_OF_A_KIND <= sizes.max() <= _MOST):
            return False
    return True


def _sizes(function: Objective) -> Reals:
    return np.concatenate([function.cost, _curvatures(function)[1]])


def _curvatures(function: Objective) -> tuple[Integers, Reals]:
    """H's diagonal, which bounds the rest of a convex function."""
    if len(function.factor.value):
        squares = np.bincount(function.factor.column, function.factor.value**2)
        return np.flatnonzero(squares), squares[squares != 0]
    row, column, value = function.hessian
    return row[row == column], value[row == column]


def _groups(program: ConicProgram) -> Integers:
    """For each variable, a number that it shares with the other members of its cones."""
    if not program.cone_sizes:
        return np.arange(program.nvar)
    from scipy.sparse.csgraph import connected_components

    heads = program.members[program.cone_starts].repeat(program.cone_sizes)
    links = coo_array((np.ones(len(heads)), (heads, program.members)), (program.nvar,) * 2)
    return connected_components(links.tocsr(), directed=False)[1].astype(np.int64)


def _products(
    program: ConicProgram, of_x: Integers, first_line: int, last: int
) -> tuple[LogTerms, Mask]:
    """Each datum with the unknowns that scale it, in the order: 0, x, G, quadratics, objective.

    Also which are limits that x = 0 does not meet.
    """
    parts: list[tuple[Integers, Reals, Integers]] = []

    def add(values: Reals, *owners: Integers | int, side: int = 0) -> None:
        """`side` is 1 for lower limits, and -1 for upper ones."""
        columns = np.broadcast_arrays(values, side, *owners, *[0] * (3 - len(owners)))
        used = np.isfinite(values) & (values != 0)
        parts.append((np.column_stack(columns[2:])[used], values[used], columns[1][used]))

    lines = first_line + np.arange(len(program.lower))
    add(program.g.value, first_line + program.g.row, of_x[program.g.column])
    add(program.lower, lines, side=1)
    add(program.upper, lines, side=-1)
    functions = [*program.quadratics, (program.objective, 0.0)]
    for own, (function, constant) in enumerate(functions, last + 1 - len(functions)):
        squared, curvatures = _curvatures(function)
        add(function.cost, own, of_x[function.variables])
        add(curvatures, own, of_x[squared], of_x[squared])
        add(np.array([constant]), own, side=1)
    unknowns, values, sides = map(np.concatenate, zip(*parts, strict=True))
    return LogTerms(unknowns, np.log2(np.abs(values)), sides != 0), sides * values > 0


def _times(function: Objective, v: Reals, weight: float) -> Objective:
    (row, column, value), factor = function.hessian, function.factor
    return Objective(
        function.variables,
        function.cost * v[function.variables] * weight,
        Entries(row, column, value * v[row] * v[column] * weight),
        factor._replace(value=factor.value * v[factor.column] * weight**0.5),
    )
