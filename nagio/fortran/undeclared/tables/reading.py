"""`read_table`: the rows of a file with fixed columns, however many there are."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from nagio.errors import NagAlgorithmicWarning, NagShapeError, NagValueError
from nagio.fortran.errors import BadDataError, Unreadable
from nagio.fortran.records.sources import LONGEST_RECORD, title_of
from nagio.fortran.undeclared import text
from nagio.fortran.undeclared.tables.batches import DTYPES, LineBatch, RunCells
from nagio.fortran.undeclared.tables.columns import RowInput, RowLayout
from nagio.manager import FileObjManager
from nagio.support import arguments, memory
from nagio.support.imports import lasting_imports
from nagio.units import access
from nagio.units.connections.connection import Connection
from nagio.units.messages.reporter import Reporter


def read_table(
    source: access.FileSpec,
    format: str,
    *,
    names: Sequence[str] | None = None,
    skip: int = 0,
    io_manager: FileObjManager | None = None,
) -> "np.ma.MaskedArray[Any, Any]":
    """Read rows from where the file stands to its end, as a masked structured array.

    A number or a logical is masked if its field is blank, lies past the end of its line, or is
    full of stars. Strings lose their trailing blanks. Blank lines at the file's end are not rows.
    ``pandas.DataFrame`` takes the result.

    Parameters
    ----------
    source : unit, path or file object
    format : str
        The format of one row, such as ``"(A4, I3, 2F7.2)"``. A slash goes on to the row's next
        line, and a string in quotes skips as many columns.
    names : list of str, optional
        One for each column. They are ``f0``, ``f1`` and so on by default.
    skip : int
        The number of lines before the first row.

    Raises
    ------
    BadDataError
        If a field holds anything else that READ would refuse.

    Warns
    -----
    NagAlgorithmicWarning
        Once, if any field is full of stars.
    """
    with Reporter("nagio.fortran.read_table", io_manager) as reporter:
        if not isinstance(format, str):
            raise arguments.wrong_type("format", "a format in a string", format)
        if format.strip() == "*":
            raise NagValueError('A table needs a format with fixed columns, such as "(I3, F7.2)".')
        if (skip := arguments.integer(skip, "skip")) < 0:
            raise NagValueError(f"On entry, skip = {skip}.\nConstraint: skip >= 0.")
        with text.reading(source, reporter.manager) as connection:
            reader = _TableReader(connection, format, names, skip)
            table = reader.table()
        if reader.stars:
            count = "1 field is" if reader.stars == 1 else f"{reader.stars} fields are"
            line, column = reader.first_stars
            reporter.warn(
                NagAlgorithmicWarning(
                    f"In {title_of(connection)}, {count} full of stars, and so masked. The "
                    f"first is in line {line}, at column {column}.\nFortran writes stars for a "
                    "number that is too wide for its field."
                )
            )
        return table


class _TableReader:
    def __init__(
        self, connection: Connection, fmt: str, names: Sequence[str] | None, skip: int
    ) -> None:
        self._connection, self._fmt, self._skip = connection, fmt, skip
        self._layout = RowLayout(fmt, connection.specifiers.modes)
        self._names = _checked_names(names, len(self._layout.types))
        self._lines_before = connection.bookmark.passed or 0
        self._row_size = sum(4 * run.columns * (run.width or 1) for run in self._layout.runs)
        self.stars, self.first_stars = 0, (0, 0)

    def table(self) -> "np.ma.MaskedArray[Any, Any]":
        with lasting_imports():  # on use, as numpy.ma would slow every start
            from nagio.fortran.undeclared.tables.result import MaskedTable

        runs, batches, rows = self._layout.runs, [], 0
        for lines in self._whole_rows():
            batch = LineBatch(lines, self._layout.lines)
            rows += len(batch.has_comma)
            unbounded = sum(4 * batch.longest for run in runs if run.width is None)
            memory.require(2 * rows * (self._row_size + unbounded), "This table")
            batches.append(self._cells(lines, batch))
            self._lines_before += len(batch.starts)
        types = [
            DTYPES.get(run.type) or f"U{run.width or _longest([b[number] for b in batches])}"
            for number, run in enumerate(runs)
        ]
        in_runs = np.dtype(
            [("", dtype, (run.columns,)) for run, dtype in zip(runs, types, strict=True)]
        )
        memory.require(rows * in_runs.itemsize, "This table")
        values, mask = np.empty(rows, in_runs), np.zeros((rows, len(self._names)), bool)
        row = 0
        for cells in batches:
            here, column = slice(row, row := row + len(cells[0].values)), 0
            for number, (run, one) in enumerate(zip(runs, cells, strict=True)):
                if one.is_missing.any():
                    mask[here, column : column + run.columns] = one.is_missing
                    one.values[one.is_missing] = np.nan if run.type is float else 0
                values[f"f{number}"][here] = one.values
                column += run.columns
        each = (dtype for run, dtype in zip(runs, types, strict=True) for _ in range(run.columns))
        named = np.dtype(list(zip(self._names, each, strict=True)))
        flags = mask.view([(name, bool) for name in self._names])[:, 0]
        return MaskedTable(values.view(named), flags)  # type: ignore[no-untyped-call,unused-ignore]

    def _cells(self, lines: str, batch: LineBatch) -> list[RunCells]:
        layout, cells = self._layout, None
        source = text.TextLines(lines, self._connection, self._lines_before)
        batch.find_commas(layout.runs)
        with suppress(BadDataError):
            cells = [batch.cells(run) for run in layout.runs]
        if cells is None:  # the same fault is met again, row by row, to learn its place
            for start in batch.starts[:: layout.lines].tolist():
                self._row(source, start)
            raise source.bad_data("A field in or above this line cannot be read")
        for row in np.flatnonzero(batch.has_comma).tolist():
            found = iter(self._row(source, int(batch.starts[row * layout.lines])))
            for one in cells:
                for column in range(one.values.shape[1]):
                    value, one.has_stars[row, column] = next(found)
                    one.is_missing[row, column] = value is None
                    one.values[row, column] = 0 if value is None else value
        self._count_stars(cells)
        return cells

    def _row(self, source: text.TextLines, start: int) -> list[tuple[Any, bool]]:
        source.go_to_line(start)
        row = RowInput(source, self._fmt, self._connection.specifiers.modes)
        found: list[tuple[Any, bool]] = []
        try:
            for plain in self._layout.types:
                found.append((row.cell(plain), row.has_stars))
        except Unreadable as fault:
            where = f", at column {row.column}, in the field {self._names[len(found)]!r}"
            raise source.bad_data(str(fault), where) from None
        return found

    def _count_stars(self, cells: list[RunCells]) -> None:
        firsts = []
        had_stars = self.stars > 0
        for run, one in zip(self._layout.runs, cells, strict=True):
            if count := np.count_nonzero(one.has_stars):
                self.stars += int(count)
                row, column = divmod(int(one.has_stars.argmax()), run.columns)
                line = self._lines_before + row * self._layout.lines + run.line + 1
                firsts.append((line, run.start + column * (run.width or 0) + 1))
        if firsts and not had_stars:
            self.first_stars = min(firsts)

    def _whole_rows(self) -> Iterator[str]:
        """Pieces of text in which each row has all its lines."""
        step, held = self._layout.lines, ""
        for lines in _without_final_blanks(self._after_skip()):
            held += lines
            cut = len(held)
            for _ in range(held.count("\n") % step if step > 1 else 0):
                cut = held.rfind("\n", 0, cut - 1) + 1
            if cut:
                yield held[:cut]
            held = held[cut:]
        if held:
            yield held + "\n" * (-held.count("\n") % step)

    def _after_skip(self) -> Iterator[str]:
        left = self._skip
        for lines in text.whole_lines(self._connection, LONGEST_RECORD):
            if left:
                *skipped, lines = lines.split("\n", min(left, len(lines)))
                left, self._lines_before = left - len(skipped), self._lines_before + len(skipped)
            yield lines


def _without_final_blanks(pieces: Iterator[str]) -> Iterator[str]:
    blank_lines = 0
    for lines in pieces:
        if filled := len(lines.rstrip(" \t\n")):
            yield from ("\n" * min(left, 1 << 16) for left in range(blank_lines, 0, -(1 << 16)))
            stop = lines.index("\n", filled) + 1
            yield lines[:stop]
            blank_lines, lines = 0, lines[stop:]
        blank_lines += lines.count("\n")


def _checked_names(names: Sequence[str] | None, count: int) -> list[str]:
    if names is None:
        return [f"f{number}" for number in range(count)]
    listed = list(names) if hasattr(names, "__iter__") and not isinstance(names, str) else [None]
    if not all(isinstance(name, str) for name in listed):
        raise arguments.wrong_type("names", "a list of strings", names)
    if len(listed) != count:
        complaint = f"must be {count} in number, one for each column, not {len(listed)}."
        raise NagShapeError(complaint, argument="names")
    if len(set(listed)) < count or not all(listed):
        raise NagValueError("Each column needs a name of its own.")
    return list(map(str, listed))


def _longest(cells: list[RunCells]) -> int:
    return max([1, *(int(np.char.str_len(one.values).max()) for one in cells)])
