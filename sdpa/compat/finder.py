"""The import hook that answers for ``naginterfaces``: we ship no package of that name."""

import functools
import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

ROOT = "naginterfaces"

_OTHER_CHAPTERS = (
    "anova blas blast blgm complex contab correg det dot eigen fit glopt ieee info inteq interp "
    "lapacklin linsys machine math matop mesh mip mv nonpar numdiff ode omp orthog pde quad rand "
    "rnla roots smooth sort sparse sparseig specfun stat sum surviv time tsa univar wav zeros"
)
"""These import, and are empty: a script often needs one only for a comparison at its end."""

_SOURCES = {
    **{f"{ROOT}.library.{chapter}": None for chapter in _OTHER_CHAPTERS.split()},
    ROOT: None,
    f"{ROOT}.base": None,
    f"{ROOT}.base.utils": "sdpa.compat.utils",
    f"{ROOT}.library": None,
    f"{ROOT}.library.lapackeig": "sdpa.compat.lapackeig",
    f"{ROOT}.library.opt": "sdpa.opt",
}
"""Each module that we stand in for, and ours whose public names it gets."""

_ORIGIN = "nagio's stand-in"


def install(force: bool = False) -> bool:
    """Make imports of ``naginterfaces.library.opt`` and ``naginterfaces.base.utils`` give ours.

    Call it before those imports. Calling it again does no harm. CVXPY then takes NAG to be
    installed, and makes our LP and SOCP solvers its default.

    Parameters
    ----------
    force : bool
        Whether to do so even if a real ``naginterfaces`` is installed, or already imported.

    Returns
    -------
    bool
        True if the imports now give ours, and False if a real package was left in place.
    """
    present = _present_spec()
    if present and present.origin == _ORIGIN:
        return True
    if present and present.origin and not force:  # a bare folder of that name has no origin
        return False
    for name in [name for name in sys.modules if name.partition(".")[0] == ROOT]:
        del sys.modules[name]
    # Not at the very front: pyfakefs takes whatever is there for its own hook, and removes it.
    finders: list[Any] = sys.meta_path
    finders.insert(
        finders.index(PathFinder) if PathFinder in finders else len(finders), _StandInFinder()
    )
    return True


class _StandInFinder:
    """Finds and loads the stand-ins."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name.partition(".")[0] != ROOT:
            return None
        if name not in _SOURCES:
            # Without its `name`, or ``from ... import`` would put its own message in place of ours.
            raise ModuleNotFoundError(_lacking(name))
        # All are packages, so that ``from module import missing`` comes back here as well.
        loader: Any = self
        return ModuleSpec(name, loader, origin=_ORIGIN, is_package=True)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name, names = module.__name__, vars(module)
        if source_name := _SOURCES[name]:
            source = importlib.import_module(source_name)
            names.update({public: getattr(source, public) for public in source.__all__})
            names.update(__all__=list(source.__all__), __doc__=source.__doc__)
        else:
            places = (child.rpartition(".") for child in _SOURCES)
            children = {child for parent, _, child in places if parent == name}
            names["__all__"] = sorted(children.difference(_OTHER_CHAPTERS.split()))
        names["__getattr__"] = functools.partial(_child, name)


def _present_spec() -> ModuleSpec | None:
    """What ``import naginterfaces`` would give now."""
    try:
        return importlib.util.find_spec(ROOT)
    except ValueError:  # a module without a spec, such as a mock, was put in sys.modules
        return ModuleSpec(ROOT, None, origin="unknown")


def _child(parent: str, attribute: str) -> ModuleType:
    name = f"{parent}.{attribute}"
    if name not in _SOURCES:
        raise AttributeError(_lacking(name))
    return importlib.import_module(name)


def _lacking(name: str) -> str:
    return (
        f"{name} is not provided by nagio, which stands in for NAG's SDPA and MPS readers and "
        "its linear, cone and semidefinite solvers only. "
        "See docs/compatibility.md for what there is."
    )
