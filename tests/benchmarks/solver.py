"""The solver beside CSDP, SDPA and DSDP: python -m tests.benchmarks.solver FOLDER

Every solve has a process of its own, for its peak memory. This one stays small, since a child's
peak starts from its parent's.
"""

import argparse
import gzip
import math
import shutil
import statistics
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks.solver_peers import SOLVERS

OURS = "nagio"
ACCURATE = 1e-6
SLOW_FOR_CSDP = 0.5


def shifted_mean(seconds):
    """The geometric mean, shifted by 1 s."""
    return math.expm1(statistics.fmean(map(math.log1p, seconds)))


@contextmanager
def unpacked(path):
    """The peers read no compressed file, so all solvers get a plain one."""
    if path.suffix != ".gz":
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / path.stem
        with gzip.open(path) as source, plain.open("wb") as target:
            shutil.copyfileobj(source, target)
        yield plain


def cell(result):
    accuracy = result.verdict or f"{result.error:.1e}"
    return f"{result.seconds:8.3f} {accuracy:>10} {result.megabytes:5.0f}"


def print_summary(table):
    """`table` has each solver's results, by problem."""
    means = {name: shifted_mean(r.seconds for r in row.values()) for name, row in table.items()}
    print()
    for name, row in table.items():
        accurate = sum(result.error < ACCURATE for result in row.values())
        print(f"{name:6} shifted mean {means[name]:.3f} s; errors under {ACCURATE:g} on {accurate}")
    if peers := [name for name in table if name != OURS]:
        fastest = min(peers, key=means.get)
        print(f"Our mean over the fastest peer's ({fastest}): {means[OURS] / means[fastest]:.2f}")
    if "CSDP" in table:
        print_against_csdp({name: (table[OURS][name], r) for name, r in table["CSDP"].items()})


def print_against_csdp(pairs):
    ratios = {
        f"time over CSDP's, where that is over {SLOW_FOR_CSDP} s": {
            name: ours.seconds / csdp.seconds
            for name, (ours, csdp) in pairs.items()
            if csdp.seconds > SLOW_FOR_CSDP
        },
        f"error over CSDP's, where that is over {ACCURATE:g}": {
            name: ours.error / csdp.error
            for name, (ours, csdp) in pairs.items()
            if ACCURATE <= csdp.error < math.inf
        },
        "memory over 3 times CSDP's plus 150 MB": {
            name: ours.megabytes / (3 * csdp.megabytes + 150)
            for name, (ours, csdp) in pairs.items()
        },
    }
    for title, values in ratios.items():
        if values:
            worst = max(values, key=values.get)
            print(f"Worst {title}: {values[worst]:.2f} ({worst})")
    lost = [name for name, (ours, csdp) in pairs.items() if csdp.error < ACCURATE <= ours.error]
    print(f"CSDP's errors are under {ACCURATE:g} and ours are not on: {', '.join(lost) or 'none'}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the .dat-s or .dat-s.gz files")
    parser.add_argument("--match", default="*", help="a pattern for their names")
    parser.add_argument("--peers", nargs="*", choices=list(SOLVERS)[1:], default=list(SOLVERS)[1:])
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one solve")
    options = parser.parse_args()
    patterns = f"{options.match}.dat-s", f"{options.match}.dat-s.gz"
    paths = sorted(path for each in patterns for path in options.folder.resolve().glob(each))
    if not paths:
        parser.error(f"{options.folder} has no such .dat-s file")

    table = {name: {} for name in [OURS, *options.peers] if SOLVERS[name].is_installed()}
    print(f"{'':12}" + " |".join(f"{name + ' s':>8} {'DIMACS':>10} {'MB':>5}" for name in table))
    for path in paths:
        title = path.name.partition(".dat-s")[0]
        with unpacked(path) as plain:
            for name, row in table.items():
                row[title] = SOLVERS[name].run(plain, options.timeout)
        print(f"{title:12}" + " |".join(cell(row[title]) for row in table.values()), flush=True)
    print_summary(table)


if __name__ == "__main__":
    main()
