"""The blocks of S and Y, between a complex problem and its real form."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nagio.errors import NagShapeError
from sdpa.complex_problem import ComplexProblem
from sdpa.solution import Solution

# The real form counts each trace twice, so its Y is half as large.
_SHARES = {"slack": 1.0, "dual": 0.5}


def from_real_form(problem: ComplexProblem, solution: Solution) -> Solution:
    """The same solution, with a Hermitian matrix for each square block."""

    def joined(block: Any, is_complex: bool, share: float) -> Any:
        if not is_complex:
            return block.astype(complex) if block.ndim == 2 else block
        (first, upper), (lower, last) = (np.hsplit(half, 2) for half in np.vsplit(block, 2))
        return (first + last + 1j * (lower - upper)) / (2 * share)

    changes: dict[str, Any] = {
        name: tuple(
            joined(*pair, share) for pair in zip(blocks, problem.complex_blocks, strict=True)
        )
        for name, share in _SHARES.items()
        if (blocks := getattr(solution, name)) is not None
    }
    return replace(solution, **changes)


def to_real_form(problem: ComplexProblem, solution: Solution, name: str) -> Solution:
    """The same solution, for the real form. `name` is the argument that it came in."""
    changes: dict[str, Any] = {
        part: _real_blocks(problem, blocks, share, f"{name}.{part}")
        for part, share in _SHARES.items()
        if (blocks := getattr(solution, part)) is not None
    }
    return replace(solution, **changes)


def _real_blocks(
    problem: ComplexProblem, blocks: Sequence[Any], share: float, name: str
) -> tuple[Any, ...]:
    shapes = [(size, size) if size > 0 else (-size,) for size in problem.block_sizes.tolist()]
    if [np.shape(block) for block in blocks] != shapes:
        raise NagShapeError("does not have the shapes of the problem's blocks.", argument=name)
    return tuple(
        share * np.block([[z.real, -z.imag], [z.imag, z.real]]) if is_complex else z.real
        for z, is_complex in zip(map(np.asarray, blocks), problem.complex_blocks, strict=True)
    )
