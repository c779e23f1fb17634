"""What the handle suite costs over `solve`: python -m tests.benchmarks.handles FILE"""

import argparse
import io
import statistics
import time

import numpy as np

import nagio
import sdpa
from sdpa import opt
from sdpa.solver import solve


def read_arrays(path):
    problem = sdpa.read(path)
    blocks = int(np.maximum(1, -problem.block_sizes).sum())
    with nagio.FileObjManager() as manager:
        unit = manager.open(path)
        return problem, opt.sdp_read_sdpa(unit, problem.nvar, blocks, problem.nnz, 0, manager)


def directly(problem):
    solution = solve(problem)
    return solution.objective, solution.iterations


def through_a_handle(data):
    """From handle_init to handle_free, with the default options, their log, and ``ua``."""
    manager = nagio.FileObjManager()
    manager.register_to_advunit(io.StringIO())
    sizes = data.blksizea
    handle = opt.handle_init(data.nvar)
    opt.handle_set_linobj(handle, data.cvec)
    opt.handle_set_linmatineq(handle, sizes.sum(), data.nnza, data.irowa, data.icola, data.a, sizes)
    ua = np.zeros((sizes * (sizes + 1) // 2).sum())
    result = opt.handle_solve_pennon(handle, np.zeros(data.nvar), 0, ua=ua, io_manager=manager)
    opt.handle_free(handle)
    return result.rinfo[0], int(result.stats[0])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--repeats", type=int, default=9)
    arguments = parser.parse_args()
    problem, data = read_arrays(arguments.file)
    ways = {"solve": lambda: directly(problem), "handle": lambda: through_a_handle(data)}
    outcomes = {name: way() for name, way in ways.items()}  # also warms both up
    seconds = {name: [] for name in ways}
    for _ in range(arguments.repeats):
        for name, way in ways.items():  # in turn, so that a slow spell hits both
            start = time.perf_counter()
            way()
            seconds[name].append(time.perf_counter() - start)
    medians = {name: statistics.median(times) for name, times in seconds.items()}
    for name, (objective, iterations) in outcomes.items():
        print(
            f"{name:7} {medians[name]:9.4f} s  {iterations} iterations  objective {objective:.8g}"
        )
    print(f"handle / solve: {medians['handle'] / medians['solve']:.3f}")


if __name__ == "__main__":
    main()
