"""A solve by the augmented Lagrangian method, for bilinear terms or a nonconvex objective."""

from collections.abc import Mapping

from nagio.errors import NagValueError
from sdpa.opt.options.values import Options
from sdpa.opt.solvers.pennon import results
from sdpa.opt.solvers.pennon.log import DETAILED, Column, LogLayout
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData
from sdpa.opt.solvers.pennon.session import Session, Standing
from sdpa.opt.solvers.pennon.translation import Translation
from sdpa.solver.lagrangian.model import (
    BilinearModel,
    BilinearVerdict,
    Controls,
    Duals,
    PenaltyRule,
)
from sdpa.solver.lagrangian.run import BilinearRun
from sdpa.solver.model import Start

_OUTCOMES = {
    BilinearVerdict.optimal: results.OPTIMAL,
    BilinearVerdict.near_optimal: results.SUBOPTIMAL,
    BilinearVerdict.interrupted: results.STOPPED._replace(detail=results.STOPPED_HERE),
    BilinearVerdict.iteration_limit: results.OUTER_LIMIT,
    BilinearVerdict.time_limit: results.TIME_LIMIT,
    BilinearVerdict.inner_failure: results.INNER_FAILURE,
    BilinearVerdict.stalled: results.NO_PROGRESS,
    BilinearVerdict.infeasible: results.SEEMS_INFEASIBLE,
    BilinearVerdict.plainly_infeasible: results.INFEASIBLE,
    BilinearVerdict.unbounded: results.SEEMS_UNBOUNDED,
    BilinearVerdict.plainly_unbounded: results.UNBOUNDED,
}
_PENALTIES = "Least scalar penalty", "Least matrix penalty"


class LagrangianSession(Session):
    layout = LogLayout(
        "augmented Lagrangian solver",
        {
            "it": Column(4, "d"),
            "objective": Column(13, ".5E"),
            **dict.fromkeys(("optim", "feas", "compl", "pen min"), Column(10, ".2E")),
            "inner": Column(4, "d"),
            "linesearch": Column(13, "d", DETAILED),
            "restarts": Column(9, "d", DETAILED),
        },
        measures=results.MAIN_MEASURES,
        counts={
            "Iteration counts": ("Outer iterations", "Inner iterations", "Linesearch steps"),
            "Evaluation counts": (
                "Augm. Lagr. values",
                "Augm. Lagr. gradient",
                "Augm. Lagr. hessian",
            ),
        },
        is_nags=True,
    )

    def __init__(
        self, translation: Translation, options: Options, start: Start, previous: object
    ) -> None:
        """`previous` is the result of the handle's last solve, by whichever solver."""
        kept = _kept_penalties(previous) if options["Initial P"] == "Keep Previous" else {}
        choices = dict(options.solver)
        if options["DIMACS Measures"] != "No":
            choices["DIMACS Measures"] = "No"
        if not kept and options["Initial P"] != "Automatic":
            choices["Initial P"] = "Automatic"
        super().__init__(translation, options.with_choices(choices))
        self._choose({"Linesearch Mode": "Goldstein", "Transform Constraints": "No"})
        model = BilinearModel(translation.model, translation.products)
        given = None
        if start.dual is not None:
            none = translation.model.equality_parts[1]
            given = Duals(start.dual, none if start.multipliers is None else start.multipliers)
        with self._timed():
            self._run = BilinearRun(model, _controls(self.options, kept), start.x, given)
        if self._run.verdict is BilinearVerdict.unusable_start:
            raise NagValueError(
                "The starting point is unusable: the objective or a constraint overflows there.\n"
                "Give smaller values, or set 'Initial X = Automatic'.",
                errno=21,
            )
        self._choose({"Hessian Density": "Sparse" if self._run.is_sparse else "Dense"})
        self._steps_before = 0, 0

    @property
    def is_over(self) -> bool:
        return self._run.verdict is not None

    @property
    def iteration(self) -> int:
        return self._run.iteration

    def row(self) -> Mapping[str, float]:
        run, measured = self._run, self._run.latest
        return {
            "it": run.iteration,
            "objective": self._signed(measured.objective),
            "optim": measured.optimality,
            "feas": measured.feasibility,
            "compl": measured.complementarity,
            "pen min": self._least_penalty(),
            "inner": run.counts.newton_steps - self._steps_before[0],
            "linesearch": run.counts.line_search_steps - self._steps_before[1],
            "restarts": run.restarts,
        }

    def stop(self) -> None:
        self._run.stop()

    def _step(self) -> None:
        self._steps_before = self._run.counts.newton_steps, self._run.counts.line_search_steps
        self._run.step()

    def _standing(self) -> Standing:
        run, counts = self._run, self._run.counts
        x, duals, objective, gap, change = run.report()
        values = {
            "Final objective value": self._signed(objective),
            "Least penalty": self._least_penalty(),
            "Relative precision": change / (1 + abs(objective)),
            "Relative duality gap": gap / (1 + abs(objective)),
            "Precision": change,
            "Duality gap": gap,
            **dict(zip(_PENALTIES, run.least_penalties, strict=True)),
        }
        stats = {
            "Outer iterations": run.iteration,
            "Inner iterations": counts.newton_steps,
            "Linesearch steps": counts.line_search_steps,
            "Augm. Lagr. values": counts.values,
            "Augm. Lagr. gradient": counts.gradients,
            "Augm. Lagr. hessian": counts.hessians,
        }
        outcome = None
        if run.verdict:
            outcome = results.settled(_OUTCOMES[run.verdict], self.options, run.iteration)
        return Standing(x, *duals, values, stats, outcome)

    def _least_penalty(self) -> float:
        return min(filter(None, self._run.least_penalties), default=0.0)


def _kept_penalties(previous: object) -> dict[str, float]:
    """The last penalties of the previous solve, for the options that they take the place of."""
    if not isinstance(previous, HandleSolvePennonReturnData):
        return {}
    values = (float(previous.rinfo[results.RINFO[label]]) for label in _PENALTIES)
    pairs = zip(("Init Value P", "Init Value Pmat"), values, strict=True)
    return {name: value for name, value in pairs if value}


def _controls(options: Options, kept: dict[str, float]) -> Controls:
    def rule(first: str, least: str, restriction: str) -> PenaltyRule:
        start = kept.get(first, options.real(first))
        return PenaltyRule(start, options.real(least), options.real(restriction))

    return Controls(
        precision_tolerance=options.real("Stop Tolerance 1"),
        optimality_tolerance=options.real("Stop Tolerance 2"),
        feasibility_tolerance=options.real("Stop Tolerance Feasibility"),
        max_iterations=options.integer("Outer Iteration Limit"),
        time_limit=options.real("Time Limit"),
        max_inner_iterations=options.integer("Inner Iteration Limit"),
        inner_tolerance=options.real("Inner Stop Tolerance"),
        strict_inner=options["Inner Stop Criteria"] == "Strict",
        line_search=str(options["Linesearch Mode"]),
        scalar=rule("Init Value P", "P Min", "U Update Restriction"),
        matrix=rule("Init Value Pmat", "Pmat Min", "Umat Update Restriction"),
        penalty_speed=options.integer("P Update Speed"),
        sparse={"Dense": False, "Sparse": True}.get(str(options["Hessian Density"])),
        save_memory=options["Preference"] == "Memory",
        split_equalities=options["Transform Constraints"] == "Equalities",
        detect_blocks=options["Presolve Block Detect"] == "Yes",
    )
