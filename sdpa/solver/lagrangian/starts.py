"""The ways to begin a descent: plainly, near a start that the user chose, or guarded."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sdpa.arrays import Reals
from sdpa.solver.lagrangian import duals
from sdpa.solver.lagrangian.conditions import block_violations
from sdpa.solver.lagrangian.descent import TIGHT, Descent, Opening
from sdpa.solver.lagrangian.inner.function import Multipliers, Penalties
from sdpa.solver.lagrangian.inner.newton import Ending, Newton, reach
from sdpa.solver.lagrangian.model import BilinearModel, Controls, Counts, Products
from sdpa.solver.lagrangian.program import BilinearProgram

HOPELESS = 1e5  # The resistance at which a point is taken to be stuck outside the constraints.
DOUBTFUL = 30.0  # One that speaks against a feasible point nearby.
SHORT_STRIDE = 0.05  # A longer step can leap a ridge, and land by another minimum.
MOST_SEARCH_ITERATIONS, MOST_PROJECTION_ITERATIONS = 40, 8


class Restart(NamedTuple):
    strength: float  # Of the barriers, against the objective.
    room: float  # A violated bilinear block's penalty, as a multiple of its violation.
    scatter: float  # How far x is moved at random, as a multiple of its size.

    def scattered(self, x: Reals, number: int) -> Reals:
        """Every other restart forgets the user's x, which may itself be the trouble."""
        x = x * (number % 2 == 0)
        noise = np.random.default_rng(number).standard_normal(len(x))
        return x + self.scatter * reach(x) * noise


# Strong barriers lead to the middle of the feasible set. Weak ones let the scattering tell.
RESTARTS = (
    Restart(1e3, 2.0, 0.0),
    Restart(1e5, 2.0, 0.3),
    Restart(1e3, 10.0, 1.0),
    Restart(1e1, 1.1, 3.0),
    Restart(1e4, 2.0, 10.0),
    Restart(1e1, 1.1, 1.0),
    Restart(1e2, 1.2, 3.0),
    Restart(1e1, 1.1, 3.0),
)


def plain(program: BilinearProgram, controls: Controls, x: Reals) -> Opening:
    """With the first penalties, and multipliers of 1, which in our units is about right."""
    penalties = _penalties(program, x, controls.scalar.first, controls.matrix.first)
    return Opening(x, duals.uniform(program, 1.0), penalties)


def nearby(
    program: BilinearProgram, controls: Controls, x: Reals, given: Multipliers | None
) -> Opening:
    """With weak penalty terms, since strong ones smooth a shallow local minimum away."""
    scalar, matrix = (
        max(TIGHT * rule.first, min(rule.first, TIGHT**2))
        for rule in (controls.scalar, controls.matrix)
    )
    penalties = _penalties(program, x, scalar, matrix)
    lines, stacks = duals.uniform(program, 1.0)
    stacks = [U * 10 * (matrix / P) ** 2 for U, P in zip(stacks, penalties.stacks, strict=True)]
    return Opening(x, given or Multipliers(lines, stacks), penalties, TIGHT, SHORT_STRIDE)


def guarded(program: BilinearProgram, controls: Controls, x: Reals, restart: Restart) -> Opening:
    """With strong barriers, from an x that meets the linear constraints. Those are kept tight.

    Relaxed, they let x into regions where the bilinear ones can be met only in appearance, such
    as a Lyapunov matrix that is not definite.
    """
    strength, room, _ = restart
    lines, stacks = duals.uniform(program, strength)
    is_bilinear = program.is_bilinear_row[program.row[: program.lines]]
    scalar = controls.scalar.first * np.where(is_bilinear, 1.0, TIGHT)
    tight, penalties = TIGHT * controls.matrix.first, []
    for group, U, v in zip(
        program.groups, stacks, block_violations(program, program.values(x)), strict=True
    ):
        is_loose = program.is_bilinear_row[group.rows[:, :1, None]] & (v > 0)
        P = np.where(is_loose, room * (controls.matrix.first + v), np.maximum(tight, 2 * v))
        U /= P * np.minimum(P, 1)
        penalties.append(P)
    return Opening(x, Multipliers(lines, stacks), Penalties(scalar, penalties), strength)


def constraints_of(
    model: BilinearModel, program: BilinearProgram, controls: Controls, linear_only: bool
) -> BilinearProgram:
    """The program without its objective, and perhaps without its bilinear blocks."""
    linear, products = (
        replace(model.linear, cost=np.zeros(program.nvar), hessian=None),
        model.products,
    )
    if linear_only:
        is_dropped = program.is_bilinear_row[linear.row + program.first_block_row]
        linear, products = (
            replace(linear, value=np.where(is_dropped, 0.0, linear.value)),
            Products(),
        )
    return BilinearProgram(BilinearModel(linear, products), controls, like=program)


def feasible_point(
    part: BilinearProgram, controls: Controls, counts: Counts, x: Reals, push: float
) -> tuple[Reals, bool | None]:
    """A point near x that meets the constraints: well inside if it can be, with a `push` of 1.

    Also whether it does meet them: True, False if none seems to, or None if that is open.
    """
    opening = plain(part, controls, x)._replace(pull=1 / push)
    descent = Descent(part, controls, Newton(part, controls, counts), opening)
    for _ in range(MOST_SEARCH_ITERATIONS):
        ending = descent.step()
        if descent.iterate.conditions.feasibility_excess <= 1:
            return descent.iterate.x, True
        if descent.iterate.conditions.resistance > HOPELESS:
            return descent.iterate.x, False
        if ending is Ending.runaway:
            break
    return descent.iterate.x, None


def is_close(program: BilinearProgram, x: Reals) -> bool:
    """Whether x violates no block by more than a tight penalty can take."""
    return all(v.max() < TIGHT for v in block_violations(program, program.values(x)))


def projection(part: BilinearProgram, controls: Controls, counts: Counts, x: Reals) -> Reals | None:
    """A point near x that `is_close` to these constraints, if a few steps find one.

    The multipliers start too weak to overcome the pull, and grow only as far as they must.
    Variables that enter a product decide which minimum is near, so the others move if they can.
    """
    opening = plain(part, controls, x)._replace(
        multipliers=duals.uniform(part, TIGHT),
        pull=np.where(part.is_factor & ~part.is_factor.all(), 1e6, 1.0),
    )
    descent = Descent(part, controls, Newton(part, controls, counts), opening)
    for _ in range(MOST_PROJECTION_ITERATIONS):
        if descent.step() is not Ending.solved or descent.iterate.conditions.resistance > DOUBTFUL:
            break
        if is_close(part, descent.iterate.x):
            return descent.iterate.x
    return None


def _penalties(program: BilinearProgram, x: Reals, scalar: float, matrix: float) -> Penalties:
    """These penalties, each block's doubled until it exceeds the violation."""
    doublings = (
        np.floor(np.log2(np.maximum(1.001 * v / matrix, 0.5))) + 1
        for v in block_violations(program, program.values(x))
    )
    return Penalties(np.full(program.lines, scalar), [matrix * np.exp2(k) for k in doublings])
