"""Paths as sources and targets: nothing stays open, and a file is replaced whole or not at all."""

import bz2
import gzip
import lzma
import os
import stat
from pathlib import Path

import pytest

import nagio
from nagio import UnitError
from nagio.support import memory
from nagio.units import access
from tests.systems import make_link


def save(target, text, then=None):
    with access.writing(target, nagio.default_manager) as connection:
        connection.write(text)
        if then:
            then()


def interrupt():
    raise KeyboardInterrupt


def test_a_path_is_closed_even_if_the_job_fails(any_disk, manager):
    Path("file").write_text("data")
    with pytest.raises(KeyboardInterrupt), access.reading("file", manager) as connection:
        interrupt()
    assert connection.stream.closed and access.table_of(manager).units() == []


def test_the_old_file_stands_until_the_new_one_is_whole(any_disk, manager):
    Path("file").write_text("old")
    os.chmod("file", 0o640)
    meanwhile = []
    save("file", "new", then=lambda: meanwhile.append(Path("file").read_text()))
    assert (meanwhile, Path("file").read_text(), os.listdir(".")) == (["old"], "new", ["file"])
    assert stat.S_IMODE(os.stat("file").st_mode) == (0o666 if os.name == "nt" else 0o640)
    assert access.table_of(manager).units() == []


@pytest.mark.parametrize("name", ["file", "other", "other.gz"])
def test_an_interrupted_write_leaves_no_trace(any_disk, name):
    Path("file").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        save(name, "new", then=interrupt)
    assert (Path("file").read_text(), os.listdir(".")) == ("old", ["file"])


def test_a_full_disk_leaves_the_old_file(fs):
    fs.create_file("/folder/file", contents="old")
    fs.set_disk_usage(100)
    with pytest.raises(UnitError, match=r"'/folder/file'.*No space"):
        save("/folder/file", "x" * 1000)
    assert (Path("/folder/file").read_text(), os.listdir("/folder")) == ("old", ["file"])


def test_a_link_stays_a_link(any_disk):
    Path("file").write_text("old")
    make_link("link", "file")
    save("link", "new")
    assert os.path.islink("link") and Path("file").read_text() == "new"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_written_and_not_replaced(in_scratch_folder):
    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as other_end:
        save("pipe", "text")
        assert other_end.read() == b"text" and Path("pipe").is_fifo()


@pytest.mark.parametrize("name", [".", "missing/file", "file/", ""])
def test_a_target_that_cannot_be(any_disk, name):
    with pytest.raises(UnitError, match="Cannot open"):
        save(name, "text")
    assert os.listdir(".") == []


@pytest.mark.parametrize(("suffix", "codec"), [("gz", gzip), ("BZ2", bz2), ("xz", lzma)])
def test_the_suffix_compresses(any_disk, suffix, codec):
    save(f"file.{suffix}", "text")
    assert codec.decompress(Path(f"file.{suffix}").read_bytes()) == b"text"


def test_hopeless_work_is_refused(fs):
    memory.require(1000, "This")
    fs.create_file("/sys/fs/cgroup/memory.max", contents="100000000\n")
    with pytest.raises(nagio.NagMemoryError, match=r"This would need 1\.5 GB .* 100 MB"):
        memory.require(1_500_000_000, "This")
