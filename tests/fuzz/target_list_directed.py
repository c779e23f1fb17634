"""Fuzzes Fortran's READ: the data serves as a file for several statements, and as a format."""

import io
from contextlib import suppress

import numpy as np

from nagio import FileObjManager, NagException
from nagio.fortran import Character, backspace, read, read_internal, write_internal

SEEDS: list[bytes] = [
    b"1 -2, +3\n4/ rest\n",
    b"3*1.5 2* ,, 1d-3 1.0+100 .5E2 inf -nan(q)\r\n",
    b"'it''s' \"two\nlines\" bare 2*'x'\n",
    b"T .false. 2*t\r(1, -2e3) (\n1,\n2)\r",
    b"\xef\xbb\xbf  12 1.25E+02 T abc\n0003-1.5D-1F\n\x1a",
    "1 2.5 'a' t\n7\n".encode("utf-16"),
    b"(1X,2(I3,:,F6.2),1P,E12.4E3/T5,A4,L2,BZ,Z4)\n 12 1.5\n",
    b"(*(G0,:,', '))\n",
    b"(SP,'a''b',3Habc,2/,TL2,I0.3,EN9.2,ES9.1,D9.2,G9.2,$)\n",
]

_FORMATS = ["(I4,F9.2,L2,A)", "(BZ,2(1X,G5.1),T2,-2P,G9.3/)"]


def _item_lists():
    return [
        (int, np.zeros(3, dtype=np.int32)),
        (float, np.zeros(4, dtype=np.float32)),
        (str, Character(3), np.zeros(2, dtype="S2")),
        (bool, bool),
        (complex, np.complex64),
        (int, float, bool, str),
    ]


def run(data: bytes) -> None:
    """Raises only if READ does something other than succeed or raise one of our errors."""
    with FileObjManager() as manager:
        statements = [("*", items) for items in _item_lists()]
        statements += [(fmt, (int, float, bool, str)) for fmt in _FORMATS]
        for fmt, items in statements:
            unit = manager.register(io.BytesIO(data))
            for _ in range(2):
                with suppress(NagException):
                    read(unit, fmt, *items, io_manager=manager)
            backspace(unit, io_manager=manager)

    fmt, _, records = data.decode(errors="surrogateescape").partition("\n")
    with suppress(NagException):
        read_internal(records, fmt, int, float, int, float)
    for values in ((1, -2.5, 0.0, 1e300), ("a", True)):
        with suppress(NagException):
            write_internal(fmt, *values)
