"""What a newcomer tries first, and the names that they then meet."""

import importlib
import inspect
import subprocess
import sys

import pytest

import nagio
from tests.data import REPOSITORY
from tests.releases.surface import PACKAGES
from tests.test_layers import SOURCES

# These are always caught, and turned into a public error or a status.
INTERNAL = {"Breakdown", "DamageError", "Misfit", "TooNarrow", "UnfitError", "Unreadable"}
INTERNAL |= {"MarkerError", "OutOfTime", "StatementFailure", "UnusableFormat"}


def python(*arguments):
    return subprocess.check_output([sys.executable, *arguments], cwd=REPOSITORY, text=True)


def test_the_package_runs_as_the_command():
    assert python("-m", "nagio", "--version").startswith(f"nagio {nagio.__version__} (")


def test_the_subpackages_resolve_but_are_not_loaded_ahead():
    code = """
import sys, nagio
print("numpy" in sys.modules, "fortran" in dir(nagio))
print(nagio.fortran.write_internal("(I0)", 7), nagio.testing.text_of.__name__)
"""
    assert python("-c", code).split() == ["False", "True", "7", "text_of"]
    with pytest.raises(AttributeError, match="fortan"):
        nagio.fortan  # noqa: B018


def test_every_exception_that_a_user_can_meet_is_exported():
    packages = [importlib.import_module(name) for name in PACKAGES if "naginterfaces" not in name]
    public = [getattr(package, name) for package in packages for name in package.__all__]
    raising = [name for name, path in SOURCES.items() if "\nclass " in path.read_text("utf-8")]
    exceptions = {
        thing
        for name in raising
        if name != "nagio.native.build" and "cvxpy" not in name
        for thing in vars(importlib.import_module(name)).values()
        if inspect.isclass(thing) and issubclass(thing, BaseException) and thing.__module__ == name
    }
    assert len(exceptions) > 20
    hidden = {thing.__name__ for thing in exceptions if not any(thing is p for p in public)}
    assert {name for name in hidden if not name.startswith("_")} <= INTERNAL
