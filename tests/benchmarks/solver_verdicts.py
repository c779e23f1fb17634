"""Planted answers in disguise, by the thousand: python -m tests.benchmarks.solver_verdicts"""

import argparse
import sys
from collections import Counter

from sdpa.solver.presolve.forms import choice
from tests.sdpa.solver.search.disguised import disguised, finish, grade, with_matrix_variables


def stated(seed):
    """A semidefinite program, solved as it is stated."""
    case = disguised(seed)
    solution = finish(case.model())[0]
    yield grade(case, solution), f"({', '.join(case.notes)}) {solution.status}; {solution.reason}"


def dual(seed):
    """The same with matrix variables, solved in the dual form whatever that costs."""
    choice.LEAST_GAIN = 1e-9
    case = disguised(seed)
    solution = finish(with_matrix_variables(case.model()))[0]
    yield grade(case, solution), f"({', '.join(case.notes)}) {solution.status}; {solution.reason}"


KINDS = {kind.__name__: kind for kind in (stated, dual)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", nargs="?", choices=KINDS, default="stated")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=5000, help="how many seeds")
    options = parser.parse_args()
    grades = Counter(solved=0, open=0, wrong=0)
    for seed in range(options.first, options.first + options.count):
        for mark, account in KINDS[options.kind](seed):
            grades[mark] += 1
            if mark != "solved":
                print(seed, mark, account)
    print(", ".join(f"{count} {mark}" for mark, count in grades.items()))
    sys.exit(grades["wrong"] > 0)


if __name__ == "__main__":
    main()
