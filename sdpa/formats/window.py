"""A window that slides over a unit's text, so that no line need fit into memory."""

import codecs
import re
from collections.abc import Callable

from nagio.connection import Connection
from nagio.errors import UnitError
from sdpa.formats import backend
from sdpa.formats.errors import StreamError
from sdpa.formats.forms import Form
from sdpa.formats.policy import Policy
from sdpa.formats.source import Source
from sdpa.formats.tokens import CONTEXT

MOST_BLANKS = 256 << 20
"""The longest stretch of nothing but blanks and line ends that is read."""

_FIRST_READ = 1 << 14  # most files are small, and zeroing a large buffer would be their main cost
_PADDING = 8  # the scanner loads eight bytes at a time
_FINAL_CONTROL_Z = re.compile(rb"\x1a[\x1a\s]*\Z")
_CUT_OFF = "The compressed data is cut off or damaged: fetch or pack the file again."


class Window:
    """The text at ``buffer[position:end]`` is yet to be read, and `line` is its line's number."""

    def __init__(
        self, connection: Connection, policy: Policy, progress: Callable[[int], None] | None = None
    ) -> None:
        self.name = connection.name
        self.buffer = bytearray(_PADDING)
        self.position = self.end = 0
        self.line = 1
        self.line_start = 0  # negative once the window has moved past it
        self.exhausted = False
        self._policy = policy
        self._source = Source(connection)
        self._progress = progress
        self._failure: UnitError | None = None
        self._next_read = _FIRST_READ
        self._blanks = 0
        self._control_z = False
        self._skip_byte_order_marks()

    def refill(self) -> bool:
        """Read more text. Returns False, with the window as it was, if there is none to read."""
        if self.exhausted:
            return False
        size = min(self._next_read, backend.chunk_size)
        self._next_read = size * 8
        self._slide(size)
        start = self.end
        self._read(size)
        self._limit_blanks(start)
        if self._progress:
            self._progress(self.end - start)
        if self.exhausted:
            self._drop_control_z()
        return True

    def want(self, size: int) -> None:
        """Bring `size` bytes into view, or as many as there are."""
        while self.end - self.position < size and self.refill():
            pass

    def at_end(self) -> bool:
        """Whether all is read. If the stream failed, this is where the failure is raised."""
        self.want(1)
        if self.position < self.end:
            return False
        self.raise_any_failure()
        if self._control_z:
            self._policy.note(Form.CONTROL_Z, self.line)
        return True

    def raise_any_failure(self) -> None:
        """Called on reaching the end of the text, so that a fault before the failure wins."""
        if self._failure is None:
            return
        cause = self._failure.__cause__ or self._failure
        error = StreamError(self._failure.detail, errno=20)
        error.source, error.line = self.name, self.line
        if isinstance(cause, EOFError) or type(cause).__module__ in ("gzip", "zlib", "_lzma"):
            error.remedy = _CUT_OFF
        raise error from cause

    def _slide(self, room: int) -> None:
        """Drop what is read, but for a token's context, and make room after the rest."""
        dropped = max(0, self.position - CONTEXT)
        kept = self.buffer[dropped : self.end]
        if len(self.buffer) < len(kept) + room + _PADDING:
            self.buffer = bytearray(2 * len(kept) + room + _FIRST_READ // 4)
        self.buffer[: len(kept)] = kept
        self.position -= dropped
        self.line_start -= dropped
        self.end = len(kept)

    def _read(self, size: int) -> None:
        view, stop = memoryview(self.buffer), self.end + size
        try:
            while self.end < stop and not self.exhausted:
                count = self._source.read_into(view[self.end : stop])
                self.end += count
                self.exhausted = not count
        except UnitError as failure:
            self._failure, self.exhausted = failure, True

    def _limit_blanks(self, start: int) -> None:
        # The first test is there to spare real data the copy.
        blank = self.buffer[start : min(self.end, start + CONTEXT)].isspace()
        blank = blank and self.buffer[start : self.end].isspace()
        self._blanks = self._blanks + self.end - start if blank else 0
        if self._blanks > MOST_BLANKS:
            error = StreamError(
                f"The input has over {MOST_BLANKS >> 20} MiB of nothing but blanks.", errno=20
            )
            error.source, error.line = self.name, self.line
            error.remedy = "That is past the limit, and is not SDPA data."
            raise error

    def _drop_control_z(self) -> None:
        start = max(self.position, self.end - 1024)
        if match := _FINAL_CONTROL_Z.search(self.buffer, start, self.end):
            self.end, self._control_z = match.start(), True

    def _skip_byte_order_marks(self) -> None:
        mark = codecs.BOM_UTF8
        self.want(2 * len(mark))
        while self.buffer.startswith(mark, self.position, min(self.end, 2 * len(mark))):
            self.position = self.line_start = self.position + len(mark)
            self._policy.note(Form.BYTE_ORDER_MARK, 1)
        if self._source.encoding:
            self._policy.note(Form.WIDE_ENCODING, 1)
