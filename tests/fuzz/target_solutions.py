"""Solution files of both layouts."""

import contextlib
import io
import warnings

import nagio
import sdpa
from tests.sdpa.formats.support import BASE_PROBLEM, tuned

_MATRIX = b"{\n{ {+2.5e+00,+1.0e+00 },\n  {+1.0e+00,+4.0e-01 }   }\n{+9.3e-07,+4.0e-01}\n}\n"
SEEDS = [
    b"2.5\n0.4\n",
    b"2.500000000000e+00 0.4\n1 1 1 1 2.5\n1 1 1 2 1\n1 2 2 2 .4\n2 1 1 2 -1.6\n2 2 2 2 1e-9\n",
    b"SDPA start\nphase.value = pdOPT\nIteration = 3\nobjValPrimal = 4.1\nxVec = \n{2.5,0.4}\n"
    b"xMat = \n%syMat = \n%s" % (_MATRIX, _MATRIX),
    b"xVec = {1,2}\nxMat =\nNOPRINT\nyMat =\nNOPRINT\n",
]


def run(data):
    with warnings.catch_warnings(), contextlib.suppress(nagio.NagException):
        warnings.simplefilter("ignore", nagio.NagWarning)
        with tuned(chunk_size=1 + len(data) % 50):
            solution = sdpa.read_solution(io.BytesIO(data), BASE_PROBLEM)
        assert solution.x.shape == (2,)
