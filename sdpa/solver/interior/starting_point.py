"""Where the iteration begins: far inside the cones, or near a user's hint."""

import math
from collections.abc import Callable

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.flat_blocks import Storage
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Model, Start
from sdpa.solver.presolve.program import Iterate, Program
from sdpa.solver.verdicts import dimacs
from sdpa.solver.verdicts.dimacs import Point, largest, norm

# A hint with a larger DIMACS error would hold the iteration up more than it helps.
WORST_USEFUL_ERROR = 0.05
SECOND_START = 1e4  # The least by which a start is larger after a stall.


def cold_start(program: Program, x: Reals | None = None) -> Iterate:
    """Multiples of the identity that are likely to be larger than the solution's S and Y.

    x is kept unless it is out of all proportion. It has little effect on the first step.
    """
    slack_size, dual_size = _cold_sizes(program)
    if x is None or not largest(x) <= slack_size:
        x = np.zeros_like(program.cost)
    return diagonal_start(program, x, slack_size, dual_size)


def wider_start(program: Program, last: Iterate) -> Iterate:
    """A start beyond where the `last` iterate was heading, which may be an idle limit after all."""
    layout, (slack_size, dual_size) = program.layout, _cold_sizes(program)
    change = program.by_position @ last.x
    slack = largest(change[layout.diagonal])
    is_ahead = program.is_idle & (change < 0)
    if slack > SECOND_START * slack_size and is_ahead.any():
        slack *= max(float((program.constant / change)[is_ahead].min()), 1.0)
    dual = largest(last.dual[layout.full_index[layout.diagonal]])
    sizes = max(SECOND_START * slack_size, 100 * slack), max(SECOND_START * dual_size, 100 * dual)
    return diagonal_start(program, np.zeros_like(program.cost), *sizes)


def narrower_start(program: Program) -> Iterate:
    """Where no positive definite Y is feasible, x drifts in proportion to the first slack."""
    slack_size, dual_size = _cold_sizes(program)
    return diagonal_start(program, np.zeros_like(program.cost), slack_size / 10, dual_size)


def embedding_start(program: Program) -> Iterate:
    """The embedding needs no start that is larger than the solution, only one of its shape."""
    sizes = program.constant_range.largest, program.cost_range.largest
    return diagonal_start(program, np.zeros_like(program.cost), *sizes)


def diagonal_start(program: Program, x: Reals, slack_size: float, dual_size: float) -> Iterate:
    """A centred point. A row with an idle limit starts with that much slack, and next to no Y."""
    layout = program.layout
    slack, dual = np.zeros(len(layout.rows)), np.zeros(layout.full_starts[-1])
    diagonal = slack_size - (program.constant * program.is_idle)[layout.diagonal]
    slack[layout.diagonal] = diagonal
    dual[layout.full_index[layout.diagonal]] = dual_size * (slack_size / diagonal)
    return Iterate(x, slack, dual, np.zeros_like(program.targets))


def at_origin(program: Program, iterate: Iterate) -> Iterate:
    """x = 0, with as much of an iterate's Y as leaves no gap.

    If that is optimal, the limits are all idle and nothing else gives x a scale. So no iterate
    could be told to be near enough to it.
    """
    rows, columns = program.layout.full_ends()
    is_tight = (program.constant[program.layout.diagonal] == 0) & program.cost.any()
    dual = iterate.dual * (is_tight[rows] & is_tight[columns])
    multipliers = iterate.multipliers * program.cost.any()
    return Iterate(np.zeros_like(iterate.x), 0 - program.constant, dual, multipliers)


def hinted_point(model: Model, storage: Storage, start: Start) -> Point:
    """A start that has a dual matrix, as a whole point."""
    assert start.dual is not None
    slack = (
        dimacs.combination(model, storage, start.x)
        if start.slack is None
        else storage.join(start.slack)
    )
    multipliers = (
        np.zeros_like(model.equality_parts[1]) if start.multipliers is None else start.multipliers
    )
    return Point(start.x.copy(), slack, storage.join(start.dual), multipliers.copy())


def warm_start(
    program: Program, is_inside: Callable[[Iterate], bool], hint: Iterate, error: float
) -> Iterate | None:
    """The hint, moved inside the cones until its gap outweighs its worst DIMACS `error`."""
    if not error <= WORST_USEFUL_ERROR:
        return None
    layout, residuals = program.layout, Residuals(program, hint)
    gap = 10 * error * residuals.objective_size
    busy = layout.diagonal[~program.is_idle[layout.diagonal]]
    traces = hint.dual[layout.full_index[busy]].sum(), hint.slack[busy].sum()
    misfits = largest(residuals.slack[~program.is_idle]), largest(residuals.dual)
    limits = np.array(_cold_sizes(program))
    shifts = np.maximum(gap / np.maximum(traces, np.sqrt(gap)), 10 * np.array(misfits))
    while (shifts < limits).any():
        iterate = _shifted(program, hint, *np.minimum(shifts, limits))
        if is_inside(iterate):
            return iterate
        shifts = np.maximum(10 * shifts, 1e-16 * limits)
    return None


def _cold_sizes(program: Program) -> tuple[float, float]:
    layout = program.layout
    norms = np.sqrt(program.squares @ layout.multiplicity)
    constant = norm(program.constant * ~program.is_idle * np.sqrt(layout.multiplicity))
    spread = math.sqrt(len(layout.origin)) * program.constant_range.usual / 4
    slack_size = max(constant, largest(program.targets), spread)
    dual_size = largest(program.cost / np.maximum(norms, 1.0))
    if program.hessian is not None:
        dual_size = max(dual_size, largest(program.hessian.data) * slack_size)
    return 100 * (slack_size or 1.0), math.sqrt(len(layout.origin)) * (dual_size or 1.0)


def _shifted(program: Program, iterate: Iterate, slack_shift: float, dual_shift: float) -> Iterate:
    layout, slack, dual = program.layout, iterate.slack.copy(), iterate.dual.copy()
    slack[layout.diagonal] += slack_shift
    idle = -(program.constant * program.is_idle)[layout.diagonal]
    dual[layout.full_index[layout.diagonal]] += dual_shift / (1 + idle)
    return Iterate(iterate.x, slack, dual, iterate.multipliers)
