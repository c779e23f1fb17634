"""The problem as this method takes it, and what steers the method.

    minimise    c'x + x'Hx/2, with any symmetric H,
    subject to  S(x) = sum x_i x_j Q_ij + sum x_i A_i - A_0 positive semidefinite,  E x = f.

With the multipliers Y (positive semidefinite) and w (free), a local solution satisfies

    c + H x = (tr(Y dS/dx_i))_i + E'w   and   tr(S Y) = 0.
"""

import enum
import math
import time
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.solver.model import Model

SMALLEST_PENALTY = 2.0**-26.5


class Products(NamedTuple):
    """The entries of the upper triangles of the Q_ij, in any order. Repeats are added.

    `first` and `second` are i and j, from 1. `row` and `column` count as `Model`'s do.
    """

    first: Integers = np.zeros(0, np.int64)
    second: Integers = np.zeros(0, np.int64)
    row: Integers = np.zeros(0, np.int64)
    column: Integers = np.zeros(0, np.int64)
    value: Reals = np.zeros(0)


@dataclass(frozen=True, eq=False)
class BilinearModel:
    """The data of a problem, taken on trust. The Hessian of `linear` need not be convex."""

    linear: Model
    products: Products = field(default_factory=Products)


@dataclass(frozen=True)
class PenaltyRule:
    """For one kind of constraint: its first and least penalty, and how its multipliers move.

    A multiplier keeps at least the share `restriction` of its value from one iteration to the next.
    """

    first: float = 1.0
    least: float = SMALLEST_PENALTY
    restriction: float = 0.5


@dataclass(frozen=True)
class Controls:
    """When to stop, and how to get there.

    Attributes
    ----------
    precision_tolerance : float
        For the relative gap, and the relative change of the objective in an iteration.
    optimality_tolerance : float
        For the gradient of the Lagrangian, and complementarity.
    feasibility_tolerance : float
        For the violation of any constraint.
    max_iterations, max_inner_iterations : int
        The most updates of the multipliers, and the most Newton steps between two of them.
    inner_tolerance : float
        For the gradient in the first inner problem. Later ones get less.
    strict_inner : bool
        Whether an inner problem must meet its tolerance even if there is little left to gain.
    line_search : str
        "Goldstein", "Armijo" or "Fullstep".
    scalar, matrix : PenaltyRule
        For equalities and blocks of order 1; for larger blocks.
    penalty_speed : int
        The iterations in which the penalties go half way to their least, in logarithms.
    sparse : bool or None
        Whether to keep the Hessian sparse. None leaves that to its pattern.
    save_memory : bool
        Whether to form the Hessian in the way that needs least memory, or least time.
    split_equalities : bool
        Whether each equality becomes two inequalities.
    time_limit : float
        In seconds of work: pauses do not count.
    detect_blocks : bool
        Whether to split each block into the connected parts of its pattern.
    """

    precision_tolerance: float = 1e-6
    optimality_tolerance: float = 1e-7
    feasibility_tolerance: float = 1e-7
    max_iterations: int = 100
    time_limit: float = math.inf
    max_inner_iterations: int = 100
    inner_tolerance: float = 1e-2
    strict_inner: bool = False
    line_search: str = "Goldstein"
    scalar: PenaltyRule = PenaltyRule()
    matrix: PenaltyRule = PenaltyRule(restriction=0.3)
    penalty_speed: int = 12
    sparse: bool | None = None
    save_memory: bool = False
    split_equalities: bool = False
    detect_blocks: bool = True


class Duals(NamedTuple):
    """Y, with an array for each block (square, or a vector for a diagonal one), and w."""

    blocks: tuple[Reals, ...]
    equalities: Reals


class OutOfTime(Exception):
    """Leaves an iteration half done, so that no verdict is drawn from it."""


@dataclass
class Counts:
    """The work done so far, and the `time.perf_counter` at which it must end."""

    newton_steps: int = 0
    line_search_steps: int = 0
    values: int = 0
    gradients: int = 0
    hessians: int = 0
    deadline: float = math.inf

    def check_time(self) -> None:
        if time.perf_counter() >= self.deadline:
            raise OutOfTime


class BilinearVerdict(enum.Enum):
    """Why a solve ended. Only what is "plainly" so is proved: the rest holds near the point."""

    optimal = enum.auto()
    near_optimal = enum.auto()
    infeasible = enum.auto()
    unbounded = enum.auto()
    plainly_infeasible = enum.auto()
    plainly_unbounded = enum.auto()
    iteration_limit = enum.auto()
    time_limit = enum.auto()
    inner_failure = enum.auto()
    stalled = enum.auto()
    interrupted = enum.auto()
    unusable_start = enum.auto()
