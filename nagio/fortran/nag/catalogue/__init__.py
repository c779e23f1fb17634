"""Every routine that a compiled program may call, by each of its names.

Each is a `definition` in Fortran. The `served` ones call a Python form, `lapack` calls SciPy, and
the `plain` ones need neither. `lacking` describes the rest of NAG's Library.
"""

import functools
import importlib
from typing import Protocol, cast

from nagio.fortran.nag.catalogue import lapack, plain, x04
from nagio.fortran.nag.catalogue.definition import FortranRoutine
from nagio.fortran.nag.catalogue.served import ServedRoutine

# The optimization suite is built on this package, so it is known here by a name alone.
_OPTIMIZATION = "sdpa.nag_library"


class Suite(Protocol):
    """A module that adds routines from outside this package."""

    __file__: str
    ROUTINES: list[ServedRoutine]

    def null_handle(self) -> object: ...


def suite() -> Suite:
    return cast(Suite, importlib.import_module(_OPTIMIZATION))


def served_routines() -> dict[str, ServedRoutine]:
    return {routine.name: routine for routine in [*x04.ROUTINES, *suite().ROUTINES]}


@functools.cache
def routines() -> dict[str, FortranRoutine]:
    served = [routine.definition() for routine in served_routines().values()]
    everything = [*served, *plain.ROUTINES, *lapack.routines()]
    return {name: routine for routine in everything for name in routine.names}
