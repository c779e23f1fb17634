"""The entries of a complex file: ``matno blkno i j value``, with a value such as ``0.5-2j``."""

import re
from array import array
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers
from sdpa.assembly import SYMMETRY_TOLERANCE
from sdpa.formats.grammar.entry_lines import KEEP_ALL, EntryReader
from sdpa.formats.grammar.entry_sorting import SortedEntries, arrange
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.problems.header import Header
from sdpa.formats.text import python_scanner
from sdpa.formats.text.tokens import LONGEST_TOKEN, Token

_SIZE = rb"(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?"
_COMPLEX = re.compile(rb"([+-]?%s(?=[+-]))?([+-]?%s)(?:[ijJ]|im)" % (_SIZE, _SIZE))
_PLAIN_SIZE = rb"\d{1,99}+(?:\.\d{1,99}+)?+(?:e[+-]\d\d)?+"
_PLAIN_LINES = re.compile(
    rb"(?:(?:\d{1,15}+ ){4}-?%s(?:j|[+-]%sj)?+ ?\r?\n)*+" % (_PLAIN_SIZE, _PLAIN_SIZE)
)
_SHORTEST_RUN = 256  # In bytes.


def read_complex_entries(parser: Parser, header: Header, duplicates: str) -> SortedEntries:
    """Read to the end of the input. The result's values are complex."""
    store = _ComplexStore(header.nvar, header.block_sizes)
    _ComplexReader(parser, range(header.nvar + 1), header.block_sizes, store=store).read_some()
    if line := store.line_of_an_imaginary_diagonal():
        detail = "An entry on the diagonal has an imaginary part, so its matrix is not Hermitian."
        remedy = "Write the Hermitian part of each matrix."
        raise parser.cursor.fault_on_line(3, line, detail, remedy)
    return arrange(parser, store, header.nvar, header.block_sizes, duplicates)


class _ComplexReader(EntryReader):
    def _value(self, token: Token) -> Any:
        parts = _COMPLEX.fullmatch(token.text) if len(token.text) <= LONGEST_TOKEN else None
        if parts is None:
            return self._parser.real(token)
        return complex(*(self._parser.real(token._replace(text=p or b"0")) for p in parts.groups()))


class _ComplexStore(python_scanner.EntryStore):
    """Takes runs of lines as QICS writes them, all at once, and leaves the rest to the parser."""

    def __init__(self, nvar: int, block_sizes: Integers) -> None:
        super().__init__(0, nvar, block_sizes, KEEP_ALL)
        self._imaginary = array("d")
        self._size_of, self._offset_of = np.append(0, block_sizes), np.append(0, self._offsets)

    def scan(
        self, buffer: bytearray, start: int, stop: int, line: int, *_: object
    ) -> tuple[int, int, bool]:
        # The runs double, so that a line that is left costs no more than those that were taken.
        length = _SHORTEST_RUN
        while run := _PLAIN_LINES.match(buffer, start, min(start + length, stop)):
            text = run[0]
            taken, offered = self._take(text.decode().split(), line) if text else (0, 1)
            if taken < offered:
                return start + sum(map(len, text.splitlines(True)[:taken])), line + taken, True
            start, line, length = run.end(), line + taken, 2 * length
        return start, line, True

    def add(self, matrix: int, row: int, column: int, value: complex, line: int) -> None:
        super().add(matrix, row, column, value.real, line)
        self._imaginary.append(value.imag)

    def line_of_an_imaginary_diagonal(self) -> int | None:
        """The first such entry that is more than the rounding of its matrix."""
        matrices, rows, columns, real = super().release()
        sizes = np.abs(np.frombuffer(self._imaginary))
        numbers, owners = np.unique(matrices, return_inverse=True)
        largest = np.zeros(len(numbers))
        np.maximum.at(largest, owners, np.maximum(np.abs(real), sizes))
        faulty = np.flatnonzero((rows == columns) & (sizes > SYMMETRY_TOLERANCE * largest[owners]))
        return self.line_of(faulty[0]) if len(faulty) else None

    def release(self) -> tuple[NDArray[Any], ...]:
        """The values are those of the upper triangle, wherever the entries were given."""
        matrices, rows, columns, real = super().release()
        imaginary = np.sign(columns - rows) * np.frombuffer(self._imaginary)
        return matrices, rows, columns, real + 1j * imaginary

    def _take(self, words: list[str], line: int) -> tuple[int, int]:
        """Add the entries up to the first that is out of place. Returns how many, of how many."""
        values = np.array(list(map(complex, words[4::5])))
        del words[4::5]
        matrix, block, row, column = np.array(list(map(int, words)), np.int64).reshape(-1, 4).T
        size = self._size_of[np.where(block < len(self._size_of), block, 0)]
        is_valid = (matrix < len(self._matrix_numbers)) & (row >= 1) & (row <= column)
        is_valid &= (column <= size) | ((row == column) & (column <= -size))
        count = len(values) if is_valid.all() else int(is_valid.argmin())
        offset = self._offset_of[block[:count]]
        for stored, new in (
            (self._matrices, matrix.astype(np.uint32)),
            (self._rows, offset + row[:count]),
            (self._columns, offset + column[:count]),
            (self._values, values.real),
            (self._imaginary, values.imag),
            (self._lines, line + np.arange(count, dtype=np.int64)),
        ):
            stored.frombytes(new[:count].tobytes())
        self.count += count
        return count, len(values)
