"""Formatted READ: values in the columns that a format names."""

import re
from typing import Any

from nagio.errors import NagValueError
from nagio.fortran import constants
from nagio.fortran.errors import quoted
from nagio.fortran.formats import Descriptor, Format, FormatControl
from nagio.fortran.items import Kind
from nagio.fortran.records import InternalRecords, Records

_BASES = {"B": 2, "O": 8, "Z": 16}
_NO_DIGITS = re.compile(r"([+-]?)\.?((?:[edq][+-]?|[+-])[0-9]+)?", re.IGNORECASE)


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
        return self._number(field, descriptor, kind)

    def new_record(self) -> None:
        self._record = self._records.read()

    def literal(self, text: str) -> None:
        raise NagValueError(f"A format for READ cannot hold a string, such as {quoted(text)}.")

    def _characters(self, width: int | None, length: int | None) -> str:
        if width is None:
            width = max(0, len(self._record) - self.index) if length is None else length
        field = self._record[self.index : self.index + width].ljust(width)
        self.index += width
        return field if length is None else field[max(0, width - length) :]

    def _field(self, width: int) -> str:
        """The next `width` columns. As in gfortran, a comma ends the field early."""
        field, comma, _ = self._record[self.index : self.index + width].partition(",")
        self.index += len(field) + 1 if comma else width
        return field

    def _number(self, field: str, descriptor: Descriptor, kind: Kind) -> int | float:
        text = field.lstrip(" ")
        is_word = text.lstrip("+- ")[:1] in ("i", "I", "n", "N")
        text = text.replace(" ", "0" if self.blanks_are_zeros and not is_word else "")
        if kind.type is int:
            if text in ("+", "-") and field.endswith(" "):
                return 0
            return constants.integer(text or "0", kind.bounds, _BASES.get(descriptor.name, 10))
        if empty := _NO_DIGITS.fullmatch(text):
            return -0.0 if empty[1] == "-" and text != "-" else 0.0
        return constants.real(text, descriptor.digits or 0, self.scale)
