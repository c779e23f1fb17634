"""``convert="auto"``, and IBM's and the VAX's reals in READ and WRITE."""

import io
from pathlib import Path

import numpy as np
import pytest

from nagio import NagValueError
from nagio.fortran import (
    BadDataError,
    inquire,
    interleave,
    open_unit,
    read,
    read_records,
    rest,
    rewind,
    stored_as,
    write,
)
from nagio.fortran.items import file_kinds
from tests.data import SAMPLES
from tests.nagio import streams
from tests.nagio.fortran.undeclared.binary_files import LAYOUTS, framed

pytestmark = pytest.mark.usefixtures("either_editor")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("as_stream", [io.BytesIO, streams.Dribble])
def test_auto_finds_the_layout_and_inquire_gives_it(layout, as_stream):
    data = framed([np.array([n], f"{layout[0]}i4").tobytes() for n in (5, 6)], layout)
    unit = open_unit(10, as_stream(data), form="unformatted", convert="AUTO")
    order = {"<": "LITTLE_ENDIAN", ">": "BIG_ENDIAN"}[layout[0]]
    assert (inquire(unit).convert, inquire(unit).record_marker) == (
        order,
        np.dtype(layout).itemsize,
    )
    assert (read(unit, None, int), read(unit, None, int)) == (5, 6)


def test_auto_appends_in_the_files_layout_and_starts_a_new_file_as_usual(any_disk):
    Path("old").write_bytes(framed([b"a"], ">q"))
    write(open_unit(10, "old", form="unformatted", convert="auto", position="append"), None, "b")
    write(open_unit(10, "new", form="unformatted", convert="auto"), None, "b")
    assert Path("old").read_bytes() == framed([b"a", b"b"], ">q")
    assert Path("new").read_bytes() == framed([b"b"], "=i")


def test_what_auto_refuses_leaves_no_unit():
    for data, cause in ((b"no markers here", "No layout"), (bytes(16), "Choose one")):
        with pytest.raises(BadDataError, match=cause):
            open_unit(10, io.BytesIO(data), form="unformatted", convert="auto")
        assert not inquire(10).opened
    with pytest.raises(NagValueError, match="goes by the markers"):
        open_unit(10, io.BytesIO(), access="stream", convert="auto")


def test_a_marker_that_looks_like_the_start_of_gzip(in_scratch_folder):
    for size in (560_000, 0x088B1F):
        Path("a").write_bytes(framed([bytes(size)]))
        assert [record.size for record in read_records("a")] == [size]


def test_the_samples():
    ibm = open_unit(10, SAMPLES / "ibm.unf", form="unformatted", convert="ibm", action="read")
    assert read(ibm, None, np.float32, rest(np.float32))[1].tolist() == [-118.625, 0.15625]
    assert inquire(ibm).convert == "IBM"
    vax = open_unit(11, SAMPLES / "vax.bin", form="binary", convert="vaxd", action="read")
    x = np.zeros(3, "f4")
    assert (read(vax, None, int, x), x.tolist()) == (3, [1, -2.5, 0.15625])
    for name, values, specifiers in (
        ("ibm.unf", [np.array([1, -118.625, 0.15625], "f4")], {"convert": "ibm"}),
        ("vax.bin", [3, x], {"convert": "vaxg", "access": "stream"}),
    ):
        write(open_unit(10, out := io.BytesIO(), form="unformatted", **specifiers), None, *values)
        assert out.getvalue() == (SAMPLES / name).read_bytes()


@pytest.mark.parametrize("convert", ["ibm", "vaxd", "vaxg"])
@pytest.mark.parametrize("size", [4, 8])
def test_the_editors_convert_as_the_array_functions_do(convert, size):
    generator, dtype = np.random.default_rng(size), np.dtype(f"f{size}")
    values = (generator.normal(size=3000) * 10.0 ** generator.integers(-44, 37, 3000)).astype(dtype)
    values[:2] = 0, -0.0
    unit = open_unit(10, stream := io.BytesIO(), access="stream", convert=convert)
    write(unit, None, values)
    assert stream.getvalue() == file_kinds.legacy_bytes(values, convert).tobytes()
    data = bytearray(generator.bytes(3000 * size))
    if (convert, size) == ("ibm", 4):  # within a single's range
        data[::4] = bytes(byte & 0xDF for byte in data[::4])
    read(open_unit(10, io.BytesIO(data), access="stream", convert=convert), None, values)
    due = file_kinds.decoded(data, file_kinds.FileKind(float, size), convert, dtype)
    np.testing.assert_array_equal(values, due)


@pytest.mark.parametrize("convert", ["ibm", "vaxd", "vaxg"])
def test_every_form_of_item_comes_back(convert):
    def items(scale):
        z, k = scale * np.array([1 + 2j, -0.5j], "c8"), scale * np.arange(4)[::2]
        return [z, interleave(k, scale * np.array([0.25, 8])), stored_as([scale * 1.5], "real(4)")]

    unit = open_unit(10, io.BytesIO(), form="unformatted", convert=convert)
    write(unit, None, 0.1, 3j, "ab", *items(1))
    rewind(unit)
    found = items(0)
    assert read(unit, None, float, complex, "..", *found, whole_record=True) == (0.1, 3j, "ab")
    assert repr(found) == repr(items(1))


def test_a_value_that_does_not_fit():
    unit = open_unit(10, stream := io.BytesIO(), form="unformatted", convert="vaxd")
    for value, cause in (
        (1e39, r"1.000000e\+39 does not fit into a VAX D"),
        (np.float32("nan"), "nan does not fit into a VAX F"),
        (stored_as(1.0, "real(16)"), "kinds 4 and 8"),
    ):
        with pytest.raises(NagValueError, match=cause):
            write(unit, None, 1, value)
    assert stream.getvalue() == b""
    unit = open_unit(
        10, io.BytesIO(framed([b"\x7f\x10\0\0"], ">i")), form="unformatted", convert="ibm"
    )
    with pytest.raises(BadDataError, match=r"(?s)record 1 .*e\+74 does not fit into float32"):
        read(unit, None, np.float32)
    assert read(unit, None, stored_as(float, "real(4)")) == 16.0**62
