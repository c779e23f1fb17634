"""Inputs that could be misread in silence. Each gives the right values, or says what is wrong."""

import io
import struct
import tracemalloc

import numpy as np
import pytest

from nagio import NagMemoryError, NagTypeError, NagValueError, NagWarning
from nagio.fortran import (
    BadDataError,
    Character,
    Namelist,
    interleave,
    open_unit,
    read,
    read_internal,
    write,
    write_internal,
)
from nagio.testing import unit_from_string
from tests.data import SAMPLES

pytestmark = pytest.mark.usefixtures("either_editor")

needs_x87 = pytest.mark.skipif(np.finfo("g").nmant != 63, reason="longdouble is not real(10)")


def run_group():
    return Namelist("run", dir=Character(20), n=0, k=[0] * 6, x=0.0, files=["", ""])


def namelist_from(text):
    read(unit := unit_from_string(text), group := run_group())
    return group, unit


@pytest.mark.parametrize(
    ("name", "record", "cause"),
    [
        ("bare_path", 2, "a path needs quotes"),
        ("dot_path", 2, "a path needs quotes"),
        ("continuation", 2, "ampersand would end the group"),
        ("hash", 3, "a comment begins with !"),
    ],
)
def test_a_namelist_that_would_lose_assignments(name, record, cause):
    with pytest.raises(BadDataError, match=cause) as caught:
        namelist_from((SAMPLES / f"nml_{name}.nml").read_bytes())
    assert caught.value.record == record


@pytest.mark.parametrize(("name", "n"), [("end_word", 5), ("lone_end", 7)])
def test_other_ends_of_a_group(name, n):
    assert namelist_from((SAMPLES / f"nml_{name}.nml").read_bytes())[0].n == n


@pytest.mark.parametrize(
    "body",
    [
        "dir = ../up\n",
        "dir = ~/home\n",
        "dir = 2020/run\n",
        "dir =\n /data\n",
        "files = 'a', /data/b\n",
        "k = 1 2 3 &\n 4 5 6\n",
        "k = 1, 2, & ! more\n\n ! and more\n 3\n",
        "k = 1, 2,\n & 3, 4\n",
        "n = 1, &\n x = 2\n",
        "k = 1, # one\n",
        "n = 1 &endless\n",
    ],
)
def test_more_of_that_kind(body):
    with pytest.raises(BadDataError, match=r"record [23] of"):
        namelist_from(f"&run\n{body} n = 3\n/\n")


@pytest.mark.parametrize("value", ["1/3", "1 / 3", "12/25/2020", "1/(2.5)"])
def test_a_slash_that_may_be_a_quotient_is_a_warning(value):
    with pytest.warns(NagWarning, match="In record 2 .* ends the group &run"):
        assert namelist_from(f"&run\n x = {value}\n n = 3\n/\n")[0].n == 0


@pytest.mark.parametrize("end", ["/", "/ the end", "/END", "&", "&END", "$end", "&end_run", "$"])
@pytest.mark.parametrize("after", ["", "&next /\n", "\n! remark\n &next /\n"])
def test_ends_that_lose_nothing(end, after):
    group, unit = namelist_from(f"&run n = 3 {end}\n{after}")
    assert group.n == 3
    if after:
        read(unit, Namelist("next"))


def record(data, order="<"):
    return struct.pack(f"{order}i", len(data)) + data + struct.pack(f"{order}i", len(data))


@pytest.mark.parametrize("order", ["<", ">"])
@pytest.mark.parametrize("size", [2, 4, 8])
@pytest.mark.parametrize("shape", [4, (2, 2)])
def test_wider_logicals_are_not_read_as_bools(size, order, shape):
    content = record(np.array([1, 0, 0, 1], f"{order}i{size}").tobytes(), order)
    convert = "big_endian" if order == ">" else "little_endian"
    unit = open_unit(file=io.BytesIO(2 * content), form="unformatted", convert=convert)
    read(unit, None)
    with pytest.raises(BadDataError, match=rf"record 2.*\n.*logical\({size}\)"):
        read(unit, None, np.zeros(shape, bool)[:])


def test_the_sample_of_logicals():
    unit = open_unit(file=io.BytesIO((SAMPLES / "logical4.unf").read_bytes()), form="unformatted")
    with pytest.raises(BadDataError, match=r"logical\(4\)"):
        read(unit, None, flags := np.zeros(4, bool))
    assert read(unit, None, *[bool] * 4) == (True, False, False, True) and not flags.any()


def test_wider_logicals_among_other_items_are_a_warning():
    unit = open_unit(file=io.BytesIO(struct.pack("5i", 1, 0, 0, 1, 77)), access="stream")
    flags = np.zeros(4, bool)
    with pytest.warns(NagWarning, match=r"logical\(4\)"):
        read(unit, None, flags)


def test_bools_that_were_written_as_such_are_read_in_peace():
    generator, unit = np.random.default_rng(0), open_unit(file=io.BytesIO(), form="unformatted")
    arrays = [generator.random(n) < p for n in range(1, 40) for p in (0, 0.5, 1)]
    for array in arrays:
        write(unit, None, array, 2.5)
    open_unit(unit, position="rewind")
    for array in arrays:
        assert read(unit, None, copy := ~array, float) == 2.5 and (copy == array).all()


@needs_x87
def test_quadruple_reals_are_not_read_as_long_doubles():
    unit = open_unit(file=io.BytesIO((SAMPLES / "quad.unf").read_bytes()), form="unformatted")
    for item in (np.zeros(3, "g"), np.longdouble):
        with pytest.raises(BadDataError, match=r"real\(16\)"):
            read(unit, None, item)


def test_long_doubles_keep_every_bit():
    values = np.array([1, 0, -2.5, 1e300, 0.1], "g") / 3
    write(unit := open_unit(file=io.BytesIO(), form="unformatted"), None, values)
    read(open_unit(unit, position="rewind"), None, copy := np.zeros(5, "g"))
    assert (copy == values).all()
    for fmt in ("*", "(5ES44.35E4)"):
        read_internal(write_internal(fmt, values), fmt, copy := np.zeros(5, "g"))
        assert (copy == values).all()
    assert read_internal("0.1", "*", np.longdouble) == np.longdouble("0.1")
    assert read_internal("(0.1, 0.3)", "*", np.clongdouble).imag == np.longdouble("0.3")


def test_labels_are_never_written_as_values():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame({"n": [1, 2], "x": [0.5, 1.5]})
    for item in (table, [table], {"n": 1}):
        with pytest.raises(NagTypeError, match="has labels"):
            write_internal("*", item)
    assert write_internal("(I2,F4.1)", table.itertuples(index=False)) == " 1 0.5\n 2 1.5"
    assert write_internal("(2F4.1)", table["x"]) == " 0.5 1.5"


def test_masked_values_are_never_written():
    values = np.ma.array([1, 2], mask=[False, True])
    for item in (values, interleave(values, np.zeros(2))):
        with pytest.raises(NagTypeError, match="masked"):
            write_internal("*", item)
    assert write_internal("(I1)", values[:1]) == "1"


@pytest.mark.parametrize("zeros", [4, 8, 16])
def test_a_file_with_no_markers_that_starts_with_zeros(zeros):
    unit = open_unit(file=io.BytesIO(bytes(zeros) + np.ones(3).tobytes()), form="unformatted")
    with pytest.raises(BadDataError, match='access="stream"'):
        read(unit, None, float)


@pytest.mark.parametrize(
    ("opening", "fmt", "specifiers"),
    [
        ({"access": "direct", "recl": 2**32}, None, {"rec": 1}),
        ({"access": "direct", "recl": 2**32, "form": "formatted"}, "(I1)", {"rec": 1}),
        ({"access": "stream"}, None, {"pos": 2**32}),
        ({}, "(5000(999999X,'a'),I1)", {}),
        ({}, "(5000(T999999,'a'/),I1)", {}),
    ],
)
def test_gigabytes_of_padding_are_refused_first(opening, fmt, specifiers):
    unit = open_unit(file=(stream := io.BytesIO()), **opening)
    tracemalloc.start()
    try:
        with pytest.raises((NagMemoryError, NagValueError), match="limit"):
            write(unit, fmt, 1, **specifiers)
        assert tracemalloc.get_traced_memory()[1] < 2e6 and not stream.getvalue()
    finally:
        tracemalloc.stop()
