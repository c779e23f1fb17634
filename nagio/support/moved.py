"""Lets old pickles load: they name the module that a class or function lived in at the time."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "nagio.connection": "nagio",
    "nagio.fortran.transfer": "nagio.fortran",
    "nagio.fortran.units": "nagio.fortran",
    "sdpa.formats.reader": "sdpa",
    "sdpa.formats.solution_reader": "sdpa",
    "sdpa.formats.solution_writer": "sdpa",
    "sdpa.formats.writer": "sdpa",
    "sdpa.opt.functions": "sdpa.opt",
    "sdpa.opt.handle": "sdpa.opt",
    "sdpa.opt.results": "sdpa.opt",
    "sdpa.opt.solvers.ipm": "sdpa.opt",
    "sdpa.opt.solvers.ipm.engines": "sdpa.opt",
    "sdpa.opt.solvers.ipm.engines.protocol": "sdpa.opt",
    "sdpa.opt.solvers.ipm.results": "sdpa.opt",
}
"""Each module that is gone, and one that has its public names."""


class _Finder:
    """Answers for a module that is gone with one that holds the same public names."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = importlib.import_module(MOVED[module.__name__])
        vars(module).update({name: getattr(home, name) for name in home.__all__})


def install() -> None:
    sys.meta_path.append(_Finder())
