"""Seeded problems of many shapes. Those that are built around a solution come with its value."""

import itertools

import numpy as np

from sdpa import Problem


def from_entries(cost, block_sizes, entries):
    """A problem from (matrix, row, column, value), zero-based over the whole matrix."""
    matrix, row, column, value = np.array(sorted(entries, key=lambda entry: entry[0])).T
    counts = np.bincount(matrix.astype(int), minlength=len(cost) + 1)
    rows, columns = np.sort([row, column], axis=0).astype(int) + 1
    return Problem(cost, block_sizes, counts, rows, columns, value)


def symmetric(rng, size, density=1.0):
    """A random block: a vector if the size is negative."""
    if size < 0:
        return rng.normal(size=-size) * (rng.random(-size) < density)
    upper = np.triu(rng.normal(size=(size, size)) * (rng.random((size, size)) < density))
    return upper + upper.T


def complementary_pair(rng, size, unused=0):
    """S and Y with S Y = 0. `unused` eigenvalues are zero in both."""
    order = abs(size)
    rank = rng.integers(1, max(order - unused, 2))
    values = rng.uniform(0.5, 2, order) * (np.arange(order) < order - unused)
    slack, dual = values * (np.arange(order) >= rank), values * (np.arange(order) < rank)
    if size < 0:
        return slack, dual
    basis = np.linalg.qr(rng.normal(size=(order, order)))[0]
    return tuple((half := basis * part @ basis.T / 2) + half.T for part in (slack, dual))


def around_solution(rng, matrices, sizes, unused=0):
    """c, then A_0 and the given matrices, then the optimum."""
    slack, dual = zip(*(complementary_pair(rng, size, unused) for size in sizes), strict=True)
    x = rng.normal(size=len(matrices))
    constant = [
        sum(value * matrix[block] for value, matrix in zip(x, matrices, strict=True)) - slack[block]
        for block in range(len(sizes))
    ]
    cost = np.array([sum(map(np.vdot, matrix, dual)) for matrix in matrices])
    return cost, [constant, *matrices], float(cost @ x)


def planted(seed, sizes=(8, 5, -6), count=15, density=0.5, unused=0):
    rng = np.random.default_rng(seed)
    matrices = [[symmetric(rng, size, density) for size in sizes] for _ in range(count)]
    cost, matrices, optimum = around_solution(rng, matrices, sizes, unused)
    return Problem.from_matrices(cost, matrices), optimum


def linear(seed):
    return planted(seed, sizes=(-60,), count=20, density=0.3)


def degenerate(seed):
    """No solution is strictly complementary."""
    return planted(seed, sizes=(10, -8), count=20, unused=2)


def many_small_blocks(seed):
    return planted(seed, sizes=(2, 3, 1, 4) * 8, count=30, density=0.3)


def badly_scaled(seed, decades=4):
    """Variables, rows and both objectives are scaled over many powers of ten."""
    rng = np.random.default_rng(seed)
    sizes = (8, 5, -6)
    matrices = [[symmetric(rng, size, 0.6) for size in sizes] for _ in range(15)]
    cost, matrices, optimum = around_solution(rng, matrices, sizes)
    scales = 10 ** rng.uniform(-decades, decades, len(cost) + 2)
    rows = [10 ** rng.uniform(-decades / 2, decades / 2, abs(size)) for size in sizes]
    factors = [d * d if size < 0 else np.outer(d, d) for d, size in zip(rows, sizes, strict=True)]
    matrices = [
        [scale * block * factor for block, factor in zip(matrix, factors, strict=True)]
        for scale, matrix in zip(scales, matrices, strict=False)
    ]
    cost = cost * scales[1:-1] * scales[-1]
    return Problem.from_matrices(cost, matrices), optimum * scales[0] * scales[-1]


def dependent(seed):
    """Some matrices are combinations of others, and one is zero."""
    rng = np.random.default_rng(seed)
    sizes = (7, -5)
    matrices = [[symmetric(rng, size, 0.5) for size in sizes] for _ in range(10)]
    for first, second in rng.integers(10, size=(4, 2)):
        pairs = zip(matrices[first], matrices[second], strict=True)
        matrices.append([0.3 * one - 1.7 * other for one, other in pairs])
    matrices.insert(3, [symmetric(rng, size, 0.0) for size in sizes])
    cost, matrices, optimum = around_solution(rng, matrices, sizes)
    return Problem.from_matrices(cost, matrices), optimum


def no_interior(seed):
    """Equalities are written as pairs of inequalities, as modelling tools do."""
    rng = np.random.default_rng(seed)
    matrices = [[symmetric(rng, 10, 0.5)] for _ in range(25)]
    slack, dual = complementary_pair(rng, 10)
    x, rows, forces = rng.normal(size=25), rng.normal(size=(25, 8)), rng.normal(size=8)
    constant = [sum(v * matrix[0] for v, matrix in zip(x, matrices, strict=True)) - slack]
    cost = np.array([np.vdot(matrix[0], dual) for matrix in matrices]) + rows @ forces
    for matrix, row in zip([constant, *matrices], [x @ rows, *rows], strict=True):
        matrix.append(np.concatenate([row, -row]))
    return Problem.from_matrices(cost, [constant, *matrices]), float(cost @ x)


def infeasible(seed, sizes=(8, -4), count=10):
    """Some Y > 0 has tr(A_i Y) = 0 and tr(A_0 Y) = 1."""
    rng = np.random.default_rng(seed)
    ray = [sum(complementary_pair(rng, size)) for size in sizes]
    length = sum(map(np.vdot, ray, ray))
    matrices = []
    for wanted in [1] + [0] * count:
        blocks = [symmetric(rng, size) for size in sizes]
        excess = (sum(map(np.vdot, blocks, ray)) - wanted) / length
        matrices.append([block - excess * part for block, part in zip(blocks, ray, strict=True)])
    inside = [sum(complementary_pair(rng, size)) for size in sizes]
    cost = [sum(map(np.vdot, matrix, inside)) for matrix in matrices[1:]]
    return Problem.from_matrices(cost, matrices)


def unbounded(seed, sizes=(8, -4), count=10):
    """x = 0 is feasible, and along some ray the slack grows while the cost falls."""
    rng = np.random.default_rng(seed)
    ray, cost = rng.uniform(0.5, 2, count), rng.normal(size=count)
    matrices = [[symmetric(rng, size) for size in sizes] for _ in range(count)]
    for block, size in enumerate(sizes):
        others = sum(v * matrix[block] for v, matrix in zip(ray[1:], matrices[1:], strict=True))
        matrices[0][block] = (complementary_pair(rng, size)[1] - others) / ray[0]
    cost -= ray * (cost @ ray + 1) / (ray @ ray)
    constant = [-sum(complementary_pair(rng, size)) for size in sizes]
    return Problem.from_matrices(cost, [constant, *matrices])


def random_edges(seed, order, degree):
    rng = np.random.default_rng(seed)
    return np.argwhere(np.triu(rng.random((order, order)) < degree / order, 1)).tolist()


def laplacian_entries(order, edges, scale):
    degrees = np.bincount(np.ravel(edges), minlength=order)
    diagonal = [(0, i, i, scale * degree) for i, degree in enumerate(degrees)]
    return diagonal + [(0, i, j, -scale) for i, j in edges]


def maximum_cut(seed, order=150, degree=4):
    """A sparse slack."""
    entries = laplacian_entries(order, random_edges(seed, order, degree), 0.25)
    return from_entries(np.ones(order), [order], entries + [(i + 1, i, i, 1) for i in range(order)])


def partition(seed, order=60, degree=5):
    """A dense matrix of rank one, and no positive definite Y."""
    entries = laplacian_entries(order, random_edges(seed, order, degree), -0.25)
    entries += [(1, i, j, 1) for i, j in itertools.combinations_with_replacement(range(order), 2)]
    entries += [(i + 2, i, i, 1) for i in range(order)]
    return from_entries([0] + [1] * order, [order], entries)


def lovasz(order, edges):
    """The Lovász number of a graph: many variables for the order of the block."""
    entries = [(0, i, j, 1) for i, j in itertools.combinations_with_replacement(range(order), 2)]
    entries += [(1, i, i, 1) for i in range(order)]
    entries += [(k + 2, i, j, 1) for k, (i, j) in enumerate(edges)]
    return from_entries([1] + [0] * len(edges), [order], entries)


def lyapunov(seed, order=12):
    """Minimise tr(P) with -(A'P + P A) >= I: each matrix fills two rows and their mirrors."""
    rng = np.random.default_rng(seed)
    system = rng.normal(size=(order, order))
    system -= (np.linalg.eigvals(system).real.max() + 0.1) * np.eye(order)
    cost, matrices = [], [[np.eye(order), np.zeros((order, order))]]
    for i, j in itertools.combinations_with_replacement(range(order), 2):
        unit = np.zeros((order, order))
        unit[i, j] = unit[j, i] = 1
        cost.append(float(i == j))
        matrices.append([-(system.T @ unit + unit @ system), unit])
    operator = np.kron(np.eye(order), system.T) + np.kron(system.T, np.eye(order))
    optimum = np.linalg.solve(operator, -np.eye(order).ravel()).reshape(order, order).trace()
    return Problem.from_matrices(cost, matrices), float(optimum)


def chain(seed, blocks, order=4):
    """Small blocks, each sharing variables with its neighbours only: a sparse Schur matrix."""
    rng = np.random.default_rng(seed)
    x, cost, entries = rng.normal(size=3 * blocks + 3), np.zeros(3 * blocks + 3), []
    rows, columns = np.triu_indices(order)
    for block in range(blocks):
        slack, dual = complementary_pair(rng, order)
        variables = np.arange(3 * block, 3 * block + 6)
        matrices = np.array([symmetric(rng, order) for _ in variables])
        cost[variables] += np.tensordot(matrices, dual)
        constant = np.tensordot(x[variables], matrices, 1) - slack
        places = block * order + rows, block * order + columns
        for number, matrix in zip([0, *(variables + 1)], [constant, *matrices], strict=True):
            entries += zip(itertools.repeat(number), *places, matrix[rows, columns])
    return from_entries(cost, [order] * blocks, entries), float(cost @ x)
