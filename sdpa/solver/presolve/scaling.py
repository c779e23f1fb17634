"""Equilibrates the data: A_i becomes v_i D A_i D, with D diagonal.

The search direction does not depend on such scaling. The starting point and the tests for a
certificate do. All factors are powers of two, so no digit is lost.
"""

import numpy as np

from sdpa.arrays import Indices, Integers, Reals

PASSES = 4


def power_of_two(values: Reals) -> Reals:
    """The nearest power of two to each value."""
    return np.exp2(np.round(np.log2(values)))


def inverse_size(count: int, sizes: Reals, *owners: Indices) -> Reals:
    """For each owner, one over the largest size that it has, or 1 if it has none."""
    result = np.zeros(count)
    for index in owners:
        np.maximum.at(result, index, sizes)
    return 1 / np.where(result > 0, np.clip(result, 1e-300, 1e300), 1.0)


def equilibrate(
    variables: Integers, rows: Integers, columns: Integers, values: Reals, shape: tuple[int, int]
) -> tuple[Reals, Reals]:
    """v and D for these entries, by Ruiz's method. `shape` has their lengths."""
    sizes = np.abs(values)
    row_scale = np.ones(shape[1])
    variable_scale = inverse_size(shape[0], sizes, variables)
    for _ in range(PASSES):
        scaled = sizes * variable_scale[variables] * row_scale[rows] * row_scale[columns]
        correction = np.sqrt(inverse_size(shape[1], scaled, rows, columns))
        if np.abs(np.log2(correction)).max(initial=0.0) < 0.5:
            break
        row_scale *= correction
        scaled = sizes * row_scale[rows] * row_scale[columns]
        variable_scale = inverse_size(shape[0], scaled, variables)
    return power_of_two(variable_scale), power_of_two(row_scale)
