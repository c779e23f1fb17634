"""Reads the files that a subcommand works on, tolerantly, and prints their warnings."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from nagio.errors import NagWarning
from nagio.units import access, compression
from nagio.units.connections.connection import Connection
from nagio.units.messages.reporter import Reporter
from sdpa.cli.support import console
from sdpa.formats.errors import FormatError, FormatWarning, StreamError
from sdpa.formats.grammar.entry_sorting import SortedEntries
from sdpa.formats.mps.detection import identified
from sdpa.formats.policy import Policy
from sdpa.formats.problems.reader import COMPLEX, Reading, ReadOptions, read_file
from sdpa.formats.solutions.reader import read_solution
from sdpa.problem import Problem
from sdpa.solution import Solution

if TYPE_CHECKING:
    from sdpa.formats.mps.reader import MpsReading

_HEAD = 1 << 16
_REAL = rb"[ \t]*[-+]?\d+\.\d+(?:[eE][-+]\d+)?"
_SOLUTIONS = {
    "a solution in CSDP's layout": rb"\A(?:%s)++\s*\n[12](?: +\d+){3} %s\s*\n" % (_REAL, _REAL),
    "a vector, such as a solution's x": rb"\A(?:%s){2,}+\s*[-+.\deE]*\Z" % _REAL,
    "a result file of the SDPA solver": rb"\ASDPA start at|(?m:^phase\.value *=)",
}


class ProblemFile(NamedTuple):
    """A file that is ready for the reader of its format."""

    name: str
    source: Connection
    reporter: Reporter
    progress: Callable[[int], None]
    is_mps: bool
    head: bytes

    def from_start(self) -> Connection:
        """The connection, whose job has begun, for a reader that counts records."""
        self.source.renew_bookmark(passed=0)
        return self.source

    def explain(self, fault: FormatError) -> bool:
        """If the file holds a solution, have its first fault say so. Returns whether it does."""
        kinds = (kind for kind, pattern in _SOLUTIONS.items() if re.search(pattern, self.head))
        if isinstance(fault, StreamError) or not (kind := next(kinds, None)):
            return False
        fault.detail = f"This is {kind}, and not a problem."
        fault.remedy = (
            f"To judge it, run `nagio check PROBLEM --solution {console.quoted(self.name)}`."
        )
        fault.line, fault.column, fault.last_column, fault.excerpt = 1, 1, None, ()
        fault.repairable = False
        return True

    def read_sdpa(self, policy: Policy, options: ReadOptions) -> Reading:
        try:
            return read_file(self.source, self.reporter, policy, options)
        except FormatError as fault:
            self.explain(fault)
            raise

    def require_sdpa(self, user: str) -> None:
        if self.is_mps:
            fault = FormatError(f"This is an MPS file, and {user} takes only SDPA files.")
            fault.source = self.name
            raise fault


@contextmanager
def problem_file(name: str) -> Iterator[ProblemFile]:
    reporter = console.reporter()
    with (
        console.reading_bar(name) as progress,
        identified(console.source(name), reporter) as (source, is_mps),
    ):
        with access.reading(source, reporter.manager) as connection:
            head = connection.read(_HEAD)
            connection.unread(head)
        yield ProblemFile(name, source, reporter, progress, is_mps, head)


def load_problem(name: str, only_sdpa_for: str | None = None) -> "Reading | MpsReading":
    """Read either format, unless `only_sdpa_for` names something that cannot take MPS."""
    with problem_file(name) as file:
        reading = read_problem(file, only_sdpa_for)
    print_warnings(name, reading)
    return reading


def read_problem(file: ProblemFile, only_sdpa_for: str | None = None) -> "Reading | MpsReading":
    if only_sdpa_for:
        file.require_sdpa(only_sdpa_for)
    if not file.is_mps and compression.without_suffix(file.name).lower().endswith(".dat-c"):
        return _real_form(file)
    if not file.is_mps:
        return file.read_sdpa(Policy(strict=False), ReadOptions(progress=file.progress))
    from sdpa.formats.mps import reader  # on use, as it would slow every start

    return reader.read_mps(file.source, file.reporter, reader.MpsOptions(progress=file.progress))


def _real_form(file: ProblemFile) -> Reading:
    """The commands and the solution files know only real matrices."""
    reading = file.read_sdpa(Policy(strict=False), ReadOptions(COMPLEX, progress=file.progress))
    real = reading.complex_problem().real_form()
    detail = (
        "The file is complex. Its real form is used, in which a complex block has twice the order."
    )
    return reading._replace(
        header=reading.header._replace(block_sizes=real.block_sizes),
        nnz=real.nnz,
        entries=SortedEntries(real.nnza, real.irowa, real.icola, real.a),
        warnings=[*reading.warnings, FormatWarning(detail)],
    )


def print_warnings(name: str, reading: "Reading | MpsReading") -> None:
    for warning in warnings_of(reading):
        console.warn(name, warning)


def warnings_of(reading: "Reading | MpsReading") -> list[NagWarning]:
    return list(reading.warnings if isinstance(reading, Reading) else reading.warnings.values())


def load_solution(name: str, problem: Problem) -> Solution:
    with printing_warnings(name):
        return read_solution(console.source(name), problem, io_manager=console.reporter().manager)


@contextmanager
def printing_warnings(name: str) -> Iterator[None]:
    """Print our warnings as diagnostics on the file `name`, as soon as they are issued."""
    with warnings.catch_warnings():
        usual = warnings.showwarning

        def show(message: Warning | str, *details: object, **more: object) -> None:
            if isinstance(message, NagWarning):
                console.warn(name, message)
            else:
                usual(message, *details, **more)  # type: ignore[arg-type]

        warnings.simplefilter("always", NagWarning)
        warnings.showwarning = show
        yield
