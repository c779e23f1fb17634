"""The outcome of a solve, in terms that do not depend on the kind of problem."""

from collections.abc import Callable
from typing import Any, NamedTuple

from nagio.units import access
from sdpa.cli.solve.table import Row
from sdpa.cli.support import console
from sdpa.solution import Solution, Status

OUTCOMES = {
    Status.optimal: (0, "the errors meet the tolerance"),
    Status.near_optimal: (3, "the errors are within 1000 times the tolerance"),
    Status.infeasible: (4, "no x is feasible; the dual matrix Y is the certificate"),
    Status.unbounded: (5, "some x is feasible, and the objective has no bound; x is the ray"),
    Status.iteration_limit: (6, "this is the best iterate so far"),
    Status.time_limit: (7, "this is the best iterate so far"),
    Status.stalled: (8, "no more progress was possible; this is the best iterate"),
    Status.interrupted: (console.INTERRUPTED, "this is the best iterate so far"),
}
"""Each status's exit status, and what it means for a semidefinite program."""

_MOST_SHOWN = 10  # values of x in the summary


class Result(NamedTuple):
    """`end` is the table's last row, if there is a point. `rows` and `facts` are what this kind of
    problem adds to the summary and to the JSON, and `key` explains its terms.
    """

    solution: Solution
    meaning: str
    end: Row | None
    rows: dict[str, str]
    facts: dict[str, Any]
    key: str
    save: Callable[[access.FileSpec], None]


def print_summary(result: Result) -> None:
    solution = result.solution
    rows = {
        "status": f"{solution.status}: {result.meaning}",
        "reason": solution.reason,
        "presolve": solution.presolve,
    }
    if result.end:
        rows["objective"] = f"{solution.objective:.10g}"
        rows["dual objective"] = f"{solution.dual_objective:.10g}"
    is_ray = solution.status is Status.unbounded and solution.x.any()
    if (result.end or is_ray) and len(solution.x) <= _MOST_SHOWN:
        rows["x"] = " ".join(f"{value:.7g}" for value in solution.x)
    if result.end:
        rows |= result.rows
    rows["iterations"] = f"{solution.iterations}, in {solution.seconds:.2f} s"
    console.print_rows({label: text for label, text in rows.items() if text})
    if result.end:
        print(f"\n{result.key}")


def facts(name: str, result: Result) -> dict[str, Any]:
    solution = result.solution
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
        **result.facts,
    }
