"""Turns a handle's problem into the solver's model, and multipliers from one layout to the other.

Bounds and linear constraints are alike: both are rows of lower <= G x <= upper, with G = [I; B].
A row with lower = upper becomes an equality. Every other finite side becomes one element of a
diagonal block, G x - lower or upper - G x, which follows the blocks of the matrix constraints.
"""

import functools

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.opt.model.active import ActivePart
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.parts import (
    NO_INTEGERS,
    NO_REALS,
    Entries,
    MatrixInequality,
    Objective,
    block_orders,
    packed_length,
)
from sdpa.solver.lagrangian.model import Products
from sdpa.solver.model import Model, Start
from sdpa.solver.presolve.convexity import is_convex

SIGNS = {"Minimize": 1, "Maximize": -1, "Feasible Point": 0}
"""For each task, the solver minimises this multiple of the objective."""


class Translation:
    """The model of a problem's active part, for one task."""

    def __init__(self, active: ActivePart, task: str) -> None:
        self.active, problem = active, active.problem
        self.sign = SIGNS[task]
        self.user_block_sizes = problem.block_sizes
        self.products = _products(problem)
        self._sizes: list[int] = self.user_block_sizes.tolist()
        rows, limits = _rows_and_limits(problem)
        self._is_equality = limits[:, 0] == limits[:, 1]
        self._is_side = np.isfinite(limits) & ~self._is_equality[:, None]
        inequalities = [*problem.inequalities, _diagonal_block(rows, limits, self._is_side)]
        sizes, matrix, entries = _stacked(inequalities)
        objective = problem.objective.multiplied_out() if self.sign else Objective()
        cost = np.zeros(problem.nvar)
        cost[objective.variables] = self.sign * objective.cost
        equalities = np.flatnonzero(self._is_equality)
        self.model = Model(
            cost,
            sizes,
            matrix,
            *entries,
            equalities=rows[equalities] if len(equalities) else None,
            targets=limits[equalities, 0] if len(equalities) else None,
            hessian=_hessian(objective.hessian, problem.nvar, self.sign),
        )

    @property
    def is_convex(self) -> bool:
        """Whether there is no bilinear term, and the task's objective is convex."""
        hessian = self.model.hessian
        return not len(self.products.value) and (hessian is None or is_convex(hessian))

    def multipliers(self, dual: tuple[Reals, ...] | None, w: Reals) -> tuple[Reals, Reals]:
        """``u`` and ``ua`` for the solver's Y and w. An unbounded problem has none: zeros."""
        if dual is None:
            return np.zeros(self._is_side.size), np.zeros(sum(map(packed_length, self._sizes)))
        return self._u(dual, w), self._ua(dual)

    def start(self, x: Reals, u: Reals, ua: Reals) -> Start:
        """The solver's start for a point and its multipliers, both of full length."""
        ends = np.cumsum([packed_length(size) for size in self._sizes], dtype=np.int64)
        dual = list(map(_unpacked, np.split(ua, ends), self._sizes))
        pairs = u.reshape(-1, 2)
        if self._is_side.any():
            dual.append(pairs[self._is_side])
        lower, upper = pairs[self._is_equality].T
        return Start(x, dual=tuple(dual), multipliers=lower - upper if len(lower) else None)

    def _u(self, dual: tuple[Reals, ...], w: Reals) -> Reals:
        """A (lower, upper) pair for each row. An equality's goes to the side that it pushes."""
        pairs = np.zeros(self._is_side.shape)
        if self._is_side.any():
            pairs[self._is_side] = dual[-1]
        pairs[self._is_equality] = np.column_stack([w, -w])
        return np.maximum(pairs, 0).ravel()

    def _ua(self, dual: tuple[Reals, ...]) -> Reals:
        """Each block's lower triangle by columns, which is its upper triangle by rows."""
        triangle = functools.cache(_upper_triangle)
        blocks = dual[: len(self._sizes)]
        packed = (block if block.ndim == 1 else block[triangle(len(block))] for block in blocks)
        return np.concatenate([NO_REALS, *packed])


def _rows_and_limits(problem: Definition) -> tuple[csr_array, Reals]:
    """G, and a (lower, upper) pair for each of its rows."""
    _, row_bounds, (row, column, value) = problem.rows()
    limits = np.concatenate([np.column_stack(problem.bounds), np.column_stack(row_bounds)])
    bounded = np.arange(len(problem.bounds.lower))
    identity = Entries(bounded, bounded, np.ones(len(bounded)))
    g = Entries.joined([identity, Entries(row + len(bounded), column, value)])
    return csr_array((g.value, (g.row, g.column)), (len(limits), problem.nvar)), limits


def _diagonal_block(rows: csr_array, limits: Reals, is_side: NDArray[np.bool_]) -> MatrixInequality:
    row, is_upper = np.nonzero(is_side)
    signs = 1.0 - 2.0 * is_upper
    chosen = rows[row].tocoo()
    element = np.concatenate([np.arange(len(row)), chosen.row])
    matrix = np.concatenate([np.zeros_like(row), chosen.col + 1])
    value = np.concatenate([limits[is_side], chosen.data]) * signs[element]
    sizes = np.array([-len(row)]) if len(row) else NO_INTEGERS
    return MatrixInequality(sizes, matrix, Entries(element, element, value))


def _stacked(inequalities: list[MatrixInequality]) -> tuple[Integers, Integers, Entries]:
    """Several inequalities as the blocks of one."""
    sizes, matrices, parts = zip(*inequalities, strict=True)
    row, column, value = Entries.joined(list(parts))
    first_rows = starts(np.array([np.abs(part).sum() for part in sizes]))[:-1]
    shift = np.repeat(first_rows, list(map(len, matrices)))
    entries = Entries(row + shift, column + shift, value)
    return np.concatenate(sizes), np.concatenate(matrices), entries


def _products(problem: Definition) -> Products:
    if not problem.bilinear:
        return Products()
    first_rows = starts(block_orders(problem.block_sizes))
    parts = (
        (one + 1, other + 1, row + first_rows[block], column + first_rows[block], value)
        for block, (one, other, (row, column, value)) in sorted(problem.bilinear.items())
    )
    return Products._make(map(np.concatenate, zip(*parts, strict=True)))


def _hessian(triangle: Entries, nvar: int, sign: int) -> csr_array | None:
    if not len(triangle.value):
        return None
    row, column, value = triangle
    off = row != column
    both = Entries.joined([triangle, Entries(column[off], row[off], value[off])])
    return csr_array((sign * both.value, (both.row, both.column)), (nvar, nvar))


def _upper_triangle(order: int) -> NDArray[np.bool_]:
    return ~np.tri(order, k=-1, dtype=np.bool_)


def _unpacked(packed: Reals, size: int) -> Reals:
    if size < 0:
        return packed
    block, triangle = np.empty((size, size)), _upper_triangle(size)
    block[triangle] = block.T[triangle] = packed
    return block
