"""Lets the threads and the processes that use one file on disk take turns.

Between processes this is a POSIX record lock on a byte that no file reaches. Unlike ``flock``, it
is not passed on to a forked child, and does not wait for a lock that the user's own program holds.
"""

import errno
import io
import os
import sys
import threading
import time
import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from nagio.units.adapters import probing
from nagio.units.adapters.probing import Stream

if sys.platform != "win32":
    import fcntl

Result = TypeVar("Result")

_FAR_BYTE = 2**62
_PAUSE = 0.001  # seconds


class FileLock:
    """There is one for each file in a process. Get it from `lock_of`."""

    def __init__(self) -> None:
        self.threads = threading.RLock()

    def call(self, file: Stream, work: Callable[..., Result], *arguments: Any) -> Result:
        """Do the work in turn. `file` is raw. Processes that only read may work together."""
        with self.threads:
            try:  # a `finally` could be interrupted before it had unlocked
                _set_lock(file, True)
                result = work(*arguments)
                _set_lock(file, False)
            except BaseException:
                _set_lock(file, False)
                raise
        return result


_locks: "weakref.WeakValueDictionary[Hashable, FileLock]" = weakref.WeakValueDictionary()
_table = FileLock()  # whose `threads` guards `_locks`


def lock_of(file: Stream) -> FileLock:
    key = probing.identity_of(file) or id(file)
    with _table.threads:
        return _locks.setdefault(key, FileLock())


def close(file: Stream) -> None:
    """Closing any descriptor of a file ends the process's lock on it, so this waits its turn."""
    lock = lock_of(file)
    with lock.threads:
        file.close()


def _set_lock(file: Stream, wanted: bool) -> None:
    if sys.platform == "win32" or type(file) is not io.FileIO:
        return
    kind = fcntl.LOCK_EX if file.writable() else fcntl.LOCK_SH
    while True:
        try:
            fcntl.lockf(file, kind if wanted else fcntl.LOCK_UN, 1, _FAR_BYTE)
        except OSError as error:  # some file systems have no locks
            if error.errno == errno.EDEADLK:  # the system takes two threads for one
                time.sleep(_PAUSE)
                continue
        return


def _after_fork() -> None:
    """A lock that another thread held at the fork would stay held for ever in the child."""
    for lock in (_table, *_locks.values()):
        lock.threads = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
