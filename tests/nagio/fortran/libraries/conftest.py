import io
import os
import shutil
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

import numpy as np
import pytest

from nagio import NagValueError
from nagio.fortran import attach
from nagio.fortran.libraries.extension import runtime
from tests.data import REPOSITORY

SOURCES = Path(__file__).with_name("sources")
MODEL_FLAGS = ("-fopenmp", "-fcheck=bounds")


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


def library_of(folder, name, *flags):
    gfortran(folder, "-shared", SOURCES / f"{name}.f90", "-o", f"{name}.so", *flags)
    return folder / f"{name}.so"


@pytest.fixture(scope="session")
def model_path(tmp_path_factory):
    return library_of(tmp_path_factory.mktemp("model"), "model", *MODEL_FLAGS)


@pytest.fixture
def model(model_path):
    with attach(model_path) as attached:
        yield attached


@pytest.fixture
def report(manager):
    """A file in memory on unit 10."""
    manager.register(stream := io.StringIO(), 10)
    return stream


@pytest.fixture(scope="session")
def f2py_folder(tmp_path_factory):
    """Holds the module `wrapped`. f2py writes its C, which is compiled with no build system."""
    require_runtime()
    folder, source = tmp_path_factory.mktemp("f2py"), SOURCES / "model.f90"
    command = [sys.executable, "-m", "numpy.f2py", "--quiet", "-m", "wrapped", source]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    support = Path(np.__file__).with_name("f2py") / "src"
    headers = (f"-I{path}" for path in (sysconfig.get_path("include"), np.get_include(), support))
    written = sorted(folder.glob("wrapped*"))
    name = "wrapped" + sysconfig.get_config_var("EXT_SUFFIX")
    words = *headers, *MODEL_FLAGS, source, *written, support / "fortranobject.c"
    gfortran(folder, "-shared", *words, "-o", name)
    return folder


def run_python(code, folder, *arguments):
    """For what ends the process, or could hang it."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(REPOSITORY), str(folder)])}
    command = [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True, timeout=120
    )
