"""Checks the parts of a problem and stores them. Each setter changes its handle last of all."""

from typing import Any

import numpy as np

from nagio.support import arguments
from sdpa.arrays import Integers, Reals, integer_vector, real_vector, require_finite
from sdpa.assembly import LARGEST_INTEGER
from sdpa.opt.model.bounds import checked_bounds
from sdpa.opt.model.definition import Definition, Entries, MatrixInequality, Objective, Rows
from sdpa.opt.model.handle import Handle, create, editing
from sdpa.opt.support import array_checks
from sdpa.opt.support.array_checks import optional_integers, optional_reals, violation


def init(nvar: int) -> Handle:
    nvar = arguments.integer(nvar, "nvar")
    _require_count(nvar, "nvar", least=0)
    return create(Definition(nvar))


def set_linear_objective(handle: Handle, cvec: Any) -> None:
    with editing(handle) as state:
        nvar = state.definition.nvar
        cost = real_vector(cvec, "cvec")
        advice = _slicing_advice(cost, nvar, "maxnvar", "cvec[:nvar]")
        array_checks.one_for_each_variable(cost, "cvec", nvar, advice)
        require_finite(cost, "cvec")
        state.definition.objective = Objective.linear(cost)


def set_quadratic_objective(
    handle: Handle, idxc: Any, c: Any, irowh: Any, icolh: Any, h: Any
) -> None:
    with editing(handle) as state:
        nvar = state.definition.nvar
        variables, cost = optional_integers(idxc, "idxc"), optional_reals(c, "c")
        array_checks.same_lengths(idxc=variables, c=cost)
        rows, columns, values = _triplets(irowh, icolh, h, "h")
        array_checks.within(variables, "idxc", nvar, errno=7)
        if (k := array_checks.first(np.diff(variables) <= 0)) is not None:
            found = f"idxc[{k}] = {variables[k]} and idxc[{k + 1}] = {variables[k + 1]}"
            raise violation(7, found, "idxc is in strictly ascending order")
        _check_symmetric_matrices(rows, columns, "h", nvar)
        require_finite(cost, "c")
        require_finite(values, "h")
        hessian = Entries(rows[values != 0] - 1, columns[values != 0] - 1, values[values != 0])
        state.definition.objective = Objective(variables[cost != 0] - 1, cost[cost != 0], hessian)


def set_bounds(handle: Handle, bl: Any, bu: Any) -> None:
    with editing(handle) as state:
        lower, upper = real_vector(bl, "bl"), real_vector(bu, "bu")
        array_checks.one_for_each_variable(lower, "bl", state.definition.nvar)
        array_checks.one_for_each_variable(upper, "bu", state.definition.nvar)
        infinite = state.options.real("Infinite Bound Size")
        state.definition.bounds = checked_bounds(lower, upper, infinite)


def set_rows(handle: Handle, bl: Any, bu: Any, irowb: Any, icolb: Any, b: Any, idlc: int) -> int:
    with editing(handle) as state:
        problem = state.definition
        idlc = arguments.integer(idlc, "idlc")
        if not 0 <= idlc <= problem.row_count:
            constraint = f"idlc is 0, or one of the {problem.row_count} linear constraints so far"
            raise violation(4, f"idlc = {idlc}", constraint)
        lower, upper = optional_reals(bl, "bl"), optional_reals(bu, "bu")
        array_checks.same_lengths(bl=lower, bu=upper)
        rows, columns, values = _triplets(irowb, icolb, b, "b")
        _check_row_count(len(lower), len(values), idlc)
        array_checks.within(rows, "irowb", len(lower))
        array_checks.within(columns, "icolb", problem.nvar)
        array_checks.no_repeats(rows, columns, "b")
        bounds = checked_bounds(lower, upper, state.options.real("Infinite Bound Size"))
        require_finite(values, "b")
        first = idlc - 1 if idlc else problem.row_count
        problem.put_rows(Rows(first, bounds, Entries(rows - 1 + first, columns - 1, values)))
        return idlc or problem.row_count


def add_matrix_inequality(
    handle: Handle, dima: int, nnza: Any, irowa: Any, icola: Any, a: Any, blksizea: Any, idblk: int
) -> int:
    with editing(handle) as state:
        problem = state.definition
        dima, idblk = arguments.integer(dima, "dima"), arguments.integer(idblk, "idblk")
        if idblk != 0:
            raise violation(4, f"idblk = {idblk}", "idblk = 0, since blocks can only be added")
        counts = _checked_counts(nnza, problem.nvar)
        _require_count(dima, "dima", least=1)
        rows, columns, values = _leading_triplets(irowa, icola, a, sum(counts.tolist()))
        sizes = _checked_block_sizes(blksizea, dima)
        matrix = np.repeat(np.arange(len(counts)), counts)
        _check_symmetric_matrices(rows, columns, "a", dima, matrix)
        _check_inside_blocks(rows, columns, sizes)
        require_finite(values, "a")
        entries = Entries(rows - 1, columns - 1, values)
        problem.add_inequality(MatrixInequality(_with_diagonal_blocks(sizes), matrix, entries))
        return problem.block_count


def _require_count(value: int, name: str, least: int) -> None:
    if not least <= value <= LARGEST_INTEGER:
        constraint = f"{name} >= {least}" if value < least else f"{name} is a 64-bit integer"
        raise violation(6, f"{name} = {value}", constraint)


def _slicing_advice(array: Reals | Integers, length: int, maximum: str, remedy: str) -> str:
    """What to do about the padding that the reader leaves when a maximum is generous."""
    if len(array) <= length:
        return ""
    return f"If it was read with a {maximum} that is larger than needed, slice it: {remedy}."


def _triplets(rows: Any, columns: Any, values: Any, letter: str) -> Entries:
    names = f"irow{letter}", f"icol{letter}", letter
    triplets = Entries(
        optional_integers(rows, names[0]),
        optional_integers(columns, names[1]),
        optional_reals(values, names[2]),
    )
    array_checks.same_lengths(**dict(zip(names, triplets, strict=True)))
    return triplets


def _leading_triplets(irowa: Any, icola: Any, a: Any, count: int) -> Entries:
    """The first `count` entries. What follows them is never looked at."""
    rows, columns = integer_vector(irowa, "irowa"), integer_vector(icola, "icola")
    values = real_vector(a, "a")
    for name, length in {"irowa": len(rows), "icola": len(columns), "a": len(values)}.items():
        if length < count:
            found = f"{name} has {length} values"
            raise violation(6, found, f"it has at least sum(nnza) = {count}")
    return Entries(rows[:count], columns[:count], values[:count])


def _check_row_count(row_count: int, entry_count: int, idlc: int) -> None:
    if idlc and row_count != 1:
        found = f"idlc = {idlc} and bl has length {row_count}"
        raise violation(6, found, "a linear constraint is replaced by exactly one")
    if entry_count and not row_count:
        found = f"b has {entry_count} values, and bl and bu have none"
        raise violation(6, found, "each linear constraint has its bounds")


def _check_symmetric_matrices(
    rows: Integers, columns: Integers, letter: str, order: int, *matrix: Integers
) -> None:
    array_checks.within(rows, f"irow{letter}", order)
    array_checks.within(columns, f"icol{letter}", order)
    array_checks.upper_triangle(rows, columns, letter)
    array_checks.no_repeats(rows, columns, letter, *matrix)


def _checked_counts(nnza: Any, nvar: int) -> Integers:
    counts = integer_vector(nnza, "nnza")
    if len(counts) != nvar + 1:
        advice = _slicing_advice(counts, nvar + 1, "maxnvar", "nnza[:nvar + 1]")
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
        advice = _slicing_advice(sizes, k, "maxnblk", "blksizea[:nblk]")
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


def _with_diagonal_blocks(sizes: Integers) -> Integers:
    """The sizes, with each run of k ones as -k."""
    continues_a_run = np.concatenate([[False], (sizes[1:] == 1) & (sizes[:-1] == 1)])
    starts = np.flatnonzero(~continues_a_run)
    return np.where(sizes[starts] == 1, -np.diff(starts, append=len(sizes)), sizes[starts])
