"""nagio run, check and flags, on Fortran programs."""

import os
import shlex
import shutil
import signal
import subprocess
import sys

import pytest

from sdpa.cli import main
from tests.data import EXAMPLES, REPOSITORY
from tests.nagio.fortran.nag.support import needs_runtime

ECHO = """program echo
  use parts
  use nag_library, only: nag_wp, x04baf, x04acf, dnrm2, x02bef, nagf_blas_ddot
  character(40) :: word
  real(nag_wp) :: x(2) = [3, 4]
  do i = 1, command_argument_count()
    call get_command_argument(i, word)
    call x04baf(6, word)
  end do
  read (10, *) n
  write (11, '(I0, 2F5.1, I3)') n * factor, dnrm2(2, x, 1), nagf_blas_ddot(2, x, 1, x, 1), x02bef()
  ifail = 0
  if (word == 'stop') stop 3
  if (word == 'fail') call x04acf(1, 'x', 7, ifail)
  if (word == 'end') read (10, *) n
end program
integer function x02bef()
  x02bef = 99
end function
"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a project")
    (folder / "echo.f90").write_text(ECHO)
    (folder / "parts.F90").write_text("module parts\ninteger :: factor = FACTOR\nend\n")
    return folder


def environment():
    return {**os.environ, "PYTHONPATH": str(REPOSITORY)}


def nagio(folder, *words):
    command = [sys.executable, "-m", "sdpa", *words]
    return subprocess.run(command, cwd=folder, env=environment(), capture_output=True, text=True)


@pytest.fixture(scope="module")
def executable(project):
    compile_flags, link_flags, both = (
        shlex.split(nagio(project, "flags", *half).stdout)
        for half in (["--compile"], ["--link"], [])
    )
    assert both == compile_flags + link_flags
    for words in (
        ["-c", "-DFACTOR=2", "parts.F90", "echo.f90", *compile_flags],
        [*link_flags, "parts.o", "echo.o", "-o", "echo"],
        [EXAMPLES / "solve_sdpa.f90", *both, "-ffpe-trap=invalid,zero,overflow", "-o", "solve"],
    ):
        done = subprocess.run(["gfortran", *words], cwd=project, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
    return project / "echo"


@pytest.fixture(params=["run", "flags"])
def echo(request, project, tmp_path):
    """Runs the program in a folder of its own, in either way."""
    (tmp_path / "fort.10").write_text("21\n")
    if request.param == "run":
        sources = [project / "echo.f90", "--fflags=-DFACTOR=2", project / "parts.F90"]
        return lambda *words: nagio(tmp_path, "run", *sources, "--", *words)
    path = request.getfixturevalue("executable")
    return lambda *words: subprocess.run(
        [path, *words], cwd=tmp_path, env={}, capture_output=True, text=True
    )


@needs_runtime
@pytest.mark.parametrize(
    ("last", "status", "said"),
    [
        ("a b", 0, ""),
        ("stop", 3, "STOP 3\n"),
        ("fail", 1, "hard failure - execution terminated\n"),
        ("end", 2, "Fortran runtime error: End of file\n"),
    ],
)
def test_a_program_ends_as_it_would_by_itself(echo, tmp_path, last, status, said):
    done = echo("--unit", "--", last)
    assert (done.returncode, done.stdout) == (status, f"--unit\n--\n{last}\n")
    assert done.stderr.endswith(said) and bool(done.stderr) == bool(said)
    assert (tmp_path / "fort.11").read_text() == "42  5.0 25.0 99\n"


@needs_runtime
def test_an_executable_solves_with_traps_set(executable):
    command = [executable.with_name("solve"), EXAMPLES / "two_variables.dat-s"]
    printed = subprocess.check_output(command, cwd="/", env={"PYTHONHOME": "/absent"}, text=True)
    assert printed.startswith(" IFAIL = 0, objective =  3.0000000E+01\n Block 3\n")


@needs_runtime
def test_units_are_connected_first(project, tmp_path):
    (tmp_path / "in").write_text("5\n")
    sources = [project / "echo.f90", project / "parts.F90"]
    words = ["--unit", "10=in", "--fflags=-DFACTOR=2", *sources, "--unit", "11=out"]
    assert nagio(tmp_path, "run", *words).returncode == 0
    assert (tmp_path / "out").read_text() == "10  5.0 25.0 99\n"


@needs_runtime
def test_ctrl_c_ends_a_program_that_only_computes_and_a_closed_pipe_one_that_prints(tmp_path):
    (tmp_path / "loop.f90").write_text(
        "write (10, '(A)') 'kept'; print *; flush (6)\n"
        "do; if (command_argument_count() > 0) print *, 1; end do; end\n"
    )
    command = [sys.executable, "-m", "sdpa", "run", "loop.f90", "--"]
    how = {
        "cwd": tmp_path,
        "env": environment(),
        "stdout": subprocess.PIPE,
        "stderr": subprocess.PIPE,
    }
    for words, status in (([], 130), (["print"], 141)):
        with subprocess.Popen([*command, *words], **how) as process:
            try:
                process.stdout.readline()
                process.stdout.close() if words else process.send_signal(signal.SIGINT)
                assert (process.wait(60), process.stderr.read()) == (status, b"")
            finally:
                process.kill()
        assert (tmp_path / "fort.10").read_text() == "kept\n"


@needs_runtime
def test_run_and_check_give_one_list(tmp_path, capsys):
    source = str(EXAMPLES / "needs_more.f90")
    done = nagio(tmp_path, "run", "--unit", "10=new", source)
    assert (done.returncode, done.stdout, os.listdir(tmp_path)) == (1, "", [])
    assert main(["check", source]) == 1
    assert capsys.readouterr().out.replace(source, "nagio") == done.stderr


def test_check_needs_no_compiler_and_takes_the_sources_together(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLES / "needs_more.f90", "main.f90")
    (tmp_path / "own.F").write_text("      FUNCTION S14AAF(X)\n      ENTRY M01CAF\n      END\n")
    assert main(["check", "main.f90", str(EXAMPLES / "two_variables.dat-s"), "own.F"]) == 0
    assert capsys.readouterr().out.endswith("main.f90, own.F: ok (nagio has x01aaf)\n")
    assert main(["check", "absent.f"]) == main(["flags"]) == 1
    assert "needs gfortran" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("run model.f90 data.txt", "put -- before"),
        ("run --fflags=-O2 script.py", "goes with Fortran sources"),
        ("run model.f90 --unit 1=a --unit 1=b", "given twice"),
        ("run model.f90 --fflags='", "open quotation"),
    ],
)
def test_bad_usage(words, said, capsys):
    assert main(words.split()) == 2
    assert said in capsys.readouterr().err
