"""Adds matrix inequalities, and bilinear terms to their blocks."""

from typing import Any

import numpy as np

from nagio.errors import NagValueError
from nagio.support import arguments
from sdpa.arrays import Integers, integer_vector, real_vector, require_finite
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, editing
from sdpa.opt.model.parts import (
    NO_INTEGERS,
    BilinearTerms,
    Entries,
    MatrixInequality,
    with_diagonal_blocks,
)
from sdpa.opt.support import array_checks
from sdpa.opt.support.array_checks import optional_integers, violation


def add_matrix_inequality(
    handle: Handle, dima: int, nnza: Any, irowa: Any, icola: Any, a: Any, blksizea: Any, idblk: int
) -> int:
    with editing(handle) as state:
        problem = state.definition
        dima, idblk = arguments.integer(dima, "dima"), arguments.integer(idblk, "idblk")
        if idblk != 0:
            raise violation(4, f"idblk = {idblk}", "idblk = 0, since blocks can only be added")
        counts = _checked_counts(nnza, problem.nvar)
        array_checks.require_count(dima, "dima", least=1)
        rows, columns, values = _leading_triplets(irowa, icola, a, "a", sum(counts.tolist()))
        sizes = _checked_block_sizes(blksizea, dima)
        matrix = np.repeat(np.arange(len(counts)), counts)
        array_checks.symmetric_matrices(rows, columns, "a", dima, matrix)
        _check_inside_blocks(rows, columns, sizes)
        require_finite(values, "a")
        entries = Entries(rows - 1, columns - 1, values)
        problem.add_inequality(MatrixInequality(with_diagonal_blocks(sizes), matrix, entries))
        return problem.block_count


def add_bilinear_terms(
    handle: Handle,
    qi: Any,
    qj: Any,
    dimq: int,
    nnzq: Any,
    irowq: Any,
    icolq: Any,
    q: Any,
    idblk: int,
) -> int:
    with editing(handle) as state:
        problem = state.definition
        dimq, idblk = arguments.integer(dimq, "dimq"), arguments.integer(idblk, "idblk")
        array_checks.require_count(idblk, "idblk", least=0)
        array_checks.require_count(dimq, "dimq", least=1)
        if idblk:
            _check_extensible(problem, idblk, dimq)
        one, other, counts = _checked_pairs(qi, qj, nnzq, problem.nvar)
        rows, columns, values = _leading_triplets(irowq, icolq, q, "q", sum(counts.tolist()))
        matrix = np.repeat(np.arange(len(counts)), counts)
        array_checks.symmetric_matrices(rows, columns, "q", dimq, matrix)
        require_finite(values, "q")
        terms = _merged(one[matrix] - 1, other[matrix] - 1, Entries(rows - 1, columns - 1, values))
        if not idblk:
            sizes = with_diagonal_blocks(np.array([dimq]))
            problem.add_inequality(MatrixInequality(sizes, NO_INTEGERS, Entries()))
            idblk = problem.block_count
        problem.bilinear[idblk - 1] = terms
        return idblk


def _leading_triplets(irow: Any, icol: Any, entries: Any, letter: str, count: int) -> Entries:
    """The first `count` entries. What follows them is never looked at."""
    names = f"irow{letter}", f"icol{letter}", letter
    rows, columns = integer_vector(irow, names[0]), integer_vector(icol, names[1])
    values = real_vector(entries, names[2])
    for name, length in zip(names, map(len, (rows, columns, values)), strict=True):
        if length < count:
            found = f"{name} has {length} values"
            raise violation(6, found, f"it has at least sum(nnz{letter}) = {count}")
    return Entries(rows[:count], columns[:count], values[:count])


def _checked_counts(nnza: Any, nvar: int) -> Integers:
    counts = integer_vector(nnza, "nnza")
    if len(counts) != nvar + 1:
        advice = array_checks.slicing_advice(counts, nvar + 1, "maxnvar", "nnza[:nvar + 1]")
        found = f"nnza has length {len(counts)}"
        raise violation(4, found, f"its length is nvar + 1, which is {nvar + 1}", advice)
    if (k := array_checks.first(counts < 0)) is not None:
        raise violation(6, f"nnza[{k}] = {counts[k]}", "nnza >= 0")
    if not counts.any():
        raise violation(6, "sum(nnza) = 0", "there is at least one entry")
    return counts


def _checked_block_sizes(blksizea: Any, dima: int) -> Integers:
    sizes = optional_integers(blksizea, "blksizea")
    if len(sizes) <= 1:
        return np.array([dima], np.int64)
    if (k := array_checks.first(sizes < 1)) is not None:
        advice = array_checks.slicing_advice(sizes, k, "maxnblk", "blksizea[:nblk]")
        if sizes[k] < 0:
            advice = "Give a diagonal block of size k as k blocks of size 1."
        raise violation(7, f"blksizea[{k}] = {sizes[k]}", "blksizea >= 1", advice)
    if (total := sum(sizes.tolist())) != dima:
        raise violation(7, f"sum(blksizea) = {total} and dima = {dima}", "sum(blksizea) = dima")
    return sizes


def _check_inside_blocks(rows: Integers, columns: Integers, sizes: Integers) -> None:
    last_rows = np.cumsum(sizes)
    blocks = np.searchsorted(last_rows, rows)
    if (k := array_checks.first(columns > last_rows[blocks])) is not None:
        found = f"{array_checks.position(rows, columns, 'a', k)} is outside its block"
        constraint = f"row {rows[k]} is in a block that ends at column {last_rows[blocks[k]]}"
        raise violation(8, found, constraint)


def _check_extensible(problem: Definition, idblk: int, dimq: int) -> None:
    if idblk > problem.block_count:
        constraint = f"idblk is 0, or one of the {problem.block_count} blocks so far"
        raise violation(4, f"idblk = {idblk}", constraint)
    if idblk - 1 in problem.bilinear:
        raise NagValueError(
            f"Block {idblk} already has bilinear terms.\nGive all of a block's terms in one call.",
            errno=3,
        )
    if dimq != (order := problem.block_order(idblk - 1)):
        raise violation(5, f"dimq = {dimq}", f"dimq = {order}, the order of block {idblk}")


def _checked_pairs(qi: Any, qj: Any, nnzq: Any, nvar: int) -> tuple[Integers, Integers, Integers]:
    one, other = integer_vector(qi, "qi"), integer_vector(qj, "qj")
    counts = integer_vector(nnzq, "nnzq")
    array_checks.same_lengths(qi=one, qj=other, nnzq=counts)
    if not len(counts):
        raise violation(6, "qi, qj and nnzq are empty", "there is at least one matrix")
    if (k := array_checks.first(counts < 1)) is not None:
        raise violation(6, f"nnzq[{k}] = {counts[k]}", "nnzq >= 1")
    array_checks.within(one, "qi", nvar, errno=9)
    array_checks.within(other, "qj", nvar, errno=9)
    if repeat := array_checks.first_repeat(one, other):
        earlier, k = repeat
        found = f"(qi[{k}], qj[{k}]) = ({one[k]}, {other[k]}) repeats pair {earlier}"
        raise violation(9, found, "no pair is given more than once")
    return one, other, counts


def _merged(one: Integers, other: Integers, entries: Entries) -> BilinearTerms:
    """The terms with Q_ji added to Q_ij, since both go with x_i x_j."""
    keys = [np.minimum(one, other), np.maximum(one, other), entries.row, entries.column]
    (first, second, row, column), position = np.unique(keys, axis=1, return_inverse=True)
    value = np.bincount(position.ravel(), entries.value).astype(np.float64)
    require_finite(value, "Q_ij + Q_ji")
    return BilinearTerms(first, second, Entries(row, column, value))
