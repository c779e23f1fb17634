"""One unit: all its state, and the start and end of each job that uses it."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from nagio.errors import UnitError
from nagio.support.text import cause_of, printable
from nagio.units import sharing
from nagio.units.adapters import Adapter, Stream, adapt, probing
from nagio.units.adapters.binary import UnfitError
from nagio.units.connections.intake import Intake
from nagio.units.connections.outlet import Outlet
from nagio.units.connections.state import Place, Specifiers
from nagio.units.files import OpenFile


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
    """A unit's hold on a stream.

    A job holds `lock`, calls `begin`, works through `intake` or through `writing.Output`, and
    calls `end`. Between jobs a stream that others can see stands at the unit's position, and if
    they move it the unit follows. A failure of the stream becomes a UnitError.

    Attributes
    ----------
    quick : int
        Which kind of statement may skip `begin` and `end`, as the last was like it. 0 for none.
    wide : str or None
        The UTF-16 or UTF-32 encoding of the file; "" for neither, and None before it is known.
    left_at : int or None
        The stream's mark after the last job. Any other means that its owner has moved it.
    last_job : str
        "read", "write" or "move"; empty before the first.
    for_messages : bool
        Whether the user chose this unit to take messages.
    before_use : function or None
        Told once of the next job that reads or writes, or of the "close".
    """

    adapter: Adapter
    intake: Intake
    outlet: Outlet
    wide: str | None
    left_at: int | None
    _is_adapted: bool

    def __init__(self, unit: int, stream: Stream, file: OpenFile | None = None) -> None:
        self.unit = unit
        self.file = file
        self.process = os.getpid()
        self.path = file.name if file else None
        self.specifiers = Specifiers()
        self.quick = 0
        self.holds_binary = self.for_messages = self.was_read = self.stepped_back = False
        self.last_job = ""
        self.before_use: Callable[[str], None] | None = None
        self._is_exposed = file is None
        self._hold(stream)
        self.disk_file: sharing.Shared | None = None
        self.changes_seen = 0
        self._join_file(emptied=file is not None and file.mode[0] == "w")

    @property
    def name(self) -> str | None:
        return self.path or probing.name_of(self.stream)

    @property
    def encoding(self) -> str | None:
        """That of the bytes that are read, if it is known not to be UTF-8."""
        return self.intake.adapter.code_page or (
            None if self.intake.adapter.holds_text else self.specifiers.encoding
        )

    @property
    def readable(self) -> bool:
        return self.adapter.readable and self.specifiers.action != "write"

    @property
    def writable(self) -> bool:
        return self.adapter.writable and self.specifiers.action != "read"

    def info(self) -> UnitInfo:
        owned = self.file is not None
        with self.lock:
            if probing.is_closed(self.stream):
                return UnitInfo(self.unit, True, self.name, closed=True, owned=owned)
            self._adapt()
            can = self.readable, self.writable, self.adapter.seekable
            return UnitInfo(self.unit, True, self.name, False, *can, owned)

    def begin(self, job: str, binary: bool = False) -> None:
        """Check that the unit is fit to "read", "write", "move" or "look", and find its place."""
        self.quick = 0
        self._adapt()
        if job == "read" and not self.readable:
            raise self.refusal("is write-only, so it cannot be read")
        if job == "write" and not self.writable:
            raise self.refusal("is read-only, so it cannot be written")
        if self.disk_file and self.disk_file.replaced:
            self._refuse_if_stale(job, self.disk_file.replaced)
        if self.before_use and job in ("read", "write"):
            hook, self.before_use = self.before_use, None
            hook(job)
        try:
            if self.outlet.is_pending:
                self.outlet.take_back()
            self._find_place(binary)
        except UnitError:
            raise
        except Exception as error:
            raise self.failure("Writing to" if job == "write" else "Reading", error) from error
        if job in ("read", "move"):
            self.last_job, self.outlet.end = job, None
            self.was_read |= job == "read"
            self.changes_seen = self.disk_file.changes if self.disk_file else 0

    def end(self) -> None:
        """Hand the stream back to whoever else uses it."""
        intake = self.intake
        if intake.private or not self.adapter.seekable:
            return
        intake.settle()
        try:
            exact = intake.adapter.marks_are_offsets
            self.left_at = intake.tell() if exact else intake.adapter.mark()
        except Exception as error:
            raise self.failure("Seeking on", error) from error

    @contextmanager
    def job(self, job: str, binary: bool = False) -> Iterator[None]:
        """A block between `begin` and `end`, or `abandon` if it fails."""
        self.begin(job, binary)
        try:
            yield
        except BaseException:
            self.abandon()
            raise
        self.end()

    def abandon(self) -> None:
        """Like `end`, for a job that has failed: a second failure must not hide the first."""
        with suppress(UnitError):
            self.end()

    def read(self, size: int) -> bytes:
        """Up to `size` bytes. Only the end of the stream gives none."""
        return self.intake.read(size)

    def read_into(self, buffer: memoryview) -> int:
        """Like `read`, but into the caller's buffer. Returns the number of bytes."""
        return self.intake.read_into(buffer)

    def unread(self, data: bytes) -> None:
        """Put back the bytes that were read last."""
        self.intake.unread(data)

    def stands_at(self, mark: int | None) -> None:
        """Note where a write has left the stream."""
        self.left_at = mark
        if self.adapter.seekable:
            self.intake.restart(mark if self.intake.adapter.marks_are_offsets else None)

    def require_seekable(self, moved: str) -> None:
        if not self.adapter.seekable:
            raise self.refusal(f"is not seekable, so it cannot be {moved}; reopen it instead")

    def rewind(self) -> None:
        """Within a job that moves."""
        self.require_seekable("rewound")
        self.intake.restart(None)  # so that what others have written since is seen
        self.intake.seek(0)
        self.place, self.wide, self.stepped_back = Place(passed=0), None, True
        if self.disk_file and self.disk_file.replaced == "rewritten":
            self._join_file()

    def exposed_stream(self) -> Stream:
        """The stream, for the user to hold. From now on it stands at the unit's position."""
        with self.lock:
            if not self._is_exposed:
                self._is_exposed = True
                if self._is_adapted and not probing.is_closed(self.stream):
                    self.begin("look")
                    self.end()
            return self.stream

    def leave_quick_path(self) -> None:
        self.quick = 0

    def disconnect(self, check: bool = True) -> None:
        """Let go of the stream, closing it only if we opened it."""
        self.quick = 0
        try:
            if self._is_adapted and not probing.is_closed(self.stream):
                self._make_good()
        finally:
            for shared in filter(None, (self._shared_stream, self.disk_file)):
                sharing.leave(shared, self)
            self._is_adapted = False
            vars(self).pop("intake", None)  # which refers to us, and would keep the stream alive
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
        hint = " Open the file in binary mode." if isinstance(error, UnicodeDecodeError) else ""
        return UnitError(f"{action} {self} failed: {cause_of(error)}.{hint}")

    def __str__(self) -> str:
        return f"unit {self.unit}" + (f" ('{printable(self.name)}')" if self.name else "")

    def _hold(self, stream: Stream) -> None:
        self.stream = stream
        self._shared_stream = sharing.join(id(stream), self)
        self.lock = self._shared_stream.lock
        self.place = Place(passed=0)
        self.wide = None
        self.left_at = -1
        self._is_adapted = False

    def _join_file(self, emptied: bool = False) -> None:
        if identity := probing.identity_of(self.stream):
            self.disk_file = sharing.join(identity, self)
            self.disk_file.changes += emptied
            self.changes_seen = self.disk_file.changes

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
        self.intake, self.outlet = Intake(self.adapter, self.failure), Outlet(self.adapter)
        self._is_adapted = True

    def _find_place(self, binary: bool) -> None:
        adapter, intake = self.adapter, self.intake
        if not adapter.seekable:
            intake.adapter = adapter.side_for_bytes() if binary else adapter.side_to_read()
            return
        is_alone = self.disk_file is None or len(self.disk_file.members) == 1
        private = is_alone and not self._is_exposed
        if intake.private and self.last_job != "write" and intake.end is not None:
            if private:
                return
            intake.settle()
            self.left_at = intake.tell()
        elif not intake.is_settled:  # the last job failed to hand the stream back
            intake.settle()
            self.left_at = intake.adapter.mark()
        elif intake.private and self.outlet.end is not None:  # there may have been quick writes
            self.left_at = self.outlet.end = adapter.mark()
        side = adapter.side_for_bytes() if binary else adapter.side_to_read()
        mark = side.mark()
        if mark != self.left_at:
            self.place = Place(passed=0 if mark == 0 else None)
            self.wide = None if mark == 0 else self.wide
            if self.disk_file and self.left_at != -1:
                self.changes_seen = self.disk_file.changes
        if mark is None:
            self.place.passed = None
        if mark is None or mark != self.left_at:
            side.forget()
        intake.adapter, intake.private, self.left_at = side, private, mark
        intake.restart(mark if side.marks_are_offsets else None)

    def _refuse_if_stale(self, job: str, how: str) -> None:
        if job == "write" or (job == "read" and how == "rewritten"):
            raise self.refusal("has been replaced by another file of its name; open it again")

    def _make_good(self) -> None:
        """Finish what a failed job could not."""
        try:
            if self.outlet.is_pending:
                self.outlet.take_back()
            if self.adapter.seekable and not self.file and not self.intake.is_settled:
                self.intake.settle()
        except UnitError:
            raise
        except Exception as error:
            raise self.failure("Writing to", error) from error


class StandardConnection(Connection):
    """A preconnected unit. It follows ``sys.stdout`` or its like, so that redirection works."""

    def __init__(self, unit: int, attribute: str) -> None:
        self._attribute = attribute
        super().__init__(unit, getattr(sys, attribute))

    def follow(self) -> Connection:
        if (stream := getattr(sys, self._attribute)) is not self.stream:
            with self.lock:
                sharing.leave(self._shared_stream, self)
                self._hold(stream)
        return self

    def _join_file(self, emptied: bool = False) -> None:
        """Several processes may write to a shell's file, and none owns it."""
