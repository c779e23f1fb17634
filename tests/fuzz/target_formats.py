"""Fuzzes formats: the first line is one, and the rest is data for it."""

import numpy as np

from nagio.fortran import interleave, read, write_internal
from tests.fuzz.editors import agree, attempt

SEEDS = [
    b"(1X,2(I3,:,F6.2),1P,E12.4E3/T5,A4,L2,BZ,Z4)\n 12 1.5\n",
    b"(*(G0,:,', '))\n",
    b"(SP,'a''b',3Habc,2/,TL2,I0.3,EN9.2,ES9.1,D9.2,G9.2,$)\n",
    b"(2I8,4G12.4)\n      12 -123456  1.5000E+00     -.5D-3\n1\n2\n3\n",
    b"(T18F8.1,DC,RU,100000(2PE400.40E9,TR3))text\n                 1,5\n 2\n",
    b"(3G3.1,BN/G9.0)\n  1 2 3  \r\n-1+2\r\n4\r\n5\r\n",
]

_REALS = np.array([0.1, -2.5e300, 0.0, 99999.95, 5e-324])


def run(data):
    line, _, records = data.partition(b"\n")
    fmt = line.decode(errors="surrogateescape")

    def job(manager):
        whole, reals, singles = np.zeros(2, "i4"), np.zeros(3), np.zeros(3, "f4")
        lists = ((whole, reals), (float, singles), (int,), (interleave(reals, singles),), (str,))
        outcomes = [attempt(read, 7, fmt, *items, io_manager=manager) for items in lists]
        lists = ((_REALS,), (-7, np.array([2**40, 0])), ([_REALS[:2]], 1), ("a", 1.5), (True,))
        return outcomes + [attempt(write_internal, fmt, *items) for items in lists]

    agree(job, records)
