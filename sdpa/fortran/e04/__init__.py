"""The E04 routines: the cores of `sdpa.opt`, behind counts, caller-owned arrays and IFAIL.

Pickles of the first release look for its routines here.
"""

from sdpa.fortran.e04.building import e04raf, e04ref, e04rzf
from sdpa.fortran.e04.constraints import e04rnf
from sdpa.fortran.e04.inspecting import e04ryf
from sdpa.fortran.e04.reading import e04rdf
from sdpa.fortran.e04.settings import e04zmf
from sdpa.fortran.e04.solving import e04svf

__all__ = ["e04raf", "e04rdf", "e04ref", "e04rnf", "e04ryf", "e04rzf", "e04svf", "e04zmf"]
