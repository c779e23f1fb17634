"""Many small solves, through a handle and by Clarabel itself: python -m tests.benchmarks.portfolios

Each is a long-only portfolio of 30 assets, with its own covariance. "qp" trades return against
variance, and "qcqp" maximises the return under a limit on the variance.
"""

import argparse
import time

import clarabel
import numpy as np
from scipy import sparse

from sdpa import opt

N = 30
UPPER = np.triu_indices(N)
ASSETS, ONES = np.arange(1, N + 1), np.ones(N)
BUDGET_AND_SIGNS = np.vstack([ONES, -np.eye(N)])
RIGHT_SIDE = np.r_[1.0, np.zeros(N)]
RISK = 0.3
TURN = 200  # the two ways take turns, so that a change in the machine's speed meets both


def generated(count):
    random = np.random.default_rng(0)
    for _ in range(count):
        history = random.normal(size=(2 * N, N))
        yield random.uniform(0, 0.5, N), np.cov(history, rowvar=False)


def through_a_handle(kind, gains, covariance):
    handle = opt.handle_init(N)
    entries = UPPER[0] + 1, UPPER[1] + 1, 2 * covariance[UPPER]
    if kind == "qp":
        opt.handle_set_quadobj(handle, ASSETS, -gains, *entries)
    else:
        opt.handle_set_linobj(handle, -gains)
        opt.handle_set_qconstr(handle, -(RISK**2), 0, None, None, *entries)
    opt.handle_set_simplebounds(handle, 0 * ONES, 1e20 * ONES)
    opt.handle_set_linconstr(handle, 1.0, 1.0, np.ones(N, int), ASSETS, ONES)
    opt.handle_opt_set(handle, "Print File = -1")
    result = opt.handle_solve_socp_ipm(handle)
    opt.handle_free(handle)
    return result.rinfo[0]


def directly(kind, gains, covariance):
    cones = [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(N)]
    if kind == "qp":
        p, a, b = np.triu(2 * covariance), BUDGET_AND_SIGNS, RIGHT_SIDE
    else:
        factor = np.linalg.cholesky(covariance).T
        p, a = np.zeros((N, N)), np.vstack([BUDGET_AND_SIGNS, 0 * ONES, -factor])
        b = np.concatenate([RIGHT_SIDE, [RISK], 0 * ONES])
        cones.append(clarabel.SecondOrderConeT(N + 1))
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solver = clarabel.DefaultSolver(
        sparse.csc_array(p), -gains, sparse.csc_array(a), b, cones, settings
    )
    return solver.solve().obj_val


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=4000)
    problems = list(generated(parser.parse_args().count))
    for kind in "qp", "qcqp":
        objectives = {way: [] for way in (directly, through_a_handle)}
        seconds = dict.fromkeys(objectives, 0.0)
        through_a_handle(kind, *problems[0])  # loads the adapter
        for first in range(0, len(problems), TURN):
            for way, found in objectives.items():
                start = time.perf_counter()
                found += [way(kind, *problem) for problem in problems[first : first + TURN]]
                seconds[way] += time.perf_counter() - start
        ours, theirs = seconds[through_a_handle], seconds[directly]
        print(
            f"{kind}: {len(problems)} solves take {ours:.2f} s through a handle and {theirs:.2f} s "
            f"directly, a ratio of {ours / theirs:.2f}. "
            f"The objectives differ by at most {np.ptp([*objectives.values()], axis=0).max():.0e}."
        )


if __name__ == "__main__":
    main()
