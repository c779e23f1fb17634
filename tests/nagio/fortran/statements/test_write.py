"""WRITE: its items and where its text goes."""

import io

import numpy as np
import pytest

import nagio
from nagio.fortran import Character, interleave, write, write_internal
from tests.nagio import streams


def test_list_directed_widths_follow_the_kinds():
    assert write_internal("*", 1, np.int64(2), 2**31) == f"{1:12}{2:21}{2**31:21}"
    assert (
        write_internal("*", 1.5, np.float32(0.01)) == "   1.5000000000000000        9.99999978E-03"
    )
    assert write_internal("*", "a", Character(2, "b"), True, "c") == " ab  T c"
    assert write_internal() == ""


@pytest.mark.parametrize(
    ("fmt", "items", "text"),
    [
        ("(F5.2,F3.0)", (0.125, 2.5), " 0.12 2."),
        ("(F5.1)", (-0.0,), " -0.0"),
        ("(I0)", (2**63 - 1,), "9223372036854775807"),
        ("(1P,E12.4)", (30.0,), "  3.0000E+01"),
        ("(F6.1)", (3,), "   3.0"),
        ("(2I2)", (range(5),), " 0 1\n 2 3\n 4"),
        ("(*(I0,:,','))", (np.array([[1, 2], [3, 4]]),), "1,3,2,4"),
        ("(I2,F4.1)", (interleave([1, 2], np.array([0.5, 1.5])),), " 1 0.5\n 2 1.5"),
        ("(I2,A2)", (zip([1, 2], "ab", strict=True),), " 1 a\n 2 b"),
        ("(A,A)", (np.array([b"ab"]), np.array("c")), "abc"),
        ("(A,T1,A)", ("äöü", "x"), "xöü"),
    ],
)
def test_formatted_text(fmt, items, text):
    assert write_internal(fmt, *items) == text


@pytest.mark.parametrize("kind", [str, bytes])
def test_any_object_with_write_will_do(manager, kind):
    sink = streams.Sink(kind)
    unit = manager.register(sink)
    write(unit, "(A)", "é = ", advance=False)
    write(unit, "(I0)", 1)
    assert sink.data == ("é = 1\n" if kind is str else "é = 1\n".encode())


def test_star_is_standard_output_and_a_negative_unit_discards(capsys):
    write("*", "(A)", "shown")
    write(-1, "(A)", "dropped")
    assert capsys.readouterr() == ("shown\n", "")


@pytest.mark.parametrize(
    ("fmt", "item"), [("(I2/I2)", 1.5), ("(I2/I2)", True), ("(I2/A)", True), ("*", None)]
)
def test_nothing_is_written_if_an_item_does_not_suit(manager, fmt, item):
    stream = io.StringIO()
    with pytest.raises(nagio.NagTypeError, match="argument items"):
        write(manager.register(stream), fmt, 1, item)
    assert stream.getvalue() == ""


def test_an_integer_beyond_any_kind_is_refused():
    with pytest.raises(nagio.NagValueError, match="128 bits"):
        write_internal("*", 10**5000)


def test_no_record_ends_after_a_dollar():
    assert write_internal("(I2, /, I2, $)", range(5)) == " 0\n 1 2 3 4"
