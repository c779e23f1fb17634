"""Fuzzes the markers of unformatted records."""

import struct

import numpy as np

from nagio.fortran import backspace, read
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
            result, arrays = attempt(read, 7, None, *items, io_manager=manager)
            outcomes.append((result, "Bad data" in result or arrays))  # which leaves them undefined
            if len(items) % 2:
                outcomes.append(attempt(backspace, 7, io_manager=manager))
        return outcomes

    wide = (
        {"convert": "big_endian", "record_marker": 8} if len(data) % 4 == 0 < len(data) % 8 else {}
    )
    agree(job, data, form="unformatted", **wide)
