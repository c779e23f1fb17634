"""The bytes that a unit has taken from its stream, and its position among them."""

from collections.abc import Callable

from nagio.errors import UnitError
from nagio.units.adapters import Adapter

BLOCK = 1 << 16

_FIRST_PIECE = 1 << 10
_HISTORY = 1 << 12  # what is kept behind the position, for a BACKSPACE
_LARGEST_PIECE = 1 << 20

Failure = Callable[[str, Exception], UnitError]


class ReadBuffer:
    """``data[index:]`` has come from the stream, and is yet to be read.

    Data is appended before it is used, and the stream's due offset is noted before the stream is
    moved. So whichever call fails, the position stands, and the next job finds it. Values
    that belong together change in one assignment, which Ctrl-C cannot split.

    Attributes
    ----------
    private : bool
        Whether no one else can see the stream, so that data may be held from job to job.
    """

    def __init__(self, adapter: Adapter, failure: Failure) -> None:
        self.adapter = adapter
        self.data = bytearray()
        self.index = 0
        self.private = False
        self.end: int | None = None
        """The offset of the end of `data`, if it is known."""
        self._is_astray = False  # whether the stream is somewhere other than at `end`
        self._piece = _FIRST_PIECE
        self._start: int | None = None  # see `note_start`
        self._kept_from: int | None = None
        self._failure = failure

    @property
    def is_settled(self) -> bool:
        """Whether the stream stands at the unit's position."""
        return self.index == len(self.data) and not self._is_astray

    def use(self, adapter: Adapter, private: bool) -> None:
        """Choose the side of the stream through which a job reads."""
        if self.adapter.unclaimed:  # an interrupt came before it was stored
            self.data[len(self.data) :], self.adapter.unclaimed = self.adapter.leftovers(), []
        self.adapter, self.private = adapter, private

    def note_start(self, mark: int | None) -> None:
        """A job that reads begins here. `mark` is the stream's, which stands here too."""
        if not self.adapter.seekable:
            self._kept_from = self.index
        else:
            self._start = self.tell() if self.adapter.marks_are_offsets else mark

    def return_to_start(self) -> bool:
        """Undo the job, wherever it was stopped. A pipe is held for only its first megabyte."""
        if self._kept_from is not None:
            self.index = self._kept_from
        elif self._start is None:
            return False
        elif self.adapter.marks_are_offsets:
            self.restart(self._start, is_astray=True)
        else:
            self.adapter.stream.seek(self._start)
            self.adapter.forget()
            self.restart(None)
        return True

    def resume(self, data: bytes, index: int, offset: int, is_astray: bool) -> None:
        """Hold `data`, in which the position is at `index`. In the stream it is at `offset`."""
        end = offset + len(data) - index
        self.data[:], self.index, self.end, self._is_astray = data, index, end, is_astray

    def advance(self, count: int) -> None:
        """Pass over so many of the bytes that are held."""
        self.index += count

    def extend(self) -> bool:
        """Take more, without waiting past a line end. Returns False at the end of the stream."""
        if self.private:
            self._piece = min(4 * self._piece, BLOCK)
            return self._fetch(self.adapter.read, self._piece)
        held = len(self.data) - self.index
        return self._fetch(self.adapter.read_line, min(max(_FIRST_PIECE, 4 * held), BLOCK))

    def want(self, size: int) -> bool:
        """Hold `size` bytes, if there are as many. Memory grows only as they come."""
        while (lacking := size - len(self.data) + self.index) > 0:
            if self.private:
                self._piece = min(4 * self._piece, BLOCK)
                lacking = max(lacking, self._piece)
            if not self._fetch(self.adapter.read, min(lacking, _LARGEST_PIECE)):
                return False
        return True

    def take(self, size: int) -> bytes:
        """Up to `size` of the bytes that are held."""
        data = bytes(self.data[self.index : self.index + size])
        self.index += len(data)
        return data

    def read(self, size: int) -> bytes:
        """Up to `size` bytes. Only the end of the stream gives none."""
        if self.index == len(self.data):
            self._fetch(self.adapter.read, size)
        return self.take(size)

    def read_into(self, buffer: memoryview) -> int:
        """Like `read`, but into the caller's buffer. Returns the number of bytes."""
        if self.index == len(self.data) and (self.adapter.seekable or len(buffer) >= BLOCK):
            self._kept_from = None
            self._drop(keep=0)
            try:
                self._return()
                self._is_astray = self.end is not None
                count = self.adapter.read_into(buffer)
            except Exception as error:
                raise self._failure("Reading", error) from error
            end = None if self.end is None else self.end + (count or 0)
            self.end, self._is_astray = end, False
            if count is not None:
                return count
        data = self.read(min(len(buffer), _LARGEST_PIECE))
        buffer[: len(data)] = data
        return len(data)

    def unread(self, data: bytes) -> None:
        """Put back the bytes that were read last."""
        self.data[: self.index], self.index, self._kept_from = data, 0, None

    def look_ahead(self, size: int) -> tuple[bytes | bytearray, int]:
        """A buffer, and where in it the next bytes start: as many as can be seen at no risk."""
        held = len(self.data) - self.index
        if self.private or self.adapter.seeks_cheaply:
            if held < size // 2:
                self._fetch(self.adapter.read, size)
        elif self.adapter.peeks and not held:
            try:
                return self.adapter.peek(), 0
            except Exception as error:
                raise self._failure("Reading", error) from error
        return self.data, self.index

    def skip(self, count: int) -> int:
        """Pass over `count` bytes. Returns how many of them there were."""
        left = count
        while left:
            self.want(min(left, BLOCK))
            if not (step := min(left, len(self.data) - self.index)):
                break
            self.index += step
            left -= step
        return count - left

    def tell(self) -> int:
        if self.end is None:
            try:
                self.end = self.adapter.tell()
            except Exception as error:
                raise self._failure("Seeking on", error) from error
        if self.adapter.holds_text:
            return self.end - self.adapter.length(self.data[self.index :])
        return self.end - len(self.data) + self.index

    def seek(self, offset: int) -> None:
        """This cannot fail, since the stream follows only when it is next needed."""
        end = self.end
        if end is not None and not self.adapter.holds_text and 0 <= end - offset <= len(self.data):
            self.index = len(self.data) - (end - offset)
        else:
            self.restart(offset, is_astray=True)

    def read_at(self, offset: int, size: int) -> bytes:
        """The `size` steps from `offset` on, or as many as there are. The position stays."""
        here = self.tell()
        try:
            self.seek(offset)
            if not self.adapter.holds_text:
                self.want(size)
                return self.take(size)
            while (lacking := offset + size - (self.end or 0)) and self._fetch(
                self.adapter.read, lacking
            ):
                pass
            return self.take(len(self.data))
        finally:
            self.seek(here)

    def size(self) -> int:
        """The offset of the end of the stream. The position stays."""
        self.tell()
        try:
            self._return()
            self._is_astray = True
            return self.adapter.size()
        except Exception as error:
            raise self._failure("Seeking on", error) from error

    def restart(self, offset: int | None, is_astray: bool = False) -> None:
        """Drop what is held, and stand at `offset`. The stream does too, unless `is_astray`."""
        self.data[:], self.index, self.end, self._is_astray = b"", 0, offset, is_astray
        self._piece = _FIRST_PIECE

    def settle(self) -> None:
        """Bring a stream that can seek to the unit's position, and hold nothing."""
        if self.index < len(self.data):
            self.restart(self.tell(), is_astray=True)
        self._drop(keep=0)
        try:
            self._return()
        except Exception as error:
            raise self._failure("Seeking on", error) from error

    def _return(self) -> None:
        # A forked child shares a private file's offset, and may have moved it.
        if self.end is not None and (self._is_astray or self.private):
            self.adapter.seek(self.end)
            self._is_astray = False

    def _drop(self, keep: int) -> None:
        count, kept_from = self.index - keep, self._kept_from
        if kept_from is not None and self.index - kept_from <= _LARGEST_PIECE:
            count, kept_from = kept_from, 0
        else:
            kept_from = None
        if count > 0:
            self.data[:count], self.index, self._kept_from = b"", self.index - count, kept_from

    def _fetch(self, read: Callable[[int], bytes], size: int) -> bool:
        self._drop(keep=_HISTORY if self.private else 0)
        try:
            self._return()
            self._is_astray = self.end is not None  # a read that fails may have moved it
            more = read(size)
        except Exception as error:
            raise self._failure("Reading", error) from error
        end = None if self.end is None else self.end + self.adapter.length(more)
        self.data[len(self.data) :], self.end, self.adapter.unclaimed = more, end, []
        self._is_astray = False
        return bool(more)
