"""The solver's log, on the Print File and the Monitoring File."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import nagio
from nagio.units.messages import Reporter
from sdpa.opt.model.definition import Definition
from sdpa.opt.options.values import Options
from sdpa.opt.reports import listings
from sdpa.opt.solvers.pennon import results
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData, Outcome
from sdpa.opt.support import unit_output
from sdpa.opt.support.unit_output import labelled
from sdpa.solver.progress import Progress

STATUS_ONLY, WHOLE_LOG, DETAILED = 1, 2, 3
"""The levels at which the log grows."""

_RULE = "-" * 62


class _Column(NamedTuple):
    field: str
    width: int
    style: str
    level: int


_COLUMNS = {
    "it": _Column("iteration", 4, "d", WHOLE_LOG),
    "objective": _Column("objective", 15, ".6E", WHOLE_LOG),
    "dual objective": _Column("dual_objective", 15, ".6E", DETAILED),
    "optimality": _Column("dual_infeasibility", 12, ".2E", WHOLE_LOG),
    "feasibility": _Column("primal_infeasibility", 12, ".2E", WHOLE_LOG),
    "gap": _Column("gap", 10, ".2E", WHOLE_LOG),
    "step": _Column("primal_step", 6, ".3f", DETAILED),
    "dual step": _Column("dual_step", 10, ".3f", DETAILED),
}


class Log:
    """Writes each part of the log to the units whose level asks for it.

    The units are checked at once, so that no solve is wasted on a unit that is not there.
    """

    def __init__(self, options: Options, reporter: Reporter) -> None:
        self._options = options
        self._reporter = reporter
        requests = [
            (options.integer("Print Level"), options.print_file(reporter.manager.advunit)),
            (options.integer("Monitoring Level"), options.integer("Monitoring File")),
        ]
        # A unit that is named twice gets one log, at the higher level.
        self._levels = {unit: level for level, unit in sorted(requests) if level and unit >= 0}
        for unit in self._levels:
            unit_output.check_unit(unit, reporter)

    def opening(self, problem: Definition, options: Options) -> None:
        """All that comes before the first iteration. `options` has the solver's choices too."""
        for unit, level in self._units(WHOLE_LOG):
            lines = [_RULE, f"nagio {nagio.__version__}: interior-point SDP solver", _RULE, ""]
            if options["Print Options"] == "Yes":
                lines += [*options.listing(self._reporter.manager.advunit), ""]
            lines += ["Problem Statistics", *listings.statistics(problem), ""]
            headings = (f"{name:>{column.width}}" for name, column in _columns(level).items())
            unit_output.write([*lines, " ".join(headings)], unit, self._reporter)

    def iteration(self, progress: Progress) -> None:
        for unit, level in self._units(WHOLE_LOG):
            cells = (
                f"{getattr(progress, column.field):{column.width}{column.style}}"
                for column in _columns(level).values()
            )
            unit_output.write([" ".join(cells)], unit, self._reporter)

    def closing(self, outcome: Outcome, result: HandleSolvePennonReturnData) -> None:
        status = f"Status: {outcome.status}"
        for unit, level in self._units(STATUS_ONLY):
            summary = self._summary(result)
            if level == STATUS_ONLY:
                lines = [status, next(summary)]
            else:
                lines = [_RULE, status, _RULE, *summary]
            unit_output.write(lines, unit, self._reporter)

    def _units(self, least: int) -> list[tuple[int, int]]:
        return [(unit, level) for unit, level in self._levels.items() if level >= least]

    def _summary(self, result: HandleSolvePennonReturnData) -> Iterator[str]:
        errors = {} if self._options["DIMACS Measures"] == "No" else results.DIMACS_ERRORS
        measures = itertools.chain(results.MEASURES.items(), errors.items())
        # An infeasible or unbounded problem has no errors to measure, and zeros would mislead.
        is_measured = abs(result.rinfo[0]) != float("inf")
        for label, index in itertools.islice(measures, None if is_measured else 1):
            yield labelled(label, f"{result.rinfo[index]:.6E}")
        yield labelled("Outer iterations", int(result.stats[results.OUTER_ITERATIONS]))
        if (clock := self._options["Stats Time"]) != "No":
            label = "CPU time" if clock == "CPU" else "Wall clock time"
            yield labelled(f"{label} in seconds", f"{result.stats[results.SECONDS]:.3f}")


def _columns(level: int) -> dict[str, _Column]:
    return {name: column for name, column in _COLUMNS.items() if column.level <= level}
