"""Explains the failure of ``from sdpa.fortran import e04npf``, and of its like.

Python tries a missing name as a submodule before it gives up. A finder can then say more than
"cannot import name", while ``hasattr`` still answers False.
"""

import sys

from nagio.fortran.nag.catalogue import lacking

_PACKAGES: set[str] = set()


class _LackingRoutineFinder:
    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        package, _, routine = name.rpartition(".")
        if package in _PACKAGES and lacking.is_nags(routine.lower()):
            # Without its `name`, or the import statement would put its own message in our place.
            raise ModuleNotFoundError(_explanation(package, routine))


def explain_missing_routines(package: str) -> None:
    if not _PACKAGES:
        sys.meta_path.append(_LackingRoutineFinder())
    _PACKAGES.add(package)


def _explanation(package: str, routine: str) -> str:
    from nagio.fortran.nag import catalogue

    name = routine.lower()
    for served in catalogue.served_routines().values():
        if name in (served.name, served.long_name) and served.name[:3] in ("e04", "x04"):
            home = served.home.partition(".")[0] + ".fortran"
            return f"{package} has no {routine}. Use `from {home} import {served.name}`."
    if name in catalogue.routines():
        return f"nagio has {name} only for compiled Fortran. In Python, use NumPy or scipy.linalg."
    return (
        f"{routine} ({lacking.description(name)}) is not provided by nagio, which stands in for "
        "NAG's SDPA and MPS readers, its linear, cone and semidefinite solvers, and its X04 "
        "routines only. See docs/routines.md for what there is."
    )
