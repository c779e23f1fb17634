"""BOUNDS."""

import math
from typing import Any, NamedTuple

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import (
    Line,
    Misfit,
    MpsField,
    MpsFields,
    number,
    placed,
    require,
    require_absent,
)
from sdpa.formats.mps.model import INFINITE_BOUND
from sdpa.formats.mps.python_store import Reached, Text
from sdpa.formats.mps.sections.base import File, Section
from sdpa.formats.mps.sections.sets import SetChooser


class _Effect(NamedTuple):
    """What a type of bound sets each side to: a number, NaN to leave it, or None for the value."""

    lower: float | None
    upper: float | None
    integer: bool = False
    semicontinuous: bool = False

    @property
    def needs_value(self) -> bool:
        return self.lower is None or self.upper is None


_EFFECTS = {
    "LO": _Effect(None, math.nan),
    "UP": _Effect(math.nan, None),
    "FX": _Effect(None, None),
    "LI": _Effect(None, math.nan, integer=True),
    "UI": _Effect(math.nan, None, integer=True),
    "FR": _Effect(-math.inf, math.inf),
    "MI": _Effect(-math.inf, math.nan),
    "PL": _Effect(math.nan, math.inf),
    "BV": _Effect(0, 1, integer=True),
    "SC": _Effect(math.nan, None, semicontinuous=True),
    "SI": _Effect(math.nan, None, integer=True, semicontinuous=True),
}


class _Bound(NamedTuple):
    set_name: str
    column: int
    kind: str
    value: float


class BoundsSection(Section[_Bound]):
    """
    Attributes
    ----------
    lower, upper : array
        NaN until a line sets them.
    lines : array
        The last line that named each column, or 0.
    semicontinuous : set
        The columns that may also be 0.
    """

    admits_columns = True

    def __init__(self, file: File, sets: SetChooser) -> None:
        super().__init__(file)
        self.sets = sets
        self.integer = file.store.integer_marks()
        self.lower = np.full(len(self.integer), np.nan)
        self.upper = self.lower.copy()
        self.lines = np.zeros(len(self.integer), np.int64)
        self.semicontinuous: set[int] = set()
        self._room: list[Any] = [self.lower, self.upper, self.integer, self.lines]
        self._crossings: dict[int, tuple[Line, MpsField]] = {}  # a later line may yet mend these

    def arrange(self, words: list[MpsField]) -> MpsFields:
        return placed(words, 0, 1, 2, 3) if self._names_set(words) else placed(words, 0, 2, 3)

    def understand(self, fields: MpsFields) -> _Bound:
        require_absent(fields.second_name, fields.second_value)
        kind = require(fields.code, "the bound's type").upper()
        require(fields.name, "the column's name")
        if kind not in _EFFECTS:
            remedy = f"The types are {', '.join(_EFFECTS)}."
            detail = f"{fields.code.quoted} is not a type of bound that can be read."
            raise Misfit(Fault.BAD_BOUNDS, fields.code, detail, remedy)
        if _EFFECTS[kind].semicontinuous and self.file.strict:
            detail = f"NAG's routines have no semi-continuous bounds, such as {fields.code.quoted}."
            remedy = "`nagio solve` and the other commands read them."
            raise Misfit(Fault.BAD_BOUNDS, fields.code, detail, remedy)
        if _EFFECTS[kind].needs_value:
            require(fields.value, f"a value after {fields.name.quoted}")
        column = self.file.column(fields.name)
        value = number(fields.value, may_be_infinite=True) if fields.value.text else 0
        if abs(value) >= INFINITE_BOUND:
            value = math.copysign(math.inf, value)
        return _Bound(fields.owner.text, column, kind, value)

    def take(self, record: _Bound, fields: MpsFields, line: Line) -> None:
        if not self.sets.admits(record.set_name, line.number):
            return
        self._grow()
        column, effect = record.column, _EFFECTS[record.kind]
        lower, upper = (record.value if side is None else side for side in effect[:2])
        if lower == math.inf or upper == -math.inf:
            detail = f"{fields.value.quoted} counts as infinite, so no value meets this bound."
            remedy = "Scale the column, or correct the bound's sign or type."
            raise Misfit(Fault.BAD_BOUNDS, fields.value, detail, remedy)
        replaced = False
        for sides, side in (self.lower, lower), (self.upper, upper):
            if not math.isnan(side):
                replaced |= math.isfinite(sides[column]) and sides[column] != side
                sides[column] = side
        if replaced:
            self.file.oddities.note(Oddity.REPLACED_BOUND, line.number)
        self.integer[column] |= effect.integer
        if effect.semicontinuous:
            self.semicontinuous.add(column)
            self.file.oddities.note(Oddity.SEMICONTINUOUS, line.number)
        self.lines[column] = line.number
        if self.lower[column] > self.upper[column]:
            self._crossings[column] = line, fields.name

    def scan(self, text: Text) -> Reached:
        if not self.sets.is_in_chosen:
            return super().scan(text)
        self._grow()
        arrays = self.lower, self.upper, self.integer, self.lines
        return self.file.store.scan_bounds(text, self.sets.chosen or "", *arrays)

    def close(self) -> str:
        for column, (line, field) in self._crossings.items():
            lower, upper = float(self.lower[column]), float(self.upper[column])
            if lower > upper:
                detail = (
                    f"The bounds of {field.quoted} cross: the lower is {lower}, the upper {upper}."
                )
                misfit = Misfit(Fault.BAD_BOUNDS, field, detail, "Mend one, or swap them.")
                raise self.file.error_in(line, misfit)
        return self.sets.listing(int(np.count_nonzero(self.lines)), "bounded column")

    def finish(self, columns_line: int) -> tuple[Reals, Reals, Integers]:
        """The bounds with their defaults, and the integer variables."""
        self._grow()
        negative = np.isnan(self.lower) & (self.upper < 0)
        if negative.any():
            lines = self.lines[negative]
            self.file.oddities.note(Oddity.NEGATIVE_UPPER, int(lines.min()), len(lines))
            self.lower[negative] = -np.inf
        self.lower[np.isnan(self.lower)] = 0
        self.upper[np.isnan(self.upper)] = np.inf
        integers = np.flatnonzero(self.integer)
        if count := int(np.count_nonzero(self.lines[integers] == 0)):
            self.file.oddities.note(Oddity.UNBOUNDED_INTEGER, columns_line, count)
        return self.lower, self.upper, integers

    def _grow(self) -> None:
        """Take in the columns that have come since COLUMNS."""
        count = len(self.file.columns)
        if count > len(self._room[0]):
            parts = zip(self._room, (np.nan, np.nan, 0, 0), strict=True)
            self._room = [np.pad(part, (0, count), constant_values=blank) for part, blank in parts]
        if count > len(self.lower):
            self.lower, self.upper, self.integer, self.lines = (part[:count] for part in self._room)

    def _names_set(self, words: list[MpsField]) -> bool:
        """Of three words, the last two are a set and a column, or a column and a value."""
        if len(words) != 3:
            return len(words) > 3
        second, third = (self.file.columns.find(word.text) >= 0 for word in words[1:])
        effect = _EFFECTS.get(words[0].text.upper())
        if effect and effect.needs_value:
            return third and (not second or words[1].text == self.sets.current)
        return (
            not second or (third and self.sets.current != "") or words[1].text == self.sets.current
        )
