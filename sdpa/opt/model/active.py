"""What is left of a problem without its disabled parts, and the way back to the whole.

A disabled variable drops out of every term, as if it were 0, and loses its bounds. A cone that
loses one of its heads, or all of its other members, is disabled with it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nagio.errors import NagAlgorithmicWarning
from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.opt.model import parts
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.parts import (
    BilinearTerms,
    Bounds,
    Component,
    Cone,
    Entries,
    MatrixInequality,
    Objective,
    Rows,
)

Mask = NDArray[np.bool_]


class Places(NamedTuple):
    """Which elements of one of the user's arrays belong to active parts."""

    mask: Mask | None = None
    """None for all of them."""

    def take(self, whole: Reals) -> Reals:
        """The active elements. An empty array, which stands for one not given, stays empty."""
        return whole if self.mask is None or not len(whole) else whole[self.mask]

    def spread(self, active: Reals) -> Reals:
        """An array of the user's length, with NaN in the disabled places."""
        if self.mask is None:
            return active
        whole = np.full(len(self.mask), np.nan)
        whole[self.mask] = active
        return whole


class ActivePart:
    """The problem that a solver is to solve.

    Attributes
    ----------
    problem : Definition
        With nothing disabled, and its parts numbered afresh. It may be the handle's own, so it is
        only to be read. Deleted cones, which have no members, may remain.
    x, u, uc, ua : Places
        Where the elements of that problem's arrays stand in the user's.
    """

    def __init__(self, whole: Definition) -> None:
        self.problem = whole
        self.x = self.u = self.uc = self.ua = Places()
        if not any(whole.disabled.values()):
            return
        self._is_variable = _enabled(whole, Component.variable)
        self._numbers = _renumbering(self._is_variable)
        self.problem = Definition(int(self._is_variable.sum()))
        self.problem.objective = self._function(whole.objective)
        marked = (variable for variable in whole.integers if self._is_variable[variable])
        self.problem.integers = {int(self._numbers[variable]) for variable in marked}
        self.x = Places(self._is_variable)
        pairs = [self._keep_bounds(whole), self._keep_rows(whole), self._keep_quadratics(whole)]
        self.u = Places(np.concatenate(pairs).repeat(2))
        self.uc = Places(self._keep_cones(whole))
        self.ua = Places(self._keep_blocks(whole))

    def relaxation_warning(self) -> NagAlgorithmicWarning | None:
        """What a solver must say if it is about to ignore integer marks."""
        if not (count := len(self.problem.integers)):
            return None
        return NagAlgorithmicWarning(
            f"The problem has {count} integer variable{'s' * (count > 1)}. "
            "Integrality is ignored: its continuous relaxation is solved."
        )

    # Each of these copies one kind of part, and returns a mask of its multipliers.

    def _keep_bounds(self, whole: Definition) -> Mask:
        if not whole.has_bounds:
            return np.zeros(0, np.bool_)
        self.problem.bounds = Bounds._make(side[self._is_variable] for side in whole.bounds)
        return self._is_variable

    def _keep_rows(self, whole: Definition) -> Mask:
        kept = _enabled(whole, Component.row)
        _, bounds, entries = whole.rows()
        row, column, value = self._columns(entries.where(kept[entries.row]))
        entries = Entries(_renumbering(kept)[row], column, value)
        self.problem.put_rows(Rows(0, Bounds._make(side[kept] for side in bounds), entries))
        return kept

    def _keep_quadratics(self, whole: Definition) -> Mask:
        kept = _enabled(whole, Component.quadratic)
        self.problem.quadratics = [
            constraint._replace(terms=self._function(constraint.terms))
            for constraint, is_kept in zip(whole.quadratics, kept, strict=True)
            if is_kept
        ]
        return kept

    def _keep_cones(self, whole: Definition) -> Mask:
        masks = [np.zeros(0, np.bool_)]
        for cone, is_enabled in zip(whole.cones, _enabled(whole, Component.cone), strict=True):
            left = self._is_variable[cone.members]
            if is_enabled and left[: cone.heads].all() and left[cone.heads :].any():
                self.problem.cones.append(Cone(self._numbers[cone.members[left]], cone.is_rotated))
            else:
                left[:] = False
            masks.append(left)
        return np.concatenate(masks)

    def _keep_blocks(self, whole: Definition) -> Mask:
        kept = _enabled(whole, Component.block)
        first = 0
        for inequality in whole.inequalities:
            end = first + np.maximum(1, -inequality.block_sizes).sum()
            if kept[first:end].any():
                self.problem.add_inequality(self._inequality(inequality, kept[first:end]))
            first = end
        numbers = _renumbering(kept)
        for block, (one, other, entries) in whole.bilinear.items():
            left = self._is_variable[one] & self._is_variable[other]
            if kept[block] and left.any():
                variables = self._numbers[one[left]], self._numbers[other[left]]
                terms = BilinearTerms(*variables, entries.where(left))
                self.problem.bilinear[int(numbers[block])] = terms
        orders = parts.block_orders(whole.block_sizes)
        return kept.repeat(orders * (orders + 1) // 2)

    def _inequality(self, inequality: MatrixInequality, kept: Mask) -> MatrixInequality:
        sizes, matrix, entries = inequality
        orders = parts.block_orders(sizes)
        block, _ = parts.locate(entries.row, sizes)
        is_matrix = np.concatenate([[True], self._is_variable])  # A_0 always stays
        left = kept[block] & is_matrix[matrix]
        row, column, value = entries.where(left)
        shift = starts(orders * ~kept)[block[left]]
        return MatrixInequality(
            parts.with_diagonal_blocks(orders[kept]),
            _renumbering(is_matrix)[matrix[left]],
            Entries(row - shift, column - shift, value),
        )

    def _function(self, function: Objective) -> Objective:
        variables, cost, hessian, factor = function
        left = self._is_variable[variables]
        row, column, value = self._columns(hessian.where(self._is_variable[hessian.row]))
        hessian = Entries(self._numbers[row], column, value)
        return Objective(self._numbers[variables[left]], cost[left], hessian, self._columns(factor))

    def _columns(self, entries: Entries) -> Entries:
        """The entries in the columns of active variables."""
        row, column, value = entries.where(self._is_variable[entries.column])
        return Entries(row, self._numbers[column], value)


def _enabled(problem: Definition, component: Component) -> Mask:
    mask = np.ones(problem.count(component), np.bool_)
    mask[list(problem.disabled[component])] = False
    return mask


def _renumbering(kept: Mask) -> Integers:
    """The number of each element among those that are kept."""
    return np.cumsum(kept, dtype=np.int64) - 1
