"""The store of an MPS file's names and matrix: the twin of native/scanner/mps.

The compiled store also scans: it takes the lines that are plainly valid, with the effect that the
sections would give them, and stops before any other. This one takes less: only in COLUMNS.
"""

import math
import re
from array import array
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers, Reals
from sdpa.formats.mps.lines import SPANS, FieldLayout
from sdpa.formats.text.tokens import LONGEST_TOKEN

Text: TypeAlias = tuple[bytearray, int, int, int, int, bool]
"""A padded buffer, a line's start in it, the end, that line's number, the file's `FieldLayout`, and
whether text that is valid UTF-8 is to be taken as that."""
Reached: TypeAlias = tuple[int, int]
"""The start and the number of the first line that a scan did not take."""

_NAME = rb" +([!-#%-~][!-~]*+)"
_PAIR = _NAME + rb" +([+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?)"
_ENTRIES = re.compile(rb"%s%s(?:%s)? *\r?\n" % (_NAME, _PAIR, _PAIR))


class NameTable:
    """Numbers names in the order of their coming."""

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self._numbers)

    def find(self, name: str) -> int:
        """The name's number, or -1."""
        return self._numbers.get(name, -1)

    def add(self, name: str) -> None:
        self._numbers[name] = len(self._numbers)

    def release(self) -> tuple[bytes, Integers]:
        """The arguments of `Names`. The table is left empty."""
        text = "\n".join([*self._numbers, ""]).encode()
        self._numbers = {}
        return text, np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1


class MpsStore:
    """
    Attributes
    ----------
    marker_line : int
        The line of the INTORG marker that is in force, or 0.
    column_open : bool
        Whether the last column may take more entries. A marker closes it.
    """

    def __init__(self, seed: int) -> None:
        """`seed` keeps a file from being made to collide in the compiled store's hash tables."""
        self.rows, self.columns = NameTable(), NameTable()
        self.marker_line = 0
        self.column_open = False
        self._kinds, self._marks = array("B"), array("B")
        self._last_columns = array("q")  # for each row, the last column that named it, from 1
        self._starts, self._entry_rows, self._values = array("q"), array("q"), array("d")
        self._terms = array("q"), array("q"), array("d")

    def add_row(self, name: str, kind: int) -> None:
        """`name` is new, and `kind` is the code of N, G, L or E."""
        self.rows.add(name)
        self._kinds.append(kind)
        self._last_columns.append(0)

    def add_column(self, name: str) -> None:
        """`name` is new."""
        self.columns.add(name)
        self._starts.append(len(self._values))
        self._marks.append(self.marker_line > 0)
        self.column_open = True

    def close_column(self) -> None:
        self.column_open = False

    def add_entry(self, row: int, value: float) -> bool:
        """Add to the last column. Returns False if that has named the row before."""
        if self._last_columns[row] == len(self._starts):
            return False
        self._last_columns[row] = len(self._starts)
        if value:
            self._entry_rows.append(row)
            self._values.append(value)
        return True

    def add_term(self, first: int, second: int, value: float) -> None:
        """Add an entry of the quadratic objective."""
        self._terms[0].append(first)
        self._terms[1].append(second)
        self._terms[2].append(value)

    def row_kinds(self) -> NDArray[np.uint8]:
        return np.array(self._kinds, np.uint8)

    def integer_marks(self) -> NDArray[np.uint8]:
        """For each column, whether it lies between markers."""
        return np.array(self._marks, np.uint8)

    def release_matrix(self) -> tuple[Integers, Integers, Reals]:
        """The fields of `Matrix`. Only the names and the terms may be used afterwards."""
        self._starts.append(len(self._values))
        return _view(self._starts), _view(self._entry_rows), _view(self._values)

    def release_terms(self) -> tuple[Integers, Integers, Reals]:
        return _view(self._terms[0]), _view(self._terms[1]), _view(self._terms[2])

    def scan_rows(self, text: Text) -> Reached:
        return text[1], text[3]

    def scan_columns(self, text: Text) -> Reached:
        buffer, position, end, line, layout, _ = text
        while match := _ENTRIES.match(buffer, position, min(end, position + LONGEST_TOKEN)):
            if not (layout == FieldLayout.FREE or _is_card(match)) or not self._take(
                *match.groups()
            ):
                break
            position, line = match.end(), line + 1
        return position, line

    def scan_terms(self, text: Text) -> Reached:
        return text[1], text[3]

    def scan_row_values(self, text: Text, set_name: str, values: Reals) -> Reached:
        """Lines of one RHS or RANGES set. `values` has a NaN for each row that has none yet."""
        return text[1], text[3]

    def scan_bounds(
        self,
        text: Text,
        set_name: str,
        lower: Reals,
        upper: Reals,
        integer: NDArray[np.uint8],
        lines: Integers,
    ) -> Reached:
        """Lines of one BOUNDS set. The arrays are those of `Bounds`."""
        return text[1], text[3]

    def _take(self, name: bytes, *fields: bytes) -> bool:
        """Take a line of COLUMNS whole, or not at all."""
        entries = {self.rows.find(fields[0].decode()): float(fields[1])}
        if fields[2]:
            entries[self.rows.find(fields[2].decode())] = float(fields[3])
        if (
            -1 in entries
            or len(entries) <= bool(fields[2])
            or any(map(math.isinf, entries.values()))
        ):
            return False
        column, count = self.columns.find(name.decode()), len(self._starts)
        if column < 0:
            self.add_column(name.decode())
        elif (
            column != count - 1
            or not self.column_open
            or any(self._last_columns[row] == count for row in entries)
        ):
            return False
        for row, value in entries.items():
            self.add_entry(row, value)
        return True


def _is_card(match: re.Match[bytes]) -> bool:
    """Whether each word lies in its field of the fixed format."""
    margin = match.start()
    for group in range(1, (match.lastindex or 0) + 1):
        (start, stop), (first, last) = match.span(group), SPANS[group]
        if start < margin + first or stop > margin + last:
            return False
    return True


def _view(items: "array[Any]") -> NDArray[Any]:
    return np.frombuffer(items, np.float64 if items.typecode == "d" else np.int64)
