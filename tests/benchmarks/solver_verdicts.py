"""Planted answers in disguise, by the thousand: python -m tests.benchmarks.solver_verdicts"""

import argparse
import sys
from collections import Counter

from tests.sdpa.solver.search.disguised import disguised, finish, grade


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=5000)
    options = parser.parse_args()
    grades = Counter(solved=0, open=0, wrong=0)
    for seed in range(options.first, options.first + options.count):
        case = disguised(seed)
        solution = finish(case.model())[0]
        grades[mark := grade(case, solution)] += 1
        if mark != "solved":
            print(f"{seed} {mark} ({', '.join(case.notes)}): {solution.status}; {solution.reason}")
    print(", ".join(f"{count} {mark}" for mark, count in grades.items()))
    sys.exit(grades["wrong"] > 0)


if __name__ == "__main__":
    main()
