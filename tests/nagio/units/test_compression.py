"""A compressed file gives all of its data or an error, and is whole after every write."""

import bz2
import gzip
import io
import lzma
import os
from pathlib import Path

import pytest

import sdpa
from nagio import NagValueError, UnitError
from nagio.fortran import EndOfFileError, backspace, close_unit, endfile, open_unit, read, write
from tests.nagio import streams
from tests.nagio.units.model import PROBLEM
from tests.systems import needs_devices

CODECS = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
PARTS = [b"1\n1\n1\n", b"1.0\n", b"1 1 1 1 2.0\n"]
LINES = b"".join(PARTS).decode().splitlines()

each_codec = pytest.mark.parametrize("suffix", CODECS)


def records_of(name):
    unit, records = open_unit(file=name, action="read"), []
    try:
        while True:
            records.append(read(unit, "(A)", str))
    except EndOfFileError:
        return records
    finally:
        close_unit(unit)


def or_error(job, *arguments):
    try:
        return job(*arguments)
    except NagValueError:
        return "error"


@each_codec
def test_each_bit_flipped_and_each_cut(in_scratch_folder, suffix):
    members = [CODECS[suffix].compress(part) for part in PARTS]
    whole, path = b"".join(members), Path(f"data{suffix}")
    flips = (
        whole[:k] + bytes([whole[k] ^ 1 << bit]) + whole[k + 1 :]
        for k in range(len(whole))
        for bit in range(8)
    )
    between = {0, len(members[0]), len(members[0]) + len(members[1])}
    cuts = (whole[:k] for k in range(len(whole)) if k not in between)
    for data in (*flips, *cuts):
        path.write_bytes(data)
        assert or_error(records_of, path) in (LINES, "error"), data
        assert or_error(sdpa.read, io.BytesIO(data)) in (PROBLEM, "error"), data


@each_codec
def test_zeros_may_pad_members_and_nothing_else_may(any_disk, suffix):
    padded = b"".join(CODECS[suffix].compress(part) + bytes(8) for part in PARTS)
    Path("data").write_bytes(padded)
    assert records_of("data") == LINES and sdpa.read(io.BytesIO(padded)) == PROBLEM
    Path("data").write_bytes(padded + b"more")
    assert or_error(records_of, "data") == "error"


def with_wrong_checksum(data):
    packed = bytearray(gzip.compress(data))
    packed[-8] ^= 1
    return bytes(packed)


def test_a_wrong_checksum_shows_even_if_the_end_is_never_read(any_disk):
    Path("small.gz").write_bytes(with_wrong_checksum(b"1\n"))
    with pytest.raises(UnitError, match="damaged"):
        read(open_unit(file="small.gz"), "*", int)
    Path("large.gz").write_bytes(with_wrong_checksum(b"1\n" * 10**6))
    unit = open_unit(file="large.gz")
    assert read(unit, "*", int) == 1
    with pytest.raises(UnitError, match=r"trust what was read from 'large\.gz'"):
        close_unit(unit)


def test_a_reader_that_stops_early_checks_the_rest():
    result = b"SDPA start at\nxVec = {1}\nxMat = {{1}}\nyMat = {{1}}\n" + b"log\n" * 10**6
    assert sdpa.read_solution(io.BytesIO(gzip.compress(result)), PROBLEM).x == [1]
    with pytest.raises(sdpa.FormatError, match="damaged"):
        sdpa.read_solution(io.BytesIO(with_wrong_checksum(result)), PROBLEM)


@each_codec
@pytest.mark.parametrize(
    ("opening", "kept"),
    [
        (lambda name, manager: open_unit(7, name, status="replace"), b""),
        (lambda name, manager: open_unit(7, name, action="write"), b""),
        (lambda name, manager: open_unit(7, name, action="readwrite", position="append"), b"old\n"),
        (lambda name, manager: manager.open(name, "w+", 7), b""),
        (lambda name, manager: manager.open(name, "a", 7), b"old\n"),
        (lambda name, manager: read(manager.open(name, "r+", 7)), b"old\n"),
    ],
)
def test_every_way_to_write(any_disk, manager, suffix, opening, kept):
    path, codec = Path(f"data{suffix}"), CODECS[suffix]
    path.write_bytes(codec.compress(b"old\n"))
    opening(path.name, manager)
    write(7, "(I0)", [1, 2])
    assert codec.decompress(path.read_bytes()) == kept + b"1\n2\n"
    backspace(7)
    endfile(7)
    close_unit(7)
    assert codec.decompress(path.read_bytes()) == kept + b"1\n"


@each_codec
def test_many_small_writes_end_up_tightly_packed(in_scratch_folder, suffix):
    open_unit(7, path := Path(f"data{suffix}"))
    for number in range(500):
        write(7, "*", number)
    close_unit(7)
    data = CODECS[suffix].decompress(path.read_bytes())
    assert data.split() == [b"%d" % number for number in range(500)]
    assert path.stat().st_size < 2 * len(CODECS[suffix].compress(data))


def test_appending_goes_by_content_and_refuses_a_damaged_file(any_disk, manager):
    Path("plain.gz").write_text("text\n")
    write(manager.open("plain.gz", "a"), "(A)", "more")
    assert Path("plain.gz").read_text() == "text\nmore\n"
    Path("cut.gz").write_bytes(gzip.compress(b"text\n")[:-3])
    with pytest.raises(UnitError, match="cut off"):
        manager.open("cut.gz", "a")


def test_binary_data_that_starts_like_gzip_is_data(any_disk):
    Path("data").write_bytes(b"\x1f\x8b\x08\x00")
    assert read(open_unit(file="data", access="stream"), None, int) == 0x088B1F


@needs_devices
@each_codec
def test_unformatted_records_through_a_packed_pipe(in_scratch_folder, suffix):
    write(open_unit(7, f"data{suffix}", form="unformatted"), None, 5, 0.5)
    with streams.pipe(Path(f"data{suffix}").read_bytes()) as pipe:
        os.symlink(f"/dev/fd/{pipe.fileno()}", f"pipe{suffix}")
        assert read(open_unit(file=f"pipe{suffix}", form="unformatted"), None, int, float) == (
            5,
            0.5,
        )
