"""The function that makes a handle from a file."""

from typing import NamedTuple

from nagio.units.files import PathName
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Integers
from sdpa.opt.model import from_file
from sdpa.opt.model.handle import Handle


class HandleReadFileReturnData(NamedTuple):
    """The result of `handle_read_file`."""

    handle: Handle
    pinfo: Integers
    """100 integers: [0] nvar, and [10], [11], [12] the lengths of ``u``, ``uc`` and ``ua``."""


def handle_read_file(file: PathName, ftype: str) -> HandleReadFileReturnData:
    """A new handle with the problem of a file. `ftype` is "SDPA" or "S", or "MPS" or "M".

    An MPS file that maximises sets the option ``Task``.

    Raises
    ------
    NagValueError
        errno 1 for `ftype`; 2, 3, 5 if the file cannot be opened, closed or read; 4 if it is
        empty. A fault in an SDPA file gives the errno of `sdp_read_sdpa` plus 48, and a fault in an
        MPS file gives 100 to 134.
    """
    with Reporter("sdpa.opt.handle_read_file") as reporter:
        handle, pinfo, warnings = from_file.load(file, ftype, reporter)
    result = HandleReadFileReturnData(handle, pinfo)
    for warning in warnings:
        warning.return_data = result
        reporter.warn(warning)
    return result
