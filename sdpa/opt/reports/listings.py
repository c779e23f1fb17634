"""What `handle_print` shows for each of its keywords. Indices are one-based, as in the setters."""

import re
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from nagio.support import arguments
from nagio.units.messages import Reporter
from sdpa.arrays import Integers
from sdpa.assembly import starts
from sdpa.opt.model.definition import Definition
from sdpa.opt.model.handle import Handle, state_of
from sdpa.opt.model.parts import Bounds, Entries
from sdpa.opt.support import keywords, unit_output
from sdpa.opt.support.array_checks import violation
from sdpa.opt.support.unit_output import labelled


def print_handle(handle: Handle, nout: int, cmdstr: str, reporter: Reporter) -> None:
    state = state_of(handle)
    nout = arguments.integer(nout, "nout")
    if nout < 0:
        raise violation(6, f"nout = {nout}", "nout >= 0")
    for keyword in parse(cmdstr):
        if keyword == "Options":
            lines = state.options.listing(reporter.manager.advunit)
        else:
            lines = _section(keyword, state.definition)
        unit_output.write(lines, nout, reporter)


def parse(cmdstr: str) -> list[str]:
    """The keywords of `cmdstr` in full, each once, or errno 7."""
    text = keywords.checked_text(cmdstr, "cmdstr", errno=7)
    parts = [part for part in re.split("[,;]", text) if part.strip()] or [text]
    return list(dict.fromkeys(keywords.lookup(part, KEYWORDS, "keyword", 7) for part in parts))


def statistics(problem: Definition) -> Iterator[str]:
    """The sizes of a problem, for the overview and for the log."""
    rows, sizes = problem.rows(), problem.block_sizes
    lower, upper = problem.bounds
    yield labelled("Variables", problem.nvar)
    yield labelled("  with a bound", np.sum(np.isfinite(lower) | np.isfinite(upper)))
    yield labelled("Objective", problem.objective.kind)
    yield labelled("Linear constraints", problem.row_count)
    yield labelled("  equalities", np.sum(rows.bounds.lower == rows.bounds.upper))
    yield labelled("  entries", len(rows.entries.value))
    yield labelled("Matrix constraints", problem.block_count)
    yield labelled("  largest order", np.maximum(sizes, 1).max(initial=0))
    yield labelled("  entries", sum(len(part.matrix) for part in problem.inequalities))


def _section(keyword: str, problem: Definition) -> Iterator[str]:
    yield keyword
    lines = iter(_SECTIONS[keyword](problem))
    yield next(lines, "  none")
    yield from lines


def _objective(problem: Definition) -> Iterator[str]:
    variables, cost, hessian, _ = problem.objective
    for variable, value in zip(variables + 1, cost, strict=True):
        yield f"  c({variable}) = {value:.6E}"
    yield from _elements("H", hessian)


def _ranges(name: str, bounds: Bounds) -> Iterator[str]:
    for number, (lower, upper) in enumerate(zip(*bounds, strict=True), start=1):
        yield f"  {lower:13.6E} <= {name}({number}) <= {upper:.6E}"


def _linear_constraints(problem: Definition) -> Iterator[str]:
    rows = problem.rows()
    yield from _ranges("Bx", rows.bounds)
    yield from _elements("B", rows.entries)


def _elements(name: str, entries: Entries) -> Iterator[str]:
    for k in np.lexsort((entries.column, entries.row)):
        yield f"  {name}({entries.row[k] + 1}, {entries.column[k] + 1}) = {entries.value[k]:.6E}"


def _blocks(problem: Definition) -> Iterator[str]:
    first = 1
    for size in problem.block_sizes.tolist():
        count, order = max(1, -size), max(1, size)
        numbers = f"{first} to {first + count - 1}" if count > 1 else first
        yield f"  IDBLK = {numbers}, size = {order} x {order}, linear"
        first += count


def _blocks_and_entries(problem: Definition) -> Iterator[str]:
    yield from _blocks(problem)
    blocks_before = 0
    for sizes, matrix, (row, column, value) in problem.inequalities:
        block, first_row = _locate(row, sizes)
        for k in np.lexsort((column, row, matrix, block)):
            place = f"{row[k] - first_row[k] + 1}, {column[k] - first_row[k] + 1}"
            number = blocks_before + block[k] + 1
            yield f"  IDBLK = {number}: A_{matrix[k]}({place}) = {value[k]:.6E}"
        blocks_before += np.maximum(1, -sizes).sum()


def _locate(rows: Integers, sizes: Integers) -> tuple[Integers, Integers]:
    """The block of each row and that block's first row, where a size of -k is k blocks."""
    first_rows = starts(np.abs(sizes))
    part = np.searchsorted(first_rows, rows, side="right") - 1
    within = np.where(sizes[part] < 0, rows - first_rows[part], 0)
    return starts(np.maximum(1, -sizes))[part] + within, first_rows[part] + within


def _multiplier_sizes(problem: Definition) -> Iterator[str]:
    yield labelled("u: bounds and linear", problem.u_length)
    yield labelled("uc: cone constraints", 0)
    yield labelled("ua: matrix constraints", problem.ua_length)


_SECTIONS: dict[str, Callable[[Definition], Iterable[str]]] = {
    "Overview": statistics,
    "Objective": _objective,
    "Simple bounds": lambda problem: _ranges("x", problem.bounds),
    "Linear constraints bounds": lambda problem: _ranges("Bx", problem.rows().bounds),
    "Linear constraints detailed": _linear_constraints,
    "Matrix constraints": _blocks,
    "Matrix constraints detailed": _blocks_and_entries,
    "Multipliers sizes": _multiplier_sizes,
}
KEYWORDS = (*_SECTIONS, "Options")
