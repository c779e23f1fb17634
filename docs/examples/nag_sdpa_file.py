"""Solve an SDPA file by NAG's workflow: query the sizes, read, build a handle, solve.

Usage: python nag_sdpa_file.py [FILE]. Under ``nagio run``, the two lines about sdpa.compat can go.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import sdpa.compat

sdpa.compat.install()

from naginterfaces.base import utils  # noqa: E402
from naginterfaces.library import opt  # noqa: E402


def read(path, iom):
    # With no room at all, the reader warns that it needs more, and says how much.
    with open(path) as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", utils.NagAlgorithmicWarning)
        sizes = opt.sdp_read_sdpa(iom.unit_from_fileobj(file), 0, 0, 0, io_manager=iom)
    with open(path) as file:
        unit = iom.unit_from_fileobj(file)
        return opt.sdp_read_sdpa(unit, sizes.nvar, sizes.nblk, sizes.nnz, io_manager=iom)


def main(path=None):
    iom = utils.FileObjManager(locus_in_output=False)
    data = read(path or Path(__file__).with_name("two_variables.dat-s"), iom)

    handle = opt.handle_init(data.nvar)
    opt.handle_set_linobj(handle, data.cvec)
    opt.handle_set_linmatineq(
        handle, sum(data.blksizea), data.nnza, data.irowa, data.icola, data.a, data.blksizea
    )
    for option in ("Initial X = Automatic", "Dimacs = Check", "Print Options = No"):
        opt.handle_opt_set(handle, option)

    ua = np.empty(sum(size * (size + 1) // 2 for size in data.blksizea))
    result = opt.handle_solve_pennon(handle, np.empty(data.nvar), 0, ua=ua, io_manager=iom)
    opt.handle_free(handle)

    with np.printoptions(precision=4, suppress=True, threshold=10):
        print("x =", result.x)
        print("ua =", result.ua)
    return result


if __name__ == "__main__":
    main(*sys.argv[1:2])
