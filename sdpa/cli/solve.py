"""nagio solve: a live table of the iterations, then the outcome."""

import argparse
import math
from contextlib import suppress
from typing import Any

from nagio.errors import NagException
from sdpa.cli.support import console, outputs, plots
from sdpa.cli.support.loading import load_problem, load_solution, printing_warnings
from sdpa.formats.problems.reader import Reading
from sdpa.formats.solutions.writer import write_solution
from sdpa.solution import Solution, Status
from sdpa.solver import Progress, solve

OUTCOMES = {
    Status.optimal: (0, "all six DIMACS errors meet the tolerance"),
    Status.near_optimal: (3, "the DIMACS errors are within 1000 times the tolerance"),
    Status.infeasible: (4, "no x is feasible; the dual matrix Y is the certificate"),
    Status.unbounded: (5, "some x is feasible, and the objective has no bound; x is the ray"),
    Status.iteration_limit: (6, "this is the best iterate so far"),
    Status.time_limit: (7, "this is the best iterate so far"),
    Status.stalled: (8, "no more progress was possible; this is the best iterate"),
    Status.interrupted: (console.INTERRUPTED, "this is the best iterate so far"),
}

# The table's columns after the first: a field of Progress, its heading, its width and its format.
_COLUMNS = (
    ("objective", "objective", 15, ".7e"),
    ("dual_objective", "dual objective", 15, ".7e"),
    ("gap", "gap", 8, ".1e"),
    ("primal_infeasibility", "x infeas", 8, ".1e"),
    ("dual_infeasibility", "Y infeas", 8, ".1e"),
    ("seconds", "seconds", 8, ".2f"),
)
_MOST_SHOWN = 10  # values of x in the summary
_KEY = """
Y is the dual matrix: the objective is c'x, and the dual objective tr(A_0 Y).
The DIMACS errors are relative: two each for Y's infeasibility, x's infeasibility and the gap."""


class _Table:
    """Prints the rows. If that fails, as after ``| head``, the result is still saved."""

    def __init__(self, shown: bool, must_go_on: bool) -> None:
        self.history: list[Progress] = []
        self.failure: OSError | None = None
        self._shown, self._must_go_on = shown, must_go_on

    def follow(self, progress: Progress) -> None:
        self.history.append(progress)
        if self._shown and not self.failure:
            try:
                _print_row(progress, with_heading=len(self.history) == 1)
            except OSError as failure:
                if not self._must_go_on:
                    raise
                self.failure = failure

    def end_with(self, solution: Solution) -> None:
        """The point that is returned is the best iterate, refined, and so not the last row's."""
        if self._shown and self.history and (errors := solution.dimacs):
            gap = max(abs(errors[4]), errors[5])
            objectives = solution.objective, solution.dual_objective
            figures = (*objectives, gap, errors[2], errors[0], math.nan, math.nan, solution.seconds)
            print(" end", *_cells(Progress(solution.iterations, *figures)))


def run(options: argparse.Namespace) -> int:
    outputs.require_writable(options.output)
    figure = plots.new_figure(options.plot)
    silent = options.json or options.output == "-"
    table = _Table(not (silent or options.quiet), must_go_on=bool(options.output or figure))
    with outputs.printing_apart_from(options.output):
        solution = _solve(options, table)
    try:
        if options.output is not None:
            write_solution(solution, console.target(options.output))
        if figure:
            title = f"{console.shown(options.file)}: {solution.status}"
            plots.draw_convergence(figure, table.history, options.tol, title)
            plots.save(figure, options.plot)
    except NagException:  # a full disk must not cost the user the result too
        with suppress(OSError):
            _report(options, table, solution)
        raise
    _report(options, table, solution)
    return OUTCOMES[solution.status][0]


def _solve(options: argparse.Namespace, table: _Table) -> Solution:
    reading = load_problem(options.file, only_sdpa_for="solve")
    assert isinstance(reading, Reading)
    problem = reading.problem()
    start = None if options.start is None else load_solution(options.start, problem)
    limits = {"max_iterations": options.max_iterations, "time_limit": options.time_limit}
    with printing_warnings(options.file):
        return solve(problem, tol=options.tol, start=start, callback=table.follow, **limits)


def _report(options: argparse.Namespace, table: _Table, solution: Solution) -> None:
    if table.failure:
        raise table.failure
    with outputs.printing_apart_from(options.output):
        if options.json:
            console.print_json(_facts(options.file, solution))
        elif options.output != "-":
            table.end_with(solution)
            console.print_rows(_summary(solution))
            if solution.dimacs is not None:
                print(_KEY)


def _print_row(progress: Progress, with_heading: bool) -> None:
    if with_heading:
        print("iter", *(f"{heading:>{width}}" for _, heading, width, _ in _COLUMNS))
    print(f"{progress.iteration:4d}", *_cells(progress), flush=True)


def _cells(progress: Progress) -> list[str]:
    return [f"{getattr(progress, field):{width}{style}}" for field, _, width, style in _COLUMNS]


def _facts(name: str, solution: Solution) -> dict[str, Any]:
    return {
        "file": name,
        "status": solution.status.value,
        "objective": solution.objective,
        "dual_objective": solution.dual_objective,
        "dimacs": solution.dimacs,
        "iterations": solution.iterations,
        "seconds": solution.seconds,
        "presolve": solution.presolve,
        "reason": solution.reason,
        "x": None if solution.status is Status.infeasible else solution.x.tolist(),
    }


def _summary(solution: Solution) -> dict[str, str]:
    rows = {
        "status": f"{solution.status}: {OUTCOMES[solution.status][1]}",
        "reason": solution.reason,
        "presolve": solution.presolve,
    }
    if solution.dimacs is not None:
        rows["objective"] = f"{solution.objective:.10g}"
        rows["dual objective"] = f"{solution.dual_objective:.10g}"
        if len(solution.x) <= _MOST_SHOWN:
            rows["x"] = " ".join(f"{value:.7g}" for value in solution.x)
        rows["DIMACS errors"] = " ".join(f"{error:.1e}" for error in solution.dimacs)
    rows["iterations"] = f"{solution.iterations}, in {solution.seconds:.2f} s"
    return {label: text for label, text in rows.items() if text}
