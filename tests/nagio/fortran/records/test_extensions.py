"""Intel's and DEC's extensions. gfortran's -fdec is the truth for those that it has."""

import io
import struct

import numpy as np
import pytest

from nagio import NagValueError, UnitError
from nagio.fortran import (
    BadDataError,
    Character,
    EndOfFileError,
    backspace,
    inquire,
    open_unit,
    read,
    read_internal,
    read_records,
    rest,
    rewind,
    stored_as,
    write,
    write_internal,
)
from tests.nagio import streams
from tests.nagio.fortran import gfortran

pytestmark = pytest.mark.usefixtures("either_editor")

WIDTHLESS = [
    *((name, f"-5_{k}", -5, f"integer({k})") for name in "IGZ" for k in (1, 2, 4, 8, 16)),
    *(
        (name, f"{text}_{k}", float(text), f"real({k})")
        for name in ("F", "G", "E", "D", "ES", "EN")
        for k in (4, 8, 16)
        for text in ("1.5", "-1.25e9")
    ),
]
CONTROLLED = [" one", "0two", "1three", "+four", "$five", "\0six", "xseven", "", "0a\nb"]


@pytest.fixture(scope="module")
def by_gfortran(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dec")
    lines = [f"print '({name})', {literal}" for name, literal, _, _ in WIDTHLESS]
    for control in ("fortran", "none"):
        lines.append(f"open (10, file='{control}', carriagecontrol='{control}')")
        for text in CONTROLLED:
            spelt = "//".join(["''", *(f"char({ord(c)})" for c in text)])
            lines.append(f"write (10, '(A)') {spelt}")
        lines.append("close (10)")
    return gfortran.run("\n".join([*lines, "end\n"]), folder, "-fdec").split("\n"), folder


def test_descriptors_with_no_width(by_gfortran):
    for (name, _, value, kind), line in zip(WIDTHLESS, by_gfortran[0], strict=False):
        assert write_internal(f"({name})", stored_as(value, kind)) == line
        if "*" not in line and name != "Z":
            assert read_internal(line + "9", f"({name})", stored_as(type(value), kind)) == value
    assert write_internal("(I,F,2G)", 7, 0.5, True, "ab") == f"{7:12}{0.5:25.16f} Tab"
    assert write_internal("(2I)", np.array([1, 2], "i2")) == "      1      2"
    assert read_internal("1,2.5,3", "(I,F,G)", int, float, int) == (1, 2.5, 3)


def test_f_with_no_decimals():
    assert read_internal("1234 1.5", "(2F4)", float, np.float32) == (1234, 1.5)
    assert write_internal("(2F4)", 12.25, 7) == " 12.  7."


def test_q_counts_what_is_left_of_the_record():
    assert read_internal("12héllo ", "(I2,Q,A3,Q,9X,Q)", int, int, Character(3), int, int) == (
        12,
        6,
        "hél",
        3,
        0,
    )
    assert write_internal("(Q,I2)", 5, 6) == " 6"
    with pytest.raises(BadDataError, match="outside the range"):
        read_internal("x" * 200, "(Q)", np.int8)


@pytest.mark.parametrize("control", ["fortran", "none"])
def test_carriage_control(control, by_gfortran):
    unit = open_unit(10, stream := io.BytesIO(), carriagecontrol=control)
    for text in CONTROLLED:
        write(unit, "(A)", text)
    assert stream.getvalue() == (by_gfortran[1] / control).read_bytes()
    assert inquire(unit).carriagecontrol == control.upper()


def test_the_first_column_controls_the_carriage_whatever_wrote_it():
    unit = open_unit(10, stream := io.StringIO(), carriagecontrol="fortran")
    write(unit, "('1TITLE'/1X,I2)", 12)
    write(unit, "('0',A)", "a", advance=False)
    write(unit, "(A)", "1b")
    assert stream.getvalue() == "\fTITLE\r\n12\r\n\na1b\r"


def test_binary_is_an_unformatted_stream_and_true_may_be_minus_one():
    for specifiers in (
        {"form": "BINARY", "recl": 9},
        {"form": "unformatted", "recordtype": "stream"},
    ):
        unit = open_unit(10, stream := io.BytesIO(), **specifiers)
        write(unit, None, -1)
        write(unit, None, 0, "a")
        assert stream.getvalue() == struct.pack("=ii1s", -1, 0, b"a")
        rewind(unit)
        assert (read(unit, None, bool, bool), inquire(unit).recordtype) == ((True, False), "STREAM")


FRAMES = {
    ("unformatted", "fixed"): b"abc\0\0defgh",
    ("unformatted", "variable"): b"\3\0\0\0abc\3\0\0\0\5\0\0\0defgh\5\0\0\0",
    ("unformatted", "segmented"): b"\5\0\3\0abc \7\0\3\0defgh ",
    ("unformatted", "stream_lf"): b"abc\ndefgh\n",
    ("formatted", "fixed"): b"abc  defgh",
    ("formatted", "variable"): b"\3\0\0\0abc\3\0\0\0\5\0\0\0defgh\5\0\0\0",
    ("formatted", "stream_lf"): b"abc\ndefgh\n",
}


@pytest.mark.parametrize(("form", "kind"), FRAMES)
def test_each_type_of_record(form, kind):
    specifiers = {"form": form, "recordtype": kind, "recl": 5, "convert": "little_endian"}
    unit, fmt = (
        open_unit(10, stream := io.BytesIO(), **specifiers),
        "(A)" if form == "formatted" else None,
    )
    for text in ("abc", "defgh"):
        write(unit, fmt, text)
    with pytest.raises(UnitError, match="recl=5"):
        write(unit, fmt, "too long")
    assert (stream.getvalue(), inquire(unit).recordtype) == (FRAMES[form, kind], kind.upper())
    for due in ("de", "ab"):
        backspace(unit)
        assert read(unit, fmt, Character(2)) == due
        backspace(unit)
    pipe = open_unit(11, streams.Dribble(FRAMES[form, kind]), **specifiers)
    assert [read(pipe, fmt, Character(3)) for _ in range(2)] == ["abc", "def"]
    with pytest.raises(EndOfFileError):
        read(pipe, fmt, Character(3))
    if kind != "stream_lf":
        cut = open_unit(11, io.BytesIO(FRAMES[form, kind][:-2]), **specifiers)
        read(cut, fmt)
        with pytest.raises(BadDataError, match="record 2"):
            read(cut, fmt)


def test_text_records_with_no_ends_and_lists_over_several_records():
    write(open_unit(10, stream := io.BytesIO(), recordtype="stream"), "(I1/I1)", 1, 2)
    assert stream.getvalue() == b"12"
    unit = open_unit(10, io.BytesIO(b"1 2 3  4  5 "), recordtype="fixed", recl=4)
    assert (read(unit, "*", int, int, int), read(unit, "*", int)) == ((1, 2, 3), 5)
    for statement, item in ((read, int), (write, 1)):
        with pytest.raises(UnitError, match="must"):
            statement(unit, "(I1)", item, advance=False)


def test_a_long_record_takes_several_segments():
    unit = open_unit(
        10, stream := io.BytesIO(), form="unformatted", recordtype="segmented", convert="vaxd"
    )
    write(unit, None, np.arange(600.0))
    data = stream.getvalue()
    heads = [struct.unpack_from("<hh", data, offset) for offset in (0, 2048, 4096)]
    assert heads == [(2046, 1), (2046, 0), (714, 2)]
    rewind(unit)
    assert read(unit, None, rest(float)).tolist() == list(range(600))
    with pytest.raises(BadDataError, match='recordtype="segmented"'):
        read_records(io.BytesIO(data))
    with pytest.raises(BadDataError, match="the flag 0"):
        read(
            open_unit(10, io.BytesIO(data[2048:]), form="unformatted", recordtype="segmented"), None
        )


def test_a_byte_that_would_end_a_record_is_refused():
    unit = open_unit(10, io.BytesIO(), form="unformatted", recordtype="stream_lf")
    with pytest.raises(UnitError, match="would end the record"):
        write(unit, None, 10)


def test_a_recl_in_words_is_suggested_where_it_fits():
    unit = open_unit(10, io.BytesIO(bytes(80)), access="direct", recl=10)
    for statement, error in ((read, BadDataError), (write, UnitError)):
        with pytest.raises(error, match=r"words of 4 bytes.*recl=40"):
            statement(unit, None, np.zeros(10, "f4"), rec=1)
        with pytest.raises(error) as caught:
            statement(unit, None, np.zeros(11, "f4"), rec=1)
        assert "words" not in str(caught.value)


@pytest.mark.parametrize(
    "specifiers",
    [
        {"recordtype": "fixed"},
        {"recordtype": "segmented"},
        {"recordtype": "variable", "access": "direct", "recl": 4},
        {"form": "unformatted", "carriagecontrol": "fortran"},
        {"form": "binary", "recordtype": "segmented"},
    ],
)
def test_specifiers_that_conflict(specifiers):
    with pytest.raises(NagValueError, match=r"needs|cannot go"):
        open_unit(10, io.BytesIO(), **specifiers)
