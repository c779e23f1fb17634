"""Runs of small statements, which skip the usual checks, with all else in between."""

import io
import os
import random

import pytest

from nagio import UnitError
from nagio.fortran import BadDataError, EndOfFileError, backspace, open_unit, read, rewind, write
from tests.nagio.fortran.conftest import needs_editor
from tests.nagio.units import model

pytestmark = needs_editor

KINDS = {**model.ON_ANY_DISK, **model.OTHERS}
BINARY = ["path", "gzip path", "binary file", "BytesIO"]


@pytest.mark.parametrize(
    ("kind", "fmt"), [*((kind, "*") for kind in KINDS), *((kind, None) for kind in BINARY)]
)
@pytest.mark.filterwarnings("ignore:codecs.open:DeprecationWarning")
def test_against_a_list(in_scratch_folder, kind, fmt):
    source, numbers, at = random.Random(kind), [], 0
    target = KINDS[kind](b"")
    open_unit(7, target, form="formatted" if fmt else "unformatted")
    for _ in range(80):
        verb = source.choice([read, read, write, write, backspace, rewind, "owner"])
        for _ in range(source.randint(1, 6)):
            if verb is write:
                numbers[at:], at = [source.randrange(1000)], at + 1
                write(7, fmt, numbers[-1], 0.5)
            elif verb is read and at < len(numbers):
                assert read(7, fmt, int) == numbers[at]
                at += 1
            elif verb is read:
                with pytest.raises(EndOfFileError, match=f"no record {at + 1}"):
                    read(7, fmt, int)
                backspace(7)
            elif verb != "owner":
                verb(7)
                at = max(0, at - 1) if verb is backspace else 0
            elif at and not isinstance(target, str):
                at = target.seek(0) or 0
    getattr(target, "close", str)()


@pytest.mark.parametrize("statement", [read, write])
def test_a_stream_that_is_closed_meanwhile(manager, statement):
    unit = manager.register(stream := io.BytesIO(b"1\n" * 9))
    for _ in range(2):
        statement(unit, "*", 0)
    stream.close()
    with pytest.raises(UnitError, match="is closed"):
        statement(unit, "*", 0)


def test_a_text_file_that_its_owner_reads_too(in_scratch_folder, manager):
    with open("file", "w") as file:
        file.write("1\n2\n3\n4\n5\nx\n")
    with open("file") as file:
        unit = manager.register(file)
        assert [read(unit, "*", int), read(unit, "*", int), file.readline()] == [1, 2, "3\n"]
        assert [read(unit, "*", int), read(unit, "*", int)] == [4, 5]
        with pytest.raises(BadDataError, match="record 6"):
            read(unit, "*", int)


@pytest.mark.parametrize("fmt", ["*", "(I4)", None])
def test_a_later_write_that_fails_keeps_its_cause(manager, fmt):
    reading_end, writing_end = os.pipe()
    with open(writing_end, "wb", buffering=0) as pipe:
        unit = manager.register(pipe)
        for _ in range(3):
            write(unit, fmt, 1)
        os.close(reading_end)
        with pytest.raises(UnitError) as caught:
            write(unit, fmt, 1)
    assert isinstance(caught.value.__cause__, OSError)
