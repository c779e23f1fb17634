"""NAG's optimization suite for semidefinite programs: the SDPA reader and the handle functions.

In all of them errno 1 is a null, freed or foreign handle, and in those that change a handle,
errno 2 is a solve in progress. A call that fails leaves the handle as it was.
"""

from nagio.imports import lasting_imports

with lasting_imports():
    import scipy.sparse  # noqa: F401

from sdpa.nag_reader import SdpReadSdpaReturnData, sdp_read_sdpa
from sdpa.opt.functions import (
    HandleReadFileReturnData,
    HandleSetGetRealReturnData,
    handle_free,
    handle_init,
    handle_opt_get,
    handle_opt_set,
    handle_opt_set_file,
    handle_print,
    handle_read_file,
    handle_set_get_real,
    handle_set_linconstr,
    handle_set_linmatineq,
    handle_set_linobj,
    handle_set_quadobj,
    handle_set_simplebounds,
    handle_solve_pennon,
)
from sdpa.opt.handle import Handle
from sdpa.opt.results import HandleSolvePennonReturnData

__all__ = [
    "Handle",
    "HandleReadFileReturnData",
    "HandleSetGetRealReturnData",
    "HandleSolvePennonReturnData",
    "SdpReadSdpaReturnData",
    "handle_free",
    "handle_init",
    "handle_opt_get",
    "handle_opt_set",
    "handle_opt_set_file",
    "handle_print",
    "handle_read_file",
    "handle_set_get_real",
    "handle_set_linconstr",
    "handle_set_linmatineq",
    "handle_set_linobj",
    "handle_set_quadobj",
    "handle_set_simplebounds",
    "handle_solve_pennon",
    "sdp_read_sdpa",
]
