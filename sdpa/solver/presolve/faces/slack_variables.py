"""Turns an equality with a slack variable, g'x + e s = f and s >= l, back into an inequality.

Scaling takes f for a datum that x must reach. As the limit of an inequality it may prove idle, so
that a bound of 1e20 does not set the scale of the whole problem. The variable and the equality
stay in the model, but empty.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array

from sdpa.arrays import Integers, Reals
from sdpa.solver.model import Mask, Model


@dataclass(frozen=True, eq=False)
class SlackVariables:
    """The substitution, with what it takes to undo it."""

    before: Model
    after: Model
    # For each slack variable: its number, its equality and e, and its row of S and its entry there.
    variables: Integers
    equalities: Integers
    coefficients: Reals
    rows: Integers
    entries: Reals

    def filled(self, x: Reals, is_ray: bool) -> Reals:
        """x, with the values that its equalities give the slack variables."""
        matrix, targets = self.before.equality_parts
        x = x.copy()
        x[self.variables] = 0
        left = (targets * (not is_ray) - matrix @ x)[self.equalities]
        x[self.variables] = left / self.coefficients
        return x

    def priced(self, multipliers: Reals, dual_diagonal: Reals) -> Reals:
        """The multipliers, with those that the slack variables' own equations give."""
        multipliers = multipliers.copy()
        multipliers[self.equalities] = -self.entries * dual_diagonal[self.rows] / self.coefficients
        return multipliers


def find_slack_variables(model: Model, is_linear: Mask) -> SlackVariables | None:
    """Those whose inequality holds at x = 0, if there are any. `is_linear` is for each row."""
    matrix, targets = model.equality_parts
    if not targets.any():
        return None
    count, terms = len(model.cost), matrix.tocoo()
    varying = np.flatnonzero(model.matrix > 0)
    owners, rows = model.matrix[varying] - 1, model.row[varying]
    is_alone = is_linear[rows] & (np.bincount(rows, minlength=1)[rows] == 1)
    entry_of = np.full(count, -1)
    entry_of[owners[is_alone]] = varying[is_alone]
    uses = np.bincount(np.concatenate([owners, terms.col]), minlength=count) + (model.cost != 0)
    if model.hessian is not None:
        uses += np.diff(model.hessian.indptr)
    own = np.flatnonzero(((entry_of >= 0) & (uses == 2))[terms.col] & (terms.data != 0))
    is_limit = model.value[entry_of[terms.col[own]]] * terms.data[own] * targets[terms.row[own]] > 0
    equalities, firsts = np.unique(terms.row[own[is_limit]], return_index=True)
    if not len(equalities):
        return None
    own = own[is_limit][firsts]
    variables, coefficients = terms.col[own].astype(np.int64), terms.data[own]
    places, equalities = entry_of[variables], equalities.astype(np.int64)
    after = _substituted(model, places, equalities, coefficients)
    parts = variables, equalities, coefficients, model.row[places], model.value[places]
    return SlackVariables(model, after, *parts)


def _substituted(
    model: Model, places: Integers, equalities: Integers, coefficients: Reals
) -> Model:
    """The entry a s - k at each of the `places` becomes (a / e)(f - g'x) - k."""
    matrix, targets = model.equality_parts
    rows, factors = model.row[places], -model.value[places] / coefficients
    constants = np.zeros(int(np.abs(model.block_sizes).sum()))
    is_constant = (model.matrix == 0) & np.isin(model.row, rows)
    constants[model.row[is_constant]] = model.value[is_constant]
    terms = (diags_array(factors) @ matrix[equalities]).tocoo()
    is_other = terms.col + 1 != model.matrix[places][terms.row]
    new_rows = np.concatenate([rows, rows[terms.row[is_other]]])
    new_matrix = np.concatenate([0 * rows, terms.col[is_other] + 1])
    new_values = np.concatenate(
        [constants[rows] + factors * targets[equalities], terms.data[is_other]]
    )
    rest, is_kept = model.with_entries(~np.isin(model.row, rows)), np.ones(len(targets))
    is_kept[equalities] = 0
    return replace(
        model,
        matrix=np.concatenate([rest.matrix, new_matrix]),
        row=np.concatenate([rest.row, new_rows]),
        column=np.concatenate([rest.column, new_rows]),
        value=np.concatenate([rest.value, new_values]),
        equalities=csr_array(diags_array(is_kept) @ matrix),
        targets=targets * is_kept,
    ).without_zeros()
