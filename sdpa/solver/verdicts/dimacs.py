"""The six DIMACS errors, on the user's own data."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigvalsh, lapack

from sdpa.arrays import Reals
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model

LARGEST_BATCHED_ORDER = 32


@dataclass(frozen=True, eq=False)
class Point:
    """A point in the user's terms. The matrices are flat, as `Storage` has them."""

    x: Reals
    slack: Reals | None
    dual: Reals | None
    multipliers: Reals


@dataclass(frozen=True)
class Quality:
    """The two objectives and the six errors. What needs a missing dual matrix is NaN."""

    objective: float
    dual_objective: float
    errors: tuple[float, ...]


def norm(vector: Reals) -> float:
    """The 2-norm, free of overflow and underflow."""
    plain = math.sqrt(np.vdot(vector, vector))
    if 1e-140 < plain < 1e140 or not vector.any() or not math.isfinite(size := largest(vector)):
        return plain
    return size * norm(vector / size)


def largest(vector: Reals) -> float:
    """The largest absolute value, or 0 if there is none."""
    return float(np.abs(vector).max(initial=0.0))


def cost_size(model: Model) -> float:
    """What errors 1 and 2 are divided by."""
    return 1 + largest(model.cost)


def constant_size(model: Model) -> float:
    """What errors 3 and 4 are divided by."""
    return 1 + max(largest(model.value[model.matrix == 0]), largest(model.equality_parts[1]))


def combination(model: Model, storage: Storage, x: Reals, constant: float = -1.0) -> Reals:
    """x_1 A_1 + ... + x_n A_n + constant A_0, flat."""
    flat = np.zeros(storage.size)
    upper = storage.index(model.row, model.column)
    np.add.at(flat, upper, np.concatenate([[constant], x])[model.matrix] * model.value)
    flat[storage.index(model.column, model.row)] = flat[upper]
    return flat


def traces(model: Model, storage: Storage, dual: Reals) -> Reals:
    """tr(A_i Y) for i = 0, 1, ..."""
    terms = dual[storage.index(model.row, model.column)]
    terms += dual[storage.index(model.column, model.row)]
    terms[model.row == model.column] /= 2
    terms *= model.value
    return np.bincount(model.matrix, terms, len(model.cost) + 1).astype(float)


def measure(model: Model, storage: Storage, point: Point, *, definite: bool = False) -> Quality:
    """Measure a point. `definite` says that Cholesky factors of its matrices exist."""
    x, dual, w = point.x, point.dual, point.multipliers
    equalities, targets = model.equality_parts
    curvature = np.zeros_like(x) if model.hessian is None else model.hessian @ x
    objective = float(model.cost @ x + x @ curvature / 2)
    exact = combination(model, storage, x)
    slack = exact if point.slack is None else point.slack
    misfit = norm(np.subtract(exact, slack, out=None if slack is exact else exact))
    misfit = math.hypot(misfit, norm(equalities @ x - targets))
    size = constant_size(model)
    primal_errors = misfit / size, 0.0 if definite else violation(storage, slack) / size
    if dual is None:
        return Quality(
            objective, math.nan, (math.nan, math.nan, *primal_errors, math.nan, math.nan)
        )

    products = traces(model, storage, dual)
    dual_objective = float(products[0] + targets @ w - x @ curvature / 2)
    misfit = norm(products[1:] + equalities.T @ w - model.cost - curvature)
    size = cost_size(model)
    dual_errors = misfit / size, 0.0 if definite else violation(storage, dual) / size
    size = 1 + abs(objective) + abs(dual_objective)
    gaps = (objective - dual_objective) / size, float(slack @ dual) / size
    return Quality(objective, dual_objective, (*dual_errors, *primal_errors, *gaps))


def violation(storage: Storage, flat: Reals) -> float:
    """max(0, -least eigenvalue), or NaN if a value is not finite."""
    if not np.isfinite(flat).all():
        return math.nan
    least = 0.0
    for size in np.unique(storage.block_sizes).tolist():
        firsts = storage.starts[:-1][storage.block_sizes == size]
        if size > LARGEST_BATCHED_ORDER:
            blocks = (flat[first : first + size**2].reshape(size, size) for first in firsts)
            least = min(least, *map(_least_if_negative, blocks))
        elif size > 1:
            stack = flat[firsts[:, None] + np.arange(size**2)].reshape(-1, size, size)
            least = min(least, _least_of_stack(stack))
        else:
            least = min(least, flat[firsts[:, None] + np.arange(abs(size))].min())
    return abs(float(least))


def _least_of_stack(stack: Reals) -> float:
    """Unlike eigenvalues, a Cholesky factor is exact however much the rows differ in size."""
    least = np.linalg.eigvalsh(stack)[:, 0]
    is_clear = least < -1e-14 * np.abs(stack).max(axis=(1, 2))
    doubtful = stack[(least < 0) & ~is_clear]
    return min([least[is_clear].min(initial=0.0), *map(_least_if_negative, doubtful)])


def _least_if_negative(block: Reals) -> float:
    if lapack.dpotrf(block.T, clean=False)[1] == 0:
        return 0.0
    used = np.flatnonzero(block.any(axis=0))
    if len(used) < len(block):
        return _least_if_negative(block[np.ix_(used, used)]) if len(used) else 0.0
    return float(eigvalsh(block, subset_by_index=(0, 0), check_finite=False)[0])
