"""The Fortran arguments of the X04 routines, and of the two others that write on a unit."""

from nagio.fortran.nag.catalogue.served import ServedRoutine

IFAIL = "inout integer ifail"

_STORAGE = {  # {} is the type of the entries
    "gen": "string matrix diag; integer m n; {} a(lda*(n-1_8)+m); integer lda",
    "packed": "string uplo diag; integer n; {} a(n*(n+1_8)/2)",
    "band": "integer m n kl ku; {} a(lda*int(n,8)); integer lda",
}
_LAYOUT = (  # {} is the number of rows
    "string form title labrow rlabs(merge({},0,scan(labrow,'Cc')==1)) "
    "labcol clabs(merge(n,0,scan(labcol,'Cc')==1)); integer ncols indent"
)


def _unit_routine(name: str, long_name: str, notation: str) -> ServedRoutine:
    return ServedRoutine(name, f"nagf_file_{long_name}", "nagio.fortran.x04", notation)


def _printers(short: str, comprehensive: str, entries: str, storage: str) -> list[ServedRoutine]:
    long_name = "print_matrix_" + (entries if entries == "integer" else f"{entries}_{storage}")
    matrix = _STORAGE[storage].format(entries)
    style = "string usefrm; " if entries == "complex" else ""
    layout = _LAYOUT.format("n" if storage == "packed" else "m")
    return [
        _unit_routine(short, long_name, f"{matrix}; string title; {IFAIL}"),
        _unit_routine(comprehensive, f"{long_name}_comp", f"{matrix}; {style}{layout}; {IFAIL}"),
    ]


_NOTICES = "nagio.fortran.nag.serving.notices"

ROUTINES = [
    _unit_routine("x04aaf", "set_unit_error", "integer iflag; inout integer nerr"),
    _unit_routine("x04abf", "set_unit_advisory", "integer iflag; inout integer nadv"),
    _unit_routine("x04acf", "open", f"integer iounit; string file; integer mode; {IFAIL}"),
    _unit_routine("x04adf", "close", f"integer iounit; {IFAIL}"),
    _unit_routine("x04baf", "line_write", "integer nout; string rec"),
    _unit_routine("x04bbf", "line_read", f"integer nin; out record rec; {IFAIL}"),
    *_printers("x04caf", "x04cbf", "real", "gen"),
    *_printers("x04ccf", "x04cdf", "real", "packed"),
    *_printers("x04cef", "x04cff", "real", "band"),
    *_printers("x04daf", "x04dbf", "complex", "gen"),
    *_printers("x04dcf", "x04ddf", "complex", "packed"),
    *_printers("x04def", "x04dff", "complex", "band"),
    *_printers("x04eaf", "x04ebf", "integer", "gen"),
    ServedRoutine("a00aaf", "nagf_info_impl_details", _NOTICES, ""),
    ServedRoutine("xerbla", None, _NOTICES, "string srname; integer info"),
]
