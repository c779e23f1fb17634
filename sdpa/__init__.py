"""Read and write semidefinite programs in the SDPA formats.

Importing this package loads NumPy only. `sdpa.solver` solves problems, and `sdpa.opt` has NAG's
handle suite.
"""

from nagio import __version__
from nagio.imports import lasting_imports

with lasting_imports():
    import numpy  # noqa: F401

from sdpa.formats.errors import FormatError, FormatWarning
from sdpa.formats.reader import read
from sdpa.formats.writer import write
from sdpa.nag_reader import SdpReadSdpaReturnData, sdp_read_sdpa
from sdpa.problem import Problem
from sdpa.solution import Solution, Status

__all__ = [
    "FormatError",
    "FormatWarning",
    "Problem",
    "SdpReadSdpaReturnData",
    "Solution",
    "Status",
    "__version__",
    "read",
    "sdp_read_sdpa",
    "write",
]
