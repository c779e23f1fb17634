"""MPS files. Beyond not crashing, the two stores and the audit must agree."""

import io
import warnings
from unittest import mock

import numpy as np

import nagio
import sdpa
from nagio.units.compression import MAGIC_LENGTH, codec_for_content
from nagio.units.messages.reporter import Reporter
from sdpa.formats.mps.detection import identified
from sdpa.formats.mps.python_store import MpsStore
from sdpa.formats.mps.reader import audit_mps
from tests.sdpa.formats.mps import test_dialects as dialects
from tests.sdpa.formats.mps.support import outcome, with_end
from tests.sdpa.formats.mps.test_faults import CONE, FAULTS
from tests.sdpa.formats.support import pure_python, tuned

_TEXTS = [
    *dialects.FIXED_TWINS.values(),
    *dialects.FREE_TWINS.values(),
    dialects.BLANK_NAMES,
    dialects.LONG_NAMES,
    with_end(CONE),
    with_end("QMATRIX\n Y Y 2\n Y Z .5\n Z Y .5"),
    with_end(" BV BND X\n MI X\n FX OTHER Z 1\n UI BND X -1\n LI BND Z 1e30"),
    *(fault[-1] for fault in FAULTS[::4]),
]
SEEDS = [text.encode() if isinstance(text, str) else text for text in _TEXTS if len(text) < 2000]


def run(data):
    strict = len(data) % 2 == 0
    with pure_python(), mock.patch.object(MpsStore, "scan_columns", MpsStore.scan_rows):
        expected = outcome(data, strict=strict)  # by the sections alone
    chunks = tuned(chunk_size=1 + len(data) % 50 if len(data) % 5 == 0 else 4096)
    with pure_python() if len(data) % 7 < 2 else chunks:
        found = outcome(data, strict=strict)
    # How much of a damaged compressed stream comes through depends on the size of the reads.
    assert found == expected or codec_for_content(data[:MAGIC_LENGTH], "")
    refused = isinstance(expected, str)
    if strict:
        with identified(io.BytesIO(data), Reporter("fuzz")) as (unit, _):
            assert bool(audit_mps(unit, Reporter("fuzz"), 3).faults) == refused
        if not refused and b"CSECTION" not in data.upper():
            check_nag_layout(data)


def check_nag_layout(data):
    manager = nagio.FileObjManager()
    manager.advunit = manager.unit_from_fileobj(io.StringIO())
    unit = manager.unit_from_fileobj(io.BytesIO(data))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", nagio.NagWarning)
        found = sdpa.miqp_mps_read(unit, *[len(data)] * 6, [""] * 5, 1, manager)
    assert found.iccola[found.n] == found.nnz + 1 and found.iccolh[found.ncolh] == found.nnzh + 1
    assert np.all(found.bl <= found.bu) and np.all(found.bl < 1e20) and np.all(found.bu > -1e20)
    assert np.isfinite(found.a).all() and np.isfinite(found.h).all()
