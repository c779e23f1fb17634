"""Planted answers in disguise, by the thousand: python -m tests.benchmarks.solver_verdicts"""

import argparse
import sys
from collections import Counter

from sdpa.solver.presolve.forms import choice
from tests.sdpa.opt.solvers.highs_clarabel import test_scaling as scaling
from tests.sdpa.solver.search.disguised import disguised, finish, grade, with_matrix_variables

LP, SOCP = scaling.LP, scaling.SOCP
VERDICTS = 0, 51, 52  # The errno of an optimum, of an infeasible problem and of an unbounded one.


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


def _through_handles(seed, is_linear, solvers):
    """Each seed has three disguises for each solver. An unbounded LP gets a vast box as one."""
    model = scaling.Model(seed, is_linear)
    errno, optimum = model.by_scipy() if is_linear else scaling.outcome(SOCP, *model.handle())
    for solve in solvers if errno in VERDICTS else ():
        for number, disguise in enumerate(scaling.disguises(model, errno)):
            found, value = scaling.outcome(solve, *disguise)
            is_right = found == errno and (
                errno or abs(value - optimum) <= 1e-5 * (1 + abs(optimum))
            )
            yield (
                _mark(found, is_right),
                f"{solve.__name__}, disguise {number}: {found}, not {errno}",
            )
        if errno == 52 and is_linear:
            bound = 10 ** model.random.uniform(6, 25)
            found, value = scaling.outcome(solve, *model.handle(decades=20, idle=bound))
            is_right = found == 0 and abs(value / model.boxed_optimum(bound) - 1) <= 1e-5
            yield _mark(found, is_right), f"{solve.__name__}, bound {bound:.0e}: {found}, not 0"


def _mark(errno, is_right):
    return "solved" if is_right else "wrong" if errno in VERDICTS else "open"


def linear(seed):
    """A linear program, by HiGHS and by Clarabel. The truth is SciPy's on the undisguised one."""
    return _through_handles(seed, True, [LP, SOCP])


def cone(seed):
    """A cone or quadratic program. The truth is Clarabel's on the undisguised one."""
    return _through_handles(seed, False, [SOCP])


KINDS = {kind.__name__: kind for kind in (stated, dual, linear, cone)}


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
