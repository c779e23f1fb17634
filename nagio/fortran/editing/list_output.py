"""List-directed WRITE: one record, however long, with gfortran's widths."""

from collections.abc import Callable
from typing import Any

from nagio.fortran.editing import fields
from nagio.fortran.editing.format_parser import Descriptor
from nagio.fortran.editing.text_output import TextOutput
from nagio.fortran.items.reals import real_kind_of_value
from nagio.units.connections.specifiers import Modes

_INTEGER_WIDTHS = {1: 4, 2: 6, 4: 11, 8: 20, 16: 40}
_DECIMAL_COMMA = str.maketrans(".,", ",;")


class ListOutput(TextOutput):
    """A blank precedes each value, but for a bare string after another."""

    def __init__(self, modes: Modes, spill: Callable[[str], None]) -> None:
        super().__init__(spill)
        self._modes = modes
        self._after_string = False

    def finish(self, advance: bool) -> None:
        self.emit("\n" * advance)

    def _put(self, value: Any, kind: type) -> None:
        is_bare = kind is str and not self._modes.quote
        blank = "" if is_bare and self._after_string else " "
        self.emit(blank + constant(value, kind, self._modes))
        self._after_string = is_bare


def constant(value: Any, kind: type, modes: Modes) -> str:
    if kind is str:
        quote = modes.quote
        return quote + str.replace(value, quote, 2 * quote) + quote if quote else str.__str__(value)
    if kind is bool:
        return "T" if value else "F"
    if kind is int:
        digits = fields.integer(value, Descriptor("I", width=0), modes)
        return digits.rjust(_INTEGER_WIDTHS[fields.integer_bytes(value)])
    text = _real(value, modes) if kind is float else _complex(value, modes)
    return text.translate(_DECIMAL_COMMA) if modes.decimal_comma else text


def _real(value: Any, modes: Modes, extra_digits: int = 0) -> str:
    kind = real_kind_of_value(value)
    descriptor = Descriptor("G", 1, kind.width, kind.digits, kind.exponent_digits)
    if fields.needs_exponent(value, kind.digits, modes):
        descriptor = descriptor._replace(name="ES", digits=kind.digits - 1 + extra_digits)
    return fields.real(value, descriptor, 0, modes)


def _complex(value: Any, modes: Modes) -> str:
    parts = (_real(part, modes, extra_digits=1).strip() for part in (value.real, value.imag))
    text = f"({','.join(parts)})".replace("Infinity", "Inf")
    return text.rjust(2 * real_kind_of_value(value).width + 3)
