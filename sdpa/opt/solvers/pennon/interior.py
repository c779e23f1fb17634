"""A solve by the interior-point method, for a convex objective and linear constraints."""

import math
from collections.abc import Mapping

from sdpa.opt.options.values import Options
from sdpa.opt.solvers.pennon import results
from sdpa.opt.solvers.pennon.log import DETAILED, Column, LogLayout
from sdpa.opt.solvers.pennon.session import Session, Standing
from sdpa.opt.solvers.pennon.translation import Translation
from sdpa.solution import Solution, Status
from sdpa.solver.model import Settings, Start
from sdpa.solver.run import Run

_OUTCOMES = {
    Status.optimal: results.OPTIMAL,
    Status.near_optimal: results.SUBOPTIMAL,
    Status.interrupted: results.STOPPED,
    Status.iteration_limit: results.OUTER_LIMIT,
    Status.time_limit: results.TIME_LIMIT,
    Status.stalled: results.NO_PROGRESS,
    Status.infeasible: results.INFEASIBLE,
    Status.unbounded: results.UNBOUNDED,
}


class InteriorSession(Session):
    layout = LogLayout(
        "interior-point SDP solver",
        {
            "it": Column(4, "d"),
            "objective": Column(16, ".6E"),
            "dual objective": Column(16, ".6E", DETAILED),
            "optimality": Column(13, ".2E"),
            "feasibility": Column(13, ".2E"),
            "gap": Column(11, ".2E"),
            "step": Column(7, ".3f", DETAILED),
            "dual step": Column(11, ".3f", DETAILED),
        },
        measures=(*results.MAIN_MEASURES, "Relative duality gap", "Duality gap"),
        counts={"": ("Outer iterations",)},
    )

    def __init__(self, translation: Translation, options: Options, start: Start | None) -> None:
        super().__init__(translation, options)
        with self._timed():
            self._run = Run(translation.model, _settings(options), start)
        self.presolve = self._run.presolve
        self._previous_objective = self._run.progress.objective
        # These steer only the other method, but scripts read them back.
        self._choose(
            {
                "Hessian Density": "Dense",
                "Linesearch Mode": "Fullstep",
                "Transform Constraints": "No",
            }
        )

    @property
    def is_over(self) -> bool:
        return self._run.status is not None

    @property
    def iteration(self) -> int:
        return self._run.progress.iteration

    def row(self) -> Mapping[str, float]:
        progress = self._run.progress
        return {
            "it": progress.iteration,
            "objective": self._signed(progress.objective),
            "dual objective": self._signed(progress.dual_objective),
            "optimality": progress.dual_infeasibility,
            "feasibility": progress.primal_infeasibility,
            "gap": progress.gap,
            "step": progress.primal_step,
            "dual step": progress.dual_step,
        }

    def stop(self) -> None:
        self._run.stop()

    def _step(self) -> None:
        before = self._run.progress
        if self._run.step().iteration > before.iteration:
            self._previous_objective = before.objective

    def _standing(self) -> Standing:
        solution, multipliers = self._run.result()
        counts = dict.fromkeys(("Outer iterations", "Inner iterations"), self.iteration)
        outcome = None
        if self.is_over:
            outcome = results.settled(_OUTCOMES[solution.status], self.options, solution.iterations)
            outcome = results.explained(outcome, solution.reason)
        return Standing(
            solution.x, solution.dual, multipliers, self._rinfo(solution), counts, outcome
        )

    def _rinfo(self, solution: Solution) -> dict[str, float]:
        values = {"Final objective value": self._signed(solution.objective)}
        if errors := solution.dimacs:
            objective = self._run.progress.objective
            change = abs(objective - self._previous_objective)
            values |= {
                "Relative precision": change / (1 + abs(objective)),
                "Relative duality gap": abs(errors[4]),
                "Precision": change,
                "Duality gap": abs(solution.objective - solution.dual_objective),
            }
            if self.options["DIMACS Measures"] != "No":
                values |= zip(results.DIMACS_ERRORS, errors, strict=True)
        return values


def _settings(options: Options) -> Settings:
    optimality = options.real("Stop Tolerance 2")
    dimacs = optimality if options["DIMACS Measures"] == "Check" else math.inf
    return Settings(
        gap_tolerance=min(options.real("Stop Tolerance 1"), dimacs),
        optimality_tolerance=optimality,
        feasibility_tolerance=min(options.real("Stop Tolerance Feasibility"), dimacs),
        max_iterations=options.integer("Outer Iteration Limit"),
        time_limit=options.real("Time Limit") if "Time Limit" in options.user else None,
        detect_blocks=options["Presolve Block Detect"] == "Yes",
    )
