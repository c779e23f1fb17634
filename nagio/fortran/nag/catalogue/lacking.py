"""The rest of NAG's Library: how to know one of its routines by name, and what does its job."""

import re
from collections.abc import Iterable

from nagio.fortran.compiling.compiler import BuildError

_CHAPTERS = {  # its subject, and the words for it in long names
    "a00": ("library identification", "info"),
    "a02": ("complex arithmetic", "complex"),
    "c02": ("zeros of polynomials", "zeros"),
    "c05": ("roots of equations", "roots"),
    "c06": ("Fourier transforms and series", "sum"),
    "c09": ("wavelet transforms", "wav"),
    "d01": ("quadrature", "quad"),
    "d02": ("ordinary differential equations", "ode"),
    "d03": ("partial differential equations", "pde"),
    "d04": ("numerical differentiation", "numdiff"),
    "d05": ("integral equations", "inteq"),
    "d06": ("mesh generation", "mesh"),
    "e01": ("interpolation", "interp"),
    "e02": ("curve and surface fitting", "fit"),
    "e04": ("local optimization", "opt"),
    "e05": ("global optimization", "glopt"),
    "f01": ("matrix operations", "matop"),
    "f02": ("eigenvalues", "eigen"),
    "f03": ("determinants", "det"),
    "f04": ("linear equations", "linsys"),
    "f05": ("orthogonalization", "orthog"),
    "f06": ("linear algebra support", "blas"),
    "f07": ("LAPACK's linear equations", "lapacklin"),
    "f08": ("LAPACK's least squares and eigenvalues", "lapackeig lapack"),
    "f10": ("randomized linear algebra", "rnla"),
    "f11": ("sparse linear systems", "sparse"),
    "f12": ("sparse eigenproblems", "sparseig"),
    "f16": ("further linear algebra support", "blast"),
    "g01": ("simple statistics", "stat"),
    "g02": ("correlation and regression", "correg"),
    "g03": ("multivariate methods", "mv"),
    "g04": ("analysis of variance", "anova"),
    "g05": ("random numbers", "rand"),
    "g07": ("univariate estimation", "univar"),
    "g08": ("nonparametric statistics", "nonpar"),
    "g10": ("smoothing", "smooth"),
    "g11": ("contingency tables", "contab"),
    "g12": ("survival analysis", "surviv"),
    "g13": ("time series", "tsa"),
    "g22": ("linear model specification", "blgm"),
    "h": ("operations research", "mip"),
    "m01": ("sorting and searching", "sort"),
    "p01": ("error trapping", ""),
    "s": ("special functions", "specfun"),
    "x01": ("mathematical constants", "math"),
    "x02": ("machine constants", "machine"),
    "x03": ("inner products", "dot"),
    "x04": ("input and output", "file"),
    "x05": ("date and time", "time"),
    "x06": ("OpenMP utilities", "omp"),
    "x07": ("IEEE arithmetic", "ieee"),
    "x10": ("automatic differentiation", ""),
}
_IN_SCIPY = {  # a function, and how the names of the routines with its job begin
    "optimize.brentq": "c05ad c05ag c05au c05ay c05az",
    "optimize.root": "c05n c05p c05q c05r",
    "special.lambertw": "c05b",
    "fft": "c06e c06f c06h c06p c06r",
    "integrate.quad": "d01ah d01aj d01ak d01al d01am d01an d01ap d01aq d01at d01bd d01r",
    "integrate.dblquad": "d01da",
    "integrate.nquad": "d01fc",
    "integrate.simpson": "d01ga",
    "integrate.solve_ivp": "d02b d02c d02e d02n d02p d02q",
    "integrate.solve_bvp": "d02g d02h d02r d02tk d02tl",
    "interpolate.CubicSpline": "e01ba",
    "interpolate.PchipInterpolator": "e01be e01bf e01bg e01bh",
    "interpolate.RectBivariateSpline": "e01da e02dc",
    "interpolate.griddata": "e01s",
    "interpolate.splrep": "e02ba e02be",
    "interpolate.splev": "e02bb e02bc",
    "optimize.minimize_scalar": "e04ab e04bb",
    "optimize.minimize": "e04cb e04cc e04dg e04j e04k e04l e04nf e04nk e04nq e04st e04uc e04uf "
    "e04ug e04vh e04wd",
    "optimize.least_squares": "e04f e04g e04he e04hy e04us",
    "optimize.linprog": "e04mf e04mk",
    "optimize.lsq_linear": "e04nc e04pc",
    "optimize.direct": "e05jb e05kb",
    "optimize.differential_evolution": "e05s",
    "linalg.inv": "f01ab f01ad",
    "linalg.pinv": "f01bl",
    "linalg.expm": "f01ec f01ed f01fc f01fd",
    "linalg.det": "f03",
    "linalg.solve": "f04a f04b f04c",
    "linalg.lstsq": "f04j",
    "sparse.linalg.splu": "f11m",
    "sparse.linalg.eigs": "f12a",
    "sparse.linalg.eigsh": "f12f",
    "stats": "g01 g08",
    "stats.pearsonr": "g02ba",
    "stats.linregress": "g02ca",
    "cluster.hierarchy.linkage": "g03ec",
    "optimize.milp": "h02bb h02bf h02bk",
    "stats.rankdata": "m01d",
    "special": "s",
    "special.exp1": "s13aa",
    "special.gamma": "s14aa",
    "special.gammaln": "s14ab",
    "special.ndtr": "s15ab",
    "special.erfc": "s15ad",
    "special.erf": "s15ae",
    "special.y0": "s17ac",
    "special.y1": "s17ad",
    "special.j0": "s17ae",
    "special.j1": "s17af",
    "special.airy": "s17ag s17ah s17aj s17ak",
}
_SHORT_NAME = re.compile(r"(?:([hs])\d\d|([a-z]\d\d))[a-z]{3}")
_LONG_NAME = re.compile(r"nagf_([a-z]+)_\w+")
# The routines that LAPACK has gained or dropped since the version whose names SciPy exports.
_OTHER_LAPACK = re.compile(
    r"ilaenv|blas_[isdcz]\w+|[sdcz](?:(?:sy|he|sb|hb)\w+_(?:2stage|aa|rook|rk|3)|(?:ge|gb|po|sy|he)"
    r"(?:svxx|rfsx)|ge(?:svdx|svdq|jsv|svj|qpf|lsx|lst|tsls|qr|lq|mqr|mlq|lqt|trf2|gs|gv)"
    r"|gg(?:svd3?|svp3?|es3|ev3|hd3)|bdsvdx|potrf2|trevc3|trsyl3|tzrqf|(?:or|un)csd2by1)"
)


class MissingRoutineError(BuildError):
    """A program uses routines of NAG's Library that nagio does not have.

    Attributes
    ----------
    routines : tuple of str
        Their names, in lower case and in alphabetical order.
    """

    routines: tuple[str, ...] = ()


def is_nags(name: str) -> bool:
    """Whether a procedure of this name would come from NAG's Library."""
    return bool(_chapter(name) or _LONG_NAME.fullmatch(name) or _OTHER_LAPACK.fullmatch(name))


def description(name: str) -> str:
    """Its chapter and, if there is an obvious one, the part of SciPy that does its job."""
    if _OTHER_LAPACK.fullmatch(name):
        return "a routine of BLAS or LAPACK that SciPy does not export"
    if (chapter := _chapter(name)) is None:
        return "a part of nag_library that nagio does not know"
    said = f"chapter {chapter.upper()}, {_CHAPTERS[chapter][0]}"
    matches = [
        (len(start), function)
        for function, starts in _IN_SCIPY.items()
        for start in starts.split()
        if name.startswith(start)
    ]
    return f"{said}; see scipy.{max(matches)[1]}" if matches else said


def refusal(names: Iterable[str]) -> MissingRoutineError:
    routines = tuple(sorted(names))
    count = "a NAG routine" if len(routines) == 1 else f"{len(routines)} NAG routines"
    error = MissingRoutineError(
        "\n".join(
            [
                f"The program uses {count} that nagio does not have:",
                *(f"    {name}: {description(name)}" for name in routines),
                "A routine that your own sources define is used in place of NAG's.",
            ]
        )
    )
    error.routines = routines
    return error


def _chapter(name: str) -> str | None:
    if short := _SHORT_NAME.fullmatch(name):
        return chapter if (chapter := short[1] or short[2]) in _CHAPTERS else None
    if long := _LONG_NAME.fullmatch(name):
        return next(
            (key for key, (_, words) in _CHAPTERS.items() if long[1] in words.split()), None
        )
    return None
