"""Makes a handle from a problem file."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from nagio.errors import NagValueError, NagWarning, UnitError
from nagio.units import files
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Integers
from sdpa.formats.mps import reader as mps_reader
from sdpa.formats.mps.model import MpsModel
from sdpa.formats.problems.reader import read_problem
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, create, state_of
from sdpa.opt.model.parts import Bounds, Cone, Entries, MatrixInequality, Objective, Rows
from sdpa.opt.model.stored_arrays import pinfo_of
from sdpa.opt.options.values import Options
from sdpa.opt.support import keywords
from sdpa.opt.support.array_checks import numbered
from sdpa.problem import Problem
from sdpa.solver.model import Model

_CANNOT_OPEN, _CANNOT_CLOSE = 2, 3
_ERRNO_FOR_READERS = {19: 4, 20: 5} | {errno: errno + 48 for errno in range(2, 19)}


def load(
    file: files.PathName, ftype: str, reporter: Reporter
) -> tuple[Handle, Integers, list[NagWarning]]:
    """A new handle, its ``pinfo``, and the reader's warnings."""
    name = files.path_name(file, "file")
    readers = {"SDPA": _from_sdpa, "S": _from_sdpa, "MPS": _from_mps, "M": _from_mps}
    read = keywords.meaning(ftype, "ftype", readers, errno=1)
    with _opened(name, reporter) as unit:
        handle, warnings = read(unit, reporter)
    return handle, pinfo_of(state_of(handle).definition), warnings


def definition_of_mps(model: MpsModel) -> Definition:
    """All but the sense of the objective, which is an option, and its constant."""
    definition = Definition(model.nvar)
    below, above, values = model.hessian
    definition.objective = Objective.linear(model.cost())._replace(
        hessian=Entries(above, below, values)
    )
    definition.bounds = Bounds(*model.relaxed_bounds())
    matrix, lower, upper, _ = model.constraints()
    entries = Entries(matrix.rows, matrix.columns(), matrix.values)
    definition.put_rows(Rows(0, Bounds(lower, upper), entries))
    definition.cones = [Cone(cone.members, cone.rotated) for cone in model.cones]
    definition.integers = set(model.integers.tolist())
    return definition


def _from_mps(unit: int, reporter: Reporter) -> tuple[Handle, list[NagWarning]]:
    reading = mps_reader.read_mps(unit, reporter, mps_reader.MpsOptions(strict=True, e04sa=True))
    handle = create(definition_of_mps(reading.model))
    if reading.model.maximize:
        state_of(handle).options = Options({"Task": "Maximize"})
    return handle, list(reading.warnings.values())


def _from_sdpa(unit: int, reporter: Reporter) -> tuple[Handle, list[NagWarning]]:
    try:
        problem, warnings = read_problem(unit, reporter, strict=True)
    except NagValueError as error:
        error.errno = _ERRNO_FOR_READERS.get(error.errno or 20)
        raise
    return create(_definition_of(problem)), warnings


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
