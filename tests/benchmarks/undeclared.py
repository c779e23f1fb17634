"""Files with no declarations: nagio's time over that of SciPy's FortranFile, f90nml and pandas.

    python -m tests.benchmarks.undeclared [records] [namelists] [tables] [growth] [info]

Each side has the best of several runs, on a file in the page cache. `growth` gives the time for ten
times the data, and `info` the time and the peak memory of `nagio info` on files of 2 GB.
"""

import gc
import struct
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

from nagio.fortran import open_unit, patch_namelists, read_namelists, read_records, read_table

PEAK = (
    "import sys, pathlib, sdpa.cli; sdpa.cli.main(['info', sys.argv[1]]);"
    "print(pathlib.Path('/proc/self/status').read_text().split('VmHWM:')[1].split()[0])"
)


def best(job, runs):
    times = []
    for _ in range(runs):
        gc.collect()
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(label, ours, theirs, runs=3, their_runs=1):
    mine, peer = best(ours, runs), best(theirs, their_runs)
    print(f"{label:<46}{mine:10.5f} s{peer:10.5f} s{mine / peer:8.3f}", flush=True)


def write_records(path, sizes, rounds):
    cycle = b"".join(
        struct.pack("i", size) + np.linspace(1, 2, size // 8).tobytes() + struct.pack("i", size)
        for size in sizes
    )
    step = max(1, (1 << 22) // len(cycle))
    with open(path, "wb") as file:
        for done in range(0, rounds, step):
            file.write(cycle * min(step, rounds - done))


def all_records(source):
    for record in read_records(source):
        record.array(np.float64)


def records(folder):
    from scipy.io import FortranFile

    def theirs():
        with FortranFile(path) as file:
            for _ in range(count):
                file.read_reals(np.float64)

    def from_object():
        with open(path, "rb") as file:
            all_records(file)

    path = folder / "records.unf"
    for size, count in ((24, 10**6), (8000, 20_000), (80_000, 2000), (10**6, 200), (10**8, 3)):
        write_records(path, [size], count)
        runs = 1 if size < 100 else 5
        compare(f"{count} records of {size} bytes", lambda: all_records(path), theirs, runs, runs)
    write_records(path, [24], count := 100_000)
    compare(f"{count} of 24 bytes, from a file object", from_object, theirs, 1)
    on_unit = lambda: all_records(open_unit(file=path, form="unformatted"))  # noqa: E731
    compare(f"{count} of 24 bytes, from a unit", on_unit, theirs, 1)


def namelist_texts(n):
    def group(lines):
        return "&run\n n = 1\n" + "".join(f" {line}\n" for line in lines) + "/\n"

    values = ["1.5d-3", "'some text'", ".true.", "42"]
    return {
        "40 members": group(f"v{k} = {values[k % 4]} ! a remark" for k in range(40)),
        "scalars": group(f"v{k} = {values[k % 4]} ! a remark" for k in range(n)),
        "an array of reals": group(["x =", *(f"{k}.25, 2.5e3, -1.125," for k in range(20 * n))]),
        "an array of integers": group(["k =", *(f"{k}, 2, 3, 4," for k in range(20 * n))]),
        "an array of strings": group(["s =", *(f"'a{k}', 'bé'," for k in range(20 * n))]),
        "repeat counts": group(["x =", *(f"3*{k}.5, 2*0," for k in range(10 * n))]),
        "elements": group(f"x({k + 1}) = {k}.5" for k in range(n)),
        "components": group(f"t({k // 2 + 1})%{'ab'[k % 2]} = {k}" for k in range(n)),
        "small groups": group([]) + "&g a = 1, s = 'abc', l = .true. /\n" * n,
    }


def namelists(folder):
    import f90nml

    path, changes = folder / "a.nml", {"run": {"n": 2}}
    for label, text in namelist_texts(500).items():
        path.write_text(text, "utf-8")
        compare(f"read: {label}", lambda: read_namelists(path), lambda: f90nml.read(path), 7, 2)
        compare(
            f"patch: {label}",
            lambda: Path(folder / "b.nml").write_text(patch_namelists(path, changes), "utf-8"),
            lambda: f90nml.patch(path, changes, folder / "b.nml"),
            7,
            2,
        )


def table_cases(rows):
    """The format, the widths, and the text."""
    reals = np.random.default_rng(0).normal(size=1000)
    mixed = [f"S{k:<3}{k:6}{x:9.3f}{x:12.4E}" for k, x in enumerate(reals)]
    ragged = [line[: 10 + 9 * (k % 2)] if k % 3 else line for k, line in enumerate(mixed)]
    cases = {
        "(A4,I6,F9.3,E12.4)": ("(A4,I6,F9.3,E12.4)", [4, 6, 9, 12], mixed, 1),
        "the same, with short lines": ("(A4,I6,F9.3,E12.4)", [4, 6, 9, 12], ragged, 4),
        "the same, not ASCII": (
            "(A4,I6,F9.3,E12.4)",
            [4, 6, 9, 12],
            ["é" + m[1:] for m in mixed],
            4,
        ),
        "(3A8)": ("(3A8)", [8] * 3, [f"a{k:<7}b{k:<7}c{k:<7}" for k in range(1000)], 4),
        "(40F7.2)": ("(40F7.2)", [7] * 40, [f"{x:7.2f}" * 40 for x in reals], 20),
    }
    for label, (fmt, widths, lines, fewer) in cases.items():
        count = rows // fewer // 1000
        yield f"{1000 * count} rows: {label}", fmt, widths, ("\n".join(lines) + "\n") * count


def tables(folder):
    import pandas

    path = folder / "table.txt"
    for label, fmt, widths, text in table_cases(10**6):
        path.write_text(text, "utf-8")
        compare(
            label,
            lambda fmt=fmt: read_table(path, fmt),
            lambda widths=widths: pandas.read_fwf(path, widths=widths, header=None),
        )


def growth(folder):
    path, times = folder / "file", {}

    def note(label, job):
        """Both sizes are timed for equally long, so that other work disturbs them alike."""
        repeats = 10 // scale
        times.setdefault(label, []).append(
            best(lambda: [job() is None for _ in range(repeats)], 3) / repeats
        )

    for scale in (1, 10):
        write_records(path, [24, 8], 25_000 * scale)
        note("read_records", lambda: all_records(path))
        for label, text in list(namelist_texts(2000 * scale).items())[1:]:
            path.write_text(text, "utf-8")
            note(f"read_namelists: {label}", lambda: read_namelists(path))
            note(f"patch_namelists: {label}", lambda: patch_namelists(path, {"run": {"n": 2}}))
        for label, fmt, _, text in table_cases(100_000 * scale):
            path.write_text(text, "utf-8")
            note(f"read_table{label.partition('rows')[2]}", lambda fmt=fmt: read_table(path, fmt))
    for label, (small, large) in times.items():
        print(f"{label:<46}{small:10.5f} s{large:10.5f} s{large / small:8.1f}")


def info(folder):
    path = folder / "large.unf"
    irregular = np.random.default_rng(0).integers(1, 500, 2000) * 8
    for label, sizes in (
        ("small records", [24]),
        ("a cycle of records", [8, 800, 800, 24]),
        ("records of random sizes", irregular.tolist()),
        ("records of 100 MB", [10**8]),
    ):
        write_records(path, sizes, 2 * 10**9 // (sum(sizes) + 8 * len(sizes)) + 1)
        start = time.perf_counter()
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK, path]).split()[-1])
        print(
            f"info on 2 GB of {label:<30}{time.perf_counter() - start:6.2f} s{peak / 1000:6.0f} MB"
        )


def main():
    parts = {part.__name__: part for part in (records, namelists, tables, growth, info)}
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
