"""Comparing binary files, and the property that no changed value passes, in them or in text."""

import random
import struct

import numpy as np
import pytest

from nagio import NagValueError
from nagio.fortran import open_unit, write, write_internal
from nagio.testing import assert_same_output, differences, unit_from_string
from tests.nagio.testing.test_comparison import agree, either_way  # noqa: F401


def unformatted(*records, marker="<i", longest=1 << 30):
    """A record is bytes or an array. Past `longest` it is parted, as gfortran does it."""
    data = b""
    for record in records:
        if marker[0] == ">" and not isinstance(record, bytes):
            record = record.byteswap()
        content = record if isinstance(record, bytes) else record.tobytes()
        for start in range(0, len(content) or 1, longest):
            part, goes_on = content[start : start + longest], start + longest < len(content)
            data += struct.pack(marker, -len(part) if goes_on else len(part)) + part
            data += struct.pack(marker, -len(part) if start else len(part))
    return data


def reals(*values):
    return np.array(values, "<f8")


def found(actual, expected, **options):
    return [
        (d.record, d.element, d.actual, d.expected)
        for d in differences(actual, expected, **options)
    ]


def test_bytes_that_would_be_spacing_count():
    one, other = unformatted(reals(8.0)), unformatted(reals(3.125))
    assert found(one, other) == [(1, 7, b" @", b"\t@")]
    with pytest.raises(AssertionError, match=r"Record 1, element 1: actual has 8.0 where .* 3.125"):
        assert_same_output(one, other, dtype=float)
    text = b"a title\n" * 100_000
    assert found(text + one, text + other, ignore="title") == [
        (None, 800_011, one[10:], other[10:])
    ]


def test_binary_data_that_is_all_printable_is_told_by_its_unit_or_type():
    one, other = reals(8.1).tobytes(), reals(3.15).tobytes()
    assert (one, other) == (b"333333 @", b"333333\t@")
    assert found(one, other, dtype="f8") == [(None, 1, 8.1, 3.15)]
    write(open_unit(7, status="scratch", access="stream"), None, 8.1)
    assert agree(7, one) and not agree(7, unit_from_string(other))


def test_reals_go_by_the_tolerances_and_all_else_is_exact():
    old = unformatted(np.int32([3, 4]), reals(1, np.nan, np.inf, 0.0, 100), b"name")
    new = unformatted(np.int32([3, 5]), reals(1.001, np.nan, 1e308, -0.0, 102), b"nams")
    assert found(new, old, dtype=["i4", "f8", "S4"], rtol=0.01, atol=1) == [
        (1, 2, 5, 4),
        (2, 3, 1e308, np.inf),
        (3, 1, b"nams", b"name"),
    ]
    assert [d[:2] for d in found(new, old, dtype=[None, "f8", None])] == [
        (1, 5), (2, 1), (2, 3), (2, 5), (3, 4),
    ]  # fmt: skip
    assert found(*map(unformatted, np.complex64([[1, 2j], [1, 3j]])), dtype="c8") == [
        (1, 2, 2j, 3j)
    ]


def test_a_list_of_types_starts_again_or_repeats_its_last():
    old = unformatted(np.int64([1]), reals(1), reals(2), reals(3))
    new = unformatted(np.int64([1]), reals(1), reals(2.001), reals(3.001))
    assert agree(new, old, dtype=["i8", "f8", ...], rtol=0.01)
    assert [d[0] for d in found(new, old, dtype=("i8", "f8"), rtol=0.01)] == [3]


@pytest.mark.parametrize(
    "dtype", ["i4,f8,...", "i4,3f8", [("n", "i4"), ("x", "f8", 3)], ["i4,f8,f8,f8"]]
)
def test_a_record_of_several_types(dtype):
    old, new = (unformatted(struct.pack("<i3d", 3, 1, 2 + e, 3 + 99 * e)) for e in (0, 1e-3))
    assert found(new, old, dtype=dtype, rtol=0.01) == [(1, 4, 3.099, 3.0)]


@pytest.mark.parametrize("layout", [{"marker": ">i"}, {"marker": "<q"}, {"longest": 100_001}])
def test_the_layout_counts_only_with_no_type(layout):
    values = np.arange(100_000.0)
    old, new = unformatted(b"", values), unformatted(b"", values, **layout)
    assert agree(new, old, dtype=float) and not agree(new, old)
    values[77_777] = 0
    assert found(unformatted(b"", values, **layout), old, dtype=float) == [(2, 77_778, 0, 77_777)]


@pytest.mark.parametrize("dtype", [None, float])
def test_files_of_another_shape(dtype):
    old = unformatted(reals(1, 2), reals(3))
    said = {
        unformatted(
            reals(1), reals(3)
        ): "Record 1: actual has 8 bytes where expected has 16 bytes.",
        old + old: "Record 3: actual has 2 more records where expected has no more records.",
        b"": "Record 1: actual has no more records where expected has 2 more records.",
        old[:-1]: "Record 2: actual is cut off, or its markers do not match.",
    }
    for new, sentence in said.items():
        assert list(map(str, differences(new, old, dtype=dtype))) == [sentence]


def test_a_text_with_zero_bytes_can_be_called_text():
    one, other = "name \0\0\n1.00\n", "name\n1.01\n"
    assert not agree(one, other, ignore="name") and agree(one, other, ignore="name", dtype=str)


def test_types_that_do_not_fit():
    new, old = (unformatted(np.int32([1]), reals(value)) for value in (1.0, 1.001))
    assert agree(new, old, dtype=float, rtol=0.01)
    with pytest.raises(NagValueError, match="Record 1 has 4 bytes, which do not divide"):
        differences(unformatted(np.int32([1])), unformatted(np.int32([2])), dtype=float)
    with pytest.raises(NagValueError, match="no record markers"):
        differences(reals(1).tobytes(), reals(2).tobytes(), dtype=["i4", "f8"])


def test_each_file_of_a_folder_has_its_own_types():
    def folder(error):
        values = reals(1 + error)
        return {"a.r4": np.float32(values).tobytes(), "b": unformatted(values), "text": "1.0\n"}

    assert agree(folder(1e-4), folder(0), rtol=1e-3, dtype={"*.r4": "f4", "*": "f8"})
    assert [d.file for d in differences(folder(1e-4), folder(0), rtol=1, dtype={"b": "f8"})] == [
        "a.r4"
    ]


# Each format, and the worth of its last digit for a number of that size.
FORMATS = {
    "F14.3": lambda size: 1e-3,
    "F12.0": lambda size: 1.0,
    "ES12.4": lambda size: size * 1e-4,
    "D16.7": lambda size: size * 1e-6,
    "ES25.12E3": lambda size: size * 1e-12,
}


@pytest.mark.usefixtures("either_way")
@pytest.mark.parametrize("seed", range(10))
def test_any_value_of_a_text_that_is_changed_past_the_tolerance_is_found(seed):
    rng = random.Random(seed)
    for _ in range(20):
        rtol, atol, slack = rng.choice([0, 1e-3]), rng.choice([0, 0.1]), rng.randrange(3)
        table = np.array(
            [[rng.choice([-1, 1, 0]) * 10 ** rng.uniform(-3, 6)] * 3 for _ in range(5)]
        )
        forms = rng.choices(list(FORMATS), k=2)
        old, same = ("\n".join(write_internal(f"(3{f})", row) for row in table) for f in forms)
        options = {
            "rtol": rtol,
            "atol": atol,
            "slack": slack,
            "by": rng.choice(["lines", "values"]),
        }
        assert not differences(same, old, **options)

        row, column = rng.randrange(5), rng.randrange(3)
        size = abs(table[row, column]) or 1
        units = sorted(FORMATS[form](2 * size + 10) for form in forms)
        allowed = max(atol + rtol * size, units[1] / 2 + slack * units[0])
        table[row, column] += rng.choice([-1, 1]) * 1.01 * (allowed + sum(units) / 2)
        new = "\n".join(write_internal(f"(3{forms[1]})", row) for row in table)
        assert [d.line for d in differences(new, old, **options)] == [row + 1], (new, old, options)


@pytest.mark.parametrize("seed", range(10))
def test_any_value_of_a_binary_file_that_is_changed_past_the_tolerance_is_found(seed):
    rng = np.random.default_rng(seed)
    for _ in range(20):
        types = list(rng.choice(["i4", "i8", "f4", "f8", "c16"], 3))
        records = [(rng.integers(-9, 9, rng.integers(1, 9)) * 0.875).astype(t) for t in types]
        marker, rtol = rng.choice(["<i", ">i", "<q", ">q"]), rng.choice([0, 1e-5, 0.1])
        old = unformatted(*records, marker=marker)
        values = records[record := rng.integers(3)]
        element = rng.integers(len(values))
        step = 1.1 * rtol * abs(values[element]) + 1e-6
        values[element] += 1 if values.dtype.kind == "i" else step
        new = unformatted(*records, marker=marker)
        assert [d[:2] for d in found(new, old, dtype=types, rtol=rtol)] == [
            (record + 1, element + 1)
        ]
        assert [d.record for d in differences(new, old, rtol=rtol)] == [record + 1]


def test_any_byte_that_is_changed_is_found():
    old = unformatted(reals(8, 3.125), b"a \t\r\n1.0", np.int32([10]))
    for index in range(len(old)):
        for byte in set(b"\0\t\n\r 1") - {old[index]}:
            assert not agree(old[:index] + bytes([byte]) + old[index + 1 :], old, rtol=1)
