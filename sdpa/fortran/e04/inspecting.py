"""The routines that show what a handle holds."""

from nagio.errors import NagValueError
from nagio.support.arguments import integer
from sdpa.fortran.convention import Manager, routine
from sdpa.nag_reader.outputs import INTEGER, REAL, Array, Outputs
from sdpa.opt.model import stored_arrays
from sdpa.opt.model.handle import Handle
from sdpa.opt.reports import listings
from sdpa.opt.support.array_checks import violation

_WRITE, _READ = 0, 1
_TOO_SHORT = 11


def e04ryf(
    handle: Handle, nout: int, cmdstr: str, ifail: int, *, io_manager: Manager = None
) -> int:
    """As `handle_print`. Returns ``ifail``."""
    with routine("e04ryf", ifail, io_manager) as call:
        listings.print_handle(handle, nout, cmdstr, call)
    return call.ifail


def e04rxf(
    handle: Handle,
    cmdstr: str,
    ioflag: int,
    lrarr: int,
    rarr: Array | None,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_get_real`, into `rarr`. Returns ``lrarr, ifail``.

    `ioflag` is 1 to read. ``lrarr`` comes back as the array's length, also with ``ifail`` 11, which
    says that it was too small.
    """
    with routine("e04rxf", ifail, io_manager) as call:
        values = stored_arrays.stored_array(handle, cmdstr, _written(ioflag))
        room, lrarr = integer(lrarr, "lrarr"), len(values)
        _fill("rarr", rarr, REAL, room, values)
    return lrarr, call.ifail


def e04rwf(
    handle: Handle,
    cmdstr: str,
    ioflag: int,
    liarr: int,
    iarr: Array | None,
    ifail: int,
    *,
    io_manager: Manager = None,
) -> tuple[int, int]:
    """As `handle_set_get_integer`, into `iarr`. Returns ``liarr, ifail``.

    `ioflag` and ``liarr`` are as in `e04rxf`.
    """
    with routine("e04rwf", ifail, io_manager) as call:
        values = stored_arrays.stored_integers(handle, cmdstr, _written(ioflag))
        room, liarr = integer(liarr, "liarr"), len(values)
        _fill("iarr", iarr, INTEGER, room, values)
    return liarr, call.ifail


def _written(ioflag: int) -> list[int]:
    """What the cores take for a wish to write, which they refuse, or for none."""
    if (ioflag := integer(ioflag, "ioflag")) not in (_WRITE, _READ):
        raise NagValueError(f"On entry, ioflag = {ioflag}.\nConstraint: ioflag = 0 or 1.")
    return [0] if ioflag == _WRITE else []


def _fill(name: str, array: object, dtypes: tuple[str, ...], room: int, values: Array) -> None:
    if room < len(values):
        raise violation(_TOO_SHORT, f"l{name} = {room}", f"l{name} >= {len(values)}")
    Outputs(**{name: (array, dtypes, len(values))}).put(**{name: values})
