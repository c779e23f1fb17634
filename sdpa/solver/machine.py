"""What the solver runs on: the compiled kernels, if any, and the threads."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import ThreadpoolController

from nagio.imports import lasting_imports
from sdpa import native

MOST_THREADS = 16

with lasting_imports():
    kernels = native.load("kernels")
    _LIBRARIES = ThreadpoolController().select(user_api="blas").lib_controllers


class _BlasThreads:
    """Holds BLAS to one thread while the solver works: the kernels have threads of their own.

    The limit belongs to the process, so the last of several solves restores it.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders: set[object] = set()
        self._original: list[int] = []

    def allowed(self) -> int:
        """The number of threads that the user lets BLAS have, which the kernels then take."""
        with self._lock:
            counts = self._original or [library.num_threads for library in _LIBRARIES]
        return max(1, min([native.usable_cores(), MOST_THREADS, *counts]))

    @contextmanager
    def held(self) -> Iterator[None]:
        """One thread, for the length of a block."""
        holder = object()
        try:
            with self._lock:
                self._holders.add(holder)
                self._original = self._original or [library.num_threads for library in _LIBRARIES]
                for library in _LIBRARIES:
                    library.set_num_threads(1)
            yield
        finally:
            with self._lock:
                self._holders.discard(holder)
                if not self._holders:
                    self._restore()

    def after_fork(self) -> None:
        """Forget the solves of threads that the child does not have."""
        self._lock = threading.Lock()
        self._holders = set()
        self._restore()

    def _restore(self) -> None:
        for library, original in zip(_LIBRARIES, self._original, strict=False):
            library.set_num_threads(original)
        self._original = []


blas = _BlasThreads()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=blas.after_fork)
