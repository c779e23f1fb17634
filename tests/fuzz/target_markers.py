"""Fuzzes the markers of unformatted records."""

import struct

import numpy as np

from nagio.fortran import backspace, read
from nagio.fortran.editing import compiled
from tests.fuzz.editors import agree, attempt

SEEDS = [
    struct.pack("<iidi", 12, 7, 0.5, 12) * 3,
    struct.pack("<iiiidi", -4, 7, 4, 8, 0.5, -8) + bytes(8),
    struct.pack(">qidq", 12, 7, 0.5, 12),
]


def run(data):
    def job(manager):
        outcomes = []
        for items in ((int, float), (np.zeros((2, 2), "i2"),), (), (str,)):
            outcomes.append(attempt(read, 7, None, *items, io_manager=manager))
            if len(items) % 2:
                outcomes.append(attempt(backspace, 7, io_manager=manager))
        return outcomes

    wide = (
        {"convert": "big_endian", "record_marker": 8} if len(data) % 4 == 0 < len(data) % 8 else {}
    )
    agree(job, data, form="unformatted", **wide)

    # Only a file of ours takes the quick path, so it is given the same bytes here.
    array = np.zeros(1)
    if compiled.editor and (done := compiled.editor.read(data, 0, None, (int, array))):
        size = done[1]
        assert data[:4] == data[size - 4 : size] == struct.pack("i", size - 8)
        assert struct.pack("i", done[0]) + array.tobytes() == data[4:16]
