"""The problem as the solver takes it: a semidefinite program, with equalities and a quadratic term.

    minimise    c'x + x'Hx/2
    subject to  S = x_1 A_1 + ... + x_n A_n - A_0 positive semidefinite,  E x = f.

With the multipliers Y (positive semidefinite) and w (free), a solution satisfies

    c + H x = (tr(A_i Y))_i + E'w   and   tr(S Y) = 0,

and the dual objective is tr(A_0 Y) + f'w - x'Hx/2.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from nagio.support.caching import cached_property
from sdpa.arrays import Integers, Reals
from sdpa.problem import Problem

Mask: TypeAlias = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Model:
    """The data of a problem, taken on trust and never changed. Any count may be zero.

    Attributes
    ----------
    cost : ndarray
        c.
    block_sizes : ndarray
        The order of each block, negative for a diagonal one.
    matrix, row, column, value : ndarray
        The entries of the upper triangles, in any order, each position once. `matrix` is i of
        A_i. `row` and `column` are zero-based, and count through all blocks.
    equalities : csr_array or None
        E. Its rows may be dependent or inconsistent.
    targets : ndarray or None
        f.
    hessian : csr_array or None
        H, with both triangles. It must pass `convexity.is_convex`.
    """

    cost: Reals
    block_sizes: Integers
    matrix: Integers
    row: Integers
    column: Integers
    value: Reals
    equalities: csr_array | None = None
    targets: Reals | None = None
    hessian: csr_array | None = None

    @classmethod
    def from_problem(cls, problem: Problem) -> Self:
        """The model of a problem, with its integer variables relaxed."""
        matrix = np.repeat(np.arange(problem.nvar + 1), problem.nnza)
        sizes = np.asarray(problem.block_sizes, dtype=np.int64)
        return cls(problem.cvec, sizes, matrix, problem.irowa - 1, problem.icola - 1, problem.a)

    @cached_property
    def equality_parts(self) -> tuple[csr_array, Reals]:
        """E and f, with no rows if there are no equalities."""
        if self.equalities is None or self.targets is None:
            return csr_array((0, len(self.cost))), np.zeros(0)
        return csr_array(self.equalities), self.targets

    def without_zeros(self) -> Self:
        """The same model, less its explicit zeros, which would join blocks that are apart."""
        return self if self.value.all() else self.with_entries(self.value != 0)

    def with_entries(self, kept: Mask) -> Self:
        """The same model with only these entries of its matrices."""
        names = ("matrix", "row", "column", "value")
        return replace(self, **{name: getattr(self, name)[kept] for name in names})


@dataclass(frozen=True)
class Settings:
    """When to stop, and whether to look for hidden blocks.

    Attributes
    ----------
    gap_tolerance : float
        For DIMACS errors 5 and 6.
    optimality_tolerance : float
        For errors 1 and 2, which concern the multipliers.
    feasibility_tolerance : float
        For errors 3 and 4, which concern x. Error 3 includes the equalities.
    max_iterations : int
        May be 0.
    time_limit : float or None
        In seconds of work: pauses do not count.
    detect_blocks : bool
        Whether to split each block into the connected parts of its pattern.
    """

    gap_tolerance: float = 1e-7
    optimality_tolerance: float = 1e-7
    feasibility_tolerance: float = 1e-7
    max_iterations: int = 100
    time_limit: float | None = None
    detect_blocks: bool = True

    def excess(self, errors: Sequence[float]) -> float:
        """The worst ratio of one of the six DIMACS errors to its tolerance."""
        tolerances = self.optimality_tolerance, self.feasibility_tolerance, self.gap_tolerance
        return float(np.max(np.abs(errors) / np.repeat(tolerances, 2)))


@dataclass(frozen=True, eq=False)
class Start:
    """A hint of where to begin. It must be finite and of the model's shapes, but no more.

    `slack` and `dual` have one array for each block: square, or a vector for a diagonal block.
    """

    x: Reals
    slack: tuple[Reals, ...] | None = None
    dual: tuple[Reals, ...] | None = None
    multipliers: Reals | None = None
