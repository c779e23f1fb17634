"""OPEN, CLOSE, INQUIRE, positioning and the intrinsics say and do what gfortran's do."""

import io
import os
import subprocess
import sys

import pytest

from nagio import FileObjManager
from nagio.fortran import attach
from tests.nagio.fortran.libraries import file_statements
from tests.nagio.fortran.libraries.conftest import files_in, program_and_library


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("file_statements")
    (folder / "cases.f90").write_text(file_statements.source())
    return program_and_library(folder, "cases.f90")


@pytest.mark.parametrize("number", range(len(file_statements.CASES)))
def test_case_matches_gfortran(number, compiled, tmp_path, monkeypatch, capsys):
    program, library = compiled
    theirs, ours = tmp_path / "theirs", tmp_path / "ours"
    theirs.mkdir(), ours.mkdir()
    command = [program, str(number)]
    plain = {"PATH": os.defpath}  # loading a locale would spoil the errno that gfortran 12 reports
    expected = subprocess.run(
        command, cwd=theirs, env=plain, input=b"", capture_output=True, timeout=20
    )
    assert expected.returncode == 0, expected.stderr
    monkeypatch.chdir(ours)
    monkeypatch.setattr(sys, "stdin", io.StringIO())
    with attach(library, io_manager=FileObjManager()) as attached:
        attached.main(number)
    assert capsys.readouterr().out == expected.stdout.decode(), file_statements.CASES[number]
    assert files_in(ours) == files_in(theirs)
