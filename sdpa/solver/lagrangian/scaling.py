"""Chooses units for the variables and the rows, so that the user's own do not matter.

A term v z_i z_j at (row, column) becomes v d_i d_j r_row r_column. The d are those of a fit that
brings the logarithms of all terms near 0 (after Curtis and Reid). The fit is by absolute values,
which a few stray terms cannot bend. All factors are powers of two, so no digit is lost.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import cg

from sdpa.arrays import Integers, Reals

TOLERATED = 4  # Factors that are all within 2^4 of 1 are not worth leaving the user's units for.
LARGEST_EXPONENT = 200
REWEIGHTINGS = 8
LARGEST_DENSE_FIT = 400
# What the limits of scalar inequalities weigh in the fit, together. Many are idle, like x <= 1e9.
LIMITS_WEIGHT = 0.3
PRIOR_WEIGHT = 0.01  # What the user's units weigh, together.


class Monomials(NamedTuple):
    """Each is value z_first z_second at (row, column), where z = (1, x). Row 0 is the objective."""

    first: Integers
    second: Integers
    row: Integers
    column: Integers
    value: Reals


def scales(terms: Monomials, nvar: int, is_scalar: NDArray[np.bool_]) -> tuple[Reals, Reals]:
    """d, with d_0 = 1, and r. `is_scalar` tells the rows that are inequalities of order 1."""
    logs = np.log2(np.abs(terms.value))
    variables = _rounded(_fit(terms, logs, nvar, is_scalar)[: nvar + 1])
    logs = logs + variables[terms.first] + variables[terms.second]
    rows = _balance(terms, logs, len(is_scalar))
    return np.exp2(variables), np.exp2(np.concatenate([np.round(rows[:1]), _rounded(rows[1:], 2)]))


def _rounded(exponents: Reals, power: int = 1) -> Reals:
    if power * np.abs(exponents).max(initial=0.0) <= TOLERATED:
        return np.zeros_like(exponents)
    return np.clip(np.round(exponents), -LARGEST_EXPONENT, LARGEST_EXPONENT)


def _fit(terms: Monomials, logs: Reals, nvar: int, is_scalar: NDArray[np.bool_]) -> Reals:
    """The exponents of d and then of r, by reweighted least squares."""
    size = nvar + 1 + len(is_scalar)
    unknowns = np.column_stack([*terms[:2], terms.row + nvar + 1, terms.column + nvar + 1]).ravel()
    design = csr_array(
        ((unknowns > 0).astype(float), unknowns, 4 * np.arange(len(logs) + 1)), (len(logs), size)
    )
    transposed = csr_array(design.T)
    is_limit = (terms.second == 0) & is_scalar[terms.row]
    votes = np.where(is_limit, LIMITS_WEIGHT / max(1, is_limit.sum()), 1.0)
    exponents, weights = np.zeros(size), votes / np.maximum(1, np.abs(logs)) ** 0.5
    for _ in range(REWEIGHTINGS):
        prior = PRIOR_WEIGHT / size / np.maximum(1, np.abs(exponents))
        weighted = transposed.copy()
        weighted.data *= weights[weighted.indices]
        normal, right = weighted @ design, -(weighted @ logs)
        previous = exponents
        if size <= LARGEST_DENSE_FIT:
            exponents = np.linalg.solve(normal.toarray() + np.diag(prior), right)
        else:
            normal = normal + diags_array(prior)
            jacobi = diags_array(1 / normal.diagonal())
            exponents = cg(normal, right, exponents, rtol=1e-8, maxiter=300, M=jacobi)[0]
        if np.abs(exponents - previous).max() < 0.25:
            break
        weights = votes / np.maximum(1, np.abs(logs + design @ exponents))
    return exponents


def _balance(terms: Monomials, logs: Reals, count: int) -> Reals:
    """The exponents of r that make each row's largest term about 1, by Ruiz's method.

    A constant counts only in a row of a matrix, or one with no other term: an idle limit must not
    shrink its row's coefficients. The diagonal gives the start, which makes the result unique.
    """
    has_variable = np.zeros(count, bool)
    has_variable[terms.row[terms.second > 0]] = True
    kept = (terms.second > 0) | (terms.row != terms.column) | ~has_variable[terms.row]
    row, column, logs = terms.row[kept], terms.column[kept], logs[kept]

    def largest(sizes: Reals, *owners: Integers) -> Reals:
        result = np.full(count, -np.inf)
        for owner in owners:
            np.maximum.at(result, owner, sizes)
        return np.where(np.isfinite(result), result, 0.0)

    exponents = -largest(logs[row == column], row[row == column]) / 2
    for _ in range(20):
        excess = largest(logs + exponents[row] + exponents[column], row, column)
        if np.abs(excess).max() < 0.5:
            break
        exponents -= excess / 2
    return np.clip(exponents, -LARGEST_EXPONENT, LARGEST_EXPONENT)
