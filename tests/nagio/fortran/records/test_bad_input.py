"""Each fault in a binary or direct file gets an error with the unit, the record and the cause."""

import io
import random
import struct
import tracemalloc

import numpy as np
import pytest

from nagio import NagValueError, UnitError
from nagio.fortran import (
    BadDataError,
    Character,
    EndOfFileError,
    EndOfRecordError,
    backspace,
    endfile,
    open_unit,
    read,
    rewind,
    write,
)
from nagio.testing import unit_from_string
from tests.nagio import streams


def record(data, marker="<i"):
    return struct.pack(marker, len(data)) + data + struct.pack(marker, len(data))


DATA = struct.pack("<id", 7, 0.5)


@pytest.mark.parametrize("kind", ["BytesIO", "pipe"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (record(DATA, ">i"), 'convert="big_endian"'),
        (record(DATA, "<q"), "record_marker=8"),
        (record(DATA, ">q"), 'convert="big_endian", record_marker=8'),
        (DATA * 3, 'access="stream"'),
        (b"7 0.5\n8 0.25\n", 'form="formatted"'),
        (record(DATA)[:-1], "cut off"),
        (record(DATA)[:2], "cut off"),
        (record(DATA[:8]), "has 8 bytes, and the items need more"),
    ],
    ids=lambda value: value if isinstance(value, str) else len(value),
)
def test_a_file_of_another_layout(connect, kind, content, cause):
    with pytest.raises(BadDataError, match=cause) as caught:
        read(connect(streams.ALL[kind](content), 7), None, int, float)
    assert (caught.value.unit, caught.value.record) == (7, 1)


def test_every_cut_is_an_error(either_editor, tmp_path):
    whole = 3 * record(DATA)
    for size in range(len(whole)):
        (tmp_path / str(size)).write_bytes(whole[:size])
        open_unit(7, tmp_path / str(size), form="unformatted")
        with pytest.raises(BadDataError if size % 20 else EndOfFileError) as caught:
            for _ in range(3):
                assert read(7, None, int) == 7
        assert caught.value.record == size // 20 + 1


@pytest.mark.parametrize("kind", ["BytesIO", "pipe"])
def test_a_marker_that_claims_gigabytes_allocates_nothing(connect, kind):
    unit = connect(streams.ALL[kind](struct.pack("<i", 2**31 - 9) + bytes(100)))
    tracemalloc.start()
    try:
        with pytest.raises(BadDataError, match="ends within"):
            read(unit, None, str)
        assert tracemalloc.get_traced_memory()[1] < 2e6
    finally:
        tracemalloc.stop()


def test_unformatted_records_move_as_lines_do(any_disk):
    open_unit(7, "file", form="unformatted")
    for number in range(4):
        write(7, None, number, "text")
    backspace(7)
    backspace(7)
    assert read(7, None, int, str) == (2, "text")
    endfile(7)
    rewind(7)
    assert [read(7, None, int) for _ in range(3)] == [0, 1, 2]
    with pytest.raises(EndOfFileError, match="no record 4"):
        read(7, None)
    with pytest.raises(NagValueError, match=r"np\.int64"):
        write(7, None, 2**31)
    with pytest.raises(NagValueError, match="more than its 2 bytes"):
        write(7, None, Character(2, "éé"))


@pytest.mark.parametrize(("fmt", "file"), [(None, "file"), ("(I4)", "file"), ("(I4)", io.StringIO)])
def test_direct_records(any_disk, fmt, file):
    form = "formatted" if fmt else "unformatted"
    open_unit(7, file if file == "file" else file(), access="direct", recl=4, form=form)
    for number in (5, 2, 5):
        write(7, fmt, number, rec=number)
    assert [read(7, fmt, int, rec=number) for number in (2, 5)] == [2, 5]
    for number in (1, 3, 4, 6, 10**12):
        with pytest.raises(BadDataError, match="never written") as caught:
            read(7, fmt, int, rec=number)
        assert caught.value.record == number
    with pytest.raises(UnitError, match="recl=4"):
        write(7, fmt and "(2I4)", 1, 2, rec=2)
    assert read(7, fmt, int, rec=2) == 2


@pytest.mark.parametrize(
    ("opening", "statement", "cause"),
    [
        ({}, lambda: read(7, None, int), 'form="formatted"'),
        ({"form": "unformatted"}, lambda: write(7, "*", 1), 'form="unformatted"'),
        ({}, lambda: write(7, "(I1)", 1, rec=1), "neither rec= nor pos="),
        ({"access": "direct", "recl": 4}, lambda: write(7, None, 1), "needs rec="),
        ({"access": "direct", "recl": 4}, lambda: rewind(7), "only rec="),
        ({"access": "direct", "recl": 4}, lambda: read(7, None, int, rec=0), "rec = 0"),
        ({"access": "direct", "recl": 4}, lambda: read(7, None, float, rec=1), "has 4 bytes"),
        ({"access": "direct", "recl": 4}, lambda: write(7, None, 1, rec=2**50), "memory"),
        ({"access": "stream"}, lambda: read(7, None, float, pos=2), "7 bytes from position 2"),
        ({"access": "stream"}, lambda: backspace(7), "no records"),
        ({"recl": 3}, lambda: write(7, "(I4)", 1), "recl=3"),
    ],
)
def test_a_statement_that_does_not_suit_its_unit(opening, statement, cause):
    open_unit(7, stream := io.BytesIO(b"1234567\n"), **opening)
    with pytest.raises((NagValueError, MemoryError), match=cause):
        statement()
    assert stream.getvalue() == b"1234567\n"


@pytest.mark.parametrize("file", [io.BytesIO, str])
def test_direct_records_in_any_order(in_scratch_folder, either_editor, file):
    source, written = random.Random(1), {}
    open_unit(7, file() or "file", access="direct", recl=4)
    for _ in range(3000):
        record = source.randint(1, 400)
        if source.random() < 0.3:
            write(7, None, written.setdefault(record, source.choice([0, record])), rec=record)
        elif record in written:
            assert read(7, None, int, rec=record) == written[record]
        else:
            with pytest.raises(BadDataError, match="never written"):
                read(7, None, int, rec=record)


def test_bytes_need_a_binary_stream(manager):
    with pytest.raises(UnitError, match="BytesIO"):
        write(manager.register(io.StringIO()), None, 1)


def test_a_short_record_without_padding():
    open_unit(7, io.StringIO("12\n3456\n"), pad="no", blank="zero")
    with pytest.raises(EndOfRecordError, match="record 1 of unit 7"):
        read(7, "(I4)", int)
    assert read(7, "(I4)", int) == 3456


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_non_advancing_read_shares_the_position(encoding):
    unit = unit_from_string("é1 2 3\nnext\n".encode(encoding))
    assert read(unit, "(A1,I1)", str, int, advance="NO") == ("é", 1)
    assert read(unit, "*", int) == 2
    assert read(unit, "(A2)", str, advance=False) == "ne"
    backspace(unit)
    with pytest.raises(BadDataError, match="record 2"):
        read(unit, "(I2)", np.zeros(1, int)[:], advance=False)
    with pytest.raises(EndOfFileError, match="no record 3"):
        read(unit, "(A)", str, advance=False)


def test_a_direct_record_of_one_byte_does_not_spill():
    unit = open_unit(file=io.BytesIO(b"abcd"), access="direct", recl=1)
    with pytest.raises(UnitError, match="recl=1"):
        write(unit, None, 7, rec=1)
    with pytest.raises(BadDataError, match="record 1"):
        read(unit, None, int, rec=1)


@pytest.mark.parametrize("kind", [io.BytesIO, io.StringIO])
def test_a_line_feed_in_a_direct_record_is_data(kind):
    stream = kind()
    unit = open_unit(file=stream, access="direct", form="formatted", recl=3)
    for rec in 3, 2, 1:
        write(unit, "(I2, A)", np.array([rec]), "\n", rec=rec)
    assert stream.getvalue() in (" 1\n 2\n 3\n", b" 1\n 2\n 3\n")
    assert read(unit, "(I3 / A)", int, str, rec=1) == (1, " 2\n")
