"""Gives a READ its source of records, and a WRITE its sink. Both editors start here."""

from nagio.fortran.errors import BadDataError, Unreadable
from nagio.fortran.records import direct
from nagio.fortran.records.foreign import ForeignLines, ForeignRecord
from nagio.fortran.records.foreign_sinks import ForeignByteSink, ForeignTextSink
from nagio.fortran.records.lines import Lines
from nagio.fortran.records.sinks import ByteSink, TextSink
from nagio.fortran.records.sources import RecordSource
from nagio.fortran.records.stream import StreamBytes
from nagio.fortran.records.unformatted import SequentialRecord
from nagio.fortran.statements.control import Control
from nagio.support.interrupts import is_interrupt
from nagio.units import access
from nagio.units.connections import loans
from nagio.units.connections.connection import Connection


def begin_read(
    connection: Connection, control: Control, for_gfortran: bool = False
) -> RecordSource:
    """Begin the job of a READ, whose caller holds the lock until `end_read` or `abandon_read`."""
    control.check(connection)
    direct.begin(connection, "read", control.fmt is None, control.rec)
    try:
        if control.pos:
            connection.go_to(control.pos - 1)
        if control.rec:
            records = direct.DirectRecord if control.fmt is None else direct.DirectLines
            return records(connection, control.rec, takes_gaps=for_gfortran)
        if connection.specifiers.frames_records:
            if not control.advance:
                kind = connection.specifiers.recordtype
                raise connection.refusal(f'has recordtype="{kind}", so each READ must advance')
            return (ForeignRecord if control.fmt is None else ForeignLines)(connection)
        if control.fmt is not None:
            return Lines(connection, verbatim=for_gfortran)
        is_stream = connection.specifiers.access == "stream"
        return (StreamBytes if is_stream else SequentialRecord)(connection)
    except BaseException as error:
        connection.abandon(undo=is_interrupt(error))
        raise


def end_read(connection: Connection, lends: bool = False) -> None:
    """With `lends`, later statements may go on without a job."""
    connection.end()
    if lends:
        loans.offer(connection, writes=False)


def abandon_read(connection: Connection, was_interrupted: bool) -> None:
    connection.abandon(undo=was_interrupted)


def bad_item(source: RecordSource, complaint: Unreadable, column: int, item: int) -> BadDataError:
    """The error for a value that cannot be read. The unit goes on at the next record."""
    error = source.bad_data(str(complaint), f", at column {column}, for item {item}")
    source.give_up()
    return error


def sink_for(connection: Connection, control: Control) -> TextSink | ByteSink:
    """The caller holds the lock until it commits or abandons the sink."""
    if access.is_discarding(connection):
        control = control._replace(rec=None, pos=None)
    control.check(connection)
    specifiers = connection.specifiers
    if control.fmt is None:
        sink = ForeignByteSink if specifiers.frames_records else ByteSink
        return sink(connection, control.rec, control.pos)
    return (ForeignTextSink if specifiers.ends_records_otherwise else TextSink)(
        connection, control.rec, control.pos, control.advance
    )
