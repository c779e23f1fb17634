"""A window that slides over a unit's text, so that no line need fit into memory."""

import codecs
import re
from collections.abc import Callable

from nagio.errors import UnitError
from nagio.units.compression import DamageError
from nagio.units.connections.connection import Connection
from sdpa.formats.errors import StreamError
from sdpa.formats.forms import Form
from sdpa.formats.policy import Policy
from sdpa.formats.text import scanner_choice
from sdpa.formats.text.decoding import UnitText
from sdpa.formats.text.tokens import CONTEXT

MOST_BLANKS = 64 << 20
"""The longest stretch of nothing but blanks and line ends that is read."""

_FIRST_READ = 1 << 14  # most files are small, and zeroing a large buffer would be their main cost
_HEADROOM = 1024
_PADDING = 8  # the scanner loads eight bytes at a time
_FINAL_CONTROL_Z = re.compile(rb"\x1a[\x1a\s]*\Z")
_CODECS = ("gzip", "zlib", "_lzma")  # whose errors a stream of the user's may raise
_CUT_OFF = "The compressed data is cut off or damaged: download or compress the file again."


class Window:
    """The text at ``buffer[position:end]`` is yet to be read, and `line` is its line's number."""

    def __init__(
        self, connection: Connection, policy: Policy, progress: Callable[[int], None] | None = None
    ) -> None:
        self.name = connection.name
        self.code_page = connection.encoding
        self.buffer = bytearray(_PADDING)
        self.position = self.end = 0
        self.line = 1
        self.line_start = 0  # it may lie before what is in view
        self._spare = bytearray()
        self._fetched: int | None = None  # the bytes that wait in the spare buffer
        self._drained = False  # the source has no more
        self._exhausted = False  # and all that it gave has come into view
        self._policy = policy
        self._source = UnitText(connection)
        self._progress = progress
        self._failure: UnitError | None = None
        self._next_read = _FIRST_READ
        self._blanks = 0
        self._control_z = False
        self._skip_byte_order_marks()

    def refill(self) -> bool:
        """Bring more text into view. Returns False, with the window as it was, at the end."""
        if self._exhausted:
            return False
        self.fetch()
        assert self._fetched is not None
        size, self._fetched = self._fetched, None
        self._slide(size)
        self._limit_blanks(self.end - size)
        if self._progress:
            self._progress(size)
        if self._drained:
            self._exhausted = True
            self._drop_control_z()
        return True

    def fetch(self) -> None:
        """Read the next chunk into the spare buffer. The scanner may be at work on the other."""
        if self._fetched is not None or self._drained:
            return
        size = min(self._next_read, scanner_choice.chunk_size)
        self._next_read = size * 8
        if len(self._spare) < _HEADROOM + size + _PADDING:
            self._spare = bytearray(_HEADROOM + size + _PADDING)
        room = memoryview(self._spare)[_HEADROOM : _HEADROOM + size]
        self._fetched = 0
        try:
            while self._fetched < size and not self._drained:
                count = self._source.read_into(room[self._fetched :])
                self._fetched += count
                self._drained = not count
        except UnitError as failure:
            self._failure, self._drained = failure, True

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

    def check_packing(self) -> None:
        """For a reader that stops early: compressed data is sound only if its end says so."""
        while self._source.is_packed and not self.at_end():
            self.position = self.end

    def raise_any_failure(self) -> None:
        """Called on reaching the end of the text, so that a fault before the failure wins."""
        if self._failure is None:
            return
        cause = self._failure.__cause__ or self._failure
        error = StreamError(self._failure.detail, errno=20)
        error.source, error.line = self.name, self.line
        if isinstance(cause, EOFError | DamageError) or type(cause).__module__ in _CODECS:
            error.remedy = _CUT_OFF
        raise error from cause

    def _slide(self, size: int) -> None:
        """Swap the buffers. What is unread, and a token's context, go in front of the new text."""
        kept = self.buffer[max(0, self.position - CONTEXT) : self.end]
        self.buffer, self._spare = self._spare, self.buffer
        if len(kept) <= _HEADROOM:
            self.buffer[_HEADROOM - len(kept) : _HEADROOM] = kept
        else:  # a new one, since a failure's traceback may hold a view, which forbids resizing
            self.buffer = kept + self.buffer[_HEADROOM : _HEADROOM + size + _PADDING]
        shift = max(_HEADROOM, len(kept)) - self.end
        self.position += shift
        self.line_start += shift
        self.end += shift + size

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
            error.remedy = "That is past the limit, so the input is not taken for SDPA data."
            raise error

    def _drop_control_z(self) -> None:
        start = max(self.position, self.end - 1024)
        if match := _FINAL_CONTROL_Z.search(self.buffer, start, self.end):
            self.end, self._control_z = match.start(), True

    def _skip_byte_order_marks(self) -> None:
        mark = codecs.BOM_UTF8
        self.want(2 * len(mark))
        limit = min(self.end, self.position + 2 * len(mark))  # a careless tool may add a second
        while self.buffer.startswith(mark, self.position, limit):
            self.position = self.line_start = self.position + len(mark)
            self._policy.note(Form.BYTE_ORDER_MARK, 1)
            self.code_page = None
        if self._source.encoding:
            self.code_page = None
            self._policy.note(Form.WIDE_ENCODING, 1)
