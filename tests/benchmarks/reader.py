"""Times the reader and the writer against their peers: python -m tests.benchmarks.reader

QICS and sdpa-python are timed if they are installed. Peak memory is measured on Linux.
"""

import argparse
import contextlib
import importlib
import io
import os
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import scipy.io

import nagio
import sdpa
from sdpa.formats.text import scanner_choice as backend
from tests.benchmarks.reader_inputs import generate

PEERS = {"QICS": ("qics.io", "read_sdpa"), "sdpa-python": ("sdpap", "importsdpa")}
SHAPES = ("short_values", "column_major", "small_blocks", "long_objective")

MEMORY_PROBE = """
import re, sys, warnings, sdpa
from nagio import default_manager
def kilobytes(name):
    return int(re.search(name + r":\\s+(\\d+)", open("/proc/self/status").read())[1])
warnings.simplefilter("ignore")
before = kilobytes("VmRSS")
data = sdpa.sdp_read_sdpa(default_manager.open(sys.argv[1]), *map(int, sys.argv[2:]))
print((kilobytes("VmHWM") - before) * 1024, sum(array.nbytes for array in data[3:]))
"""


def nag_read(path, maxima=(0, 0, 0), mode="rb"):
    with open(path, mode) as file, nagio.FileObjManager(echo_warnings=False) as manager:
        return sdpa.sdp_read_sdpa(manager.unit_from_fileobj(file), *maxima, io_manager=manager)


def full_read(path, mode="rb"):
    maxima = nag_read(path)[:3]
    return lambda: nag_read(path, maxima, mode)


def best_times(jobs, rounds):
    """The least time of each job. They take turns, so that a busy moment hits all alike."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(rounds):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def report(label, value, aim=None, unit="x"):
    verdict = "" if aim is None else f"   aim <= {aim:<5.3g} {'met' if value <= aim else 'MISSED'}"
    print(f"{label:<58}{value:>9.3f} {unit:<2}{verdict}")


def time_reading(folder, rounds):
    main = folder / "main.dat-s"
    jobs = {
        name: full_read(folder / f"{name}.dat-s") for name in ("main", "tenth", "shuffled", *SHAPES)
    }
    jobs |= {
        "mmread": lambda: scipy.io.mmread(folder / "main.mtx"),
        "text stream": full_read(main, "r"),
        "size query": lambda: nag_read(main),
        "strict read": lambda: sdpa.read(main, strict=True),
        "tolerant read": lambda: sdpa.read(main),
    }
    times = best_times(jobs, rounds)
    for name, seconds in times.items():
        report(name, seconds, unit="s")
    report("sdp_read_sdpa / mmread", times["main"] / times["mmread"], 1 / 1.5)
    report("text stream / binary stream", times["text stream"] / times["main"], 1.15)
    report("random order / sorted", times["shuffled"] / times["main"], 3)
    report("all entries / a tenth of them", times["main"] / times["tenth"], 12)
    report("tolerant / strict", times["tolerant read"] / times["strict read"], 1.1)
    for name in SHAPES:
        # The short values have as many numbers as the main input, so their times compare as is.
        per_byte = name != "short_values"
        scale = main.stat().st_size / (folder / f"{name}.dat-s").stat().st_size if per_byte else 1
        label = f"{name} / main, per {'byte' if per_byte else 'number'}"
        report(label, scale * times[name] / times["main"], 2)


def time_small_things(folder):
    jobs = {
        "nag": full_read(folder / "tiny.dat-s"),
        "read": lambda: sdpa.read(folder / "tiny.dat-s"),
        "mmread": lambda: scipy.io.mmread(folder / "tiny.mtx"),
    }
    times = best_times(jobs, 500)
    report("ten lines: mmread", 1000 * times["mmread"], unit="ms")
    report("ten lines: sdp_read_sdpa / mmread", times["nag"] / times["mmread"], 1)
    report("ten lines: sdpa.read / mmread", times["read"] / times["mmread"], 1)

    # With bytecode cached, as it is after an install.
    environment = {**os.environ, "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)

    def import_time(module):
        code = f"from time import perf_counter as t; s = t(); import {module}; print(t() - s)"
        return float(subprocess.check_output([sys.executable, "-c", code], env=environment))

    pairs = [(import_time("sdpa"), import_time("numpy")) for _ in range(9)]
    ours, numpy = map(min, zip(*pairs, strict=True))
    report("import sdpa / import numpy", ours / numpy, 1.5)


def time_writing(folder, rounds):
    problem, matrix = sdpa.read(folder / "main.dat-s"), scipy.io.mmread(folder / "main.mtx")
    jobs = {
        "write": lambda: sdpa.write(problem, folder / "written.dat-s"),
        "mmwrite": lambda: scipy.io.mmwrite(folder / "written.mtx", matrix, symmetry="general"),
    }
    times = best_times(jobs, rounds)
    report("sdpa.write", times["write"], unit="s")
    report("sdpa.write / mmwrite", times["write"] / times["mmwrite"], 2)


def time_peers(folder):
    """On a tenth of the entries, in smaller matrices: QICS allocates by their dense size."""
    path = folder / "peers.dat-s"
    megabytes = path.stat().st_size / 1e6
    report(
        "nagio on the peers' input", megabytes / best_times({0: full_read(path)}, 3)[0], unit="MB/s"
    )
    for name, (module, function) in PEERS.items():
        try:
            read = getattr(importlib.import_module(module), function)
        except ImportError:
            print(f"{name} is not installed")
            continue
        with contextlib.redirect_stdout(io.StringIO()):
            seconds = best_times({0: lambda read=read: read(str(path))}, 1)[0]
        report(name, megabytes / seconds, unit="MB/s")


def measure_memory(folder):
    def probe(name, maxima):
        command = [sys.executable, "-c", MEMORY_PROBE, folder / name, *map(str, maxima)]
        return (int(number) / 1e6 for number in subprocess.check_output(command).split())

    peak, returned = probe("main.dat-s", nag_read(folder / "main.dat-s")[:3])
    report(f"peak memory, for {returned:.0f} MB of arrays", peak, 1.5 * returned + 64, "MB")
    for name in ("tenth", "main"):
        report(
            f"peak memory of the size query, {name}",
            next(probe(f"{name}.dat-s", (0, 0, 0))),
            unit="MB",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--entries", type=int, default=5_000_000)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--folder", type=Path, help="keep the inputs (1.2 GB) here between runs")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        generate(folder, options.entries)
        if hasattr(os, "sync"):
            os.sync()  # or the disk's catching up would be timed too
        size = (folder / "main.dat-s").stat().st_size / 1e6
        path = "compiled" if backend.is_compiled() else "Python"
        threads = backend.thread_count()
        print(f"{options.entries} entries, {size:.0f} MB, {path} scanner, {threads} threads")
        time_reading(folder, options.rounds)
        time_small_things(folder)
        time_peers(folder)
        if sys.platform == "linux":
            measure_memory(folder)
        time_writing(folder, min(3, options.rounds))


if __name__ == "__main__":
    main()
