"""The compiled editor, if there is one, and formats in the form that it takes.

One rule chooses between it and its Python twin: if `editor` is there, it does every statement.
"""

import functools
from array import array
from typing import Any

from nagio import native
from nagio.fortran.editing.format_parser import Format, parse

editor: Any = native.load("nagio.native._editor")

# In the order of `Code` in native/editor/editing/program.hpp.
_CODES = (  # noqa: SIM905
    "I B O Z F E D EN ES G L A Q DT ' X TL T P S SP SS BN BZ DC DP RU RD RZ RN RC RP $ / : ( ) end"
).split()
_SYNONYMS = {"TR": "X"}
_NUMBERS = 5


@functools.lru_cache(maxsize=1024)
def program(fmt: str) -> bytes:
    """Five 64-bit numbers for each descriptor and for the end, and then the strings."""
    return _assembled(parse(fmt))


def _assembled(format: Format) -> bytes:
    numbers, strings = array("q"), bytearray()
    start = _NUMBERS * numbers.itemsize * (len(format.descriptors) + 1)
    for descriptor in format.descriptors:
        given = descriptor.width, descriptor.digits, descriptor.exponent_digits
        rest = [-1 if number is None else number for number in given]
        if descriptor.name in ("'", "DT"):
            text = descriptor.text.encode("utf-8", "surrogateescape")
            rest = [len(text), start + len(strings), len(descriptor.v_list)]
            strings += text + array("i", descriptor.v_list).tobytes()
        code = _CODES.index(_SYNONYMS.get(descriptor.name, descriptor.name))
        numbers.extend((code, descriptor.repeat, *rest))
    reversion = -1 if format.reversion is None else format.reversion
    numbers.extend((_CODES.index("end"), 1, reversion, format.moves_back, -1))
    return numbers.tobytes() + strings
