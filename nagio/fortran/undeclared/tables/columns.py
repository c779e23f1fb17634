"""Where a format puts the columns of one row, and the row that READ's own editor finds there."""

from typing import Any, NamedTuple

from nagio.errors import NagValueError
from nagio.fortran.editing.format_control import FormatControl
from nagio.fortran.editing.format_parser import MODE_DESCRIPTORS, UNLIMITED, Descriptor, parse
from nagio.fortran.editing.formatted_input import FormattedInput
from nagio.fortran.errors import quoted
from nagio.fortran.items.kinds import kind_of
from nagio.fortran.records.sources import RecordSource
from nagio.units.connections.specifiers import Modes

MOST_COLUMNS = 50_000
MOST_LINES_A_ROW = 10_000

_TYPES: dict[str, type] = {"A": str, "L": bool, **dict.fromkeys("IBOZ", int)}


class ColumnRun(NamedTuple):
    """Columns that stand side by side, and that one edit descriptor reads."""

    line: int
    start: int
    columns: int
    width: int | None
    """None for a string that takes the rest of its line."""
    type: type
    format: str
    """It reads any number of such fields from one record."""
    ends_at_comma: bool


class RowLayout(FormatControl):
    """One pass through the format is one row.

    Attributes
    ----------
    runs : list of ColumnRun
    lines : int
        How many lines a row takes.
    types : list of type
        Each column's.
    """

    def __init__(self, fmt: str, modes: Modes) -> None:
        super().__init__(format := parse(fmt), modes)
        self.runs: list[ColumnRun] = []
        self.types: list[type] = []
        self.lines, self._fmt = 1, fmt
        if any(part.name == "(" and part.repeat == UNLIMITED for part in format.descriptors):
            raise self._unfit("has a group that repeats without limit: give its count")
        while descriptor := self._advance(stops_at_colon=False):
            self._next += 1  # past all its repeats at once
            self._add(descriptor)
        if not self.runs:
            raise self._unfit("has no data edit descriptor")

    def new_record(self) -> None:
        self.lines += 1
        if self.lines > MOST_LINES_A_ROW:
            raise self._unfit(f"is past the limit of {MOST_LINES_A_ROW} lines for a row")

    def literal(self, text: str) -> None:
        """So that the format which wrote a table will read it."""
        self.index += len(text)

    def _add(self, descriptor: Descriptor) -> None:
        name, width, plain = descriptor.name, descriptor.width, _TYPES.get(descriptor.name, float)
        if (
            name in ("DT", "Q")
            or width == 0
            or (width is None and (name, descriptor.repeat) != ("A", 1))
        ):
            raise self._unfit(f"gives its {name} descriptor no fixed width")
        if len(self.types) + descriptor.repeat > MOST_COLUMNS:
            raise self._unfit(f"is past the limit of {MOST_COLUMNS} columns")
        self.types += [plain] * descriptor.repeat
        modes = "".join(
            f"{word},"
            for word, mode in MODE_DESCRIPTORS.items()
            if self.modes.overridden_by(mode) == self.modes
        )
        field = f"F{width}.{descriptor.digits or 0}" if plain is float else f"{name}{width}"
        ends_at_comma = plain is not str and not self.modes.decimal_comma
        format = f"({self.scale}P,{modes}{10**9}{field})"
        run = ColumnRun(
            self.lines - 1, self.index, descriptor.repeat, width, plain, format, ends_at_comma
        )
        if self.runs and width and _follows(run, last := self.runs[-1]):
            self.runs[-1] = last._replace(columns=last.columns + run.columns)
        else:
            self.runs.append(run)
        self.index += run.columns * (width or 0)

    def _unfit(self, complaint: str) -> NagValueError:
        return NagValueError(f"A table needs fixed columns, and {quoted(self._fmt)} {complaint}.")


def _follows(run: ColumnRun, last: ColumnRun) -> bool:
    end = last.start + last.columns * (last.width or 0)
    return (run.line, run.start, run.format) == (last.line, end, last.format)


class RowInput(FormattedInput):
    """Reads one row as READ would, but gives None for a field that is blank or full of stars.

    Attributes
    ----------
    has_stars : bool
        Whether the latest field was one of stars.
    """

    def __init__(self, source: RecordSource, fmt: str, modes: Modes) -> None:
        super().__init__(source, fmt, modes._replace(pad=None))
        self.has_stars = False

    def cell(self, plain: type) -> Any:
        self.has_stars = False
        try:
            value = self.value(kind_of(plain))
        except _Missing:
            return None
        return value.rstrip(" ") if plain is str else value

    def literal(self, text: str) -> None:
        self.index += len(text)

    def _field(self, width: int) -> str:
        field = super()._field(width)
        if not field.strip(" *"):
            self.has_stars = "*" in field
            raise _Missing
        return field


class _Missing(Exception):
    pass
