"""The memory that a solve needs, checked in stages before each is allocated."""

import numpy as np

from nagio.support import memory
from sdpa.solver.flat_blocks import stored_count
from sdpa.solver.model import Model
from sdpa.solver.presolve.program import Program

# In bytes: for each entry of the user's blocks (the solution, and measuring it), each row, each
# entry of the data, each entry of the blocks that are worked on, and each position of the pattern.
PER_STORED, PER_ROW, PER_ENTRY, PER_FULL, PER_POSITION = 32, 250, 200, 110, 250


def require(size: float) -> None:
    """Raise NagMemoryError unless so many bytes are to be had."""
    memory.require(int(size), "Solving this problem")


def check_model(model: Model) -> float:
    """Check what follows from the sizes alone, and return it."""
    rows = np.abs(model.block_sizes.astype(float)).sum()
    size = (
        PER_STORED * stored_count(model.block_sizes) + PER_ROW * rows + PER_ENTRY * len(model.value)
    )
    require(size)
    return float(size)


def check_program(model: Model, program: Program, is_iterated: bool = True) -> float:
    """Check all but the Schur matrix, and return it. Only steps make the equalities dense."""
    layout, equalities = program.layout, len(program.targets) * is_iterated
    size = check_model(model) + PER_FULL * float(layout.full_starts[-1] - layout.linear)
    size += PER_POSITION * len(layout.rows) + 32 * equalities * (equalities + len(program.cost))
    require(size)
    return size
