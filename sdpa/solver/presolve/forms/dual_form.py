"""A program with the roles of S and Y exchanged. See Löfberg, "Dualize it" (2009).

A modelling tool states a matrix variable as one variable for each entry, so most entries of S
merely repeat a variable: s_p = a x_j - k_p. Call such a cell the *pivot* of x_j. The equation of
x_j in the dual problem then gives Y's pivot cell from its other cells and the multipliers w:

    a y_p + (the other terms of tr(A_j Y)) + (E'w)_j = c_j.

So Y is an affine function of z = (the other cells of Y, w), and the dual problem is a program in z
whose slack is Y. Its dual matrix is S, and each variable with no pivot gives it one equality.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack

from sdpa.arrays import Integers, Reals
from sdpa.solver.model import Model, Settings
from sdpa.solver.presolve.forms.cells import MatrixCells
from sdpa.solver.presolve.program import Iterate
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.verdicts.dimacs import Point

LEAST_PIVOT = 1e-4  # The scaled entries of a variable are at most about 1.


class Pivots:
    """The data by cells, and the variables that cells repeat.

    Attributes
    ----------
    matrices, constant : csr_array, ndarray
        The cells of each A_i as a row, and those of A_0.
    variables, chosen, values : ndarray
        For each pivot: its variable, its cell, and a.
    free, others : ndarray
        The variables that have no pivot, and the cells that are none.
    """

    def __init__(self, presolved: Presolved) -> None:
        program = presolved.program
        self.cells = cells = MatrixCells(presolved)
        sampler = cells.from_slack[:, cells.in_pattern]
        by_cell = csr_array(sampler @ program.by_position)
        self.matrices, self.constant = csr_array(by_cell.T), sampler @ program.constant
        is_idle = abs(sampler) @ program.is_idle > 0
        single = np.flatnonzero((np.diff(by_cell.indptr) == 1) & ~is_idle)
        single = single[np.abs(by_cell.data[by_cell.indptr[single]]) >= LEAST_PIVOT]
        owners, values = (part[by_cell.indptr[single]] for part in (by_cell.indices, by_cell.data))
        # Of a variable's cells, the one with the least offset loses the fewest digits.
        order = np.argsort(np.abs(self.constant[single] / values), kind="stable")
        self.variables, firsts = np.unique(owners[order], return_index=True)
        self.chosen, self.values = single[order[firsts]], values[order[firsts]]
        self.free = np.delete(np.arange(len(program.cost)), self.variables)
        self.others = np.delete(np.arange(len(self.constant)), self.chosen)


class DualForm:
    """The `program` in z, with the maps between its iterates and those of the stated program."""

    def __init__(self, stated: Presolved, pivots: Pivots, settings: Settings) -> None:
        self._stated, self._pivots = stated, pivots
        self.model = self._dual_model()
        self._presolved = Presolved(self.model, settings)
        self.program = self._presolved.program
        cells = pivots.cells
        self._strays = np.delete(np.arange(len(cells.places)), cells.in_pattern)

    def rays(self) -> list[Point]:
        """The descents in the user's x that presolve of the dual form has come upon."""
        stated, pivots, rays = self._stated, self._pivots, []
        for ray in self._presolved.rays:
            if ray.dual is not None:
                slack = pivots.cells.from_slack @ ray.dual[pivots.cells.places]
                x = stated.to_variables(self._variables(slack, ray.multipliers))
                rays.append(Point(x, None, None, np.zeros_like(stated.model.equality_parts[1])))
        return rays

    def to_stated(self, iterate: Iterate) -> Iterate:
        """The stated program's iterate, which is inside its cones if this one is."""
        point, pivots, cells = self._presolved.to_user(iterate), self._pivots, self._pivots.cells
        assert point.slack is not None and point.dual is not None
        slack = cells.from_slack @ point.dual[cells.places]
        x = self._variables(slack + pivots.constant, point.multipliers)
        multipliers = point.x[len(pivots.others) :]
        return Iterate(x, self._pattern(cells.to_slack @ slack), point.slack, multipliers)

    def from_stated(self, iterate: Iterate) -> Iterate:
        """The iterate for one of the stated program."""
        pivots, cells, storage = self._pivots, self._pivots.cells, self._presolved.storage
        dual = cells.from_dual @ iterate.dual[cells.places]
        z = np.concatenate([dual[pivots.others], iterate.multipliers])
        layout, slack = self._stated.program.layout, np.zeros(storage.size)
        slack[layout.full_index] = slack[storage.index(layout.columns, layout.rows)] = iterate.slack
        return self._presolved.to_iterate(Point(z, iterate.dual, slack, -iterate.x[pivots.free]))

    def _variables(self, sums: Reals, multipliers: Reals) -> Reals:
        """x, from the cells of sum x_i A_i and the multipliers of the dual form's equalities."""
        pivots, x = self._pivots, np.empty_like(self._stated.program.cost)
        x[pivots.variables], x[pivots.free] = sums[pivots.chosen] / pivots.values, -multipliers
        return x

    def _pattern(self, entries: Reals) -> Reals:
        """The pattern array for the entries of S.

        An entry outside the pattern is zero only in the limit. Moving its size to the diagonal
        keeps S definite, and lets it show as a residual.
        """
        cells, layout, strays = self._pivots.cells, self._stated.program.layout, self._strays
        slack = entries[cells.in_pattern]
        for ends in (cells.rows, cells.columns):
            moved = np.bincount(ends[strays], np.abs(entries[strays]), len(layout.origin))
            slack[layout.diagonal] += moved
        return slack

    def _dual_model(self) -> Model:
        program, pivots, cells = self._stated.program, self._pivots, self._pivots.cells
        terms = csr_array(hstack([pivots.matrices[:, pivots.others], program.by_variable]))
        # The cells of Y are base + slopes z.
        base = np.zeros(len(pivots.constant))
        base[pivots.chosen] = program.cost[pivots.variables] / pivots.values
        slopes = _spread(pivots.others, len(base)) @ eye_array(len(pivots.others), terms.shape[1])
        solved = diags_array(1 / pivots.values) @ terms[pivots.variables]
        slopes = slopes - _spread(pivots.chosen, len(base)) @ solved
        gain = slopes.T @ pivots.constant
        gain[len(pivots.others) :] += program.targets
        entries = (cells.to_dual @ hstack([csr_array(-base[:, None]), slopes])).tocoo()
        layout = program.layout
        sizes = np.append(-layout.linear, layout.orders)
        return Model(
            cost=-gain,
            block_sizes=sizes[sizes != 0],
            matrix=entries.col.astype(np.int64),
            row=cells.rows[entries.row],
            column=cells.columns[entries.row],
            value=entries.data,
            equalities=terms[pivots.free],
            targets=program.cost[pivots.free],
        )


def _spread(places: Integers, length: int) -> csr_array:
    """The matrix that puts values at these places of a longer vector."""
    count = len(places)
    return csr_array((np.ones(count), (places, np.arange(count))), (length, count))
