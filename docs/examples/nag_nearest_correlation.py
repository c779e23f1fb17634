"""The correlation matrix that is nearest to a given symmetric one, in the Frobenius norm.

The variables are the elements x_ij above the diagonal. The objective is the sum of
(x_ij - g_ij)^2 less its constant term, and I + (sum of x_ij E_ij) must be positive semidefinite.
"""

import numpy as np

import sdpa.compat

sdpa.compat.install()

from naginterfaces.library import opt  # noqa: E402

ESTIMATE = np.array(
    [
        [1.0, 0.9, 0.7, -0.4],
        [0.9, 1.0, -0.3, 0.5],
        [0.7, -0.3, 1.0, 0.8],
        [-0.4, 0.5, 0.8, 1.0],
    ]
)


def nearest_correlation(g):
    order = len(g)
    rows, columns = np.triu_indices(order, 1)
    nvar = len(rows)
    variables, diagonal = np.arange(1, nvar + 1), np.arange(1, order + 1)

    handle = opt.handle_init(nvar)
    opt.handle_set_quadobj(
        handle,
        idxc=variables,
        c=-2 * g[rows, columns],
        irowh=variables,
        icolh=variables,
        h=np.full(nvar, 2.0),
    )
    opt.handle_set_linmatineq(
        handle,
        dima=order,
        nnza=[order] + [1] * nvar,
        irowa=np.concatenate([diagonal, rows + 1]),
        icola=np.concatenate([diagonal, columns + 1]),
        a=[-1.0] * order + [1.0] * nvar,  # A_0 is subtracted, so it is -I
    )
    opt.handle_opt_set(handle, "Print File = -1")
    x = opt.handle_solve_pennon(handle, np.zeros(nvar), inform=0).x
    opt.handle_free(handle)

    nearest = np.eye(order)
    nearest[rows, columns] = nearest[columns, rows] = x
    return nearest


if __name__ == "__main__":
    print(nearest_correlation(ESTIMATE).round(4))
