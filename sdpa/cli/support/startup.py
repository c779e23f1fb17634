"""Shortens the start and the end of the command's own process. A library must do none of this."""

import gc
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy

# SciPy runs ``from numpy import *``, which loads these: about half of the time that it takes.
_SELDOM_USED = ("f2py", "testing", "ma", "polynomial", "random", "fft", "ctypeslib", "char", "rec")


@contextmanager
def quick_imports() -> Iterator[None]:
    """For the block that imports a subcommand."""
    for name in _SELDOM_USED:
        _load_on_first_use(name)
    gc.disable()  # modules hold no garbage, so neither search them now nor at the exit
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _load_on_first_use(name: str) -> None:
    full_name = f"numpy.{name}"
    spec = None if full_name in sys.modules else importlib.util.find_spec(full_name)
    if spec and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        module = sys.modules[full_name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        setattr(numpy, name, module)
