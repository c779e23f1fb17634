"""Fuzzes the search for a binary file's layout, its outline, and the other types of record."""

import io
import struct
from decimal import Decimal

import numpy as np

from nagio import FileObjManager, NagException
from nagio.fortran import backspace, read, read_records, rest, stored_as
from nagio.fortran.undeclared.binary import recipe
from nagio.fortran.undeclared.binary.outline import FileOutline
from nagio.fortran.undeclared.binary.walking import RecordWalker
from nagio.units import access
from tests.fuzz.editors import agree, attempt
from tests.nagio.streams import Dribble

SEEDS = [
    struct.pack("<iidi", 12, 7, 0.5, 12) * 3 + struct.pack("<i4si", 4, b"text", 4),
    struct.pack("<iiiidi", -4, 7, 4, 8, 0.5, -8) + bytes(8),
    struct.pack(">qddq", 16, 7, 0.5, 16) * 2,
    struct.pack("<hhd", 10, 1, 0.5) + struct.pack("<hhii", 10, 2, 1, 2),
]
_UNITS = [
    {"convert": "ibm"},
    {"convert": "vaxd", "recordtype": "segmented"},
    {"convert": "vaxg", "recordtype": "fixed", "recl": 16},
    {"recordtype": "stream_lf"},
    {"convert": "big_endian", "record_marker": 8},
]


def sound_records(stream):
    found = []
    try:
        found.extend(record.data for record in read_records(stream))
    except NagException:
        return found, False
    return found, True


def run(data):
    records, is_whole = sound_records(io.BytesIO(data))
    assert sound_records(Dribble(data, 50)) == (records, is_whole)
    if records and len(data) < 400 and len(data) % 3 == 0:
        with access.reading(io.BytesIO(data), FileObjManager()) as connection:
            outline = FileOutline(RecordWalker(connection))
        assert (outline.records, outline.fault is None) == (len(records), is_whole)
        program = recipe.python_for(outline, "file").replace("'file'", "stream")
        exec(program, {"stream": io.BytesIO(data)})

    def job(manager):
        wide = stored_as(float, "real(16)"), stored_as(Decimal, "real(10)")
        outcomes = []
        for items in ((np.float32, rest(float)), (np.zeros(1, "c8"), float), wide, (rest(bool),)):
            outcomes.append(attempt(read, 7, None, *items, whole_record=True, io_manager=manager))
            if len(items) % 2:
                outcomes.append(attempt(backspace, 7, io_manager=manager))
        return [outcome for outcome, _ in outcomes]

    agree(job, data, form="unformatted", **_UNITS[len(data) % len(_UNITS)])
