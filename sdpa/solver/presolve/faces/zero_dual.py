"""Rows of Y that are zero in every feasible Y. Those rows of S are dropped.

A move in x that costs nothing and only raises diagonal entries of S can meet any need of those
rows afterwards. It is either a move of one variable, or of both halves of a split free variable.
"""

from dataclasses import dataclass

import numpy as np

from sdpa.arrays import Integers, Reals
from sdpa.solver.model import Mask, Model
from sdpa.solver.presolve.faces.parallel import opposites, parallel_lines


@dataclass(frozen=True, eq=False)
class ZeroDual:
    """One round of the reduction, with what it takes to undo it."""

    before: Model
    after: Model
    rows: Integers
    # Row k rises by 1 if the variable `movers[k]` changes by `rates[k]`.
    movers: Integers
    rates: Reals
    # For each variable, another that must change by `shares` times as much.
    partners: Integers
    shares: Reals

    @property
    def splits(self) -> int:
        """The number of split variables."""
        return int(np.count_nonzero(self.shares)) // 2

    def raise_diagonal(self, needs: Reals) -> Reals:
        """A change to x that costs nothing, and gives each row its need."""
        sizes, signs = np.zeros((2, len(self.shares)))
        np.maximum.at(sizes, self.movers, needs * np.abs(self.rates))
        signs[self.movers] = np.sign(self.rates)
        moves = sizes * signs
        return moves + np.bincount(self.partners, moves * self.shares, len(moves))


def find_zero_dual(model: Model, is_removable: Mask) -> ZeroDual | None:
    """The next round, if it would remove any row. Only rows that are `is_removable` may go."""
    count = len(model.cost) + 1
    is_diagonal = model.row == model.column
    is_open = is_diagonal & is_removable[model.row] & (model.matrix > 0)
    partners, shares = np.arange(count), np.zeros(count)
    signs = _common_signs(model, is_open)
    if signs.any():
        other_variables = _outside_terms(model)[0]
        signs[other_variables] = signs[model.matrix[~is_open]] = 0
    if not signs.any():
        is_open &= _is_bound(model, is_diagonal)[model.row]
        signs = _common_signs(model, is_open)
        if np.count_nonzero(signs) < 2:
            return None
        partners, shares = _halves(model, signs, ~is_open)
        signs[shares == 0] = 0
    entries = np.flatnonzero(is_open & (signs[model.matrix] != 0))
    if not len(entries):
        return None
    rows, chosen = np.unique(model.row[entries], return_index=True)
    goes = np.zeros(len(is_removable), bool)
    goes[rows] = True
    after = model.with_entries(~(goes[model.row] | goes[model.column]))
    movers, rates = model.matrix[entries[chosen]] - 1, 1 / model.value[entries[chosen]]
    return ZeroDual(model, after, rows, movers, rates, partners[1:] - 1, shares[1:])


def _common_signs(model: Model, chosen: Mask) -> Reals:
    """For each matrix, the sign that all of its chosen entries have, or else 0."""
    matrix, is_positive = model.matrix[chosen], model.value[chosen] > 0
    positive, negative = np.zeros((2, len(model.cost) + 1))
    positive[matrix[is_positive]] = negative[matrix[~is_positive]] = 1
    signs: Reals = positive - negative
    return signs


def _is_bound(model: Model, is_diagonal: Mask) -> Mask:
    """For each row, whether it stands alone and has one variable."""
    dimension = int(np.abs(model.block_sizes).sum())
    is_bound = np.bincount(model.row[is_diagonal & (model.matrix > 0)], minlength=dimension) == 1
    is_bound[model.row[~is_diagonal]] = is_bound[model.column[~is_diagonal]] = False
    return np.asarray(is_bound)


def _outside_terms(model: Model) -> tuple[Integers, Integers, Reals]:
    """The terms of c, E and H: the matrix number of their variable, a negative place, the value."""
    count = len(model.cost)
    parts = [(np.arange(count), np.zeros(count, np.int64), model.cost)]
    first = 1
    for matrix in (model.equalities, model.hessian):
        if matrix is not None:
            entries = matrix.tocoo()
            parts.append(
                (entries.col.astype(np.int64), first + entries.row.astype(np.int64), entries.data)
            )
            first += matrix.shape[0]
    variables, places, values = map(np.concatenate, zip(*parts, strict=True))
    used = values != 0
    return variables[used] + 1, -1 - places[used], values[used]


def _halves(model: Model, signs: Reals, is_shared: Mask) -> tuple[Integers, Reals]:
    """Pairs of variables, each bounded on one side, whose moves away from the bounds cancel."""
    own = np.flatnonzero(is_shared & (signs[model.matrix] != 0))
    positions = model.row[own] * int(np.abs(model.block_sizes).sum()) + model.column[own]
    outside = _outside_terms(model)
    lines, places = np.append(outside[0], model.matrix[own]), np.append(outside[1], positions)
    values = np.append(outside[2], model.value[own])
    used = signs[lines] != 0
    leaders, ratios = parallel_lines(
        len(signs), lines[used], places[used], (values * signs[lines])[used]
    )
    partners = np.where(ratios < 0, leaders, opposites(leaders, ratios))
    shares = np.where(partners >= 0, -signs * signs[partners] * ratios / ratios[partners], 0.0)
    return np.where(partners >= 0, partners, np.arange(len(signs))), shares
