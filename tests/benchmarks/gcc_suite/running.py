"""Runs one test on gfortran's own runtime, and on nagio's."""

import hashlib
import json
import os
import resource
import signal
import subprocess
import sys
import tempfile
import traceback
from pathlib import Path
from typing import NamedTuple

from nagio import fortran

SECONDS, MEMORY = 30, 8 << 30


class GccRun(NamedTuple):
    status: int
    output: str
    errors: str
    files: dict[str, str]
    """The digest of each file that the test left behind."""


def reference_runs(test, folder):
    """Two runs on gfortran's runtime, or none if it cannot build the test. They are cached."""
    record = folder / "runs.json"
    if not record.exists():
        folder.mkdir(parents=True, exist_ok=True)
        program = folder / "program"
        repeats = 2 if _compile(test, folder) else 0
        runs = [_in_child(test, lambda: os.execv(program, ["program"])) for _ in range(repeats)]
        program.unlink(missing_ok=True)
        record.write_text(json.dumps(runs))
    return [GccRun(*run) for run in json.loads(record.read_text())]


def our_run(test, folder):
    def job():
        try:
            return fortran.attach(folder / "program.so").main()
        except fortran.StopError as error:
            if not error.quiet:
                print(error.detail, file=sys.stderr)
            return error.status

    return _in_child(test, job)


def _compile(test, folder):
    objects = [f"{source.stem}.o" for source in test.sources]
    steps = [
        ["-c", "-fPIC", "-w", *test.sources],
        [*objects, "-o", "program"],
        [*objects, "-shared", "-o", "program.so"],
    ]
    return not any(
        subprocess.run(["gfortran", *step, *test.flags], cwd=folder, capture_output=True).returncode
        for step in steps
    )


def _in_child(test, job):
    with tempfile.TemporaryDirectory() as scratch:
        work, output, errors = (Path(scratch, name) for name in ("work", "output", "errors"))
        work.mkdir()
        sys.stdout.flush()
        if not (child := os.fork()):
            try:
                _confine(test, work, output, errors)
                status = job()
                sys.stdout.flush()
            except BaseException:
                traceback.print_exc()
                os.abort()
            os._exit(status & 0xFF)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        files = {path.name: _digest(path) for path in work.iterdir() if path.is_file()}
        return GccRun(status, *(p.read_bytes().decode("latin-1") for p in (output, errors)), files)


def _confine(test, work, output, errors):
    os.chdir(work)
    os.environ.update(test.environment, GFORTRAN_ERROR_BACKTRACE="0")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(os.open(output, os.O_WRONLY | os.O_CREAT), 1)
    os.dup2(os.open(errors, os.O_WRONLY | os.O_CREAT), 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.alarm(SECONDS)


def _digest(path):
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
