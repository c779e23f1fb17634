"""The semidefinite blocks in NumPy: the twin of the native kernels, for when those are missing.

Arrays are flat, as `layout` describes them, less their linear part. Z is the inverse of the slack.
"""

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array

from sdpa.arrays import Indices, Integers, Reals
from sdpa.solver.presolve.block_layout import BlockLayout

# Steps in the slack, as pattern arrays, each with the full array that it multiplies.
Products: TypeAlias = Sequence[tuple[Reals, Reals]]


class Blocks:
    """Works on all blocks of one order at once, as a stack."""

    # The cost model knows the native kernels only. These values keep it to the plain method.
    schur_cycles = 0.0
    sampling_cycles = np.inf

    def __init__(self, layout: BlockLayout, by_position: csr_array) -> None:
        firsts = layout.full_starts - layout.linear
        self._size = int(firsts[-1])
        self._groups = [
            firsts[:-1][layout.orders == order, None, None] + np.arange(order**2).reshape(order, -1)
            for order in np.unique(layout.orders)
        ]
        rows, columns = layout.local
        self._upper = layout.full_index[layout.linear :] - layout.linear
        self._lower = self._upper + (columns - rows) * (layout.orders[layout.block_of] - 1)
        self._shares = [
            _SchurShare(layout, by_position, block) for block in range(len(layout.orders))
        ]
        self._slack_roots: list[Reals] = []
        self._dual_roots: list[Reals] = []

    def factorise_slack(self, slack: Reals) -> bool:
        """Factorise S. False if it is not positive definite."""
        return self._find_roots(self._expand(slack), self._slack_roots)

    def factorise_dual(self, dual: Reals) -> bool:
        """Factorise Y. False if it is not positive definite."""
        return self._find_roots(dual, self._dual_roots)

    def invert_slack(self, inverse: Reals) -> None:
        """Write the inverse of the slack that was last factorised."""
        for group, root in zip(self._groups, self._slack_roots, strict=True):
            inverse[group] = _symmetric(root.swapaxes(1, 2) @ root)

    def dual_direction(
        self,
        inverse: Reals,
        products: Products,
        target: float,
        keep: float,
        base: Reals,
        out: Reals,
    ) -> None:
        """out = target Z + keep base - the symmetric part of Z (sum of the products)."""
        out[:] = target * inverse + keep * base - self._multiply(inverse, products)

    def sample_products(self, inverse: Reals, products: Products, out: Reals) -> None:
        """The symmetric part of Z (sum of the products), as a pattern array."""
        out[:] = self._multiply(inverse, products)[self._upper]

    def slack_step(self, slack: Reals, change: Reals, limit: float, accuracy: float) -> float:
        """The longest step up to `limit` that keeps S + step dS positive semidefinite."""
        return self._longest_step(self._slack_roots, self._expand(change), limit)

    def dual_step(self, dual: Reals, change: Reals, limit: float, accuracy: float) -> float:
        """The same for Y + step dY."""
        return self._longest_step(self._dual_roots, change, limit)

    def add_schur(self, dual: Reals, inverse: Reals, schur: Reals) -> None:
        """Add tr(A_i Y A_j Z) to the upper triangle of a full matrix."""
        for variable, later, values in self._schur_rows(dual, inverse):
            schur[variable, later] += values

    def add_sparse_schur(
        self, dual: Reals, inverse: Reals, start: Indices, index: Indices, schur: Reals
    ) -> None:
        """The same for an upper triangle in compressed, sorted rows."""
        for variable, later, values in self._schur_rows(dual, inverse):
            first, last = start[variable : variable + 2]
            schur[first + np.searchsorted(index[first:last], later)] += values

    def _schur_rows(self, dual: Reals, inverse: Reals) -> Iterator[tuple[int, Integers, Reals]]:
        for share in self._shares:
            yield from share.rows(dual, inverse)

    def _expand(self, values: Reals) -> Reals:
        full = np.zeros(self._size)
        full[self._upper] = full[self._lower] = values
        return full

    def _find_roots(self, full: Reals, roots: list[Reals]) -> bool:
        """Keep L^-1 for each block L L'."""
        try:
            roots[:] = [np.linalg.inv(np.linalg.cholesky(full[group])) for group in self._groups]
        except np.linalg.LinAlgError:
            return False
        return all(np.isfinite(root).all() for root in roots)

    def _multiply(self, inverse: Reals, products: Products) -> Reals:
        result = np.empty(self._size)
        factors = [(self._expand(change), full) for change, full in products]
        for group in self._groups:
            total = sum(change[group] @ full[group] for change, full in factors)
            result[group] = _symmetric(inverse[group] @ total)
        return result

    def _longest_step(self, roots: list[Reals], change: Reals, limit: float) -> float:
        for group, root in zip(self._groups, roots, strict=True):
            relative = root @ change[group] @ root.swapaxes(1, 2)
            if not np.isfinite(relative).all():
                return 0.0
            least = float(np.linalg.eigvalsh(relative).min())
            limit = -1 / least if least * limit < -1 else limit
        return limit


class _SchurShare:
    """One block's share of the Schur matrix. Each A_i is kept dense on the rows that it uses."""

    def __init__(self, layout: BlockLayout, by_position: csr_array, block: int) -> None:
        first, last = layout.pattern_starts[block : block + 2]
        self._order = int(layout.orders[block])
        self._place = slice(*(layout.full_starts[block : block + 2] - layout.linear))
        used = first + np.flatnonzero(np.diff(by_position.indptr[first : last + 1]))
        self._rows, self._columns = (part[used - layout.linear] for part in layout.local)
        entries = by_position[used]
        self._variables, local = np.unique(entries.indices.astype(np.int64), return_inverse=True)
        shape = len(used), len(self._variables)
        self._matrices = csr_array(csr_array((entries.data, local, entries.indptr), shape=shape).T)
        self._halves = layout.multiplicity[used] / 2
        self._compact = [self._compress(i) for i in range(len(self._variables))]

    def _compress(self, i: int) -> tuple[Integers, Reals | csr_array]:
        part = slice(*self._matrices.indptr[i : i + 2])
        positions = self._matrices.indices[part]
        ends = np.concatenate([self._rows[positions], self._columns[positions]])
        lines, local = np.unique(ends, return_inverse=True)
        rows, columns = local.reshape(2, -1)
        matrix = np.zeros((len(lines), len(lines)))
        matrix[rows, columns] = matrix[columns, rows] = self._matrices.data[part]
        return lines, csr_array(matrix) if matrix.size > 100 + 10 * len(positions) else matrix

    def rows(self, dual: Reals, inverse: Reals) -> Iterator[tuple[int, Integers, Reals]]:
        """Each variable, the variables from it on, and its entries for those."""
        y, z = (full[self._place].reshape(self._order, -1) for full in (dual, inverse))
        p, q = self._rows, self._columns
        for i, (lines, matrix) in enumerate(self._compact):
            left, right = y[lines], matrix @ z[lines]
            if len(lines) * len(p) * 4 < self._order**2:
                sampled = (left[:, p] * right[:, q] + left[:, q] * right[:, p]).sum(axis=0)
            else:
                whole = left.T @ right
                sampled = whole[p, q] + whole[q, p]
            values = self._matrices @ (sampled * self._halves)
            yield int(self._variables[i]), self._variables[i:], values[i:]


def _symmetric(stack: Reals) -> Reals:
    return (stack + stack.swapaxes(1, 2)) / 2
