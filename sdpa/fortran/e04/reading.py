"""The routines that read SDPA and MPS files."""

from nagio.units.files import PathName
from sdpa.fortran.convention import Manager, routine
from sdpa.nag_reader.outputs import INTEGER, Array, Outputs
from sdpa.nag_reader.routines import e04mxf, e04rdf
from sdpa.opt.model import from_file, stored_arrays
from sdpa.opt.model.handle import Handle

__all__ = ["e04mxf", "e04rdf", "e04saf"]


def e04saf(
    file: PathName, ftype: str, pinfo: Array, ifail: int, *, io_manager: Manager = None
) -> tuple[Handle, int]:
    """As `handle_read_file`, with 100 integers into `pinfo`. Returns ``handle, ifail``.

    Blanks at the end of `file` are Fortran's padding. After a failure the handle is null.
    """
    handle = Handle()
    with routine("e04saf", ifail, io_manager) as call:
        outputs = Outputs(pinfo=(pinfo, INTEGER, stored_arrays.PINFO_LENGTH))
        name = file.rstrip(" ") if isinstance(file, str) else file
        loaded, sizes, warnings = from_file.load(name, ftype, call)
        for warning in warnings:
            call.warn(warning)
        outputs.put(pinfo=sizes)
        handle = loaded
    return handle, call.ifail
