"""nagio solve: a live table of the iterations, then the outcome."""

import argparse
from typing import Any

from sdpa.cli import console, plots
from sdpa.cli.loading import load_problem, load_solution, printing_warnings
from sdpa.formats.solutions.writer import write_solution
from sdpa.solution import Solution, Status
from sdpa.solver import Progress, solve

OUTCOMES = {
    Status.optimal: (0, "all six DIMACS errors meet the tolerance"),
    Status.near_optimal: (3, "the DIMACS errors are within 1000 times the tolerance"),
    Status.infeasible: (4, "no x is feasible; the dual matrix is the certificate"),
    Status.unbounded: (
        5,
        "no Y is feasible, so nothing bounds the objective; x is the certificate",
    ),
    Status.iteration_limit: (6, "this is the best iterate so far"),
    Status.time_limit: (7, "this is the best iterate so far"),
    Status.stalled: (8, "no more progress was possible; this is the best iterate"),
    Status.interrupted: (console.INTERRUPTED, "this is the best iterate so far"),
}

# The table's columns: a field of Progress, its heading, its width and its format.
_COLUMNS = (
    ("iteration", "iter", 4, "d"),
    ("objective", "objective", 15, ".7e"),
    ("dual_objective", "dual objective", 15, ".7e"),
    ("gap", "gap", 8, ".1e"),
    ("primal_infeasibility", "x infeas", 8, ".1e"),
    ("dual_infeasibility", "Y infeas", 8, ".1e"),
    ("seconds", "seconds", 8, ".2f"),
)
_MOST_SHOWN = 10  # values of x in the summary


def run(options: argparse.Namespace) -> int:
    console.require_writable(options.output)
    figure = plots.new_figure(options.plot)
    problem = load_problem(options.file).problem()
    start = None if options.start is None else load_solution(options.start, problem)
    history: list[Progress] = []
    to_standard_output = options.output == "-"

    def follow(progress: Progress) -> None:
        history.append(progress)
        if not (options.quiet or options.json or to_standard_output):
            _print_row(progress, with_heading=len(history) == 1)

    limits = {"max_iterations": options.max_iterations, "time_limit": options.time_limit}
    with printing_warnings(options.file):
        solution = solve(problem, tol=options.tol, start=start, callback=follow, **limits)
    try:
        if options.output is not None:
            write_solution(solution, console.target(options.output))
    finally:  # a full disk must not cost the user the result too
        if options.json:
            console.print_json(_facts(options.file, solution))
        elif not to_standard_output:
            print(_summary(solution))
    if figure:
        title = f"{console.shown(options.file)}: {solution.status}"
        plots.draw_convergence(figure, history, options.tol, title)
        plots.save(figure, options.plot)
    return OUTCOMES[solution.status][0]


def _print_row(progress: Progress, with_heading: bool) -> None:
    if with_heading:
        print(*(f"{heading:>{width}}" for _, heading, width, _ in _COLUMNS))
    cells = (f"{getattr(progress, field):{width}{style}}" for field, _, width, style in _COLUMNS)
    print(*cells, flush=True)


def _facts(name: str, solution: Solution) -> dict[str, Any]:
    return {
        "file": name,
        "status": solution.status.value,
        "objective": solution.objective,
        "dual_objective": solution.dual_objective,
        "dimacs": solution.dimacs,
        "iterations": solution.iterations,
        "seconds": solution.seconds,
        "x": solution.x.tolist(),
    }


def _summary(solution: Solution) -> str:
    rows = {"status": f"{solution.status}: {OUTCOMES[solution.status][1]}"}
    if solution.dimacs is not None:
        rows["objective"] = f"{solution.objective:.10g}"
        rows["dual objective"] = f"{solution.dual_objective:.10g}"
        if len(solution.x) <= _MOST_SHOWN:
            rows["x"] = " ".join(f"{value:.7g}" for value in solution.x)
        rows["DIMACS errors"] = " ".join(f"{error:.1e}" for error in solution.dimacs)
    rows["iterations"] = f"{solution.iterations}, in {solution.seconds:.2f} s"
    return "\n".join(f"{label:<16}{value}" for label, value in rows.items())
