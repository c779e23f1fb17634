"""Finds the width and the byte order of an unformatted file's markers, by trying each in turn."""

import sys

from nagio.fortran.errors import BadDataError
from nagio.fortran.records.markers import MarkerLayout
from nagio.fortran.records.sources import title_of
from nagio.units import compression
from nagio.units.connections.connection import Connection

MOST_HELD = 1 << 28
"""The bytes that may be kept from a stream that cannot seek, to see where its first record ends."""

_MOST_STEPS = 20_000
# A stream that is costly to look through is not searched to its end for a layout that has matched
# no marker yet, once another has matched this many subrecords or bytes.
_AMPLE_STEPS, _AMPLE_BYTES = 256, 1 << 20
_HEAD = 512


class _Trial:
    """A walk through the file in one layout. It has a `fault` as soon as that does not fit."""

    def __init__(self, layout: MarkerLayout, window: "_Window") -> None:
        self.layout, self._window = layout, window
        self.fault = ""
        self.steps = self.start = self._length = 0
        self.has_data = self.is_whole = self._is_sequel = False
        self._open()

    @property
    def due(self) -> int:
        """The offset of the marker that ends the subrecord."""
        return self.start + self.layout.marker_size + abs(self._length)

    def step(self) -> None:
        length, size = abs(self._length), self.layout.marker_size
        claim = f"the marker at byte {self.start + 1} claims {length} bytes"
        if not self._window.reaches(self.due):
            self.fault = f"{claim}, and a pipe is searched only up to {MOST_HELD >> 20} MiB"
        elif len(marker := self._window.at(self.due, size)) < size:
            self.fault = f"{claim}, and the file ends before their second marker"
        elif self.layout.length(marker) != (-length if self._is_sequel else length):
            self.fault = f"{claim}, and the marker after them says {self.layout.length(marker)}"
        else:
            self.start, self.steps = self.due + size, self.steps + 1
            self.has_data, self._is_sequel = self.has_data or length > 0, self._length < 0
            self._open()

    def _open(self) -> None:
        marker = self._window.at(self.start, self.layout.marker_size)
        self._length = self.layout.length(marker)
        self.is_whole = not (marker or self._is_sequel)
        if len(marker) < self.layout.marker_size and not self.is_whole:
            self.fault = f"the file ends within the marker at byte {self.start + 1}"


class _Window:
    """Shows the bytes that lie ahead of a unit, which stays where it is."""

    def __init__(self, connection: Connection, from_start: bool) -> None:
        self._buffer, self.is_cheap = connection.buffer, connection.adapter.seeks_cheaply
        self._origin: int | None = None
        if connection.adapter.seekable:
            self._origin = 0 if from_start else self._buffer.tell()
        self._size = self._buffer.size() if self.is_cheap else 2**62
        self._start, self._block = 0, b""

    def reaches(self, offset: int) -> bool:
        """False if a stream that cannot seek goes on for too long to be held up to there."""
        return self._origin is not None or offset < MOST_HELD or not self._buffer.want(MOST_HELD)

    def at(self, offset: int, size: int) -> bytes:
        buffer = self._buffer
        if self._origin is None:
            buffer.want(min(offset + size, MOST_HELD + _HEAD))
            return bytes(buffer.data[buffer.index + offset : buffer.index + offset + size])
        if self._origin + offset >= self._size:
            return b""
        if not self._start <= offset <= self._start + len(self._block) - size:
            self._start = max(0, offset - 16)  # another layout's marker may lie just before it
            wanted = 2 * _HEAD if self.is_cheap else _AMPLE_BYTES
            self._block = buffer.read_at(self._origin + self._start, wanted)
        return self._block[offset - self._start : offset - self._start + size]


def find_layout(
    connection: Connection,
    marker_size: int | None = None,
    byte_order: str | None = None,
    from_start: bool = False,
) -> MarkerLayout:
    """The layout of the records ahead of a unit whose job has begun, among those that are allowed.

    Only as much is read as it takes to rule out the others, so the file may yet prove damaged.
    """
    window = _Window(connection, from_start)
    head = window.at(0, 16)
    trials = [
        _Trial(layout, window)
        for size in (4, 8)
        for layout in (MarkerLayout(size, "little"), MarkerLayout(size, "big"))
        if marker_size in (None, size) and byte_order in (None, layout.byte_order)
    ]
    trials.sort(key=lambda trial: trial.layout.byte_order != sys.byteorder)
    if len(trials) == 1 or not head:
        return trials[0].layout
    fitting = _survivors(trials, window.is_cheap)
    if not fitting:  # a damaged file still shows its layout in the records before the damage
        furthest = max(trial.start for trial in trials)
        fitting = [trial for trial in trials if trial.has_data and trial.start == furthest]
    if not fitting:
        raise _no_layout(connection, trials, window.at(0, _HEAD))
    # Where all records are empty, the byte order changes nothing.
    if len({(t.layout.marker_size, t.has_data and t.layout.byte_order) for t in fitting}) > 1:
        raise _several_layouts(connection, fitting)
    return fitting[0].layout


def described(layout: MarkerLayout) -> str:
    return f"{layout.byte_order}-endian, {layout.marker_size}-byte markers"


def is_text(data: bytes) -> bool:
    return bool(data) and all(byte >= 32 or byte in b"\t\r\n\f\x1a" for byte in data)


def _survivors(trials: list[_Trial], is_cheap: bool) -> list[_Trial]:
    for _ in range(_MOST_STEPS):
        trials = [trial for trial in trials if not trial.fault]
        if not is_cheap and any(
            t.has_data and (t.steps >= _AMPLE_STEPS or t.start >= _AMPLE_BYTES) for t in trials
        ):
            trials = [trial for trial in trials if trial.has_data]
        walking = [trial for trial in trials if not trial.is_whole]
        if not walking or (len(trials) == 1 and trials[0].has_data):
            break
        min(walking, key=lambda trial: trial.steps if is_cheap else trial.due).step()
    return [trial for trial in trials if not trial.fault]


def _no_layout(connection: Connection, trials: list[_Trial], head: bytes) -> BadDataError:
    if compression.codec_for_content(head[: compression.MAGIC_LENGTH]):
        cause = "The data looks compressed: give its path, or decompress it first."
    elif head[2:4] in (b"\1\0", b"\3\0") and 2 <= int.from_bytes(head[:2], "little") <= 4096:
        cause = 'It starts as a file with recordtype="segmented" does.'
    elif is_text(head):
        cause = "This looks like text."
    else:
        cause = (
            "The first record may be cut off. Or the file has no markers, as with "
            'access="stream" or access="direct".'
        )
    tried = (f"With {described(trial.layout)}, {trial.fault}." for trial in trials)
    lines = [f"No layout of unformatted records fits {title_of(connection)}.", *tried, cause]
    return BadDataError("\n".join(lines), unit=connection.unit, record=1)


def _several_layouts(connection: Connection, fitting: list[_Trial]) -> BadDataError:
    lines = [f"Layouts that give different data fit {title_of(connection)}. Choose one:"]
    lines += [
        f'{described(layout)}: convert="{layout.byte_order}_endian", '
        f"record_marker={layout.marker_size}"
        for layout in (trial.layout for trial in fitting)
    ]
    if not any(trial.has_data for trial in fitting):
        lines.append('All that was read is zeros, so it may have no markers: try access="stream".')
    return BadDataError("\n".join(lines), unit=connection.unit, record=1)
