"""What the solver runs on: the compiled kernels, if any, and the threads."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import ThreadpoolController

from nagio.support import system
from nagio.support.imports import lasting_imports
from sdpa import native

MOST_THREADS = 16

with lasting_imports():
    kernels = native.load("kernels")
    _LIBRARIES = [
        library
        for library in ThreadpoolController().select(user_api="blas").lib_controllers
        # A build with no threads, such as SCS brings along, says nothing of the user's wishes.
        if getattr(library, "threading_layer", None) != "disabled"
    ]


def _set_threads(counts: list[int]) -> None:
    """Set each library's count, from whichever thread.

    Newer threadpoolctl ignores all threads but the first to set OpenBLAS's. Solves take turns by
    a lock of their own, so that claim is lifted before, and again after for the user's sake.
    """
    for library, count in zip(_LIBRARIES, counts, strict=False):
        lift_claim = getattr(library, "clear_controlling_thread", lambda force: None)
        lift_claim(force=True)
        library.set_num_threads(count)
        lift_claim(force=True)


class _BlasThreads:
    """Holds BLAS to one thread while the solver works: the kernels have threads of their own.

    The limit belongs to the process, so the last of several solves restores it. It also makes a
    fork safe: OpenBLAS then ends its threads, and a call that was using them would never return.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders: set[object] = set()
        self._original: list[int] = []

    def allowed(self) -> int:
        """The number of threads that the user lets BLAS have, which the kernels then take."""
        with self._lock:
            counts = self._original or [library.num_threads for library in _LIBRARIES]
        return max(1, min([system.usable_cores(), MOST_THREADS, *counts]))

    @contextmanager
    def held(self) -> Iterator[None]:
        """One thread, for the length of a block."""
        holder = object()
        try:
            with self._lock:
                self._holders.add(holder)
                self._original = self._original or [library.num_threads for library in _LIBRARIES]
                _set_threads([1] * len(_LIBRARIES))
            yield
        finally:
            with self._lock:
                self._holders.discard(holder)
                if not self._holders:
                    self._restore()

    def watch_forks(self) -> None:
        """Keep a fork from falling in the middle of a change."""
        system.at_fork(
            before=self._lock.acquire,
            after_in_parent=self._lock.release,
            after_in_child=self._forget_solves,
        )

    def _forget_solves(self) -> None:
        """A child does not have their threads."""
        self._holders.clear()
        self._restore()
        self._lock.release()

    def _restore(self) -> None:
        _set_threads(self._original)
        self._original = []


blas = _BlasThreads()
blas.watch_forks()
