"""Estimates what an iteration costs in each form, in floating-point operations."""

import numpy as np

from sdpa.solver.model import Settings
from sdpa.solver.presolve.forms.dual_form import DualForm, Pivots
from sdpa.solver.presolve.program import Program
from sdpa.solver.presolve.reduction import Presolved

LEAST_GAIN = 1.3  # The dual form must be cheaper by this factor, since it has to be mapped back.
OVERHEAD = 2e7  # What Python takes for an iteration.
PER_SCHUR_ENTRY, PER_RESPONSE, PER_CUBE = 100, 100, 15


def cheaper_dual_form(presolved: Presolved, settings: Settings) -> DualForm | None:
    """The dual form, if it is clearly the cheaper one. A quadratic objective rules it out."""
    program = presolved.program
    if program.hessian is not None or presolved.rays or not len(program.layout.origin):
        return None
    orders, shared = program.layout.orders.astype(float), _shared_operations(program)
    # A block has at least a quarter of its square in cells, and a pivot has just one variable.
    singles = min(int((np.diff(program.by_position.indptr) == 1).sum()), len(program.cost))
    fewest = max(float((orders**2).sum()) / 4 - singles, 0) + len(program.targets)
    least = _dense_operations(fewest, len(program.cost) - singles)
    most = shared + _dense_operations(len(program.cost), len(program.targets))
    if least >= most / LEAST_GAIN - shared:  # Most problems need no closer look.
        return None
    allowed = stated_operations(program) / LEAST_GAIN - shared
    if least >= allowed:
        return None
    pivots = Pivots(presolved)
    if _dense_operations(len(pivots.others) + len(program.targets), len(pivots.free)) >= allowed:
        return None
    return DualForm(presolved, pivots, settings)


def stated_operations(program: Program) -> float:
    """A low estimate, which allows for a sparse Schur matrix.

    The variables of a block or of a linear row all meet each other in the Schur matrix. So each
    variable's column of the factor is at least as long as in the largest of its groups alone.
    """
    layout, entries = program.layout, program.by_position
    bounds = entries.indptr[np.concatenate([np.arange(layout.linear), layout.pattern_starts])]
    count, equalities = len(program.cost), float(len(program.targets))
    keys = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds)) * count + entries.indices
    if (len(bounds) - 1) * count <= 4 * len(keys):  # Counting is then quicker than sorting.
        keys = np.flatnonzero(np.bincount(keys))
    groups, members = np.divmod(np.unique(keys), max(count, 1))
    lengths = np.zeros(count)
    np.maximum.at(lengths, members, np.bincount(groups).astype(float)[groups])
    factor = lengths @ lengths / 3 + PER_SCHUR_ENTRY * lengths.sum() / 2
    coupling = equalities * (2 * lengths.sum() + PER_RESPONSE * count) + equalities**3 / 3
    return float(_shared_operations(program) + factor + coupling)


def _dense_operations(order: float, equalities: float) -> float:
    """For a dense Schur matrix of this order, bordered by equalities."""
    factor = order**3 / 3 + PER_SCHUR_ENTRY * order**2 / 2
    return factor + equalities * (2 * order**2 + PER_RESPONSE * order) + equalities**3 / 3


def _shared_operations(program: Program) -> float:
    """What both forms spend on the blocks themselves."""
    return OVERHEAD + PER_CUBE * float((program.layout.orders.astype(float) ** 3).sum())
