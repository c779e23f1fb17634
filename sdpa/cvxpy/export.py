"""Writes a CVXPY problem as an SDPA file, which has neither equalities nor a constant."""

import cvxpy
import numpy as np
from cvxpy import settings as keys
from scipy.sparse import csr_array, hstack, vstack

from nagio import FileObjManager
from nagio.errors import NagValueError
from nagio.support import arguments
from nagio.units import access
from nagio.units.messages.reporter import Reporter
from sdpa.cvxpy.solver import NAGIO
from sdpa.cvxpy.translation import ConeProgram
from sdpa.formats.problems.reader import FORMATS
from sdpa.formats.problems.writer import write_file
from sdpa.problem import Problem
from sdpa.solver.model import Model

_MAXIMISED = "The model maximises, so the optimum of this file is minus the model's."
_CONSTANT = "The last variable is 1 at the optimum, and carries the objective's constant."


class _Exporter(NAGIO):
    """A file can mark integer variables, though the solver cannot keep to them."""

    MIP_CAPABLE = True


def write(
    problem: cvxpy.Problem,
    target: access.FileSpec,
    *,
    format: str = "auto",
    io_manager: FileObjManager | None = None,
) -> None:
    """Write a CVXPY problem as an SDPA file, with the present values of its parameters.

    The file's optimum is the problem's, or minus that if the problem maximises. `target`, `format`
    and `io_manager` are as for `sdpa.write`.

    Raises
    ------
    cvxpy.SolverError, cvxpy.DCPError
        If CVXPY cannot state the problem with linear, second-order and semidefinite cones.
    NagValueError
        If the problem has no variables, or its data are not finite.
    UnitError
        If the target cannot be opened or written.
    """
    with Reporter("sdpa.cvxpy.write", io_manager) as reporter:
        if not isinstance(problem, cvxpy.Problem):
            raise arguments.wrong_type("problem", "a cvxpy.Problem", problem)
        arguments.choice(format, "format", FORMATS)
        write_file(_as_problem(problem), target, reporter, format)


def _as_problem(problem: cvxpy.Problem) -> Problem:
    if not problem.variables():
        raise NagValueError("The problem has no variables, and an SDPA file needs one.")
    # A copy keeps the user's problem from losing what it has compiled and cached.
    copy = cvxpy.Problem(problem.objective, problem.constraints)
    data = copy.get_problem_data(_Exporter())[0]
    offset, variable = data[keys.OFFSET], data[keys.PARAM_PROB].x
    booleans, integers = (
        np.array(marked, np.int64).ravel()
        for marked in (variable.boolean_idx, variable.integer_idx)
    )
    model = ConeProgram(data, merges_ties=not (len(booleans) or len(integers))).model
    cost = np.append(model.cost, offset) if offset else model.cost
    lines = _further_rows(model, booleans, offset).tocoo()
    first = int(np.abs(model.block_sizes).sum())
    matrix = np.concatenate([model.matrix, lines.col])
    order = np.argsort(matrix, kind="stable")
    rows, columns = (np.append(ends, first + lines.row) + 1 for ends in (model.row, model.column))
    sizes = np.append(model.block_sizes, -lines.shape[0])
    is_maximised = isinstance(problem.objective, cvxpy.Maximize)
    return Problem(
        cost,
        sizes[sizes != 0],
        np.bincount(matrix, minlength=len(cost) + 1),
        rows[order],
        columns[order],
        np.append(model.value, lines.data)[order],
        np.append(booleans, integers),
        [_MAXIMISED] * is_maximised + [_CONSTANT] * bool(offset),
    )


def _further_rows(model: Model, booleans: np.ndarray, offset: float) -> csr_array:
    """A last diagonal block. For each of its rows, the entries of A_0, A_1, ..."""
    count, (equalities, targets) = len(model.cost), model.equality_parts
    pairs = csr_array(hstack([csr_array(targets[:, None]), equalities]))
    pairs.eliminate_zeros()
    pairs = pairs[np.flatnonzero(np.diff(pairs.indptr))]
    marks = np.ones(len(booleans))
    ones = csr_array((marks, (np.arange(len(booleans)), booleans)), (len(booleans), count))
    bounds = [hstack([csr_array(limit * marks[:, None]), ones]) for limit in (0, 1)]
    lines = csr_array(vstack([pairs, -pairs, bounds[0], -bounds[1]]))
    if offset:  # The objective presses the new variable against its bound of 1.
        wider = hstack([lines, csr_array((lines.shape[0], 1))])
        bound = csr_array(([np.sign(offset)] * 2, ([0, 0], [0, count + 1])), (1, count + 2))
        lines = csr_array(vstack([wider, bound]))
    if not (lines.shape[0] or len(model.block_sizes)):  # A file needs a block.
        lines = csr_array(([-1.0], ([0], [0])), (1, count + 1))
    return lines
