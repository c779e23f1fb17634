"""The port of tour.f90."""

import numpy as np

from nagio.fortran import close_unit, open_unit, read, rewind, write, x04acf, x04adf
from sdpa import fortran as nag


def integers(count):
    return np.zeros(count, np.int32)


def semidefinite():
    open_unit(42, "two_variables.dat-s", status="old")
    nvar, nblk, nnz, ifail = nag.e04rdf(42, 0, 0, 0, 0, *[None] * 6, 1)
    write(6, "(A, 4I3)", "sizes", nvar, nblk, nnz, ifail)
    cvec, a, nnza, blksizea = np.zeros(nvar), np.zeros(nnz), integers(nvar + 1), integers(nblk)
    irowa, icola = integers(nnz), integers(nnz)
    rewind(42)
    nag.e04rdf(42, nvar, nblk, nnz, 1, cvec, nnza, irowa, icola, a, blksizea, 0)
    close_unit(42)
    handle, _ = nag.e04raf(nvar, 0)
    nag.e04ref(handle, nvar, cvec, 0)
    idblk, _ = nag.e04rnf(
        handle, nvar, sum(blksizea), nnza, nnz, irowa, icola, a, nblk, blksizea, 0, 0
    )
    open_unit(10, status="scratch")
    write(10, "(A)", "Begin", "Print Level = 1", "Print Options = No", "End", "after the options")
    rewind(10)
    nag.e04zpf(handle, 10, 0)
    write(6, "(A)", read(10, "(A)", str).rstrip())
    close_unit(10)
    nag.e04zmf(handle, "Monitor Frequency = 4", 0)
    ivalue, _, _, optype, _ = nag.e04znf(handle, "Print File", 0)
    write(6, "(2I3)", ivalue, optype)
    _, rvalue, _, optype, _ = nag.e04znf(handle, "Stop Tolerance 1", 0)
    write(6, "(ES9.1, I3)", rvalue, optype)
    _, _, cvalue, optype, _ = nag.e04znf(handle, "Task", 0)
    write(6, "(A, I3)", cvalue.ljust(40), optype)
    x, ua, rinfo, stats, inform = np.zeros(2), np.zeros(5), np.zeros(32), np.zeros(32), 1
    while inform:
        inform, _ = nag.e04svf(handle, nvar, x, 0, None, 0, None, 5, ua, rinfo, stats, inform, 0)
        write(6, "(A, I2, 7F8.3)", "inform", inform, x, ua)
    idblk, _ = nag.e04rpf(handle, 1, [1], [2], 2, [1], 1, [1], [2], [0.5], idblk, 0)
    nag.e04ryf(handle, 6, "Overview, Matrix constraints", 0)
    nag.e04rzf(handle, 0)
    write(6, "(A, I2, L2)", "freed", idblk, False)


def linear():
    a, irowa, iccola, bl, bu = np.zeros(20), integers(20), integers(6), np.zeros(10), np.zeros(10)
    pnames, crname = [""] * 5, [""] * 10
    x04acf(7, "bakery.mps", 0, 0)
    arrays = a, irowa, iccola, bl, bu, pnames, crname, None, None, None, None
    *sizes, _ = nag.e04mxf(7, 5, 5, 20, 0, 0, -1, 0, *arrays, 0)
    x04adf(7, 0)
    write(6, "(9I3)", *sizes)
    write(6, '(*(A, "|"))', *pnames, *crname[: sizes[7]])
    write(6, "(*(F6.1))", a[: sizes[2]])
    write(6, "(*(I3))", irowa[: sizes[2]], iccola[: sizes[0] + 1])
    pinfo, now, x, rinfo, stats = integers(100), integers(100), *np.zeros((3, 100))
    handle, _ = nag.e04saf("bakery.mps", "M", pinfo, 0)
    nag.e04zmf(handle, "Print File = -1", 0)
    nvar, _ = nag.e04taf(handle, 1, 0)
    nag.e04tdf(handle, "X", nvar, 0.0, 2.0, 0)
    nag.e04tef(handle, nvar, 1.5, 0)
    nag.e04tjf(handle, 1, nvar, 0.25, 0)
    nag.e04rcf(handle, "CONT", 1, [nvar], 0)
    nag.e04tcf(handle, "LC", 1, [2], 0)
    nag.e04tbf(handle, "LC", 1, [2], 0)
    nag.e04rwf(handle, "PINFO", 1, 100, now, 0)
    nag.e04mtf(handle, nvar, x, 0, None, rinfo, stats, None, None, None, None, 0)
    write(6, "(2I3, *(F9.3))", pinfo[0], now[0], rinfo[0], x[:nvar])


def watch(handle, rinfo, stats, iuser, ruser, last, inform):
    iuser[0] += 1
    nag.e04rxf(handle, "Primal Variables", 1, 3, ruser, 0)
    write(6, "(A, 2I3, 4F9.3)", "monitor", iuser[0], round(stats[0]), rinfo[0], ruser)
    return -1 if iuser[0] == last else inform


def cones():
    x, u, uc, rinfo, stats = (np.zeros(count) for count in (3, 12, 3, 100, 100))
    handle, _ = nag.e04raf(3, 0)
    nag.e04zmf(handle, "Print File = -1", 0)
    nag.e04rff(handle, 2, [1, 3], [1.0, 2.0], 1, [2], [2], [1.0], 0)
    nag.e04rhf(handle, 3, [-5.0] * 3, [5.0] * 3, 0)
    nag.e04rjf(handle, 1, [1.0], [4.0], 2, [1, 1], [1, 2], [1.0, 1.0], 0, 0)
    nag.e04rbf(handle, "Q", 3, [3, 1, 2], 0, 0)
    nag.e04rsf(handle, -8.0, 0, None, None, 1, [1], [1], [1.0], 0, 0)
    idqc, _ = nag.e04rtf(handle, -9.0, 1, [1], [1.0], 1, 1, [1], [2], [1.0], 0, 0)
    nag.e04ptf(handle, 3, x, 12, u, 3, uc, rinfo, stats, None, None, None, None, 0)
    write(6, "(I2, *(F8.3))", idqc, rinfo[0], x, u[6], uc)
    nag.e04zmf(handle, "SOCP Monitor Frequency = 1", 0)
    iuser = [0]
    ifail = nag.e04ptf(handle, 3, x, 0, u, 0, uc, rinfo, stats, watch, iuser, np.zeros(3), 2, 1)
    write(6, "(A, 2I3)", "stopped", ifail, *iuser)


def main():
    semidefinite()
    linear()
    cones()
