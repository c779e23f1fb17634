"""`nagio solve` as a whole process, start-up included: python -m tests.benchmarks.command [FOLDER]

With a folder of .dat-s files, it also times each beside the peers' whole processes.
"""

import argparse
import statistics
import sys
from pathlib import Path

from tests.benchmarks.solver import shifted_mean
from tests.benchmarks.solver_peers import REPOSITORY, SOLVERS, execute

NAGIO = [sys.executable, "-m", "sdpa"]
SMALL = str(REPOSITORY / "docs" / "examples" / "two_variables.dat-s")
YARDSTICK = "import scipy.linalg"
STARTS = {
    "import numpy": [sys.executable, "-c", "import numpy"],
    YARDSTICK: [sys.executable, "-c", YARDSTICK],
    "nagio info": [*NAGIO, "info", SMALL],
    "nagio solve": [*NAGIO, "solve", SMALL],
}
PEERS = {"CSDP": "csdp FILE", "SDPA": "sdpa -ds FILE -o result", "DSDP": "dsdp5 FILE"}


def time_starts(rounds):
    """In turns, so that a slow spell of the machine falls on all alike."""
    turns = [[execute(command, 60)[1] for command in STARTS.values()] for _ in range(rounds)]
    medians = dict(zip(STARTS, map(statistics.median, zip(*turns, strict=True)), strict=True))
    for name, seconds in medians.items():
        print(f"{name:20}{seconds:6.3f} s, {seconds / medians[YARDSTICK]:.2f} of `{YARDSTICK}`")


def time_problems(paths, peers, timeout):
    commands = {"nagio": [*NAGIO, "solve", "-q", "FILE"]}
    commands |= {name: PEERS[name].split() for name in peers if SOLVERS[name].is_installed()}
    times = {name: [] for name in commands}
    print(f"\n{'':12}" + "".join(f"{name:>9}" for name in commands))
    for path in paths:
        for name, words in commands.items():
            command = [str(path) if word == "FILE" else word for word in words]
            output, seconds, _ = execute(command, timeout)
            if name == "nagio" and "status" not in output and seconds < timeout:
                sys.exit(output)
            times[name].append(seconds)
        print(f"{path.stem:12}" + "".join(f"{row[-1]:9.3f}" for row in times.values()), flush=True)
    print("shifted mean" + "".join(f"{shifted_mean(row):9.3f}" for row in times.values()))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="holds the .dat-s files")
    parser.add_argument("--match", default="*", help="a pattern for their names")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--rounds", type=int, default=15, help="of the start-up times")
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one solve")
    options = parser.parse_args()
    time_starts(options.rounds)
    if options.folder:
        paths = sorted(options.folder.resolve().glob(f"{options.match}.dat-s"))
        if not paths:
            parser.error(f"{options.folder} has no such .dat-s file")
        time_problems(paths, options.peers, options.timeout)


if __name__ == "__main__":
    main()
