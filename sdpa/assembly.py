"""Checks and builds the arrays of a Problem from what a user hands over."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagShapeError, NagValueError
from nagio.support.arguments import wrong_type
from sdpa.arrays import Integers, Reals, integer_vector, real_vector, reals, require_finite

LARGEST_INTEGER = 2**63 - 1
SYMMETRY_TOLERANCE = 1e-12
"""Relative to a block's largest entry. It lets the rounding of a product like Q D Q' through."""


class _Block(NamedTuple):
    """The nonzeros of one block's upper triangle, with zero-based indices."""

    size: int
    """Negative if the block was given as a vector."""
    rows: Integers
    columns: Integers
    values: Reals


def starts(counts: Integers) -> Integers:
    """Where each of several consecutive runs starts, and last, where they all end."""
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(counts)])


def checked(
    cvec: Any, block_sizes: Any, nnza: Any, irowa: Any, icola: Any, a: Any, integer_vars: Any
) -> tuple[Reals, Integers, Integers, Integers, Integers, Reals, Integers]:
    """Sorted copies of a Problem's arrays, or an error that names the first fault."""
    objective = _checked_objective(cvec)
    sizes = _checked_sizes(block_sizes)
    counts = integer_vector(nnza, "nnza")
    rows, columns = integer_vector(irowa, "irowa"), integer_vector(icola, "icola")
    values = real_vector(a, "a")
    _require_length(counts, len(objective) + 1, "nnza", "one more than cvec")
    if counts.min() < 0:
        raise NagValueError(f"nnza[{counts.argmin()}] is {counts.min()}, which is negative.")
    for array, name in ((rows, "irowa"), (columns, "icola"), (values, "a")):
        _require_length(array, sum(counts.tolist()), name, "the sum of nnza")
    require_finite(values, "a")
    _check_places(rows, columns, sizes)
    order = _sorting_order(np.repeat(np.arange(len(counts)), counts), rows, columns)
    integers = _checked_integer_vars(integer_vars, len(objective))
    return objective, sizes, counts, rows[order], columns[order], values[order], integers


def checked_comments(comments: Iterable[str]) -> tuple[str, ...]:
    if not isinstance(comments, Iterable):
        raise wrong_type("comments", "strings", comments)
    lines = (comments,) if isinstance(comments, str) else tuple(comments)
    for line in lines:
        if not isinstance(line, str):
            raise wrong_type("comments", "strings", line)
    return lines


def from_blocks(
    cvec: Any, matrices: Sequence[Any], block_sizes: Any
) -> tuple[Reals, Integers, Integers, Integers, Integers, Reals]:
    """The arrays of the problem whose A_i has the blocks ``matrices[i]``."""
    objective = _checked_objective(cvec)
    if not isinstance(matrices, Iterable):
        raise wrong_type("matrices", "a sequence", matrices)
    table = [_blocks_of(matrix, f"matrices[{i}]") for i, matrix in enumerate(matrices)]
    _require_length(table, len(objective) + 1, "matrices", "A_0 and one for each variable")
    sizes = _checked_sizes(_infer_sizes(table) if block_sizes is None else block_sizes)
    first_rows = starts(np.abs(sizes)) + 1
    counts = np.zeros(len(table), np.int64)
    rows, columns, values = [counts[:0]], [counts[:0]], [objective[:0]]
    for i, blocks in enumerate(table):
        if blocks:
            _require_length(blocks, len(sizes), f"matrices[{i}]", "the number of blocks")
        for number, block in enumerate(blocks):
            if block is not None:
                _check_fit(block, int(sizes[number]), f"matrices[{i}][{number}]")
                counts[i] += len(block.values)
                rows.append(block.rows + first_rows[number])
                columns.append(block.columns + first_rows[number])
                values.append(block.values)
    entries = np.concatenate(rows), np.concatenate(columns), np.concatenate(values)
    return objective, sizes, counts, *entries


def _require_length(array: Any, length: int, name: str, reason: str) -> None:
    if len(array) != length:
        raise NagShapeError(f"has length {len(array)}, not {length} ({reason}).", argument=name)


def _checked_objective(cvec: Any) -> Reals:
    objective = real_vector(cvec, "cvec")
    if not len(objective):
        raise NagShapeError("is empty, and a problem needs a variable.", argument="cvec")
    require_finite(objective, "cvec")
    return objective


def _checked_sizes(block_sizes: Any) -> Integers:
    sizes = integer_vector(block_sizes, "block_sizes")
    if not len(sizes):
        raise NagShapeError("is empty, and a problem needs a block.", argument="block_sizes")
    if not sizes.all():
        raise NagValueError(f"block_sizes[{np.argmin(sizes != 0)}] is 0; sizes must be nonzero.")
    if sum(map(abs, sizes.tolist())) > LARGEST_INTEGER:
        raise NagValueError("The block sizes add up to more than a 64-bit integer holds.")
    return sizes


def _checked_integer_vars(integer_vars: Any, nvar: int) -> Integers:
    if isinstance(integer_vars, set | frozenset):
        integer_vars = list(integer_vars)
    variables = np.unique(integer_vector(integer_vars, "integer_vars"))
    outside = variables[(variables < 0) | (variables >= nvar)]
    if len(outside):
        raise NagValueError(
            f"integer_vars holds {outside[0]}, which is out of bounds: use 0 to {nvar - 1}."
        )
    return variables


def _check_places(rows: Integers, columns: Integers, sizes: Integers) -> None:
    def refuse(faulty: Any, complaint: str) -> None:
        if faulty.any():
            k = faulty.argmax()
            raise NagValueError(
                f"(irowa[{k}], icola[{k}]) = ({rows[k]}, {columns[k]}) {complaint}."
            )

    last_rows = np.cumsum(np.abs(sizes))
    refuse(rows > columns, "is not in the upper triangle")
    refuse((rows < 1) | (columns > last_rows[-1]), f"is out of bounds: use 1 to {last_rows[-1]}")
    blocks = np.searchsorted(last_rows, rows)
    refuse(columns > last_rows[blocks], "lies outside the blocks")
    refuse((sizes[blocks] < 0) & (rows != columns), "is off the diagonal of a diagonal block")


def _sorting_order(matrices: Integers, rows: Integers, columns: Integers) -> Any:
    order = np.lexsort((columns, rows, matrices))
    repeats = np.logical_and.reduce([np.diff(key[order]) == 0 for key in (matrices, rows, columns)])
    if repeats.any():
        k = order[repeats.argmax()]
        raise NagValueError(
            f"Position ({rows[k]}, {columns[k]}) of A_{matrices[k]} is given more than once."
        )
    return order


def _blocks_of(matrix: Any, name: str) -> list[_Block | None]:
    if matrix is None:
        return []
    if hasattr(matrix, "tocoo") or (isinstance(matrix, np.ndarray) and matrix.ndim < 3):
        return [_block(matrix, name)]
    if not isinstance(matrix, Iterable):
        raise wrong_type(name, "a list of blocks", matrix)
    return [
        None if block is None else _block(block, f"{name}[{number}]")
        for number, block in enumerate(matrix)
    ]


def _block(block: Any, name: str) -> _Block:
    if hasattr(block, "tocoo") and len(block.shape) == 2:
        return _sparse_block(block, name)
    dense = reals(block.toarray() if hasattr(block, "tocoo") else block, name)
    dense = dense.reshape(1, 1) if dense.ndim == 0 else dense
    require_finite(dense, name)
    if dense.ndim == 1:
        (places,) = np.nonzero(dense)
        return _Block(-len(dense), places, places, dense[places])
    _require_square(dense.shape, name)
    difference = np.abs(dense / 2 - dense.T / 2)
    if dense.size and difference.max() > SYMMETRY_TOLERANCE / 2 * np.abs(dense).max():
        raise _not_symmetric(name, *divmod(int(difference.argmax()), len(dense)))
    rows, columns = np.nonzero(np.triu(dense))
    return _Block(len(dense), rows, columns, dense[rows, columns])


def _sparse_block(block: Any, name: str) -> _Block:
    _require_square(block.shape, name)
    entries = block.tocoo(copy=True)
    entries.data = reals(entries.data, name)
    entries.sum_duplicates()
    rows, columns, values = entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data
    if not np.isfinite(values).all():
        k = np.argmin(np.isfinite(values))
        raise NagValueError(
            f"{name}[{rows[k]}, {columns[k]}] is {values[k]}; all values must be finite."
        )
    difference = abs(entries - entries.T).tocoo()
    if difference.nnz and difference.data.max() > SYMMETRY_TOLERANCE * np.abs(values).max():
        k = difference.data.argmax()
        raise _not_symmetric(name, difference.row[k], difference.col[k])
    kept = (rows <= columns) & (values != 0)
    return _Block(block.shape[0], rows[kept], columns[kept], values[kept])


def _require_square(shape: tuple[int, ...], name: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise NagShapeError(f"must be square or a vector, not of shape {shape}.", argument=name)


def _not_symmetric(name: str, row: int, column: int) -> NagValueError:
    return NagValueError(
        f"{name} is not symmetric: [{row}, {column}] differs from [{column}, {row}]."
    )


def _infer_sizes(table: list[list[_Block | None]]) -> list[int]:
    sizes = [0] * max(map(len, table))
    for blocks in table:
        for number, block in enumerate(blocks):
            # The first shape counts, but one square matrix makes a vector's block a full one.
            if block is not None and (sizes[number] == 0 or -sizes[number] == block.size > 0):
                sizes[number] = block.size
    if not sizes or 0 in sizes:
        number = sizes.index(0) if sizes else 0
        raise NagShapeError(
            f"does not show the size of block {number}; pass block_sizes.", argument="matrices"
        )
    return sizes


def _check_fit(block: _Block, size: int, name: str) -> None:
    if abs(block.size) != abs(size):
        raise NagShapeError(f"has order {abs(block.size)}, not {abs(size)}.", argument=name)
    if size < 0 and (block.rows != block.columns).any():
        raise NagValueError(f"{name} has an entry off the diagonal of a diagonal block.")
