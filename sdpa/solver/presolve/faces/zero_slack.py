"""Rows of S that are zero for every feasible x. Their entries become equalities.

A diagonal entry is zero if it has no terms, if it is a multiple of an equality, or if another
diagonal entry is a negative multiple of it. The last is how the SDPA format holds an equality.
The *lines* here are the diagonal entries and then the equalities, as affine functions of x.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from sdpa.arrays import Integers, Reals
from sdpa.solver.model import Model
from sdpa.solver.presolve.faces.parallel import ROUNDING, opposites, parallel_lines


@dataclass(frozen=True, eq=False)
class ZeroSlack:
    """One round of the reduction, with what it takes to undo it."""

    before: Model
    after: Model
    rows: Integers
    # For each of the rows: its line is `ratios` times that of `leaders`, and the line of
    # `partners` is a negative multiple of that one.
    leaders: Integers
    ratios: Reals
    partners: Integers
    # The position that each new equality stands for.
    positions: tuple[Integers, Integers]

    @property
    def pairs(self) -> int:
        """The number of opposite pairs."""
        return int(np.count_nonzero((self.leaders == self.rows) & (self.partners >= 0)))

    def raise_diagonal(self, needs: Reals) -> Reals:
        """A change to the lines' multipliers that alters no trace, and gives each row its need."""
        model, rows = self.before, self.rows
        dimension = _dimension(model)
        change = np.zeros(dimension + len(model.equality_parts[1]))
        follows = self.leaders != rows
        change[rows[follows]] = needs[follows]
        np.subtract.at(change, self.leaders[follows], (self.ratios * needs)[follows])
        short = np.where(follows, 0.0, np.maximum(needs - change[rows], 0))
        change[rows] += short
        paired = ~follows & (self.partners >= 0)
        partners = self.partners[paired]
        change[partners] -= short[paired] / self.ratios[np.searchsorted(rows, partners)]

        # The lines were compared with the fixed variables put in, so their equalities make up.
        fixing, variables, coefficients = _fixed_variables(model)
        if len(fixing):
            lines, places, values = _lines(model)
            forces = np.bincount(places, values * change[lines], len(model.cost) + 1)
            change[dimension + fixing] -= forces[variables + 1] / coefficients
        return change


def find_zero_slack(model: Model) -> ZeroSlack | None:
    """The next round, if it would remove any row."""
    dimension = _dimension(model)
    count = dimension + len(model.equality_parts[1])
    lines, places, values = _with_fixed_values(model, count, *_lines(model))
    leaders, ratios = parallel_lines(count, lines, places, values)
    partners = opposites(leaders, ratios)
    is_empty = np.bincount(lines, minlength=count) == 0
    is_zero = (is_empty | (partners >= 0) | (leaders >= dimension))[:dimension]
    if not is_zero.any():
        return None
    is_used = np.zeros(dimension, bool)
    is_used[model.row] = is_used[model.column] = True
    rows = np.flatnonzero(is_zero & is_used)
    if not len(rows):
        return None

    goes = is_zero[model.row] | is_zero[model.column]
    is_implied = (is_empty | (leaders != np.arange(count)))[model.row] & (model.row == model.column)
    moved = goes & ~is_implied
    keys, line = np.unique(model.row[moved] * dimension + model.column[moved], return_inverse=True)
    shape = len(keys), len(model.cost) + 1
    new = csr_array((model.value[moved], (line, model.matrix[moved])), shape=shape)
    equalities, targets = model.equality_parts
    after = replace(
        model.with_entries(~goes),
        equalities=csr_array(vstack([equalities, new[:, 1:]])),
        targets=np.concatenate([targets, new[:, :1].toarray().ravel()]),
    )
    proofs = leaders[rows], ratios[rows], partners[rows]
    return ZeroSlack(model, after, rows, *proofs, np.divmod(keys, dimension))


def _dimension(model: Model) -> int:
    return int(np.abs(model.block_sizes).sum())


def _lines(model: Model) -> tuple[Integers, Integers, Reals]:
    """The line, the matrix number and the value of each term."""
    own = np.flatnonzero(model.row == model.column)
    parts = [(model.row[own], model.matrix[own], model.value[own])]
    equalities, targets = model.equality_parts
    if len(targets):
        entries, numbers = equalities.tocoo(), _dimension(model) + np.arange(len(targets))
        parts.append((numbers[entries.row], entries.col.astype(np.int64) + 1, entries.data))
        parts.append((numbers, 0 * numbers, targets))
    lines, places, values = map(np.concatenate, zip(*parts, strict=True))
    return lines[values != 0], places[values != 0], values[values != 0]


def _fixed_variables(model: Model) -> tuple[Integers, Integers, Reals]:
    """Equalities with one term, one for each variable that has any: those, and their terms."""
    equalities = model.equality_parts[0]
    single = np.flatnonzero(np.diff(equalities.indptr) == 1)
    single = single[equalities.data[equalities.indptr[single]] != 0]
    entries = equalities.indptr[single]
    variables, chosen = np.unique(equalities.indices[entries], return_index=True)
    return single[chosen], variables.astype(np.int64), equalities.data[entries[chosen]]


def _with_fixed_values(
    model: Model, count: int, lines: Integers, places: Integers, values: Reals
) -> tuple[Integers, Integers, Reals]:
    """The same lines, with the fixed variables made part of the constant."""
    fixing, variables, coefficients = _fixed_variables(model)
    if not len(fixing):
        return lines, places, values
    known = np.full(len(model.cost) + 1, np.nan)
    known[0], known[variables + 1] = 1, -model.equality_parts[1][fixing] / coefficients
    is_open = np.isnan(known[places])
    terms = np.where(is_open, 0.0, known[places] * values)
    constants = np.bincount(lines, terms, count)
    left = np.flatnonzero(
        ~(np.abs(constants) < ROUNDING * np.bincount(lines, np.abs(terms), count))
    )
    left = left[constants[left] != 0]
    return (
        np.concatenate([lines[is_open], left]),
        np.concatenate([places[is_open], 0 * left]),
        np.concatenate([values[is_open], constants[left]]),
    )
