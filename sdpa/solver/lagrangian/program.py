"""The model as one vector s(x) of scaled polynomials of degree 2, with their derivatives.

Each element of s is a *position*: first the objective, then the equalities, then the blocks of
order 1, which all are the *lines*, and then the upper triangles of the larger blocks. The
Lagrangian is y's(x), where the *weights* y are 1 and then the multipliers, negated.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from nagio.support import memory
from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.solver.flat_blocks import Storage, stored_count
from sdpa.solver.lagrangian.model import BilinearModel, Controls
from sdpa.solver.lagrangian.scaling import Monomials, scales

# In bytes: for each entry of the user's blocks, each row, and each term.
PER_STORED, PER_ROW, PER_TERM = 150, 400, 400


class Group(NamedTuple):
    """Blocks of one order with equally many variables, which are worked on as one stack."""

    rows: Integers  # For each block, the rows that it has, numbered as in `Monomials`.
    positions: slice
    places: Integers  # Of each position, in the flattened stack.
    sources: Integers  # The position of each entry of the stack, or one that is always 0.


class BilinearProgram:
    """The scaled problem. Its x is the user's divided by `variable_scale`.

    With `like`, a program of the same shape, it has that one's units.
    """

    def __init__(self, model: BilinearModel, controls: Controls, like: Self | None = None) -> None:
        sizes = model.linear.block_sizes
        self.nvar = len(model.linear.cost)
        memory.require(_bytes_needed(model), "Solving this problem")
        self.storage = Storage(sizes)
        equalities = len(model.linear.equality_parts[1])
        self.first_block_row = 1 + equalities * (1 + controls.split_equalities)
        self.first_scalar = 1 if controls.split_equalities else self.first_block_row
        terms = _terms(model, controls.split_equalities)
        labels = _parts(terms, sizes, self.first_block_row, controls.detect_blocks)
        is_line = np.bincount(labels)[labels] == 1
        self.lines = int(is_line.sum())
        is_scalar = is_line & (np.arange(len(labels)) >= self.first_scalar)
        d, r = like._scales if like else scales(terms, self.nvar, is_scalar)
        self._scales: tuple[Reals, Reals] = d, r
        self.variable_scale, self.row_scale = d[1:], r
        position = self._arrange(terms, labels)
        self.position_scale = self.row_scale[self.row] * self.row_scale[self.column]
        self.multiplicity = np.where(self.row == self.column, 1.0, 2.0)
        value = terms.value * d[terms.first] * d[terms.second] * self.position_scale[position]
        self._compile(terms.first, terms.second, position, value)
        self.has_objective = bool((terms.row == 0).any())
        self.is_bilinear_row = np.isin(labels, labels[terms.row[terms.first > 0]])
        self.is_bilinear_row[0] = False
        self.has_linear_constraints = not self.is_bilinear_row.any()
        self.largest_constant = float(np.abs(value[terms.second == 0]).max(initial=0.0))

    def values(self, x: Reals) -> Reals:
        """s(x)."""
        return np.asarray(self._coefficients @ self._monomials(1.0, x))

    def bend(self, direction: Reals) -> Reals:
        """The coefficient of t^2 in s(x + t direction)."""
        return np.asarray(self._coefficients @ self._monomials(0.0, direction))

    def term_sizes(self, x: Reals) -> Reals:
        """s(x) with every term taken as positive, to which its rounding is proportional."""
        return np.asarray(self._absolute @ np.abs(self._monomials(1.0, x)))

    def jacobian(self, x: Reals) -> Reals:
        """The entries of ds/dx, at `jacobian_positions` and `jacobian_variables`."""
        return np.asarray(self._derivatives @ np.concatenate([[1.0], x]))

    def gradient(self, jacobian: Reals, weights: Reals) -> Reals:
        """The gradient of y's(x)."""
        terms = jacobian * weights[self.jacobian_positions]
        return np.bincount(self.jacobian_variables, terms, self.nvar).astype(float, copy=False)

    def gradient_sizes(self, x: Reals, weights: Reals) -> Reals:
        """That gradient with every term taken as positive."""
        sizes = self._absolute_derivatives @ np.concatenate([[1.0], np.abs(x)])
        return self.gradient(sizes, np.abs(weights))

    def slope(self, jacobian: Reals, direction: Reals) -> Reals:
        """The coefficient of t in s(x + t direction)."""
        terms = jacobian * direction[self.jacobian_variables]
        return np.bincount(self.jacobian_positions, terms, self.size).astype(float, copy=False)

    def curvature(self, weights: Reals) -> Reals:
        """C at the places `pairs`, where the Hessian of y's(x) is C + C'."""
        return np.asarray(self._quadratic @ weights)

    def weights(self, lines: Reals, stacks: list[Reals]) -> Reals:
        """The y for which y's is the lines' weighted sum, less tr(S W) for these matrices W."""
        parts = (-W.ravel()[group.places] for group, W in zip(self.groups, stacks, strict=True))
        return np.asarray(np.concatenate([lines, *parts, [0.0]]) * self.multiplicity)

    def _monomials(self, one: float, x: Reals) -> Reals:
        z = np.concatenate([[one], x])
        return np.asarray(z[self._first] * z[self._second])

    def _arrange(self, terms: Monomials, labels: Integers) -> Integers:
        """Set out the positions and the groups. Returns the position of each term."""
        count, width = len(labels), self.nvar + 1
        orders = np.bincount(labels)
        members = np.unique(np.tile(labels[terms.row], 2) * width + np.concatenate(terms[:2]))
        widths = np.bincount(members[members % width > 0] // width, minlength=len(orders))
        kinds = np.where(orders == 1, 0, orders * width + widths)[labels]
        origin = np.lexsort((np.where(kinds == 0, 0, labels), kinds))
        number = np.argsort(origin)
        keys = number[terms.row] * count + number[terms.column]
        keys, position = np.unique(
            np.concatenate([keys, np.arange(count) * (count + 1)]), return_inverse=True
        )
        rows, columns = np.divmod(keys, count)
        self.size = len(keys) + 1  # The last position has no terms.
        self.row, self.column = np.append(origin[rows], 0), np.append(origin[columns], 0)
        self.groups: list[Group] = []
        firsts = np.unique(kinds[origin], return_index=True)[1].tolist()
        for first, last in zip(firsts[1:], [*firsts[2:], count], strict=False):
            order = int(orders[labels[origin[first]]])
            part = slice(*np.searchsorted(rows, [first, last]).tolist())
            row, column = rows[part] - first, columns[part] - first
            places = row * order + column % order
            sources = np.full((last - first) * order, len(keys))
            sources[places] = sources[column * order + row % order] = np.r_[part]
            rows_of_blocks = origin[first:last].reshape(-1, order)
            self.groups.append(
                Group(rows_of_blocks, part, places, sources.reshape(-1, order, order))
            )
        return position[: len(terms.row)]

    def _compile(self, first: Integers, second: Integers, position: Integers, value: Reals) -> None:
        width = self.nvar + 1
        keys, monomial = np.unique(first * width + second, return_inverse=True)
        self._first, self._second = np.divmod(keys, width)
        self._coefficients = csr_array((value, (position, monomial)), (self.size, len(keys)))
        self._absolute = abs(self._coefficients)
        products = np.flatnonzero(self._first)
        self.pairs = self._first[products] - 1, self._second[products] - 1
        self.is_factor = np.isin(np.arange(self.nvar), self.pairs)
        self._quadratic = csr_array(self._coefficients.T)[products]

        variable, factor = np.concatenate([first, second]), np.concatenate([second, first])
        kept = variable > 0
        keys, entry = np.unique(
            (np.tile(position, 2) * width + variable)[kept], return_inverse=True
        )
        self.jacobian_positions, self.jacobian_variables = keys // width, keys % width - 1
        self._derivatives = csr_array(
            (np.tile(value, 2)[kept], (entry, factor[kept])), (len(keys), width)
        )
        self._absolute_derivatives = abs(self._derivatives)


def _bytes_needed(model: BilinearModel) -> int:
    sizes = model.linear.block_sizes
    terms = len(model.linear.value) + len(model.products.value)
    rows = np.abs(sizes.astype(float)).sum()
    return int(PER_STORED * stored_count(sizes) + PER_ROW * rows + PER_TERM * terms)


def _terms(model: BilinearModel, split_equalities: bool) -> Monomials:
    """The nonzero terms. The rows are the objective, E x - f, perhaps f - E x, and the blocks'."""
    linear, products = model.linear, model.products
    # Each part has the fields of `Monomials`, where one number may stand for many.
    parts: list[tuple[Any, ...]] = [(0, np.arange(len(linear.cost)) + 1, 0, 0, linear.cost)]
    if linear.hessian is not None:
        hessian = linear.hessian.tocoo()
        parts.append((hessian.row + 1, hessian.col + 1, 0, 0, hessian.data / 2))
    matrix, targets = linear.equality_parts
    equalities, shift = matrix.tocoo(), 1
    for sign in (1, -1) if split_equalities else (1,):
        rows, own = equalities.row + shift, np.arange(len(targets)) + shift
        parts.append((0, equalities.col + 1, rows, rows, sign * equalities.data))
        parts.append((0, 0, own, own, -sign * targets))
        shift += len(targets)
    signed = np.where(linear.matrix == 0, -linear.value, linear.value)
    parts.append((0, linear.matrix, linear.row + shift, linear.column + shift, signed))
    parts.append((*products[:2], products.row + shift, products.column + shift, products.value))
    *indices, value = map(
        np.concatenate, zip(*(np.broadcast_arrays(*p) for p in parts), strict=True)
    )
    one, other, row, column = (index[value != 0].astype(np.int64) for index in indices)
    return Monomials(np.minimum(one, other), np.maximum(one, other), row, column, value[value != 0])


def _parts(terms: Monomials, sizes: Integers, first_block_row: int, detect: bool) -> Integers:
    """For each row, the number of the block that it goes to."""
    orders = np.abs(sizes)
    count = first_block_row + int(orders.sum())
    if detect:
        graph = coo_array((np.ones(len(terms.row)), (terms.row, terms.column)), (count, count))
        return connected_components(graph.tocsr(), directed=False)[1].astype(np.int64)
    begins = np.concatenate([np.ones(first_block_row, bool), np.repeat(sizes < 0, orders)])
    begins[first_block_row + starts(orders)[:-1]] = True
    return np.cumsum(begins, dtype=np.int64) - 1
