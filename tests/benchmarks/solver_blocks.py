"""How the time grows with the number of small blocks: python -m tests.benchmarks.solver_blocks

Each block of order 4 shares variables with its neighbours only, so the Schur matrix is banded, and
ten times the blocks should cost about ten times as much an iteration. A dense one would cost 1000.
"""

import argparse
import sys
from pathlib import Path

import sdpa
from sdpa.solver import solve
from tests.sdpa.solver import checks, generated

MOST_GROWTH = 15


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=2000)
    parser.add_argument("--save", type=Path, metavar="FOLDER", help="write the problems there")
    options = parser.parse_args()
    per_iteration = []
    for blocks in (options.blocks // 10, options.blocks):
        problem, optimum = generated.chain(0, blocks)
        if options.save:
            sdpa.write(problem, options.save / f"chain{blocks}.dat-s")
        solution = min((solve(problem) for _ in range(3)), key=lambda each: each.seconds)
        checks.assert_optimal(problem, solution, optimum)
        per_iteration.append(solution.seconds / solution.iterations)
        print(
            f"{blocks} blocks, {problem.nvar} variables: {solution.seconds:.3f} s, "
            f"{solution.iterations} iterations of {1000 * per_iteration[-1]:.1f} ms"
        )
    growth = per_iteration[1] / per_iteration[0]
    print(f"An iteration costs {growth:.1f} times as much.")
    return 0 if growth <= MOST_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
