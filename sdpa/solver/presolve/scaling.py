"""Finds the problem's own units: A_i becomes v_i D A_i D, with v_0 = 1, and c_i becomes g v_i c_i.

A fit to the logarithms of all the data (Curtis and Reid, 1972) gives the same numbers whatever
units the user chose. Ruiz's method then brings the largest entries to 1. The search direction does
not depend on such scaling, but the start and the floors of the errors do. All factors are powers
of two, so no digit is lost.
"""

from typing import NamedTuple

import numpy as np

from sdpa.arrays import Indices, Integers, Reals
from sdpa.solver.model import Model
from sdpa.solver.presolve.log_fit import LogTerms, fit, rounded

PASSES = 4
LARGEST_EXPONENT = 1000


class Scales(NamedTuple):
    """v, D, the factor of each equality, and g."""

    variables: Reals
    rows: Reals
    equalities: Reals
    objective: float


def find_scales(model: Model) -> Scales:
    """The factors for a model that has no explicit zeros."""
    count, dimension = len(model.cost), int(np.abs(model.block_sizes).sum())
    equalities = model.equality_parts[0].tocoo()
    # The unknowns are the exponents of v_0, the other v_i, D, the equalities' roots, and g.
    first_row = 1 + count
    last = first_row + dimension + equalities.shape[0]
    exponents = fit(_products(model, first_row, first_row + dimension, last), last + 1)
    variables, lines = exponents[1:first_row], exponents[first_row:last]

    varying, is_entry = model.matrix > 0, equalities.data != 0
    equality_lines = dimension + equalities.row[is_entry]
    _equilibrate(
        variables,
        lines,
        np.concatenate([model.matrix[varying] - 1, equalities.col[is_entry]]),
        np.concatenate([model.row[varying], equality_lines]),
        np.concatenate([model.column[varying], equality_lines]),
        np.log2(np.abs(np.concatenate([model.value[varying], equalities.data[is_entry]]))),
    )
    roots = _power_of_two(lines, LARGEST_EXPONENT // 2)
    return Scales(
        _power_of_two(variables, LARGEST_EXPONENT),
        roots[:dimension],
        roots[dimension:] ** 2,
        float(_power_of_two(exponents[last:], LARGEST_EXPONENT)[0]),
    )


def span(*data: Reals) -> float:
    """The orders of magnitude from the least to the largest of the values that are not zero."""
    sizes = np.abs(np.concatenate(data))
    sizes = sizes[sizes > 0]
    return float(np.log10(sizes.max()) - np.log10(sizes.min())) if len(sizes) else 0.0


def inverse_size(count: int, sizes: Reals, owners: Indices) -> Reals:
    """For each owner, one over the largest size that it has, or 1 if it has none."""
    result = np.zeros(count)
    np.maximum.at(result, owners, sizes)
    return 1 / np.where(result > 0, np.clip(result, 1e-300, 1e300), 1.0)


def _products(model: Model, first_row: int, first_equality: int, objective: int) -> LogTerms:
    """Each datum, with the three unknowns that scale it. Unknown 0 fills in where there are two."""
    kept = _sample(model)
    matrix, row, column = model.matrix[kept], model.row[kept], model.column[kept]
    value = model.value[kept]
    equalities, targets = model.equality_parts
    entries = equalities.tocoo()
    lines, all_lines = first_equality + entries.row, first_equality + np.arange(len(targets))
    parts: list[tuple[Indices | int, Indices | int, Indices | int, Reals]] = [
        (matrix, first_row + row, first_row + column, value),
        (1 + entries.col, lines, lines, entries.data),
        (0, all_lines, all_lines, targets),
        (1 + np.arange(len(model.cost)), objective, 0, model.cost),
    ]
    if model.hessian is not None:
        entries = model.hessian.tocoo()
        parts.append((1 + entries.row, 1 + entries.col, objective, entries.data))
    values = np.concatenate([part[3] for part in parts])
    unknowns = np.empty((len(values), 3), np.int64)
    first = 0
    for *owners, data in parts:
        for place, owner in enumerate(owners):
            unknowns[first : first + len(data), place] = owner
        first += len(data)
    is_limit = np.zeros(len(values), bool)
    is_limit[: len(value)] = (matrix == 0) & (row == column) & (value < 0)
    used = values != 0
    return LogTerms(unknowns[used], np.log2(np.abs(values[used])), is_limit[used])


def _sample(model: Model, each: int = 12) -> Integers | slice:
    """Enough entries for the fit: the diagonal of A_0, and some of each matrix and of each row."""
    if len(model.value) < 4000:
        return slice(None)
    by_matrix = each / np.maximum(np.bincount(model.matrix), 1)
    by_row = each / np.maximum(np.bincount(np.concatenate([model.row, model.column])), 1)
    chance = by_matrix[model.matrix] + by_row[model.row] + by_row[model.column]
    chance[(model.matrix == 0) & (model.row == model.column)] = 1
    return np.flatnonzero(np.random.default_rng(0).random(len(chance)) < chance)


def _equilibrate(
    variables: Reals, lines: Reals, owners: Integers, rows: Integers, columns: Integers, logs: Reals
) -> None:
    """Ruiz's method, on the exponents of the variables and of the lines, in place."""
    for done in range(PASSES + 1):
        scaled = logs + variables[owners] + lines[rows] + lines[columns]
        excess = _highest(len(variables), scaled, owners)
        variables -= excess
        excess = _highest(len(lines), scaled - excess[owners], rows, columns)
        if done == PASSES or np.abs(excess).max(initial=0.0) < 1:
            return
        lines -= excess / 2


def _highest(count: int, values: Reals, *owners: Integers) -> Reals:
    result = np.full(count, -np.inf)
    for index in owners:
        np.maximum.at(result, index, values)
    return np.where(result > -np.inf, result, 0.0)


def _power_of_two(exponents: Reals, limit: int) -> Reals:
    return np.exp2(rounded(exponents, limit))
