"""Fill the gaps of a matrix Y so that its nuclear norm, the sum of its singular values, is least.

That norm is the least (tr V + tr W) / 2 for which [[V, Y], [Y', W]] is positive semidefinite.
Each element of that matrix's upper triangle is a variable, and bounds fix those that are known.
"""

import numpy as np

import sdpa.compat

sdpa.compat.install()

from naginterfaces.library import opt  # noqa: E402

GAP = np.nan
RATINGS = np.array(
    [
        [GAP, 2.0, 3.0, 2.0, 1.0],
        [2.0, 4.0, GAP, 4.0, 2.0],
        [3.0, 6.0, 9.0, GAP, 3.0],
        [2.0, GAP, 6.0, 4.0, 2.0],
    ]
)


def complete(y):
    """The completed matrix, and its nuclear norm."""
    height, order = len(y), sum(y.shape)
    whole = np.full((order, order), GAP)
    whole[:height, height:] = y
    rows, columns = np.triu_indices(order)
    known, nvar = whole[rows, columns], len(rows)

    handle = opt.handle_init(nvar)
    opt.handle_set_linobj(handle, np.where(rows == columns, 0.5, 0.0))
    opt.handle_set_simplebounds(
        handle, bl=np.nan_to_num(known, nan=-1e20), bu=np.nan_to_num(known, nan=1e20)
    )
    opt.handle_set_linmatineq(handle, order, [0] + [1] * nvar, rows + 1, columns + 1, np.ones(nvar))
    opt.handle_opt_set(handle, "Print File = -1")
    result = opt.handle_solve_pennon(handle, np.zeros(nvar), inform=0)
    opt.handle_free(handle)

    whole[rows, columns] = result.x
    return whole[:height, height:], result.rinfo[0]


if __name__ == "__main__":
    completed, norm = complete(RATINGS)
    print(completed.round(3))
    print(f"The nuclear norm is {norm:.4f}")
