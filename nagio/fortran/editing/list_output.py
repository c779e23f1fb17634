"""List-directed WRITE: one record, however long, with gfortran's widths."""

import math
from collections.abc import Callable
from typing import Any

from nagio.fortran.editing import compiled, fields
from nagio.fortran.editing.format_control import Modes
from nagio.fortran.editing.format_parser import Descriptor
from nagio.fortran.editing.text_output import TextOutput
from nagio.fortran.items.blocks import Block

_INTEGER_WIDTHS = {1: 4, 2: 6, 4: 11, 8: 20}
_SINGLE = Descriptor("G", width=16, digits=9, exponent_digits=2)
_DOUBLE = Descriptor("G", width=25, digits=17, exponent_digits=3)
_DECIMAL_COMMA = str.maketrans(".,", ",;")


class ListOutput(TextOutput):
    """A blank precedes each value, but for a bare string after another."""

    stays = False

    def __init__(self, modes: Modes, spill: Callable[[str], None]) -> None:
        super().__init__(spill)
        self._modes = modes
        self._after_string = False

    def finish(self, advance: bool) -> None:
        self.emit("\n" * advance)

    def _put(self, value: Any, kind: type) -> None:
        is_bare = kind is str and not self._modes.delimiter
        blank = "" if is_bare and self._after_string else " "
        self.emit(blank + constant(value, kind, self._modes))
        self._after_string = is_bare

    def _run(self, block: Block, done: int) -> int:
        done, text = compiled.editor.write_list(block.arrays, done)
        self._after_string &= not text
        self.emit(text.replace(".", ",") if self._modes.decimal_comma else text)
        return int(done)


def constant(value: Any, kind: type, modes: Modes) -> str:
    if kind is str:
        quote = modes.delimiter or ""
        return quote + str.replace(value, quote, 2 * quote) + quote if quote else str.__str__(value)
    if kind is bool:
        return "T" if value else "F"
    if kind is int:
        return str(int(value)).rjust(_INTEGER_WIDTHS[fields.integer_bytes(value)])
    text = _real(value) if kind is float else _complex(value)
    return text.translate(_DECIMAL_COMMA) if modes.decimal_comma else text


def _real(value: Any, extra_digits: int = 0) -> str:
    descriptor = _SINGLE if fields.is_single(value) else _DOUBLE
    number, digits = float(value), descriptor.digits or 0
    if math.isfinite(number) and fields.general_decimals(abs(number), digits) is None:
        descriptor = descriptor._replace(name="ES", digits=digits - 1 + extra_digits)
    return fields.real(number, descriptor, scale=0, plus_sign=False)


def _complex(value: Any) -> str:
    parts = (_real(part, extra_digits=1).strip() for part in (value.real, value.imag))
    text = f"({','.join(parts)})".replace("Infinity", "Inf")
    return text.rjust(35 if fields.is_single(value) else 53)
