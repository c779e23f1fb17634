"""Lets the threads and the processes that use one file on disk take turns.

Between processes this is a record lock on a byte that no file reaches. Unlike ``flock``, it is
not passed on to a forked child, and does not wait for a lock that the user's own program holds.
"""

import threading
import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from nagio.support import system
from nagio.units.adapters import probing
from nagio.units.adapters.probing import Stream

Result = TypeVar("Result")


class _FileLock:
    """There is one for each file in a process. The thread that owns it may have several turns."""

    def __init__(self) -> None:
        self.threads: Any = threading.RLock()
        self.turns: set[Turn] = set()
        self.opener: Turn | None = None  # Windows unlocks only through the descriptor that locked


class Turn:
    """One user's hold on a file's lock. Processes that can only read it may have turns together.

    `take` and `leave` may be repeated, and `leave` makes good a `take` that was interrupted.
    """

    def __init__(self, file: Stream) -> None:
        self._descriptor, self._writes = probing.real_descriptor(file), probing.can_write(file)
        key = probing.identity_of(file) or id(file)
        with _table.threads:
            self._lock = _locks.setdefault(key, _FileLock())

    def take(self) -> None:
        lock = self._lock
        lock.threads.acquire()
        if not lock.turns:
            lock.opener = self
            self._set(True)
        lock.turns.add(self)

    def leave(self) -> None:
        lock = self._lock
        if lock.threads._is_owned():
            lock.turns.discard(self)
            if not lock.turns:
                (self if system.CLOSING_ENDS_LOCKS else lock.opener or self)._set(False)
                lock.opener = None
                lock.threads._release_save()  # however often it was acquired

    def renew(self) -> None:
        """Take the lock again, if it was held when a descriptor of the file was closed."""
        if system.CLOSING_ENDS_LOCKS and self in self._lock.turns:
            self._set(True)

    def call(self, work: Callable[..., Result], *arguments: Any) -> Result:
        try:  # a `finally` could be interrupted before it had done anything
            self.take()
            result = work(*arguments)
            self.leave()
        except BaseException:
            self.leave()
            raise
        return result

    def _set(self, wanted: bool) -> None:
        if self._descriptor is not None:
            system.set_lock(self._descriptor, wanted, self._writes)


_locks: "weakref.WeakValueDictionary[Hashable, _FileLock]" = weakref.WeakValueDictionary()
_table = _FileLock()  # whose `threads` guards `_locks`


def close(file: Stream, closer: Callable[[], object] | None = None) -> None:
    """Closing any descriptor of a file ends the process's lock on it, so this waits its turn."""
    lock = _locks.get(probing.identity_of(file))
    if lock:
        lock.threads.acquire()
    try:
        (closer or file.close)()
    finally:
        if lock and lock.threads._is_owned():  # a turn that the close took has released it
            lock.threads.release()


def _after_fork() -> None:
    """A lock that another thread held at the fork would stay held for ever in the child."""
    for lock in (_table, *_locks.values()):
        lock.threads, lock.turns = threading.RLock(), set()


system.at_fork(after_in_child=_after_fork)
