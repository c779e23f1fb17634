"""The compiled editor, if there is one, and formats in the form that it takes.

It moves runs of plain numbers straight into or out of the caller's arrays, and stops before
anything else. So it changes the speed, and never a result or an error.
"""

import functools
from array import array
from typing import Any

from nagio import native
from nagio.fortran.editing.format_parser import Descriptor, Format, parse

editor: Any = native.load("nagio.native._editor")

LIST_DIRECTED = b""

# In the order of `Code` in native/editor/program.hpp. Any other descriptor is left to Python.
_CODES = "? I F E D ES G A ' X TL T P SP SS BN BZ DC DP / : ( )".split()  # noqa: SIM905
_SYNONYMS = {"TR": "X", "S": "SS"}
_WIDEST, _MOST_DIGITS = 400, 40


@functools.lru_cache(maxsize=1024)
def program(fmt: str) -> bytes:
    """Five 64-bit numbers for each descriptor and for the end, and then the strings."""
    if fmt.strip() == "*":
        return LIST_DIRECTED
    return _assembled(parse(fmt))


def _assembled(format: Format) -> bytes:
    numbers, strings = array("q"), bytearray()
    start = 5 * 8 * (len(format.descriptors) + 1)
    for descriptor in format.descriptors:
        code = _code(descriptor)
        rest = [-1 if number is None else number for number in descriptor[2:5]]
        if _CODES[code] == "'":
            rest[:2] = len(descriptor.text), start + len(strings)
            strings += descriptor.text.encode()
        numbers.extend((code, descriptor.repeat, *rest))
    numbers.extend((len(_CODES), 1, -1 if format.reversion is None else format.reversion, -1, -1))
    return numbers.tobytes() + strings


def _code(descriptor: Descriptor) -> int:
    name, text = _SYNONYMS.get(descriptor.name, descriptor.name), descriptor.text
    is_plain = text.isascii() and (text.isprintable() or not text)
    if name in ("I", "F", "E", "D", "ES", "G", "P"):
        widest = _MOST_DIGITS if name == "P" else _WIDEST
        digits = max(descriptor.digits or 0, descriptor.exponent_digits or 0)
        is_plain = abs(descriptor.width or 0) <= widest and digits <= _MOST_DIGITS
    return _CODES.index(name) if is_plain and name in _CODES else 0
