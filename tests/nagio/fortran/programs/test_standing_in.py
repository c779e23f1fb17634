"""A library from `build`, where run_program expects an executable."""

import os

import pytest

from nagio.fortran import ProgramError, build, run_program
from nagio.testing import text_of, unit_from_string
from tests.nagio.fortran.libraries.conftest import require_runtime

PROGRAM = """
character(9) :: word, setting
integer :: runs = 0
real(8), external :: x01aaf
runs = runs + 1
call get_command_argument(1, word)
call get_environment_variable('SETTING', setting)
read (10, *) n
write (20, '(2I2, 1X, 2A, F5.2)') runs, n, trim(word), trim(setting), {pi}
open (21, file='note')
write (21, '(A)') 'noted'
flush (20)
flush (21)
if (n == 2) stop 7
if (n == 3) call kill(getpid(), 9)
end
"""


@pytest.fixture(
    scope="module", params=["3.14", "x01aaf(0d0)"], ids=["plain", "with NAG's routines"]
)
def library(request, tmp_path_factory):
    require_runtime()
    source = tmp_path_factory.mktemp("library") / "program.f90"
    source.write_text(PROGRAM.format(pi=request.param))
    return build(source, flags=["-fno-backtrace"])


def test_it_runs_as_its_executable_would(library, any_disk):
    unit_from_string("1\n", 10)
    assert run_program([library, "a"], env={"SETTING": "b"}) == (0, {"note": b"noted\n"})
    assert text_of(20) == " 1 1 ab 3.14\n" and not os.listdir(".")


@pytest.mark.parametrize(("deck", "status"), [("2", 7), ("3", -9)])
def test_a_stop_or_a_crash_keeps_its_files(library, deck, status):
    with pytest.raises(ProgramError) as caught:
        run_program(library, files={"fort.10": deck})
    assert (caught.value.status, sorted(caught.value.files)) == (status, ["fort.20", "note"])


def test_a_library_with_no_main_program(tmp_path):
    require_runtime()
    (tmp_path / "part.f90").write_text("subroutine part\nend\n")
    with pytest.raises(ProgramError, match="no main program"):
        run_program(build(tmp_path / "part.f90"))
