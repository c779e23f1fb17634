"""The form of a program that steps are taken in, and what the steps need for it."""

from collections.abc import Callable
from contextlib import suppress

from sdpa.solver import hardware
from sdpa.solver.interior.embedding import path as embedding
from sdpa.solver.interior.fast_path import FastPath
from sdpa.solver.interior.newton.system import Breakdown
from sdpa.solver.interior.predictor_corrector import Step
from sdpa.solver.interior.residuals import Residuals
from sdpa.solver.model import Model
from sdpa.solver.presolve import memory_needs
from sdpa.solver.presolve.forms.dual_form import DualForm
from sdpa.solver.presolve.program import Iterate, Program

LARGEST_POLISHED = 10_000  # The entries of Y and of the Schur matrix, together.


class Workspace:
    """Steps are taken in `program`, but their iterates are judged in the `stated` program.

    The two are the same unless there is a dual form.

    Attributes
    ----------
    size : float
        The bytes that the solve holds, less the Schur matrix.
    embedding_operations : float
        What a step of the embedding would cost.

    Raises
    ------
    NagMemoryError
        From the constructor, if this form is too big.
    """

    def __init__(self, original: Model, stated: Program, dual_form: DualForm | None) -> None:
        self._stated, self.dual_form = stated, dual_form
        self.program = dual_form.program if dual_form else stated
        self.size = memory_needs.check_program(original, stated, is_iterated=not dual_form)
        if dual_form:
            self.size += memory_needs.check_program(dual_form.model, dual_form.program)
        self.fast = FastPath(self.program, hardware.blas.allowed(), self.size)
        self.embedding_operations = embedding.operations(self.program)

    def as_stated(self, step: Step, residuals: Residuals) -> tuple[Step, Residuals]:
        """A step with its residuals, in the terms of the stated program."""
        if not self.dual_form:
            return step, residuals
        iterate = self.dual_form.to_stated(step.iterate)
        swapped = step._replace(iterate=iterate, primal=step.dual, dual=step.primal)
        return swapped, Residuals(self._stated, iterate)

    def from_stated(self, iterate: Iterate) -> Iterate:
        return self.dual_form.from_stated(iterate) if self.dual_form else iterate

    def is_inside(self, iterate: Iterate) -> bool:
        """Whether steps can be taken from this iterate of the stated program."""
        return self.fast.factorise(self.from_stated(iterate))

    def polished(
        self, iterate: Iterate, residuals: Residuals, is_good: Callable[[Residuals], bool]
    ) -> tuple[Iterate, Residuals] | None:
        """A small problem's solution on the fast path, centred for as long as it stays good.

        Off the central path, x and Y can be wrong by the square root of the gap; on it, by the gap.
        The result is in the terms of the stated program, or None if no step was kept.
        """
        size, kept = len(iterate.dual) + len(iterate.x) ** 2, None
        if not len(self.program.layout.orders) or size > LARGEST_POLISHED:
            return None
        with suppress(Breakdown):
            for _ in range(3):
                centred = self.fast.centre(iterate, residuals)
                residuals = Residuals(self.program, centred.iterate)
                step, left = self.as_stated(centred, residuals)
                if not is_good(left):
                    break
                iterate, kept = centred.iterate, (step.iterate, left)
        self.fast.factorise(iterate)
        return kept
