"""Unformatted files for the tests: made by hand, or at random by gfortran."""

import random
import struct
import subprocess
from typing import NamedTuple

from tests.nagio.fortran.gfortran import require_compiler

LAYOUTS = ["<i", ">i", "<q", ">q"]

_FLAGS = {
    "4": [],
    "8": ["-frecord-marker=8"],
    "4, split": ["-fmax-subrecord-length=40"],
}
_WRITER = """
program writer
  character(40) :: name, order
  character(30000) :: text
  integer :: records, form, n, k, j(30000)
  real(8) :: x(30000)
  text = repeat('Sea level, in metres. ', 1000)
  call random_seed(size=n)
  call random_seed(put=[(k, k = 1, n)])
  do
    read (*, *, end=9) name, order, records
    open (10, file=trim(name), form='unformatted', convert=order)
    open (11, file=trim(name) // '.raw', access='stream', convert=order)
    do k = 1, records
      read (*, *) form, n
      call random_number(x(:n))
      j(:n) = int(1000 * x(:n))
      x(:n) = 50 * x(:n) - 20
      call put(10)
      call put(11)
    end do
    close (10)
    close (11)
  end do
9 continue
contains
  subroutine put(unit)
    integer :: unit
    if (form == 0) write (unit) j(:n)
    if (form == 1) write (unit) real(x(:n))
    if (form == 2) write (unit) x(:n)
    if (form == 3) write (unit) text(:n)
    if (form == 4) write (unit) n, x(:n)
  end subroutine
end program
"""
_SIZES = [lambda n: 4 * n, lambda n: 4 * n, lambda n: 8 * n, lambda n: n, lambda n: 4 + 8 * n]


class Written(NamedTuple):
    path: object
    marker_size: int
    byte_order: str
    records: list
    forms: list


def framed(records, layout="<i"):
    return b"".join((marker := struct.pack(layout, len(data))) + data + marker for data in records)


def written_by_gfortran(folder, files_a_layout=8):
    require_compiler()
    (folder / "writer.f90").write_text(_WRITER)
    generator, written = random.Random(24), []
    for variant, flags in _FLAGS.items():
        subprocess.run(["gfortran", *flags, "writer.f90", "-o", "writer"], cwd=folder, check=True)
        plans = [(order, _plan(generator)) for order in ["little", "big"] * files_a_layout]
        names = [f"{len(written) + number}.unf" for number in range(len(plans))]
        script = "".join(
            f"{name} {order}_endian {len(plan)}\n" + "".join(f"{form} {n}\n" for form, n in plan)
            for name, (order, plan) in zip(names, plans, strict=True)
        )
        subprocess.run([folder / "writer"], input=script.encode(), cwd=folder, check=True)
        for name, (order, plan) in zip(names, plans, strict=True):
            with open(folder / f"{name}.raw", "rb") as raw:
                records = [raw.read(_SIZES[form](n)) for form, n in plan]
            written.append(Written(folder / name, int(variant[0]), order, records, plan))
    return written


def _plan(generator):
    """A header, then rounds of a cycle, then a ragged end."""

    def some(most, lengths):
        count = generator.randrange(most + 1)
        return [(generator.randrange(5), generator.choice(lengths)) for _ in range(count)]

    header = [(generator.randrange(5), generator.choice([1, 2, 7, 20, 2500]))]
    cycle = some(3, [0, 1, 3, 12, 50]) * generator.choice([1, 2, 60])
    return header + some(2, [0, 4, 9]) + cycle + some(generator.choice([2, 2, 90]), range(30))
