"""Merges variables that an equality merely ties in pairs, as ``X == X.T`` does.

Each entry of such a matrix is then one variable again, so that the solver can take its dual form.
"""

import numpy as np
from scipy.sparse import csr_array

from sdpa.arrays import Reals


class Ties:
    """For the equalities A x = b, a `basis` with x = basis u, where u holds the variables kept."""

    def __init__(self, equalities: csr_array, targets: Reals) -> None:
        count = equalities.shape[1]
        rows = np.flatnonzero((np.diff(equalities.indptr) == 2) & (targets == 0))
        places = equalities.indptr[rows, None] + np.arange(2)
        # Only equal sizes are taken, so that the substitution cancels exactly.
        is_tie = np.abs(equalities.data[places[:, 0]]) == np.abs(equalities.data[places[:, 1]])
        rows, places = rows[is_tie], places[is_tie]
        pairs, firsts = np.unique(equalities.indices[places], axis=0, return_index=True)
        chosen = firsts[(np.bincount(pairs.ravel(), minlength=count)[pairs] == 1).all(axis=1)]
        leaders, self._followers = equalities.indices[places[chosen]].T
        leading, self._coefficients = equalities.data[places[chosen]].T
        self._rows = rows[chosen]

        sources, signs = np.arange(count), np.ones(count)
        sources[self._followers], signs[self._followers] = leaders, -leading / self._coefficients
        kept, columns = np.unique(sources, return_inverse=True)
        self.basis = csr_array((signs, (np.arange(count), columns)), (count, len(kept)))

    def price(self, multipliers: Reals, residual: Reals) -> None:
        """Give the ties the multipliers that take up the `residual` of c + A'z = 0."""
        multipliers[self._rows] -= residual[self._followers] / self._coefficients
