"""The work of a WRITE: edits the values, and lays them out as the unit's records."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nagio.errors import NagValueError
from nagio.fortran.editing import compiled
from nagio.fortran.editing.binary import BinaryOutput
from nagio.fortran.editing.format_control import DEFAULT_MODES, Modes
from nagio.fortran.editing.formatted_output import FormattedOutput
from nagio.fortran.editing.list_output import ListOutput
from nagio.fortran.items.output_list import output_values
from nagio.fortran.namelists.group import Namelist
from nagio.fortran.namelists.writing import NamelistOutput
from nagio.fortran.records import direct, line_ends, stream, unformatted
from nagio.fortran.statements.control import Control
from nagio.fortran.statements.quick import WRITES_BYTES, WRITES_TEXT, allow
from nagio.units.connections.connection import Connection
from nagio.units.connections.state import Place
from nagio.units.connections.writing import Output

_JOINED = 1 << 16  # smaller pieces of an unformatted record go out in one write
# A line feed within a direct record is data, so it travels as a character that no text holds.
_INNER_LINE_FEED = "\udc0a"


def edited(
    control: Control, modes: Modes, items: tuple[Any, ...], spill: Callable[[str], None]
) -> str:
    """The statement's text, with a line feed after each finished record, less what was spilt."""
    fmt = control.fmt
    editor: NamelistOutput | ListOutput | FormattedOutput
    if isinstance(fmt, Namelist):
        if items:
            raise NagValueError("A namelist WRITE takes no items.")
        editor = NamelistOutput(fmt, modes, spill)
    else:
        assert fmt is not None
        is_usual = (
            compiled.editor and modes == DEFAULT_MODES and control.advance and not control.rec
        )
        if is_usual and (done := compiled.editor.write(compiled.program(fmt), items)):
            return str(done[0], "ascii")
        if fmt == "*":
            editor = ListOutput(modes, spill)
        else:
            editor = FormattedOutput(fmt, modes, spill, _INNER_LINE_FEED if control.rec else "\n")
        editor.put_all(output_values(items))
    editor.finish(control.advance)
    return editor.take()


def to_unit(connection: Connection, control: Control, items: tuple[Any, ...]) -> None:
    """The job begins only when there is data, so a faulty item leaves the unit as it was."""
    job = _Write(connection, control)
    with connection.lock:
        control.check(connection)
        try:
            if control.fmt is None:
                job.put_values(items)
            else:
                job.put_text(
                    edited(control, control.modes(connection.specifiers), items, job.put_text)
                )
            job.commit()
        except BaseException:
            job.abandon()
            raise


class _Write:
    def __init__(self, connection: Connection, control: Control) -> None:
        self._connection, self._control = connection, control
        self._specifiers = connection.specifiers
        self._output: Output | None = None
        self._is_binary = False
        self._records = self._old_size = 0
        self._open_line = ""  # of a file whose records have a length
        self._is_open = False

    def put_text(self, text: str) -> None:
        if (length := self._specifiers.recl) is not None:
            *lines, self._open_line = (self._open_line + text).split("\n")
            self._check_length(max(map(len, [*lines, self._open_line])), length)
        if self._control.rec:
            self._put_fields(lines)
            return
        output = self._begun()
        if self._connection.place.unended and not self._records and not self._is_open:
            text = "\n" + text  # the last record lacks its end, and must not be added to
            self._records -= 1
        data = output.encoded(text, None)
        output.write(data)
        if len(data) < _JOINED:
            self._records += data.count(b"\n")
        else:
            self._records += int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))
        self._is_open = not text.endswith("\n") if text else self._is_open or not self._records

    def put_values(self, items: tuple[Any, ...]) -> None:
        layout, length = unformatted.layout_of(self._specifiers), self._specifiers.recl
        values = BinaryOutput(output_values(items), layout.byte_order)
        pieces: Any = values
        if length is not None:
            self._check_length(values.length, length)
        if self._specifiers.access == "sequential":
            pieces = unformatted.framed(values, values.length, layout)
        output, held = self._begun(), bytearray()
        for piece in pieces:
            if len(piece) < _JOINED:
                held += piece
                continue
            output.write(bytes(held))
            output.write(memoryview(piece))
            held.clear()
        padding = max(0, (length or 0) - values.length) if self._control.rec else 0
        output.write(bytes(held) + bytes(min(padding, _JOINED)))
        for left in range(padding - _JOINED, 0, -_JOINED):
            output.write(bytes(min(left, _JOINED)))
        self._records = 1

    def commit(self) -> None:
        connection, control, specifiers = self._connection, self._control, self._specifiers
        if control.rec and self._open_line:  # the format ends in $
            self._put_fields([self._open_line])
        self._begun().commit()
        if control.rec:
            direct.note_written(connection, control.rec, self._records, self._old_size)
            return
        passed = connection.place.passed
        passed = None if passed is None else passed + self._records
        connection.place = Place(passed, open_record=self._is_open)
        if specifiers.access != "sequential" or specifiers.recl or self._is_open:
            return
        if control.fmt is None:
            allow(
                connection, WRITES_BYTES * (unformatted.layout_of(specifiers) == unformatted.USUAL)
            )
        else:
            allow(connection, WRITES_TEXT * (Control("*").modes(specifiers) == DEFAULT_MODES))

    def abandon(self) -> None:
        if self._output:
            self._output.abandon()

    def _put_fields(self, lines: list[str]) -> None:
        output, connection = self._begun(), self._connection
        length = direct.length_of(connection)
        records: list[Any] = []
        for line in (line.replace(_INNER_LINE_FEED, "\n") for line in lines):
            data = output.encoded(line, connection.encoding) if self._is_binary else line
            self._check_length(len(data), length)
            records.append(data.ljust(length))
        output.write((b"" if self._is_binary else "").join(records))
        self._records += len(lines)

    def _check_length(self, size: int, length: int) -> None:
        if size > length:
            complaint = f"has recl={length}, and this record would have {size} bytes or more"
            raise self._connection.refusal(complaint)

    def _begun(self) -> Output:
        if self._output:
            return self._output
        connection, control = self._connection, self._control
        self._is_binary = control.begin(connection, "write")
        self._output = Output(connection, self._is_binary)
        if control.rec or (self._specifiers.access == "stream" and connection.adapter.seekable):
            self._position()
        elif control.pos:
            stream.go_to(connection, control.pos)
        elif connection.wide is None and control.fmt is not None and self._follows_old_text():
            line_ends.detect_encoding(connection)
        return self._output

    def _follows_old_text(self) -> bool:
        intake = self._connection.intake
        return intake.adapter.seekable and intake.adapter.marks_are_offsets and intake.tell() > 0

    def _position(self) -> None:
        connection, control = self._connection, self._control
        assert self._output is not None
        if connection.adapter.appends and (control.rec or control.pos):
            raise connection.refusal("only appends, so it cannot be written at a position")
        if control.rec:
            direct.go_to(connection, control.rec)
        elif control.pos:
            stream.go_to(connection, control.pos)
        self._old_size = connection.intake.size()
        direct.require_room(connection, self._old_size)
        ends_file = not control.rec and control.fmt is not None and control.advance
        self._output.overwrites = not ends_file or connection.intake.tell() > self._old_size
