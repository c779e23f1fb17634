"""Messages reach the units that are meant for them, and never land on data."""

import io
from pathlib import Path

import pytest

import nagio
from nagio.fortran import close_unit, open_unit, read, rewind, write, x04abf, x04acf, x04bbf
from nagio.units.messages.reporter import Reporter

DECK = "1\n2\n3\n"


def say(manager):
    manager.locus_in_output = False
    Reporter("f").write("message")


@pytest.mark.parametrize("status", ["old", "unknown"])
@pytest.mark.parametrize("before", [0, 1, 3])
def test_a_deck_on_unit_9_stays_whole(any_disk, manager, capsys, status, before):
    Path("deck").write_text(DECK)
    open_unit(9, "deck", status=status)
    numbers = [read(9, "*", int) for _ in range(before)]
    say(manager)
    assert numbers + [read(9, "*", int) for _ in range(3 - before)] == [1, 2, 3]
    close_unit(9)
    assert Path("deck").read_text() == DECK and capsys.readouterr().out == "message\n"


def test_a_deck_on_unit_0_survives_a_soft_failure(any_disk, capsys):
    Path("deck").write_text(DECK)
    read(open_unit(0, "deck"))
    assert x04acf(7, "absent", 0, -1) == 2
    assert x04bbf(0, 1, 1) == ("2", 0) and Path("deck").read_text() == DECK
    assert "soft failure" in capsys.readouterr().err


@pytest.mark.parametrize(("form", "fmt"), [("formatted", "*"), ("unformatted", None)])
def test_scratch_data_on_unit_9_stays_whole(manager, capsys, form, fmt):
    write(open_unit(9, status="scratch", form=form), fmt, 5)
    rewind(9)
    say(manager)
    assert read(9, fmt, int) == 5 and capsys.readouterr().out == "message\n"


@pytest.mark.parametrize(
    ("opening", "content"),
    [
        (lambda: open_unit(9, "new"), "message\n"),
        (lambda: open_unit(9, "log", status="replace"), "message\n"),
        (lambda: open_unit(9, "log", action="write"), "message\n"),
        (lambda: x04acf(9, "log", 1, 0), "message\n"),
        (lambda: x04abf(1, open_unit(9, "log", status="old")), "message\n"),
        (lambda: x04abf(1, open_unit(20, "log")), "message\n"),
        (lambda: write(open_unit(9, "log"), "(A)", "title"), "title\nmessage\n"),
        (lambda: open_unit(9, "log", position="append"), "an older log\nmessage\n"),
        (lambda: open_unit(9, "log"), "an older log\nmessage\n"),
    ],
)
def test_a_unit_that_was_opened_for_messages_gets_them(any_disk, manager, capsys, opening, content):
    Path("log").write_text("an older log\n")
    opening()
    name = manager.inquire(manager.advunit).name
    say(manager)
    manager.close()
    assert Path(name).read_text() == content and capsys.readouterr().out == ""


def test_a_log_that_is_being_read_back_is_not_cut(manager):
    manager.register_to_advunit(log := io.StringIO())
    write(9, "(I0)", [1, 2])
    rewind(9)
    read(9)
    say(manager)
    assert log.getvalue() == "1\n2\n"


def test_implicit_files(any_disk, capsys):
    with nagio.FileObjManager(implicit_files=True) as manager:
        Path("fort.1001").write_text("7\n")
        write(9, "(I0)", read(1001, "*", int, io_manager=manager), io_manager=manager)
        Reporter("f", manager).write("message")
        assert manager.advunit == 6 and not manager.inquire(8).connected
    assert Path("fort.9").read_text() == "7\n" and capsys.readouterr().out == "f: message\n"
    with pytest.raises(nagio.UnitError, match="not connected"):
        write(1001, "*", 1)
