"""Hostile input under caps of 1 GB and 10 s: python -m tests.benchmarks.abuse (POSIX only)

Each case must be read or clearly refused. A traceback, a signal or a timeout is a failure.
"""

import gzip
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

MEMORY, SECONDS = 10**9, 10
BODY = b"1\n0 1 1 1 1\n1 1 1 1 1\n"
FILES = {
    "random": random.Random(0).randbytes(10**7),
    "variables": b"%d\n1\n1\n" % 10**18 + BODY,
    "blocks": b"1\n%d\n1\n" % 10**18 + BODY,
    "diagonal": b"1\n1\n-2000000000\n" + BODY,
    "wide": b"1\n1\n1000000\n" + BODY,
    "largest_dense": b"1\n1\n7000\n" + BODY,
}
FILLERS = {"blanks.gz": b" ", "line_ends.gz": b"\n"}
COMMANDS = [
    *(
        f"{command} {name}"
        for name in ("/dev/zero", "/dev/urandom", "random")
        for command in ("check", "info")
    ),
    *(
        f"{command} {name}"
        for name in ("variables", "blocks", "diagonal")
        for command in ("check", "info", "solve")
    ),
    *(f"check {prefix}{name}" for name in FILLERS for prefix in ("", "late_")),
    "convert diagonal out.dat",
    "convert wide out.dat",
    "convert largest_dense /dev/null --format dense",
    "check diagonal --solution /dev/zero",
]


def prepare(folder):
    for name, content in FILES.items():
        (folder / name).write_bytes(content)
    for name, filler in FILLERS.items():
        bomb = gzip.compress(filler * 10**7) * 200
        (folder / name).write_bytes(bomb)
        (folder / f"late_{name}").write_bytes(gzip.compress(FILES["wide"]) + bomb)


def attempt(command, folder):
    """Whether the command ended well, and the first line that it printed."""
    try:
        done = subprocess.run(
            [sys.executable, "-m", "sdpa", *command.split()],
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=SECONDS,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY)),
        )
    except subprocess.TimeoutExpired:
        return False, "timed out"
    said = done.stderr + done.stdout
    return done.returncode in (0, 1) and "Traceback" not in said, said.partition("\n")[0]


def main():
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        prepare(Path(folder))
        for command in COMMANDS:
            start = time.perf_counter()
            good, said = attempt(command, folder)
            failures += not good
            seconds = time.perf_counter() - start
            print(f"{'ok' if good else 'FAILED':<7}{seconds:5.1f} s  {command:<36}{said[:110]}")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
