"""`stored_as`, against gfortran's bytes and text for every kind that it has."""

import io
import platform
import struct
from decimal import Decimal

import numpy as np
import pytest

from nagio import NagAlgorithmicMajorWarning, NagTypeError, NagValueError
from nagio.fortran import (
    BadDataError,
    Character,
    EndOfFileError,
    inquire,
    open_unit,
    read,
    read_internal,
    read_records,
    stored_as,
    write,
    write_internal,
)
from tests.data import SAMPLES
from tests.nagio.fortran import gfortran

pytestmark = pytest.mark.usefixtures("either_editor")

HAS_REAL_10 = platform.machine() in ("x86_64", "AMD64")
REAL_KINDS = (4, 8, 10, 16) if HAS_REAL_10 else (4, 8, 16)
# Each kind's values as Fortran and as Python spell them, and a format for them.
KINDS = {
    **{
        f"integer({k})": (f"-huge(0_{k}), 7_{k}", [1 - 2 ** (8 * k - 1), 7], "(I41,Z33)")
        for k in (1, 2, 4, 8, 16)
    },
    **{f"logical({k})": (".true., .false.", [True, False], "(2L3)") for k in (1, 2, 4, 8, 16)},
    **{
        f"real({k})": (
            f"0.3_{k}, -2.5e30_{k}",
            [Decimal("0.3"), Decimal("-2.5e30")],
            "(F44.40,ES50.38)",
        )
        for k in REAL_KINDS
    },
    **{
        f"complex({k})": (f"(0.5_{k}, -3), (0, 1024.25_{k})", [0.5 - 3j, 1024.25j], "(4G14.7)")
        for k in REAL_KINDS
    },
    "character(3)": ("'ab ', 'xyz'", ["ab ", "xyz"], "(2A3)"),
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """For each kind: its two lines of text, and its record in each byte order."""
    folder = tmp_path_factory.mktemp("kinds")
    blocks = [
        f"block\n{kind} :: x(2) = [{values}]\nprint *, x\nprint '{fmt}', x\n"
        "write (10) x\nwrite (11) x\nend block"
        for kind, (values, _, fmt) in KINDS.items()
    ]
    opens = [
        f"open ({unit}, file='{order}', form='unformatted', convert='{order}_endian')"
        for unit, order in ((10, "little"), (11, "big"))
    ]
    lines = gfortran.run("\n".join([*opens, *blocks, "end\n"]), folder).split("\n")
    records = {o: [r.data for r in read_records(folder / o)] for o in ("little", "big")}
    return {
        kind: (lines[2 * k : 2 * k + 2], {order: each[k] for order, each in records.items()})
        for k, kind in enumerate(KINDS)
    }


def unformatted(data=None, **specifiers):
    stream = io.BytesIO(data or b"")
    return open_unit(10, stream, access="stream", **specifiers), stream


def blank(values):
    return [type(value)() for value in values]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_has_gfortrans_bytes_and_text(kind, written):
    (listed, formatted), records = written[kind]
    _, values, fmt = KINDS[kind]
    assert write_internal("*", stored_as(values, kind)) == listed
    assert write_internal(fmt, stored_as(values, kind)) == formatted
    held = blank(values)
    read(unformatted(records["little"], convert="little_endian")[0], None, stored_as(held, kind))
    assert (
        all(abs(h / v - 1) < 1e-7 for h, v in zip(held, values, strict=True))
        if "real" in kind
        else held == values
    )
    for order, data in records.items():
        unit, stream = unformatted(convert=f"{order}_endian")
        write(unit, None, stored_as(values, kind))
        assert stream.getvalue() == data
        read(unit, None, stored_as(found := blank(values), kind), pos=1)
        assert found == held
    for text, form in ((listed, "*"), (formatted, fmt))["character" in kind :]:
        read_internal(text, form, stored_as(found := blank(values), kind))
        assert found == held


def test_the_samples():
    quad = open_unit(10, SAMPLES / "quad.unf", form="unformatted", action="read")
    read(quad, None, stored_as(x := np.zeros(3), "real*16"))
    assert x.tolist() == [1, -2.5, 0.1]
    (record,) = read_records(SAMPLES / "quad.unf")
    assert record.array(stored_as(np.longdouble, "real(16)"))[2] == np.longdouble(1) / 10
    assert f"{record.array(stored_as(Decimal, 'real(16)'))[2]:.36f}" == f"0.1{'0' * 33}05"
    logicals = open_unit(10, SAMPLES / "logical4.unf", form="unformatted", action="read")
    read(logicals, None, stored_as(flags := np.zeros(4, bool), "logical(4)"))
    assert flags.tolist() == [True, False, False, True]


def test_scalars_keep_their_type():
    unit, _ = unformatted(struct.pack("=hhffi4s", -2, 3, 0.5, 1.5, -1, b"ab  "))
    items = {int: "integer*2", np.uint8: "INTEGER (KIND=2)", float: "real", np.float64: "real*4"}
    items |= {bool: "logical", Character(2): "character*4"}
    found = read(unit, None, *(stored_as(*pair) for pair in items.items()))
    assert found == (-2, 3, 0.5, 1.5, True, "ab")
    assert list(map(type, found)) == [*list(items)[:-1], Character]


def test_arrays_go_by_columns_and_may_be_late_or_strided():
    unit, stream = unformatted()
    write(unit, None, 2, stored_as(np.array([[1, 2], [3, 4]]), "integer(2)"))
    assert stream.getvalue() == struct.pack("=i4h", 2, 1, 3, 2, 4)
    m = np.zeros((3, 3), int)
    assert read(unit, None, int, lambda n: stored_as(m[:n, :n], "integer(2)"), pos=1) == 2
    assert m.tolist() == [[1, 2, 0], [3, 4, 0], [0, 0, 0]]
    assert inquire(iolength=stored_as(m, "complex*16")).iolength == 9 * 16


def test_null_values_and_a_failure_leave_the_rest_as_it_was():
    x = np.array([7.0, 1e300, 7.0, 7.0])
    assert read_internal("1,,2 /", "*", stored_as(x, "real(4)"), stored_as(5, "byte")) == 5
    assert x.tolist() == [1, 1e300, 2, 7]
    with pytest.raises(EndOfFileError):
        read_internal("3", "*", stored_as(x, "real(16)"))
    assert x.tolist() == [3, 1e300, 2, 7]


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (128, "byte"),
        (2**127, "integer(16)"),
        (1e39, "real(4)"),
        (1e39j, "complex*8"),
        ("abc", "character(2)"),
    ],
)
def test_a_value_that_does_not_fit_is_not_written(value, kind):
    unit, stream = unformatted()
    with pytest.raises(NagValueError, match="does not fit"):
        write(unit, None, 1, stored_as(value, kind))
    assert stream.getvalue() == b""


@pytest.mark.parametrize(
    ("value", "item", "kind"),
    [
        (2**64, np.int64, "integer(16)"),
        (-1, np.uint8, "byte"),
        (Decimal("1e400"), float, "real(16)"),
        (1e39, np.float32, "real(8)"),
        ("abc", Character(2), "character(3)"),
    ],
)
def test_a_value_that_does_not_fit_is_not_read(value, item, kind):
    unit, _ = unformatted()
    write(unit, None, stored_as(value, kind))
    with pytest.raises(BadDataError, match=r"(?s)unit 10.*does not fit"):
        read(unit, None, stored_as(item, kind), pos=1)
    with pytest.raises(BadDataError, match=r"(?s)item 1.*does not fit"):
        read_internal(write_internal("*", stored_as(value, kind)), "*", stored_as(item, kind))


def test_an_array_that_nothing_keeps_gets_a_warning():
    with pytest.warns(NagAlgorithmicMajorWarning, match="lost"):
        read_internal("1 2", "*", stored_as(np.zeros(3)[[0, 2]], "real(4)"))


def test_faulty_kinds_and_items():
    for kind in ("real(3)", "complex*7", "float", "character(0)", "integer(len=4)"):
        with pytest.raises(NagValueError, match="not one of gfortran's kinds"):
            stored_as(float, kind)
    for item, kind in ((float, "integer(4)"), ([1, True], "logical"), (object(), "real"), (1.0, 8)):
        with pytest.raises(NagTypeError):
            stored_as(item, kind)
    with pytest.raises(NagTypeError, match="stored as real"):
        read_internal("1", "*", stored_as(int, "real(8)"))
    with pytest.raises(NagTypeError, match="a type"):
        write_internal("*", stored_as(float, "real(8)"))
