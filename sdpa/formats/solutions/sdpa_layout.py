"""The result file of the SDPA solver: a log, then named values, then x and two dense matrices."""

import math
import re

import numpy as np

from sdpa.arrays import Reals
from sdpa.formats.errors import FormatError, StreamError
from sdpa.formats.grammar.number_lists import NumberRun, gather
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.solutions.parts import MISMATCH, Parts, matrix_length
from sdpa.formats.text import diagnosis
from sdpa.formats.text.tokens import REAL, Token, real_value
from sdpa.problem import Problem
from sdpa.solution import Status

# SDPA's "primal" is our problem in x. pdINF says only that one of the two seems infeasible.
PHASES = {
    b"pdOPT": Status.optimal,
    b"pINF_dFEAS": Status.infeasible,
    b"dUNBD": Status.infeasible,
    b"pFEAS_dINF": Status.unbounded,
    b"pUNBD": Status.unbounded,
    b"pdFEAS": Status.stalled,
    b"pFEAS": Status.stalled,
    b"dFEAS": Status.stalled,
    b"pdINF": Status.unknown,
    b"noINFO": Status.unknown,
}

_PARTS = (b"xVec", b"xMat", b"yMat")
_VALUE = re.compile(rb"(phase\.value|objValPrimal|objValDual|Iteration)\s*=\s*(\S+)")
_MOST_LOG_LINES = 200_000


def read_sdpa_result(parser: Parser, problem: Problem, first: Token) -> Parts:
    """Read from `first`, the file's first token, to the end of the dual matrix."""
    values = _read_log(parser, first)
    x = _read_part(parser, 0, problem)
    if x is None:
        remedy = "Run SDPA again with a format for xPrint in its parameter file."
        raise parser.cursor.fault_on_line(18, parser.cursor.line - 1, "xVec is NOPRINT.", remedy)
    slack, dual = _read_part(parser, 1, problem), _read_part(parser, 2, problem)
    objectives = (real_value(values.get(key, b"")) for key in (b"objValPrimal", b"objValDual"))
    objective, dual_objective = (math.nan if value is None else value for value in objectives)
    status = PHASES.get(values.get(b"phase.value", b""), Status.unknown)
    iterations = values.get(b"Iteration", b"")
    steps = int(iterations) if iterations.isdigit() else 0
    return Parts(x, slack, dual, status, objective, dual_objective, steps)


def _read_log(parser: Parser, first: Token) -> dict[bytes, bytes]:
    """The named values before xVec."""
    cursor = parser.cursor
    values: dict[bytes, bytes] = {}
    foreign = diagnosis.foreign_file(cursor.peek(1024))
    is_result = first.text == b"SDPA"
    while not foreign and cursor.line < _MOST_LOG_LINES and (token := parser.start_line()):
        cursor.put_back()
        if token.text.startswith(_PARTS[0]):
            return values
        if named := _VALUE.match(cursor.peek(256)):
            values[named[1]] = named[2]
        parser.finish_line("log")
    if is_result or values:
        raise parser.premature_end("xVec", "The file is cut off: did the run of SDPA die?")
    remedy = "A solution file starts with x, as CSDP's does, or is SDPA's result file, with xVec."
    raise parser.not_a_real(first, foreign or remedy)


def _read_part(parser: Parser, index: int, problem: Problem) -> Reals | None:
    name = _PARTS[index].decode()
    heading = parser.start_line()
    if heading is None:
        raise parser.premature_end(name, MISMATCH)
    if heading.text.rstrip(b"=") != _PARTS[index]:
        detail = f"Expected {name}, found {heading.quoted}."
        raise parser.cursor.fault(3, heading, detail, MISMATCH)
    run = NumberRun(parser, name)
    token = parser.cursor.token()
    token = parser.cursor.token() if token and token.text == b"=" else token
    if token:
        parser.cursor.put_back()
    token = token or run.next_line()
    if token and token.text == b"NOPRINT":
        parser.finish_line(name)
        return None
    return _read_numbers(parser, run, name, matrix_length(problem) if index else problem.nvar)


def _read_numbers(parser: Parser, run: NumberRun, name: str, count: int) -> Reals:
    try:
        pieces = gather(run.lines(count))
    except FormatError as fault:
        if not isinstance(fault, StreamError):
            fault.remedy = f"{name} has {run.found} of its {count} numbers there. {MISMATCH}"
        raise
    rest = parser.cursor.peek(64)
    if run.found < count or not rest.strip():  # a closing brace shows that the last is whole
        raise parser.premature_end(f"the end of {name}", MISMATCH)
    surplus = parser.cursor.token() or run.next_line()
    if surplus and REAL.fullmatch(surplus.text):
        detail = f"{name} has more than the {count} numbers that the problem calls for."
        raise parser.cursor.fault(3, surplus, detail, MISMATCH)
    return np.concatenate(pieces)
