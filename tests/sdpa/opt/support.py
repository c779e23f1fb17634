"""Small problems and shortcuts for the tests of the handle suite."""

import io
from contextlib import contextmanager

import numpy as np
import pytest

import nagio
from sdpa import opt

TWO_VARIABLES = {
    "dima": 4,
    "nnza": [4, 2, 4],
    "irowa": [1, 2, 3, 4, 1, 2, 2, 3, 3, 4],
    "icola": [1, 2, 3, 4, 1, 2, 2, 3, 4, 4],
    "a": [1, 1.5, 3, 4, 1, 1, 1, 5, 2, 6],
    "blksizea": [1, 1, 2],
}
TWO_VARIABLES_UA = [10, 0, 20 / 7, -20 / 7, 20 / 7]

EVERYTHING = (
    "Overview, Objective, Simple bounds, Linear constraints detailed, "
    "Matrix constraints detailed, Multipliers sizes, Cone constraints detailed, "
    "Quadratic constraints detailed, Options"
)


def with_options(handle, *options):
    for option in options:
        opt.handle_opt_set(handle, option)
    return handle


def quiet(nvar, *options):
    """An empty problem that prints no log."""
    return with_options(opt.handle_init(nvar), "Print File = -1", *options)


def two_variables(*options):
    """The problem of two_variables.dat-s. Its log goes to the advisory unit."""
    handle = opt.handle_init(2)
    opt.handle_set_linobj(handle, [10, 20])
    opt.handle_set_linmatineq(handle, **TWO_VARIABLES)
    return with_options(handle, *options)


def value(handle, name):
    return opt.handle_opt_get(handle, name)["value"]


def capturing(locus=False):
    """A manager, and the stream that gets its advisory output."""
    manager, stream = nagio.FileObjManager(locus_in_output=locus), io.StringIO()
    manager.register_to_advunit(stream)
    return manager, stream


def printed(handle, keywords=EVERYTHING, locus=False):
    manager, stream = capturing(locus)
    opt.handle_print(handle, manager.advunit, keywords, manager)
    return stream.getvalue()


def solve(handle, x=None, inform=0, **arguments):
    """Solve from `x` or zeros, and ask for all multipliers."""
    nvar, u_length, ua_length = sizes(handle)
    arguments = {"u": np.zeros(u_length), "ua": np.zeros(ua_length), **arguments}
    return opt.handle_solve_pennon(handle, np.zeros(nvar) if x is None else x, inform, **arguments)


def sizes(handle):
    """nvar, and the lengths of u and ua."""
    return opt.handle_set_get_integer(handle, "PINFO").iarr[[0, 10, 12]].tolist()


@contextmanager
def refused(errno, match=None, unchanged=None):
    """Expect a NagValueError with this errno, which leaves the handle `unchanged` as it was."""
    before = unchanged and printed(unchanged)
    with pytest.raises(nagio.NagValueError, match=match) as caught:
        yield caught
    assert caught.value.errno == errno
    assert caught.value.function.startswith("sdpa.opt.handle_")
    assert before == (unchanged and printed(unchanged))
