import os
import shutil
import subprocess
from pathlib import Path

import pytest

from nagio import NagValueError
from nagio.fortran.libraries.extension import runtime

SOURCES = Path(__file__).with_name("sources")


def require_runtime():
    if not shutil.which("gfortran"):
        pytest.skip("gfortran is not installed")
    try:
        runtime()
    except NagValueError as error:
        pytest.skip(error.detail)


def gfortran(folder, *words):
    require_runtime()
    command = ["gfortran", "-w", "-ffree-line-length-none", "-fPIC", *map(os.fspath, words)]
    subprocess.run(command, cwd=folder, check=True)


def program_and_library(folder, source, *flags):
    """The same object, as an executable on gfortran's runtime and as a shared library."""
    gfortran(folder, "-c", source, "-o", "program.o", *flags)
    gfortran(folder, "program.o", "-o", "program", *flags)
    gfortran(folder, "program.o", "-shared", "-o", "program.so", *flags)
    return folder / "program", folder / "program.so"


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}
