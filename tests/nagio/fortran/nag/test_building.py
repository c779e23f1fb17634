"""Which routines a build gets, and which it is refused."""

import ctypes
import subprocess

import pytest

from nagio.fortran import BuildError, MissingRoutineError
from nagio.fortran.nag import compile_program
from tests.nagio.fortran.gfortran import require_compiler


@pytest.fixture(autouse=True)
def source(tmp_path, monkeypatch):
    require_compiler()
    monkeypatch.chdir(tmp_path)

    def write(text, name="program.f90"):
        (tmp_path / name).write_text(text)
        return name

    return write


def answer_of(*paths):
    with compile_program(paths).fresh_copy() as path:
        return ctypes.CDLL(path).answer_()


@pytest.mark.parametrize(
    "text",
    [
        "use nag_library, only: s14aaf\nprint *, s14aaf(1d0)\ncall d01ajf\nend",
        "use nag_library\nimplicit none\nprint *, s14aaf(1d0)\ncall d01ajf\nend",
        "print *, s14aaf(1d0)\ncall d01ajf\ncall x04baf(6, 'a')\ncall mine\nend",
    ],
)
def test_all_the_routines_that_we_lack_are_named(source, text):
    with pytest.raises(MissingRoutineError) as caught:
        compile_program([source(text)])
    assert caught.value.routines == ("d01ajf", "s14aaf")


def test_the_programs_own_routines_prevail(source):
    user = source(
        """integer function answer()
        use nag_library, only: x02bbf, x02bef, s14aaf, e04npf
        use nag_precisions, only: wp
        call e04npf(answer)
        answer = answer + x02bbf() + x02bef() + nint(s14aaf(3.0_wp))
        end
        function s14aaf(x); double precision :: s14aaf, x; s14aaf = 100 * x; end
        integer function x02bbf(); x02bbf = 4000; end"""
    )
    other = source("subroutine e04npf(n); n = 50000; end", "other.f90")
    assert answer_of(user, other) == 54315
    subprocess.run(["gfortran", "-c", "-fPIC", other], check=True)
    assert answer_of(user, "other.o") == 54315


def test_the_whole_module_leaves_a_program_its_own_names(source):
    text = """integer function answer()
        use nag_library
        use nag_x04_ib
        implicit none
        integer :: scopy(2), drot
        scopy = nag_wp; drot = nag_rp
        answer = scopy(1) + drot + x02bjf()
        end"""
    assert answer_of(source(text)) == 8 + 4 + 53


def test_the_whole_module_through_another_and_beside_fortran_77(source):
    text = """module all; use nag_library; end
        integer function answer()
        use all, only: largest => idamax, x02bjf, ddot
        implicit none
        answer = x02bjf()
        if (answer < 0) answer = largest(1, [1d0], 1) + int(ddot(1, [1d0], 1, [1d0], 1))
        end"""
    old = "      SUBROUTINE OLD\n      EXTERNAL X02BJF, DDOT\n      END\n"
    assert answer_of(source(text), source(old, "old.f")) == 53


def test_the_compiler_checks_the_arguments(source):
    text = "use nag_library, only: x04baf\ncall x04baf('text', 6)\nend"
    with pytest.raises(BuildError, match=r"Type mismatch in argument .nout"):
        compile_program([source(text)])


def test_wide_integers_are_refused_only_with_our_routines(source):
    assert not compile_program([source("end")], ["-fdefault-integer-8"]).needs_python
    with pytest.raises(BuildError, match="4-byte integers"):
        compile_program([source("call x04baf(6, 'a')\nend")], ["-fdefault-integer-8"])
