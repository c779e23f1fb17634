"""Formatted READ: values in the columns that a format names."""

import re
from typing import Any

import numpy as np

from nagio.fortran.editing import constants
from nagio.fortran.editing.faults import fault
from nagio.fortran.editing.format_control import FormatControl, completed
from nagio.fortran.editing.format_parser import Descriptor, parse
from nagio.fortran.items.kinds import Kind, complex_of
from nagio.fortran.records.lines import Lines
from nagio.fortran.records.sources import LONGEST_RECORD, RecordSource
from nagio.units.connections.specifiers import Modes

_WIDEST_CHARACTER = 4  # in bytes
_BASES = {"B": 2, "O": 8, "Z": 16}
_NO_DIGITS = re.compile(r"([+-]?+)\.?(?:(?:[edq][+-]?|[+-])[0-9]+)?", re.IGNORECASE)
_WORD = re.compile(r"[+-]? *(?:inf|nan)", re.IGNORECASE)
_BLANK_EXPONENT = re.compile(r"[edq] +\Z", re.IGNORECASE)
_HUGE_EXPONENT = re.compile(r"(?:[edq]|(?<=.)[+-])0*+[0-9]{5}", re.IGNORECASE)


class FormattedInput(FormatControl):
    """The values of one statement. A short record counts as padded with blanks.

    Attributes
    ----------
    column : int
        Where the latest field starts.
    size : int
        How many characters the fields have taken from the records.
    ran_out : bool
        Whether a field has passed the end of its record.
    """

    def __init__(self, source: RecordSource, fmt: str, modes: Modes) -> None:
        super().__init__(parse(fmt), modes)
        self.column, self.size, self.ran_out = 1, 0, False
        self._source, self._stays_in_record = source, False
        self._record = self._first_record()

    def value(self, kind: Kind) -> Any:
        if kind.type is complex:
            return complex_of(kind, self.value(kind.part), self.value(kind.part))
        descriptor = self.next_descriptor(kind.type)
        self.column = self.index + 1
        if descriptor.name == "Q":
            self._see(LONGEST_RECORD)
            return constants.integer(str(max(0, len(self._record) - self.index)), kind.bounds)
        if descriptor.digits is None and kind.dtype is not None:
            number = kind.real.kind if kind.type is float else kind.dtype.itemsize
            descriptor = completed(descriptor, kind.type, number)
        if descriptor.width == 0:
            raise fault("zero width", "", descriptor.name)
        if kind.type is str:
            return self._characters(descriptor.width, kind.length)
        if descriptor.name == "A" or (kind.type is float and descriptor.name in _BASES):
            return self._from_bytes(descriptor, kind)
        field = self._field(descriptor.width or 1)
        if kind.type is bool or descriptor.name == "L":
            return kind.type(constants.logical(field.lstrip(" ")))
        if kind.type is float:
            return self._real(field, descriptor.digits or 0, kind)
        text = self._without_blanks(field) or "0"
        if descriptor.name in _BASES:
            return _bit_pattern(text, kind.bounds, _BASES[descriptor.name])
        return constants.integer(text, kind.bounds)

    def left_in_record(self) -> int:
        """The answer to a `RecordProbe`. While anything is left, the format must stay here."""
        self._see(LONGEST_RECORD)
        left = max(0, len(self._record.rstrip(" ")) - self.index)
        self._stays_in_record = left > 0
        return left

    def finish(self) -> None:
        self.pass_to_end()

    def _see(self, columns: int) -> None:
        """Bring so many columns of the record into view."""

    def new_record(self) -> None:
        if self._stays_in_record:
            raise fault("past the record")
        self._record = self._source.read()

    def literal(self, text: str) -> None:
        raise fault("string in READ", text)

    def _first_record(self) -> str:
        return self._source.read()

    def _columns(self, width: int) -> str:
        field = self._record[self.index : self.index + width]
        self.size += len(field)
        if len(field) < width:
            self.ran_out = True
            if not self.modes.pads:
                raise self._source.end_of_record(self.size)
        return field

    def _characters(self, width: int | None, length: int | None) -> str:
        if width is None:
            width = max(0, len(self._record) - self.index) if length is None else length
        field = self._columns(width)
        self.index += width
        return field.ljust(width) if length is None else field[max(0, len(field) - length) :]

    def _from_bytes(self, descriptor: Descriptor, kind: Kind) -> Any:
        """A number whose bytes the field gives: as characters (Hollerith data), or as digits."""
        assert kind.dtype is not None
        size = kind.dtype.itemsize
        if descriptor.name == "A":
            data = self._characters(descriptor.width, size).encode(errors="surrogateescape")
            return np.frombuffer(data.ljust(size), kind.dtype, 1)[0]
        text = self._without_blanks(self._field(descriptor.width or 1)) or "0"
        bits = constants.integer(text, range(256**size), _BASES[descriptor.name])
        return np.frombuffer(bits.to_bytes(size, "little"), kind.dtype.newbyteorder("<"))[0]

    def _field(self, width: int) -> str:
        """The next `width` columns. As in gfortran, a comma ends the field early."""
        stop = (
            -1
            if self.modes.decimal_comma
            else self._record.find(",", self.index, self.index + width)
        )
        if stop >= 0:
            width = stop - self.index
        field = self._columns(width)
        self.index += width + (stop >= 0)
        return field.rstrip("\r\n")  # a direct record may hold its own line end

    def _without_blanks(self, field: str) -> str:
        text = field.lstrip(" ")
        if self.modes.blanks_are_zeros and not _WORD.match(text):
            return text.replace(" ", "0")
        text = text.replace(" ", "")
        return text + "0" if text.endswith(("+", "-")) and field.endswith(" ") else text

    def _real(self, field: str, decimals: int, kind: Kind) -> Any:
        """gfortran takes a field with no digits for zero, and is strict about exponents."""
        if field.strip(" ") in ("+", "-"):
            return 0.0
        text = self._without_blanks(field.replace(",", ".") if self.modes.decimal_comma else field)
        has_blank_exponent = self.modes.blanks_are_zeros and _BLANK_EXPONENT.search(field)
        if _HUGE_EXPONENT.search(text) or has_blank_exponent:
            raise fault("exponent", field)
        if empty := _NO_DIGITS.fullmatch(text):
            return -0.0 if empty[1] == "-" else 0.0
        return constants.real(text, decimals, self.scale, kind.real, self.modes.round)


class NonAdvancingInput(FormattedInput):
    """It starts where the last one stopped, and stops after its last field."""

    def __init__(self, source: Lines, fmt: str, modes: Modes) -> None:
        self._lines = source
        super().__init__(source, fmt, modes)

    def value(self, kind: Kind) -> Any:
        self._check_not_run_out()
        return super().value(kind)

    def finish(self) -> None:
        self._check_not_run_out()
        super().finish()
        self._see(self.index)
        self._lines.stop_after(len(self._record[: self.index].encode(errors="surrogateescape")))

    def new_record(self) -> None:
        if self._stays_in_record:
            raise fault("past the record")
        self._lines.read()
        self._record = self._first_record()

    def _first_record(self) -> str:
        self._data, self._start = self._lines.peek()
        self._seen = 0
        return ""

    def _see(self, columns: int) -> None:
        """Decode only as much of a long record as the fields reach."""
        if self._seen < (size := _WIDEST_CHARACTER * (columns + 1)):
            self._seen = 2 * size
            data = self._data[self._start : self._start + self._seen]
            self._record = data.decode(errors="surrogateescape")

    def _field(self, width: int) -> str:
        self._see(self.index + width)
        return super()._field(width)

    def _columns(self, width: int) -> str:
        if not self.modes.pads and self.index + width > len(self._record):
            self._lines.read()
        return super()._columns(width)

    def _characters(self, width: int | None, length: int | None) -> str:
        takes_all = width is None and length is None  # as a str does
        self._see(LONGEST_RECORD if takes_all else self.index + (width or length or 0))
        text = super()._characters(width, length)
        self.ran_out |= takes_all
        return text

    def _check_not_run_out(self) -> None:
        if self.ran_out:
            self._lines.read()
            raise self._source.end_of_record(self.size)


def _bit_pattern(text: str, bounds: range, base: int) -> int:
    """As in a WRITE, the top bit of a signed integer is its sign."""
    count = bounds.stop - bounds.start
    value = constants.integer(text, range(bounds.start, count), base)
    return value if value in bounds else value - count
