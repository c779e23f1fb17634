"""Makes one Fortran program of the cases in file_statements.txt. Its argument picks the case."""

from pathlib import Path

LINES = Path(__file__).with_suffix(".txt").read_text().split("\n")
CASES = [line for line in LINES if line and not line.startswith("#")]

WORDS = [
    *("access", "form", "blank", "position", "action", "delim", "pad", "sequential", "direct"),
    *("formatted", "unformatted", "read", "write", "readwrite", "convert", "asynchronous"),
    *("decimal", "encoding", "round", "sign", "stream"),
]
IF_OPEN = ["action", "delim", "convert", "asynchronous", "round", "sign", "pending"]
OTHERS = ["exist", "opened", "named", "pending", "number", "nextrec", "recl", "size", "pos"]

_PROGRAM = """
program cases
  character(200) :: text, message
  integer :: n, k, status, facts(13)
  integer(8) :: big
  logical :: yes
  call get_command_argument(1, text)
  read (text, *) n
  select case (n)
  {cases}
  end select
contains
  function w(word)  ! hides a word from the compiler's checks
    character(*) :: word
    character(len(word)) :: w
    w = word
  end function
  subroutine tell
    if (status == 0) message = ''
    print '(i0, 1x, a)', status, trim(message)
  end subroutine
  subroutine u(which)
    integer :: which
    {by_unit}
  end subroutine
  subroutine f(which)
    character(*) :: which
    {by_file}
  end subroutine
end program
"""

_INQUIRY = """
    character(20) :: {words}, name
    logical :: exist, opened, named, pending
    integer :: number, nextrec, recl, size, pos
    name = '?'; pending = .false.; pos = -99; {unset}
    inquire ({key}=which, name=name, {specifiers})
    ! gfortran 12 leaves these undefined, or crashes, unless the file is open
    if (opened) inquire ({key}=which, {later})
    if (access == 'STREAM') inquire ({key}=which, pos=pos)
    print '(a, 1x, g0)', 'name', trim(name), {items}
"""


def _inquiry(key):
    return _INQUIRY.format(
        key=key,
        words=", ".join(WORDS),
        unset="; ".join(f"{name} = '?'" for name in IF_OPEN[:-1]),
        specifiers=", ".join(f"{n}={n}" for n in WORDS + OTHERS[:-1] if n not in IF_OPEN),
        later=", ".join(f"{name}={name}" for name in IF_OPEN),
        items=", ".join(
            f"'{name}', " + (f"trim({name})" if name in WORDS else name) for name in WORDS + OTHERS
        ),
    )


def _statements(case):
    for statement in case.split("; "):
        yield statement.replace(" ?)", ", iostat=status, iomsg=message)")
        if " ?)" in statement:
            yield "call tell"


def source():
    cases = (f"case ({k})\n" + "\n".join(_statements(case)) for k, case in enumerate(CASES))
    return _PROGRAM.format(
        cases="\n".join(cases), by_unit=_inquiry("unit"), by_file=_inquiry("file")
    )
