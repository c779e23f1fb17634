"""text_of, and the places from which assert_same_output reads."""

import gzip
import io
import os
from pathlib import Path

import pytest

from nagio import NagTypeError, UnitError
from nagio.fortran import backspace, open_unit, read, write
from nagio.testing import FailingStream, assert_same_output, text_of, unit_from_string

TEXT = "é 1\n2.50\n3\n"
READABLE = {
    "bytes": lambda: io.BytesIO(TEXT.encode()),
    "bytes with a mark": lambda: io.BytesIO(TEXT.encode("utf-16")),
    "characters": lambda: io.StringIO(TEXT),
    "a code page": lambda: io.TextIOWrapper(io.BytesIO(TEXT.encode("cp850")), "cp850"),
    "UTF-16": lambda: io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16")), "utf-16"),
    "gzip": lambda: gzip.open(io.BytesIO(gzip.compress(TEXT.encode()))),  # noqa: SIM115
}


@pytest.mark.parametrize("kind", READABLE)
def test_a_unit_is_seen_whole_and_stays_in_its_place(connect, kind):
    unit = connect(READABLE[kind]())
    assert read(unit, "(A1)", str, advance="no") == "é"
    assert text_of(unit) == TEXT
    assert_same_output(unit, "é 1\n2.5\n3")
    assert (read(unit, "(I2)", int), read(unit, "*", float)) == (1, 2.5)
    assert_same_output(unit, unit)
    backspace(unit)
    assert read(unit, "*", float) == 2.5


@pytest.mark.parametrize("name", ["out", "out.gz"])
def test_a_file_that_is_being_written(any_disk, manager, name):
    for unit in (manager.open(name, "w"), open_unit(20, f"2{name}", action="write")):
        write(unit, "(A)", "one")
        assert text_of(unit) == "one\n"
        write(unit, "(A)", "two")
        assert_same_output(unit, "one\ntwo")
        manager.close(unit)
    assert_same_output(Path(name), Path(f"2{name}"))


def test_file_objects_with_no_unit(any_disk, manager):
    with open("out", "w") as file:
        for stream in (file, io.StringIO()):
            stream.write("not yet flushed\n")
            assert text_of(stream) == "not yet flushed\n"
            stream.write("more\n")
            assert_same_output(stream, "not yet flushed\nmore")
    assert repr(manager).endswith("units []>")


def test_a_pipe_can_be_compared_but_not_looked_at(connect):
    source, sink = os.pipe()
    os.write(sink, b"1.0\n")
    os.close(sink)
    unit = connect(os.fdopen(source, "rb"))
    with pytest.raises(UnitError, match="not seekable"):
        text_of(unit)
    assert_same_output(unit, "1.00")


def test_what_cannot_be_read_is_an_error_and_not_a_verdict():
    for place in (77, FailingStream("a\n"), Path("missing")):
        with pytest.raises(UnitError):
            assert_same_output(place, "a\n")
    with pytest.raises(NagTypeError, match="expected"):
        assert_same_output("", None)
    with pytest.raises(NagTypeError, match="unit"):
        text_of("name")
    assert text_of(unit_from_string(b"\xff\r\n")) == "\udcff\r\n"
