"""Solves the problem of an SDPA file."""

import argparse
from functools import partial

from sdpa.cli.solve.result import OUTCOMES, Result
from sdpa.cli.solve.table import Row, Table
from sdpa.cli.support.loading import load_solution, printing_warnings
from sdpa.formats.solutions.writer import write_solution
from sdpa.problem import Problem
from sdpa.solver import solve

_KEY = """\
Y is the dual matrix: the objective is c'x, and the dual objective tr(A_0 Y).
The DIMACS errors are relative: two each for Y's infeasibility, x's infeasibility and the gap."""


def solved(problem: Problem, options: argparse.Namespace, table: Table) -> Result:
    start = None if options.start is None else load_solution(options.start, problem)
    limits = {"max_iterations": options.max_iterations, "time_limit": options.time_limit}
    with printing_warnings(options.file):
        solution = solve(problem, tol=options.tol, start=start, callback=table.follow, **limits)
    end, rows = None, {}
    if errors := solution.dimacs:
        objectives, gap = (
            (solution.objective, solution.dual_objective),
            max(abs(errors[4]), errors[5]),
        )
        end = Row(solution.iterations, *objectives, gap, errors[2], errors[0], solution.seconds)
        rows["DIMACS errors"] = " ".join(f"{error:.1e}" for error in errors)
    meaning = OUTCOMES[solution.status][1]
    return Result(solution, meaning, end, rows, {}, _KEY, partial(write_solution, solution))
