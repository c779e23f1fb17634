"""Runs one solver on one file, and takes its time, accuracy and memory from what it prints."""

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parents[2]
MAXRSS_PER_MEGABYTE = 1e6 if sys.platform == "darwin" else 1e6 / 1024


class Result(NamedTuple):
    seconds: float
    error: float  # The worst DIMACS error, or infinity if there is a verdict.
    megabytes: float
    verdict: str  # Says that the problem has no solution, or that the run failed.


@dataclass
class Solver:
    """A command, in which FILE stands for the problem, and patterns for its output."""

    command: list
    errors: str
    verdicts: dict = field(default_factory=dict)
    own_clock: str | None = None  # For a program that goes on to measure its errors.
    own_peak: str | None = None

    def is_installed(self):
        return shutil.which(self.command[0]) is not None

    def run(self, path, timeout):
        command = [str(path) if word == "FILE" else word for word in self.command]
        output, seconds, peak = execute(command, timeout)
        seconds, peak = last(self.own_clock, output, seconds), last(self.own_peak, output, peak)
        errors = [abs(float(word)) for word in " ".join(re.findall(self.errors, output)).split()]
        found = [word for word, pattern in self.verdicts.items() if re.search(pattern, output)]
        verdict = found[0] if found else "" if errors else "failed"
        error = math.inf if verdict or math.isnan(sum(errors)) else max(errors)
        return Result(seconds, error, peak / MAXRSS_PER_MEGABYTE, verdict)


def last(pattern, output, default):
    found = re.findall(pattern, output) if pattern else []
    return float(found[-1]) if found else default


def execute(command, timeout):
    """The output, the wall time and the peak memory. DSDP leaves a file, hence the folder."""
    paths = filter(None, [str(REPOSITORY), os.environ.get("PYTHONPATH")])
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log, cwd=folder, env=environment)
        watchdog = threading.Timer(timeout, process.kill)
        watchdog.start()
        try:
            _, process.returncode, usage = os.wait4(process.pid, 0)
        finally:
            watchdog.cancel()
        seconds = time.perf_counter() - began
        log.seek(0)
        return log.read().decode(errors="replace"), seconds, usage.ru_maxrss


# The verdicts are put in our words, which refer to the problem in x.
SOLVERS = {
    "nagio": Solver(
        [sys.executable, "-m", "tests.benchmarks.solver_child", "FILE"],
        r"(?m)^errors (\S+)",
        {"infeasible": "status infeasible", "unbounded": "status unbounded"},
        own_clock=r"(?m)^seconds (\S+)",
        own_peak=r"(?m)^peak (\S+)",
    ),
    "CSDP": Solver(
        ["csdp", "FILE"],
        r"DIMACS error measures: (.*)",
        {"infeasible": "SDP is dual infeasible", "unbounded": "SDP is primal infeasible"},
    ),
    "SDPA": Solver(
        ["sdpa", "-ds", "FILE", "-o", os.devnull, "-numThreads", str(os.cpu_count()), "-dimacs"],
        r"err\d = (\S+)",
        {"infeasible": r"= (dUNBD|pINF_dFEAS|pdINF)", "unbounded": r"= (pUNBD|pFEAS_dINF)"},
        own_clock=r"total time = (\S+)",
    ),
    "DSDP": Solver(
        ["dsdp5", "FILE"],
        r"(?m)^(?:[PD] Infeasible|Minimal [PD] Eigenvalue|Relative [^:]*): (\S+)",
        {"infeasible": "Dual Infeasible", "unbounded": "Dual Unbounded"},
    ),
}
