"""Reads many rows at once: NumPy cuts out each run of columns, and one READ converts it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from nagio.fortran.statements.transfer import read_internal
from nagio.fortran.undeclared.tables.columns import ColumnRun

Array = NDArray[Any]

DTYPES: dict[type, Any] = {int: np.int64, float: np.float64, bool: np.bool_}

_BLANK, _STAR, _COMMA, _FEED = b" *,\n"


class RunCells(NamedTuple):
    """Those of one run of columns. Each array has a row for each of the table's."""

    values: Array
    is_missing: Array
    has_stars: Array


class LineBatch:
    """Whole lines, each with a line feed at its end.

    Attributes
    ----------
    starts : array
        The offset of each line in the text.
    has_comma : array of bool
        For each row, whether a comma ends a number's field early, which moves all that follows.
        The cells of such a row are left to the caller.
    """

    def __init__(self, text: str, lines_a_row: int) -> None:
        if text.isascii():
            self._codes: Array = np.frombuffer(text.encode("ascii"), np.uint8)
        else:
            self._codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
        ends = np.flatnonzero(self._codes == _FEED)
        self.starts = np.concatenate([[0], ends[:-1] + 1])
        self._lengths, self._step = ends - self.starts, lines_a_row
        self._is_even = bool((self._lengths == self._lengths[0]).all())
        self.longest = int(self._lengths.max())
        self.has_comma = np.zeros(len(ends) // lines_a_row, bool)
        self._may_have_comma = "," in text

    def find_commas(self, runs: list[ColumnRun]) -> None:
        for run in runs if self._may_have_comma else ():
            if run.ends_at_comma and (commas := self._fields(run) == _COMMA).any():
                self.has_comma |= commas.any(axis=(1, 2))

    def cells(self, run: ColumnRun) -> RunCells:
        """Raises the BadDataError of an internal READ, which does not know the line."""
        fields = self._fields(run)
        is_missing, has_stars = np.zeros((2, *fields.shape[:2]), bool)
        if run.type is str:
            texts = fields.astype(np.uint32).view(f"U{fields.shape[2]}")[..., 0]
            return RunCells(np.char.rstrip(texts, " "), is_missing, has_stars)
        if fields.dtype != np.uint8:
            fields = np.minimum(fields, 127).astype(np.uint8)
        fields[self.has_comma] = _BLANK
        flat = fields.reshape(-1, fields.shape[2])
        # Numbers are set to the right, so the last character clears nearly all of them.
        doubtful = np.flatnonzero(flat[:, -1] <= _STAR)
        if len(doubtful):
            suspects = flat[doubtful]
            stars = suspects == _STAR
            is_empty = (stars | (suspects == _BLANK)).all(axis=1)
            empty = doubtful[is_empty]
            is_missing.flat[empty], has_stars.flat[empty] = True, stars[is_empty].any(axis=1)
            flat[empty] = ord("F") if run.type is bool else _BLANK
        values = np.empty(len(flat), DTYPES[run.type])
        read_internal(str(flat.data, "ascii"), run.format, values)
        return RunCells(values.reshape(is_missing.shape), is_missing, has_stars)

    def _fields(self, run: ColumnRun) -> Array:
        """A copy of the characters, by row, column and place. Short lines are padded."""
        width = run.width or max(1, self.longest)
        size, rows = run.columns * width, slice(run.line, None, self._step)
        if self._is_even and run.start + size <= self.longest:
            lines = self._codes.reshape(-1, self.longest + 1)[rows, run.start : run.start + size]
            fields = lines.view(f"V{size * lines.itemsize}").copy().view(lines.dtype)
        else:
            padded = np.concatenate([self._codes, np.full(size, _BLANK, self._codes.dtype)])
            firsts = np.minimum(self.starts[rows] + run.start, len(self._codes))
            windows = sliding_window_view(padded, size).view(f"V{size * padded.itemsize}")
            fields = windows[firsts].view(padded.dtype)
            held = self._lengths[rows] - run.start
            if len(short := np.flatnonzero(held < size)):
                fields[short] = np.where(np.arange(size) < held[short, None], fields[short], _BLANK)
            if run.type is not str:
                _set_to_the_right(fields.reshape(-1, run.columns, width), short, held[short])
        return fields.reshape(-1, run.columns, width)


def _set_to_the_right(fields: Array, rows: Array, held: Array) -> None:
    """Where a line ends within a number, the padding goes before it, as BZ would make it zeros."""
    width = fields.shape[2]
    is_cut = (held > 0) & (held % width > 0)
    rows, (columns, kept) = rows[is_cut], np.divmod(held[is_cut], width)
    places = (np.arange(width) + kept[:, None]) % width
    fields[rows, columns] = np.take_along_axis(fields[rows, columns], places, axis=1)
