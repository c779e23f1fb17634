"""NAG's optimization suite for linear, cone and semidefinite programs: readers and handles.

In all of them errno 1 is a null, freed or foreign handle, and in those that change a handle,
errno 2 is a solve in progress. A call that fails leaves the handle as it was.
"""

from nagio.support.imports import lasting_imports

with lasting_imports():
    import scipy.sparse  # noqa: F401

from sdpa.nag_reader import (
    MiqpMpsReadReturnData,
    SdpReadSdpaReturnData,
    miqp_mps_read,
    sdp_read_sdpa,
)
from sdpa.opt.calls.building import (
    handle_free,
    handle_init,
    handle_set_linconstr,
    handle_set_linobj,
    handle_set_quadobj,
    handle_set_simplebounds,
)
from sdpa.opt.calls.constraints import (
    handle_set_group,
    handle_set_linmatineq,
    handle_set_qconstr,
    handle_set_qconstr_fac,
    handle_set_quadmatineq,
)
from sdpa.opt.calls.editing import (
    handle_add_vars,
    handle_disable,
    handle_enable,
    handle_set_bound,
    handle_set_linconstr_coeff,
    handle_set_linobj_coeff,
    handle_set_property,
)
from sdpa.opt.calls.inspecting import (
    HandleSetGetIntegerReturnData,
    HandleSetGetRealReturnData,
    handle_print,
    handle_set_get_integer,
    handle_set_get_real,
)
from sdpa.opt.calls.options import handle_opt_get, handle_opt_set, handle_opt_set_file
from sdpa.opt.calls.reading import HandleReadFileReturnData, handle_read_file
from sdpa.opt.calls.solving import handle_solve_lp_ipm, handle_solve_pennon, handle_solve_socp_ipm
from sdpa.opt.model.handle import Handle
from sdpa.opt.solvers.highs_clarabel.engines.protocol import UserCallbackTerminate
from sdpa.opt.solvers.highs_clarabel.results import (
    HandleSolveLpIpmReturnData,
    HandleSolveSocpIpmReturnData,
)
from sdpa.opt.solvers.pennon.results import HandleSolvePennonReturnData

__all__ = [
    "Handle",
    "HandleReadFileReturnData",
    "HandleSetGetIntegerReturnData",
    "HandleSetGetRealReturnData",
    "HandleSolveLpIpmReturnData",
    "HandleSolvePennonReturnData",
    "HandleSolveSocpIpmReturnData",
    "MiqpMpsReadReturnData",
    "SdpReadSdpaReturnData",
    "UserCallbackTerminate",
    "handle_add_vars",
    "handle_disable",
    "handle_enable",
    "handle_free",
    "handle_init",
    "handle_opt_get",
    "handle_opt_set",
    "handle_opt_set_file",
    "handle_print",
    "handle_read_file",
    "handle_set_bound",
    "handle_set_get_integer",
    "handle_set_get_real",
    "handle_set_group",
    "handle_set_linconstr",
    "handle_set_linconstr_coeff",
    "handle_set_linmatineq",
    "handle_set_linobj",
    "handle_set_linobj_coeff",
    "handle_set_property",
    "handle_set_qconstr",
    "handle_set_qconstr_fac",
    "handle_set_quadmatineq",
    "handle_set_quadobj",
    "handle_set_simplebounds",
    "handle_solve_lp_ipm",
    "handle_solve_pennon",
    "handle_solve_socp_ipm",
    "miqp_mps_read",
    "sdp_read_sdpa",
]
