"""Fortran programs that call NAG: python -m tests.benchmarks.nag_programs [starts|calls|sdplib]

`starts` times cached programs as whole processes. `calls` times reading and solving from Fortran
and from Python, in turns. `sdplib` solves all of SDPLIB from Fortran, and checks the optima.
"""

import argparse
import io
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from nagio import FileObjManager, default_manager
from nagio.fortran import build, close_unit, open_unit, rewind, write, write_internal, x04ccf
from sdpa import fortran as nag
from tests import data
from tests.sdpa.fortran.test_compiled import SOLVE, assert_published_result, run

SMALL = data.EXAMPLES / "two_variables.dat-s"
BODIES = {
    "no NAG routine": "print *, 1",
    "x04caf": "call x04caf('G', ' ', 1, 1, 1d0, 1, 'A', 0)",
    "e04rdf": f"open (1, file=&\n'{SMALL}'); ifail = 1\n"
    "call e04rdf(1, 0, 0, 0, 0, i, j, k, x, n, n, n, x, n, ifail)",
    "dgesv": "real(8) :: a = 2, b = 1\ncall dgesv(1, 1, a, 1, i, b, 1, info)",
}
PROBLEMS = ("truss1", "control1", "theta1", "mcp100", "control2", "theta3", "arch0")


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def in_turns(jobs, rounds):
    """The best time of each."""
    turns = [[seconds(job) for job in jobs] for _ in range(rounds + 1)]
    return [min(times) for times in zip(*turns, strict=True)]


def process(*words):
    return lambda: subprocess.run([sys.executable, *words], check=True, stdout=subprocess.DEVNULL)


def starts(folder):
    jobs = {"import numpy": process("-c", "import numpy")}
    for number, (name, body) in enumerate(BODIES.items()):
        (path := folder / f"{number}.f90").write_text(f"{body}\nend\n")
        jobs[name] = process("-m", "sdpa", "run", path)
    jobs["e04svf"] = process("-m", "sdpa", "run", SOLVE, "--", SMALL)
    for name, time_taken in zip(jobs, in_turns(jobs.values(), 9), strict=True):
        print(f"{name:16}{time_taken:6.3f} s")
    (time_taken,) = in_turns([lambda: build(SOLVE)], 20)
    print(f"{'cached build':16}{time_taken:6.3f} s")


def read_in_python(path):
    open_unit(42, path, status="old", action="read")
    nvar, nblk, nnz, _ = nag.e04rdf(42, 0, 0, 0, 0, *[None] * 6, 1)
    nnza, irowa, icola, sizes = (np.empty(n, np.int32) for n in (nvar + 1, nnz, nnz, nblk))
    arrays = np.empty(nvar), nnza, irowa, icola, np.empty(nnz), sizes
    rewind(42)
    nag.e04rdf(42, nvar, nblk, nnz, 0, *arrays, 0)
    close_unit(42)
    return nvar, nblk, nnz, *arrays


def solve_in_python(path):
    """The port of solve_sdpa.f90."""
    nvar, nblk, nnz, cvec, nnza, irowa, icola, a, sizes = read_in_python(path)
    handle, _ = nag.e04raf(nvar, 0)
    nag.e04ref(handle, nvar, cvec, 0)
    nag.e04rnf(handle, nvar, sum(sizes), nnza, nnz, irowa, icola, a, nblk, sizes, 0, 0)
    nag.e04zmf(handle, "Print Level = 0", 0)
    nag.e04zmf(handle, "Initial X = Automatic", 0)
    lengths = sizes * (sizes + 1) // 2
    x, ua, rinfo, stats = (np.empty(n) for n in (nvar, sum(lengths), 32, 32))
    _, ifail = nag.e04svf(handle, nvar, x, 0, None, 0, None, len(ua), ua, rinfo, stats, 0, -1)
    write(default_manager.advunit, "(A, I0, A, ES15.7)", "IFAIL = ", ifail, ", objective", rinfo[0])
    nag.e04rzf(handle, 0)
    for k, (size, end) in enumerate(zip(sizes, np.cumsum(lengths), strict=True)):
        title = write_internal("(A, I0)", "Block ", k + 1)
        if size > 1:
            x04ccf("Lower", "Non-unit", size, ua[end - lengths[k] :], title, 0)


def as_subroutine(path, last_line):
    """solve_sdpa.f90 up to a line, as a subroutine: a second call of a main program reloads it."""
    text = SOLVE.read_text().replace("program solve_sdpa", "subroutine job(file)", 1)
    text = text.replace("character(4096)", "character(*)").replace("call get_command", "!")
    path.write_text(text.partition(last_line)[0] + "end\n")
    manager = FileObjManager()
    manager.register(io.StringIO(), unit=6)
    return build(path, io_manager=manager).job


def calls(folder):
    default_manager.register_to_advunit(io.StringIO())
    read = as_subroutine(folder / "read.f90", "call e04raf")
    solve = as_subroutine(folder / "solve.f90", "end program")
    large = folder / "large.dat-s"
    entries = (f"{k} 1 {i} {i + k} 1.5\n" for k in range(1000) for i in range(1, 1001))
    large.write_text(f"1000\n1\n2000\n{'1 ' * 1000}\n{''.join(entries)}")
    problems = [SMALL, *(data.folder("sdplib") / f"{name}.dat-s" for name in PROBLEMS)]
    cases = [("read", read, read_in_python, path) for path in (SMALL, problems[-2], large)]
    cases += [("solve", solve, solve_in_python, path) for path in problems]
    for verb, fortran, python, path in cases:
        jobs = [lambda job=job, path=path: job(str(path)) for job in (fortran, python)]
        rounds = int(min(200, max(7, 1 / min(in_turns(jobs, 1)))))
        ours, theirs = in_turns(jobs, rounds)
        print(f"{verb:6}{path.stem:15}{ours:8.4f} s, {ours / theirs:.2f} of Python's", flush=True)


def sdplib(_):
    for row in data.expected("sdplib"):
        output = run(SOLVE, row["path"])[0]
        assert_published_result(row, output)
        print(f"{row['name']:10}{row['optimum']:>15}{output.splitlines()[0]}", flush=True)


def main():
    parts = {part.__name__: part for part in (starts, calls, sdplib)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    with tempfile.TemporaryDirectory() as folder:
        parts[parser.parse_args().part](Path(folder))


if __name__ == "__main__":
    main()
