"""One job that writes to a unit: where its data lands, and what goes to make room."""

from contextlib import suppress

from nagio.errors import UnitError
from nagio.support.text import printable
from nagio.units.adapters.binary import UnfitError
from nagio.units.connections.connection import Connection, StandardConnection


class WriteJob:
    """Use it in a job that has begun. It changes nothing before its first `write`.

    As in Fortran, what is written becomes the end of the file, unless the job `overwrites`. Data
    that is `binary` is taken as it is, and any other bytes as UTF-8.
    """

    def __init__(
        self, connection: Connection, binary: bool = False, overwrites: bool = False
    ) -> None:
        self.connection = connection
        self.overwrites = overwrites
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
            connection.journal.write(data)  # type: ignore[arg-type]
        except UnitError:
            raise
        except UnicodeEncodeError as error:
            raise self._lacks_character(error) from error
        except Exception as error:
            raise connection.failure("Writing to", error) from error

    def start(self, must_cut: bool = False) -> None:
        """Bring the stream to the unit's position, and end the file there if that is due."""
        connection = self.connection
        adapter, journal = connection.adapter, connection.journal
        try:
            journal.use(adapter := adapter.side_for_bytes() if self._binary else adapter)
            if adapter.seekable:
                connection.buffer.settle()
                journal.start(self._make_room(adapter.prepare_to_write(), must_cut))
        except UnitError:
            raise
        except Exception as error:
            raise connection.failure("Writing to", error) from error
        self._has_started = True
        connection.note_writing()

    def cut(self) -> None:
        """As the whole job: end the file at the unit's position."""
        try:
            self.start(must_cut=True)
            self.commit()
        except BaseException:
            self.abandon()
            raise

    def overwrite(self, distance: int, data: bytes) -> None:
        """Put `data` in place of the bytes that this job wrote so far back."""
        try:
            self.connection.journal.overwrite(distance, data)
        except Exception as error:
            raise self.connection.failure("Writing to", error) from error

    def commit(self) -> None:
        """End the job, with all its data in the stream."""
        connection = self.connection
        if not self._has_started:
            connection.end()
            return
        try:
            connection.stands_at(connection.journal.commit())
        except Exception as error:
            raise connection.failure("Writing to", error) from error
        if self.overwrites:
            connection.journal.note_end(None)
        if connection.fork:
            connection.fork.note_written()
        connection.leave_turn()

    def abandon(self) -> None:
        """End a job that has failed, and take back what it wrote."""
        if not self._has_started:
            self.connection.abandon()
            return
        with suppress(Exception):
            self.connection.journal.take_back()
        self.connection.stands_at(self.connection.journal.restored)
        self.connection.leave_turn()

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
        encoding = error.encoding
        if encoding == "charmap":  # as every code page of Windows calls itself
            encoding = getattr(self.connection.stream, "encoding", "its code page")
        return self.connection.refusal(f"cannot hold the character '{character}' in {encoding}")

    def _make_room(self, mark: int, must_cut: bool) -> int:
        """Returns the mark of the end of the file, before any of the job's data."""
        connection = self.connection
        journal, disk_file = connection.journal, connection.disk_file
        if connection.wide and mark and not self._binary:
            raise UnfitError(f"is in {connection.wide}, so it cannot be written after a read")
        connection.note_wide(connection.wide if mark else "")
        must_cut = must_cut and connection.last_job in ("read", "move")
        if self._follows_other_processes(mark):
            journal.go_to_end()
            connection.bookmark.recount(None)
            return journal.adapter.prepare_to_write()
        if self.overwrites or not (must_cut or self._cuts()):
            return (
                mark + journal.surplus(mark) if self.overwrites or journal.adapter.appends else mark
            )
        is_changed = disk_file is not None and disk_file.changes != connection.changes_seen
        if self._is_at_end(mark) and not (is_changed or must_cut):
            return mark
        surplus = journal.surplus(mark)
        if surplus < 0 or (surplus and is_changed):
            raise UnfitError("has been changed from elsewhere since its last use; rewind it first")
        if surplus:
            journal.adapter.cut(mark)
        return mark

    def _follows_other_processes(self, mark: int) -> bool:
        connection, fork = self.connection, self.connection.fork
        if not (fork and fork.may_change) or connection.specifiers.access == "direct":
            return False
        surplus, is_past_end = connection.journal.surplus(mark), connection.bookmark.past_end
        return fork.goes_to_end(mark, surplus, self.overwrites, is_past_end)

    def _cuts(self) -> bool:
        """A log that others write to as well is cut only by one who steps back in it."""
        connection = self.connection
        if connection.adapter.appends:
            file, by_open = connection.file, connection.specifiers.form is not None
            return connection.stepped_back and file is not None and (file.mode == "a" or by_open)
        if isinstance(connection, StandardConnection):
            return connection.stepped_back
        is_known = connection.file is not None or connection.journal.end is not None
        return connection.adapter.readable or connection.stepped_back or is_known

    def _is_at_end(self, mark: int) -> bool:
        """The port may have added to a file of our own."""
        connection, end = self.connection, self.connection.journal.end
        if end is None:
            return False
        return mark == end if connection.adapter.readable and not connection.file else mark >= end
