"""The work of a READ: picks the records and the editor, and fills the items."""

from typing import Any

import numpy as np

from nagio.errors import NagAlgorithmicMajorWarning, NagValueError
from nagio.fortran.editing import binary, compiled
from nagio.fortran.editing.format_control import DEFAULT_MODES, Modes
from nagio.fortran.editing.formatted_input import FormattedInput, NonAdvancingInput
from nagio.fortran.editing.list_input import ListInput
from nagio.fortran.errors import ReadError, Unreadable
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.input_list import InputList
from nagio.fortran.namelists.group import Namelist
from nagio.fortran.namelists.reading import read_namelist
from nagio.fortran.records import direct, line_ends, stream, unformatted
from nagio.fortran.records.lines import Lines
from nagio.fortran.records.sources import Source
from nagio.fortran.statements.control import Control
from nagio.fortran.statements.quick import READS_BYTES, READS_TEXT, SHORT_RECORD, allow
from nagio.units.connections.connection import Connection
from nagio.units.messages.reporter import Reporter, issue


def from_unit(
    connection: Connection, control: Control, items: tuple[Any, ...], reporter: Reporter
) -> Any:
    with connection.lock:
        control.check(connection)
        control.begin(connection, "read")
        try:
            result, quick = _from_connection(connection, control, items, reporter)
        except BaseException:
            connection.abandon()
            raise
        connection.end()
        place = connection.place
        if not (place.past_end or place.rest or place.unended):
            allow(connection, quick)
        return result


def from_source(
    source: Source, control: Control, modes: Modes, variables: InputList, reporter: Reporter
) -> Any:
    if isinstance(control.fmt, Namelist):
        if list(variables):
            raise NagValueError("A namelist READ takes no items.")
        with np.errstate(over="ignore"):
            return read_namelist(source, control.fmt, modes)
    try:
        if isinstance(source, unformatted.ByteSource):
            _fill_with_bytes(source, variables)
        else:
            _fill_with_text(source, _editor(source, control, modes), variables)
    except ReadError as error:
        error.return_data = tuple(variables.scalars)
        raise
    finally:
        variables.store()
    if variables.loses_values:
        issue(_lost_values(reporter, variables))
    return variables.result()


def _from_connection(
    connection: Connection, control: Control, items: tuple[Any, ...], reporter: Reporter
) -> tuple[Any, int]:
    """The result, and which later statements may take the quick path."""
    specifiers = connection.specifiers
    modes, quick = control.modes(specifiers), 0
    source: Source
    if control.pos:
        stream.go_to(connection, control.pos)
    if control.fmt is not None and not control.rec:
        source = Lines(connection)
        if modes[:3] == DEFAULT_MODES[:3] and not (connection.wide or control.decimal):
            quick = READS_TEXT
            if (done := _short_statement(connection, source, control, items)) is not None:
                return done[0], quick
    variables = InputList(items)
    if control.rec:
        records = direct.Slot if control.fmt is None else direct.Fields
        source = records(connection, control.rec)
    elif control.fmt is None and specifiers.access == "stream":
        source = stream.Bytes(connection)
    elif control.fmt is None:
        source = unformatted.Record(connection)
        quick = READS_BYTES * (unformatted.layout_of(specifiers) == unformatted.USUAL)
    return from_source(source, control, modes, variables, reporter), quick


def _short_statement(
    connection: Connection, lines: Source, control: Control, items: tuple[Any, ...]
) -> tuple[Any] | None:
    """The result, if the compiled code can do the whole statement with one look at the stream."""
    place, intake = connection.place, connection.intake
    if not (compiled.editor and control.advance and isinstance(control.fmt, str)) or place.rest:
        return None
    if not line_ends.next_line(intake, None, SHORT_RECORD)[1]:
        return None
    done = compiled.editor.read(intake.data, intake.index, compiled.program(control.fmt), items)
    if done is None:
        return None
    lines.passed(done[1], done[2])
    place.past_end = place.unended = False
    return (done[0],)


def _editor(source: Source, control: Control, modes: Modes) -> ListInput | FormattedInput:
    assert isinstance(control.fmt, str)
    if control.fmt == "*":
        if not control.advance:
            raise NagValueError("A non-advancing READ needs a format.")
        return ListInput(source, modes)
    if isinstance(source, Lines) and not control.advance:
        return NonAdvancingInput(source, control.fmt, modes)
    return FormattedInput(source, control.fmt, modes)


def _fill_with_text(source: Source, editor: ListInput | FormattedInput, into: InputList) -> None:
    passed = done = 0
    try:
        with np.errstate(over="ignore"):  # as in gfortran, too large a real is infinite
            for target in into:
                count, done = target.count if isinstance(target, Block) else 1, 0
                while done < count:
                    if not isinstance(target, Block):
                        kind, container, index = target
                    elif (done := editor.run(target, done)) < count:
                        kind, container, index = target.place(done)
                    else:
                        break
                    if (value := editor.value(kind)) is not None:
                        container[index] = kind.make(value)
                    done += 1
                passed += count
    except Unreadable as fault:
        where = f", at column {editor.column}, for item {passed + done + 1}"
        error = source.bad_data(str(fault), where)
        source.give_up()
        raise error from None
    editor.finish()


def _fill_with_bytes(source: unformatted.ByteSource, into: InputList) -> None:
    try:
        binary.fill(source, into, source.byte_order)
        source.finish()
    except BaseException:
        source.give_up()
        raise


def _lost_values(reporter: Reporter, variables: InputList) -> NagAlgorithmicMajorWarning:
    return NagAlgorithmicMajorWarning(
        "This READ filled a copy that nothing keeps, so those values are lost.\n"
        "x[[2, 0]] and a slice of a list are copies: write elements(x, [2, 0]) instead.",
        function=reporter.function,
        return_data=variables.result(),
    )
