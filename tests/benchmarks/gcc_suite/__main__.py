"""GCC's own I/O tests on nagio's units: python -m tests.benchmarks.gcc_suite [NAME ...]

A test counts if the real gfortran passes it. Beyond the test's own verdict, its output and the
files that it leaves are compared with gfortran's, wherever two runs of gfortran agree on them.
"""

import argparse
import difflib
import fnmatch
import subprocess
import sys
from collections import Counter

from tests.benchmarks.gcc_suite import cases, fetching, running

AIM = 0.98


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="such as read_eof_1 or 'namelist_*'")
    parser.add_argument("--console", action="store_true", help="add the tests that only print")
    parser.add_argument("--prepare", action="store_true", help="only compile, and run gfortran")
    parser.add_argument("--verbose", "-v", action="store_true", help="show what went wrong")
    return parser.parse_args()


def is_named(test, names):
    forms = test.name, test.name.rpartition(".")[0]
    return not names or any(fnmatch.filter(forms, name) for name in names)


def verdict_of(test, ours, theirs, theirs_again):
    if ours.status < 0 <= theirs.status or not test.accepts(ours.status, ours.output + ours.errors):
        return "fails"
    steady = [
        p for p in ("status", "output", "files") if getattr(theirs, p) == getattr(theirs_again, p)
    ]
    if theirs.status < 0:  # it ended in abort()
        steady.remove("status")
    return "passes" if all(getattr(ours, p) == getattr(theirs, p) for p in steady) else "differs"


def explain(ours, theirs):
    def lines(run):
        return [*(run.output + run.errors).split("\n"), f"status {run.status}", f"{run.files}"]

    changes = list(difflib.unified_diff(lines(theirs), lines(ours), n=0, lineterm=""))[3:]
    for line in changes[:8] + changes[8:][-8:]:
        print(f"    {ascii(line[:200])[1:-1]}")


def main():
    asked, counts = options(), Counter()
    version = subprocess.check_output(["gfortran", "-dumpfullversion"], text=True).strip()
    for test in cases.tests_in(fetching.suite_folder(), asked.console or bool(asked.names)):
        if not is_named(test, asked.names):
            continue
        folder = fetching.CACHE / version / test.name
        runs = running.reference_runs(test, folder)
        if not runs or not test.accepts(runs[0].status, runs[0].output + runs[0].errors):
            counts["left out"] += 1
        elif not asked.prepare:
            ours = running.our_run(test, folder)
            verdict = verdict_of(test, ours, *runs)
            counts[verdict] += 1
            if verdict != "passes":
                print(f"{verdict:<8}{test.name}")
                if asked.verbose:
                    explain(ours, runs[0])
    passed = counts["passes"] + counts["differs"]
    total = passed + counts["fails"]
    print(
        f"{passed} of {total} tests pass beside gfortran {version}, and {counts['differs']} of "
        f"those differ in their output or files. gfortran itself fails {counts['left out']} more."
    )
    return int(passed < AIM * total)


if __name__ == "__main__":
    sys.exit(main())
