"""`nagio diff` on pairs of 100 MB outputs: python -m tests.benchmarks.comparison

But for the first pair, nearly every field differs in spacing or in its last digit.
"""

import random
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.solver_peers import MAXRSS_PER_MEGABYTE, execute

SIZE = 100_000_000
# The two formats, what is added to the second's values, the fields on a line, and the flags.
PAIRS = {
    "the same text": ("%16.8E", "%16.8E", 0, 5, []),
    "E format": ("%16.8E", "%17.8e", 5e-9, 5, []),
    "one line": ("%16.8E", "%17.8e", 5e-9, None, []),
    "17 digits": ("%25.16E", "%25.16E", 1e-14, 3, ["--rtol", "1e-12"]),
    "short F format": ("%6.2f", "%6.2f", 0.005, 12, []),
    "fields that touch": ("%.4E", "%.4E", 5e-5, 8, []),
    "integers": ("%6d", "%7d", 0, 12, []),
}


def block(form, values, per_line):
    fields = [form % value for value in values]
    if per_line:
        fields[per_line - 1 :: per_line] = (
            f"{field}\n" for field in fields[per_line - 1 :: per_line]
        )
    return "".join(fields).encode()


def main():
    rng = random.Random(0)
    values = [rng.uniform(1, 9) for _ in range(12_000)]
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in "ab"]
        for name, (one, other, shift, per_line, flags) in PAIRS.items():
            blocks = (
                block(one, values, per_line),
                block(other, [v + shift for v in values], per_line),
            )
            for path, text in zip(paths, blocks, strict=True):
                with path.open("wb") as file:
                    file.writelines([text] * (1 + SIZE // len(blocks[0])))
                    file.write(path.name.encode())  # the one real difference is the last byte
            output, seconds, peak = execute(
                [sys.executable, "-m", "sdpa", "diff", *paths, *flags], 600
            )
            assert "has 'a' where" in output, output
            print(f"{name:18}{seconds:6.2f} s {peak / MAXRSS_PER_MEGABYTE:5.0f} MB", flush=True)


if __name__ == "__main__":
    main()
