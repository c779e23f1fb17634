"""One unit: all its state, and the start and end of each job that uses it."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from nagio.errors import UnitError
from nagio.support.interrupts import is_interrupt
from nagio.support.text import cause_of, printable
from nagio.units import sharing
from nagio.units.adapters import Adapter, Stream, adapt, probing
from nagio.units.adapters.binary import UnfitError, takes_no_more
from nagio.units.connections import forking
from nagio.units.connections.bookmark import Bookmark, LoanReport
from nagio.units.connections.read_buffer import ReadBuffer
from nagio.units.connections.specifiers import Specifiers
from nagio.units.connections.write_journal import WriteJournal
from nagio.units.files import OpenFile, locking


class UnitInfo(NamedTuple):
    """What `FileObjManager.inquire` knows about a unit."""

    unit: int
    connected: bool = False
    name: str | None = None
    closed: bool = False
    readable: bool = False
    writable: bool = False
    seekable: bool = False
    owned: bool = False
    """Whether the manager opened the file, and so will close it."""


class Connection:
    """A unit's hold on a stream. Only its own methods change it.

    A job holds `lock`, calls `begin`, works through `buffer` or through a `WriteJob`, and calls
    `end`. Between jobs a stream that others can see stands at the unit's position, and if they
    move it the unit follows. A failure of the stream becomes a UnitError.

    Between jobs the connection may `lend` its position to its `port`, through which the compiled
    statements go on alone. Whatever needs the position in Python takes it back first.

    Attributes
    ----------
    wide : str or None
        The UTF-16 or UTF-32 encoding of the file; "" for neither, and None before it is known.
    left_at : int or None
        The stream's mark after the last job. Any other means that its owner has moved it.
    stepped_back : bool
        Whether a statement has moved the unit back since its last WRITE.
    for_messages : bool
        Whether the user chose this unit to take messages.
    before_use : function or None
        Told once of the next job that reads or writes, or of the "close".
    fork : ForkedFile or None
        What it takes to share the file, once the process has forked.
    """

    adapter: Adapter
    buffer: ReadBuffer
    journal: WriteJournal
    port: Any
    wide: str | None
    left_at: int | None
    _bookmark: Bookmark
    _is_adapted: bool
    _is_lent: bool

    def __init__(
        self, unit: int, stream: Stream, file: OpenFile | None = None, path: str | None = None
    ) -> None:
        self.unit = unit
        self.file = file
        self.process = os.getpid()
        self.path = file.name if file else path
        self.specifiers = Specifiers()
        self.holds_binary = self.for_messages = self.was_read = self.stepped_back = False
        self._last_job = ""
        self.before_use: Callable[[str], None] | None = None
        self.fork: forking.ForkedFile | None = None
        self._turn: locking.Turn | None = None
        self._is_exposed = file is None
        self._hold(stream)
        self.disk_file: sharing.Shared | None = None
        self.changes_seen = 0
        self._join_file(emptied=file is not None and file.mode[0] == "w")

    # What it is

    @property
    def name(self) -> str | None:
        return self.path or probing.name_of(self.stream)

    @property
    def encoding(self) -> str | None:
        """That of the bytes that are read, if it is known not to be UTF-8."""
        return self.buffer.adapter.code_page or (
            None if self.buffer.adapter.holds_text else self.specifiers.encoding
        )

    @property
    def readable(self) -> bool:
        return self.adapter.readable and self.specifiers.action != "write"

    @property
    def writable(self) -> bool:
        return self.adapter.writable and self.specifiers.action != "read"

    @property
    def bookmark(self) -> Bookmark:
        self.recall()
        return self._bookmark

    @property
    def last_job(self) -> str:
        """The last job was a "read", a "write" or a "move". Before the first, this is empty."""
        self.recall()
        return self._last_job

    @property
    def is_alone(self) -> bool:
        """Whether no other unit has its stream or its file."""
        return all(len(shared.members) == 1 for shared in self._shared())

    def info(self) -> UnitInfo:
        owned = self.file is not None
        with self.lock:
            if probing.is_closed(self.stream):
                return UnitInfo(self.unit, True, self.name, closed=True, owned=owned)
            self._adapt()
            can = self.readable, self.writable, self.adapter.seekable
            return UnitInfo(self.unit, True, self.name, False, *can, owned)

    # How it is to be used

    def configure(self, specifiers: Specifiers) -> None:
        with self.lock:
            self.recall()
            self.specifiers = specifiers
            if specifiers.form:
                self.holds_binary = specifiers.form == "unformatted"

    def choose_for_messages(self) -> None:
        self.for_messages = True

    def tell_before_use(self, hook: Callable[[str], None]) -> None:
        self.recall()
        self.before_use = hook

    def announce_use(self, job: str) -> None:
        if hook := self.before_use:
            self.before_use = None
            hook(job)

    def count_as_unused(self) -> None:
        """What OPEN does to reach its position is no job of the program's."""
        self._last_job = ""

    def note_form(self, is_unformatted: bool) -> None:
        """A unit that no OPEN connected has the form of its last transfer."""
        self.holds_binary = is_unformatted

    def note_wide(self, encoding: str | None) -> None:
        self.wide = encoding

    def exposed_stream(self) -> Stream:
        """The stream, for the user to hold. From now on it stands at the unit's position."""
        with self.lock:
            if not self._is_exposed:
                self._is_exposed = True
                if self._is_adapted and not probing.is_closed(self.stream):
                    self.begin("look")
                    self.end()
            return self.stream

    # Jobs

    def begin(self, job: str, binary: bool = False) -> None:
        """Check that the unit is fit to "read", "write", "move" or "look", and find its place."""
        self._adapt()
        self.recall()
        if job == "read" and not self.readable:
            raise self.refusal("is write-only, so it cannot be read")
        if job == "write" and not self.writable:
            raise self.refusal("is read-only, so it cannot be written")
        if self.disk_file and self.disk_file.replaced:
            self._refuse_if_stale(job, self.disk_file.replaced)
        if job in ("read", "write"):
            self.announce_use(job)
        try:
            self._wait_for_others(job)
            if self.journal.is_pending:
                self.journal.take_back()
            self._find_place(binary)
        except BaseException as error:
            self.leave_turn()
            if isinstance(error, UnitError) or not isinstance(error, Exception):
                raise
            raise self.failure("Writing to" if job == "write" else "Reading", error) from error
        if job in ("read", "move"):
            self._last_job = job
            self.journal.note_end(None)
            self.was_read |= job == "read"
            self.changes_seen = self.disk_file.changes if self.disk_file else 0
        if job == "read":
            self.buffer.note_start(self.left_at)
            self._bookmark_at_start = self._bookmark.copy()

    def end(self) -> None:
        """Hand the stream back to whoever else uses it."""
        try:
            if self.adapter.seekable and not self.buffer.private:
                self._hand_back()
        finally:
            self.leave_turn()

    def leave_turn(self) -> None:
        """Let go of the file's lock, which a job takes too where others may write to the file."""
        if self._turn:
            self._turn.leave()

    @contextmanager
    def job(self, job: str, binary: bool = False) -> Iterator[None]:
        """A block between `begin` and `end`, or `abandon` if it fails."""
        self.begin(job, binary)
        try:
            yield
        except BaseException as error:
            self.abandon(undo=job == "read" and is_interrupt(error))
            raise
        self.end()

    def abandon(self, undo: bool = False) -> None:
        """Like `end`, for a job that has failed: a second failure must not hide the first.

        With `undo`, a job that reads has been interrupted, and the unit returns to where it began.
        """
        if undo:
            self._retire_port()
            with suppress(Exception):
                if self.buffer.return_to_start():
                    self._bookmark = self._bookmark_at_start
        with suppress(UnitError):
            self.end()

    def read(self, size: int) -> bytes:
        """Up to `size` bytes. Only the end of the stream gives none."""
        return self.buffer.read(size)

    def read_into(self, memory: memoryview) -> int:
        """Like `read`, but into the caller's memory. Returns the number of bytes."""
        return self.buffer.read_into(memory)

    def unread(self, data: bytes) -> None:
        """Put back the bytes that were read last."""
        self.buffer.unread(data)

    def note_writing(self) -> None:
        """A job is about to change the file."""
        self._last_job, self.stepped_back = "write", False
        if self.disk_file:
            self.changes_seen = self.disk_file.count_change()

    # Its position. These are for a job that has begun.

    def stands_at(self, mark: int | None) -> None:
        """Note where a write has left the stream."""
        self.left_at = mark
        if self.adapter.seekable:
            self.buffer.restart(mark if self.buffer.adapter.marks_are_offsets else None)

    def renew_bookmark(self, passed: int | None = None) -> None:
        """Forget all about the records, but for how many lie before the position."""
        self._bookmark = Bookmark(passed)

    def note_step_back(self) -> None:
        self.stepped_back = True

    def require_seekable(self, moved: str) -> None:
        if not self.adapter.seekable:
            raise self.refusal(f"is not seekable, so it cannot be {moved}; reopen it instead")

    def rewind(self) -> None:
        self.require_seekable("rewound")
        self.buffer.restart(None)  # so that what others have written since is seen
        self.buffer.seek(0)
        self._bookmark, self.wide, self.stepped_back = Bookmark(0), None, True
        if self.disk_file and self.disk_file.replaced == "rewritten":
            self._join_file()

    def go_to_end(self) -> None:
        self.rewind()
        if size := self.buffer.size():
            self.buffer.seek(size)
            self._bookmark = Bookmark()
        self.stepped_back = False

    def go_to(self, offset: int) -> None:
        """As ``POS=`` does, but counting from 0."""
        self.require_seekable("given a position")
        self.buffer.seek(offset)
        self._bookmark, self.stepped_back = Bookmark(None if offset else 0), True
        if self.fork:
            self.fork.note_placing()
        self.journal.note_end(None)

    # Lending its position

    def lend(self, terms: object) -> None:
        """After a job: let the compiled statements go on from here, on these `LoanTerms`."""
        self._is_lent = True
        self.port.lend(self, terms)

    def recall(self) -> None:
        """Take the position back from the port, with all that its statements have done."""
        if self._is_lent:
            with self.lock:
                if report := self.port.report(self):
                    self._catch_up(LoanReport(*report))
                self.port.clear()
                self._is_lent = False

    def revoke_loan(self) -> None:
        """Make the next statement start with a job. Any thread may ask, without the lock."""
        if self.port:
            self.port.revoke()

    def undo_write(self, error: Exception | None, added: int) -> UnitError:
        """The port could not write, though it `added` so many bytes to the file's end."""
        side = self.buffer.adapter
        if added and side.seekable:
            with suppress(Exception):
                side.cut(side.size() - added)
        failure = self.failure("Writing to", error or takes_no_more())
        failure.__cause__ = error
        return failure

    # Forks. These run with no lock, and cannot fail.

    def prepare_for_fork(self) -> None:
        with suppress(Exception):
            if fork := self.fork or forking.forked(self.stream, self.file):
                fork.prepare(self.specifiers.access == "direct")
                self.fork = fork
                self.revoke_loan()

    def inherit(self) -> None:
        if self.fork:
            with suppress(Exception):
                self.fork.inherit()

    # Its end, and its errors

    def disconnect(self, check: bool = True) -> None:
        """Let go of the stream, closing it only if we opened it."""
        try:
            if self._is_adapted and not probing.is_closed(self.stream):
                self._make_good()
        finally:
            self.leave_turn()
            self._retire_port()
            for shared in self._shared():
                sharing.leave(shared, self)
            self._is_adapted = False
            vars(self).pop("buffer", None)  # which refers to us, and would keep the stream alive
            if self.file and not probing.is_closed(self.stream):
                self.file.close(check)
            elif self.file:  # nothing can be lost, and a fake file may have lost its file system
                with suppress(Exception):
                    self.file.close(check=False)

    def refusal(self, complaint: str) -> UnitError:
        return UnitError(f"The file object on {self} {complaint}.")

    def failure(self, action: str, error: Exception) -> UnitError:
        if isinstance(error, UnfitError):
            return self.refusal(str(error))
        if probing.is_closed(self.stream):
            return self.refusal("is closed")
        hint = " Open the file in binary mode." if isinstance(error, UnicodeDecodeError) else ""
        return UnitError(f"{action} {self} failed: {cause_of(error)}.{hint}")

    def __str__(self) -> str:
        return f"unit {self.unit}" + (f" ('{printable(self.name)}')" if self.name else "")

    def _hold(self, stream: Stream) -> None:
        self.stream = stream
        self.port, self._is_lent = None, False
        self._shared_stream = sharing.join(id(stream), self)
        self.lock = self._shared_stream.lock
        self.port = sharing.new_port(self.lock)
        self._bookmark = self._bookmark_at_start = Bookmark(0)
        self.wide = None
        self.left_at = -1
        self._is_adapted = False

    def _retire_port(self) -> None:
        if self._is_lent:
            self.port.clear()
            self._is_lent = False

    def _shared(self) -> list[sharing.Shared]:
        return [shared for shared in (self._shared_stream, self.disk_file) if shared]

    def _join_file(self, emptied: bool = False) -> None:
        if identity := probing.identity_of(self.stream):
            self.disk_file = sharing.join(identity, self)
            self.changes_seen = self.disk_file.count_change() if emptied else self.disk_file.changes

    def _adapt(self) -> None:
        if probing.is_closed(self.stream):
            raise self.refusal("is closed")
        if self._is_adapted:
            return
        if not probing.is_stream(self.stream):
            raise self.refusal("is connected to an object that is not a stream")
        try:
            self.adapter = adapt(self.stream)
        except Exception as error:
            raise self.failure("Inquiring about", error) from error
        self.buffer = ReadBuffer(self.adapter, self.failure)
        self.journal = WriteJournal(self.adapter)
        self._is_adapted = True

    def _catch_up(self, report: LoanReport) -> None:
        """This may be done twice, if the first try is interrupted."""
        self._bookmark.catch_up(report, self.specifiers.recl or 1)
        self._last_job, self.was_read = report.last_job, self.was_read or report.has_read
        if report.stepped_back is not None:
            self.stepped_back = report.stepped_back
        if report.offset is not None:
            self.journal.note_end(None)
            self.left_at = report.offset
            self.buffer.resume(report.data, report.data_index, report.offset, report.is_astray)
            if not probing.is_closed(self.stream) and report.is_astray:
                self.end()
        elif report.last_job == "write" and self.adapter.seekable and not self.buffer.private:
            with suppress(ValueError, OSError):
                self.stands_at(self.adapter.mark() if report.mark is None else report.mark)
                self.journal.note_end(self.left_at)

    def _wait_for_others(self, job: str) -> None:
        fork, packed = self.fork, self.file and self.file.packed
        has_rivals = packed or (self.disk_file is not None and len(self.disk_file.members) > 1)
        if (fork and fork.may_change) or (has_rivals and job == "write"):
            self._turn = (
                fork.turn if fork else self._turn or forking.turn_on(self.stream, self.file)
            )
            self._turn.take()
        if fork:
            fork.begin(job, self.adapter.seekable)
        if fork and fork.may_change and self.adapter.seekable:  # what was read ahead may be stale
            if self.buffer.private and self._last_job != "write":
                self.buffer.settle()
            self.adapter.flush()
            self._bookmark.forget_gaps()

    def _hand_back(self) -> None:
        buffer = self.buffer
        buffer.settle()
        try:
            if self.fork and self.fork.shares_offset:
                self.adapter.flush()  # or its read-ahead might leave the offset at the file's end
            exact = buffer.adapter.marks_are_offsets
            self.left_at = buffer.tell() if exact else buffer.adapter.mark()
        except Exception as error:
            raise self.failure("Seeking on", error) from error

    def _find_place(self, binary: bool) -> None:
        adapter, buffer = self.adapter, self.buffer
        if not adapter.seekable:
            buffer.use(adapter.side_for_bytes() if binary else adapter.side_to_read(), False)
            return
        is_alone = self.disk_file is None or len(self.disk_file.members) == 1
        private = is_alone and not self._is_exposed
        if buffer.private and self._last_job != "write" and buffer.end is not None:
            if private:
                return
            buffer.settle()
            self.left_at = buffer.tell()
        elif not buffer.is_settled:  # the last job failed to hand the stream back
            buffer.settle()
            self.left_at = buffer.adapter.mark()
        elif buffer.private and self.journal.end is not None:  # the port may have added to it
            self.left_at = adapter.mark()
            self.journal.note_end(self.left_at)
        side = adapter.side_for_bytes() if binary else adapter.side_to_read()
        mark = side.mark()
        if mark != self.left_at:
            self._bookmark = Bookmark(0 if mark == 0 else None)
            self.wide = None if mark == 0 else self.wide
            if self.disk_file and self.left_at != -1:
                self.changes_seen = self.disk_file.changes
            if self.fork and mark is not None and mark < (self.left_at or 0):
                self.fork.note_move()
        if mark is None:
            self._bookmark.recount(None)
        if mark is None or mark != self.left_at:
            side.forget()
        self.left_at = mark
        buffer.use(side, private)
        buffer.restart(mark if side.marks_are_offsets else None)

    def _refuse_if_stale(self, job: str, how: str) -> None:
        if job == "write" or (job == "read" and how == "rewritten"):
            raise self.refusal("has been replaced by another file of its name; open it again")

    def _make_good(self) -> None:
        """Finish what the port or a failed job could not."""
        try:
            self.recall()
            if self.journal.is_pending:
                self.journal.take_back()
            if self.adapter.seekable and not self.file and not self.buffer.is_settled:
                self.buffer.settle()
        except UnitError:
            raise
        except Exception as error:
            raise self.failure("Writing to", error) from error


class StandardConnection(Connection):
    """A preconnected unit. It follows ``sys.stdout`` or its like, so that redirection works."""

    def __init__(self, unit: int, attribute: str) -> None:
        self.attribute = attribute
        super().__init__(unit, getattr(sys, attribute))

    def follow(self) -> Connection:
        if (stream := getattr(sys, self.attribute)) is not self.stream:
            with self.lock:
                with suppress(UnitError):
                    self.recall()
                self._retire_port()
                sharing.leave(self._shared_stream, self)
                self._hold(stream)
        return self

    def prepare_for_fork(self) -> None:
        """All processes add to it through one offset."""

    def _join_file(self, emptied: bool = False) -> None:
        """Several processes may write to a shell's file, and none owns it."""
