"""The fast method's path, from a start to its latest iterate."""

from sdpa.solver.interior.cone.product import ProductCone
from sdpa.solver.interior.newton.system import NewtonSystem
from sdpa.solver.interior.predictor_corrector import Step, Stepper
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.presolve.program import Iterate, Program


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
        return self.factorise(iterate)

    def step(self, iterate: Iterate, residuals: Residuals) -> Step:
        """The step from the latest iterate. Raises Breakdown if there is none."""
        return self._stepper.step(iterate, residuals)

    def centre(self, iterate: Iterate, residuals: Residuals) -> Step:
        """A step towards the central path. Raises Breakdown if there is none."""
        return self._stepper.centre(iterate, residuals)

    def factorise(self, iterate: Iterate) -> bool:
        """Make an iterate the latest. False if it is not inside the cones."""
        return self.cone.factorise_slack(iterate.slack) and self.cone.factorise_dual(iterate.dual)
