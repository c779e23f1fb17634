"""Lists the matrix inequalities, block by block. Indices are one-based."""

import heapq
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sdpa.opt.model.definition import Definition
from sdpa.opt.model.parts import locate

LONGEST_RUN = 1000
"""More blocks of order 1 in a row than this share a line, since a file can declare billions."""


class _Entry(NamedTuple):
    """Entries sort as they are listed: by block, degree, matrix, and then down each column."""

    block: int
    degree: int
    variables: tuple[int, ...]
    column: int
    row: int
    value: float


def outline(problem: Definition) -> Iterator[str]:
    first = 1
    for size in problem.block_sizes.tolist():
        count, order = max(1, -size), max(1, size)
        shape = f"size = {order:6d} x {order:5d}"
        if count > LONGEST_RUN:
            blocks = range(first - 1, first - 1 + count)
            is_linear = not any(block in blocks for block in problem.bilinear)
            yield f"  IDblk = {first:5d} to {blocks.stop}, {shape}, {_degree(is_linear)}"
        else:
            for number in range(first, first + count):
                is_linear = number - 1 not in problem.bilinear
                yield f"  IDblk = {number:5d}, {shape}, {_degree(is_linear)}"
        first += count


def detail(problem: Definition) -> Iterator[str]:
    """The lower triangles, a matrix at a time."""
    yield from outline(problem)
    entries = heapq.merge(_linear_entries(problem), _bilinear_entries(problem))
    for block, of_block in itertools.groupby(entries, lambda entry: entry.block):
        yield f"  Matrix inequality IDblk = {block + 1:5d}"
        for variables, of_matrix in itertools.groupby(of_block, lambda entry: entry.variables):
            yield f"    multiindex k = {', '.join(map(str, variables))}"
            letter = "A" if len(variables) == 1 else "Q"
            for *_, column, row, value in of_matrix:
                yield f"      {letter}_k({row + 1:6d},{column + 1:6d}) = {value:10.3E}"


def _degree(is_linear: bool) -> str:
    return "linear" if is_linear else "polynomial of order 2"


def _linear_entries(problem: Definition) -> Iterator[_Entry]:
    blocks_before = 0
    for sizes, matrix, (row, column, value) in problem.inequalities:
        block, first_row = locate(row, sizes)
        for k in np.lexsort((column, row, matrix, block)):
            place = row[k] - first_row[k], column[k] - first_row[k]
            yield _Entry(blocks_before + block[k], 1, (matrix[k],), *place, value[k])
        blocks_before += np.maximum(1, -sizes).sum()


def _bilinear_entries(problem: Definition) -> Iterator[_Entry]:
    for block in sorted(problem.bilinear):
        first, second, (row, column, value) = problem.bilinear[block]
        for k in np.lexsort((column, row, second, first)):
            yield _Entry(block, 2, (first[k] + 1, second[k] + 1), row[k], column[k], value[k])
