"""One library, attached and on gfortran's runtime: python -m tests.benchmarks.compiled [WORD ...]

A word picks the rows that have it in their label. Each figure is the best of several turns.
"""

import contextlib
import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from nagio.fortran import attach, build

SOURCE = Path(__file__).with_suffix(".F90")
FLAGS = ["-O2", "-w", "-ffree-line-length-none"]
TEXT_COUNT, BINARY_COUNT, STATEMENTS, TURNS = 300_000, 20_000_000, 50_000, 5
LARGE = [
    *(("reals", fmt) for fmt in ("*", "(5e16.8)", "(5f16.6)", "(4es24.16)", "(5g16.8)")),
    *(("integers", "*"), ("integers", "(10i8)"), ("singles", "*"), ("complex", "*")),
    *(("logicals", "*"), ("strings", "*"), ("strings", "(10a8)"), ("reals", ""), ("strided", "")),
]
SMALL = [
    *("formatted", "formatted, text", "line", "list", "list, text", "non-advancing", "namelist"),
    *("derived type", "unformatted", "stream", "stream, pos=", "direct", "direct, scattered"),
    *("direct, formatted", "internal", "with FLUSH", "with BACKSPACE", "with INQUIRE(pos=)"),
    *("with INQUIRE", "FPUTC and FGETC"),
]
SLOW = ["with REWIND", "with CLOSE and OPEN"]


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def compare(label, aim, count, job, libraries, before=lambda: None):
    times = [[], []]
    for _ in range(TURNS):
        for own, library in zip(times, libraries, strict=True):
            before()
            own.append(seconds(partial(job, library)))
    theirs, ours = map(min, times)
    verdict = "met" if ours <= aim * theirs else "MISSED"
    each = f"{1e6 * ours / count:8.3f} us against {1e6 * theirs / count:.3f}"
    line = f"{label:<36}{ours / theirs:7.2f}  aim <= {aim:<4}{verdict:<7}{each}"
    print(line, file=sys.stderr, flush=True)


def integer(value):
    return ctypes.byref(ctypes.c_int(value))


def large(what, fmt, values, writes, library):
    texts, address = (what.encode(), fmt.encode()), ctypes.c_void_p(values.ctypes.data)
    lengths = (ctypes.c_size_t(len(text)) for text in texts)
    library.large_(*texts, integer(writes), integer(values.size), address, *lengths)


def small(what, count, writes, library):
    library.small_(what.encode(), integer(writes), integer(count), ctypes.c_size_t(len(what)))


def kinds_of_work():
    """The label, the aim, the number of items or statements, and the job of each."""
    for what, fmt in LARGE:
        values = np.random.default_rng(0).uniform(-1e3, 1e3, TEXT_COUNT if fmt else BINARY_COUNT)
        label = f"large {what} {fmt or 'unformatted'}"
        yield label, 0.5 if fmt else 1.1, values.size, partial(large, what, fmt, values)
    for what in SMALL + SLOW:
        count = STATEMENTS // 25 if what in SLOW else STATEMENTS
        yield f"small {what}", 1.5, count, partial(small, what, count)


def remove_file():
    with contextlib.suppress(FileNotFoundError):
        os.remove("data")


@contextlib.contextmanager
def console_in_file():
    kept = os.dup(1)
    with open("console", "w") as file, contextlib.redirect_stdout(file):
        os.dup2(file.fileno(), 1)
        yield
    os.dup2(kept, 1)


def main(words):
    def is_wanted(label):
        return not words or any(word in label for word in words)

    subprocess.run(["gfortran", *FLAGS, "-shared", "-fPIC", SOURCE, "-o", "a.so"], check=True)
    libraries = ctypes.CDLL("./a.so"), attach(shutil.copy("a.so", "b.so"))
    for label, aim, count, job in kinds_of_work():
        if is_wanted(label):
            compare(f"{label} WRITE", aim, count, partial(job, True), libraries, remove_file)
            compare(f"{label} READ", aim, count, partial(job, False), libraries)
    if is_wanted("small PRINT"):
        with console_in_file():
            count = integer(STATEMENTS)
            compare("small PRINT", 1.5, STATEMENTS, lambda each: each.console_(count), libraries)
    if is_wanted("build"):
        nothing = build(SOURCE, flags=FLAGS).nothing
        cached = min(seconds(lambda: build(SOURCE, flags=FLAGS)) for _ in range(TURNS))
        call = seconds(lambda: [nothing(1) for _ in range(10_000)]) / 10_000
        print(f"A cached build takes {cached:.4f} s (aim 0.1), and a call {1e6 * call:.1f} us.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main(sys.argv[1:])
