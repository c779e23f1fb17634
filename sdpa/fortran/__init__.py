"""NAG's E04 routines in Fortran's convention, for ports that go statement by statement.

Arguments keep Fortran's order, less the scalars that are only outputs. Arrays are the caller's,
and are filled in place. Scalar outputs are returned, with ``ifail`` last. On entry, ``ifail`` is
0 to print a failure and raise it, -1 to print it and return, or 1 to return silently. An array
that is too short, read-only or of the wrong kind is raised whatever ``ifail`` is.
"""

from sdpa.fortran.e04 import e04raf, e04rdf, e04ref, e04rnf, e04ryf, e04rzf, e04svf, e04zmf

__all__ = ["e04raf", "e04rdf", "e04ref", "e04rnf", "e04ryf", "e04rzf", "e04svf", "e04zmf"]
