"""`rest` and ``whole_record=True``."""

import io
import random
import struct

import numpy as np
import pytest

from nagio import NagTypeError
from nagio.fortran import (
    BadDataError,
    Character,
    open_unit,
    read,
    read_internal,
    rest,
    rewind,
    stored_as,
    write,
)
from tests.data import SAMPLES
from tests.nagio import streams

pytestmark = pytest.mark.usefixtures("either_editor")


def test_records_of_unknown_length():
    unit = open_unit(10, SAMPLES / "unknown_length.unf", form="unformatted", action="read")
    found = [read(unit, None, rest(float)).tolist() for _ in range(3)]
    assert found == [[1, 2, 3], [4], [5, 6, 7, 8, 9]]


@pytest.mark.parametrize("convert", ["little_endian", "big_endian"])
@pytest.mark.parametrize("size", [0, 3, 270_000])
@pytest.mark.parametrize("kind", ["BytesIO", "binary file", "gzip", "pipe"])
def test_the_rest_of_an_unformatted_record(convert, size, kind, connect):
    values, stream = np.arange(size, dtype="f4") % 7, io.BytesIO()
    unit = open_unit(10, stream, form="unformatted", convert=convert)
    for number in range(3):
        write(unit, None, number, values)
    source = streams.ALL[kind](stream.getvalue())
    open_unit(connect(source, 11), source, form="unformatted", convert=convert)
    for number in range(3):
        n, x = read(11, None, int, rest(np.float32), whole_record=True)
        assert (n, x.dtype, x.flags.writeable) == (number, np.float32, True)
        assert np.array_equal(x, values)


def test_direct_and_stream_access():
    data = struct.pack("=6h", *range(6))
    direct = open_unit(10, io.BytesIO(data), access="direct", recl=4)
    assert read(direct, None, rest(stored_as(int, "integer(2)")), rec=2).tolist() == [2, 3]
    for source in (io.BytesIO(data), streams.Dribble(data)):
        first, others = read(open_unit(11, source, access="stream"), None, np.int16, rest(np.int16))
        assert (first, others.tolist()) == (0, [1, 2, 3, 4, 5])


def test_after_a_wrong_declaration_the_record_can_be_read_again():
    unit = open_unit(10, io.BytesIO(), form="unformatted")
    for _ in range(3):
        write(unit, None, 7, 0.5)
    rewind(unit)
    for number in (1, 2, 3):
        with pytest.raises(BadDataError, match=f"(?s)record {number} .*12 bytes do not divide"):
            read(unit, None, rest(float))
        with pytest.raises(BadDataError, match=f"(?s)record {number} .*unread: 4 bytes"):
            read(unit, None, int, np.float32, whole_record=True)
        assert read(unit, None, int, float, whole_record=True) == (7, 0.5)


@pytest.mark.parametrize(
    ("text", "fmt", "item", "due"),
    [
        ("2 1.5, 2*3 4d0,\n9", "*", float, [1.5, 3, 3, 4]),
        ("2  \n9", "*", float, []),
        ("3*2 1 / 5", "*", int, [2, 2, 1]),
        ("2 'a b' c, 'd'", "*", str, ["a b", "c", "d"]),
        ("2 a bcd", "*", Character(2), ["a ", "bc"]),
        ("2 (1, 2) (3,4)", "*", np.complex64, [1 + 2j, 3 + 4j]),
        ("2 T F T", "*", bool, [True, False, True]),
        (f"2 1 {2**100}", "*", stored_as(int, "integer(16)"), [1, 2**100]),
        ("2 15 25   35  \n9", "(I1,*(F3.1))", float, [1.5, 2.5, 0, 3.5]),
    ],
)
def test_the_rest_of_a_line(text, fmt, item, due):
    n, values = read(open_unit(10, io.StringIO(text + "\n8\n")), fmt, int, rest(item))
    assert (n, values.tolist()) == (2, due)


def test_random_lines_give_what_a_read_with_their_count_gives():
    generator = random.Random(5)
    for _ in range(200):
        tokens = generator.choices(["1", "-2.5", "3*4", "1d2", "2*.5"], k=generator.randrange(9))
        line = "".join(token + generator.choice([" ", ",", " , ", "\t"]) for token in tokens)
        due = np.zeros(sum(int(t[0]) if "*" in t else 1 for t in tokens))
        read_internal(f"0 {line}", "*", int, due, whole_record=True)
        assert read_internal(f"{line}\n7", "*", rest(float)).tolist() == due.tolist()


def test_a_line_that_comes_in_pieces():
    unit = open_unit(10, io.BytesIO((b"1" + b" " * 600) * 4000 + b"\n2\n"))
    assert (read(unit, "*", rest(int)).sum(), read(unit, "*", int)) == (4000, 2)


@pytest.mark.parametrize(
    ("text", "fmt", "cause"),
    [
        ("1,,2", "*", "null"),
        ("1 2* 3", "*", "null"),
        ("1 2 x", "*", "'x' is not a valid real"),
        ("199999999*1", "*", "limit"),
        (" 1 2 3\n 4", "(2F2.0)", "still holds data"),
    ],
)
def test_what_rest_refuses(text, fmt, cause):
    with pytest.raises(BadDataError, match=cause):
        read_internal(text, fmt, rest(float))


def test_types_that_rest_refuses():
    for item in (object, np.zeros(2), None):
        with pytest.raises(NagTypeError):
            rest(item)
    with pytest.raises(NagTypeError, match="structured"):
        read_internal("1 2", "*", rest("i4, i4"))
    with pytest.raises(NagTypeError, match="Character"):
        read(open_unit(10, io.BytesIO(b"abc"), access="stream"), None, rest(str))


@pytest.mark.parametrize(
    ("line", "fmt", "left"),
    [
        ("1 2 ,  ", "*", None),
        ("1 2 / remark", "*", None),
        ("1 2 3, 'a b'", "*", "2 values, from '3' on"),
        ("1 199999999*2", "*", "199999998 values or more"),
        (" 1 2   ", "(2I2)", None),
        (" 1 2 34 ", "(2I2)", "3 columns"),
    ],
)
def test_a_whole_line(line, fmt, left):
    unit = open_unit(10, io.StringIO(f"{line}\n 7\n"))
    if left:
        with pytest.raises(BadDataError, match=f"(?s)record 1 .*unread: {left}"):
            read(unit, fmt, int, int, whole_record=True)
    else:
        assert read(unit, fmt, int, int, whole_record=True) == (1, 2)
    assert read(unit, fmt, int) == 7
