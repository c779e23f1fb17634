"""Fortran-style unit numbers for Python file objects."""

import importlib
from types import ModuleType

# Loaded now, since a module that a pyfakefs test loads first keeps that test's fake ``os``.
from nagio import native  # noqa: F401
from nagio.errors import (
    ArgumentError,
    MissingFileError,
    NagAlgorithmicMajorWarning,
    NagAlgorithmicWarning,
    NagCallbackTerminateWarning,
    NagDeprecatedWarning,
    NagException,
    NagMemoryError,
    NagShapeError,
    NagTypeError,
    NagValueError,
    NagWarning,
    Report,
    UnitError,
)
from nagio.manager import FileObjManager
from nagio.scopes import DefaultManager
from nagio.support import moved
from nagio.units.connections.connection import UnitInfo

__version__ = "0.1.0"

_SUBPACKAGES = ("fortran", "testing")

moved.install()

default_manager: FileObjManager = DefaultManager()
"""The manager that serves ``io_manager=None``."""


def __getattr__(name: str) -> ModuleType:
    """These need NumPy, so they are imported only once they are used."""
    if name in _SUBPACKAGES:
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *_SUBPACKAGES})


__all__ = [
    "ArgumentError",
    "FileObjManager",
    "MissingFileError",
    "NagAlgorithmicMajorWarning",
    "NagAlgorithmicWarning",
    "NagCallbackTerminateWarning",
    "NagDeprecatedWarning",
    "NagException",
    "NagMemoryError",
    "NagShapeError",
    "NagTypeError",
    "NagValueError",
    "NagWarning",
    "Report",
    "UnitError",
    "UnitInfo",
    "default_manager",
]
