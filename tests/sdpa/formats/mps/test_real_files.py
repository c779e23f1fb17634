"""Netlib's problems and some of HiGHS's, against their published sizes and HiGHS's reader."""

import io
import os
import threading

import numpy as np
import pytest

import nagio
import sdpa
from nagio.units.messages.reporter import Reporter
from sdpa.formats.mps.reader import read_mps
from tests import data as test_data
from tests.sdpa.formats.mps.support import assert_equals_highs, outcome, text_of
from tests.sdpa.formats.support import needs_compiled, pure_python

pytestmark = pytest.mark.parametrize("row", test_data.rows("mps"))
BLANKS = [""] * 5


def assert_sizes(unit, manager, row):
    data = sdpa.miqp_mps_read(unit, 2000, 1000, 20000, 10, 10, 20, BLANKS, io_manager=manager)
    entries = np.count_nonzero(data.irowa[: data.nnz] != data.iobj)
    assert [data.n, data.m - 1, entries] == [int(row[k]) for k in ("variables", "rows", "entries")]


def test_sizes_from_a_path(row):
    manager = nagio.FileObjManager()
    unit = manager.open(row["path"])
    assert_sizes(unit, manager, row)
    manager.close(unit)


def test_sizes_from_a_pipe(row):
    output, into = os.pipe()

    def feed():
        with open(into, "wb") as pipe:
            pipe.write(row["path"].read_bytes())

    feeder = threading.Thread(target=feed)
    feeder.start()
    manager = nagio.FileObjManager()
    with open(output, "rb") as pipe:
        assert_sizes(manager.unit_from_fileobj(pipe), manager, row)
    feeder.join()


def test_sizes_from_a_fake_file(row, request):
    text = text_of(row["path"])
    request.getfixturevalue("fs").create_file("/fake/problem.mps", contents=text)
    manager = nagio.FileObjManager()
    with open("/fake/problem.mps") as file:
        assert_sizes(manager.unit_from_fileobj(file), manager, row)


def test_the_arrays_equal_those_of_highs(row, tmp_path):
    text = text_of(row["path"])
    (tmp_path / "plain.mps").write_bytes(text)
    reading = read_mps(io.BytesIO(text), Reporter("test"))
    assert not reading.warnings
    assert_equals_highs(reading.model, tmp_path / "plain.mps")


@needs_compiled
def test_the_two_stores_agree(row):
    with pure_python():
        expected = outcome(text_of(row["path"]))
    assert outcome(text_of(row["path"])) == expected
