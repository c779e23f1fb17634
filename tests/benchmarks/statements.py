"""Every type and access beside gfortran -O2: python -m tests.benchmarks.statements [PART [WORD]]

A row gives nagio's time over gfortran's, which flushes each WRITE as nagio does. WORD picks rows.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from nagio.fortran import Namelist, close_unit, open_unit, read, write
from tests.benchmarks import statement_cases as cases

COUNT, ROUNDS = 100_000, 5


def compiled(folder, source):
    (folder / "program.f90").write_text(source)
    command = ["gfortran", "-O2", "-ffree-line-length-none", "program.f90", "-o", "program"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "program"


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def timer(case, verb, count, path):
    """A function that times the case once. A READ needs the file that a WRITE has left."""
    loop = cases.python_loop(case, verb, count)

    def once():
        if verb == "write":
            path.write_bytes(b"")
        file = cases.STREAMS[case.stream](path) if case.stream else path
        open_unit(10, file, **case.opening(count))
        taken = seconds(loop)
        close_unit(10)
        if case.stream:
            file.close()
        return taken

    return once


def show(rows):
    """Each row is a label, and the ratios of its WRITE and its READ."""
    for verb, column in (("WRITE", 1), ("READ", 2)):
        best, worst = (pick(rows, key=lambda row: row[column]) for pick in (min, max))
        print(f"{verb}: from {best[column]:.2f} ({best[0]}) to {worst[column]:.2f} ({worst[0]})")


def beside_gfortran(folder, chosen):
    program, path, rows = compiled(folder, cases.fortran_source(chosen)), folder / "data", []
    for number, case in enumerate(chosen):
        ratios, details = [], []
        for verb in ("write", "read"):
            once, ours, theirs = timer(case, verb, COUNT, path), [], []
            for _ in range(ROUNDS if case.is_array else 3):
                ours.append(once())
                if verb == "write":
                    path.write_bytes(b"")
                command = [program, str(number), verb, str(COUNT), path]
                theirs.append(float(subprocess.check_output(command)))
            ratios.append(min(ours) / min(theirs))
            details.append(f"{verb.upper()} {ratios[-1]:5.2f} ({min(ours) / COUNT * 1e9:5.0f} ns)")
        print(f"{case!s:<58}", *details, flush=True)
        rows.append((case, *ratios))
    show(rows)


def growth(folder, chosen):
    rows, path = [], folder / "data"
    for case in chosen:
        least = 200_000 if case.is_array else 5_000
        times = [
            min(once() for _ in range(3))
            for count in (least, 10 * least)
            for verb in ("write", "read")
            for once in [timer(case, verb, count, path)]
        ]
        rows.append((case, times[2] / times[0], times[3] / times[1]))
        print(f"{case!s:<58} WRITE {rows[-1][1]:5.1f} READ {rows[-1][2]:5.1f}", flush=True)
    show(rows)


def namelist_cases(count):
    """For each: the declarations in Fortran, the members in Python, and the assignments."""
    names = [f"v{k}" for k in range(count)]
    scalars = [f"real(8) :: {name}; namelist /g/ {name}" for name in names]
    array = [f"real(8) :: x({count}); namelist /g/ x"]
    points = ["type point; real(8) :: w; end type", f"type(point) :: t({count}); namelist /g/ t"]
    indexed = [f"x({k + 1})" for k in range(count)]
    components = [f"t({k + 1})%w" for k in range(count)]
    return {
        "members": (scalars, dict.fromkeys(names, 0.0), names),
        "elements of an array": (array, {"x": np.zeros(count)}, indexed),
        "elements of a list": (array, {"x": [0.0] * count}, indexed),
        "components in an array": (points, {"t": np.zeros(count, [("w", "f8")])}, components),
        "components in a list": (points, {"t": [{"w": 0.0} for _ in names]}, components),
    }


NAMELIST_PROGRAM = """
integer(8) :: start, finish, rate, least(2) = huge(rate)
do k = 1, 5
  call system_clock(start, rate); open (10, file='data'); read (10, g); close (10)
  call system_clock(finish); least(2) = min(least(2), finish - start)
  call system_clock(start); open (10, file='copy'); write (10, g); close (10, status='delete')
  call system_clock(finish); least(1) = min(least(1), finish - start)
end do
print *, real(least, 8) / rate
end
"""


def namelist_times(folder, members, designators):
    lines = (f" {name} = {k}.25\n" for k, name in enumerate(designators))
    (folder / "data").write_text(f"&g\n{''.join(lines)}/\n")
    group = Namelist("g", **members)

    def once(statement, name):
        (folder / "copy").unlink(missing_ok=True)
        return seconds(lambda: (statement(open_unit(10, folder / name), group), close_unit(10)))

    reading = min(once(read, "data") for _ in range(ROUNDS))
    return np.array([min(once(write, "copy") for _ in range(ROUNDS)), reading])


def namelists(folder, word):
    rows, larger = [], namelist_cases(20_000)
    for label, (declarations, *case) in namelist_cases(2000).items():
        if word in label:
            tenfold = namelist_times(folder, *larger[label][1:])
            ours = namelist_times(folder, *case)
            program = compiled(folder, "\n".join(declarations) + NAMELIST_PROGRAM)
            ratios = ours / np.array(subprocess.check_output(program, cwd=folder).split(), float)
            rows.append((label, *ratios))
            print(f"2,000 {label:<24} WRITE, READ {ratios.round(2)}", end=" ")
            print(f"ten times as many {(tenfold / ours).round(1)}", flush=True)
    show(rows)


def on_cases(measure, chosen):
    return lambda folder, word: measure(folder, [case for case in chosen if word in str(case)])


PARTS = {
    "small": on_cases(beside_gfortran, cases.SMALL),
    "mixed": on_cases(beside_gfortran, cases.MIXED),
    "objects": on_cases(beside_gfortran, cases.ON_FILE_OBJECTS),
    "arrays": on_cases(beside_gfortran, cases.ARRAYS),
    "namelists": namelists,
    "growth": on_cases(growth, cases.SMALL + cases.MIXED + cases.ARRAYS),
}

if __name__ == "__main__":
    for part in sys.argv[1:2] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](Path(scratch), "".join(sys.argv[2:]))
