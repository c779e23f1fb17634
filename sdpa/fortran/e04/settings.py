"""The routines that set and get options."""

from sdpa.fortran.convention import Manager, routine
from sdpa.opt.model.handle import Handle
from sdpa.opt.model.setters import options


def e04zmf(handle: Handle, optstr: str, ifail: int, *, io_manager: Manager = None) -> int:
    """As `handle_opt_set`. Returns ``ifail``."""
    with routine("e04zmf", ifail, io_manager) as call:
        options.set_option(handle, optstr, call)
    return call.ifail


def e04zpf(handle: Handle, infile: int, ifail: int, *, io_manager: Manager = None) -> int:
    """As `handle_opt_set_file`. Returns ``ifail``."""
    with routine("e04zpf", ifail, io_manager) as call:
        options.set_options_from_unit(handle, infile, call)
    return call.ifail


def e04znf(
    handle: Handle, optstr: str, ifail: int, *, io_manager: Manager = None
) -> tuple[int, float, str, int, int]:
    """As `handle_opt_get`. Returns ``ivalue, rvalue, cvalue, optype, ifail``.

    ``optype`` is 1, 2 or 3 for the one of the three that holds the value. The others are 0 or "".
    """
    ivalue, rvalue, cvalue, optype = 0, 0.0, "", 0
    with routine("e04znf", ifail, io_manager) as call:
        match options.get_option(handle, optstr, call):
            case int(ivalue):
                optype = 1
            case float(rvalue):
                optype = 2
            case str(cvalue):
                optype = 3
    return ivalue, rvalue, cvalue, optype, call.ifail
