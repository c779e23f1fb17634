"""Finds the exponents that bring products of factors and data nearest to 1, outliers aside.

Two kinds of datum say nothing about a problem's scale: an entry that is next to nothing, and a
limit that is never reached. Weights that depend on the misfits alone leave both out, so the result
is still the same in any units.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import splu

from sdpa.arrays import Integers, Reals
from sdpa.solver.model import Mask

USUAL_MISFIT = 6.0  # In binary digits.
LIMIT_WEIGHT, TIGHT_LIMIT_WEIGHT = 1e-4, 3e-2
RIDGE = 1e-10  # Settles the exponents that the data leave open.
ROUNDS = 8
LARGEST_DENSE = 350
MOST_STEPS = 300


class LogTerms(NamedTuple):
    """For each datum: its three unknowns, its logarithm, and whether it may be an idle limit."""

    unknowns: Integers
    logs: Reals
    is_limit: Mask


def fit(products: LogTerms, count: int) -> Reals:
    """The `count` exponents, of which the first is 0, by reweighted least squares."""
    unknowns, logs, is_limit = products
    solve = (_Dense if count <= LARGEST_DENSE else _Sparse)(unknowns, count).solve
    exponents, misfits = np.zeros(count), logs
    weights = np.where(is_limit, LIMIT_WEIGHT, 1.0)
    for done in range(ROUNDS):
        exponents -= solve(weights, misfits)
        before, misfits = misfits, logs + exponents[unknowns] @ np.ones(3)
        if not np.abs(misfits).max(initial=0.0) > USUAL_MISFIT:
            break
        if done and np.abs(misfits - before).max() < 2:
            break
        weights = _weights(misfits, is_limit)
    return exponents


def rounded(exponents: Reals, limit: int) -> Reals:
    """Whole exponents, of at most this size."""
    # The offset keeps the halves that exact data give from rounding either way by chance.
    return np.clip(np.round(exponents + 0.01), -limit, limit)


def _weights(misfits: Reals, is_limit: Mask) -> Reals:
    """Small entries fade. So do large limits, and among limits the tightest count most."""
    excess = 1 + (misfits / USUAL_MISFIT) ** 4
    of_limits = np.where(
        misfits > 0,
        LIMIT_WEIGHT / excess**0.5,
        np.minimum(LIMIT_WEIGHT * excess, TIGHT_LIMIT_WEIGHT),
    )
    return np.where(is_limit, of_limits, np.where(misfits > 0, 1.0, 1 / excess))


class _Dense:
    """The normal equations as a full matrix."""

    def __init__(self, unknowns: Integers, count: int) -> None:
        self._unknowns, self._count = unknowns.ravel(), count
        self._places = (unknowns[:, :, None] * count + unknowns[:, None, :]).ravel()

    def solve(self, weights: Reals, misfits: Reals) -> Reals:
        count = self._count
        normal = np.bincount(self._places, np.repeat(weights, 9), count**2).astype(float)
        normal[:: count + 1] += RIDGE * (normal[:: count + 1] / 100 + 1)
        right = np.bincount(self._unknowns, np.repeat(weights * misfits, 3), count)
        return np.append(0.0, lapack.dposv(normal.reshape(count, -1)[1:, 1:], right[1:])[1])


class _Sparse:
    """Conjugate gradients, or a sparse factor where long chains make those slow."""

    def __init__(self, unknowns: Integers, count: int) -> None:
        flat = unknowns.ravel()
        parts = (flat > 0).astype(float), flat, np.arange(0, len(flat) + 1, 3)
        self._design = csr_array(parts, shape=(len(unknowns), count))
        self._transposed = csr_array(self._design.T)

    def solve(self, weights: Reals, misfits: Reals) -> Reals:
        left = self._transposed.copy()
        left.data *= weights[left.indices]
        normal, right = left @ self._design, left @ misfits
        ridge = RIDGE * (normal.diagonal() / 100 + 1)
        inverse = 1 / (normal.diagonal() + ridge)
        solution, residual = np.zeros_like(right), right.copy()
        direction, size = np.zeros_like(right), 1.0
        for _ in range(MOST_STEPS):
            change = inverse * residual
            size, before = float(residual @ change), size
            if size < (1e-2 * LIMIT_WEIGHT) ** 2:
                return solution
            direction = change + size / before * direction
            image = normal @ direction + ridge * direction
            length = size / (direction @ image)
            solution += length * direction
            residual -= length * image
        factor = splu(
            (normal + diags_array(ridge)).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0.0,
            options={"SymmetricMode": True},
        )
        return np.asarray(factor.solve(right), float)
