"""The problem as the iteration sees it, laid out and scaled, and a point of it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from nagio.support.caching import cached_property
from sdpa.arrays import Reals
from sdpa.solver.model import Mask
from sdpa.solver.presolve import scaling
from sdpa.solver.presolve.block_layout import BlockLayout

IDLE = 1e4


class Range(NamedTuple):
    """The sizes of some data that are not zero. All are 1 if there are none."""

    least: float
    usual: float
    largest: float


def _sizes(matrix: csr_array) -> csr_array:
    """The absolute values, with no copy of the rest."""
    if not (matrix.data < 0).any():
        return matrix
    return csr_array((np.abs(matrix.data), matrix.indices, matrix.indptr), matrix.shape)


def _range(values: Reals) -> Range:
    sizes = np.sort(np.abs(values[values != 0]))
    if not len(sizes):
        return Range(1.0, 1.0, 1.0)
    return Range(*sizes[[0, (len(sizes) - 1) // 2, -1]].tolist())


@dataclass(frozen=True, eq=False)
class Program:
    """A model in the solver's own terms. Row i of `matrices` is the pattern array of A_(i+1)."""

    layout: BlockLayout
    cost: Reals
    constant: Reals
    matrices: csr_array
    equalities: csr_array
    targets: Reals
    hessian: csr_array | None

    objective_scale: float  # The program's objective over the user's.
    # A residual times its weights has the norm that the user's DIMACS error has.
    dual_weights: Reals
    slack_weights: Reals
    equality_weights: Reals

    @cached_property
    def cost_range(self) -> Range:
        """The sizes of the entries of c."""
        return _range(self.cost)

    @cached_property
    def is_idle(self) -> Mask:
        """For each position, whether A_0 has a limit there that is far beyond its other entries."""
        layout = self.layout
        is_limit = (layout.rows == layout.columns) & (self.constant < 0)
        others = np.abs(np.concatenate([self.constant[~is_limit], self.targets]))
        usual = others.max(initial=0.0) or (-self.constant[is_limit]).min(initial=np.inf)
        return np.asarray(is_limit & (-self.constant > IDLE * max(usual, 1.0)))

    @cached_property
    def constant_range(self) -> Range:
        """The sizes of the entries of A_0 and f, idle limits aside."""
        return _range(np.concatenate([self.constant[~self.is_idle], self.targets]))

    @cached_property
    def has_zero_optimum(self) -> bool:
        """Whether the optimum, if there is one, is 0 for want of an objective or of constants."""
        return self.hessian is None and not (
            self.cost.any() and (self.constant.any() or self.targets.any())
        )

    @cached_property
    def is_origin_feasible(self) -> bool:
        """Whether A_0 and f have nothing but limits that x = 0 keeps to."""
        limits = np.count_nonzero(self.constant[self.layout.diagonal] < 0)
        return not self.targets.any() and bool(limits == np.count_nonzero(self.constant))

    @cached_property
    def span(self) -> float:
        """The orders of magnitude that the data span, idle limits aside."""
        matrices, constant = self.matrices.data, self.constant[~self.is_idle]
        return scaling.span(matrices, constant, self.cost, self.equalities.data, self.targets)

    @cached_property
    def sizes(self) -> "Program":
        """The program of the absolute values, which gives the terms in each sum."""
        return replace(
            self,
            cost=np.abs(self.cost),
            constant=np.abs(self.constant),
            matrices=_sizes(self.matrices),
            equalities=_sizes(self.equalities),
            targets=np.abs(self.targets),
            hessian=None if self.hessian is None else _sizes(self.hessian),
        )

    @cached_property
    def on_diagonal(self) -> csr_array:
        """For each row, the sizes of the A_i's diagonal entries there."""
        return _sizes(self.by_position[self.layout.diagonal])

    @cached_property
    def by_position(self) -> csr_array:
        """The transpose of `matrices`."""
        return csr_array(self.matrices.T)

    @cached_property
    def squares(self) -> csr_array:
        """The squares of the entries of `matrices`."""
        matrices = self.matrices
        return csr_array((matrices.data**2, matrices.indices, matrices.indptr), matrices.shape)

    @cached_property
    def by_variable(self) -> csr_array:
        """The transpose of `equalities`."""
        return csr_array(self.equalities.T)

    @cached_property
    def curvature_weights(self) -> Reals:
        """What makes H x as large as x, row by row."""
        assert self.hessian is not None
        entries = self.hessian.tocoo()
        return scaling.inverse_size(len(self.cost), np.abs(entries.data), entries.row)

    def curvature(self, x: Reals) -> Reals:
        """H x."""
        return np.zeros(len(x)) if self.hessian is None else self.hessian @ x

    def equality_values(self, x: Reals) -> Reals:
        """E x."""
        return self.equalities @ x if len(self.targets) else self.targets

    def equality_forces(self, multipliers: Reals) -> Reals:
        """E'w."""
        return self.by_variable @ multipliers if len(multipliers) else np.zeros(len(self.cost))


@dataclass(frozen=True, eq=False)
class Iterate:
    """A point of a program. The slack is a pattern array, and the dual matrix a full one."""

    x: Reals
    slack: Reals
    dual: Reals
    multipliers: Reals
