"""NAG's E04 routines in Fortran's convention, for ports that go statement by statement.

Arguments keep Fortran's order, less the scalars that are only outputs. Arrays are the caller's,
and are filled in place. Scalar outputs are returned, with ``ifail`` last. On entry, ``ifail`` is
0 to print a failure and raise it, -1 to print it and return, or 1 to return silently. An array that
is too short, read-only or of the wrong type raises an exception whatever ``ifail`` is.

Each routine also has its long name: ``nagf_opt_``, and then its name in `sdpa.opt`.
"""

from nagio.fortran.nag.imports import explain_missing_routines
from sdpa.fortran.e04.building import e04raf, e04ref, e04rff, e04rhf, e04rjf, e04rzf
from sdpa.fortran.e04.constraints import e04rbf, e04rnf, e04rpf, e04rsf, e04rtf
from sdpa.fortran.e04.editing import e04rcf, e04taf, e04tbf, e04tcf, e04tdf, e04tef, e04tjf
from sdpa.fortran.e04.inspecting import e04rwf, e04rxf, e04ryf
from sdpa.fortran.e04.reading import e04mxf, e04rdf, e04saf
from sdpa.fortran.e04.settings import e04zmf, e04znf, e04zpf
from sdpa.fortran.e04.solving import e04mtf, e04ptf, e04svf

nagf_opt_handle_add_vars = e04taf
nagf_opt_handle_disable = e04tcf
nagf_opt_handle_enable = e04tbf
nagf_opt_handle_free = e04rzf
nagf_opt_handle_init = e04raf
nagf_opt_handle_opt_get = e04znf
nagf_opt_handle_opt_set = e04zmf
nagf_opt_handle_opt_set_file = e04zpf
nagf_opt_handle_print = e04ryf
nagf_opt_handle_read_file = e04saf
nagf_opt_handle_set_bound = e04tdf
nagf_opt_handle_set_get_integer = e04rwf
nagf_opt_handle_set_get_real = e04rxf
nagf_opt_handle_set_group = e04rbf
nagf_opt_handle_set_linconstr = e04rjf
nagf_opt_handle_set_linconstr_coeff = e04tjf
nagf_opt_handle_set_linmatineq = e04rnf
nagf_opt_handle_set_linobj = e04ref
nagf_opt_handle_set_linobj_coeff = e04tef
nagf_opt_handle_set_property = e04rcf
nagf_opt_handle_set_qconstr = e04rsf
nagf_opt_handle_set_qconstr_fac = e04rtf
nagf_opt_handle_set_quadmatineq = e04rpf
nagf_opt_handle_set_quadobj = e04rff
nagf_opt_handle_set_simplebounds = e04rhf
nagf_opt_handle_solve_lp_ipm = e04mtf
nagf_opt_handle_solve_pennon = e04svf
nagf_opt_handle_solve_socp_ipm = e04ptf
nagf_opt_miqp_mps_read = e04mxf
nagf_opt_sdp_read_sdpa = e04rdf

__all__ = [
    "e04mtf",
    "e04mxf",
    "e04ptf",
    "e04raf",
    "e04rbf",
    "e04rcf",
    "e04rdf",
    "e04ref",
    "e04rff",
    "e04rhf",
    "e04rjf",
    "e04rnf",
    "e04rpf",
    "e04rsf",
    "e04rtf",
    "e04rwf",
    "e04rxf",
    "e04ryf",
    "e04rzf",
    "e04saf",
    "e04svf",
    "e04taf",
    "e04tbf",
    "e04tcf",
    "e04tdf",
    "e04tef",
    "e04tjf",
    "e04zmf",
    "e04znf",
    "e04zpf",
    "nagf_opt_handle_add_vars",
    "nagf_opt_handle_disable",
    "nagf_opt_handle_enable",
    "nagf_opt_handle_free",
    "nagf_opt_handle_init",
    "nagf_opt_handle_opt_get",
    "nagf_opt_handle_opt_set",
    "nagf_opt_handle_opt_set_file",
    "nagf_opt_handle_print",
    "nagf_opt_handle_read_file",
    "nagf_opt_handle_set_bound",
    "nagf_opt_handle_set_get_integer",
    "nagf_opt_handle_set_get_real",
    "nagf_opt_handle_set_group",
    "nagf_opt_handle_set_linconstr",
    "nagf_opt_handle_set_linconstr_coeff",
    "nagf_opt_handle_set_linmatineq",
    "nagf_opt_handle_set_linobj",
    "nagf_opt_handle_set_linobj_coeff",
    "nagf_opt_handle_set_property",
    "nagf_opt_handle_set_qconstr",
    "nagf_opt_handle_set_qconstr_fac",
    "nagf_opt_handle_set_quadmatineq",
    "nagf_opt_handle_set_quadobj",
    "nagf_opt_handle_set_simplebounds",
    "nagf_opt_handle_solve_lp_ipm",
    "nagf_opt_handle_solve_pennon",
    "nagf_opt_handle_solve_socp_ipm",
    "nagf_opt_miqp_mps_read",
    "nagf_opt_sdp_read_sdpa",
]

explain_missing_routines(__name__)
