"""Fuzzes `read_table`, and the READs of text that take the rest of a record."""

import io
import re
import warnings

from nagio import NagException
from nagio.fortran import read, read_table, rest, stored_as
from nagio.fortran.records.sources import InternalFile
from nagio.fortran.undeclared.tables.columns import RowInput, RowLayout
from nagio.units.connections.specifiers import NO_MODES
from tests.fuzz.editors import agree, attempt

SEEDS = [
    b"AB 100-12.2 T\nD    7*****\n\n1,2.5,3\r\n",
    "é€  1  2.5 F rest\n 1 2*3 (1,2) 'a b' 1d3 /\n".encode(),
]
_FORMATS = ["(A3,I3,F5.1,L2,A)", "(2I2,BZ,1P,E6.1/T3,Z2,TL4,DC,G4.1)", "(3F3.0)"]
_READS = [
    ("*", int, rest(float)),
    ("*", rest(str)),
    ("*", stored_as(float, "real(16)"), rest(complex)),
    ("(Q,I,*(F3))", int, int, rest(float)),
]


def table_rows(source, fmt, **keywords):
    with warnings.catch_warnings(action="ignore"):
        return read_table(source, fmt, **keywords).tolist()


def run(data):
    fmt = _FORMATS[len(data) % len(_FORMATS)]
    agree(lambda manager: attempt(table_rows, 7, fmt, io_manager=manager), data)
    if not re.search(rb"[0-9]{4}\*", data):  # or the repeats would take all the time
        agree(
            lambda manager: [
                attempt(read, 7, *statement, whole_record=True, io_manager=manager)
                for statement in _READS
            ],
            data,
        )
    if data.isascii() and not set(data) & set(b"\0\x1a\t"):
        check_row_by_row(data.decode(), fmt)


def check_row_by_row(text, fmt):
    try:
        rows = table_rows(io.StringIO(text), fmt)
    except NagException:
        return
    lines, types = (
        InternalFile(text.replace("\r\r\n", "\n") + "\n\n\n"),
        RowLayout(fmt, NO_MODES).types,
    )
    for row in rows:
        reader = RowInput(lines, fmt, NO_MODES)
        assert repr(row) == repr(tuple(map(reader.cell, types)))
