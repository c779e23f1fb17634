"""The problem as the iteration sees it, laid out and scaled, and a point of it."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from nagio.support.caching import cached_property
from sdpa.arrays import Reals
from sdpa.solver.presolve import scaling
from sdpa.solver.presolve.block_layout import Layout


@dataclass(frozen=True, eq=False)
class Program:
    """A model in the solver's own terms. Row i of `matrices` is the pattern array of A_(i+1)."""

    layout: Layout
    cost: Reals
    constant: Reals
    matrices: csr_array
    equalities: csr_array
    targets: Reals
    hessian: csr_array | None

    # A residual times its weights has the norm that the user's DIMACS error has.
    dual_weights: Reals
    slack_weights: Reals
    equality_weights: Reals

    @cached_property
    def by_position(self) -> csr_array:
        """The transpose of `matrices`."""
        return csr_array(self.matrices.T)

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
        return np.zeros_like(x) if self.hessian is None else self.hessian @ x

    def equality_values(self, x: Reals) -> Reals:
        """E x."""
        return self.equalities @ x if len(self.targets) else self.targets

    def equality_forces(self, multipliers: Reals) -> Reals:
        """E'w."""
        return self.by_variable @ multipliers if len(multipliers) else np.zeros_like(self.cost)


@dataclass(frozen=True, eq=False)
class Iterate:
    """A point of a program. The slack is a pattern array, and the dual matrix a full one."""

    x: Reals
    slack: Reals
    dual: Reals
    multipliers: Reals
