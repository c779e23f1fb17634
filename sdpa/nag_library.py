"""The E04 routines' Fortran arguments, from which ``nag_library`` and its externals are written.

`nagio.fortran.nag.catalogue.served` explains the notation. This module loads no solver.
"""

from nagio.fortran.nag.catalogue.served import ServedRoutine

_SUITE, _READERS = "sdpa.fortran", "sdpa.nag_reader.routines"


def _routine(name: str, python_name: str, notation: str, home: str = _SUITE) -> ServedRoutine:
    return ServedRoutine(name, f"nagf_opt_{python_name}", home, f"{notation}; inout integer ifail")


def _on_handle(name: str, python_name: str, notation: str) -> ServedRoutine:
    return _routine(name, f"handle_{python_name}", f"handle handle; {notation}")


_COMPONENTS = "string comp; integer lidx idx(lidx)"
_LINEAR_PART = "real s; integer nnzr idxr(nnzr); real r(nnzr)"
_POINT = "integer nvar; inout real x(nvar); integer nnzu; inout real u(nnzu)"
_CONE_MULTIPLIERS = "integer nnzuc; inout real uc(nnzuc)"
_MONITORED = (
    "out real rinfo(100) stats(100); monitor monit; integer iuser(*); real ruser(*); pointer cpuser"
)

ROUTINES = [
    _routine(
        "e04rdf",
        "sdp_read_sdpa",
        """integer infile maxnvar maxnblk maxnnz filelst; out integer nvar nblk nnz;
        out real cvec(maxnvar); out integer nnza(maxnvar+1_8) irowa(maxnnz) icola(maxnnz);
        out real a(maxnnz); out integer blksizea(maxnblk)""",
        _READERS,
    ),
    _routine(
        "e04mxf",
        "miqp_mps_read",
        """integer infile maxn maxm maxnnz maxncolh maxnnzh maxlintvar mpslst;
        out integer n m nnz ncolh nnzh lintvar iobj;
        out real a(maxnnz); out integer irowa(maxnnz) iccola(maxn+1_8);
        out real bl(maxn+int(maxm,8)) bu(maxn+int(maxm,8));
        inout string pnames(5); out integer nname; out string crname(maxn+int(maxm,8));
        out real h(maxnnzh); out integer irowh(maxnnzh) iccolh(maxncolh+1_8) minmax
        intvar(maxlintvar)""",
        _READERS,
    ),
    _routine("e04raf", "handle_init", "out handle handle; integer nvar"),
    _routine("e04rzf", "handle_free", "frees handle handle"),
    _routine(
        "e04saf", "handle_read_file", "out handle handle; string file ftype; out integer pinfo(100)"
    ),
    _on_handle("e04ref", "set_linobj", "integer nvar; real cvec(nvar)"),
    _on_handle(
        "e04rff",
        "set_quadobj",
        "integer nnzc idxc(nnzc); real c(nnzc); integer nnzh irowh(nnzh) icolh(nnzh); real h(nnzh)",
    ),
    _on_handle("e04rhf", "set_simplebounds", "integer nvar; real bl(nvar) bu(nvar)"),
    _on_handle(
        "e04rjf",
        "set_linconstr",
        """integer nclin; real bl(nclin) bu(nclin); integer nnzb irowb(nnzb) icolb(nnzb);
        real b(nnzb); inout integer idlc""",
    ),
    _on_handle(
        "e04rnf",
        "set_linmatineq",
        """integer nvar dima nnza(nvar+1_8) nnzasum irowa(nnzasum) icola(nnzasum); real a(nnzasum);
        integer nblk blksizea(nblk); inout integer idblk""",
    ),
    _on_handle(
        "e04rpf",
        "set_quadmatineq",
        """integer nq qi(nq) qj(nq) dimq nnzq(nq) nnzqsum irowq(nnzqsum) icolq(nnzqsum);
        real q(nnzqsum); inout integer idblk""",
    ),
    _on_handle(
        "e04rbf", "set_group", "string gtype; integer lgroup group(lgroup); inout integer idgroup"
    ),
    _on_handle(
        "e04rsf",
        "set_qconstr",
        f"{_LINEAR_PART}; integer nnzq irowq(nnzq) icolq(nnzq); real q(nnzq); inout integer idqc",
    ),
    _on_handle(
        "e04rtf",
        "set_qconstr_fac",
        f"""{_LINEAR_PART}; integer mf nnzf irowf(nnzf) icolf(nnzf); real f(nnzf);
        inout integer idqc""",
    ),
    _on_handle("e04rcf", "set_property", "string ptype; integer lidx idx(lidx)"),
    _on_handle("e04taf", "add_vars", "integer nadd; out integer nvar"),
    _on_handle("e04tbf", "enable", _COMPONENTS),
    _on_handle("e04tcf", "disable", _COMPONENTS),
    _on_handle("e04tdf", "set_bound", "string comp; integer idx; real bli bui"),
    _on_handle("e04tef", "set_linobj_coeff", "integer idxci; real ci"),
    _on_handle("e04tjf", "set_linconstr_coeff", "integer idlc icolbj; real bij"),
    _on_handle("e04ryf", "print", "integer nout; string cmdstr"),
    _on_handle(
        "e04rwf",
        "set_get_integer",
        "string cmdstr; integer ioflag; inout integer liarr iarr(liarr)",
    ),
    _on_handle(
        "e04rxf",
        "set_get_real",
        "string cmdstr; integer ioflag; inout integer lrarr; inout real rarr(lrarr)",
    ),
    _on_handle("e04zmf", "opt_set", "string optstr"),
    _on_handle("e04zpf", "opt_set_file", "integer infile"),
    _on_handle(
        "e04znf",
        "opt_get",
        "string optstr; out integer ivalue; out real rvalue; out string cvalue; out integer optype",
    ),
    _on_handle("e04mtf", "solve_lp_ipm", f"{_POINT}; {_MONITORED}"),
    _on_handle("e04ptf", "solve_socp_ipm", f"{_POINT}; {_CONE_MULTIPLIERS}; {_MONITORED}"),
    _on_handle(
        "e04svf",
        "solve_pennon",
        f"""{_POINT}; {_CONE_MULTIPLIERS}; integer nnzua; inout real ua(nnzua);
        out real rinfo(32) stats(32); inout integer inform""",
    ),
]


def null_handle() -> object:
    from sdpa.opt import Handle

    return Handle()
