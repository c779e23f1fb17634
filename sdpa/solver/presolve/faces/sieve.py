"""Rows that are zero in every feasible S or Y, where it takes the equalities to show it.

Each side is a linear system in the entries of its matrix and in free unknowns: x for S, and w for
Y. Once the free ones are eliminated, an equation that sums diagonal entries of one sign to 0 makes
their rows zero (Zhu, Pataki and Tran-Dinh, 2019). A modelling tool's matrix variables hide their
faces in this way. Nothing is kept to put the rows back with, so the result serves only as a check.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack, vstack

from sdpa.arrays import Integers
from sdpa.solver.model import Mask, Model

CANCELLED = 1e-14  # A sum that is this small beside its terms is zero.
MOST_ELIMINATIONS = 50
MOST_FILL = 10


class Sieved(NamedTuple):
    """The model without the rows, and for each row whether it is zero in S, and in Y."""

    model: Model
    zero_slack: Mask
    zero_dual: Mask


def sieve(model: Model) -> Sieved | None:
    """The result, if it takes a row from a matrix block."""
    off_diagonal = model.row != model.column
    if not (off_diagonal.any() and len(model.equality_parts[1])):
        return None
    dimension = int(np.abs(model.block_sizes).sum())
    rows, columns, data = _by_position(model, dimension)
    equalities, targets = model.equality_parts
    # S_p + A_0p - sum x_i A_ip = 0, and f - E x = 0.
    affine = csr_array(vstack([data, hstack([csr_array(targets[:, None]), equalities])]))
    known = hstack([eye_array(affine.shape[0], len(rows)), affine[:, :1]])
    zero_slack = _zero_rows(csr_array(known), -affine[:, 1:], rows, columns, dimension)

    # This comes second, since with a duality gap it would give the dual's value.
    goes = zero_slack[rows] | zero_slack[columns]
    fixed = csr_array(vstack([affine[len(rows) :], data[np.flatnonzero(goes)]]))
    stays = np.flatnonzero(~goes)
    # tr(A_i Y) - c_i + (E'w - H x)_i = 0. The factor 2 off the diagonal changes no sign.
    known = hstack([data[stays][:, 1:].T, csr_array(-model.cost[:, None])])
    free = hstack([fixed[:, 1:].T, *([] if model.hessian is None else [model.hessian])])
    zero_dual = _zero_rows(
        csr_array(known), csr_array(free), rows[stays], columns[stays], dimension
    )

    is_zero = zero_slack | zero_dual
    is_cut = is_zero[model.row] | is_zero[model.column]
    if not (is_cut & off_diagonal).any():
        return None
    reduced = replace(
        model.with_entries(~is_cut), equalities=fixed[:, 1:], targets=fixed[:, :1].toarray().ravel()
    )
    return Sieved(reduced, zero_slack, zero_dual)


def _by_position(model: Model, dimension: int) -> tuple[Integers, Integers, csr_array]:
    """The positions that are in use, and for each the entries of A_0, A_1, ... there."""
    keys, position = np.unique(model.row * dimension + model.column, return_inverse=True)
    data = csr_array((model.value, (position, model.matrix)), (len(keys), len(model.cost) + 1))
    return keys // dimension, keys % dimension, data


def _zero_rows(
    known: csr_array, free: csr_array, rows: Integers, columns: Integers, dimension: int
) -> Mask:
    """`known` has the terms in the entries at `rows` and `columns`, and then the constant."""
    terms = _eliminated(known, free).tocoo()
    count, equation, entry = terms.shape[0], terms.row, terms.col
    signs = np.append(rows == columns, False)[entry] * np.sign(terms.data)
    is_zero_row, is_zero = np.zeros(dimension, bool), np.zeros(len(rows) + 1, bool)
    while True:
        is_left = ~is_zero[entry]
        equation, entry, signs = equation[is_left], entry[is_left], signs[is_left]
        lengths = np.bincount(equation, minlength=count)
        vanishes = (np.abs(np.bincount(equation, signs, count)) == lengths) | (lengths == 1)
        found = entry[vanishes[equation] & (entry < len(rows))]
        if not len(found):
            return is_zero_row
        is_zero[found] = True
        is_zero_row[rows[found[rows[found] == columns[found]]]] = True
        is_zero[:-1] |= is_zero_row[rows] | is_zero_row[columns]


def _eliminated(known: csr_array, free: csr_array) -> csr_array:
    """The equations with no free unknown that substitution yields, while they stay sparse."""
    width, system = known.shape[1], csr_array(hstack([known, free]))
    system.eliminate_zeros()
    most = MOST_FILL * system.nnz
    for _ in range(MOST_ELIMINATIONS):
        free = system[:, width:]
        lengths = np.diff(system.indptr)
        single = np.flatnonzero(np.diff(free.indptr) == 1)
        single = single[np.argsort(lengths[single], kind="stable")]
        unknowns, firsts = np.unique(free.indices[free.indptr[single]], return_index=True)
        pivots = single[firsts]
        uses = np.bincount(free.indices, minlength=free.shape[1])[unknowns]
        if not len(pivots) or uses @ lengths[pivots] > most:
            break
        others = np.delete(np.arange(len(lengths)), pivots)
        factors = free[others][:, unknowns] @ diags_array(1 / free.data[free.indptr[pivots]])
        sizes = abs(system[others]) + abs(factors) @ abs(system[pivots])
        system = system[others] - factors @ system[pivots]
        system = csr_array(system.multiply(abs(system) > CANCELLED * sizes))
        system.eliminate_zeros()
    return system[np.flatnonzero(np.diff(system[:, width:].indptr) == 0)][:, :width]
