"""port.f90, carried over statement by statement. The file's first record is a title."""

import numpy as np

from nagio.fortran import Character, read, write, x04acf, x04adf
from sdpa.fortran import e04raf, e04rdf, e04ref, e04rnf, e04rzf, e04svf, e04zmf

nin, nout = 42, 6


def main(file="two_variables.dat-s"):
    rinfo, stats = np.zeros(32), np.zeros(32)

    # Read the title, and ask for the sizes
    ifail = x04acf(nin, file, 0, 0)
    title = read(nin, "(2X, A)", Character(60))
    write(nout, "(1X, A)", title.rstrip())
    nvar, nblk, nnz, ifail = e04rdf(nin, 0, 0, 0, 0, None, None, None, None, None, None, 1)
    if ifail != 1:
        raise SystemExit("The file is not valid.")
    write(nout, "(1X, 3(A, I0))", "nvar = ", nvar, ", nblk = ", nblk, ", nnz = ", nnz)

    # Allocate, reopen and read
    cvec, x, a = np.empty(nvar), np.empty(nvar), np.empty(nnz)
    nnza, irowa, icola, blksizea = (np.empty(n, np.int32) for n in (nvar + 1, nnz, nnz, nblk))
    ifail = x04adf(nin, 0)
    ifail = x04acf(nin, file, 0, 0)
    read(nin, "*")
    nvar, nblk, nnz, ifail = e04rdf(
        nin, nvar, nblk, nnz, 0, cvec, nnza, irowa, icola, a, blksizea, 0
    )
    ifail = x04adf(nin, 0)

    # Solve
    handle, ifail = e04raf(nvar, 0)
    ifail = e04ref(handle, nvar, cvec, 0)
    dima = sum(blksizea)
    _idblk, ifail = e04rnf(handle, nvar, dima, nnza, nnz, irowa, icola, a, nblk, blksizea, 0, 0)
    ifail = e04zmf(handle, "Print Level = 0", 0)
    x[:] = 0
    _inform, ifail = e04svf(handle, nvar, x, 0, None, 0, None, 0, None, rinfo, stats, 0, 0)
    ifail = e04rzf(handle, 0)

    write(nout, "(1X, A, 1P, E12.4)", "Objective:", rinfo[0])
    write(nout, '(1X, "x(", I0, ") =", F8.3)', [(i + 1, x[i]) for i in range(nvar)])


if __name__ == "__main__":
    main()
