"""Fortran-style unit numbers for Python file objects."""

# Loaded now, since a module that a pyfakefs test loads first keeps that test's fake ``os``.
from nagio import native  # noqa: F401
from nagio.errors import (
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
    UnitError,
)
from nagio.manager import FileObjManager
from nagio.support import moved
from nagio.units.connections.connection import UnitInfo

__version__ = "0.1.0"

moved.install()

default_manager = FileObjManager()
"""The manager that serves ``io_manager=None``."""

__all__ = [
    "FileObjManager",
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
    "UnitError",
    "UnitInfo",
    "default_manager",
]
