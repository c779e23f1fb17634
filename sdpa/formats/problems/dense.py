"""The matrices of a dense file: A_0 to A_nvar, block by block and row by row."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.formats.errors import FormatError
from sdpa.formats.grammar.closing_text import ClosingText
from sdpa.formats.grammar.entry_sorting import SortedEntries
from sdpa.formats.grammar.number_lists import ENDLESS, Batch, NumberRun
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.problems.header import Header

_MEANING = "dense matrix data"


class DenseLayout:
    """Where each number of a dense matrix belongs."""

    def __init__(self, block_sizes: Integers) -> None:
        self.sizes = block_sizes
        self.orders = np.abs(block_sizes)
        self.first_rows = starts(self.orders)
        self.first_numbers = starts(np.where(block_sizes > 0, block_sizes**2, self.orders))
        self.length = int(self.first_numbers[-1])
        """How many numbers one matrix has."""

    def place(self, indices: Integers) -> tuple[Integers, Integers, Integers, Integers]:
        """The matrix, block, row and column of these numbers of a file, all zero-based."""
        matrices, within = np.divmod(indices, self.length)
        blocks = np.searchsorted(self.first_numbers, within, "right") - 1
        rows, columns = np.divmod(within - self.first_numbers[blocks], self.orders[blocks])
        return matrices, blocks, np.where(self.sizes[blocks] < 0, columns, rows), columns

    def index(
        self, matrices: Integers, blocks: Integers, rows: Integers, columns: Integers
    ) -> Integers:
        """The inverse of `place`."""
        within = np.maximum(self.sizes[blocks], 0) * rows + columns
        return matrices * self.length + self.first_numbers[blocks] + within

    def index_in_matrix(self, rows: Integers, columns: Integers) -> Integers:
        """The same within one matrix, for one-based indices into the whole of it."""
        blocks = np.searchsorted(self.first_rows, rows) - 1
        first = self.first_rows[blocks] + 1
        return self.index(np.zeros_like(rows), blocks, rows - first, columns - first)


class Nonzeros(NamedTuple):
    """The numbers of a run that are not zero."""

    indices: Integers
    values: Reals
    lines: Integers


def count_numbers(nvar: int, block_sizes: Integers) -> int:
    """How many numbers the dense form has, in exact arithmetic."""
    return (nvar + 1) * sum(size * size if size > 0 else -size for size in block_sizes.tolist())


def read_dense(parser: Parser, header: Header) -> SortedEntries:
    """Read up to the end of the input. Zeros are not stored."""
    total = count_numbers(header.nvar, header.block_sizes)
    if parser.start_line(in_run=True) is None:
        raise parser.premature_end("the first entry")
    parser.cursor.put_back()
    run = NumberRun(parser, _MEANING)
    nonzeros = gather_nonzeros(run.lines(min(total, ENDLESS)))
    if run.found < total:
        missing = f"the last of the {total} numbers of a dense file: it has {run.found}"
        raise parser.premature_end(missing, 'If the file is sparse, pass format="sparse".')
    _require_end(parser, run, total)
    return _upper_triangles(parser, header, nonzeros)


def gather_nonzeros(batches: Iterator[Batch]) -> Nonzeros:
    parts = [Nonzeros(np.zeros(0, np.int64), np.zeros(0), np.zeros(0, np.int64))]
    before = 0
    for batch in batches:
        (kept,) = np.nonzero(batch.numbers)
        if len(kept):
            parts.append(Nonzeros(kept + before, batch.numbers[kept], batch.lines(kept)))
        before += len(batch.numbers)
    return Nonzeros(*map(np.concatenate, zip(*parts, strict=True)))


def _require_end(parser: Parser, run: NumberRun, total: int) -> None:
    surplus = None if run.labelled else parser.cursor.token()
    if surplus is None or surplus.starts_remark:
        parser.finish_line(_MEANING)
        prose = ClosingText(parser)
        while (surplus := parser.start_line(in_run=True)) and prose.takes(surplus):
            pass
    if surplus:
        detail = f"{surplus.quoted} follows the last of the {total} numbers of a dense file."
        remedy = 'Check the header against the data. If the file is sparse, pass format="sparse".'
        raise parser.cursor.fault(3, surplus, detail, remedy)


def _upper_triangles(parser: Parser, header: Header, nonzeros: Nonzeros) -> SortedEntries:
    layout = DenseLayout(header.block_sizes)
    indices, values, _ = nonzeros
    matrices, blocks, rows, columns = layout.place(indices)

    # Only a block that has something below its diagonal must be symmetric.
    block_keys = matrices * len(layout.sizes) + blocks
    (checked,) = np.nonzero(np.isin(block_keys, block_keys[rows > columns]))
    mirrors = layout.index(matrices[checked], blocks[checked], columns[checked], rows[checked])
    found = np.minimum(np.searchsorted(indices, mirrors), len(indices) - 1)
    mirrored = np.where(indices[found] == mirrors, values[found], 0)
    if len(unequal := np.flatnonzero(mirrored != values[checked])):
        # Point at the lower triangle if the pair has a number there.
        first = unequal[np.argmax(rows[checked[unequal]] > columns[checked[unequal]])]
        raise _not_symmetric(parser, layout, nonzeros, checked[first], float(mirrored[first]))

    upper = rows <= columns
    first_rows = layout.first_rows[blocks[upper]] + 1
    counts = np.bincount(matrices[upper], minlength=header.nvar + 1).astype(np.int64)
    return SortedEntries(
        counts, first_rows + rows[upper], first_rows + columns[upper], values[upper]
    )


def _not_symmetric(
    parser: Parser, layout: DenseLayout, nonzeros: Nonzeros, k: int, mirrored: float
) -> FormatError:
    matrix, block, row, column = (int(part[0]) for part in layout.place(nonzeros.indices[[k]]))
    detail = (
        f"Block {block + 1} of A_{matrix} is not symmetric: row {row + 1}, column {column + 1} "
        f"is {float(nonzeros.values[k])!r}, and its mirror image is {mirrored!r}."
    )
    remedy = "Make the two equal, or give the upper triangle alone, with zeros below it."
    return parser.cursor.fault_on_line(15, int(nonzeros.lines[k]), detail, remedy)
