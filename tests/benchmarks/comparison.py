"""`nagio diff` on outputs of 100 MB: python -m tests.benchmarks.comparison [WORD...]

With words, only the cases whose names hold one of them are run. Each time is a whole process's.
"""

import random
import shutil
import struct
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.solver_peers import MAXRSS_PER_MEGABYTE, execute

SIZE = 100_000_000
VALUES = [random.Random(seed).uniform(1, 9) for seed in range(12_000)]


def text(form, per_line):
    def block(values):
        fields = [form % value for value in values]
        for last in range(per_line - 1, len(fields), per_line) if per_line else ():
            fields[last] += "\n"
        return "".join(fields).encode()

    return block


def records(per_record):
    def block(values):
        layout, size = f"<i{per_record}di", 8 * per_record
        starts = range(0, len(values), per_record)
        return b"".join(
            struct.pack(layout, size, *values[k : k + per_record], size) for k in starts
        )

    return block


E_FORMAT, SPACED = text("%16.8E", 5), text("%17.8e", 5)
DOUBLES = ["--dtype", "f8", "--rtol", "1e-12"]
# How each side is written, what is added to the second's values, and the flags.
PAIRS = {
    "the same text": (E_FORMAT, E_FORMAT, 0, []),
    "E format": (E_FORMAT, SPACED, 5e-9, []),
    "one line": (text("%16.8E", None), text("%17.8e", None), 5e-9, []),
    "17 digits": (text("%25.16E", 3), text("%25.16E", 3), 1e-14, ["--rtol", "1e-12"]),
    "short F format": (text("%6.2f", 12), text("%6.2f", 12), 0.005, []),
    "fields that touch": (text("%.4E", 8), text("%.4E", 8), 5e-5, []),
    "integers": (text("%6d", 12), text("%7d", 12), 0, []),
    "by values, ignore": (E_FORMAT, text("%17.8e", 3), 5e-9, ["--by=values", "--ignore=^Date"]),
    "records of 96 kB": (records(12_000), records(12_000), 1e-14, DOUBLES),
    "records of 80 B": (records(10), records(10), 1e-14, DOUBLES),
}


def fill(path, block, count, ending=b""):
    with path.open("wb") as file:
        file.writelines([*[block] * count, ending])


def timed(name, command, said, runs=1):
    results = [execute(command, 600) for _ in range(runs)]
    output, seconds, peak = min(results, key=lambda result: result[1])
    assert said in output and bool(said) == bool(output), output
    print(f"{name:24}{seconds:6.3f} s {peak / MAXRSS_PER_MEGABYTE:5.0f} MB", flush=True)


def diff(*arguments):
    return [sys.executable, "-m", "sdpa", "diff", *arguments]


def pair(name, paths):
    """Nearly every field differs in spacing or in its last digit. The last byte really differs."""
    one, other, shift, flags = PAIRS[name]
    blocks = one(VALUES), other([value + shift for value in VALUES])
    for path, block in zip(paths, blocks, strict=True):
        ending = path.name.encode()
        if "--dtype" in flags:
            ending = struct.pack("<idi", 8, ord(ending), 8)
        fill(path, block, 1 + SIZE // len(blocks[0]), ending)
    timed(name, diff(*paths, *flags), "a has ")


def equal_files(paths):
    block = E_FORMAT(VALUES)
    for path in paths:
        fill(path, block, 1 + SIZE // len(block))
    timed("equal files", diff(*paths), "", runs=7)
    timed("equal files, by cmp", ["cmp", *paths], "", runs=7)


def folders(paths):
    """Ten text files and ten binary ones, in all of which nearly every value differs slightly."""
    for path, form, shift in zip(paths, (E_FORMAT, SPACED), (0, 1), strict=True):
        path.mkdir()
        for suffix, write, step in (("txt", form, 5e-9), ("bin", records(1000), 1e-14)):
            block = write([value + shift * step for value in VALUES])
            for number in range(10):
                fill(path / f"{number}.{suffix}", block, 26 if suffix == "txt" else 52)
    timed("folders", diff(*paths, *DOUBLES), "")
    for path in paths:
        shutil.rmtree(path)


def main():
    def is_wanted(name):
        return any(word in name for word in sys.argv[1:] or [""])

    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in "ab"]
        if is_wanted("folders"):
            folders(paths)
        if is_wanted("equal files"):
            equal_files(paths)
        for name in filter(is_wanted, PAIRS):
            pair(name, paths)


if __name__ == "__main__":
    main()
