"""Measures solutions from first principles. It shares no code with the solver."""

import numpy as np


def _places(problem):
    """For each entry: its matrix, its block, and its row and column within that."""
    ends = np.cumsum(np.abs(problem.block_sizes))
    block = np.searchsorted(ends, problem.irowa)
    first = ends[block] - np.abs(problem.block_sizes[block]) + 1
    matrix = np.repeat(np.arange(problem.nvar + 1), problem.nnza)
    return matrix, block, problem.irowa - first, problem.icola - first


def combination(problem, weights):
    """The blocks of sum weights[i] A_i, with i from 0."""
    matrix, block, row, column = _places(problem)
    values, blocks = np.asarray(weights)[matrix] * problem.a, []
    for number, size in enumerate(problem.block_sizes):
        own = block == number
        if size < 0:
            blocks.append(np.bincount(row[own], values[own], -size))
        else:
            upper = np.bincount(row[own] * size + column[own], values[own], size**2)
            upper = upper.reshape(size, size)
            blocks.append(upper + np.triu(upper, 1).T)
    return blocks


def traces(problem, blocks):
    """tr(A_i Y), with i from 0."""
    matrix, block, row, column = _places(problem)
    picked = np.zeros(problem.nnz)
    for number, values in enumerate(blocks):
        own = block == number
        picked[own] = values[row[own]] if values.ndim == 1 else values[row[own], column[own]]
    return np.bincount(matrix, picked * problem.a * (1 + (row != column)), problem.nvar + 1)


def violation(blocks):
    """How far the least eigenvalue is below zero."""
    spectra = (block if block.ndim == 1 else np.linalg.eigvalsh(block) for block in blocks)
    return max(0.0, -min(spectrum.min() for spectrum in spectra))


def dimacs(problem, x, dual, slack=None):
    """The six errors. By default the slack is worked out from x."""
    exact = combination(problem, np.append(-1, x))
    slack = exact if slack is None else slack
    products, objective = traces(problem, dual), problem.cvec @ x
    b = 1 + np.abs(problem.cvec).max()
    d = 1 + np.abs(problem.a[: problem.nnza[0]]).max(initial=0)
    g = 1 + abs(objective) + abs(products[0])
    return np.array(
        [
            np.linalg.norm(products[1:] - problem.cvec) / b,
            violation(dual) / b,
            np.sqrt(sum(((a - s) ** 2).sum() for a, s in zip(exact, slack, strict=True))) / d,
            violation(slack) / d,
            (objective - products[0]) / g,
            sum(map(np.vdot, slack, dual)) / g,
        ]
    )


def worst_error(problem, solution):
    """The largest DIMACS error, from x and the dual matrix alone."""
    return float(np.abs(dimacs(problem, solution.x, solution.dual)).max())


def assert_optimal(problem, solution, optimum=None, tol=1e-7):
    assert solution.status == "optimal"
    assert worst_error(problem, solution) <= 1.01 * tol
    if optimum is not None:
        assert abs(solution.objective - optimum) <= 2e-5 * (1 + abs(optimum))


def assert_certificate(problem, solution, status, tol=1e-8):
    assert solution.status == status
    if status == "infeasible":
        products = traces(problem, solution.dual)
        assert abs(products[0] - 1) < 1e-6
        assert np.linalg.norm(products[1:]) < tol
        assert violation(solution.dual) < tol / 100
    else:
        assert abs(problem.cvec @ solution.x + 1) < 1e-6
        assert violation(combination(problem, np.append(0, solution.x))) < tol
