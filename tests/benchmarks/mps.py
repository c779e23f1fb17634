"""Time and memory of reading a generated MPS file, against HiGHS's reader.

    python -m tests.benchmarks.mps [--entries 2000000] [--repeats 3] [SHAPE...]

Each reading runs in a process of its own. Memory is the rise of the peak resident set.
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

# The entries in each column, the rows for each column, and whether the format is free.
SHAPES = {"fixed": (10, 0.5, False), "free": (10, 0.5, True), "wide": (2, 0.01, False)}


def generate(path, entries, shape):
    per_column, rows_per_column, free = SHAPES[shape]
    random = np.random.default_rng(0)
    n = entries // per_column
    m = max(int(n * rows_per_column), per_column)
    row = "capacity_of_plant[{}]".format if free else "R{:07}".format
    column = "flow_on_arc[{}]".format if free else "C{:07}".format
    number = repr if free else "{:12.5e}".format
    steps = random.integers(1, m // per_column + 1, (n, per_column))
    rows = (np.cumsum(steps, axis=1) + random.integers(0, m, (n, 1))) % m
    with open(path, "w") as file:
        file.write("NAME          BIG\nROWS\n N  COST\n")
        file.writelines(f" {'LGE'[i % 3]}  {row(i)}\n" for i in range(m))
        file.write("COLUMNS\n")
        for j in range(n):
            names = [row(i) for i in rows[j].tolist()]
            names[0] = names[0] if j % 2 else "COST    "
            values = random.uniform(-9, 9, per_column).tolist()
            pairs = [f"{name}  {number(v)}" for name, v in zip(names, values, strict=True)]
            for k in range(0, per_column, 2):
                file.write(f"    {column(j)}  {pairs[k]}   {pairs[k + 1]}\n")
        file.write("RHS\n")
        file.writelines(f"    RHS       {row(i)}  {number(i / 7)}\n" for i in range(m))
        file.write("BOUNDS\n")
        file.writelines(f" UP BND       {column(j)}  {number(1 + j / 3)}\n" for j in range(0, n, 2))
        file.write("ENDATA\n")
    return n, m + 1, n * per_column


def with_highs(path, sizes):
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    yield
    highs.readModel(path)
    assert highs.getNumCol() == sizes[0]
    yield 0


def with_miqp_mps_read(path, sizes):
    import nagio
    import sdpa

    manager = nagio.FileObjManager()
    manager.echo_warnings = False
    yield
    data = sdpa.miqp_mps_read(manager.open(path), *sizes, 0, 0, 0, [""] * 5, io_manager=manager)
    assert list(data[:3]) == sizes
    yield sum(part.nbytes for part in data if isinstance(part, np.ndarray))


def with_read_mps(path, sizes):
    from nagio.units.messages.reporter import Reporter
    from sdpa.formats.mps.reader import read_mps

    yield
    model = read_mps(path, Reporter("benchmark")).model
    assert len(model.matrix.values) == sizes[2]
    parts = *model.matrix, model.lower, model.upper, model.row_lower, model.row_upper
    yield sum(part.nbytes for part in parts)


READERS = {"HiGHS": with_highs, "miqp_mps_read": with_miqp_mps_read, "read_mps": with_read_mps}


def peak_bytes():
    """Linux's ru_maxrss starts from the parent's peak, so prefer the process's own."""
    status = Path("/proc/self/status")
    if status.exists():
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(reader, path, *sizes):
    warnings.simplefilter("ignore")
    steps = READERS[reader](path, list(map(int, sizes)))
    next(steps)
    before, start = peak_bytes(), time.perf_counter()
    returned = next(steps)
    print(json.dumps([time.perf_counter() - start, peak_bytes() - before, returned]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shapes", nargs="*", default=list(SHAPES), help=", ".join(SHAPES))
    parser.add_argument("--entries", type=int, default=2_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--child", nargs="+", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        measure(*options.child)
        return
    print("| Shape | File, MB | Reader | Best time, s | Memory, MB | Returned arrays, MB |")
    print("|---|---|---|---|---|---|")
    for shape in options.shapes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "big.mps")
            sizes = generate(path, options.entries, shape)
            for reader in READERS:
                command = [sys.executable, "-m", __spec__.name, "--child", reader, path, *sizes]
                command = list(map(str, command))
                runs = [
                    json.loads(subprocess.check_output(command)) for _ in range(options.repeats)
                ]
                seconds, memory, returned = zip(*runs, strict=True)
                arrays = f"{returned[0] / 1e6:.0f}" if returned[0] else ""
                print(
                    f"| {shape} | {path.stat().st_size / 1e6:.0f} | {reader} | {min(seconds):.2f} "
                    f"| {max(memory) / 1e6:.0f} | {arrays} |"
                )


if __name__ == "__main__":
    main()
