"""The solver's log, on the Print File and the Monitoring File."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import nagio
from nagio.units.messages.reporter import Reporter
from sdpa.opt.model.definition import Definition
from sdpa.opt.options.values import Options
from sdpa.opt.reports import listings, solution_tables
from sdpa.opt.solvers.outcome import CallEnding
from sdpa.opt.solvers.pennon import results
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData
from sdpa.opt.support import unit_output
from sdpa.opt.support.unit_output import labelled

STATUS_ONLY, WHOLE_LOG, DETAILED = 1, 2, 3
"""The levels at which the log grows."""

_RULE = "-" * 62
_ROWS_UNDER_A_HEADING = 15


class Column(NamedTuple):
    width: int
    style: str
    level: int = WHOLE_LOG


class LogLayout(NamedTuple):
    """What one method's log has. Measures and counts are labels of `results.RINFO` and `STATS`."""

    title: str
    columns: dict[str, Column]
    measures: tuple[str, ...]
    counts: dict[str, tuple[str, ...]]
    """By their heading, which may be empty."""
    is_nags: bool = False
    """NAG's has a blank before each line, and headings with bars, which are repeated."""


class PennonLog:
    """Writes each part of the log to the units whose level asks for it.

    The units are checked at once, so that no solve is wasted on a unit that is not there.
    """

    def __init__(self, options: Options, reporter: Reporter, layout: LogLayout) -> None:
        self._reporter, self._layout = reporter, layout
        self._levels = unit_output.log_levels(
            reporter,
            (options.integer("Print Level"), options.print_file(reporter.manager.advunit)),
            (options.integer("Monitoring Level"), options.integer("Monitoring File")),
        )

    def opening(self, problem: Definition, options: Options, presolve: str) -> None:
        """All that comes before the table. `options` has the solver's choices too."""
        for unit, _ in self._units(WHOLE_LOG):
            lines = [_RULE, f"E04SV, nagio {nagio.__version__}: {self._layout.title}", _RULE, ""]
            if options["Print Options"] == "Yes":
                lines += [*options.listing(self._reporter.manager.advunit), ""]
            lines += ["Problem Statistics", *listings.statistics(problem), ""]
            self._write([*lines, f"Presolve: {presolve}", ""] if presolve else lines, unit)

    def iteration(self, row: Mapping[str, float]) -> None:
        is_nags = self._layout.is_nags
        is_headed = row["it"] % _ROWS_UNDER_A_HEADING == 0 if is_nags else row["it"] == 0
        for unit, level in self._units(WHOLE_LOG):
            columns = {name: c for name, c in self._layout.columns.items() if c.level <= level}
            if is_headed:
                self._write(_barred_headings(columns) if is_nags else _headings(columns), unit)
            # A number that outgrows its column pushes the others along, and stays apart from them.
            cells = (f" {row[name]:{c.width - 1}{c.style}}" for name, c in columns.items())
            unit_output.write(["".join(cells)], unit, self._reporter)

    def closing(
        self, outcome: CallEnding, result: HandleSolvePennonReturnData, options: Options
    ) -> None:
        status = f"Status: {outcome.status}".splitlines()
        for unit, level in self._units(STATUS_ONLY):
            summary = self._summary(result, options)
            if level == STATUS_ONLY:
                self._write([*status, next(summary)], unit)
            else:
                self._write([_RULE, *status, _RULE, *summary], unit)

    def solution(
        self, problem: Definition, result: HandleSolvePennonReturnData, options: Options
    ) -> None:
        if (wanted := str(options["Print Solution"])) != "No":
            for unit, _ in self._units(STATUS_ONLY):
                self._write(solution_tables.lines(wanted, problem, *result[:4]), unit)

    def _units(self, least: int) -> list[tuple[int, int]]:
        return [(unit, level) for unit, level in self._levels.items() if level >= least]

    def _write(self, lines: Iterable[str], unit: int) -> None:
        margin = " " if self._layout.is_nags else ""
        unit_output.write((margin + line for line in lines), unit, self._reporter)

    def _summary(self, result: HandleSolvePennonReturnData, options: Options) -> Iterator[str]:
        errors = () if options["DIMACS Measures"] == "No" else results.DIMACS_ERRORS
        labels = *self._layout.measures, *errors
        # An infeasible or unbounded problem has no errors to measure, and zeros would mislead.
        for label in labels[:1] if abs(result.rinfo[0]) == float("inf") else labels:
            yield labelled(label, f"{result.rinfo[results.RINFO[label]]:.6E}")
        for heading, labels in self._layout.counts.items():
            if heading:
                yield f"  {heading}"
            for label in labels:
                indented = f"  {label}" if heading else label
                yield labelled(indented, int(result.stats[results.STATS[label]]))
        if (clock := options["Stats Time"]) != "No":
            label = "CPU time" if clock == "CPU" else "Wall clock time"
            yield labelled(f"{label} in seconds", f"{result.stats[results.SECONDS]:.3f}")


def _headings(columns: dict[str, Column]) -> list[str]:
    return ["".join(f"{name:>{column.width}}" for name, column in columns.items())]


def _barred_headings(columns: dict[str, Column]) -> list[str]:
    line = "|".join(f"{name:^{column.width - 1}}" for name, column in columns.items())
    return [_RULE, line.rstrip(), _RULE]
