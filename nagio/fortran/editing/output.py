"""The text of a WRITE, formatted or list-directed."""

import math
from collections.abc import Iterable
from io import SEEK_END, StringIO
from typing import Any

from nagio.errors import NagValueError
from nagio.fortran.editing import fields
from nagio.fortran.editing.formats import DATA_TYPES, Descriptor, Format, FormatControl
from nagio.fortran.items import type_of

_INTEGER_WIDTHS = {1: 4, 2: 6, 4: 11, 8: 20}
_SINGLE = Descriptor("G", width=16, digits=9, exponent_digits=2)
_DOUBLE = Descriptor("G", width=25, digits=17, exponent_digits=3)


def list_directed(values: Iterable[Any]) -> str:
    """One record, however long. A blank precedes each value, but for a string after a string."""
    pieces, previous = [], None
    for value in values:
        kind = _checked_type(value)
        pieces.append("" if kind is str and previous is str else " ")
        pieces.append(_LIST_EDITORS[kind](value))
        previous = kind
    return "".join(pieces)


def _list_integer(value: Any) -> str:
    return str(int(value)).rjust(_INTEGER_WIDTHS[fields.integer_bytes(value)])


def _list_real(value: Any, extra_digits: int = 0) -> str:
    descriptor = _SINGLE if fields.is_single(value) else _DOUBLE
    number, digits = float(value), descriptor.digits or 0
    if math.isfinite(number) and fields.general_decimals(abs(number), digits) is None:
        descriptor = descriptor._replace(name="ES", digits=digits - 1 + extra_digits)
    return fields.real(number, descriptor, scale=0, plus_sign=False)


def _list_complex(value: Any) -> str:
    parts = (_list_real(part, extra_digits=1).strip() for part in (value.real, value.imag))
    text = f"({','.join(parts)})".replace("Infinity", "Inf")
    return text.rjust(35 if fields.is_single(value) else 53)


_LIST_EDITORS: dict[type, Any] = {
    bool: lambda value: "T" if value else "F",
    int: _list_integer,
    float: _list_real,
    complex: _list_complex,
    str: str.__str__,
}


def formatted(format: Format, values: Iterable[Any], advance: bool = True) -> str:
    """The records, with a line feed between each two."""
    output = _FormattedOutput(format)
    for value in values:
        output.put(value)
    output.finish()
    if not advance:
        output.literal("")  # the next WRITE starts after any final X
    output.new_record()
    return "\n".join(output.records)


class _FormattedOutput(FormatControl):
    def __init__(self, format: Format) -> None:
        super().__init__(format)
        self.records: list[str] = []
        self._record = StringIO(newline="")

    def put(self, value: Any) -> None:
        kind = _checked_type(value)
        if kind is complex:
            self.put(value.real)
            self.put(value.imag)
            return
        # Python code says 0 for 0.0, so an integer may go where a real is due.
        descriptor = self.next_descriptor(*((int, float) if kind is int else (kind,)))
        if kind is str:
            self.literal(fields.character(value, descriptor))
        elif kind is bool:
            self.literal(fields.logical(value, descriptor))
        elif kind in DATA_TYPES[descriptor.name] and kind is int:
            self.literal(fields.integer(value, descriptor, self.plus_sign))
        else:
            self.literal(fields.real(value, descriptor, self.scale, self.plus_sign))

    def new_record(self) -> None:
        self.records.append(self._record.getvalue())
        self._record = StringIO(newline="")

    def literal(self, text: str) -> None:
        length = self._record.seek(0, SEEK_END)
        self._record.write(" " * (self.index - length))
        self._record.seek(self.index)
        self.index += self._record.write(text)


def _checked_type(value: Any) -> type:
    kind = type_of(value)
    if kind is int and int(value).bit_length() > 128:
        raise NagValueError("An integer item has more than 128 bits, which no Fortran integer has.")
    return kind
