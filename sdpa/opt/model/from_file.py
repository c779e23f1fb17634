"""Makes a handle from a problem file."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from nagio.errors import NagValueError, NagWarning, UnitError
from nagio.support import arguments
from nagio.units import files
from nagio.units.messages import Reporter
from sdpa.arrays import Integers
from sdpa.formats.problems.reader import read_problem
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, create
from sdpa.opt.model.parts import Entries, MatrixInequality, Objective
from sdpa.opt.support import keywords
from sdpa.opt.support.array_checks import numbered, violation
from sdpa.problem import Problem
from sdpa.solver.model import Model

_PINFO_LENGTH = 100
_CANNOT_OPEN, _CANNOT_CLOSE = 2, 3
_ERRNO_FOR_READERS = {19: 4, 20: 5} | {errno: errno + 48 for errno in range(2, 19)}


def load(
    file: files.PathName, ftype: str, reporter: Reporter
) -> tuple[Handle, Integers, list[NagWarning]]:
    """A new handle, its ``pinfo``, and the reader's warnings."""
    name = files.path_name(file, "file")
    _check_type(ftype)
    with _opened(name, reporter) as unit:
        try:
            problem, warnings = read_problem(unit, reporter, strict=True)
        except NagValueError as error:
            error.errno = _ERRNO_FOR_READERS.get(error.errno or 20)
            raise
    definition = _definition_of(problem)
    pinfo = np.zeros(_PINFO_LENGTH, np.int64)
    pinfo[[0, 10, 12]] = definition.nvar, definition.u_length, definition.ua_length
    return create(definition), pinfo, warnings


def _check_type(ftype: object) -> None:
    if not isinstance(ftype, str):
        raise arguments.wrong_type("ftype", "a string", ftype)
    word = keywords.squeezed(ftype)
    if word not in ("sdpa", "s"):
        advice = "MPS files are not supported." if word in ("mps", "m") else ""
        raise violation(1, f"ftype = {keywords.quoted(ftype)}", "ftype = 'SDPA' or 'S'", advice)


@contextmanager
def _opened(name: str, reporter: Reporter) -> Iterator[int]:
    with numbered(_CANNOT_OPEN):
        unit = reporter.manager.open(name)
    try:
        yield unit
    except BaseException:
        with suppress(UnitError):
            reporter.manager.close(unit)
        raise
    with numbered(_CANNOT_CLOSE):
        reporter.manager.close(unit)


def _definition_of(problem: Problem) -> Definition:
    model = Model.from_problem(problem)
    definition = Definition(problem.nvar)
    definition.objective = Objective.linear(model.cost)
    entries = Entries(model.row, model.column, model.value)
    definition.add_inequality(MatrixInequality(model.block_sizes, model.matrix, entries))
    return definition
