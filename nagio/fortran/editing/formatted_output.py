"""Formatted WRITE: values in the columns that a format names."""

import sys
from collections.abc import Callable
from typing import Any

from nagio.fortran.editing import fields
from nagio.fortran.editing.format_control import FormatControl, completed
from nagio.fortran.editing.format_parser import Descriptor, parse
from nagio.fortran.editing.text_output import TextOutput
from nagio.fortran.items.reals import real_kind_of_value
from nagio.units.connections.specifiers import Modes


class FormattedOutput(FormatControl, TextOutput):
    """Only a format that can move back needs its record in hand. `index` counts within that.

    A line feed in an item or in the format comes out as `line_feed`.
    """

    def __init__(
        self, fmt: str, modes: Modes, spill: Callable[[str], None], line_feed: str = "\n"
    ) -> None:
        FormatControl.__init__(self, parse(fmt), modes)
        TextOutput.__init__(self, spill)
        self._line_feed = line_feed
        self._record = ""

    def finish(self, advance: bool) -> None:
        self.pass_to_end()
        if advance and not self.stays:
            self.new_record()
        else:
            self.literal("")  # the next WRITE starts after any final X
            self.emit(self._record)

    def new_record(self) -> None:
        self.emit(self._record if self.stays else self._record + "\n")
        self._record = ""

    def literal(self, text: str) -> None:
        record, start, text = self._record, self.index, text.replace("\n", self._line_feed)
        self._record = record[:start].ljust(start) + text + record[start + len(text) :]
        self.index += len(text)
        self._let_go()

    def _let_go(self) -> None:
        if not self._format.moves_back:
            self.emit(self._record)
            self._record, self.index = "", self.index - len(self._record)

    def _put(self, value: Any, kind: type) -> None:
        if kind is complex:
            self._put(value.real, float)
            self._put(value.imag, float)
            return
        # Python code says 0 for 0.0, so an integer may go where a real is due.
        descriptor = self.next_descriptor(*((int, float) if kind is int else (kind,)))
        if descriptor.name == "Q":  # a WRITE passes over its item
            return
        if descriptor.digits is None:
            number = fields.integer_bytes(value) if kind is int else real_kind_of_value(value).kind
            descriptor = completed(descriptor, kind, number)
        self.literal(self._field(value, kind, descriptor))

    def _field(self, value: Any, kind: type, descriptor: Descriptor) -> str:
        if kind is str:
            return fields.character(value, descriptor)
        if kind is bool or descriptor.name == "L":
            return fields.logical(value, descriptor)
        if descriptor.name == "A":
            return fields.character(
                fields.as_bytes(value).decode("ascii", "surrogateescape"), descriptor
            )
        if kind is float and descriptor.name in "BOZ":
            bits = int.from_bytes(fields.as_bytes(value), sys.byteorder)
            return fields.integer(bits, descriptor, self.modes)
        if kind is int and descriptor.name in "IBOZG":
            return fields.integer(value, descriptor, self.modes)
        text = fields.real(value, descriptor, self.scale, self.modes)
        return text.replace(".", ",") if self.modes.decimal_comma else text
