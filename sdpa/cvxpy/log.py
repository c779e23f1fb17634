"""What a verbose solve writes to the advisory unit."""

from nagio.units.messages.reporter import Reporter
from sdpa.solution import Solution
from sdpa.solver.model import Model
from sdpa.solver.progress import Progress

_HEADING = "  it       objective  dual objective      gap   primal     dual  seconds"


class IterationLog:
    """The objectives are those of CVXPY's minimisation, to which it adds `offset`."""

    def __init__(self, reporter: Reporter, offset: float) -> None:
        self._reporter, self._offset = reporter, offset

    def opening(self, model: Model, presolve: str) -> None:
        self._reporter.write(
            f"Variables: {len(model.cost)}; equalities: {len(model.equality_parts[1])}; "
            f"largest matrix block: {model.block_sizes.max(initial=0)}"
        )
        if presolve:
            self._reporter.write(f"Presolve: {presolve}")
        self._reporter.write(_HEADING)

    def iteration(self, now: Progress) -> None:
        self._reporter.write(
            f"{now.iteration:4} {now.objective + self._offset:15.7e} "
            f"{now.dual_objective + self._offset:15.7e} {now.gap:8.1e} "
            f"{now.primal_infeasibility:8.1e} {now.dual_infeasibility:8.1e} {now.seconds:8.2f}"
        )

    def closing(self, solution: Solution) -> None:
        reason = f" ({solution.reason})" if solution.reason else ""
        self._reporter.write(f"Status: {solution.status}{reason}")
