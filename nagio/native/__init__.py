"""Finds compiled extensions. Each has a Python twin, so any may be missing."""

import importlib
import importlib.util
import os
import sys
from types import ModuleType

from nagio.support.imports import lasting_imports


def installed_copies(package: str) -> list[str]:
    """In a clone, the source folder shadows an installed copy, which alone holds the extensions."""
    return [os.path.join(entry, *package.split(".")) for entry in sys.path if entry]


__path__ += installed_copies(__name__)


def load(module: str) -> ModuleType | None:
    """Return the extension, or None if Python is to do its work."""
    if switched_off():
        return None
    try:
        with lasting_imports():
            return importlib.import_module(module)
    except ImportError:
        return None


def is_built(module: str) -> bool:
    """Whether `load` would look for the extension, and find it. This does not load it."""
    return not switched_off() and importlib.util.find_spec(module) is not None


def switched_off() -> bool:
    """Whether the user asked for the Python path."""
    return os.environ.get("NAGIO_PURE_PYTHON", "") not in ("", "0")
