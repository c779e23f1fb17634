"""Whole calls of CVXPY's solve, beside Clarabel and SCS: python -m tests.benchmarks.cvxpy_models

Each call gets a new problem, so its time includes CVXPY's own work. All solvers get the same
tolerance. The error is the worse of the largest violation and the objective's relative distance
from that of a solve to 1e-10.
"""

import argparse
import resource
import time
import warnings

import cvxpy as cp
import numpy as np

from sdpa.cvxpy import NAGIO
from tests.sdpa.cvxpy import models

TOLERANCE = 1e-7
MODELS = {
    "max_cut": 70,
    "lyapunov": 40,
    "ground_state": 32,
    "nearest_correlation": 40,
    "sum_of_squares": 8,
}
SOLVERS = {
    "nagio": (NAGIO(), ["tol"]),
    "Clarabel": (cp.CLARABEL, ["tol_gap_abs", "tol_gap_rel", "tol_feas"]),
    "SCS": (cp.SCS, ["eps_abs", "eps_rel"]),
}


def timed(build, name, tolerance=TOLERANCE):
    problem, (solver, options) = build(), SOLVERS[name]
    began = time.perf_counter()
    problem.solve(solver=solver, **dict.fromkeys(options, tolerance))
    return time.perf_counter() - began, problem


def error(problem, optimum):
    violation = max(np.max(constraint.violation()) for constraint in problem.constraints)
    return max(violation, abs(problem.value - optimum) / (1 + abs(optimum)))


def compare(model, size, names, repeats):
    def build():
        return getattr(models, model)(size)

    with warnings.catch_warnings(action="ignore"):
        optimum = timed(build, "nagio", 1e-10)[1].value
    seconds = {}
    for name in names:
        runs = [timed(build, name) for _ in range(repeats)]
        seconds[name], problem = min(runs, key=lambda run: run[0])
        print(
            f"{model} {size}: {name:8} {seconds[name]:7.3f} s, error {error(problem, optimum):.0e},"
            f" {problem.solver_stats.num_iters} iterations, {problem.status};"
            f" nagio takes {seconds['nagio'] / seconds[name]:.3f} of that"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(MODELS))
    parser.add_argument("--size", type=int, help="in place of each model's own")
    parser.add_argument("--peers", nargs="*", choices=list(SOLVERS)[1:], default=list(SOLVERS)[1:])
    parser.add_argument("--repeats", type=int, default=3, help="the best of so many counts")
    options = parser.parse_args()
    for model in options.models or MODELS:
        compare(model, options.size or MODELS[model], ["nagio", *options.peers], options.repeats)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
