"""One step of Mehrotra's predictor-corrector method."""

from collections.abc import Callable
from typing import NamedTuple

from sdpa.arrays import Reals
from sdpa.solver.interior.cone.product import ProductCone
from sdpa.solver.interior.directions import Direction, Directions
from sdpa.solver.interior.newton.system import Breakdown, NewtonSystem
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.presolve.program import Iterate, Program

# The relative accuracy of the predictor's and of the corrector's step lengths.
ROUGH, FINE = 0.1, 0.01
CUTS = (1.0, 0.9, 0.8, 0.7, 0.5, 0.5, 0.2, 0.1, 0.0)


class Step(NamedTuple):
    """An iterate, and how it was reached: the two step lengths, and whether rounding interfered."""

    iterate: Iterate
    primal: float = 0.0
    dual: float = 0.0
    is_noisy: bool = False


class Stepper:
    """Takes steps from the iterate whose S and Y the cone last factorised.

    If it `holds_dual`, Y's residual falls no faster than the gap. That keeps x small where no
    positive definite Y is feasible, but is slower where x has to be large.
    """

    def __init__(self, program: Program, cone: ProductCone, system: NewtonSystem) -> None:
        self._program, self._cone, self._system = program, cone, system
        self._is_blocked = False
        self.holds_dual = False

    def step(self, iterate: Iterate, residuals: Residuals) -> Step:
        """Predict how far the gap can fall, then aim for the central path at that gap."""
        directions = self._directions(iterate, residuals)
        predictor = directions.find(0.0, [], laxity=100)
        reach = self._longest_steps(iterate, predictor, 1.0, ROUGH)
        centring = self._centring(iterate, residuals, predictor, *reach)
        corrector = directions.find(centring, [(predictor.slack, predictor.dual)])
        # Go the nearer to the boundary, the better the predictor did.
        share = 0.9 + 0.09 * min(reach)
        return self._advance(iterate, corrector, share, directions.is_noisy(corrector))

    def centre(self, iterate: Iterate, residuals: Residuals) -> Step:
        """A Newton step to the central path, at nearly the present gap."""
        directions = self._directions(iterate, residuals)
        direction = directions.find(0.9, [])
        return self._advance(iterate, direction, 0.9, directions.is_noisy(direction))

    def _directions(self, iterate: Iterate, residuals: Residuals) -> Directions:
        parts = self._program, self._cone, self._system
        return Directions(*parts, iterate, residuals, (self._is_blocked, self.holds_dual))

    def _longest_steps(
        self, iterate: Iterate, direction: Direction, limit: float, accuracy: float
    ) -> tuple[float, float]:
        cone = self._cone
        primal = cone.slack_step(iterate.slack, direction.total_slack, limit, accuracy)
        dual = cone.dual_step(iterate.dual, direction.dual, limit, accuracy)
        # With H, the dual residual depends on x, and shrinks only if both move alike.
        return (primal, dual) if self._program.hessian is None else (min(primal, dual),) * 2

    def _centring(
        self,
        iterate: Iterate,
        residuals: Residuals,
        predictor: Direction,
        primal: float,
        dual: float,
    ) -> float:
        """The share of the gap to aim for: the lower, the more the predictor would gain."""
        if residuals.complementarity <= 0:
            return 0.0
        slack = iterate.slack + primal * predictor.total_slack
        predicted = float(slack @ (residuals.sampled_dual + dual * predictor.sampled_dual))
        ratio = min(max(predicted / residuals.complementarity, 0.0), 1.0)
        return float(ratio ** max(1.5, 3 * min(primal, dual) ** 2))

    def _advance(
        self, iterate: Iterate, direction: Direction, share: float, is_noisy: bool
    ) -> Step:
        """Go this share of the way to the cones' boundaries, and at most a full step."""
        cone, change = self._cone, direction.total_slack
        primal, dual = self._longest_steps(iterate, direction, 1 / share, FINE)
        slack, primal = _backtrack(cone.factorise_slack, iterate.slack, change, share * primal)
        matrix, dual = _backtrack(cone.factorise_dual, iterate.dual, direction.dual, share * dual)
        self._is_blocked = primal < 1
        x = iterate.x + primal * direction.x
        multipliers = iterate.multipliers + dual * direction.multipliers
        return Step(Iterate(x, slack, matrix, multipliers), primal, dual, is_noisy)


def _backtrack(
    factorise: Callable[[Reals], bool], values: Reals, change: Reals, step: float
) -> tuple[Reals, float]:
    """The step length was an estimate. A factorisation proves it, and serves the next step."""
    for cut in CUTS:
        step = cut * (1.0 if step > 1 - 1e-12 else step)
        moved = change * step
        moved += values
        if factorise(moved):
            return moved, step
    raise Breakdown
