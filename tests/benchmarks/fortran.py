"""Fortran I/O beside gfortran -O2, NumPy and f90nml: python -m tests.benchmarks.fortran [PART]"""

import bz2
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

from nagio.fortran import Namelist, backspace, close_unit, open_unit, read, write

MILLION, ROWS = 10**6, 10**5
ROW_FORMATS = ("*", "(I8,2E16.8)", None)
BULK = [
    *(("reals", f, MILLION, 0.33) for f in ("*", "(5E16.8)", "(5F16.6)", "(4ES24.16)", "(5G16.8)")),
    *(("integers", fmt, MILLION, 0.33) for fmt in ("*", "(10I8)")),
    ("reals", None, 50 * MILLION, 1.2),
]


def best(job, rounds=5, before=lambda: None):
    times = []
    for _ in range(rounds):
        before()
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def report(label, value, aim, detail=""):
    verdict = "met" if value <= aim else "MISSED"
    print(f"{label:<46}{value:8.3f}  aim <= {aim:<5} {verdict:<7}{detail}", flush=True)


def on_file(path, fmt, statements):
    """A job that opens the file, runs `statements` on its unit, and closes it."""

    def job():
        unit = open_unit(10, path, form="formatted" if fmt else "unformatted")
        statements(unit)
        close_unit(unit)

    return job


def statements_for(work, fmt, count):
    reals = np.random.default_rng(0).uniform(-1000, 1000, count)
    verb, _, kind = work.partition("_")
    if kind != "rows":
        array = reals if kind == "reals" else (1000 * reals).astype(np.int32)
        return lambda unit: (write if verb == "write" else read)(unit, fmt, array)
    rows = list(zip(range(count), reals.tolist(), reals[::-1].tolist(), strict=True))

    def write_rows(unit):
        for k, x, y in rows:
            write(unit, fmt, k, x, y)

    def read_rows(unit):
        for _ in range(count):
            _k, _x, _y = read(unit, fmt, int, float, float)

    return write_rows if verb == "write" else read_rows


def beside_gfortran(folder, cases):
    program, path = folder / "transfers", folder / "data"
    source = Path(__file__).with_suffix(".f90")
    subprocess.run(["gfortran", "-O2", source, "-o", program], check=True)
    for kind, fmt, count, aim in cases:
        for verb in ("write", "read"):
            clear = (lambda: path.unlink(missing_ok=True)) if verb == "write" else (lambda: None)
            work = f"{verb}_{kind}"
            job = on_file(path, fmt, statements_for(work, fmt, count))
            ours, theirs = [], []
            for _ in range(3 if count > ROWS else 7):
                ours.append(best(job, 1, clear))
                clear()
                command = [program, work, fmt or "none", str(count), path]
                theirs.append(float(subprocess.check_output(command)))
            label = f"{verb} {count:,} {kind}, {fmt or 'unformatted'}"
            times = f"{min(ours):.3f} s against {min(theirs):.3f} s"
            report(label, min(ours) / min(theirs), aim, times)


def beside_python(folder):
    import f90nml

    path, table = folder / "table", np.random.default_rng(0).normal(size=(MILLION, 3))
    on_file(path, "*", lambda unit: write(unit, "(3ES24.16)", table.T))()
    ours = best(on_file(path, "*", lambda unit: read(unit, "*", table.T)), 3)
    report("a table of a million rows, over loadtxt", ours / best(lambda: np.loadtxt(path), 2), 1)

    group = Namelist("g", x=table[:ROWS, 0].copy())
    parsed = f90nml.Namelist(g={"x": group.x.tolist()})
    theirs = best(lambda: parsed.write(path, force=True), 1)
    ours = best(on_file(path, "*", lambda unit: read(unit, group)))
    report("reading a namelist, over f90nml", ours / best(lambda: f90nml.read(path), 1), 0.05)
    ours = best(on_file(path, "*", lambda unit: write(unit, group)))
    report("writing a namelist, over f90nml", ours / theirs, 0.05)


def growth(folder):
    path = folder / "data"
    for fmt in ("*", "(5E16.8)", None):
        times, peaks = {}, []
        for count in (2 * MILLION, 20 * MILLION):
            array = np.random.default_rng(0).normal(size=(count // 1000, 1000))  # not by columns
            jobs = [
                on_file(path, fmt, lambda u, s=s, a=array, f=fmt: s(u, f, a)) for s in (write, read)
            ]
            times[count] = [best(job, 3) for job in jobs]
        for job in jobs:
            tracemalloc.start()
            job()
            peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
            tracemalloc.stop()
        ratios = [large / small for small, large in zip(*times.values(), strict=True)]
        report(f"ten times the data, {fmt or 'unformatted'}", max(ratios), 12)
        report(f"MB beyond the array, {fmt or 'unformatted'}", max(peaks), 64)


def backspaces(folder):
    def backwards(unit, count):
        for _ in range(count):
            backspace(unit)

    def to_and_fro(unit, count):
        for _ in range(count):
            read(unit)
            backspace(unit)
            read(unit)

    for name, pack, position, steps in (
        ("plain", bytes, "append", backwards),
        ("packed.bz2", bz2.compress, "rewind", to_and_fro),
    ):
        times = []
        for count in (10_000, 100_000):
            (path := folder / name).write_bytes(pack(b"".join(b"%d\n" % k for k in range(count))))
            opened = lambda: open_unit(10, path, position=position)  # noqa: B023, E731
            times.append(best(lambda: steps(10, count), 3, opened))  # noqa: B023
            close_unit(10)
        detail = f"10,000 take {times[0]:.3f} s"
        report(f"ten times the BACKSPACEs, {name}", times[1] / times[0], 12, detail)


PARTS = {
    "arrays": lambda folder: beside_gfortran(folder, BULK),
    "rows": lambda folder: beside_gfortran(folder, [("rows", f, ROWS, 4) for f in ROW_FORMATS]),
    "python": beside_python,
    "growth": growth,
    "backspaces": backspaces,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](Path(scratch))
