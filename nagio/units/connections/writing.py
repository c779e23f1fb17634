"""One job that writes to a unit: where its data lands, and what goes to make room."""

from contextlib import suppress

from nagio.errors import UnitError
from nagio.support.text import printable
from nagio.units.adapters.binary import UnfitError
from nagio.units.connections.connection import Connection, StandardConnection


class Output:
    """Use it in a job that has begun. It changes nothing before its first `write`.

    As in Fortran, what is written becomes the end of the file, unless the job `overwrites`. Data
    that is `binary` is taken as it is, and any other bytes as UTF-8.
    """

    def __init__(self, connection: Connection, binary: bool = False) -> None:
        self.connection = connection
        self.overwrites = False
        self._binary = binary
        self._has_started = False

    @property
    def name(self) -> str | None:
        return self.connection.name

    def write(self, data: str | bytes | memoryview) -> None:
        """Write all of `data`, or raise a UnitError."""
        connection = self.connection
        try:
            if not self._binary:
                data = self._as_bytes(data)
            if not self._has_started:
                self.start()
            connection.outlet.write(data)  # type: ignore[arg-type]
        except UnitError:
            raise
        except UnicodeEncodeError as error:
            raise self._lacks_character(error) from error
        except Exception as error:
            raise connection.failure("Writing to", error) from error

    def start(self, must_cut: bool = False) -> None:
        """Bring the stream to the unit's position, and end the file there if that is due."""
        connection = self.connection
        adapter, outlet = connection.adapter, connection.outlet
        try:
            outlet.adapter = adapter = adapter.side_for_bytes() if self._binary else adapter
            if adapter.seekable:
                connection.intake.settle()
                outlet.start(self._make_room(adapter.prepare_to_write(), must_cut))
        except UnitError:
            raise
        except Exception as error:
            raise connection.failure("Writing to", error) from error
        self._has_started = True
        connection.last_job, connection.stepped_back = "write", False
        if connection.disk_file:
            connection.changes_seen = connection.disk_file.changes = (
                connection.disk_file.changes + 1
            )

    def commit(self) -> None:
        """End the job, with all its data in the stream."""
        connection = self.connection
        if not self._has_started:
            connection.end()
            return
        try:
            connection.stands_at(connection.outlet.commit())
        except Exception as error:
            raise connection.failure("Writing to", error) from error
        if self.overwrites:
            connection.outlet.end = None

    def abandon(self) -> None:
        """End a job that has failed, and take back what it wrote."""
        if not self._has_started:
            self.connection.abandon()
            return
        with suppress(Exception):
            self.connection.outlet.take_back()
        self.connection.stands_at(self.connection.outlet.restored)

    def finish_short_write(self, data: bytes, count: int) -> None:
        """Write the rest of `data`, of which a quick statement could write only `count` bytes."""
        self._has_started = True
        try:
            self.connection.outlet.start(self.connection.adapter.tell() - count, count)
            self.write(data[count:])
            self.commit()
        except BaseException:
            self.abandon()
            raise

    def encoded(self, text: str, encoding: str | None) -> bytes:
        try:
            return text.encode(encoding or "utf-8", "surrogateescape")
        except UnicodeEncodeError as error:
            raise self._lacks_character(error) from error

    def _as_bytes(self, data: str | bytes | memoryview) -> bytes | memoryview:
        connection = self.connection
        encoding = None if connection.adapter.holds_text else connection.specifiers.encoding
        if encoding and not isinstance(data, str):
            data = str(data, "utf-8", "surrogateescape")
        return self.encoded(data, encoding) if isinstance(data, str) else data

    def _lacks_character(self, error: UnicodeEncodeError) -> UnitError:
        character = printable(error.object[error.start])
        return self.connection.refusal(
            f"cannot hold the character '{character}' in {error.encoding}"
        )

    def _make_room(self, mark: int, must_cut: bool) -> int:
        """Returns the mark of the end of the file, before any of the job's data."""
        connection = self.connection
        outlet, disk_file = connection.outlet, connection.disk_file
        if connection.wide and mark and not self._binary:
            raise UnfitError(f"is in {connection.wide}, so it cannot be written after a read")
        connection.wide = connection.wide if mark else ""
        must_cut = must_cut and connection.last_job in ("read", "move")
        if self.overwrites or not (must_cut or self._cuts()):
            return (
                mark + outlet.surplus(mark) if self.overwrites or outlet.adapter.appends else mark
            )
        is_changed = disk_file is not None and disk_file.changes != connection.changes_seen
        if self._is_at_end(mark) and not (is_changed or must_cut):
            return mark
        surplus = outlet.surplus(mark)
        if surplus < 0 or (surplus and is_changed):
            raise UnfitError("has been changed from elsewhere since its last use; rewind it first")
        if surplus:
            outlet.adapter.cut(mark)
        return mark

    def _cuts(self) -> bool:
        """A log that others write to as well is cut only by one who steps back in it."""
        connection = self.connection
        if connection.adapter.appends:
            file, by_open = connection.file, connection.specifiers.form is not None
            return connection.stepped_back and file is not None and (file.mode == "a" or by_open)
        if isinstance(connection, StandardConnection):
            return connection.stepped_back
        is_known = connection.file is not None or connection.outlet.end is not None
        return connection.adapter.readable or connection.stepped_back or is_known

    def _is_at_end(self, mark: int) -> bool:
        """Only forked processes, which add to it, can have moved a file forward unseen."""
        connection, end = self.connection, self.connection.outlet.end
        if end is None:
            return False
        return mark == end if connection.adapter.readable and not connection.file else mark >= end
