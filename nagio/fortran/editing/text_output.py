"""What formatted, list-directed and namelist output share: text that leaves in large pieces."""

from collections.abc import Callable
from typing import Any

from nagio.fortran.editing import stored_values
from nagio.fortran.editing.faults import fault
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.kinds import type_of
from nagio.fortran.items.stored import StoredBlock

HELD_CHARACTERS = 1 << 20
"""A statement with less text than this is written only once all of it has been made."""

_LATER_PIECE = 1 << 16


class TextOutput:
    """Turns the values of one statement into text. A subclass says how."""

    def __init__(self, spill: Callable[[str], None]) -> None:
        self._spill = spill
        self._pieces: list[str] = []
        self._held, self._most = 0, HELD_CHARACTERS

    def item(self, value: Any) -> None:
        """A scalar, or a Block of them."""
        if isinstance(value, StoredBlock):
            scalars = stored_values.values_of(value)
        else:
            scalars = value.values() if isinstance(value, Block) else iter([value])
        for scalar in scalars:
            self._put(*typed(scalar))

    def finish(self, advance: bool) -> None:
        raise NotImplementedError

    def emit(self, text: str) -> None:
        self._pieces.append(text)
        self._held += len(text)
        if self._held > self._most:
            self._most = _LATER_PIECE
            self._spill(self.take())

    def take(self) -> str:
        """The text that has not been spilt."""
        text, self._pieces, self._held = "".join(self._pieces), [], 0
        return text

    def _put(self, value: Any, kind: type) -> None:
        raise NotImplementedError


def typed(value: Any) -> tuple[Any, type]:
    """A scalar as the editors take it, and which of Fortran's five types it has."""
    if isinstance(value, bytes):
        value = value.decode(errors="surrogateescape")
    kind = type_of(value)
    if kind is int and not -(2**127) <= int(value) < 2**128:
        raise fault("huge integer")
    return value, kind
