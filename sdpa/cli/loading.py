"""Reads the files that a subcommand works on, tolerantly, and prints their warnings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from nagio.errors import NagWarning
from sdpa.cli import console
from sdpa.formats.policy import Policy
from sdpa.formats.problems.reader import Options, Reading, read_file
from sdpa.formats.solutions.reader import read_solution
from sdpa.problem import Problem
from sdpa.solution import Solution


def load_problem(name: str) -> Reading:
    with console.reading_bar(name) as progress:
        options = Options(progress=progress)
        reading = read_file(console.source(name), console.reporter(), Policy(strict=False), options)
    for warning in reading.warnings:
        console.warn(name, warning)
    return reading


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
