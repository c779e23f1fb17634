"""What the solver runs on: the compiled kernels, if any, and the BLAS libraries' threads."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import ThreadpoolController

from nagio.imports import lasting_imports
from sdpa import native

with lasting_imports():
    kernels = native.load("kernels")
    _LIBRARIES = ThreadpoolController().select(user_api="blas").lib_controllers

# NumPy's and SciPy's wheels each carry a BLAS. The idle threads of one spin while the other works,
# so all heavy work goes to SciPy's, and NumPy's is held to one thread.
_SPARE = [each for each in _LIBRARIES if "numpy" in each.filepath and len(_LIBRARIES) > 1]


class _ThreadLimits:
    """The limits belong to the process, so the last of several solves restores them."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._original: list[int] = []

    def allowed(self) -> int:
        """The number of threads that the user lets BLAS have."""
        with self._lock:
            counts = self._original or [library.num_threads for library in _LIBRARIES]
        return max(1, min([native.usable_cores(), *counts]))

    @contextmanager
    def at_most(self, threads: int) -> Iterator[None]:
        """Limit the threads for the length of a block."""
        with self._lock:
            self._original = self._original or [library.num_threads for library in _LIBRARIES]
            self._users += 1
        try:
            for library, original in zip(_LIBRARIES, self._original, strict=True):
                library.set_num_threads(1 if library in _SPARE else min(threads, original))
            yield
        finally:
            with self._lock:
                self._users = max(self._users - 1, 0)
                if not self._users:
                    self._restore()

    def after_fork(self) -> None:
        """Forget the solves of threads that the child does not have."""
        self._lock = threading.Lock()
        self._users = 0
        self._restore()

    def _restore(self) -> None:
        for library, original in zip(_LIBRARIES, self._original, strict=False):
            library.set_num_threads(original)
        self._original = []


threads = _ThreadLimits()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=threads.after_fork)
