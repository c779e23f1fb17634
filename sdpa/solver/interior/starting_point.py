"""Where the iteration begins: far inside the cones, or near a user's hint."""

import math

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.interior.cone.whole import Cone
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Start
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.presolve.reduction import Presolved
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point, largest, norm

# A hint with a larger DIMACS error would hold the iteration up more than it helps.
WORST_USEFUL_ERROR = 0.05


def cold_start(program: Program, x: Reals | None = None, boost: float = 1.0) -> Iterate:
    """Multiples of the identity that are likely to be larger than the solution's S and Y.

    x is kept unless it is out of all proportion. It has little effect on the first step.
    """
    slack_size, dual_size = _cold_sizes(program)
    layout = program.layout
    if x is None or not largest(x) <= slack_size:
        x = np.zeros_like(program.cost)
    slack, dual = np.zeros(len(layout.rows)), np.zeros(layout.full_starts[-1])
    origin = Iterate(x, slack, dual, np.zeros_like(program.targets))
    return _shifted(program, origin, boost * slack_size, boost * dual_size)


def hinted_point(presolved: Presolved, start: Start) -> Point | None:
    """The start as a whole point, if it has the multipliers that it takes."""
    model, storage = presolved.model, presolved.storage
    if start.dual is None:
        return None
    slack = (
        dimacs.combination(model, storage, start.x)
        if start.slack is None
        else storage.join(start.slack)
    )
    multipliers = (
        np.zeros_like(model.equality_parts[1]) if start.multipliers is None else start.multipliers
    )
    return Point(start.x.copy(), slack, storage.join(start.dual), multipliers.copy())


def warm_start(program: Program, cone: Cone, hint: Iterate, error: float) -> Iterate | None:
    """The hint, moved inside the cones until its gap outweighs its worst DIMACS `error`."""
    if not error <= WORST_USEFUL_ERROR:
        return None
    layout, residuals = program.layout, Residuals(program, hint)
    gap = 10 * error * residuals.objective_size
    traces = hint.dual[layout.full_index[layout.diagonal]].sum(), hint.slack[layout.diagonal].sum()
    misfits = largest(residuals.slack), largest(residuals.dual)
    limits = np.array(_cold_sizes(program))
    shifts = np.maximum(gap / np.maximum(traces, np.sqrt(gap)), 10 * np.array(misfits))
    while (shifts < limits).any():
        iterate = _shifted(program, hint, *np.minimum(shifts, limits))
        if cone.factorise_slack(iterate.slack) and cone.factorise_dual(iterate.dual):
            return iterate
        shifts = np.maximum(10 * shifts, 1e-16 * limits)
    return None


def _cold_sizes(program: Program) -> tuple[float, float]:
    layout = program.layout
    norms = np.sqrt(program.matrices.power(2) @ layout.multiplicity)
    constant = norm(program.constant * np.sqrt(layout.multiplicity))
    slack_size = max(constant, largest(program.targets))
    dual_size = largest(program.cost / np.maximum(norms, 1.0))
    if program.hessian is not None:
        dual_size = max(dual_size, largest(program.hessian.data) * slack_size)
    return 100 * (slack_size or 1.0), math.sqrt(len(layout.origin)) * (dual_size or 1.0)


def _shifted(program: Program, iterate: Iterate, slack_shift: float, dual_shift: float) -> Iterate:
    layout, slack, dual = program.layout, iterate.slack.copy(), iterate.dual.copy()
    slack[layout.diagonal] += slack_shift
    dual[layout.full_index[layout.diagonal]] += dual_shift
    return Iterate(iterate.x, slack, dual, iterate.multipliers)
