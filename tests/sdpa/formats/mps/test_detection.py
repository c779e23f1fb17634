"""Telling MPS from SDPA, after which either reader must still find the whole file."""

import gzip
import io

import pytest

import sdpa
from nagio.units.messages.reporter import Reporter
from sdpa.formats.mps.detection import identified
from sdpa.formats.mps.reader import read_mps
from tests import data as test_data
from tests.sdpa.formats import support as sdpa_files
from tests.sdpa.formats.mps.support import BASE, BASE_DATA, data_of


class Pipe(io.RawIOBase):
    """Gives a few bytes at a time, cannot seek, and may fail once."""

    def __init__(self, data, fails_at=None):
        self._data, self._fails_at = io.BytesIO(data), fails_at

    def readable(self):
        return True

    def readinto(self, buffer):
        if self._fails_at is not None and self._data.tell() >= self._fails_at:
            self._fails_at = None
            raise OSError("the line dropped")
        return self._data.readinto(memoryview(buffer)[:333])


LONG_COMMENTS = "* a remark\n" * 5000
STREAMS = {
    "pipe": lambda text: Pipe(text.encode()),
    "gzip": lambda text: Pipe(gzip.compress(text.encode())),
    "utf-16": lambda text: Pipe(text.encode("utf-16")),
    "text": io.StringIO,
    "wrapped": lambda text: io.TextIOWrapper(io.BytesIO(text.encode())),
}


def is_mps(data):
    with identified(sdpa_files.stream(data), Reporter("test")) as (_, verdict):
        return verdict


@pytest.mark.parametrize("kind", STREAMS)
@pytest.mark.parametrize("top", ["", LONG_COMMENTS], ids=["bare", "comments"])
def test_nothing_is_lost(kind, top):
    reporter = Reporter("test")
    text = top + BASE.replace("RHS\n", "RHS\n" + LONG_COMMENTS)
    with identified(STREAMS[kind](text), reporter) as (unit, verdict):
        assert verdict and data_of(read_mps(unit, reporter).model) == BASE_DATA
    text = top + sdpa_files.HEADER + LONG_COMMENTS + sdpa_files.ENTRIES
    with identified(STREAMS[kind](text), reporter) as (unit, verdict):
        assert not verdict
        assert sdpa_files.bits(sdpa.read(unit)) == sdpa_files.bits(sdpa_files.BASE_PROBLEM)


@pytest.mark.parametrize(
    "text",
    [BASE[BASE.index("ROWS") :], BASE.lower(), "A title\n" + BASE, "NAME x\n", "COLUMNS\n x y 1\n"],
)
def test_odd_and_faulty_mps_files_are_mps(text):
    assert is_mps(text)


@pytest.mark.parametrize("title", ["NAME foo\n", "Rows and columns\n", "* NAME\n* ROWS\n"])
def test_a_title_does_not_make_sdpa_mps(title):
    assert not is_mps(title + sdpa_files.BASE)


@pytest.mark.parametrize("row", test_data.rows("cases", "wild", "mps"))
def test_sample_files(row):
    with identified(row["path"], Reporter("test")) as (_, verdict):
        assert verdict == (".mps" in row["path"].name)


def test_an_endless_comment_is_not_kept():
    source = io.BytesIO(b"*" * (40 << 20))
    with identified(source, Reporter("test")) as (_, verdict):
        assert not verdict and source.tell() < 10 << 20


def test_a_failure_is_not_taken_for_the_end():
    source = Pipe(BASE.encode(), fails_at=333)
    with pytest.raises(sdpa.FormatError, match="line dropped"), identified(source, Reporter("t")):
        pass
