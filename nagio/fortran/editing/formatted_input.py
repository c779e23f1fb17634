"""Formatted READ: values in the columns that a format names."""

import re
from typing import Any

from nagio.errors import NagValueError
from nagio.fortran.editing import constants
from nagio.fortran.editing.formats import Format, FormatControl
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items import Kind
from nagio.fortran.records.sequential import InternalRecords, Records

_BASES = {"B": 2, "O": 8, "Z": 16}
_NO_DIGITS = re.compile(r"([+-]?+)\.?(?:(?:[edq][+-]?|[+-])[0-9]+)?", re.IGNORECASE)
_WORD = re.compile(r"[+-]? *(?:inf|nan)", re.IGNORECASE)
_BLANK_EXPONENT = re.compile(r"[edq] +\Z", re.IGNORECASE)
_HUGE_EXPONENT = re.compile(r"(?:[edq]|(?<=.)[+-])0*+[0-9]{5}", re.IGNORECASE)


class FormattedInput(FormatControl):
    """The values of one statement. A short record counts as padded with blanks."""

    def __init__(self, records: Records | InternalRecords, format: Format) -> None:
        super().__init__(format)
        self._records = records
        self._record = records.read()
        self.column = 1
        """Where the latest field starts."""

    def value(self, kind: Kind) -> Any:
        if kind.type is complex:
            part = Kind(float, float)
            return complex(self.value(part), self.value(part))
        descriptor = self.next_descriptor(kind.type)
        self.column = self.index + 1
        if descriptor.width == 0:
            raise NagValueError(f"A format for READ needs a width above 0 for {descriptor.name}.")
        if kind.type is str:
            return self._characters(descriptor.width, kind.length)
        field = self._field(descriptor.width or 0)
        if kind.type is bool:
            return constants.logical(field.lstrip(" "))
        if kind.type is float:
            return self._real(field, descriptor.digits or 0)
        text = self._without_blanks(field) or "0"
        if descriptor.name in _BASES:
            return _bit_pattern(text, kind.bounds, _BASES[descriptor.name])
        return constants.integer(text, kind.bounds)

    def new_record(self) -> None:
        self._record = self._records.read()

    def literal(self, text: str) -> None:
        raise NagValueError(f"A format for READ cannot hold a string, such as {quoted(text)}.")

    def _characters(self, width: int | None, length: int | None) -> str:
        if width is None:
            width = max(0, len(self._record) - self.index) if length is None else length
        field = self._record[self.index : self.index + width]
        self.index += width
        return field.ljust(width) if length is None else field[max(0, len(field) - length) :]

    def _field(self, width: int) -> str:
        """The next `width` columns. As in gfortran, a comma ends the field early."""
        field, comma, _ = self._record[self.index : self.index + width].partition(",")
        self.index += len(field) + 1 if comma else width
        return field

    def _without_blanks(self, field: str) -> str:
        text = field.lstrip(" ")
        if self.blanks_are_zeros and not _WORD.match(text):
            return text.replace(" ", "0")
        text = text.replace(" ", "")
        return text + "0" if text.endswith(("+", "-")) and field.endswith(" ") else text

    def _real(self, field: str, decimals: int) -> float:
        """gfortran takes a field with no digits for zero, and is strict about exponents."""
        if field.strip(" ") in ("+", "-"):
            return 0.0
        text = self._without_blanks(field)
        if _HUGE_EXPONENT.search(text) or (self.blanks_are_zeros and _BLANK_EXPONENT.search(field)):
            raise Unreadable(f"{quoted(field)} does not have a valid exponent of up to four digits")
        if empty := _NO_DIGITS.fullmatch(text):
            return -0.0 if empty[1] == "-" else 0.0
        return constants.real(text, decimals, self.scale)


def _bit_pattern(text: str, bounds: range, base: int) -> int:
    """As in a WRITE, the top bit of a signed integer is its sign."""
    count = bounds.stop - bounds.start
    value = constants.integer(text, range(bounds.start, count), base)
    return value if value in bounds else value - count
