"""What differs between systems. Where they can be, the rules of Windows are imposed here."""

import io
import os
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

from nagio import UnitError
from nagio.fortran import BuildError, nag, run_program, write
from nagio.fortran.programs import exchange
from nagio.support import memory, system
from nagio.units import files
from tests.data import EXAMPLES, REPOSITORY

ASKS_IN_PYTHON = re.compile(
    r"\bsys\.platform\b|\bos\.(name|uname|linesep)\b|\bhasattr\((os|signal)\b"
    r"|^\s*(import|from) (platform|fcntl|resource|msvcrt|termios|winreg)\b",
    re.MULTILINE,
)
ASKS_IN_CPP = re.compile(r"^\s*#\s*(if|elif|ifdef|ifndef)\b.*\b_[_A-Z]", re.MULTILINE)


@pytest.mark.parametrize(
    ("pattern", "question", "asker"),
    [
        ("*.py", ASKS_IN_PYTHON, "nagio/support/system.py"),
        ("*.[ch]pp", ASKS_IN_CPP, "nagio/native/system.hpp"),
    ],
    ids=["Python", "C++"],
)
def test_one_file_asks_which_system_this_is(pattern, question, asker):
    paths = [path for top in ("nagio", "sdpa") for path in (REPOSITORY / top).rglob(pattern)]
    asking = [path for path in paths if question.search(path.read_text("utf-8"))]
    names = [path.relative_to(REPOSITORY).as_posix() for path in asking]
    # The runtime is built for Linux alone, and has assembly code for one processor.
    assert [name for name in names if not name.startswith("nagio/native/runtime/")] == [asker]


def test_the_machine_says_how_much_memory_it_has():
    assert 2**27 < memory.available_bytes() <= system.physical_memory() < 2**50


def test_a_file_that_cannot_be_renamed_over_is_rewritten(tmp_path, monkeypatch):
    def refuse(*names):
        raise PermissionError(13, "Another program has the file open")

    monkeypatch.setattr(system, "RENAMES_OPEN_FILES", False)
    monkeypatch.setattr(os, "replace", refuse)
    (path := tmp_path / "result").write_bytes(b"what was there before")
    with files.replacing(str(path)) as stream:
        stream.write(b"new\n\x1a")
    assert path.read_bytes() == b"new\n\x1a"
    assert os.listdir(tmp_path) == ["result"]


def test_files_that_have_no_numbers_are_told_apart_by_name(tmp_path, monkeypatch):
    assert system.identity(SimpleNamespace(st_dev=5, st_ino=0)) is None
    monkeypatch.setattr(system, "identity", lambda status: None)
    monkeypatch.chdir(tmp_path)
    files.write_folder(".", {"a": b"", "below/b": b""})
    assert files.are_same("a", "below/../a")
    assert not files.are_same("a", "below/b")
    assert not files.are_same("missing", "missing")
    assert files.files_in(".") == ["a", "below/b"]


@pytest.mark.parametrize("cut", range(9))
def test_a_line_end_may_straddle_two_chunks(monkeypatch, cut):
    monkeypatch.setattr(system, "PROGRAMS_LINE_END", "\r\n")
    data = b"a\r\nb\r\r\n\r"
    assert "".join(exchange._as_text([data[:cut], data[cut:]])) == "a\nb\r\n\r"


def test_a_program_on_windows_gets_one_carriage_return_a_line(monkeypatch, manager):
    monkeypatch.setattr(system, "PROGRAMS_LINE_END", "\r\n")
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n")
    manager.register(console, 6)
    run_program([sys.executable, "-c", r"import sys; sys.stdout.buffer.write(b'a\r\nb\r\n')"])
    console.flush()
    assert console.buffer.getvalue() == b"a\r\nb\r\n"


def test_a_console_names_the_code_page_that_lacks_a_character(manager):
    manager.register(io.TextIOWrapper(io.BytesIO(), "cp1252"), 6)
    with pytest.raises(UnitError, match="cannot hold the character '\u03b1' in cp1252"):
        write(6, "(A)", "\u03b1")


def test_a_crash_on_windows_is_named():
    assert "0xC0000135 (a DLL" in system.outcome_of(0xC0000135)
    assert system.outcome_of(192) == "failed with exit status 192"


def test_sources_are_not_compiled_where_nothing_could_load_them(monkeypatch):
    monkeypatch.setattr(system, "can_attach", lambda: False)
    with pytest.raises(BuildError, match=r"(?s)only on Linux.*run_program"):
        nag.compile_program([EXAMPLES / "rod.f90"])


def test_processes_take_turns_at_a_file(tmp_path):
    (path := tmp_path / "count").write_text("0")
    count = """if True:
        import sys
        from nagio.units.files.locking import Turn
        def add_one(file):
            file.seek(0)
            number = int(file.read())
            file.seek(0)
            file.write(b"%d" % (number + 1))
        with open(sys.argv[1], "r+b", buffering=0) as file:
            print(flush=True), sys.stdin.read()
            for _ in range(2000):
                Turn(file).call(add_one, file)
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": REPOSITORY}
    command = [sys.executable, "-c", count, path]
    with subprocess.Popen(command, **pipes) as one, subprocess.Popen(command, **pipes) as other:
        one.stdout.readline(), other.stdout.readline()
        one.stdin.close(), other.stdin.close()
    assert path.read_text() == "4000"
