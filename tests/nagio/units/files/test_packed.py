"""A compressed file with several writers, and one that is opened again and again."""

import multiprocessing
import os
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from nagio import UnitError
from nagio.fortran import backspace, close_unit, open_unit, read, rewind, write
from nagio.units.compression import Codec
from tests.nagio.units.test_compression import CODECS, each_codec

pytestmark = pytest.mark.usefixtures("in_scratch_folder")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")

LINES = 30


def lines_in(name):
    return CODECS[Path(name).suffix].decompress(Path(name).read_bytes()).decode().splitlines()


def append_lines(name, writer):
    """Even writers keep one unit. Odd ones open the file for each few lines."""
    for first in range(0, LINES, step := 3 if writer % 2 else LINES):
        unit = open_unit(file=name, position="append")
        for line in range(first, first + step):
            write(unit, "(I0,1X,I0)", writer, line)
        close_unit(unit)


def check_each_writer_is_whole(name):
    lines = [tuple(map(int, line.split())) for line in lines_in(name)]
    by_writer = sorted(lines, key=lambda line: line[0])
    assert by_writer == [(writer, line) for writer in range(4) for line in range(LINES)]


@each_codec
def test_threads_append_through_their_own_units(suffix):
    name = f"log{suffix}"
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(append_lines, [name] * 4, range(4)))
    check_each_writer_is_whole(name)


@needs_fork
@each_codec
def test_processes_append_through_their_own_units(suffix):
    with multiprocessing.get_context("fork").Pool(4) as pool:
        pool.starmap(append_lines, [(f"log{suffix}", writer) for writer in range(4)], chunksize=1)
    check_each_writer_is_whole(f"log{suffix}")


@needs_fork
@each_codec
def test_a_parent_writes_after_its_child(suffix):
    write(open_unit(7, f"log{suffix}"), "(A)", "before")
    child = multiprocessing.get_context("fork").Process(target=write, args=(7, "(A)", "child"))
    child.start()
    child.join()
    write(7, "(A)", "after")
    close_unit(7)
    assert lines_in(f"log{suffix}") == ["before", "child", "after"]


@each_codec
def test_a_reader_goes_on_when_the_file_is_packed_again(suffix):
    writer = open_unit(file=(name := f"log{suffix}"))
    for number in range(50):
        write(writer, "*", number)
    reader = open_unit(file=name, action="read")
    assert read(reader, "*", int) == 0
    close_unit(writer)
    assert [read(reader, "*", int) for _ in range(49)] == list(range(1, 50))


@each_codec
@pytest.mark.parametrize("others_too", [False, True])
def test_cycles_of_appending_unpack_little(monkeypatch, suffix, others_too):
    decoder, unpacked = Codec.decoder, []
    monkeypatch.setattr(Codec, "decoder", lambda codec: unpacked.append(1) or decoder(codec))
    for number in range(100):
        write(open_unit(7, f"log{suffix}", position="append"), "(I0)", number)
        close_unit(7)
        if others_too:
            with CODECS[suffix].open(f"log{suffix}", "at") as other:
                print(number, file=other)
    assert lines_in(f"log{suffix}") == [str(n) for n in range(100) for _ in range(1 + others_too)]
    assert len(unpacked) <= 6 * 100


@each_codec
def test_what_is_remembered_of_a_file_never_outlives_its_content(suffix):
    rng, path, codec = random.Random(0), Path(f"log{suffix}"), CODECS[suffix]
    for _ in range(40):
        lines = ["a" * rng.randint(1, 4), *["same"] * rng.randint(0, 2)]
        path.write_bytes(b"".join(codec.compress(f"{line}\n".encode()) for line in lines))
        write(open_unit(7, path, position="append"), "(A)", "same")
        for _ in range(2):
            backspace(7)
        assert read(7, "(A)", str) == lines[-1]
        rewind(7)
        assert [read(7, "(A)", str) for _ in range(len(lines) + 1)] == [*lines, "same"]
        close_unit(7)
    path.write_bytes(path.read_bytes()[:-3])
    with pytest.raises(UnitError, match="cut off"):
        open_unit(7, path, position="append")


@pytest.mark.parametrize("name", ["log.gz", "log"])
def test_a_member_where_a_record_would_have_its_second_marker(name):
    first, second = (CODECS[".gz"].compress(line) for line in (b"1\n", b"2\n"))
    Path(name).write_bytes(first.ljust(4 + int.from_bytes(first[:4], "little"), b"\0") + second)
    assert read(open_unit(file=name), "*", int, int) == (1, 2)
