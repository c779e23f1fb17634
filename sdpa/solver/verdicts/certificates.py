"""Checks a proof that a problem has no solution, entry by entry.

Each sum that should vanish is set against the terms that cancel in it, so the check is the same in
any units, and a solution that is merely large does not pass for a ray.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.model import Model
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point, largest

ROUNDING = 1e-16


class Strength(NamedTuple):
    """The relative change to the data that would make a ray exact, and that would undo it."""

    error: float = math.inf
    margin: float = 0.0

    def holds(self, tolerance: float) -> bool:
        """Whether the error is within the tolerance, and is far below the margin."""
        return self.error <= tolerance and max(self.error, ROUNDING) <= 1e-5 * self.margin


def strength(model: Model, storage: Storage, ray: Point) -> Strength:
    """Of (Y, w) as a proof that no x is feasible, or if there is no Y, of x as an endless descent.

    Y is taken to be positive semidefinite.
    """
    sizes = replace(model, value=np.abs(model.value))
    if ray.dual is None:
        return _of_descent(model, sizes, storage, ray.x)
    equalities, targets = model.equality_parts
    w = ray.multipliers
    sums = dimacs.traces(model, storage, ray.dual) + np.append(targets @ w, equalities.T @ w)
    roots = np.sqrt(np.abs(storage.diagonal(ray.dual)))
    each = sizes.value * roots[model.row] * roots[model.column] * (1 + (model.row != model.column))
    terms = np.append(np.abs(targets) @ np.abs(w), abs(equalities.T) @ np.abs(w))
    terms += np.bincount(model.matrix, each, len(terms))
    shares = _shares(sums, terms)
    return Strength(largest(shares[1:]), float(shares[0]))


def normalised(model: Model, storage: Storage, ray: Point) -> Point:
    """The ray with tr(A_0 Y) + f'w = 1, or with c'x = -1."""
    if ray.dual is None:
        return replace(ray, x=ray.x / -(model.cost @ ray.x))
    size = dimacs.traces(model, storage, ray.dual)[0] + model.equality_parts[1] @ ray.multipliers
    return replace(ray, dual=ray.dual / size, multipliers=ray.multipliers / size)


def _of_descent(model: Model, sizes: Model, storage: Storage, x: Reals) -> Strength:
    margin = float(_shares(-model.cost @ x[:, None], np.abs(model.cost) @ np.abs(x)[:, None])[0])
    if not margin > 0:
        return Strength()
    errors = [
        largest(_shares(matrix @ x, abs(matrix) @ np.abs(x)))
        for matrix in (model.equalities, model.hessian)
        if matrix is not None
    ]
    change = dimacs.combination(model, storage, x, constant=0.0)
    terms = dimacs.combination(sizes, storage, np.abs(x), constant=0.0)
    roots = np.sqrt(storage.diagonal(terms))
    upper, lower = storage.index(model.row, model.column), storage.index(model.column, model.row)
    # In a row whose diagonal has no terms, each entry must cancel by itself.
    scale = roots[model.row] * roots[model.column]
    bare = upper[scale == 0]
    errors.append(largest(_shares(change[bare], terms[bare])))
    change[upper] = change[lower] = _shares(change[upper], scale)
    errors.append(dimacs.violation(storage, change))
    return Strength(float(np.max(errors)), margin)


def _shares(sums: Reals, terms: Reals) -> Reals:
    return np.divide(sums, terms, out=np.zeros(len(sums)), where=terms != 0)
