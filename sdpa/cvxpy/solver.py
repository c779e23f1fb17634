"""The solver, behind CVXPY's interface for custom solvers."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar, NamedTuple

from cvxpy import settings as keys
from cvxpy.constraints import SOC, SvecPSD
from cvxpy.error import SolverError
from cvxpy.reductions import solution as their
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.utilities.psd_utils import TriangleKind

from nagio.errors import NagTypeError
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Reals
from sdpa.cvxpy.log import IterationLog
from sdpa.cvxpy.translation import ConeProgram
from sdpa.solution import Solution, Status
from sdpa.solver.interface import checked_settings, checked_tolerance
from sdpa.solver.model import Model, Settings, Start
from sdpa.solver.run import Run

STATUSES = {
    Status.optimal: keys.OPTIMAL,
    Status.near_optimal: keys.OPTIMAL_INACCURATE,
    Status.infeasible: keys.INFEASIBLE,
    Status.unbounded: keys.UNBOUNDED,
    Status.iteration_limit: keys.USER_LIMIT,
    Status.time_limit: keys.USER_LIMIT,
}
"""A stall is a SolverError instead, and Ctrl-C stays a KeyboardInterrupt."""

_TOLERANCES = {
    "tol_gap": "gap_tolerance",
    "tol_primal": "feasibility_tolerance",
    "tol_dual": "optimality_tolerance",
}
OPTIONS = ("tol", *_TOLERANCES, "max_iterations", "time_limit")
_FOR_CVXPY = ("use_quad_obj",)  # It reads this itself, and then passes it on.


class CvxpyAnswer(NamedTuple):
    """Our solution, with CVXPY's x, and with its z unless the problem is unbounded."""

    solution: Solution
    x: Reals
    z: Reals | None


class NAGIO(ConicSolver):  # type: ignore[misc]
    """The interior-point solver, for ``problem.solve(solver=NAGIO(), **options)``.

    It takes equalities, and linear, second-order and semidefinite cones. The options are `tol`,
    `max_iterations` and `time_limit`, as for `sdpa.solver.solve`. `tol_gap`, `tol_primal` and
    `tol_dual` each replace `tol` for one kind of error.
    """

    SUPPORTED_CONSTRAINTS: ClassVar = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, SvecPSD]
    PSD_TRIANGLE_KIND = TriangleKind.LOWER
    PSD_SQRT2_SCALING = False

    # CVXPY keeps a compiled problem for as long as the solver is equal to the last one.
    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "NAGIO"

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: object) -> str:
        return (
            "@misc{nagio,\n  title = {nagio: an interior-point solver for semidefinite programs}\n}"
        )

    def solve_via_data(
        self,
        data: Mapping[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: Mapping[str, Any] | None,
        solver_cache: dict[str, Any] | None = None,
    ) -> CvxpyAnswer:
        """Solve what `apply` made. With `warm_start`, the last solution in the cache is a hint."""
        with Reporter("sdpa.cvxpy.NAGIO") as reporter:
            settings, program = _settings(solver_opts or {}), ConeProgram(data)
            cache = {} if solver_cache is None else solver_cache
            log = IterationLog(reporter, data.get(keys.OFFSET, 0.0)) if verbose else None
            start = cache.get(self.name()) if warm_start else None
            if start and len(start.x) != len(program.model.cost):  # A parameter undid a tie.
                start = None
            solution, w = _solved(program.model, settings, start, log)
        if solution.status is Status.optimal:
            cache[self.name()] = Start(solution.x, solution.slack, solution.dual, w)
        return CvxpyAnswer(solution, program.variables(solution), program.multipliers(solution, w))

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """CVXPY's data for a conic solver, and the objective's constant with them."""
        data, inverse_data = super().apply(problem)
        data[keys.OFFSET] = float(inverse_data[keys.OFFSET])
        return data, inverse_data

    def invert(self, solution: CvxpyAnswer, inverse_data: Any) -> their.Solution:
        """The answer in CVXPY's terms. An infeasible problem's dual values are its certificate."""
        ours, x, z = solution
        if ours.status not in STATUSES:
            raise SolverError(f"Solver '{self.name()}' stalled: {ours.reason}.")
        facts = {
            keys.SOLVE_TIME: ours.seconds,
            keys.NUM_ITERS: ours.iterations,
            keys.EXTRA_STATS: ours,
        }
        duals = {}
        if z is not None:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            duals = utilities.get_dual_values(z, utilities.extract_dual_value, constraints)
        status = STATUSES[ours.status]
        if status not in keys.SOLUTION_PRESENT:
            return their.failure_solution(status, facts, duals)
        value = ours.objective + inverse_data[keys.OFFSET]
        return their.Solution(status, value, {inverse_data[self.VAR_ID]: x}, duals, facts)


def _settings(options: Mapping[str, Any]) -> Settings:
    for name in options:
        if name not in (*OPTIONS, *_FOR_CVXPY):
            raise NagTypeError(f"NAGIO has no option {name!r}. It has {', '.join(OPTIONS)}.")
    settings = checked_settings(
        options.get("tol", Settings.gap_tolerance),
        options.get("max_iterations", Settings.max_iterations),
        options.get("time_limit"),
    )
    tolerances: dict[str, Any] = {
        field: checked_tolerance(options[name], name)
        for name, field in _TOLERANCES.items()
        if name in options
    }
    return replace(settings, **tolerances)


def _solved(
    model: Model, settings: Settings, start: Start | None, log: IterationLog | None
) -> tuple[Solution, Reals]:
    run = Run(model, settings, start)
    if log:
        log.opening(model, run.presolve)
    while run.status is None:
        before = run.progress
        if run.step() is not before and log:
            log.iteration(run.progress)
    if run.status is Status.interrupted:
        raise KeyboardInterrupt
    solution, multipliers = run.result()
    if log:
        log.closing(solution)
    return solution, multipliers
