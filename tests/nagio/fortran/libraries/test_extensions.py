"""Compiled Fortran on the kinds of file that Intel's and DEC's compilers have."""

import io
import struct

import pytest

from nagio.fortran import StopError, build, open_unit
from tests.data import SAMPLES
from tests.nagio.fortran.libraries.conftest import require_runtime

SOURCE = """
program extensions
  character(12) :: form = 'binary', convert = 'ibm', counted = '(Q,A,T1,F4)', text
  real :: x(3)
  logical :: flag
  open (10, file='ibm.unf', form='unformatted', convert=convert)
  read (10) x
  write (11) x(2), 1.5d0
  open (12, file='true.bin', form=form)
  read (12) flag
  read (13, counted) n, text, x(1)
  write (14, '(2L2,I,F)') flag, .not. flag, n, x(1)
end program
"""


@pytest.fixture
def files(in_scratch_folder, tmp_path):
    require_runtime()
    (tmp_path / "extensions.f90").write_text(SOURCE)
    (tmp_path / "ibm.unf").write_bytes((SAMPLES / "ibm.unf").read_bytes())
    (tmp_path / "true.bin").write_bytes(struct.pack("i", -1))
    open_unit(11, vax := io.BytesIO(), form="unformatted", recordtype="segmented", convert="vaxg")
    open_unit(13, io.BytesIO(b"1234 abc"), recordtype="fixed", recl=8)
    open_unit(14, report := io.StringIO())
    return vax, report


def test_a_program_built_with_fdec_has_them_all(files):
    build("extensions.f90", flags=["-fdec"]).main()
    vax, report = files
    assert vax.getvalue().hex(" ", 4) == "0e000300 edc30040 18400000 00000000"
    assert report.getvalue() == f" T F{8:12}{1234:15.7f}\n"


def test_without_fdec_the_formats_are_refused_as_gfortran_refuses_them(files, tmp_path):
    (tmp_path / "extensions.f90").write_text(SOURCE.replace("I,F)", "I3,F9.1)"))
    with pytest.raises(StopError, match="Q"):
        build("extensions.f90").main()
