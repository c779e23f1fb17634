"""The augmented Lagrangian F, for fixed multipliers and penalties. It is the sum of:

    the objective;
    -u h + h^2 / 2p                for an equality h = 0;
    u p phi(g / p)                 for an inequality g >= 0;
    tr(U (p^2 Z - p I))            for a block S, with Z = (S + p I)^-1, where that is definite;
    sum pull_i (x_i - a_i)^2 / 2   which keeps variables that nothing else holds near the anchor a.

phi(t) is t^2/2 - t up to t = 1/2, and -log(2t)/4 - 3/8 beyond. Where F is stationary, so is the
ordinary Lagrangian, but for the pull, at the multipliers' *estimates*: u - h/p, -u phi'(g/p), and
W = p^2 Z U Z.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from sdpa.arrays import Reals
from sdpa.solver.lagrangian.program import BilinearProgram


class Multipliers(NamedTuple):
    """One for each line, of which the objective's is -1, and a stack for each group."""

    lines: Reals
    stacks: list[Reals]


class Penalties(NamedTuple):
    """One for each line and each block, the latter in the shape (blocks, 1, 1) for each group."""

    lines: Reals
    stacks: list[Reals]


class Trial(NamedTuple):
    """F at a point, less `Lagrangian.constant`, with what its derivatives can use again."""

    x: Reals
    s: Reals
    value: float
    size: float  # Of the terms of F, to which its rounding is proportional.
    inverses: list[Reals]  # Z


class Expansion(NamedTuple):
    """F's gradient at a point, and the parts of its Hessian."""

    at: Trial
    estimates: Multipliers
    weights: Reals
    stiffness: Reals  # The second derivative of each line's term.
    jacobian: Reals
    gradient: Reals


@dataclass(frozen=True, eq=False)
class Lagrangian:
    program: BilinearProgram
    multipliers: Multipliers
    penalties: Penalties
    anchor: Reals
    pull: Reals

    @property
    def constant(self) -> float:
        """The sum of -p tr(U), which would drown the changes of F in rounding."""
        parts = zip(self.multipliers.stacks, self.penalties.stacks, strict=True)
        return -float(sum(P.ravel() @ U.trace(0, 1, 2) for U, P in parts))

    def trial(self, x: Reals) -> Trial | None:
        """F(x), or None where it is not defined."""
        program, (u, stacks), p = self.program, self.multipliers, self.penalties.lines
        s, first = program.values(x), program.first_scalar
        value = self.pull @ (x - self.anchor) ** 2 / 2 - u[:first] @ s[:first]
        value += s[1:first] @ (s[1:first] / p[1:first]) / 2
        if first < program.lines:
            t = s[first : program.lines] / p[first:]
            near = np.minimum(t, 0.5)
            phi = near * (near / 2 - 1) - np.log(2 * np.maximum(t, 0.5)) / 4
            value += (p * u)[first:] @ phi
        size, inverses = abs(value), []
        for group, U, P in zip(program.groups, stacks, self.penalties.stacks, strict=True):
            if (roots := _inverse_roots(s[group.sources], P)) is None:
                return None
            inverses.append(Z := roots @ roots.transpose(0, 2, 1))
            term = np.vdot(P * U, P * Z)
            value, size = value + term, size + term
        return Trial(x, s, float(value), float(size), inverses) if math.isfinite(value) else None

    def expand(self, at: Trial) -> Expansion:
        program, (u, stacks), p = self.program, self.multipliers, self.penalties.lines
        first = program.first_scalar
        lines, stiffness = u.copy(), np.zeros_like(u)
        lines[1:first] -= at.s[1:first] / p[1:first]
        stiffness[1:first] = 1 / p[1:first]
        if first < program.lines:
            t = at.s[first : program.lines] / p[first:]
            far = 0.5 / np.maximum(t, 0.5)
            lines[first:] *= np.where(t < 0.5, 1 - t, far / 2)
            stiffness[first:] = (u / p)[first:] * far**2
        parts = zip(at.inverses, stacks, self.penalties.stacks, strict=True)
        estimates = Multipliers(lines, [symmetric(P**2 * (Z @ U @ Z)) for Z, U, P in parts])
        weights, jacobian = program.weights(-lines, estimates.stacks), program.jacobian(at.x)
        gradient = program.gradient(jacobian, weights) + self.pull * (at.x - self.anchor)
        return Expansion(at, estimates, weights, stiffness, jacobian, gradient)

    def response(self, here: Expansion, change: Reals) -> Reals:
        """How F's gradient moves, to first order, if s moves by `change` and ds/dx does not."""
        program = self.program
        parts = zip(program.groups, here.at.inverses, here.estimates.stacks, strict=True)
        stacks = [-2 * symmetric(Z @ change[group.sources] @ W) for group, Z, W in parts]
        lines = here.stiffness * change[: program.lines]
        return program.gradient(here.jacobian, program.weights(lines, stacks))

    def estimates_after(self, here: Expansion, step: Reals) -> Multipliers:
        """The estimates at x + step, to first order, and still semidefinite.

        Those of `expand` carry the rounding of s, divided by p. These do not, after a Newton step.
        """
        program = self.program
        change = program.slope(here.jacobian, step)
        lines = here.estimates.lines - here.stiffness * change[: program.lines]
        lines[program.first_scalar :] = np.maximum(lines[program.first_scalar :], 0)
        stacks = []
        for group, Z, W in zip(
            program.groups, here.at.inverses, here.estimates.stacks, strict=True
        ):
            factor = np.eye(Z.shape[1]) - Z @ change[group.sources]
            stacks.append(symmetric(factor @ W @ factor.transpose(0, 2, 1)))
        return Multipliers(lines, stacks)


def symmetric(stack: Reals) -> Reals:
    return (stack + stack.transpose(0, 2, 1)) / 2


def _inverse_roots(stack: Reals, shifts: Reals) -> Reals | None:
    """Triangular R with R R' = (S + p I)^-1, if all are definite. `stack` is overwritten."""
    count, order, _ = stack.shape
    stack.reshape(count, -1)[:, :: order + 1] += shifts[:, 0]
    if count == 1:  # LAPACK itself has a third of NumPy's overhead.
        factor, failure = lapack.dpotrf(stack[0].T, overwrite_a=True)
        return None if failure else np.asarray(lapack.dtrtri(factor, overwrite_c=True)[0])[None]
    try:
        return np.asarray(np.linalg.inv(np.linalg.cholesky(stack).transpose(0, 2, 1)), float)
    except np.linalg.LinAlgError:
        return None
