"""nagio check --solution: how good another solver's solution is."""

import argparse
import math

from sdpa.cli import console
from sdpa.cli.loading import load_problem, load_solution
from sdpa.solution import Status
from sdpa.solver import dimacs_errors

_MEASURES = (
    "residual of tr(A_i Y) = c_i",
    "negative eigenvalue of Y",
    "residual of the slack S",
    "negative eigenvalue of S",
    "gap between the objectives",
    "complementarity tr(S Y)",
)


def run(options: argparse.Namespace) -> int:
    problem = load_problem(options.files[0]).problem()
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
    return console.GOOD
