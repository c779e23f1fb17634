"""Solvers for semidefinite programs, linear and bilinear. They neither read nor print."""

from nagio.support.imports import lasting_imports

with lasting_imports():
    import scipy.linalg.cython_blas
    import scipy.linalg.cython_lapack
    import scipy.sparse.csgraph
    import scipy.sparse.linalg  # noqa: F401
    import threadpoolctl  # noqa: F401

from sdpa.solver.interface import dimacs_errors, solve
from sdpa.solver.progress import Progress

__all__ = ["Progress", "dimacs_errors", "solve"]
