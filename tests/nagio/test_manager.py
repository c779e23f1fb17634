"""Numbers, ownership and the life of a unit."""

import bz2
import gc
import gzip
import io
import lzma
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pyfakefs.fake_filesystem_unittest import Patcher

import nagio
from nagio import FileObjManager, UnitError, UnitInfo, fortran
from nagio.units import access
from tests.benchmarks import unit_leaks
from tests.nagio import streams
from tests.systems import needs_devices, not_on_windows


def content(unit, manager):
    with access.reading(unit, manager) as connection:
        return b"".join(iter(lambda: connection.read(100), b""))


def test_one_object_or_several():
    first, second, third = (io.StringIO("a\nb\n") for _ in range(3))
    manager = FileObjManager([first, second])
    units = manager.register((first, second, third))
    assert len(set(units)) == 3 and min(units) > 1000
    assert manager.register(third) == manager.unit_from_fileobj(third) == units[2]
    assert manager.fileobj_from_unit(np.int32(units[0])) is first
    assert str(units[2] + 1) in repr(FileObjManager(first))
    assert first.tell() == 0


def test_picking_a_number(manager):
    stream = io.BytesIO()
    assert manager.register(stream, unit=42) == manager.unit_from_fileobj(stream) == 42
    assert manager.register(io.BytesIO(), unit=2**30) == 2**30
    for unit in (-1, 2**30 + 1):
        with pytest.raises(nagio.NagValueError, match="0 to 1073741824"):
            manager.register(stream, unit=unit)
    with pytest.raises(nagio.NagValueError, match="One unit"):
        manager.register([stream, io.BytesIO()], unit=1)


@pytest.mark.parametrize("thing", [3, None, "path", io.StringIO, [io.StringIO(), 3]])
def test_what_is_not_a_stream_is_refused(manager, thing):
    with pytest.raises(nagio.NagTypeError, match="not a stream"):
        manager.register(thing)
    assert access.table_of(manager).units() == []


def test_a_path_is_opened_for_reading(any_disk, manager):
    Path("file").write_bytes(b"data")
    unit = manager.unit_from_fileobj(Path("file"))
    assert content(unit, manager) == b"data"
    assert manager.inquire(unit) == UnitInfo(unit, True, "file", False, True, False, True, True)
    manager.rewind(unit)
    assert content(unit, manager) == b"data"
    manager.close(unit)
    assert manager.inquire(unit) == UnitInfo(unit)


@not_on_windows("a name cannot hold a control character")
def test_a_missing_file(any_disk, manager):
    with pytest.raises(FileNotFoundError, match=r"'no\\x1bfile' for reading") as caught:
        manager.open("no\x1bfile")
    assert isinstance(caught.value, UnitError)


@pytest.mark.parametrize("codec", [gzip, bz2, lzma])
def test_compression_is_told_by_content(any_disk, manager, codec):
    Path("packed.txt").write_bytes(codec.compress(b"data"))
    Path("plain.gz").write_bytes(b"BZh data")
    assert content(manager.open("packed.txt"), manager) == b"data"
    assert content(manager.open("plain.gz"), manager) == b"BZh data"


@needs_devices
def test_compression_is_undone_on_a_pipe(manager):
    with streams.pipe(gzip.compress(b"data")) as pipe:
        unit = manager.open(f"/dev/fd/{pipe.fileno()}")
        assert content(unit, manager) == b"data"
        assert not manager.inquire(unit).seekable


def test_the_standard_units_are_looked_up_at_each_use(manager, monkeypatch):
    for unit, name in ((5, "stdin"), (6, "stdout"), (0, "stderr"), (9, "stdout")):
        monkeypatch.setattr(sys, name, stream := io.StringIO())
        assert manager.fileobj_from_unit(unit) is stream


def test_close_restores_a_preconnected_unit(manager):
    stream = io.StringIO()
    manager.register(stream, unit=6)
    assert manager.fileobj_from_unit(6) is stream
    for _ in range(2):
        manager.close(6)
        assert manager.fileobj_from_unit(6) is sys.stdout and not sys.stdout.closed


def test_connecting_a_number_in_use_disconnects_it(any_disk, manager):
    owned = manager.fileobj_from_unit(manager.open("file", "w", unit=42))
    manager.register(theirs := io.BytesIO(), unit=42)
    manager.open("file", unit=42)
    assert owned.closed and not theirs.closed


def test_with_closes_only_what_the_manager_opened(any_disk):
    theirs = io.BytesIO()
    with FileObjManager(theirs) as manager:
        unit = manager.open("file", "w")
        owned = manager.fileobj_from_unit(unit)
    assert owned.closed and not theirs.closed
    assert access.table_of(manager).units() == []


def test_a_manager_that_is_dropped_finishes_its_files(in_scratch_folder):
    manager = FileObjManager()
    fortran.write(manager.open("file.gz", "w"), "(A)", "data", io_manager=manager)
    del manager
    assert gzip.decompress(Path("file.gz").read_bytes()) == b"data\n"


def test_a_stale_or_foreign_unit_is_never_another_file(manager):
    other = FileObjManager()
    stale = manager.register(io.BytesIO())
    manager.close(stale)
    foreign = other.register(io.BytesIO())
    assert stale < foreign < manager.register(io.BytesIO())
    with pytest.raises(UnitError, match="not connected: it was closed"):
        content(stale, manager)
    with pytest.raises(UnitError, match="another manager"):
        content(foreign, manager)


def test_files_of_a_fake_file_system_that_is_gone_do_no_harm(manager):
    with Patcher():
        manager.open("file", "w", unit=42)
        manager.open("other", "w")
    gc.collect()
    manager.register(stream := io.BytesIO(), unit=42)
    manager.register([io.BytesIO() for _ in range(100)])
    assert manager.fileobj_from_unit(42) is stream
    manager.close()


def test_closed_files_are_forgotten(manager):
    alive = weakref.WeakSet()
    for _ in range(1000):
        with io.BytesIO() as stream:
            alive.add(stream)
            fortran.write(manager.register(stream))
    assert len(alive) <= 65


@needs_devices
def test_cycles_of_open_read_and_close_leak_nothing():
    growth = unit_leaks.growth_over(2000)
    assert growth.units == 0 and growth.descriptors <= 0
    assert growth.memory_blocks < unit_leaks.NOISE_IN_BLOCKS


@pytest.fixture
def eight_threads():
    """Runs ``job(0)`` to ``job(7)`` at once, with as many switches between them as can be had."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    barrier = threading.Barrier(8)

    def run(job):
        with ThreadPoolExecutor(8) as pool:
            return list(pool.map(lambda number: (barrier.wait(), job(number))[1], range(8)))

    yield run
    sys.setswitchinterval(interval)


def test_eight_threads_never_get_each_others_data(in_scratch_folder, manager, eight_threads):
    def job(thread):
        Path(str(thread)).write_text(f"{thread}\n")
        seen = []
        for cycle in range(60):
            units = manager.open(str(thread)), manager.register(io.StringIO(f"{thread} {cycle}"))
            seen.append((fortran.read(units[0], "*", int), *fortran.read(units[1], "*", int, int)))
            for unit in units:
                manager.close(unit)
        return seen

    assert eight_threads(job) == [[(t, t, cycle) for cycle in range(60)] for t in range(8)]
    assert access.table_of(manager).units() == []


def test_threads_that_share_a_unit_never_split_a_statement(manager, eight_threads):
    unit = manager.register(io.BytesIO())
    eight_threads(lambda thread: [fortran.write(unit, "(I1)", [thread] * 3) for _ in range(50)])
    fortran.rewind(unit)
    read = eight_threads(lambda _: [fortran.read(unit, "*", int, int, int) for _ in range(50)])
    triples = sorted(triple for triples in read for triple in triples)
    assert triples == [(thread,) * 3 for thread in range(8) for _ in range(50)]
