"""Forked workers and their parent on one inherited unit: every record is right, or is refused."""

import gzip
import multiprocessing
import os
import tempfile
from pathlib import Path

import numpy as np
import pytest

from nagio import UnitError, default_manager
from nagio.fortran import (
    EndOfFileError,
    backspace,
    close_unit,
    inquire,
    open_unit,
    read,
    rewind,
    write,
)

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork"),
    pytest.mark.filterwarnings("ignore:This process .* is multi-threaded"),
    pytest.mark.usefixtures("in_scratch_folder"),
]

COUNT = int(os.environ.get("NAGIO_TEST_RECORDS", 60))
TARGETS = {
    "path": lambda: "data",
    "gzip path": lambda: "data.gz",
    "binary file": lambda: open("data", "w+b"),  # noqa: SIM115
    "raw file": lambda: open("data", "w+b", buffering=0),  # noqa: SIM115
    "text file": lambda: open("data", "w+"),  # noqa: SIM115
    "nameless file": tempfile.TemporaryFile,
}
FORMS = {
    "lines": ({}, "(2I8)"),
    "records": ({"form": "unformatted"}, None),
    "stream": ({"access": "stream"}, None),
    "text stream": ({"access": "stream", "form": "formatted"}, "(2I8)"),
}


def side_by_side(work, workers=3):
    """Run `work` in the parent, as worker 0, and in children. None of them may fail."""
    context = multiprocessing.get_context("fork")
    start = context.Barrier(workers)

    def run(worker):
        start.wait(60)
        work(worker)

    children = [context.Process(target=run, args=[k], daemon=True) for k in range(1, workers)]
    for child in children:
        child.start()
    run(0)
    for child in children:
        child.join(60)
    assert [child.exitcode for child in children] == [0] * len(children)


def in_a_child(work):
    side_by_side(lambda worker: worker and work(), 2)


def all_records(fmt):
    rewind(7)
    records = []
    with pytest.raises(EndOfFileError):
        while True:
            records.append(read(7, fmt, int, int))
    return records


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("target", TARGETS)
def test_all_append_and_then_all_read(target, form):
    specifiers, fmt = FORMS[form]
    write(open_unit(7, TARGETS[target](), **specifiers), fmt, -1, -1)

    def append(worker):
        for number in range(COUNT):
            write(7, fmt, worker, number)
            if number % 50 == 49:
                inquire(7)

    side_by_side(append)
    write(7, fmt, 3, 0)
    records = all_records(fmt)
    expected = [(-1, -1), *((worker, k) for worker in range(3) for k in range(COUNT)), (3, 0)]
    assert sorted(records, key=lambda record: record[0]) == expected

    def read_on(worker):
        assert [read(7, fmt, int, int) for _ in records[1:]] == records[1:]
        assert all_records(fmt) == records

    rewind(7)
    read(7, fmt, int, int)
    side_by_side(read_on)


@pytest.mark.parametrize("mode", ["w", "wb", "a", "w+"])
def test_a_log_that_its_owner_writes_too(mode):
    with open("log", mode) as log:
        default_manager.register(log, 7)
        side_by_side(lambda worker: [write(7, "(I0)", worker) for _ in range(COUNT)])
        log.write(b"3\n" if "b" in mode else "3\n")
    assert sorted(Path("log").read_text().split()) == sorted("012" * COUNT + "3")


@pytest.mark.parametrize("name", ["data", "data.gz"])
@pytest.mark.parametrize("old", ["", "old\n" * 9])
def test_workers_that_begin_a_file(name, old):
    Path(name).write_bytes(gzip.compress(old.encode()) if name != "data" else old.encode())
    open_unit(7, name)
    in_a_child(lambda: write(7, "(2I8)", 1, 1))
    in_a_child(lambda: write(7, "(2I8)", 2, 2))
    write(7, "(2I8)", 0, 0)
    assert all_records("*") == [(1, 1), (2, 2), (0, 0)]


@pytest.mark.parametrize("name", ["data", "data.gz"])
def test_large_records_stay_whole(name):
    open_unit(7, name, form="unformatted")
    side_by_side(lambda k: [write(7, None, np.full(200_000, k)) for _ in range(3)])
    rewind(7)
    values, firsts = np.empty(200_000, int), []
    for _ in range(9):
        read(7, None, values)
        firsts += np.unique(values).tolist()
    assert sorted(firsts) == [0, 0, 0, 1, 1, 1, 2, 2, 2]


@pytest.mark.parametrize("how", ["rec", "formatted rec", "pos"])
@pytest.mark.parametrize("target", [name for name in TARGETS if name != "gzip path"])
def test_records_at_their_own_places(target, how):
    fmt = "(2I4)" if how == "formatted rec" else None
    specifiers = {"access": "stream"} if how == "pos" else {"access": "direct", "recl": 8}
    open_unit(7, TARGETS[target](), form="formatted" if fmt else "unformatted", **specifiers)

    def at(number):
        return {"pos": 8 * number + 1} if how == "pos" else {"rec": number + 1}

    def fill(worker):
        for number in range(worker, 3 * COUNT, 3):
            write(7, fmt, worker, number, **at(number))
            assert read(7, fmt, int, int, **at(number)) == (worker, number)

    def check(worker):
        for number in np.random.default_rng(worker).permutation(3 * COUNT).tolist():
            assert read(7, fmt, int, int, **at(number)) == (number % 3, number)

    write(7, fmt, 0, 0, **at(3 * COUNT))
    side_by_side(fill)
    side_by_side(check)


@pytest.mark.parametrize("target", ["path", "binary file"])
def test_a_parent_sees_each_change_that_a_lasting_worker_makes(target):
    open_unit(7, TARGETS[target](), access="direct", recl=4)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        for number in range(5):
            pool.apply(write, (7, None, number), {"rec": 1})
            assert [read(7, None, int, rec=1) for _ in range(3)] == [number] * 3
            write(7, None, -number, rec=1)
            assert pool.apply(read, (7, None, int), {"rec": 1}) == -number


@pytest.mark.parametrize("target", ["path", "gzip path", "binary file"])
def test_a_write_that_would_cut_off_another_s_records_is_refused(target):
    write(open_unit(7, TARGETS[target]()), "(2I8)", 0, 0)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        backspace(7)
        pool.apply(write, (7, "(2I8)", 1, 1))
        with pytest.raises(UnitError, match="written by another process"):
            write(7, "(2I8)", 2, 2)
    assert all_records("*") == [(0, 0), (1, 1)]
    rewind(7)
    write(7, "(2I8)", 3, 3)
    assert all_records("*") == [(3, 3)]


def test_the_owner_of_a_file_may_still_move_it():
    with open("data", "w+b") as file:
        write(default_manager.register(file, 7), "(2I8)", 0, 0)
        in_a_child(lambda: write(7, "(2I8)", 1, 1))
        for number in (2, 3):
            write(7, "(2I8)", 9, 9)
            file.seek(0)
            write(7, "(2I8)", number, number)
        assert all_records("*") == [(3, 3)]


@pytest.mark.parametrize("opener", [open, gzip.open])
def test_a_file_object_that_only_reads(opener):
    with opener("data", "wt") as file:
        file.writelines(f"{number} {hash((number, 1)) % 10**9}\n" for number in range(20 * COUNT))

    def check(worker):
        assert [read(7, "*", int) for _ in range(1, 20 * COUNT)] == list(range(1, 20 * COUNT))

    with opener("data", "rt") as file:
        read(default_manager.register(file, 7))
        side_by_side(check)


@pytest.mark.parametrize("in_memory", [100, 10**7])
def test_a_child_may_read_a_scratch_file_but_not_write_it(monkeypatch, in_memory):
    monkeypatch.setattr("nagio.units.files.spooling.IN_MEMORY", in_memory)
    open_unit(7, status="scratch", access="direct", recl=2000)
    for number in range(1, COUNT):
        write(7, None, number, rec=number)

    def use(worker):
        for number in np.random.default_rng(worker).permutation(range(1, COUNT)).tolist():
            assert read(7, None, int, rec=number) == number
        if worker:
            with pytest.raises(UnitError, match="scratch file"):
                write(7, None, 0, rec=1)

    side_by_side(use)


def test_a_child_cannot_write_through_its_parent_s_compressor():
    def refused():
        with pytest.raises(UnitError, match="open the path"):
            write(7, "(A)", "child")

    with gzip.open("data.gz", "wt") as file:
        write(default_manager.register(file, 7), "(A)", "parent")
        in_a_child(refused)
        close_unit(7)
    assert gzip.decompress(Path("data.gz").read_bytes()) == b"parent\n"
