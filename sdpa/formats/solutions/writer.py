"""Writes a solution in CSDP's layout."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from nagio import FileObjManager
from nagio.errors import NagShapeError
from nagio.support import arguments
from nagio.units import access
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import real_vector, reals, require_finite
from sdpa.formats.text.number_writing import BATCH, entry_lines, line_of_reals
from sdpa.solution import Solution


def write_solution(
    solution: Solution, target: access.FileSpec, *, io_manager: FileObjManager | None = None
) -> None:
    """Write x, the slack and the dual matrix in CSDP's layout, which SDPA and DSDP know too.

    Parameters
    ----------
    solution : Solution
        What to write. A matrix that it lacks is left out. The layout has no place for the status.
    target : path, file object or unit
        As for `sdpa.write`.
    io_manager : FileObjManager, optional
        The manager of the units.

    Raises
    ------
    NagValueError
        If a value is not finite.
    UnitError
        If the target cannot be opened or written.
    """
    with Reporter("sdpa.write_solution", io_manager) as reporter:
        if not isinstance(solution, Solution):
            raise arguments.wrong_type("solution", "a Solution", solution)
        x = real_vector(solution.x, "x")
        require_finite(x, "x")
        matrices = {1: _checked(solution.slack, "slack"), 2: _checked(solution.dual, "dual")}
        with access.writing(target, reporter.manager) as output:
            # Numbers of one width let the reader tell when the last is cut off.
            for text in line_of_reals(x, all_digits=True):
                output.write(text)
            for number, blocks in matrices.items():
                for text in _matrix_lines(number, blocks):
                    output.write(text)


def _checked(blocks: Sequence[Any] | None, name: str) -> Sequence[Any]:
    for number, block in enumerate(() if blocks is None else blocks):
        array = reals(block, f"{name}[{number}]")
        if (
            not array.size
            or array.shape not in (array.shape[:1], array.shape[:1] * 2)
            or not array.ndim
        ):
            complaint = f"must be square or a vector, not of shape {array.shape}."
            raise NagShapeError(complaint, argument=f"{name}[{number}]")
        require_finite(array, f"{name}[{number}]")
    return () if blocks is None else blocks


def _matrix_lines(number: int, blocks: Sequence[Any]) -> Iterator[bytes]:
    """Zeros are left out, but for the very last entry, which shows that the matrix is whole."""
    for block_number, block in enumerate(blocks, 1):
        array = np.asarray(block, np.float64)
        kept = np.triu(array != 0) if array.ndim == 2 else array != 0
        kept.flat[-1] |= block_number == len(blocks)
        places = np.nonzero(kept)
        for start in range(0, len(places[0]), BATCH):
            batch = tuple(index[start : start + BATCH] for index in places)
            rows, columns = batch[0] + 1, batch[-1] + 1
            indices = np.full_like(rows, number), np.full_like(rows, block_number), rows, columns
            yield entry_lines(indices, array[batch], all_digits=True)
