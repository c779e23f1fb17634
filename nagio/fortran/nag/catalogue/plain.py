"""The routines that are a few lines of Fortran: constants, dummies, and loops that SciPy lacks."""

import re

from nagio.fortran.nag.catalogue.definition import FortranRoutine

_REAL, _COMPLEX, _INTEGER, _LOGICAL = "real(8)", "complex(8)", "integer(4)", "logical(4)"
_PREFIXES = {"f06": ["nagf_blas_"], "f16": ["blas_", "nagf_blast_"]}


def _routine(
    names: str, heading: str, declarations: str = "", work: str = "", result: str | None = None
) -> FortranRoutine:
    lines = declarations.split("; ")
    return FortranRoutine(names.split(), heading.split(), lines, [*lines, work], result)


def _constant(name: str, long_name: str, kind: str, value: str, dummy: str = "") -> FortranRoutine:
    declaration = dummy and f"{_REAL} :: {dummy}"
    return _routine(f"{name} nagf_{long_name}", dummy, declaration, f"answer = {value}", kind)


def _monitor(name: str) -> FortranRoutine:
    return _routine(
        name,
        "handle rinfo stats iuser ruser cpuser inform",
        "use, intrinsic :: iso_c_binding, only: c_ptr; type(c_ptr) :: handle, cpuser; "
        f"{_REAL} :: rinfo(100), stats(100), ruser(*); {_INTEGER} :: iuser(*), inform",
    )


def _selector(name: str, kind: str, heading: str) -> FortranRoutine:
    """Stands for the function that would choose eigenvalues, where they are not to be sorted."""
    declaration = f"{kind} :: {', '.join(heading.split())}"
    return _routine(name, heading, declaration, "answer = .false.", _LOGICAL)


def _loop(
    name: str, other_name: str, kind: str, heading: str, start: str, step: str, is_sum: bool = False
) -> FortranRoutine:
    """A loop over vectors. In `step`, ``x[]`` is element ``j`` of ``x``, by its increment."""
    dummies = heading.split()
    vectors = [dummy for dummy in dummies if f"inc{dummy}" in dummies]
    declarations = []
    for dummy in dummies:
        is_count = dummy in ("n", "k") or dummy.startswith("inc")
        own = _REAL if dummy == "r" else _INTEGER if is_count else kind
        declarations.append(f"{own} :: {dummy}{'(*)' if dummy in vectors else ''}")
    step = re.sub(r"(\w)\[\]", r"\1(1 + (j - merge(n, 1, inc\1 < 0)) * int(inc\1, 8))", step)
    names = " ".join([name, *(prefix + other_name for prefix in _PREFIXES[name[:3]])])
    work = f"{start}\ndo j = 1, n\n{step}\nend do"
    return _routine(names, heading, "; ".join(declarations), work, kind if is_sum else None)


def _extreme(name: str, other_name: str, kind: str) -> FortranRoutine:
    """The greatest or least element, or magnitude, and its place ``k``."""
    best, value = "i" if kind == _INTEGER else "r", "x[]"
    if other_name[1] == "a":
        value = "abs(real(x[])) + abs(aimag(x[]))" if kind == _COMPLEX else "abs(x[])"
    beats = f"{value} {'>' if 'max' in other_name else '<'} {best}"
    step = f"if (j == 1 .or. {beats}) then; k = j; {best} = {value}; end if"
    return _loop(name, other_name, kind, f"n x incx k {best}", f"k = 0; {best} = 0", step)


_SUM = "n x incx", "answer = 0", "answer = answer + x[]", True
_FILL = "n con x incx", "", "x[] = con"
_AXPBY = "n alpha x incx beta y incy", "", "y[] = alpha * x[] + merge(beta, beta * y[], beta == 0)"
_WAXPBY = "n alpha x incx beta y incy w incw", "", "w[] = alpha * x[] + beta * y[]"

ROUTINES = [
    _constant("a00acf", "info_licence", _LOGICAL, ".true."),
    _constant("x01aaf", "math_pi", _REAL, "acos(-1d0)", "x"),
    _constant("x01abf", "math_euler", _REAL, "0.57721566490153286061d0", "x"),
    _constant("x02ajf", "machine_precision", _REAL, "epsilon(1d0) / 2"),
    _constant("x02akf", "machine_real_smallest", _REAL, "tiny(1d0)"),
    _constant("x02alf", "machine_real_largest", _REAL, "huge(1d0)"),
    _constant("x02amf", "machine_real_safe", _REAL, "tiny(1d0)"),
    _constant("x02bbf", "machine_integer_max", _INTEGER, "huge(1)"),
    _constant("x02bef", "machine_decimal_digits", _INTEGER, "precision(1d0)"),
    _constant("x02bhf", "machine_model_base", _INTEGER, "radix(1d0)"),
    _constant("x02bjf", "machine_model_digits", _INTEGER, "digits(1d0)"),
    _constant("x02bkf", "machine_model_minexp", _INTEGER, "minexponent(1d0)"),
    _constant("x02blf", "machine_model_maxexp", _INTEGER, "maxexponent(1d0)"),
    _monitor("e04mtu"),
    _monitor("e04ptu"),
    _selector("f08paz", _REAL, "wr wi"),
    _selector("f08pnz", _COMPLEX, "w"),
    _selector("f08xaz", _REAL, "ar ai b"),
    _selector("f08xnz", _COMPLEX, "a b"),
    _loop("f06dbf", "iload", _INTEGER, *_FILL),
    _loop("f06fbf", "dload", _REAL, *_FILL),
    _loop("f06hbf", "zload", _COMPLEX, *_FILL),
    _loop("f16dlf", "isum", _INTEGER, *_SUM),
    _loop("f16elf", "dsum", _REAL, *_SUM),
    _loop("f16glf", "zsum", _COMPLEX, *_SUM),
    _loop("f16ecf", "daxpby", _REAL, *_AXPBY),
    _loop("f16gcf", "zaxpby", _COMPLEX, *_AXPBY),
    _loop("f16ehf", "dwaxpby", _REAL, *_WAXPBY),
    _loop("f16ghf", "zwaxpby", _COMPLEX, *_WAXPBY),
    _extreme("f16dnf", "imax_val", _INTEGER),
    _extreme("f16dpf", "imin_val", _INTEGER),
    _extreme("f16dqf", "iamax_val", _INTEGER),
    _extreme("f16drf", "iamin_val", _INTEGER),
    _extreme("f16jnf", "dmax_val", _REAL),
    _extreme("f16jpf", "dmin_val", _REAL),
    _extreme("f16jqf", "damax_val", _REAL),
    _extreme("f16jrf", "damin_val", _REAL),
    _extreme("f16jsf", "zamax_val", _COMPLEX),
    _extreme("f16jtf", "zamin_val", _COMPLEX),
]
