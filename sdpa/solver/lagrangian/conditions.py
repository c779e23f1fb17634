"""Measures a point against the conditions for a local solution, in the user's units and in ours.

The scales are powers of two, so undoing them gives the user's own data, digit for digit.
"""

import math
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.lagrangian.inner.function import Multipliers
from sdpa.solver.lagrangian.model import Controls
from sdpa.solver.lagrangian.program import BilinearProgram
from sdpa.solver.verdicts.dimacs import largest, norm

# What rounding leaves of a sum that should vanish, as a share of its terms: for a constraint's
# value, and for what also depends on the multipliers. Only large data make these matter.
VALUE_ROUNDING, MULTIPLIER_ROUNDING = 1e-14, 1e-12
LEVERAGE = 1e3  # A slope beyond this, in our units, tightens the tolerance for feasibility.


class Conditions(NamedTuple):
    """How good a point is.

    Attributes
    ----------
    objective, optimality, feasibility, complementarity
        In the user's units, and absolute: the norm of the Lagrangian's gradient, the largest
        violation, and the size of the constraints' product with their multipliers.
    violation : float
        The largest violation in our units, less what rounding explains.
    feasibility_excess, excess : float
        The worst ratio of feasibility, and of any measure, to its tolerance, in either units.
        1 or less passes.
    relative_excess : float
        The worst such ratio in our units alone, which are relative to the data.
    resistance : float
        By how many times its own size x would have to move to be feasible, going by the slopes.
    gradient_needed : float
        The size, in our units, at which the gradient would no longer be the worst measure.
    """

    objective: float
    optimality: float
    feasibility: float
    complementarity: float
    violation: float
    feasibility_excess: float
    excess: float
    relative_excess: float
    resistance: float
    gradient_needed: float


_OVERFLOWED = Conditions._make([math.nan, *[math.inf] * 7, 0.0, math.inf])


def measure(
    program: BilinearProgram, x: Reals, multipliers: Multipliers, controls: Controls
) -> Conditions:
    s, sizes, jacobian = program.values(x), program.term_sizes(x), program.jacobian(x)
    weights = program.weights(-multipliers.lines, multipliers.stacks)
    if not (np.isfinite(sizes).all() and np.isfinite(weights).all()):
        return _OVERFLOWED
    unit, size = float(program.position_scale[0]), 1 + abs(float(s[0]))  # Of the objective.

    # Each pair is in the user's units, and then relative to the data. It omits the rounding.
    feasibility, users_violation, violation = _violations(program, s, sizes)
    # A huge factor makes a tiny violation count: -1e-8 and -1e8 do not meet x y >= 1 with x >= 0.
    leverage = largest(jacobian[program.jacobian_positions > 0]) / LEVERAGE
    misses = np.array([users_violation, violation * max(1, leverage)])
    misses /= controls.feasibility_tolerance

    gradient, terms = program.gradient(jacobian, weights), program.gradient_sizes(x, weights)
    beyond = np.maximum(np.abs(gradient) - MULTIPLIER_ROUNDING * terms, 0)
    relative = beyond / (size / (1 + np.abs(x)) + terms)
    slopes = np.array([norm(beyond / program.variable_scale) / unit, largest(relative)])
    slopes /= controls.optimality_tolerance

    weights[0] = 0  # The rest concerns the constraints alone.
    slackness = np.abs(s * weights)[: program.lines].sum()
    for group, W in zip(program.groups, multipliers.stacks, strict=True):
        slackness += np.abs(np.einsum("kij,kij->k", s[group.sources], W)).sum()
    slackness -= VALUE_ROUNDING * np.abs(weights) @ sizes + MULTIPLIER_ROUNDING * sizes[0]
    gaps = max(slackness, 0) / np.array([unit, size]) / controls.optimality_tolerance

    pressure = np.abs(program.gradient(jacobian, weights)) @ (1 + np.abs(x))
    lead = max(1.0, *misses, *gaps) / max(slopes) if max(slopes) else math.inf
    return Conditions(
        objective=float(s[0]) / unit,
        optimality=norm(gradient / program.variable_scale) / unit,
        feasibility=feasibility,
        complementarity=abs(float(weights @ s)) / unit,
        violation=violation,
        feasibility_excess=float(misses.max()),
        excess=float(np.max([misses, slopes, gaps])),
        relative_excess=float(np.max([misses[1], slopes[1], gaps[1]])),
        resistance=float(weights @ s / (pressure + 1e-300)) if violation else 0.0,
        gradient_needed=norm(gradient) * lead / 20 if lead < math.inf else lead,
    )


def is_plainly_infeasible(program: BilinearProgram, controls: Controls) -> bool:
    """Whether an equality or a diagonal entry that no variable enters is violated."""
    s = program.values(np.zeros(program.nvar))
    s[program.jacobian_positions] = 0
    s[1 : program.first_scalar] = -np.abs(s[1 : program.first_scalar])
    misses = -(s / program.position_scale)[program.row == program.column]
    return bool(misses.max() > controls.feasibility_tolerance)


def free_ray(program: BilinearProgram) -> Reals | None:
    """A step that lowers the objective by 1, along a variable that enters nothing else."""
    is_free = ~program.is_factor
    is_free[program.jacobian_variables[program.jacobian_positions > 0]] = False
    ray, objective = np.zeros(program.nvar), np.eye(1, program.size)[0]
    slopes = program.gradient(program.jacobian(ray), objective) * is_free
    if not slopes.any():
        return None
    k = np.flatnonzero(slopes)[0]
    ray[k] = -program.position_scale[0] / slopes[k]
    return ray


def line_violation(program: BilinearProgram, s: Reals) -> float:
    """The largest violation of an equality or of an inequality of order 1."""
    first = program.first_scalar
    return max(largest(s[1:first]), -float(s[first : program.lines].min(initial=0.0)))


def block_violations(program: BilinearProgram, s: Reals) -> list[Reals]:
    """Minus the least eigenvalue of each block, in the shape that `Penalties` has."""
    s = np.nan_to_num(s, posinf=1e300, neginf=-1e300)
    values = (np.linalg.eigvalsh(s[group.sources]) for group in program.groups)
    return [-np.asarray(ascending, float)[:, :1, None] for ascending in values]


def _violations(program: BilinearProgram, s: Reals, sizes: Reals) -> tuple[float, float, float]:
    """The largest in the user's units. Then, less the rounding, that again and the one in ours."""
    first, lines = program.first_scalar, slice(program.lines)
    scale = program.position_scale[lines]
    misses = np.maximum(-s[lines], 0)
    misses[0], misses[1:first] = 0, np.abs(s[1:first])
    beyond = np.maximum(misses - VALUE_ROUNDING * sizes[lines], 0)
    plain, theirs, ours = largest(misses / scale), largest(beyond / scale), largest(beyond)
    for group in program.groups:
        S, r = s[group.sources], program.row_scale[group.rows]
        units = r[:, :, None] * r[:, None]
        allowance = VALUE_ROUNDING * sizes[group.sources].sum(axis=2)
        allowed = S + allowance[:, :, None] * np.eye(S.shape[1])
        if shortfall := _shortfall(S / units):
            plain = max(plain, shortfall)
            theirs, ours = max(theirs, _shortfall(allowed / units)), max(ours, _shortfall(allowed))
    return plain, theirs, ours


def _shortfall(stack: Reals) -> float:
    """max(0, -least eigenvalue). Cholesky's verdict comes first, since units do not blur it."""
    if not np.isfinite(stack).all():
        return math.inf
    try:
        np.linalg.cholesky(stack)
    except np.linalg.LinAlgError:
        # LAPACK finds small eigenvalues best if the large entries come first.
        order = np.argsort(-np.abs(np.einsum("kii->ki", stack)))
        graded = stack[np.arange(len(stack))[:, None, None], order[:, :, None], order[:, None]]
        return max(0.0, -float(np.linalg.eigvalsh(graded).min()))
    return 0.0
