"""RHS and RANGES, and the choice among a section's named sets, which BOUNDS makes too."""

import math

import numpy as np

from sdpa.arrays import Reals
from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import Line, Misfit, MpsField, MpsFields, placed, quoted, require_absent
from sdpa.formats.mps.model import INFINITE_BOUND
from sdpa.formats.mps.python_store import Reached, Text
from sdpa.formats.mps.sections.base import File, Section, counted

_MOST_SHOWN = 5


class SetChooser:
    """Follows which set each line is in. A line with no set's name stays in that of the last."""

    def __init__(self, file: File, keyword: str, wanted: str, if_absent: Fault) -> None:
        self.chosen: str | None = None
        self.current: str | None = None
        self._file, self._keyword, self._wanted, self._if_absent = file, keyword, wanted, if_absent
        self._seen: dict[str, None] = {}

    @property
    def is_in_chosen(self) -> bool:
        return self.chosen is not None and self.current == self.chosen

    def admits(self, name: str, line: int) -> bool:
        self.current = name or self.current or ""
        if len(self._seen) < _MOST_SHOWN:
            self._seen[self.current] = None
        if self.chosen is None and self._wanted in ("", self.current):
            self.chosen = self.current
        if not self.is_in_chosen and not self._wanted:
            self._file.oddities.note(Oddity.OTHER_SET, line)
        return self.is_in_chosen

    def name(self) -> str:
        """The name of the set that was used, once the file is read."""
        if self._wanted and self.chosen is None:
            detail = f"There is no {self._keyword} set {quoted(self._wanted)}."
            among = f"Among its sets are {', '.join(map(quoted, self._seen))}. " * bool(self._seen)
            remedy = f"{among}A blank name picks the first set, if there is one."
            raise self._file.error(self._if_absent, None, detail, remedy)
        return self.chosen or ""

    def listing(self, count: int, noun: str) -> str:
        return counted(count, noun) + (
            f" from the set {quoted(self.chosen)}" if self.chosen else ""
        )


class RowValues(Section[tuple[str, list[tuple[int, float]]]]):
    """RHS or RANGES. A row that has been given no value has a NaN."""

    def __init__(self, file: File, sets: SetChooser, objective: int | None, is_rhs: bool) -> None:
        super().__init__(file)
        self.sets = sets
        self.kinds = file.store.row_kinds()
        self.values = np.full(len(self.kinds), np.nan)
        self._objective, self._is_rhs = objective, is_rhs

    def arrange(self, words: list[MpsField]) -> MpsFields:
        has_set = len(words) % 2 or len(words) > 4 or self.file.rows.find(words[0].text) < 0
        return placed(words, 1, 2, 3, 4, 5) if has_set else placed(words, 2, 3, 4, 5)

    def understand(self, fields: MpsFields) -> tuple[str, list[tuple[int, float]]]:
        require_absent(fields.code)
        return fields.owner.text, self.file.pairs(fields, may_be_infinite=True)

    def take(
        self, record: tuple[str, list[tuple[int, float]]], fields: MpsFields, line: Line
    ) -> None:
        if not self.sets.admits(record[0], line.number):
            return
        for (row, value), name, given in zip(record[1], fields[2::2], fields[3::2], strict=False):
            if not math.isnan(self.values[row]):
                detail = f"This set has a value for the row {name.quoted} already."
                raise Misfit(Fault.REPEATED_ENTRY, name, detail, "Keep one of the two.")
            kind = chr(self.kinds[row])
            if self._is_rhs and row == self._objective:
                self._check_constant(value, given, line)
            elif kind == "N":
                self.file.oddities.note(Oddity.FREE_ROW_VALUE, line.number)
            elif self._is_rhs and abs(value) >= INFINITE_BOUND and kind != "GL"[value > 0]:
                detail = (
                    f"{given.quoted} counts as infinite, so nothing meets the row {name.quoted}."
                )
                remedy = "Scale the row, or correct its type."
                raise Misfit(Fault.BAD_BOUNDS, given, detail, remedy)
            self.values[row] = value

    def scan(self, text: Text) -> Reached:
        if not self.sets.is_in_chosen:
            return super().scan(text)
        return self.file.store.scan_row_values(text, self.sets.chosen or "", self.values)

    def close(self) -> str:
        return self.sets.listing(int(np.count_nonzero(~np.isnan(self.values))), "value")

    def _check_constant(self, value: float, given: MpsField, line: Line) -> None:
        if math.isinf(value):
            detail = "The objective's constant term is infinite."
            raise Misfit(Fault.NOT_A_NUMBER, given, detail, "Remove it.")
        if value:
            self.file.oddities.note(Oddity.CONSTANT, line.number)


def row_bounds(rhs: RowValues, ranges: RowValues) -> tuple[Reals, Reals]:
    """A range r makes G [b, b + |r|] and L [b - |r|, b]. An E row goes by the sign of r."""
    is_free, is_g, is_l, is_e = (rhs.kinds == ord(kind) for kind in "NGLE")
    side, width = np.where(np.isnan(rhs.values), 0, rhs.values), ranges.values
    lower, upper = np.where(is_l | is_free, -np.inf, side), np.where(is_g | is_free, np.inf, side)
    ranged = ~np.isnan(width) & (np.abs(side) < INFINITE_BOUND)
    np.add(side, np.abs(width), out=upper, where=ranged & (is_g | is_e & (width > 0)))
    np.subtract(side, np.abs(width), out=lower, where=ranged & (is_l | is_e & (width < 0)))
    lower[lower <= -INFINITE_BOUND] = -np.inf
    upper[upper >= INFINITE_BOUND] = np.inf
    return lower, upper
