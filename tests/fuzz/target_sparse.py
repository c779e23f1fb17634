"""Sparse files. Beyond not crashing, the two scanners and the audit must agree."""

import io

from nagio.units.compression import MAGIC_LENGTH, codec_for_content
from nagio.units.messages.reporter import Reporter
from sdpa.formats.problems.audit import audit
from tests import data as test_data
from tests.sdpa.formats.support import outcome, pure_python, tuned

SEEDS = [path.read_bytes() for path in sorted(test_data.CASES.glob("*.dat*"))]


def agree(data, **options):
    with pure_python():
        expected = outcome(data, **options)
    with tuned(chunk_size=1 + len(data) % 50, piece_size=1 + len(data) % 23, threads=2):
        found = outcome(data, **options)
    # How much of a damaged compressed stream comes through depends on the size of the reads.
    assert found == expected or codec_for_content(data[:MAGIC_LENGTH])
    return expected


def run(data):
    agree(data, format="sparse", duplicates=("error", "sum", "last")[len(data) % 3])
    refused = isinstance(agree(data, strict=True), str)
    assert bool(audit(io.BytesIO(data), Reporter("fuzz"), 3).faults) == refused
