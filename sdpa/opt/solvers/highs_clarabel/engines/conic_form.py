"""A program as Clarabel takes it: minimise q'v + v'Pv/2 subject to A v + s = b, s in cones.

Its multipliers z satisfy P v + q + A'z = 0. The rows of A come in this order:

    equalities    G x = upper, and y = F x if the objective is |F x|^2 / 2; then v = (x, y)
    sides         G x <= upper, then -G x <= -lower
    cones         s = x[members], turned if the cone is rotated
    quadratics    |F x|^2 / 2 <= t = -r'x - constant, as s = (t/k + k, t/k - k, sqrt(2) F x)
"""

import math
from typing import NamedTuple

import numpy as np

from nagio.errors import NagValueError
from sdpa.arrays import Reals
from sdpa.opt.model.parts import Entries, QuadraticConstraint
from sdpa.opt.solvers.highs_clarabel.engines import factors
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint, ConicProgram


class Compressed(NamedTuple):
    """All that Clarabel reads of a SciPy matrix. Two real ones cost half as much as a small solve.

    It takes the elements one by one, which is quicker from a memoryview than from an array.
    """

    data: memoryview
    indices: memoryview
    indptr: memoryview
    shape: tuple[int, int]
    has_canonical_format: bool = True


class ConicForm:
    """Raises errno 2 for a program that is not convex."""

    def __init__(self, program: ConicProgram) -> None:
        self._program = program
        self._parts: list[Entries] = []
        self._right_sides: list[Reals] = []
        self._height = 0
        self._width = max(program.nvar, 1)  # Clarabel needs a variable, if only an idle one

        hessian = self._hessian()
        is_equality = program.lower == program.upper
        self._equalities = is_equality.nonzero()[0]
        self._uppers = ((program.upper < np.inf) ^ is_equality).nonzero()[0]
        self._lowers = ((program.lower > -np.inf) ^ is_equality).nonzero()[0]
        self._first_limit = self._height
        self.equality_count = self._height + len(self._equalities)
        self.side_count = len(self._uppers) + len(self._lowers)
        self._add_limits()
        self._first_member = self._height
        self.cone_sizes = list(program.cone_sizes)
        if self.cone_sizes:
            self._add_cones()
        self._quadratics = [self._add_quadratic(constraint) for constraint in program.quadratics]

        self.p = _compressed(hessian, self._width, self._width)
        self.q = np.concatenate([program.cost, np.zeros(self._width - program.nvar)])
        self.a = _compressed(Entries.joined(self._parts), self._height, self._width)
        self.b = np.concatenate(self._right_sides)

    def point(self, v: Reals, z: Reals) -> ConicPoint:
        program = self._program
        pairs = np.zeros((len(program.lower) + len(self._quadratics), 2))
        first_lower = self.equality_count + len(self._uppers)
        w = z[self._first_limit : self.equality_count]
        pairs[self._equalities, 0], pairs[self._equalities, 1] = -w, w
        pairs[self._uppers, 1] = z[self.equality_count : first_lower]
        pairs[self._lowers, 0] = z[first_lower : self._first_member]
        for number, (row, k) in enumerate(self._quadratics, start=len(program.lower)):
            pairs[number, 1] = (z[row] + z[row + 1]) / k
        uc = program.turned(z[self._first_member :][: len(program.members)])
        return ConicPoint(v[: program.nvar], np.maximum(pairs, 0).ravel(), uc)

    def _hessian(self) -> Entries:
        """P's upper triangle. A factor is not multiplied out, which could fill it in."""
        objective, sign = self._program.objective, self._program.sign
        hessian = objective.hessian._replace(value=sign * objective.hessian.value)
        is_factored = len(objective.factor.value) > 0
        if (is_factored and sign < 0) or not factors.is_convex(hessian):
            needed = "positive" if sign > 0 else "negative"
            raise _not_convex(
                f"For this Task, the objective's matrix must be {needed} semidefinite."
            )
        if not is_factored:
            return hessian
        factor = _without_empty_rows(objective.factor)
        count = int(factor.row.max()) + 1
        rows, y, ones = np.arange(count), np.arange(count) + self._width, np.ones(count)
        self._add(np.zeros(count), factor, Entries(rows, y, -ones))
        self._width += count
        return Entries(y, y, ones)

    def _add_limits(self) -> None:
        program, (row, column, value) = self._program, self._program.g
        above = np.concatenate([self._equalities, self._uppers])
        for chosen, limits, sign in (above, program.upper, 1), (self._lowers, program.lower, -1):
            places = np.full(len(limits), -1)
            places[chosen] = np.arange(len(chosen))
            entries = Entries(places[row], column, sign * value)
            self._add(sign * limits[chosen], entries.where(entries.row >= 0))

    def _add_cones(self) -> None:
        members, heads = self._program.members, self._program.rotated_starts
        half, values = math.sqrt(0.5), np.full(len(members), -1.0)
        values[heads], values[heads + 1] = -half, half
        crossed = Entries(
            np.concatenate([heads, heads + 1]),
            members[np.concatenate([heads + 1, heads])],
            np.full(2 * len(heads), -half),
        )
        self._add(
            np.zeros(len(members)), Entries(np.arange(len(members)), members, values), crossed
        )

    def _add_quadratic(self, constraint: QuadraticConstraint) -> tuple[int, float]:
        """Returns its first row, and k."""
        terms, constant = constraint
        is_factored = len(terms.factor.value) > 0
        factor = (
            _without_empty_rows(terms.factor) if is_factored else factors.factor_of(terms.hessian)
        )
        if factor is None:
            raise _not_convex("Each quadratic constraint's matrix must be positive semidefinite.")
        row, column, value = factor
        # The cone is best conditioned with k^2 = t, which is known if there is no linear part.
        k = math.sqrt(max(abs(constant), 1.0) if len(terms.cost) else abs(constant)) or 1.0
        first, b = self._height, np.zeros(row.max(initial=-1) + 3)
        b[:2] = -constant / k + k, -constant / k - k
        parts = [Entries(row + 2, column, -math.sqrt(2) * value)]
        for head in (0, 1) if len(terms.cost) else ():
            parts.append(Entries(np.full(len(terms.cost), head), terms.variables, terms.cost / k))
        self._add(b, *parts)
        self.cone_sizes.append(len(b))
        return first, k

    def _add(self, b: Reals, *parts: Entries) -> None:
        """Append rows, which the `parts` count from 0."""
        self._parts += [Entries(row + self._height, column, value) for row, column, value in parts]
        self._right_sides.append(b)
        self._height += len(b)


def _without_empty_rows(entries: Entries) -> Entries:
    return entries._replace(row=np.unique(entries.row, return_inverse=True)[1])


def _compressed(entries: Entries, height: int, width: int) -> Compressed:
    """For entries without repeats."""
    order = np.argsort(entries.column * height + entries.row, kind="stable")
    pointers = entries.column[order].searchsorted(np.arange(width + 1))
    data, indices = entries.value[order].data, entries.row[order].data
    return Compressed(data, indices, pointers.data, (height, width))


def _not_convex(rule: str) -> NagValueError:
    detail = f"The solver does not support this model: it is not convex.\n{rule}"
    return NagValueError(detail, errno=2)
