"""Complex sparse files. Beyond not crashing, the runs of plain lines must agree with the parser."""

import io
import warnings
from unittest import mock

import sdpa
from sdpa.formats.problems import complex_entries

_HEADER = b'" A title\n2\n2\n3 -2\n1.0 -0.5\n'
SEEDS = [
    _HEADER + b"0 1 1 1 1+0j\n0 1 1 2 0.5-2j\n1 1 2 3 -0-1e-05j\n1 2 2 2 3.0\n2 1 1 3 1j\n",
    _HEADER + b"0 1 2 1 (1+2j)\r\n0 1 1 2 1-2im\r\n2 1 3 3 1D0 * a remark\r\n*INTEGER\n*1\n",
]


def outcome(data):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            rule = ("error", "sum", "last")[len(data) % 3]
            problem = sdpa.read_complex(io.BytesIO(data), duplicates=rule)
        except sdpa.FormatError as error:
            return error.errno, error.line, error.detail
    return problem, [warning.message.detail for warning in caught]


def run(data):
    with mock.patch.object(complex_entries, "_SHORTEST_RUN", 0):
        expected = outcome(data)
    assert outcome(data) == expected
