"""The log of the LP and SOCP solvers, on the Print File and the Monitoring File."""

import math
from collections.abc import Callable, Iterable, Iterator

import nagio
from nagio.support.text import printable
from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.definition import Definition
from sdpa.opt.options.values import Options
from sdpa.opt.reports import listings, solution_tables
from sdpa.opt.solvers.highs_clarabel.engines.protocol import EngineProgress
from sdpa.opt.solvers.highs_clarabel.program import ConicPoint
from sdpa.opt.solvers.highs_clarabel.verdict import EngineVerdict
from sdpa.opt.solvers.outcome import CallEnding
from sdpa.opt.support import unit_output
from sdpa.opt.support.solver_names import Solver

STATUS_ONLY, WHOLE_LOG, ENGINES_OWN = 1, 2, 3
"""The levels at which the log grows."""

_RULE = "-" * 70
_TITLES = {
    Solver.lp_ipm: "E04MT, Interior point method for LP problems",
    Solver.socp_ipm: "E04PT, Interior point method for SOCP problems",
}
_COLUMNS = {
    "HiGHS": {"optim": "dual_infeasibility", "feas": "primal_infeasibility", "compl": "gap"},
    "Clarabel": {"p.inf": "primal_infeasibility", "d.inf": "dual_infeasibility", "d.gap": "gap"},
}
_ERRORS = {
    "Absolute primal infeasibility": "primal_residual",
    "Relative primal infeasibility": "primal_infeasibility",
    "Absolute dual infeasibility": "dual_residual",
    "Relative dual infeasibility": "dual_infeasibility",
    "Absolute complementarity gap": "absolute_gap",
    "Relative complementarity gap": "gap",
}


class EngineLog:
    """Writes each part of the log to the units whose level asks for it."""

    def __init__(self, solver: Solver, engine: str, options: Options, reporter: Reporter) -> None:
        self._solver, self._engine = solver, engine
        self._options, self._reporter = options, reporter
        self._levels = unit_output.log_levels(
            reporter,
            (options.integer("Print Level"), options.print_file(reporter.manager.advunit)),
            (options.integer("Monitoring Level"), options.integer("Monitoring File")),
        )
        self.level = max(self._levels.values(), default=0)
        self._has_heading = False

    def opening(self, problem: Definition) -> None:
        engine = f"nagio {nagio.__version__}, on {self._engine}"
        self._write(STATUS_ONLY, lambda: [_RULE, _TITLES[self._solver], engine, _RULE])
        if self._options["Print Options"] == "Yes":
            advunit = self._reporter.manager.advunit
            self._write(WHOLE_LOG, lambda: ["", *self._options.listing(advunit, self._solver)])
        self._write(
            WHOLE_LOG, lambda: ["", "Problem Statistics", *listings.statistics(problem), ""]
        )

    def iteration(self, progress: EngineProgress) -> None:
        columns = _COLUMNS[self._engine]
        if not self._has_heading:
            heading = "  it|     pobj    |     dobj    |" + "|".join(f"{n:^9}" for n in columns)
            self._write(WHOLE_LOG, lambda: [_RULE, heading, _RULE])
            self._has_heading = True
        errors = "".join(f"{getattr(progress, field):10.2E}" for field in columns.values())
        row = f"{progress.iteration:4d}{progress.objective:14.5E}{progress.dual_objective:14.5E}"
        self._write(WHOLE_LOG, lambda: [row + errors])

    def engine_line(self, line: str) -> None:
        self._write(ENGINES_OWN, lambda: [f"{self._engine}: {printable(line)}"])

    def closing(self, outcome: CallEnding, verdict: EngineVerdict, seconds: float) -> None:
        self._write(STATUS_ONLY, lambda: [_RULE, f"Status: {outcome.status}", _RULE])
        self._write(STATUS_ONLY, lambda: _objectives(verdict))
        self._write(WHOLE_LOG, lambda: self._summary(verdict, seconds))

    def solution(self, problem: Definition, point: ConicPoint) -> None:
        """The whole of the user's problem and point, disabled parts included."""
        wanted = str(self._options["Print Solution"])
        if wanted != "No":
            self._write(STATUS_ONLY, lambda: solution_tables.lines(wanted, problem, *point))

    def _summary(self, verdict: EngineVerdict, seconds: float) -> Iterator[str]:
        if not math.isinf(verdict.measures.objective):  # there is no point to measure
            for label, field in _ERRORS.items():
                yield _labelled(label, f"{getattr(verdict.measures, field):.6E}")
        yield _labelled("Iterations", verdict.iterations)
        if (clock := self._options["Stats Time"]) != "No":
            label = "CPU time" if clock == "CPU" else "Wall clock time"
            yield _labelled(f"{label} in seconds", f"{seconds:.3f}")

    def _write(self, least: int, lines: Callable[[], Iterable[str]]) -> None:
        for unit, level in self._levels.items():
            if level >= least:
                unit_output.write(lines(), unit, self._reporter)


def _labelled(label: str, value: object) -> str:
    return f"{label:<32}{value!s:>15}"


def _objectives(verdict: EngineVerdict) -> Iterator[str]:
    yield _labelled("Final primal objective value", f"{verdict.measures.objective:.6E}")
    yield _labelled("Final dual objective value", f"{verdict.measures.dual_objective:.6E}")
