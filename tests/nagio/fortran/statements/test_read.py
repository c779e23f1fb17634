"""READ: its items, its errors and its limits."""

import io
import pickle
import tracemalloc

import numpy as np
import pytest

import nagio
from nagio import fortran
from nagio.fortran import BadDataError, Character, EndOfFileError, interleave, read, read_internal
from nagio.testing import capture_output, unit_from_string
from tests.nagio import streams


def test_scalars_come_back_as_a_tuple_or_bare():
    unit = unit_from_string("skipped\n7\n1 2.5d1 'a b' .true. (1,2) rest\nlast one\n")
    assert read(unit) is None
    assert read(unit, "*", int) == 7
    values = read(unit, "*", int, float, str, bool, complex)
    assert values == (1, 25.0, "a b", True, 1 + 2j)
    assert [type(value) for value in values] == [int, float, str, bool, complex]
    assert read(unit, "(A)", str) == "last one"


def test_null_values_and_a_slash_leave_variables_alone():
    a = np.full(4, 9.0)
    assert read_internal(",5,,1,2*,/", "*", 3, 4, float, a) == (3, 5, None)
    assert a.tolist() == [1, 9, 9, 9]


def test_arrays_are_filled_in_place_by_columns():
    a, b = np.zeros((3, 3), dtype=np.int32), np.zeros((2, 2))
    read_internal("1 2\n3 4 3*1.5\n2", "*", a[:2, 1:], b.T)
    assert a.tolist() == [[0, 1, 3], [0, 2, 4], [0, 0, 0]]
    assert b.tolist() == [[1.5, 1.5], [1.5, 2]]


def test_lists_and_arrays_of_every_type():
    mixed, flags = [int, 0.0, "x"], np.zeros(2, dtype=bool)
    names, raw = np.empty(2, dtype="U3"), np.empty(1, dtype="S2")
    read_internal("1 2 three t f a long bytes", "*", mixed, flags, names, raw)
    assert mixed == [1, 2.0, "three"] and flags.tolist() == [True, False]
    assert names.tolist() == ["a  ", "lon"] and raw.tolist() == [b"by"]


def test_implied_loops():
    rows, values = np.zeros(4, dtype=int), np.zeros(4)
    loop = lambda n: interleave(rows[:n], values[:n])  # noqa: E731
    assert read_internal("2 5 0.5\n6 0.25 end", "*", int, loop, str) == (2, "end")
    assert rows.tolist() == [5, 6, 0, 0] and values.tolist() == [0.5, 0.25, 0, 0]
    with pytest.raises(nagio.NagShapeError, match=r"\[4, 3\]"):
        interleave(rows, values[:3])


def test_a_character_keeps_its_length():
    name = read_internal("ab", "*", Character(4))
    assert name == "ab  "
    assert read_internal("abcdefg3", "(A,3X,I1)", name, int) == ("abcd", 3)
    assert read_internal("abcdefg", "*", pickle.loads(pickle.dumps(name))) == "abcd"


def test_star_is_standard_input(monkeypatch):
    for number in (1, 2):
        monkeypatch.setattr("sys.stdin", io.StringIO(f"{number}\r9\r"))
        assert read("*", "*", int) == number


@pytest.mark.parametrize(
    "item",
    [None, object(), np.zeros(1, dtype=object), np.broadcast_to(0.0, 2), (1, 2), [None], list],
)
def test_a_faulty_item_is_refused_before_anything_is_read(item):
    unit, first = unit_from_string("1 2 3\n"), np.zeros(1)
    with pytest.raises(nagio.NagTypeError, match="argument items"):
        read(unit, "*", first, item)
    assert first[0] == 0 and read(unit, "*", int) == 1


def test_bad_data_names_the_place_and_the_cause():
    unit_from_string("title\n1\n  2 1.5\x1b 4\nnext\n", 42)
    read(42)
    a = np.zeros(3, dtype=int)
    with pytest.raises(BadDataError) as caught:
        read(42, "*", int, a)
    assert str(caught.value) == (
        "(nagio function nagio.fortran.read)\n"
        "** Bad data in record 3 of unit 42, at column 5, for item 3.\n"
        "** '1.5\\x1b' is not a valid integer."
    )
    assert caught.value.return_data == (1,) and a.tolist() == [2, 0, 0]
    assert read(42, "*", str) == "next"


@pytest.mark.parametrize(
    ("content", "kind", "other", "record"),
    [("1\n", EndOfFileError, BadDataError, 2), ("1\n\nx\n", BadDataError, EndOfFileError, 3)],
)
def test_the_two_errors_are_distinct_and_pickle(content, kind, other, record):
    with capture_output() as output, pytest.raises(kind) as caught:
        read(unit_from_string(content, 42), "*", int, int)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(copy, kind) and isinstance(copy, nagio.NagValueError)
    assert not isinstance(copy, other)
    assert (copy.unit, copy.record, str(copy)) == (42, record, str(caught.value))
    assert "unit 42" in str(copy) and f"record {record}" in str(copy)
    assert output.errors == ""


def test_an_integer_must_fit_its_variable():
    assert read_internal("2147483648", "*", int) == 2**31
    with pytest.raises(BadDataError, match="outside the range -2147483648 to 2147483647"):
        read_internal("2*2147483648", "*", int, np.zeros(1, dtype=np.int32))


@pytest.mark.parametrize("text", ["１", "1_0", "٣", "1\u00a02", "−1", "9" * 5000])  # noqa: RUF001
def test_what_only_python_takes_for_an_integer_is_refused(text):
    with pytest.raises(BadDataError):
        read_internal(text, "*", int)


ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("last", ["", "\n", "\n\x1a"])
@pytest.mark.parametrize("kind", ["text file", "short reads"])
def test_files_as_people_save_them(connect, encoding, line_end, last, kind):
    text = f"2\nGröße \u010a\n1.5 2.5{last}".replace("\n", line_end)
    unit = connect(streams.ALL[kind](text.encode(encoding)))
    assert read(unit, "(I1)", int) == 2
    assert read(unit, "(A)", str) == "Größe \u010a"
    assert read(unit, "*", float, float) == (1.5, 2.5)
    with pytest.raises(EndOfFileError, match="no record 4"):
        read(unit)


def test_a_code_page_is_taken_from_the_stream_or_else_kept_byte_for_byte(connect):
    data = "Größe 12\n".encode("cp1252")
    declared = connect(io.TextIOWrapper(io.BytesIO(data), encoding="cp1252"))
    assert read(declared, "(A5,I3)", str, int) == ("Größe", 12)
    copy = io.BytesIO()
    fortran.write(connect(copy), "(A,I3)", *read(unit_from_string(data), "(A5,I3)", str, int))
    assert copy.getvalue() == data


def test_utf16_that_is_cut_within_a_character_is_bad_data():
    with pytest.raises(BadDataError):
        read(unit_from_string("123".encode("utf-16")[:-1]), "*", int)


@pytest.mark.parametrize("length", [1022, 1023, 1024, 1025, 200_000])
def test_long_records_end_in_the_right_place(connect, length):
    unit = connect(streams.Dribble(b"x" * length + b"\r\n7\r8\n", most=10**6))
    assert len(read(unit, "(A)", str)) == length
    assert [read(unit, "(I1)", int) for _ in range(2)] == [7, 8]


@pytest.mark.parametrize("fmt", ["*", "(I5)"])
def test_an_endless_record_is_refused_in_bounded_memory(connect, fmt):
    stream = streams.Endless(b"\0")
    with pytest.raises(BadDataError, match="longer than the limit of 67108864 bytes"):
        read(connect(stream), fmt, int)
    assert stream.given < 2**26 + 2**17


@pytest.mark.parametrize("start", ["", "'"])
def test_endless_blank_records_are_refused(start):
    with pytest.raises(BadDataError, match="limit of 100000 records"):
        read_internal(start + "\n" * 100_002 + "'a'", "*", str)


def test_a_repeat_count_costs_no_memory():
    tracemalloc.start()
    try:
        assert read_internal("200000000*3", "*", int, int) == (3, 3)
        with pytest.raises(BadDataError, match=r"repeat count .* 1 to 200000000"):
            read_internal(f"{10**18}*3", "*", int)
        assert tracemalloc.get_traced_memory()[1] < 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("fmt", "cause"),
    [
        ("", "in brackets"),
        ("I5", "in brackets"),
        ("(I5", "not closed"),
        ("(F8)", "incomplete"),
        ("(Y5)", "not recognised"),
        ("('abc)", "end of quoted string"),
        ("(*(1X),I3)", "needs a data edit descriptor"),
        ("(999999999(999999999(I5)))", "limit"),
        ("(999999999/)", "limit"),
        ("(" * 5000 + "I1" + ")" * 5000, "limit"),
        ("(A999999999999)", "limit"),
        ("(F9.999999999)", "limit"),
        ("(1X)", "no data edit descriptor"),
        ("(I0)", "width above 0"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_format_is_refused_with_its_cause(fmt, cause):
    with pytest.raises(nagio.NagValueError, match=cause):
        read_internal("1", fmt, int)


def test_the_stated_differences_from_gfortran():
    assert read_internal("\n,1", "*", 7, int) == (7, 1)
    assert read_internal("true , t", "*", bool, bool) == (True, True)
    assert read_internal("12", "(I5,T1,I1)", int, int) == (12, 1)
    unit = unit_from_string("'open")
    for _ in range(2):
        with pytest.raises(EndOfFileError):
            read(unit, "*", str)


@pytest.mark.parametrize("kind", [list, np.array])
def test_an_array_of_strings_is_an_internal_file(kind):
    assert read_internal(kind(["1", "", " 3"]), "(I2)", int, int, int) == (1, 0, 3)
