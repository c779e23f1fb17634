"""Design a static output feedback u = K y for the unstable plant x' = A x + B u, y = C x."""

import itertools

import numpy as np

from sdpa import opt

A = np.array([[0.0, 1.0, 0.0], [2.0, -1.0, 1.0], [0.0, 0.0, -4.0]])
B = np.array([[0.0], [0.0], [4.0]])
C = np.array([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])


def entries(matrices):
    """The count for each matrix, and the rows, columns and values of their upper triangles."""
    upper = np.triu(matrices)
    which, rows, columns = np.nonzero(upper)
    return np.bincount(which, minlength=len(upper)), rows + 1, columns + 1, upper[upper != 0]


def design(A, B, C, largest_gain=10.0):
    """Minimise tr P, with P >= I and M'P + P M <= -I, where M = A + B K C."""
    n, identity = len(A), np.eye(len(A))
    # The variables are the upper triangle of P, and then K. Each has a matrix that it multiplies.
    of_p = [np.outer(identity[i], identity[j]) for i, j in zip(*np.triu_indices(n), strict=True)]
    of_p = [np.maximum(P, P.T) for P in of_p]
    of_k = [np.outer(column, row) for column in B.T for row in C]
    absent = [0 * identity] * len(of_k)

    def decay(P, M):
        return -(M.T @ P + P @ M)

    handle = opt.handle_init(len(of_p) + len(of_k))
    opt.handle_opt_set(handle, "Print File = -1")
    opt.handle_set_linobj(handle, [np.trace(P) for P in of_p + absent])
    limits = np.repeat([1e20, largest_gain], [len(of_p), len(of_k)])
    opt.handle_set_simplebounds(handle, -limits, limits)
    opt.handle_set_linmatineq(handle, n, *entries([identity, *of_p, *absent]), None, 0)
    linear = [identity, *(decay(P, A) for P in of_p), *absent]
    block = opt.handle_set_linmatineq(handle, n, *entries(linear), None, 0)

    i, j = np.array(list(itertools.product(range(len(of_p)), range(len(of_k))))).T
    counts, *triplets = entries([decay(of_p[p], of_k[k]) for p, k in zip(i, j, strict=True)])
    used = counts > 0
    qi, qj = i[used] + 1, j[used] + len(of_p) + 1
    opt.handle_set_quadmatineq(handle, qi, qj, n, counts[used], *triplets, block)

    x = opt.handle_solve_pennon(handle, np.zeros(len(limits)), 0).x
    opt.handle_free(handle)
    return x[len(of_p) :].reshape(B.shape[1], len(C))


if __name__ == "__main__":
    K = design(A, B, C)
    print("K =", K.round(3))
    for name, M in ("open", A), ("closed", A + B @ K @ C):
        print(f"The {name} loop's largest real part: {np.linalg.eigvals(M).real.max():.3f}")
