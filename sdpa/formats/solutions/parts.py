"""What the two layouts of a solution file have in common."""

import math
from typing import NamedTuple

from nagio.support import memory
from sdpa.arrays import Reals
from sdpa.formats.problems.dense import count_numbers
from sdpa.problem import Problem
from sdpa.solution import Status

MISMATCH = "The file is cut off, or is the solution of another problem."


class Parts(NamedTuple):
    """What a file gave. Each matrix is flat, in the order of a dense file's numbers."""

    x: Reals
    slack: Reals | None = None
    dual: Reals | None = None
    status: Status = Status.unknown
    objective: float = math.nan
    dual_objective: float = math.nan
    iterations: int = 0


def matrix_length(problem: Problem) -> int:
    """How many numbers one matrix has. Raises NagMemoryError unless two can be held."""
    length = count_numbers(0, problem.block_sizes)
    memory.require(2 * 8 * length, "The matrices of a solution of this problem")
    return length
