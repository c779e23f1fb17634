"""S and Y in factored form: G'S G = inv(G) Y inv(G)' = L, which is diagonal (Nesterov and Todd).

Steps are taken in the space where both are L, and change G by a product. So eigenvalues far below
the rounding error of S or Y keep their digits. A symmetric matrix of that space is *packed*: its
upper triangles as one vector, with the entries off the diagonal times the root of 2.
"""

from collections.abc import Iterable

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.solver.presolve.block_layout import BlockLayout


class _Stack:
    """The blocks of one order. Linear rows are blocks of order 1."""

    def __init__(self, order: int, firsts: Integers, first_packed: int) -> None:
        self.order = order
        self.places = firsts[:, None, None] + np.arange(order**2).reshape(order, order)
        self.upper = np.triu_indices(order)
        self.weights = np.where(np.equal(*self.upper), 1.0, np.sqrt(2))
        self.packed = slice(first_packed, first_packed + len(firsts) * len(self.weights))
        within = np.empty((order, order), np.int64)
        within[self.upper] = within[self.upper[::-1]] = np.arange(len(self.weights))
        self._sources = (
            first_packed + len(self.weights) * np.arange(len(firsts))[:, None, None] + within
        )
        self._divisors = self.weights[within]
        self.basis = np.tile(np.eye(order), (len(firsts), 1, 1))
        self.values = np.ones((len(firsts), order))

    def pack(self, matrices: Reals) -> Reals:
        """Keeps any leading axes."""
        triangles = matrices[..., self.upper[0], self.upper[1]] * self.weights
        return triangles.reshape(*matrices.shape[:-3], self.packed.stop - self.packed.start)

    def unpack(self, vector: Reals) -> Reals:
        """Keeps any leading axes too."""
        return vector[..., self._sources] / self._divisors

    def balance(self, slack: Reals, dual: Reals) -> None:
        """Change G so that these two matrices of the scaled space become one diagonal matrix."""
        left, right = np.linalg.cholesky(np.array([slack, dual]))
        _, self.values, turn = np.linalg.svd(left.swapaxes(1, 2) @ right)
        self.basis = self.basis @ (right @ turn.swapaxes(1, 2) / np.sqrt(self.values)[:, None, :])


class ScaledCone:
    """Holds G and L for all blocks. S and Y are given as full arrays.

    Raises LinAlgError, here and in `move`, if either is not positive definite.
    """

    def __init__(self, layout: BlockLayout, slack: Reals, dual: Reals) -> None:
        self._full_size = int(layout.full_starts[-1])
        self._rows = layout.full_index[layout.diagonal]
        orders = np.concatenate([np.ones(layout.linear, np.int64), layout.orders])
        firsts = np.concatenate([np.arange(layout.linear), layout.full_starts[:-1]])
        self._stacks: list[_Stack] = []
        self.size, identities = 0, []
        for order in np.unique(orders).tolist():
            stack = _Stack(order, firsts[orders == order], self.size)
            identities.append(stack.pack(stack.basis))
            stack.balance(slack[stack.places], dual[stack.places])
            self._stacks.append(stack)
            self.size = stack.packed.stop
        self.identity = self._joined(identities)

    def point(self) -> Reals:
        """L, packed."""
        point = self.identity.copy()
        point[point != 0] = self._joined(stack.values.ravel() for stack in self._stacks)
        return point

    def dual(self) -> Reals:
        """Y, as a full array."""
        full = np.empty(self._full_size)
        for stack in self._stacks:
            half = stack.basis * np.sqrt(stack.values)[:, None, :]
            product = half @ half.swapaxes(1, 2)
            full[stack.places] = (product + product.swapaxes(1, 2)) / 2
        return full

    def definite_factors(self, full: Reals) -> Reals:
        """For each row, the factor by which its diagonal entry must change for a matrix >= 0."""
        factors = np.ones(len(self._rows))
        for stack in self._stacks:
            matrices = full[stack.places]
            diagonal = matrices.diagonal(axis1=1, axis2=2)
            roots = np.sqrt(np.where(diagonal != 0, np.abs(diagonal), 1.0))
            least = np.linalg.eigvalsh(matrices / roots[:, :, None] / roots[:, None, :])[:, :1]
            rows = np.searchsorted(self._rows, stack.places.diagonal(axis1=1, axis2=2))
            factors[rows] -= np.minimum(least, 0) * np.sign(diagonal)
        return factors

    def scale(self, full: Reals) -> Reals:
        """G'A G, packed, for each row A."""
        out = np.empty((len(full), self.size))
        for stack in self._stacks:
            matrices, basis = full[:, stack.places], stack.basis
            is_linear = stack.order == 1
            out[:, stack.packed] = stack.pack(
                matrices * basis**2 if is_linear else basis.swapaxes(1, 2) @ matrices @ basis
            )
        return out

    def second_order(self, slack: Reals, dual: Reals) -> Reals:
        """The Z for which L Z + Z L = dS dY + dY dS."""
        parts = []
        for stack in self._stacks:
            product = stack.unpack(slack) @ stack.unpack(dual)
            sums = stack.values[:, :, None] + stack.values[:, None, :]
            parts.append(stack.pack((product + product.swapaxes(1, 2)) / sums))
        return self._joined(parts)

    def least_ratio(self, slack: Reals, dual: Reals) -> float:
        """The least eigenvalue of either change, relative to L, or 0 if that is less."""
        both, least = np.array([slack, dual]), 0.0
        for stack in self._stacks:
            roots = np.sqrt(stack.values)
            relative = stack.unpack(both) / (roots[:, :, None] * roots[:, None, :])
            least = min(least, float(np.linalg.eigvalsh(relative).min()))
        return least

    def move(self, slack: Reals, dual: Reals) -> None:
        """Add the packed changes."""
        moved = self.point() + np.array([slack, dual])
        for stack in self._stacks:
            stack.balance(*stack.unpack(moved))

    @staticmethod
    def _joined(parts: Iterable[Reals]) -> Reals:
        return np.concatenate([np.zeros(0), *parts])
