"""The symmetric eigenvalue routines that SDP scripts call, on SciPy's LAPACK.

Each reads only the triangle that `uplo` names, and leaves its input alone. An errno below 0 is
minus the position of a bad argument in LAPACK's own call.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from nagio.errors import NagShapeError, NagValueError
from nagio.support.arguments import integer
from nagio.support.imports import lasting_imports
from nagio.units.messages.reporter import Reporter
from sdpa.arrays import Reals, reals, require_finite
from sdpa.opt.support.array_checks import violation
from sdpa.opt.support.keywords import meaning

with lasting_imports():
    from scipy.linalg import lapack

__all__ = ["dsyev", "dsyevd", "dsygv"]

_WANTS_VECTORS = {"N": False, "V": True}
_IS_LOWER = {"U": False, "L": True}


class DsyevReturnData(NamedTuple):
    a: Reals
    """The eigenvectors as columns, if they were asked for."""
    w: Reals
    """The eigenvalues, in ascending order."""


class DsygvReturnData(NamedTuple):
    a: Reals
    b: Reals
    """The Cholesky factor of b, in the triangle that was read."""
    w: Reals


def dsyev(jobz: str, uplo: str, a: ArrayLike) -> DsyevReturnData:
    """The eigenvalues of a symmetric matrix, and with `jobz` "V", its eigenvectors."""
    with Reporter("sdpa.compat.lapackeig.dsyev"):
        return _standard(lapack.dsyev, meaning(jobz, "jobz", _WANTS_VECTORS, -1), uplo, a)


def dsyevd(job: str, uplo: str, a: ArrayLike) -> DsyevReturnData:
    """As `dsyev`, by divide and conquer."""
    with Reporter("sdpa.compat.lapackeig.dsyevd"):
        return _standard(lapack.dsyevd, meaning(job, "job", _WANTS_VECTORS, -1), uplo, a)


def dsygv(itype: int, jobz: str, uplo: str, a: ArrayLike, b: ArrayLike) -> DsygvReturnData:
    """As `dsyev`, for A z = w B z (`itype` 1), A B z = w z (2) or B A z = w z (3).

    Raises
    ------
    NagValueError
        errno n + i if the leading minor of order i of `b` is not positive definite.
    """
    with Reporter("sdpa.compat.lapackeig.dsygv"):
        if (itype := integer(itype, "itype")) not in (1, 2, 3):
            raise violation(-1, f"itype = {itype}", "itype is 1, 2 or 3")
        job = "V" if meaning(jobz, "jobz", _WANTS_VECTORS, -2) else "N"
        is_lower = meaning(uplo, "uplo", _IS_LOWER, -3)
        left, right = _square(a, "a", is_lower), _square(b, "b", is_lower)
        if right.shape != left.shape:
            detail = f"must have the shape of a, {left.shape}, not {right.shape}."
            raise NagShapeError(detail, argument="b")
        if not len(left):
            return DsygvReturnData(left, right, np.zeros(0))
        factor, minor = lapack.dpotrf(right, lower=is_lower, clean=False)
        if minor:
            detail = f"The leading minor of order {minor} of b is not positive definite."
            raise NagValueError(detail, errno=len(left) + minor)
        routine: Any = lapack.dsygv
        values, vectors, info = routine(left, right, itype, job, "L" if is_lower else "U")
        _require_converged(info)
        return DsygvReturnData(vectors, factor, values)


def _standard(routine: Any, wants_vectors: bool, uplo: str, a: ArrayLike) -> DsyevReturnData:
    is_lower = meaning(uplo, "uplo", _IS_LOWER, -2)
    matrix = _square(a, "a", is_lower)
    if not len(matrix):
        return DsyevReturnData(matrix, np.zeros(0))
    values, vectors, info = routine(matrix, compute_v=wants_vectors, lower=is_lower)
    _require_converged(info)
    return DsyevReturnData(vectors, values)


def _square(values: ArrayLike, name: str, is_lower: bool) -> Reals:
    matrix = reals(values, name)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise NagShapeError(
            f"must be a square matrix, not the shape {matrix.shape}.", argument=name
        )
    require_finite(np.tril(matrix) if is_lower else np.triu(matrix), name)
    return matrix


def _require_converged(info: int) -> None:
    if info:
        raise NagValueError("The eigenvalue algorithm did not converge.", errno=info)
