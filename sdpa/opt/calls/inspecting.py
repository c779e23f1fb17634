"""The functions that show what a handle holds."""

from typing import NamedTuple

from numpy.typing import ArrayLike

from nagio import FileObjManager
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Integers, Reals
from sdpa.opt.model.handle import Handle
from sdpa.opt.model.stored_arrays import stored_array, stored_integers
from sdpa.opt.reports import listings


class HandleSetGetRealReturnData(NamedTuple):
    """The result of `handle_set_get_real`: an array's length, and the array."""

    lrarr: int
    rarr: Reals


class HandleSetGetIntegerReturnData(NamedTuple):
    """The result of `handle_set_get_integer`: an array's length, and the array."""

    liarr: int
    iarr: Integers


def handle_print(
    handle: Handle, nout: int, cmdstr: str, io_manager: FileObjManager | None = None
) -> None:
    """List parts of the handle on the unit `nout`.

    `cmdstr` holds keywords, split by commas or semicolons: Overview, Objective, Simple bounds,
    Linear constraints bounds, Linear constraints detailed, Matrix constraints, Matrix constraints
    detailed, Multipliers sizes, Options. Cone, Quadratic and Nonlinear constraints are like the
    linear ones, and a solver's name may follow Options.

    Raises
    ------
    NagValueError
        errno 6 if `nout` is negative, 7 for a keyword, 199 if the unit cannot be written.
    """
    with Reporter("sdpa.opt.handle_print", io_manager) as reporter:
        listings.print_handle(handle, nout, cmdstr, reporter)


def handle_set_get_real(
    handle: Handle, cmdstr: str, rarr: ArrayLike | None = None
) -> HandleSetGetRealReturnData:
    """An array of the last solve: "X", "U", "UC" or "UA", even if the solve did not return it.

    Their long names are Primal Variables, Dual Variables, Dual Cone Variables and Dual Matrix
    Variables. The solver's name may follow, as in "X e04sv". A ``monit`` gets the current iterate.

    Raises
    ------
    NagValueError
        errno 3 for the name, 4 while the solver runs, 5 if `rarr` is given, since none of these
        can be written, and 6 before a solve.
    """
    with Reporter("sdpa.opt.handle_set_get_real"):
        array = stored_array(handle, cmdstr, rarr)
    return HandleSetGetRealReturnData(len(array), array)


def handle_set_get_integer(
    handle: Handle, cmdstr: str, iarr: ArrayLike | None = None
) -> HandleSetGetIntegerReturnData:
    """With `cmdstr` "PINFO", the problem's present sizes, as `handle_read_file` gives them.

    Raises
    ------
    NagValueError
        errno 3 for any other name, 5 if `iarr` is given, since the sizes cannot be written.
    """
    with Reporter("sdpa.opt.handle_set_get_integer"):
        array = stored_integers(handle, cmdstr, iarr)
    return HandleSetGetIntegerReturnData(len(array), array)
