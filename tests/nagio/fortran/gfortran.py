"""Runs the same I/O statements through a compiled Fortran program and through nagio.fortran.

A case is a file's content and a list of statements on it. One program, compiled once, obeys them
all. A signature names a statement's items, one letter each: see TYPES.
"""

import functools
import io
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from nagio import NagException, default_manager, fortran

LENGTH = 8
TYPES = {  # letter: the declaration, and the value before a READ
    "i": ("integer(4)", np.int32(-7)),
    "k": ("integer(8)", np.int64(-7)),
    "r": ("real(8)", -7.0),
    "f": ("real(4)", np.float32(-7)),
    "c": ("complex(8)", complex(-7, -7)),
    "z": ("complex(4)", np.complex64(complex(-7, -7))),
    "l": ("logical", False),
    "s": (f"character({LENGTH})", fortran.Character(LENGTH, "unset")),
}
SIGNATURES = [
    "",
    *(letter * count for letter in TYPES for count in (1, 2, 3, 5)),
    *("ir", "si", "irsl", "sslis", "rici", "lsfk", "iirrs", "ik", "rf", "rrf"),
]


class Statement(NamedTuple):
    verb: str
    signature: str = ""
    fmt: str = "*"
    values: tuple = ()


class Case(NamedTuple):
    content: bytes
    statements: list


def require_compiler():
    if not shutil.which("gfortran"):
        pytest.skip("gfortran is not installed")


@functools.cache
def is_recent():
    """Whether gfortran is later than 12, which nagio follows. docs/porting.md has the changes."""
    require_compiler()
    return int(subprocess.check_output(["gfortran", "-dumpversion"]).split(b".")[0]) > 12


def build(folder):
    require_compiler()
    (folder / "obey.f90").write_text(_source())
    command = ["gfortran", "-ffree-line-length-none", "obey.f90", "-o", "obey"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "obey"


def theirs(program, cases):
    """For each case, the outcome of each statement, and then the file's final content."""
    folder, commands = Path(tempfile.mkdtemp(dir=program.parent)), []
    for number, case in enumerate(cases):
        (folder / f"{number}.txt").write_bytes(case.content)
        commands += ["open", "0", f"{number}.txt"]
        for verb, signature, fmt, values in case.statements:
            commands += [verb, str(SIGNATURES.index(signature)), fmt]
            commands += map(_encoded, signature, values)
        commands += ["close", "0", ""]
    script = "\n".join([*commands, "stop", "0", "", ""]).encode()
    done = subprocess.run([program], input=script, cwd=folder, capture_output=True, check=True)
    lines = iter(done.stdout.decode("latin-1").split("\n"))
    return [
        [_their_outcome(statement, lines) for statement in case.statements]
        + [(folder / f"{number}.txt").read_bytes()]
        for number, case in enumerate(cases)
    ]


def ours(statements, unit):
    """The outcome of each statement on a connected unit."""
    return [_our_outcome(statement, unit) for statement in statements]


def ours_with_content(case):
    stream = io.BytesIO(case.content)
    unit = default_manager.register(stream)
    outcomes = ours(case.statements, unit)
    fortran.close_unit(unit)
    return [*outcomes, stream.getvalue()]


def _our_outcome(statement, unit):
    verb, signature, fmt, values = statement
    try:
        if verb == "read":
            variables = [TYPES[letter][1] for letter in signature]
            fortran.read(unit, fmt, variables)
            return [
                _encoded(letter, value) for letter, value in zip(signature, variables, strict=True)
            ]
        if verb in ("write", "prompt"):
            fortran.write(unit, fmt, *values, advance=verb == "write")
        else:
            getattr(fortran, verb)(unit)
    except fortran.EndOfFileError:
        return "end"
    except NagException:
        return "error"
    return []


def _their_outcome(statement, lines):
    status = int(next(lines))
    values = [next(lines) for _ in statement.signature if statement.verb == "read"]
    return "end" if status < 0 else "error" if status else values


def _encoded(letter, value):
    """A value as one line. Numbers go as their bits, so that nothing is rounded on the way."""
    if letter == "s":
        return value.ljust(LENGTH)
    if letter == "l":
        return "T" if value else "F"
    code = {"i": "i", "k": "q", "r": "d", "f": "f", "c": "dd", "z": "ff"}[letter]
    parts = (value.real, value.imag) if len(code) == 2 else (value,)
    parts = [abs(part) if part != part else part for part in parts]  # NaN's sign means nothing
    return struct.pack(">" + code, *parts).hex().upper()


_LINE_FORMATS = {
    "i": "(z8.8)",
    "k": "(z16.16)",
    "r": "(z16.16)",
    "f": "(z8.8)",
    "c": "(2z16.16)",
    "z": "(2z8.8)",
    "l": "(l1)",
    "s": "(a)",
}

_PROGRAM = """
program obey
  implicit none
  character(12) :: verb
  character(400) :: fmt
  integer :: signature, status
{declarations}
  do
    read (*, '(a/i9/a)') verb, signature, fmt
    select case (verb)
    case ('stop'); exit
    case ('open'); open (10, file=fmt); cycle
    case ('close'); close (10); cycle
    case ('rewind'); rewind (10, iostat=status)
    case ('backspace'); backspace (10, iostat=status)
    case ('endfile'); endfile (10, iostat=status)
    case default
      select case (signature)
{transfers}
      end select
      cycle
    end select
    print *, status
  end do
end program
"""

_TRANSFER = """
      case ({number})
        if (verb == 'read') then
          i = -7; k = -7; r = -7; f = -7; c = (-7, -7); z = (-7, -7); l = .false.; s = 'unset'
          if (fmt == '*') read (10, *, iostat=status) {items}
          if (fmt /= '*') read (10, fmt, iostat=status) {items}
          where (r /= r) r = abs(r)
          where (f /= f) f = abs(f)
          print *, status
          {show}
        else
          {fetch}
          if (fmt == '*') then
            write (10, *, iostat=status) {items}
          else
            write (10, fmt, iostat=status, advance=merge('yes', 'no ', verb == 'write')) {items}
          end if
          print *, status
        end if
"""


def _source():
    transfers = []
    for number, signature in enumerate(SIGNATURES):
        names = [f"{letter}({place})" for place, letter in enumerate(signature, 1)]
        lines = [f"(*, '{_LINE_FORMATS[name[0]]}') {name}" for name in names]
        show, fetch = ("; ".join(f"{verb} {line}" for line in lines) for verb in ("write", "read"))
        transfers.append(
            _TRANSFER.format(number=number, items=", ".join(names), show=show, fetch=fetch)
        )
    declarations = [f"  {kind} :: {letter}(5)" for letter, (kind, _) in TYPES.items()]
    return _PROGRAM.format(declarations="\n".join(declarations), transfers="".join(transfers))


def run(source, folder, *flags):
    """Compile a program of its own, run it in `folder`, and return what it printed."""
    require_compiler()
    (folder / "program.f90").write_text(source)
    command = [
        "gfortran",
        "-ffree-line-length-none",
        "-fno-range-check",
        *flags,
        "program.f90",
        "-o",
        "program",
    ]
    subprocess.run(command, cwd=folder, check=True)
    return subprocess.check_output([folder / "program"], cwd=folder).decode("latin-1")


def literal(letter, value):
    """A Fortran expression with exactly this value."""
    if letter == "s":
        return "'" + value.ljust(LENGTH).replace("'", "''") + "'"
    if letter == "l":
        return ".true." if value else ".false."
    if letter in "cz":
        parts = (literal("r" if letter == "c" else "f", part) for part in (value.real, value.imag))
        return f"cmplx({', '.join(parts)}, {8 if letter == 'c' else 4})"
    size = 8 if letter in "kr" else 4
    bits = f"int(z'{_encoded(letter, value)}', {size})"
    return bits if letter in "ik" else f"transfer({bits}, 1.0_{size})"
