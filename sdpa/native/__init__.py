"""The C++ of the readers (`scanner`) and of the solver (`kernels`)."""

from types import ModuleType

from nagio import native
from nagio.native import switched_off

__all__ = ["is_built", "load", "switched_off"]

__path__ += native.installed_copies(__name__)


def load(name: str) -> ModuleType | None:
    """Return the extension "scanner" or "kernels", or None if Python is to do its work."""
    return native.load(f"{__name__}._{name}")


def is_built(name: str) -> bool:
    return native.is_built(f"{__name__}._{name}")
