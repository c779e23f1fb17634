"""OPEN on a unit that is connected, and OPEN of a file object."""

import io
from pathlib import Path

import pytest

import nagio
from nagio.fortran import close_unit, flush, inquire, open_unit, read, rewind, write


@pytest.mark.parametrize("again", [{"file": "./file"}, {}, {"file": "file", "status": "old"}])
def test_the_same_file_keeps_its_place(any_disk, again):
    write(open_unit(7, "file"), "(F3.1)", 0.5)
    open_unit(7, decimal="comma", **again)
    write(7, "(F3.1)", 0.5)
    assert Path("file").read_text() == "0.5\n0,5\n"
    open_unit(7, position="rewind", **again)
    assert read(7, "(A)", str) == "0.5"


def test_a_scratch_file_is_neither_dropped_nor_kept_silently(any_disk):
    write(open_unit(7, status="scratch"), "*", 5)
    open_unit(7)
    with pytest.raises(nagio.UnitError, match="scratch"):
        close_unit(7, status="keep")
    with pytest.raises(nagio.UnitError, match="scratch"):
        open_unit(7, form="unformatted")
    rewind(7)
    assert read(7, "*", int) == 5
    close_unit(7)
    assert not inquire(7).opened


def test_a_failed_open_leaves_the_old_file_connected(any_disk):
    write(open_unit(7, "file"), "(A)", "kept", advance=False)
    with pytest.raises(FileNotFoundError):
        open_unit(7, "absent", status="old")
    assert inquire(7).name == "file" and Path("file").read_text() == "kept\n"


def test_a_standard_unit_stays_on_its_stream(capsys):
    write(open_unit(6, delim="quote"), "*", "a")
    close_unit(6)
    write(6, "*", "a")
    assert capsys.readouterr().out == ' "a"\n a\n'


@pytest.mark.parametrize("kind", [io.StringIO, io.BytesIO])
def test_a_file_object_is_opened_as_a_file_is(kind):
    stream = kind()
    for number, options in enumerate([{"status": "new"}, {"access": "APPEND"}]):
        write(open_unit(7, stream, **options), "(I0)", number)
        close_unit(7)
    assert read(open_unit(7, stream), "*", int, int) == (0, 1)
    with pytest.raises(nagio.UnitError, match="not empty"):
        open_unit(8, stream, status="new")
    open_unit(7, stream, status="replace")
    assert not stream.getvalue()


@pytest.mark.parametrize(
    "options",
    [
        {"access": "direct"},
        {"access": "stream", "recl": 4},
        {"recl": 0},
        {"form": "unformatted", "decimal": "comma"},
        {"encoding": "utf-16"},
        {"encoding": "nonsense"},
        {"convert": "middle"},
        {"record_marker": 2},
    ],
)
def test_specifiers_that_cannot_be(any_disk, options):
    with pytest.raises(nagio.NagValueError, match=list(options)[-1]):
        open_unit(7, "file", **options)
    assert not Path("file").exists()


def test_an_inquiry_unpacks_into_six_fields(any_disk):
    write(open_unit(7, "file", access="stream"), None, 1.0)
    flush(7)
    assert tuple(facts := inquire(7)) == (True, True, 7, True, "file", "READWRITE")
    assert (facts.pos, facts.size, facts.position) == (9, 8, "APPEND")
    close_unit(7)
    assert inquire(file="file").size == 8
    with pytest.raises(nagio.UnitError, match="not connected"):
        flush(7)


def test_another_action_reads_from_the_start_and_writes_at_the_end(any_disk):
    write(open_unit(7, "file"), "(I1)", 1)
    write(open_unit(7, "file", action="write"), "(I1)", 2)
    assert read(open_unit(7, "file", action="read"), "(I1)", int, int) == (1, 2)
    write(open_unit(7, "file", action="write"), "(I1)", 3)
    rewind(open_unit(7, "file", recl=80))
    write(7, "(I1)", 4)
    assert Path("file").read_text() == "4\n"


@pytest.mark.parametrize("specifiers", [{"action": "write"}, {"recl": 200}, {"status": "old"}])
def test_unit_6_with_no_file_stays_on_the_console(in_scratch_folder, capsys, specifiers):
    write(open_unit(6, **specifiers), "(I1)", 1)
    assert capsys.readouterr().out == "1\n" and not Path("fort.6").exists()
