"""Copies the records of an unformatted file, with other markers or with none."""

from collections.abc import Callable, Iterator
from contextlib import closing

import numpy as np

from nagio.fortran.errors import BadDataError
from nagio.fortran.records.markers import Data, Framer, MarkerLayout
from nagio.fortran.records.unformatted import LONGEST_SUBRECORD
from nagio.fortran.undeclared.binary.walking import RecordWalker
from nagio.units.files.spooling import Spool

_PIECE = 1 << 20


def rewrite(
    walker: RecordWalker, write: Callable[[Data], None], layout: MarkerLayout | None, word: int = 1
) -> int:
    """Returns the number of records. The bytes of each `word` in them are reversed."""
    count = 0

    def turned(data: bytes, size: int) -> Data:
        if size % word:
            raise BadDataError(
                f"Record {count + 1} has {size} bytes, which do not divide into words of {word}.",
                record=count + 1,
            )
        return data if word == 1 else np.frombuffer(data, "u1").reshape(-1, word)[:, ::-1].tobytes()

    while True:
        if records := walker.small_records(reads_ahead=True):
            parts: list[Data] = []
            for small in records:
                marker = layout.marker(small.size) if layout else b""
                parts += marker, turned(small.data, small.size), marker
                count += 1
            write(b"".join(parts))
        elif record := walker.open_record():
            with closing(Spool()) as aside:
                pieces: Iterator[bytes] = iter(lambda: record.take(_PIECE), b"")
                if record.left is None:  # it is split, so only its end will tell its size
                    for piece in pieces:
                        aside.write(piece)
                    aside.seek(0)
                    pieces = iter(lambda: aside.read(_PIECE), b"")
                _frame((turned(piece, record.size) for piece in pieces), record.size, layout, write)
            count += 1
        else:
            return count


def _frame(
    pieces: Iterator[Data], size: int, layout: MarkerLayout | None, write: Callable[[Data], None]
) -> None:
    if layout is None:
        for piece in pieces:
            write(piece)
        return
    longest = LONGEST_SUBRECORD if layout.marker_size == 4 else size
    framer = Framer(layout, longest, size, write, mend=lambda distance, marker: None)
    for piece in pieces:
        framer.put(piece)
    framer.close()
