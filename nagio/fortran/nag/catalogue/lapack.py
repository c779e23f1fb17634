"""BLAS and LAPACK: all that SciPy exports for Cython, with the arguments that it declares there.

An external asks Python once for the address of SciPy's routine, and from then on calls it directly.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from nagio.fortran.compiling.cache import Inputs
from nagio.fortran.nag.catalogue import blas_rules
from nagio.fortran.nag.catalogue.definition import LINKAGE, FortranRoutine
from nagio.support.imports import lasting_imports

with lasting_imports():
    import importlib.util
    import os

LIBRARIES = ("cython_blas", "cython_lapack")
NAMES_TABLE = os.path.join(os.path.dirname(__file__), "lapack_names.tsv")

_RESULTS = {
    "void": None,
    "bint": "logical(4)",
    "int": "integer(4)",
    "s": "real(4)",
    "d": "real(8)",
    "c": "complex(4)",
    "z": "complex(8)",
}
_PROTOTYPE = re.compile(rf"^cdef ({'|'.join(_RESULTS)}) (\w+)\((.*)\)", re.MULTILINE)
_PARAMETER = re.compile(r"(\w+) \*(\w+?)_?(?:,|$)")  # SciPy writes lambda_ and in_
_SURELY_SCALAR = re.compile(r"m|n|nrhs|info|l[ir]?work|ld\w+|inc\w+")
_LONG_PREFIXES = {"f06": ["blas"], "f07": ["lapacklin", "lapack"], "f08": ["lapackeig", "lapack"]}
_OWN_ENDINGS = {  # of the long names of routines that NAG had before LAPACK did
    "f06bnf": "dpyth",
    "f06qff": "dmcopy",
    "f06qhf": "dmload",
    "f06tff": "zmcopy",
    "f06thf": "zmload",
}
# These report a NaN in the matrix by a negative INFO, and return.
_NAN_OUTCOMES = {"gesdd": -4}


def declaration_files() -> list[str]:
    """SciPy's .pxd files. Finding them does not import it."""
    spec = importlib.util.find_spec("scipy")
    folders = spec.submodule_search_locations if spec else None
    return [os.path.join(f, "linalg", f"{name}.pxd") for f in folders or () for name in LIBRARIES]


def nag_names() -> dict[str, str]:
    """Each of NAG's short names, with the routine that it stands for."""
    rows = (line.split("\t") for line in _text(NAMES_TABLE).splitlines()[1:])
    return {row[0]: row[1] for row in rows}


def routines() -> Iterator[FortranRoutine]:
    aliases = defaultdict[str, list[str]](list)
    for short, name in nag_names().items():
        ending = _OWN_ENDINGS.get(short, name)
        long_names = (f"nagf_{prefix}_{ending}" for prefix in _LONG_PREFIXES.get(short[:3], ()))
        aliases[name] += [short, *long_names]
    for library, path in zip(LIBRARIES, declaration_files(), strict=False):
        for result, name, listed in _PROTOTYPE.findall(_text(path)):
            if not name.startswith("xerbla"):
                names = list(dict.fromkeys([name, *aliases[name]]))
                parameters = {dummy: kind for kind, dummy in _PARAMETER.findall(listed)}
                yield _routine(names, parameters, _RESULTS[result], library == "cython_blas")


def _text(path: str) -> str:
    with lasting_imports():
        return Inputs().required(path).decode()


def _routine(
    names: Sequence[str], parameters: dict[str, str], result: str | None, is_blas: bool
) -> FortranRoutine:
    name, dummies = names[0], list(parameters)
    letters = [dummy for dummy, kind in parameters.items() if kind == "char"]
    before = blas_rules.checks(name, dummies) if is_blas else []
    after = []
    # The LAPACK inside SciPy calls an xerbla of its own, which returns.
    if dummies[-1:] == ["info"]:
        exempt = _NAN_OUTCOMES.get(name[1:], 0)
        after = [f"if (info < 0 .and. info /= {exempt}) call xerbla('{name.upper()}', -info)"]
    # Only addresses pass through, so the types matter just where a check looks at them.
    body = [
        f"use {LINKAGE}, only: nagio_find, c_f_procpointer",
        "implicit integer (a-z)",
        *(f"character :: {letter}" for letter in letters),
        f"procedure({result or ''}), pointer, save :: scipy => null()",
        *before,
        f"if (.not. associated(scipy)) call c_f_procpointer(nagio_find('{name}'), scipy)",
        f"{'answer =' if result else 'call'} scipy({', '.join(dummies)})",
        *after,
    ]
    declarations = [line for dummy in dummies for line in _declaration(dummy, parameters[dummy])]
    return FortranRoutine(names, dummies, declarations, body, result)


def _declaration(dummy: str, kind: str) -> list[str]:
    if kind == "char":
        return [f"character(*) :: {dummy}"]
    if "select" in kind:
        return [f"logical(4), external :: {dummy}"]
    if kind == "int" and _SURELY_SCALAR.fullmatch(dummy):
        return [f"integer(4) :: {dummy}"]
    # SciPy does not say which of the others are arrays, so the compiler must take either.
    return [f"!GCC$ ATTRIBUTES NO_ARG_CHECK :: {dummy}", f"type(*) :: {dummy}(*)"]
