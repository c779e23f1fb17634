"""Writes a problem in the plain form that every other reader takes."""

import textwrap
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nagio import FileObjManager
from nagio.errors import NagValueError
from nagio.support import arguments
from nagio.support.text import printable
from nagio.units import access, compression
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Integers, Reals
from sdpa.assembly import starts
from sdpa.complex_problem import ComplexProblem
from sdpa.formats.problems.dense import DenseLayout, count_numbers
from sdpa.formats.problems.reader import FORMATS
from sdpa.formats.text.number_writing import (
    BATCH,
    complex_entry_lines,
    entry_lines,
    line_of_reals,
    reals_with_endings,
)
from sdpa.problem import Problem

AnyProblem: TypeAlias = Problem | ComplexProblem

MOST_DENSE_NUMBERS = 10**8

_COMMENT_BYTES = 248  # the SDPA solver cannot read a file with a comment line of 255

# What follows a number of a dense matrix. The last number of a block or matrix opens the next.
_ENDINGS = (
    b", ",
    b"},\n    {",  # a row
    b"}\n  {",  # a block: diagonal to diagonal
    b"}\n  { {",  # diagonal to square
    b"} }\n  {",  # square to diagonal
    b"} }\n  { {",  # square to square
)
_ROW, _BLOCK, _MATRIX = 1, 2, len(_ENDINGS)


def write(
    problem: AnyProblem,
    target: access.FileSpec,
    *,
    format: str = "auto",
    io_manager: FileObjManager | None = None,
) -> None:
    """Write a problem as an SDPA file, with the shortest digits that read back exactly.

    Parameters
    ----------
    problem : Problem or ComplexProblem
        What to write. A complex one is always sparse, and its file is usually named .dat-c.
    target : path, file object or unit
        A path is compressed if it ends in .gz, .bz2 or .xz, and its old file stays whole unless
        the writing succeeds. A file object or unit is left open.
    format : {"auto", "sparse", "dense"}
        "auto" is dense if the file's name, less any compression suffix, ends in .dat.
    io_manager : FileObjManager, optional
        The manager of the units.

    Raises
    ------
    NagValueError
        If the dense form would have more than 10**8 numbers.
    UnitError
        If the target cannot be opened or written.
    """
    with Reporter("sdpa.write", io_manager) as reporter:
        if not isinstance(problem, AnyProblem):
            raise arguments.wrong_type("problem", "a Problem", problem)
        write_file(problem, target, reporter, arguments.choice(format, "format", FORMATS))


def write_file(
    problem: AnyProblem,
    target: access.FileSpec,
    reporter: Reporter,
    format: str,
    progress: Callable[[float], None] | None = None,
) -> bool:
    """The work behind `write`. `progress` hears of the fraction done. Returns whether dense."""
    with access.writing(target, reporter.manager) as output:
        name = compression.without_suffix(output.name or "").lower()
        dense = format == "dense" or (format == "auto" and name.endswith(".dat"))
        body = _dense_body(problem) if dense else _sparse_body(problem)
        for text in _header(problem):
            output.write(text)
        for text, fraction in body:
            output.write(text)
            if progress:
                progress(fraction)
        if len(problem.integer_vars):
            output.write(
                "*INTEGER\n" + "".join(f"*{k + 1}\n" for k in problem.integer_vars.tolist())
            )
    return dense


def _header(problem: AnyProblem) -> Iterator[bytes]:
    for comment in problem.comments:
        for line in comment.expandtabs().splitlines() or [""]:
            text = printable(line)
            width = _COMMENT_BYTES if text.isascii() else _COMMENT_BYTES // 4
            for part in textwrap.wrap(text, width, break_on_hyphens=False) or [""]:
                yield f'" {part}'.rstrip().encode() + b"\n"
    sizes = " ".join(map(str, problem.block_sizes.tolist()))
    yield f"{problem.nvar}\n{len(problem.block_sizes)}\n{sizes}\n".encode()
    yield from line_of_reals(problem.cvec)


def _batches(problem: AnyProblem) -> Iterator[tuple[Integers, Integers, Integers, Integers, Any]]:
    """The entries as the file has them: one-based blocks, and rows and columns within those."""
    matrix_starts, offsets = starts(problem.nnza), starts(np.abs(problem.block_sizes))
    for start in range(0, problem.nnz, BATCH):
        stop = min(start + BATCH, problem.nnz)
        first, last = np.searchsorted(matrix_starts, [start, stop - 1], "right") - 1
        counts = np.diff(matrix_starts[first : last + 2].clip(start, stop))
        matrices = np.repeat(np.arange(first, last + 1, dtype=np.int64), counts)
        rows, columns = problem.irowa[start:stop], problem.icola[start:stop]
        blocks = np.searchsorted(offsets, rows).astype(np.int64, copy=False)
        before = offsets[blocks - 1]
        yield matrices, blocks, rows - before, columns - before, problem.a[start:stop]


def _sparse_body(problem: AnyProblem) -> Iterator[tuple[bytes, float]]:
    if problem.nnz == 0:
        yield b"0 1 1 1 0.0\n", 1.0
    for count, (matrices, blocks, rows, columns, values) in enumerate(_batches(problem), 1):
        lines = complex_entry_lines if np.iscomplexobj(values) else entry_lines
        text = lines((matrices, blocks, rows, columns), values)
        yield text, min(1.0, count * BATCH / problem.nnz)


def _dense_body(problem: AnyProblem) -> Iterator[tuple[bytes, float]]:
    """This is no generator, so that a problem that is too large is refused before any writing."""
    if isinstance(problem, ComplexProblem):
        raise NagValueError(
            "A complex problem has no dense form. Write it to a name that ends in .dat-c, "
            "or write its real_form()."
        )
    total = count_numbers(problem.nvar, problem.block_sizes)
    if total > MOST_DENSE_NUMBERS:
        raise NagValueError(
            f"The dense form would have {total:,} numbers, and the limit is "
            f"{MOST_DENSE_NUMBERS:,}. Write the sparse form, to a name that ends in .dat-s."
        )
    return _dense_text(problem, DenseLayout(problem.block_sizes), total)


def _dense_text(problem: Problem, layout: DenseLayout, total: int) -> Iterator[tuple[bytes, float]]:
    opening = b"{\n  { {" if layout.sizes[0] > 0 else b"{\n  {"
    closing = b"} }\n}\n" if layout.sizes[-1] > 0 else b"}\n}\n"
    endings = (*_ENDINGS, closing + opening, closing)
    pattern = _ending_pattern(layout)
    pattern = np.tile(pattern, BATCH // layout.length + 2) if layout.length < BATCH else pattern
    indices, values = _dense_nonzeros(problem, layout)
    yield opening, 0.0
    for start in range(0, total, BATCH):
        stop = min(start + BATCH, total)
        numbers = np.zeros(stop - start)
        inside = slice(*np.searchsorted(indices, [start, stop]))
        numbers[indices[inside] - start] = values[inside]
        choices = pattern[start % layout.length :][: stop - start]
        choices = np.concatenate([choices, pattern[: stop - start - len(choices)]])
        choices[-1] += stop == total
        yield reals_with_endings(numbers, choices, endings), stop / total


def _ending_pattern(layout: DenseLayout) -> NDArray[np.uint8]:
    """For each number of one matrix, the ending that follows it."""
    pattern = np.zeros(layout.length, np.uint8)
    square = layout.sizes > 0
    pattern[np.cumsum(np.repeat(layout.orders, np.maximum(layout.sizes, 1))) - 1] = _ROW
    pattern[layout.first_numbers[1:-1] - 1] = _BLOCK + 2 * square[:-1] + square[1:]
    pattern[-1] = _MATRIX
    return pattern


def _dense_nonzeros(problem: Problem, layout: DenseLayout) -> tuple[Integers, Reals]:
    """The entries of both triangles, by their rising indices among the file's numbers."""
    indices, values = [np.zeros(0, np.int64)], [np.zeros(0)]
    for matrices, blocks, rows, columns, batch in _batches(problem):
        for first, second in ((rows, columns), (columns, rows)):
            indices.append(layout.index(matrices, blocks - 1, first - 1, second - 1))
            values.append(batch)
    all_indices = np.concatenate(indices)
    order = np.argsort(all_indices)
    return all_indices[order], np.concatenate(values)[order]
