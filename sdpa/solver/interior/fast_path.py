"""The fast method's path, from a start to its latest iterate."""

from collections.abc import Callable
from contextlib import suppress

from sdpa.solver.interior.cone.product import ProductCone
from sdpa.solver.interior.newton.system import Breakdown, NewtonSystem
from sdpa.solver.interior.predictor_corrector import Step, Stepper
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.presolve.program import Iterate, Program

LARGEST_POLISHED = 10_000  # The entries of Y and of the Schur matrix, together.


class FastPath:
    """Infeasible predictor-corrector steps that make use of the problem's sparsity."""

    def __init__(self, program: Program, threads: int, other_bytes: float) -> None:
        self._program = program
        self.cone = ProductCone(program, threads)
        self._system = NewtonSystem(program, self.cone, threads, other_bytes)
        self._stepper = Stepper(program, self.cone, self._system)

    def begin(self, iterate: Iterate, holds_dual: bool = False) -> bool:
        """Start afresh. False if the data are at the edge of overflow, and no step can be taken."""
        self._system.begin_again()
        self._stepper.holds_dual = holds_dual
        return self.cone.factorise_slack(iterate.slack) and self.cone.factorise_dual(iterate.dual)

    def step(self, iterate: Iterate, residuals: Residuals) -> Step:
        """The step from the latest iterate. Raises Breakdown if there is none."""
        return self._stepper.step(iterate, residuals)

    def polished(
        self, iterate: Iterate, residuals: Residuals, is_good: Callable[[Residuals], bool]
    ) -> tuple[Iterate, Residuals]:
        """A small problem's solution, centred for as long as it stays good.

        Off the central path, x and Y can be wrong by the square root of the gap; on it, by the gap.
        """
        program = self._program
        if (
            len(program.layout.orders)
            and len(iterate.dual) + len(iterate.x) ** 2 <= LARGEST_POLISHED
        ):
            with suppress(Breakdown):
                for _ in range(3):
                    centred = self._stepper.centre(iterate, residuals).iterate
                    if not is_good(left := Residuals(program, centred)):
                        break
                    iterate, residuals = centred, left
            self.cone.factorise_slack(iterate.slack)
            self.cone.factorise_dual(iterate.dual)
        return iterate, residuals
