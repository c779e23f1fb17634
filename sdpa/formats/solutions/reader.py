"""Reads another solver's solution, in either of the two layouts."""

import math

import numpy as np

from nagio import FileObjManager
from nagio.support import arguments
from nagio.units import access
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Reals
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.policy import Policy
from sdpa.formats.problems.dense import DenseLayout
from sdpa.formats.problems.reader import connected
from sdpa.formats.solutions.csdp_layout import read_csdp_solution
from sdpa.formats.solutions.parts import Parts
from sdpa.formats.solutions.sdpa_layout import read_sdpa_result
from sdpa.formats.text.tokenizer import TokenCursor
from sdpa.formats.text.tokens import INTEGER
from sdpa.problem import Problem
from sdpa.solution import Solution


def read_solution(
    source: access.FileSpec, problem: Problem, *, io_manager: FileObjManager | None = None
) -> Solution:
    """Read a solution of `problem`: CSDP's layout, x alone, or SDPA's result file.

    The layout is told by content. A matrix that the file lacks is None. The status is the
    file's own claim, or ``unknown``; `sdpa.solver.dimacs_errors` measures how good the point is.

    Parameters
    ----------
    source : path, file object or unit
        As for `sdpa.read`.
    problem : Problem
        The problem that was solved, which gives the sizes.
    io_manager : FileObjManager, optional
        The manager of the units.

    Raises
    ------
    FormatError
        If the file is faulty or cut off, or does not fit the problem.
    NagMemoryError
        If the matrices are too big for the memory.
    """
    with Reporter("sdpa.read_solution", io_manager) as reporter:
        if not isinstance(problem, Problem):
            raise arguments.wrong_type("problem", "a Problem", problem)
        policy = Policy(strict=False)
        with connected(source, reporter) as connection:
            cursor = TokenCursor(connection, policy)
            parts = _read_parts(Parser(cursor, policy), problem)
            cursor.check_packing()
        solution = _solution(parts, problem)
    for warning in policy.warnings(connection.name):
        reporter.warn(warning)
    return solution


def _read_parts(parser: Parser, problem: Problem) -> Parts:
    first = parser.start_line()
    if first is None:
        raise parser.premature_end("x")
    parser.cursor.put_back()
    parser.remarks.at_top = False
    text = first.text.lstrip(b"+-.").lower()
    if INTEGER.match(text) or text.startswith((b"nan", b"inf")):
        return read_csdp_solution(parser, problem, first)
    return read_sdpa_result(parser, problem, first)


def _solution(parts: Parts, problem: Problem) -> Solution:
    objective, dual_objective = parts.objective, parts.dual_objective
    with np.errstate(all="ignore"):
        if math.isnan(objective):
            objective = float(problem.cvec @ parts.x)
        if math.isnan(dual_objective) and parts.dual is not None:
            dual_objective = _trace_with_constant(problem, parts.dual)
    return Solution(
        x=parts.x,
        status=parts.status,
        objective=objective,
        dual_objective=dual_objective,
        slack=_blocks(parts.slack, problem),
        dual=_blocks(parts.dual, problem),
        iterations=parts.iterations,
    )


def _trace_with_constant(problem: Problem, dual: Reals) -> float:
    """tr(A_0 Y)."""
    constant = slice(problem.nnza[0])
    rows, columns = problem.irowa[constant], problem.icola[constant]
    indices = DenseLayout(problem.block_sizes).index_in_matrix(rows, columns)
    return float((np.where(rows == columns, 1, 2) * problem.a[constant]) @ dual[indices])


def _blocks(numbers: Reals | None, problem: Problem) -> tuple[Reals, ...] | None:
    if numbers is None:
        return None
    pieces = np.split(numbers, DenseLayout(problem.block_sizes).first_numbers[1:-1])
    return tuple(
        piece.reshape(size, size) if size > 0 else piece
        for piece, size in zip(pieces, problem.block_sizes.tolist(), strict=True)
    )
