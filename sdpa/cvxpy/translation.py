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
from sdpa.cvxpy.ties import Ties
from sdpa.solution import Solution, Status
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model


class ConeProgram:
    """The `model` for the data that CVXPY hands a solver.

    Its first variables are x, less those that are tied to another if it `merges_ties`.
    """

    def __init__(self, data: Mapping[str, Any], merges_ties: bool = True) -> None:
        cones, self._cost = data["dims"], np.asarray(data[keys.C], float)
        given = csr_array(data[keys.A]), np.array(data[keys.B], float)
        self._matrix, limits = _finite(self._cost, *given, cones)
        zero = cones.zero
        self._ties = Ties(self._matrix[: zero * merges_ties], limits[: zero * merges_ties])
        matrix = csr_array(self._matrix @ self._ties.basis)
        self._blocks = blocks = ConeBlocks(cones.nonneg, cones.soc, cones.psd)
        extra = blocks.new_variables
        # Column 0 is for A_0, which is subtracted.
        sources = -hstack([csr_array(limits[zero:, None]), matrix[zero:]])
        entries = (blocks.entries @ csr_array(block_diag([sources, eye_array(extra)]))).tocoo()
        self.model = Model(
            cost=np.pad(self._ties.basis.T @ self._cost, (0, extra)),
            block_sizes=blocks.block_sizes,
            matrix=entries.col.astype(np.int64),
            row=blocks.rows[entries.row],
            column=blocks.columns[entries.row],
            value=entries.data,
            equalities=csr_array(hstack([matrix[:zero], csr_array((zero, extra))])),
            targets=limits[:zero],
        ).without_zeros()

    def variables(self, solution: Solution) -> Reals:
        """CVXPY's x."""
        basis = self._ties.basis
        return np.asarray(basis @ solution.x[: basis.shape[1]])

    def multipliers(self, solution: Solution, equality_multipliers: Reals) -> Reals | None:
        """z, if there is a Y. A semidefinite cone has the plain entries of its triangle."""
        if solution.dual is None:
            return None
        blocks, storage = self._blocks, Storage(self.model.block_sizes)
        values = storage.join(solution.dual)[storage.index(blocks.rows, blocks.columns)]
        to_rows = blocks.entries[:, : blocks.entries.shape[1] - blocks.new_variables].T
        traces = to_rows @ (values * (1 + (blocks.rows != blocks.columns)))
        z = np.concatenate([-equality_multipliers, traces])
        cost = self._cost * (solution.status is not Status.infeasible)  # A certificate has A'z = 0.
        self._ties.price(z, cost + self._matrix.T @ z)
        first = blocks.first_semidefinite
        z[len(equality_multipliers) + first :] = (to_rows @ values)[first:]
        return z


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
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix, limits
