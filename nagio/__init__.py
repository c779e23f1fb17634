"""Fortran-style unit numbers for Python file objects."""

from nagio.connection import UnitInfo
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

__version__ = "0.1.0"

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
