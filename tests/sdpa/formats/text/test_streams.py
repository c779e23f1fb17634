"""The same data from every kind of stream, and clean ends when a stream or the user gives up."""

import bz2
import concurrent.futures
import gzip
import io
import lzma
import multiprocessing
import os
import threading
import zipfile

import numpy as np
import pytest

import nagio
import sdpa
from sdpa.formats.text import sliding_buffer as window
from tests.sdpa.formats.support import BASE, BASE_PROBLEM, bits, random_problem, tuned, written

PROBLEM = random_problem(np.random.default_rng(3), 9, 9, 20, integers=False)
TEXT = written(PROBLEM)


class Trickle:
    def __init__(self, data):
        self._inner = io.BytesIO(data) if isinstance(data, bytes) else io.StringIO(data)

    def read(self, size):
        return self._inner.read(1)


class Endless:
    """`start`, and then `filler` for ever, or else the exception `filler`."""

    def __init__(self, start, filler):
        self._start, self._filler = start, filler

    def read(self, size):
        data, self._start = self._start[:size], self._start[size:]
        if not data and isinstance(self._filler, BaseException):
            raise self._filler
        return data or self._filler * size


def saved(data, mode, opener=None):
    with open("/problem", "wb") as file:
        file.write(data)
    return (opener or open)("/problem", mode)


def zip_member():
    with zipfile.ZipFile("/all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("problem", TEXT)
    return zipfile.ZipFile("/all.zip").open("problem")


SOURCES = {
    "fake text file": lambda: saved(TEXT, "r"),
    "fake text file in another encoding": lambda: saved(b"* \xf6\n" + TEXT, "r"),
    "fake binary file": lambda: saved(TEXT, "rb"),
    "StringIO": lambda: io.StringIO("\ufeff* \u00f6\n" + TEXT.decode()),
    "BytesIO": lambda: io.BytesIO(TEXT),
    "a byte at a time": lambda: Trickle(TEXT),
    "a character at a time": lambda: Trickle(TEXT.decode()),
    "UTF-16, a byte at a time": lambda: Trickle(TEXT.decode().encode("utf-16")),
    "gzip, a byte at a time": lambda: Trickle(gzip.compress(TEXT)),
    "gzip.open": lambda: saved(gzip.compress(TEXT), "rt", gzip.open),
    "packed bzip2": lambda: saved(bz2.compress(TEXT), "rb"),
    "packed xz": lambda: saved(lzma.compress(TEXT), "r"),
    "zip member": zip_member,
}


def assert_gives_problem(stream):
    manager = nagio.FileObjManager()
    room = PROBLEM.nvar, 100, PROBLEM.nnz
    data = sdpa.sdp_read_sdpa(manager.unit_from_fileobj(stream), *room, io_manager=manager)
    for name in ("cvec", "nnza", "irowa", "icola", "a"):
        assert getattr(data, name).tobytes() == getattr(PROBLEM, name).tobytes()


@pytest.mark.parametrize("name", SOURCES)
def test_every_kind_of_stream(fs, name):
    assert_gives_problem(SOURCES[name]())


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_real_file_and_pipe(tmp_path, mode):
    (tmp_path / "problem").write_bytes(TEXT)
    with open(tmp_path / "problem", mode) as file:
        assert_gives_problem(file)

    def feed():
        with open(inlet, "wb") as pipe:
            pipe.write(TEXT)

    outlet, inlet = os.pipe()
    threading.Thread(target=feed).start()
    with open(outlet, mode) as pipe:
        assert_gives_problem(pipe)


def test_reading_starts_where_the_stream_stands(fs):
    with saved(b"title\n" + BASE.encode(), "r") as file:
        file.readline()
        assert sdpa.read(file, strict=True) == BASE_PROBLEM
        assert file.read() == ""


def test_failing_stream_gives_its_line_and_cause():
    failure = ConnectionResetError("link down")
    with pytest.raises(sdpa.FormatError, match="link down") as caught:
        sdpa.read(Endless(BASE.encode()[:-4], failure))
    assert (caught.value.errno, caught.value.line, caught.value.__cause__) == (20, 10, failure)


def test_fault_before_a_failure_wins():
    with pytest.raises(sdpa.FormatError) as caught:
        sdpa.read(Endless(BASE.replace("2.5", "nan").encode(), OSError()))
    assert caught.value.errno == 3


@pytest.mark.parametrize("start", [b"", b"* ", BASE.encode()])
@pytest.mark.parametrize(
    ("filler", "words"), [(b"\0", "binary"), (b" ", "blanks"), (b"\n", "blanks")]
)
def test_endless_streams_are_refused(monkeypatch, start, filler, words):
    monkeypatch.setattr(window, "MOST_BLANKS", 1 << 20)
    with pytest.raises(sdpa.FormatError, match=words):
        sdpa.read(Endless(start, filler))


def test_interrupt_leaves_no_unit_or_thread():
    manager, threads = nagio.FileObjManager(), threading.active_count()
    with tuned(chunk_size=500, piece_size=50), pytest.raises(KeyboardInterrupt):
        sdpa.read(Endless(TEXT, KeyboardInterrupt()), io_manager=manager, format="sparse")
    assert repr(manager) == repr(nagio.FileObjManager()) and threading.active_count() == threads


def test_threads_read_their_own_data():
    problems = [random_problem(np.random.default_rng(seed)) for seed in range(64)]
    with tuned(piece_size=50), concurrent.futures.ThreadPoolExecutor(8) as pool:
        results = pool.map(lambda problem: sdpa.read(io.BytesIO(written(problem))), problems)
        assert list(map(bits, results)) == list(map(bits, problems))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_reading_after_a_fork():
    with tuned(piece_size=50):
        assert sdpa.read(io.BytesIO(TEXT)) == PROBLEM
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map_async(sdpa.read, [io.BytesIO(TEXT)] * 2).get(60) == [PROBLEM] * 2
