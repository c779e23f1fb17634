"""The statement core in Python, for installs without the compiled one.

native/editor is its twin. In both, a statement is begun, takes its items one by one, and is ended.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from nagio.fortran.editing import binary, stored_values
from nagio.fortran.editing.faults import fault
from nagio.fortran.editing.formatted_input import FormattedInput, NonAdvancingInput
from nagio.fortran.editing.formatted_output import FormattedOutput
from nagio.fortran.editing.list_input import ListInput
from nagio.fortran.editing.list_output import ListOutput
from nagio.fortran.editing.text_output import TextOutput
from nagio.fortran.errors import Unreadable
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.input_list import AnyTarget, InputList, Slot
from nagio.fortran.items.output_list import output_values
from nagio.fortran.items.remainders import RecordProbe
from nagio.fortran.items.stored import StoredBlock
from nagio.fortran.namelists.group import Namelist, members_of, name_of
from nagio.fortran.namelists.reading import read_namelist
from nagio.fortran.namelists.writing import NamelistOutput, assignments
from nagio.fortran.records.foreign_sinks import ForeignTextSink
from nagio.fortran.records.lines import Lines
from nagio.fortran.records.sinks import ByteSink, TextSink
from nagio.fortran.records.sources import InternalFile, RecordSource
from nagio.fortran.records.unformatted import ByteSource
from nagio.fortran.statements import jobs
from nagio.fortran.statements.control import Control, connection_for, control_of
from nagio.support.interrupts import is_interrupt
from nagio.units.connections.specifiers import Modes

Items = tuple[Any, ...]

# A line feed within a record may be data. It then travels as a character that no text holds.
_INNER_LINE_FEED = "\udc0a"


def read(io_manager: object, unit: object, fmt: object, items: Items, *specifiers: Any) -> Any:
    """The `specifiers` are rec, pos, advance, the modes and size."""
    control = control_of(fmt, *specifiers)
    connection = connection_for(io_manager, unit, writes=False)
    variables = InputList(items)
    with connection.lock:
        modes = connection.specifiers.modes.overridden_by(control.modes)
        source = None
        try:
            source = jobs.begin_read(connection, control)
            size = _read_from(source, control, modes, variables)
            jobs.end_read(connection)
        except BaseException as error:
            if source is None:
                variables.give_up(error)
                connection.leave_turn()
            else:
                jobs.abandon_read(connection, is_interrupt(error))
            raise
    return variables.result("nagio.fortran.read", size if specifiers[-1] else None)


def write(io_manager: object, unit: object, fmt: object, items: Items, *specifiers: Any) -> None:
    """The `specifiers` are rec, pos, advance and the modes."""
    control = control_of(fmt, *specifiers)
    connection = connection_for(io_manager, unit, writes=True)
    with connection.lock:
        sink = jobs.sink_for(connection, control)
        try:
            if isinstance(sink, ByteSink):
                _write_bytes(sink, connection.specifiers.convert, items)
            else:
                modes = connection.specifiers.modes.overridden_by(control.modes)
                _write_text(sink, control, modes, items)
            sink.commit()
        except BaseException:
            sink.abandon()
            raise


def read_internal(text: str, fmt: object, items: Items, modes: Modes | None) -> Any:
    control, variables = control_of(fmt, modes=modes), InputList(items)
    _read_from(InternalFile(text), control, control.modes, variables)
    return variables.result("nagio.fortran.read_internal")


def write_internal(fmt: object, items: Items, modes: Modes | None) -> str:
    control, pieces = control_of(fmt, modes=modes), list[str]()
    _edit(control, control.modes, items, pieces.append)
    return "".join(pieces).removesuffix("\n")


class _TextRead:
    def __init__(self, source: RecordSource, control: Control, modes: Modes) -> None:
        assert isinstance(control.fmt, str)
        self._source, self._count = source, 0
        self._editor: ListInput | FormattedInput
        if control.fmt == "*" and not control.advance:
            raise fault("list that does not advance")
        if control.fmt == "*":
            self._editor = ListInput(source, modes)
        elif isinstance(source, Lines) and not control.advance:
            self._editor = NonAdvancingInput(source, control.fmt, modes)
        else:
            self._editor = FormattedInput(source, control.fmt, modes)

    def items(self, targets: Iterable[AnyTarget]) -> None:
        try:
            for target in targets:
                if isinstance(target, RecordProbe):
                    target.answer = self._editor.left_in_record()
                elif isinstance(target, StoredBlock):
                    self._fill(stored_values.places_of(target))
                else:
                    self._fill(target.places() if isinstance(target, Block) else [target])
        except Unreadable as complaint:
            raise jobs.bad_item(self._source, complaint, self._editor.column, self._count) from None

    def _fill(self, places: Iterable[Slot]) -> None:
        for kind, container, index in places:
            self._count += 1
            if (value := self._editor.value(kind)) is not None:
                container[index] = kind.make(value)

    def end(self) -> int:
        """Returns what SIZE= is."""
        self._editor.finish()
        return self._editor.size if isinstance(self._editor, FormattedInput) else 0


def _read_from(source: RecordSource, control: Control, modes: Modes, variables: InputList) -> int:
    try:
        if isinstance(source, ByteSource):
            variables.begin(source.convert, is_listed=False)
            _read_bytes(source, variables)
            return 0
        with np.errstate(over="ignore"):  # as in gfortran, too large a real is infinite
            if isinstance(control.fmt, Namelist):
                if list(variables):
                    raise fault("items with a namelist", "", "READ")
                read_namelist(source, control.fmt, modes)
                return 0
            variables.begin(None, control.fmt == "*")
            statement = _TextRead(source, control, modes)
            statement.items(variables)
            return statement.end()
    except BaseException as error:
        variables.give_up(error)
        raise


def _read_bytes(source: ByteSource, targets: Iterable[AnyTarget]) -> None:
    try:
        for target in targets:
            binary.fill(source, target)
        source.end()
    except Unreadable as complaint:
        error = source.bad_data(str(complaint))
        source.give_up()
        raise error from None
    except BaseException:
        source.give_up()
        raise


def _write_bytes(sink: ByteSink, convert: str, items: Items) -> None:
    statement = binary.BinaryOutput(convert)
    for value in output_values(items):
        statement.item(value)
    sink.start(statement.length)
    for piece in statement:
        sink.put(piece)


def _write_text(sink: TextSink, control: Control, modes: Modes, items: Items) -> None:
    if not (control.rec or isinstance(sink, ForeignTextSink)):
        _edit(control, modes, items, lambda t: sink.put_lines(sink.encoded(t), t.count("\n")))
        return
    pieces: list[str] = []
    _edit(control, modes, items, pieces.append, _INNER_LINE_FEED)
    texts = "".join(pieces).split("\n")
    *records, last = (sink.encoded(text.replace(_INNER_LINE_FEED, "\n")) for text in texts)
    sink.put_records([*records, last] if control.rec and (last or not records) else records)
    if last and not control.rec:
        sink.put_lines(last, 0)


def _edit(
    control: Control,
    modes: Modes,
    items: Items,
    spill: Callable[[str], None],
    line_feed: str = "\n",
) -> None:
    """Give `spill` the statement's text, with a line feed after each finished record."""
    fmt = control.fmt
    statement: TextOutput
    if isinstance(fmt, Namelist):
        if items:
            raise fault("items with a namelist", "", "WRITE")
        statement = NamelistOutput(name_of(fmt), modes, spill)
        for name, member in members_of(fmt).items():
            for designator, values in assignments(name.upper(), member):
                statement.assignment(designator, values)
    else:
        assert fmt is not None
        statement = (
            ListOutput(modes, spill)
            if fmt == "*"
            else FormattedOutput(fmt, modes, spill, line_feed)
        )
        for value in output_values(items):
            statement.item(value)
    statement.finish(control.advance)
    spill(statement.take())
