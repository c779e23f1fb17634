"""Loads nagio's pytest plugin, unless the name ``nagio`` belongs to a module of the user's.

pytest imports this at every start. It is installed outside the package, as ``pytest_nagio``,
because a ``nagio.py`` in the working directory would hide anything inside it.
"""

import os
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec


def _has_plugin(package: ModuleSpec | None) -> bool:
    folders = (package and package.submodule_search_locations) or ()
    return any(os.path.isfile(os.path.join(folder, "testing", "plugin.py")) for folder in folders)


def _is_ours() -> bool:
    """The working directory may not be on the path yet, but pytest puts it there for its tests."""
    local = PathFinder.find_spec("nagio", [os.getcwd()])
    return _has_plugin(local if local and local.origin else find_spec("nagio"))


pytest_plugins = ["nagio.testing.plugin"] if _is_ours() else []
