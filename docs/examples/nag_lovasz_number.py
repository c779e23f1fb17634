"""The Lovász number of the Petersen graph, with the problem built entry by entry.

It is the least t for which t I + (sum over the edges of x_ij E_ij) - J is positive semidefinite.
J is all ones, and E_ij has ones at (i, j) and (j, i).
"""

import numpy as np

import sdpa.compat

sdpa.compat.install()

from naginterfaces.base import utils  # noqa: E402
from naginterfaces.library import opt  # noqa: E402

RIM = [(1, 2), (2, 3), (3, 4), (4, 5), (1, 5)]
SPOKES = [(1, 6), (2, 7), (3, 8), (4, 9), (5, 10)]
STAR = [(6, 8), (8, 10), (7, 10), (7, 9), (6, 9)]


def lovasz_number(order, edges):
    vertices = range(1, order + 1)
    ones = [(i, j) for i in vertices for j in vertices if i <= j]
    identity = [(i, i) for i in vertices]
    nnza, irowa, icola, a = [], [], [], []
    for matrix in [ones, identity, *([edge] for edge in edges)]:
        nnza.append(len(matrix))
        for i, j in matrix:
            irowa.append(i)
            icola.append(j)
            a.append(1.0)

    nvar = 1 + len(edges)
    handle = opt.handle_init(nvar)
    opt.handle_set_quadobj(handle, idxc=1, c=1.0)
    opt.handle_set_linmatineq(handle, order, nnza, irowa, icola, a, blksizea=None, idblk=0)
    opt.handle_opt_set(handle, "Initial X = Automatic")
    opt.handle_opt_set(handle, "Print Level = 1")

    iom = utils.FileObjManager(locus_in_output=False)
    opt.handle_print(handle, iom.advunit, "Overview, Matrix Constraints", io_manager=iom)
    x = np.empty(nvar)
    result = opt.handle_solve_pennon(handle, x, inform=0, io_manager=iom)
    opt.handle_free(handle)
    return result.x[0]


if __name__ == "__main__":
    print(f"The Lovasz number is {lovasz_number(10, RIM + SPOKES + STAR):.4f}")
