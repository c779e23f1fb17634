"""Read and write semidefinite programs in the SDPA formats, and read MPS files.

Importing this package loads NumPy only. `sdpa.solver` solves problems, and `sdpa.opt` has NAG's
handle suite.
"""

import importlib
from types import ModuleType

from nagio import __version__
from nagio.support.imports import lasting_imports

with lasting_imports():
    import numpy  # noqa: F401

from sdpa.complex_problem import ComplexProblem
from sdpa.formats.errors import FormatError, FormatWarning, StreamError
from sdpa.formats.problems.reader import read, read_complex
from sdpa.formats.problems.writer import write
from sdpa.formats.solutions.reader import read_solution
from sdpa.formats.solutions.writer import write_solution
from sdpa.nag_reader import (
    MiqpMpsReadReturnData,
    SdpReadSdpaReturnData,
    miqp_mps_read,
    sdp_read_sdpa,
)
from sdpa.problem import Problem
from sdpa.solution import Solution, Status

__all__ = [
    "ComplexProblem",
    "FormatError",
    "FormatWarning",
    "MiqpMpsReadReturnData",
    "Problem",
    "SdpReadSdpaReturnData",
    "Solution",
    "Status",
    "StreamError",
    "__version__",
    "miqp_mps_read",
    "read",
    "read_complex",
    "read_solution",
    "sdp_read_sdpa",
    "write",
    "write_solution",
]

_LOADED_ON_USE = ("compat", "cvxpy", "fortran", "opt", "solver")


def __getattr__(name: str) -> ModuleType:
    """Lets ``sdpa.opt`` and its like work after a plain ``import sdpa``."""
    if name not in _LOADED_ON_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f"{__name__}.{name}")
