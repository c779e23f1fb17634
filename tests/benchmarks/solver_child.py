"""Reads and solves one file for tests.benchmarks.solver, and prints what that looks for."""

import resource
import sys
import time

import sdpa
from sdpa.solver import solve
from tests.sdpa.solver import checks

if __name__ == "__main__":
    began = time.perf_counter()
    problem = sdpa.read(sys.argv[1])
    solution = solve(problem)
    print("seconds", time.perf_counter() - began)
    print("peak", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    print("status", solution.status)
    if solution.dimacs:
        print("errors", checks.worst_error(problem, solution))
