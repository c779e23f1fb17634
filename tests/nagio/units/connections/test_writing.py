"""A write arrives whole or raises, and changes nothing that it was not asked to."""

import errno
import io
import mmap
import os
import threading
from pathlib import Path

import numpy as np
import pytest

import sdpa
from nagio import NagValueError, UnitError
from nagio.fortran import backspace, close_unit, open_unit, read, rewind, write
from tests.nagio.units.model import PROBLEM
from tests.systems import not_on_windows


def test_a_smaller_problem_leaves_no_old_tail(any_disk):
    Path("problem").write_text("1\n1\n9\n1\n" + "".join(f"1 1 {k} {k} 1\n" for k in range(1, 10)))
    sdpa.write(PROBLEM, open_unit(20, "problem", status="old"))
    assert sdpa.read("problem") == PROBLEM


def test_a_write_that_is_refused_leaves_the_file():
    stream = io.BytesIO(b"old\n")
    with pytest.raises(NagValueError, match="dense form"):
        sdpa.write(sdpa.Problem([1], [10**5], [0, 0], [], [], []), stream, format="dense")
    assert stream.getvalue() == b"old\n"


@pytest.mark.parametrize("own", [True, False])
def test_appending_keeps_the_lines_of_other_writers(in_scratch_folder, manager, own):
    Path("log").write_text("1\n2\n")
    with open("log", "a+") as file, open("log", "a", buffering=1) as other:
        unit = manager.open("log", "a+") if own else manager.register(file)
        rewind(unit)
        read(unit)
        for number in (3, 5, 7):
            other.write(f"{number}\n")
            write(unit, "(I0)", number + 1)
    assert Path("log").read_text().split() == list("12345678")


@pytest.mark.parametrize("advance", [next, lambda file: file.readline()])
def test_a_write_lands_where_the_owner_stopped_reading(in_scratch_folder, manager, advance):
    Path("file").write_text("é\n" * 9000, encoding="utf-8")
    with open("file", "r+", encoding="utf-8") as file:
        advance(file)
        write(manager.register(file), "(A)", "new")
    assert Path("file").read_text(encoding="utf-8") == "é\nnew\n"


def test_a_last_record_with_no_line_end_is_not_added_to(manager):
    read(unit := manager.register(stream := io.BytesIO(b"12")))
    write(unit, "(I0)", 3)
    assert stream.getvalue() == b"12\n3\n"


def test_a_stream_that_cannot_be_cut_is_left_alone(manager):
    memory = mmap.mmap(-1, 4)
    memory[:] = b"1\n2\n"
    with pytest.raises(UnitError, match="cannot be shortened"):
        write(manager.register(memory), "(I0)", 3)
    assert memory[:] == b"1\n2\n"


@pytest.mark.parametrize("wrap", [lambda raw: raw, io.BufferedWriter, io.TextIOWrapper])
@not_on_windows("Python 3.11 has no pipes that do not block")
def test_a_full_pipe_that_does_not_block_is_an_error(manager, wrap):
    outlet, inlet = os.pipe()
    os.set_blocking(inlet, False)
    refused = pytest.raises(UnitError, match="non-blocking")
    with open(outlet, "rb"), wrap(io.FileIO(inlet, "w")) as stream, refused:
        write(manager.register(stream), "(A)", "x" * 200_000)


@pytest.mark.parametrize("options", [{"mode": "rb"}, {"mode": "r"}, {"mode": "rb", "buffering": 0}])
@not_on_windows("Python 3.11 has no pipes that do not block")
def test_half_a_record_on_a_pipe_that_does_not_block_is_kept(connect, options):
    outlet, inlet = os.pipe()
    os.set_blocking(outlet, False)
    unit = connect(open(outlet, **options))  # noqa: SIM115
    with open(inlet, "wb", buffering=0) as peer:
        peer.write(b"12")
        with pytest.raises(UnitError, match="non-blocking"):
            read(unit, "*", int)
        peer.write(b"34\n")
        assert read(unit, "*", int) == 1234


class SmallDisk(io.BytesIO):
    room = 10

    def write(self, data):
        if self.tell() >= self.room:
            raise OSError(errno.ENOSPC, "No space left")
        return super().write(bytes(data)[: self.room - self.tell()])


@pytest.mark.parametrize("as_text", [False, True])
def test_a_write_that_met_a_full_disk_can_be_done_again(manager, as_text):
    stream = io.BufferedRandom(disk := SmallDisk())
    unit = manager.register(io.TextIOWrapper(stream, newline="\n") if as_text else stream)
    write(unit, "(A)", "first")
    with pytest.raises(UnitError, match="No space"):
        write(unit, "(A)", "second")
    assert disk.getvalue() == b"first\n"
    disk.room = 99
    write(unit, "(A)", "second")
    assert disk.getvalue() == b"first\nsecond\n"


@pytest.mark.parametrize("name", ["/file", "/file.gz"])
@not_on_windows("pyfakefs cannot delete a file that it failed to close")
def test_a_full_fake_disk(fs, name):
    fs.set_disk_usage(200)
    write(open_unit(7, name), "(A)", "first")
    text = np.random.default_rng(0).bytes(400).hex()
    with pytest.raises(UnitError, match="No space"):
        write(7, "(A)", text)
    fs.set_disk_usage(10_000)
    write(7, "(A)", text)
    rewind(7)
    assert read(7, "(A)", str, str) == ("first", text)
    fs.set_disk_usage(fs.get_disk_usage().used)
    with pytest.raises(UnitError, match="No space"):
        write(7, "(A)", text)
    close_unit(7, status="delete")
    assert not os.path.exists(name)


def test_a_long_statement_that_fails_late_is_taken_back(manager):
    write(unit := manager.register(stream := io.BytesIO()), "(I0)", 1)
    with pytest.raises(TypeError):
        write(unit, "(I20)", np.arange(10**5), 0.5)
    assert stream.getvalue() == b"1\n"


def test_threads_that_share_a_file_object_take_turns():
    class Yielding(io.BytesIO):
        def write(self, data):
            threading.Event().wait(0.001)
            return super().write(data)

    solution, alone, shared = sdpa.Solution(x=[1], dual=([1], [2], [3])), io.BytesIO(), Yielding()
    sdpa.write_solution(solution, alone)
    threads = [threading.Thread(target=sdpa.write_solution, args=(solution, shared)) for _ in "123"]
    for step in ("start", "join"):
        for thread in threads:
            getattr(thread, step)()
    assert shared.getvalue() == 3 * alone.getvalue()


def test_one_file_on_two_units(any_disk):
    first, second = open_unit(file="file"), open_unit(file="file")
    write(first, "(A)", ["a long record"] * 3)
    with pytest.raises(UnitError, match="changed from elsewhere"):
        write(second, "(A)", "lost")
    assert read(second, "(A)", str) == "a long record"
    write(second, "(A)", "b")
    with pytest.raises(UnitError, match="changed from elsewhere"):
        write(first, "(A)", "after a gap")
    assert Path("file").read_text() == "a long record\nb\n"


def test_a_reader_on_another_unit_sees_what_is_written(any_disk):
    Path("file").write_text("1\n2\n3\n")
    assert read(reader := open_unit(file="file", action="read"), "*", int) == 1
    read(writer := open_unit(file="file"))
    write(writer, "(I0)", 9)
    assert read(reader, "*", int) == 9


def test_a_write_to_a_file_that_was_replaced_is_refused(any_disk):
    for _ in range(2):
        write(open_unit(7, "file"), "(A)", "old")
    sdpa.write(PROBLEM, "file")
    with pytest.raises(UnitError, match="replaced"):
        write(7, "(A)", "would vanish")
    assert sdpa.read(open_unit(7, "file")) == PROBLEM


def test_the_stream_of_a_file_that_we_opened_shares_the_position(any_disk, manager):
    Path("file").write_bytes(b"1\n2\n3\n4\n")
    assert [read(open_unit(7, "file"), "*", int) for _ in range(2)] == [1, 2]
    assert manager.fileobj_from_unit(7).readline() == b"3\n"
    assert read(7, "*", int) == 4


@pytest.mark.parametrize("mode", ["w", "wb"])
def test_backspace_on_a_file_object_that_only_writes(in_scratch_folder, manager, mode):
    with open("file", mode) as file:
        write(unit := manager.register(file), "(I0)", [1, 22])
        backspace(unit)
        write(unit, "(I0)", 3)
    assert Path("file").read_text() == "1\n3\n"


def test_text_keeps_its_encoding_and_line_ends(in_scratch_folder, manager):
    with open("file", "w+", encoding="gbk", newline="\r\n") as file:
        write(unit := manager.register(file), "(A,I2)", "茅", 1)  # whose bytes are UTF-8 too
        with pytest.raises(UnitError, match="cannot hold"):
            write(unit, "(A)", "\N{SNOWMAN}")
        rewind(unit)
        assert read(unit, "(A1,I2)", str, int) == ("茅", 1)
    assert Path("file").read_bytes() == "茅 1\r\n".encode("gbk")
    assert read(open_unit(file="file", encoding="GBK"), "(A1)", str) == "茅"
    Path("problem").write_text('"茅\n1\n1\n1\n1\n1 1 1 1 1\n', encoding="gbk")
    with open("problem", encoding="gbk") as file:
        assert sdpa.read(file).comments == ("茅",)
