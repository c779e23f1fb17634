"""Puts the bilinear test problems into handles, and checks a result with NumPy alone."""

import numpy as np
from numpy.testing import assert_allclose

from sdpa import opt
from tests.sdpa.opt.solvers.highs_clarabel.twin import triplets
from tests.sdpa.opt.support import with_options


def handle_of(case, *options, log=False):
    n = len(case.cost)
    handle = opt.handle_init(n)
    if case.hessian is None:
        opt.handle_set_linobj(handle, case.cost)
    else:
        opt.handle_set_quadobj(
            handle, np.arange(n) + 1, case.cost, *triplets(np.triu(case.hessian))
        )
    opt.handle_set_simplebounds(handle, *case.limits())
    if case.equalities:
        E, f = map(np.asarray, case.equalities)
        opt.handle_set_linconstr(handle, f, f, *triplets(E))
    entries, first = case.entries(), 0
    for order in case.sizes():
        i, j, row, column, value = (
            e[(first <= entries[2]) & (entries[2] < first + order)] for e in entries
        )
        places, first = (row - first + 1, column - first + 1), first + order
        _add_block(handle, n, order, i, j, [*places, np.where(j == 0, -value, value)])
    return with_options(handle, *options, *([] if log else ["Print File = -1"]))


def _add_block(handle, n, order, i, j, arrays):
    block, linear = 0, np.flatnonzero(i == 0)
    if len(linear):
        linear = linear[np.argsort(j[linear], kind="stable")]
        counts = np.bincount(j[linear], minlength=n + 1)
        block = opt.handle_set_linmatineq(handle, order, counts, *(t[linear] for t in arrays))
    if len(products := np.flatnonzero(i)):
        products = products[np.lexsort((j[products], i[products]))]
        pairs, counts = np.unique([i[products], j[products]], axis=1, return_counts=True)
        entries = (t[products] for t in arrays)
        opt.handle_set_quadmatineq(handle, *pairs, order, counts, *entries, block)


def measures(case, result, sign=1):
    """Optimality, feasibility and complementarity, with multipliers of the right signs."""
    x, n = result.x, len(result.x)
    matrices, ua = [], result.ua
    for order in case.sizes():
        U, count = np.zeros((order, order)), order * (order + 1) // 2
        U[np.triu_indices(order)], ua = ua[:count], ua[count:]
        matrices.append(U + np.triu(U, 1).T)
        assert np.linalg.eigvalsh(matrices[-1])[0] >= -1e-12 * abs(U).max()
    assert (result.u >= 0).all()
    E, f = case.equalities or (np.zeros((0, n)), [])
    limits = np.vstack([np.column_stack(case.limits()), np.column_stack([f, f])])
    assert not result.u[np.isinf(limits).ravel()].any()

    def products(x):
        rows = np.append(x, np.dot(E, x))[:, None]
        sides = (rows - np.nan_to_num(limits, posinf=0, neginf=0)) * [1, -1]
        return result.u @ sides.ravel() + sum(map(np.vdot, matrices, case.matrices(x)))

    def lagrangian(x):
        return sign * case.objective(x) - products(x)

    # Central differences of any length are exact for a quadratic.
    gradient = [(lagrangian(x + step) - lagrangian(x - step)) / 2 for step in np.eye(n)]
    return np.linalg.norm(gradient), case.violation(x), abs(products(x))


def assert_local_solution(case, result, sign=1):
    measured = measures(case, result, sign)
    assert max(measured) <= 1.01e-7
    assert_allclose(result.rinfo[:4], [case.objective(result.x), *measured], atol=1e-10)
