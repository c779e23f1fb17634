"""CVXPY's cone program as the solver's model, and the solver's multipliers as CVXPY's.

CVXPY asks for the least c'x with b - A x in a product of cones, of which the first is {0}. Its
multipliers z lie in the dual cones, and satisfy c + A'z = 0.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from cvxpy import settings as keys
from scipy.sparse import block_diag, csr_array, eye_array, hstack

from nagio.errors import NagValueError
from sdpa.arrays import Reals
from sdpa.cvxpy.cones import ConeBlocks
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model


class ConeProgram:
    """The `model` for the data that CVXPY hands a solver. Its first `count` variables are x."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        cones, cost = data["dims"], np.asarray(data[keys.C], float)
        matrix, limits = _finite(
            cost, csr_array(data[keys.A]), np.array(data[keys.B], float), cones
        )
        self.count, zero = len(cost), cones.zero
        self._blocks = blocks = ConeBlocks(cones.nonneg, cones.soc, cones.psd)
        extra = blocks.new_variables
        # Column 0 is for A_0, which is subtracted.
        sources = -hstack([csr_array(limits[zero:, None]), matrix[zero:]])
        entries = (blocks.entries @ csr_array(block_diag([sources, eye_array(extra)]))).tocoo()
        self.model = Model(
            cost=np.pad(cost, (0, extra)),
            block_sizes=blocks.block_sizes,
            matrix=entries.col.astype(np.int64),
            row=blocks.rows[entries.row],
            column=blocks.columns[entries.row],
            value=entries.data,
            equalities=csr_array(hstack([matrix[:zero], csr_array((zero, extra))])),
            targets=limits[:zero],
        ).without_zeros()

    def multipliers(self, dual: tuple[Reals, ...], equality_multipliers: Reals) -> Reals:
        """z, for Y and w. Those of a semidefinite cone are the plain entries of its triangle."""
        blocks, storage = self._blocks, Storage(self.model.block_sizes)
        values = storage.join(dual)[storage.index(blocks.rows, blocks.columns)]
        traces = blocks.entries.T @ (values * (1 + (blocks.rows != blocks.columns)))
        plain = blocks.entries.T @ values
        first, last = blocks.first_semidefinite, len(plain) - blocks.new_variables
        return np.concatenate([-equality_multipliers, traces[:first], plain[first:last]])


def _finite(cost: Reals, matrix: csr_array, limits: Reals, cones: Any) -> tuple[csr_array, Reals]:
    """A and b, where an inequality with an infinite limit has become 0 <= 1 or 0 <= -1."""
    is_infinite = np.zeros(len(limits), bool)
    linear = slice(cones.zero, cones.zero + cones.nonneg)
    is_infinite[linear] = np.isinf(limits[linear])
    limits[is_infinite] = np.sign(limits[is_infinite])
    if not all(np.isfinite(part).all() for part in (cost, matrix.data, limits)):
        raise NagValueError(
            "The model's data hold NaN or infinity. Only an inequality's limit may be infinite."
        )
    matrix = matrix.copy()
    matrix.data[np.repeat(is_infinite, np.diff(matrix.indptr))] = 0
    matrix.eliminate_zeros()
    return matrix, limits
