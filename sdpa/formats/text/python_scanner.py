"""The scanner in Python, for where there is no compiled one. It also documents that one.

A scanner takes only text that is plainly valid, and stops before anything else. The parser then
takes one line or token, and calls the scanner again. How much a scanner takes therefore changes
the speed, and never the result.

Text comes as ``buffer[start:stop]``.
"""

import re
from array import array
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.formats.forms import SCANNED_FORMS
from sdpa.formats.text.tokens import LINE_ENDS, SEPARATOR, SEPARATORS

_REAL = rb"[+-]?(?:\d{1,99}(?:\.\d{0,99})?|\.\d{1,99})(?:[eE][+-]?0?\d\d?)?"
_ENTRY = re.compile(
    SEPARATOR + b"*" + (rb"(\d{1,18})%s+" % SEPARATOR) * 4 + b"(%s)%s*\r?\n" % (_REAL, SEPARATOR)
)
_IN_RUN = rb"%s*(%%s)(?=%s|[\r\n])" % (SEPARATOR, SEPARATOR)
_REAL_IN_RUN = re.compile(_IN_RUN % _REAL)
_SIZE_IN_RUN = re.compile(_IN_RUN % rb"[+-]?[1-9]\d{0,17}")

Sharing = tuple[int, int, Callable[[], None]]
"""The number of threads, the bytes that one takes at a time, and a job for the calling thread to
do once the others have started."""
RunResult = tuple[NDArray[Any], int, bool, int, Integers, int]


class EntryStore:
    """Gathers entries in the file's order. With more than `capacity`, it only counts them.

    Attributes
    ----------
    ordered : bool
        True only if the entries are known to be sorted, unique and in the upper triangle.
    forms : list of int
        How many lines of each of SCANNED_FORMS `scan` has taken.
    """

    def __init__(
        self,
        first_matrix: int,
        last_matrix: int,
        block_sizes: Integers,
        capacity: int,
    ) -> None:
        self.count = 0
        self.ordered = False
        self.forms = [0] * len(SCANNED_FORMS)
        self._matrix_numbers = range(first_matrix, last_matrix + 1)
        self._sizes = block_sizes.tolist()
        self._offsets = starts(np.abs(block_sizes)).tolist()
        self._capacity = capacity
        self._matrices, self._rows, self._columns = array("I"), array("q"), array("q")
        self._values, self._lines = array("d"), array("q")

    def scan(
        self, buffer: bytearray, start: int, stop: int, line: int, allowed: int, sharing: Sharing
    ) -> tuple[int, int, bool]:
        """Take whole lines, of which the first has the number `line`.

        `allowed` has a bit for each of SCANNED_FORMS that may be taken. Returns the position and
        the line reached, and whether the parser, rather than more text, is needed there.
        """
        while match := _ENTRY.match(buffer, start, stop):
            matrix, block, row, column = map(int, match.group(1, 2, 3, 4))
            if matrix not in self._matrix_numbers or not 1 <= block <= len(self._sizes):
                break
            size, offset = self._sizes[block - 1], self._offsets[block - 1]
            if not (1 <= row <= column <= size or 1 <= row == column <= -size):
                break
            self.add(matrix, offset + row, offset + column, float(match[5]), line)
            start, line = match.end(), line + 1
        return start, line, True

    def add(self, matrix: int, row: int, column: int, value: float, line: int) -> None:
        """Add a checked entry. Its indices refer to the whole matrix, and are not yet mirrored."""
        self.count += 1
        if self.count <= self._capacity:
            self._matrices.append(matrix)
            self._rows.append(row)
            self._columns.append(column)
            self._values.append(value)
            self._lines.append(line)

    def line_of(self, index: int) -> int:
        return self._lines[index]

    def release(self) -> tuple[NDArray[Any], ...]:
        """The matrix numbers, rows, columns and values."""
        return (
            np.frombuffer(self._matrices, np.uint32),
            np.frombuffer(self._rows, np.int64),
            np.frombuffer(self._columns, np.int64),
            np.frombuffer(self._values, np.float64),
        )


def scan_reals(buffer: bytearray, start: int, stop: int, most: int, *rules: Any) -> RunResult:
    """Take up to `most` numbers.

    `rules` are: whether to go on across line ends, whether "1,5" may be taken for two numbers,
    and the Sharing. Returns the numbers; the position reached; whether the parser,
    rather than more text, is needed there; how many numbers have only a comma before them; for
    each line end passed, how many numbers precede it; and where the last such line ended.
    """
    return _scan_run(_REAL_IN_RUN, float, buffer, start, stop, most, comma_pairs=rules[1])


def scan_sizes(buffer: bytearray, start: int, stop: int, most: int, *rules: Any) -> RunResult:
    """Like `scan_reals`, for integers that are not zero."""
    return _scan_run(_SIZE_IN_RUN, int, buffer, start, stop, most, comma_pairs=True)


def sort_entries(
    matrices: NDArray[np.uint32], rows: Integers, columns: Integers, values: Reals, *bounds: int
) -> Integers:
    """Mirror the lower triangle and sort, stably and in place.

    `bounds` are nvar, the matrices' order, the largest block's, and `threads`. If no position
    repeats, the result is empty. Otherwise it has each entry's origin: twice its former index,
    plus 1 if it was mirrored.
    """
    mirrored = rows > columns
    rows[mirrored], columns[mirrored] = columns[mirrored], rows[mirrored]
    order = np.lexsort((columns, rows, matrices)).astype(np.int64, copy=False)
    for column in (matrices, rows, columns, values):
        column[:] = column[order]
    same = np.logical_and.reduce([key[1:] == key[:-1] for key in (matrices, rows, columns)])
    return 2 * order + mirrored[order] if same.any() else order[:0]


def count_by_matrix(matrices: NDArray[np.uint32], counts: Integers) -> None:
    """Add the number of entries of each matrix to `counts`. `matrices` is sorted."""
    counts += np.bincount(matrices.astype(np.intp), minlength=len(counts))


def format_entries(
    indices: Sequence[Integers], values: Reals, all_digits: bool, threads: int
) -> bytes:
    """A line for each value: its four indices, and its shortest exact digits or all 17."""
    pattern = b"%d %d %d %d %.16e\n" if all_digits else b"%d %d %d %d %r\n"
    entries = zip(*(index.tolist() for index in indices), values.tolist(), strict=True)
    return b"".join([pattern % entry for entry in entries])


def format_reals(
    values: Reals,
    choices: NDArray[np.uint8],
    endings: Sequence[bytes],
    all_digits: bool,
    threads: int,
) -> bytes:
    """Each value, and after it the ending that it chooses."""
    pattern = b"%.16e%s" if all_digits else b"%r%s"
    pairs = zip(values.tolist(), choices.tolist(), strict=True)
    return b"".join([pattern % (value, endings[choice]) for value, choice in pairs])


def _scan_run(
    pattern: re.Pattern[bytes],
    convert: Callable[[bytes], float],
    buffer: bytearray,
    start: int,
    stop: int,
    most: int,
    comma_pairs: bool,
) -> RunResult:
    numbers: list[float] = []
    joined = 0
    while len(numbers) < most and (match := pattern.match(buffer, start, stop)):
        first, end = match.span(1)
        after_comma = buffer[first - 1 : first] == b","
        if not (comma_pairs or after_comma) and buffer[end : end + 1] == b",":
            break
        joined += after_comma and first >= 2 and buffer[first - 2] not in SEPARATORS + LINE_ENDS
        numbers.append(convert(match[1]))
        start = end
    dtype = np.int64 if convert is int else np.float64
    return np.array(numbers, dtype), start, True, joined, np.zeros(0, np.int64), 0
