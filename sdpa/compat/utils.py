"""What scripts find in ``naginterfaces.base.utils``."""

import ctypes

import numpy as np

from nagio import (
    FileObjManager,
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
)
from sdpa.opt import Handle, UserCallbackTerminate

EngineIntCType = ctypes.c_int64
EngineIntNumPyType = np.int64

__all__ = [
    "EngineIntCType",
    "EngineIntNumPyType",
    "FileObjManager",
    "Handle",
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
    "UserCallbackTerminate",
]
