"""What formatted, list-directed and namelist output share: text that leaves in large pieces."""

from collections.abc import Callable, Iterable
from typing import Any

from nagio.errors import NagValueError
from nagio.fortran.editing import compiled
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.kinds import type_of

HELD_CHARACTERS = 1 << 20
"""A statement with less text than this is written only once all of it has been made."""

_LATER_PIECE = 1 << 16


class TextOutput:
    """Turns the values of one statement into text. A subclass says how."""

    def __init__(self, spill: Callable[[str], None]) -> None:
        self._spill = spill
        self._pieces: list[str] = []
        self._held, self._most = 0, HELD_CHARACTERS

    def put_all(self, values: Iterable[Any]) -> None:
        for value in values:
            if not isinstance(value, Block):
                self._put_scalar(value)
                continue
            done = 0
            while done < value.count:
                start = done
                if compiled.editor and value.is_plain:
                    done = self._run(value, done)
                if done == start:
                    _, flat, index = value.place(done)
                    self._put_scalar(flat[index])
                    done += 1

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

    def _put_scalar(self, value: Any) -> None:
        if isinstance(value, bytes):
            value = value.decode(errors="surrogateescape")
        kind = type_of(value)
        if kind is int and int(value).bit_length() > 128:
            raise NagValueError(
                "An integer item has more than 128 bits, which no Fortran integer has."
            )
        self._put(value, kind)

    def _put(self, value: Any, kind: type) -> None:
        raise NotImplementedError

    def _run(self, block: Block, done: int) -> int:
        """Let the compiled code edit what it can. Returns how many values are then done."""
        raise NotImplementedError
