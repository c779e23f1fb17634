"""Solve CVXPY's models with ``problem.solve(solver=NAGIO())``, or `write` them as SDPA files."""

from nagio.support.imports import lasting_imports

with lasting_imports():
    try:
        from cvxpy.constraints import SvecPSD  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "sdpa.cvxpy needs CVXPY 1.9 or later. Install it with: pip install 'cvxpy>=1.9'"
        ) from error

from sdpa.cvxpy.export import write
from sdpa.cvxpy.solver import NAGIO

__all__ = ["NAGIO", "write"]
