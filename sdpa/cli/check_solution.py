"""nagio check --solution: how good another solver's solution is."""

import argparse
import math
from collections.abc import Sequence

from sdpa.cli.support import console
from sdpa.cli.support.loading import load_problem, load_solution
from sdpa.cli.usage import TOLERANCE
from sdpa.formats.problems.reader import Reading
from sdpa.solution import Solution, Status
from sdpa.solver import dimacs_errors

_MEASURES = (
    "residual of tr(A_i Y) = c_i",
    "negative eigenvalue of Y",
    "residual of the slack S",
    "negative eigenvalue of S",
    "gap between the objectives",
    "complementarity tr(S Y)",
)
_FAULTS = {"x is not feasible": (3, 4), "Y is not feasible": (1, 2), "the gap is open": (5, 6)}
_NEAR = 1000  # times the tolerance, as for the status near_optimal


def run(options: argparse.Namespace) -> int:
    reading = load_problem(options.files[0], only_sdpa_for="--solution")
    assert isinstance(reading, Reading)
    problem = reading.problem()
    solution = load_solution(options.solution, problem)
    errors = dimacs_errors(problem, solution)
    if solution.status is not Status.unknown:
        print(f"claimed status  {solution.status}")
    print(f"objective       {solution.objective:.10g}")
    if not math.isnan(solution.dual_objective):
        print(f"dual objective  {solution.dual_objective:.10g}")
    for number, (error, measure) in enumerate(zip(errors, _MEASURES, strict=True), 1):
        lacking = math.isnan(error) and solution.dual is None
        print(f"DIMACS error {number}  {'no dual' if lacking else f'{error:.2e}':<9}  {measure}")
    tolerance = options.tol or TOLERANCE
    print(f"verdict         {_verdict(solution, errors, tolerance)}")
    if not _meet(errors, tolerance) and (kind := _ray_kind(solution)):
        print(f"note            it looks like a certificate of {kind}, which is not judged here")
    passes = options.tol is None or _meet(errors, tolerance)
    return console.GOOD if passes else console.BAD_FILE


def _meet(errors: Sequence[float], tolerance: float) -> bool:
    return all(abs(error) <= tolerance for error in errors)


def _ray_kind(solution: Solution) -> str | None:
    """`nagio solve` scales a ray to tr(A_0 Y) = 1 or to c'x = -1, and leaves out the other half."""
    if math.isclose(solution.dual_objective, 1, rel_tol=1e-6) and not solution.x.any():
        return "infeasibility"
    if math.isclose(solution.objective, -1, rel_tol=1e-6) and solution.dual is None:
        return "unboundedness"
    return None


def _verdict(solution: Solution, errors: Sequence[float], tolerance: float) -> str:
    measured = (3, 4) if solution.dual is None else range(1, 7)
    sizes = {k: math.inf if math.isnan(errors[k - 1]) else abs(errors[k - 1]) for k in measured}
    worst = max(sizes.values())
    if worst <= tolerance and solution.dual is None:
        return f"feasible to {tolerance:g}; without the dual matrix Y, optimality cannot be shown"
    if worst <= tolerance:
        return f"optimal: all six errors are within {tolerance:g}"
    detail = f"the worst error is {worst:.1e}, and the tolerance {tolerance:g}"
    if worst <= _NEAR * tolerance:
        return f"nearly {'feasible' if solution.dual is None else 'optimal'}: {detail}"
    faults = [
        fault
        for fault, numbers in _FAULTS.items()
        if any(sizes.get(number, 0) > _NEAR * tolerance for number in numbers)
    ]
    return f"fails: {', '.join(faults)}; {detail}"
