"""Puts a message on a unit, but never in place of data.

Programs use 9 and 0 for their own files too. A message that is bound for such a unit goes to the
console instead.
"""

from contextlib import suppress

from nagio.errors import UnitError
from nagio.manager import FileObjManager
from nagio.units import access
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.table import ADVISORY_UNIT, ERROR_UNIT, STANDARD_OUTPUT


def deliver(text: str, unit: int, manager: FileObjManager, or_console: bool = True) -> None:
    """Without `or_console`, a message that its unit cannot take is dropped."""
    table = access.table_of(manager)
    if table.discards(unit):
        return
    connection = table.use(unit)
    console = table.standard(ERROR_UNIT if unit == manager.errunit else STANDARD_OUTPUT)
    with connection.lock:
        match _use_of(connection):
            case "messages":
                _write(connection, text)
                return
            case "unknown":
                if not isinstance(waiting := connection.before_use, _Waiting):
                    connection.tell_before_use(waiting := _Waiting(connection, console))
                waiting.messages.append((text, or_console))
                return
    if or_console:
        _write(console, text)


def _use_of(connection: Connection) -> str:
    """Whether the unit is for "messages" or for "data". With old content it may be "unknown"."""
    if isinstance(connection, StandardConnection):
        return "messages"
    with connection.job("look"):
        return _role_of_file(connection)


def _role_of_file(connection: Connection) -> str:
    is_chosen = connection.for_messages or connection.unit not in (ADVISORY_UNIT, ERROR_UNIT)
    if connection.holds_binary or connection.specifiers.access == "direct":
        return "data"
    if not connection.writable:
        return "messages" if is_chosen else "data"  # which fails, and says why
    if connection.was_read and not is_chosen:
        return "data"
    if not (connection.readable and connection.adapter.seekable) or _is_at_end(connection):
        return "messages"
    if is_chosen:
        return "data" if connection.last_job == "read" else "messages"
    return "data" if connection.last_job or connection.specifiers.status == "old" else "unknown"


def _is_at_end(connection: Connection) -> bool:
    if connection.adapter.appends or connection.journal.end == connection.buffer.adapter.mark():
        return True
    try:
        return connection.buffer.size() <= connection.buffer.tell()
    finally:
        connection.end()


def _write(connection: Connection, text: str) -> None:
    """A message is for people, so an escape may stand for a character that the unit lacks."""
    try:
        with access.output_on(connection) as output:
            output.write(text)
    except UnitError as error:
        if not isinstance(error.__cause__, UnicodeEncodeError):
            raise
        encoding = getattr(connection.stream, "encoding", None) or connection.specifiers.encoding
        with access.output_on(connection) as output:
            encoding = encoding or "utf-8"
            output.write(text.encode(encoding, "backslashreplace").decode(encoding))


class _Waiting:
    """Messages for a file that is an old log or a deck of data. Its first use tells which."""

    def __init__(self, connection: Connection, console: Connection) -> None:
        self.messages: list[tuple[str, bool]] = []
        self._connection, self._console = connection, console

    def __call__(self, job: str) -> None:
        connection = self._connection
        if job == "read":
            with suppress(UnitError):
                _write(self._console, "".join(text for text, shown in self.messages if shown))
            return
        if job == "close":  # it may still be a deck, so its content stays
            with connection.job("move"):
                connection.buffer.seek(connection.buffer.size())
        _write(connection, "".join(text for text, _ in self.messages))
