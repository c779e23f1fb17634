"""run_program with Python as the program, so that these tests also run where there is no shell."""

import io
import os
import sys
from pathlib import Path

import pytest

from nagio.fortran import ProgramError, run_program
from nagio.support import system


def python(code, **options):
    return run_program([sys.executable, "-S", "-c", code], **options)


def test_text_comes_back_with_plain_line_ends_and_bytes_as_they_are(manager):
    streams = {5: io.StringIO("7\n"), 6: io.StringIO(), 20: io.StringIO(), 21: io.BytesIO()}
    for unit, stream in streams.items():
        manager.register(stream, unit)
    python(
        "print(input()); print(1, 2, sep='\\n', file=open('fort.20', 'w'), flush=True);"
        "open('fort.21', 'wb', 0).write(b'\\r\\n\\x1a\\n')"
    )
    assert [streams[unit].getvalue() for unit in (6, 20, 21)] == ["7\n", "1\n2\n", b"\r\n\x1a\n"]


def test_a_path_needs_no_suffix():
    program = sys.executable.removesuffix(system.PROGRAM_SUFFIX)
    assert run_program([program, "-S", "-c", "raise SystemExit(3)"], check=False).status == 3


def test_a_child_that_holds_a_file_open_does_not_keep_the_folder():
    child = "import time; file = open('held', 'w'); print(flush=True); time.sleep(600)"
    parent = (
        "import os, subprocess, sys;"
        f"subprocess.Popen([sys.executable, '-S', '-c', {child!r}], stdout=-1).stdout.readline();"
        "open('where', 'wb', 0).write(os.fsencode(os.getcwd())); os._exit(1)"
    )
    with pytest.raises(ProgramError, match="exit status 1") as caught:
        python(parent)
    assert not Path(os.fsdecode(caught.value.files["where"])).parent.exists()
