"""CSDP's solution file: x, then entries of matrix 1, the slack, and of matrix 2, the dual."""

import re

import numpy as np

from sdpa.arrays import Reals
from sdpa.assembly import starts
from sdpa.formats.errors import FormatError
from sdpa.formats.forms import Form
from sdpa.formats.grammar.entry_lines import EntryReader
from sdpa.formats.grammar.entry_sorting import SortedEntries, arrange
from sdpa.formats.grammar.number_lists import ENDLESS, NumberRun, gather
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.problems.dense import DenseLayout
from sdpa.formats.solutions.parts import MISMATCH, Parts, matrix_length
from sdpa.formats.text.tokens import Token
from sdpa.problem import Problem

_FULL_WIDTH = re.compile(rb"[+-]?\d\.\d{10,}e[+-]\d{2,3}")
_ENTRY = re.compile(rb"[12](?:\s+[1-9]\d*){3}\s+\S+\s*")
_CUT_NUMBER = re.compile(rb"\s[+-]?\d(?:\.\d*(?:e[+-]\d)?)?\Z")


def read_csdp_solution(parser: Parser, problem: Problem, first: Token) -> Parts:
    """Read from `first`, the first number of x, to the end of the input."""
    x = _read_x(parser, problem.nvar, first)
    try:
        store = EntryReader(parser, range(1, 3), problem.block_sizes).read()
        entries = arrange(parser, store, 2, problem.block_sizes, "error")
    except FormatError as fault:
        if fault.errno in (10, 11, 12, 13, 14, 16, 17):
            fault.remedy = MISMATCH
        raise
    _check_last_number(parser, first)
    if not len(entries.a):
        return Parts(x)
    length = matrix_length(problem)
    _check_diagonals(parser, problem, entries)
    layout, bounds = DenseLayout(problem.block_sizes), starts(entries.nnza)
    matrices: list[Reals | None] = []
    for part in (slice(*bounds[1:3]), slice(*bounds[2:4])):
        rows, columns, values = entries.irowa[part], entries.icola[part], entries.a[part]
        matrix = np.zeros(length)
        matrix[layout.index_in_matrix(rows, columns)] = values
        matrix[layout.index_in_matrix(columns, rows)] = values
        matrices.append(matrix if len(values) else None)
    return Parts(x, matrices[0], matrices[1])


def _read_x(parser: Parser, nvar: int, first: Token) -> Reals:
    """x is one line. In a file of x alone it may be several, none longer than the first."""
    run = NumberRun(parser, "x")
    pieces = gather(run.line(nvar))
    run.skip_surplus()
    width = found = run.found
    more = run.next_line()
    while more and width < nvar:
        is_entry = found == width and _ENTRY.fullmatch(parser.cursor.peek(256))
        pieces += gather(run.line(ENDLESS))
        if is_entry or run.found - found > width:  # x was the first line alone
            found = width
            break
        found, more = run.found, run.next_line()
    if found != nvar:
        detail = f"x has {found} values, and the problem has {nvar} variables."
        raise parser.cursor.fault(9, first, detail, MISMATCH)
    return np.concatenate(pieces)


def _check_last_number(parser: Parser, first: Token) -> None:
    """Solvers write numbers of one width, so a shorter one at the very end is cut off."""
    cursor = parser.cursor
    unfinished = Form.NO_FINAL_NEWLINE in parser.policy.tallies
    tail = b" " + cursor.buffer[max(cursor.line_start, cursor.end - 40) : cursor.end]
    if unfinished and _FULL_WIDTH.fullmatch(first.text) and _CUT_NUMBER.search(tail):
        raise parser.premature_end("the end of its last number")


def _check_diagonals(parser: Parser, problem: Problem, entries: SortedEntries) -> None:
    """Zeros are left out, so no count shows a cut. But a solver's matrices are positive definite:
    if the diagonal entries have no gap and then stop early, the rest is missing."""
    order = int(np.abs(problem.block_sizes).sum())
    places = entries.irowa + order * np.repeat([0, 0, 1], entries.nnza)
    diagonal = places[entries.irowa == entries.icola]
    count = len(diagonal)
    if (
        count not in (0, 2 * order)
        and diagonal[-1] == count
        and (count != order or entries.nnza[2])
    ):
        matrix, row = divmod(count, order)
        missing = f"row {row + 1} of the {'dual matrix' if matrix else 'slack'}"
        raise parser.premature_end(missing, f"{MISMATCH} If the rest is zero, add its last entry.")
