"""What units have in common, whatever their managers: one stream, or one file on disk."""

import os
import threading
import weakref
from collections.abc import Hashable
from typing import Protocol


class Member(Protocol):
    def leave_quick_path(self) -> None: ...


class Shared:
    """The state of one stream or file.

    Attributes
    ----------
    lock
        Of a stream: held for the length of a job, so that threads do not split one.
    changes : int
        Of a file: how many jobs have written to it.
    replaced : str
        Of a file: "renamed" if its name now leads to another, "rewritten" if it has new content.
    """

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.members: weakref.WeakSet[Member] = weakref.WeakSet()
        self.changes = 0
        self.replaced = ""


_shared: "weakref.WeakValueDictionary[Hashable, Shared]" = weakref.WeakValueDictionary()
_lock = threading.RLock()


def join(key: Hashable, member: Member) -> Shared:
    """`key` is the id of a stream that `member` keeps alive, or a file's device and inode."""
    with _lock:
        shared = _shared.get(key)
        if shared is None or not shared.members:
            shared = _shared[key] = Shared()
        else:
            for other in list(shared.members):
                other.leave_quick_path()
        shared.members.add(member)
        return shared


def leave(shared: Shared, member: Member) -> None:
    with _lock:
        shared.members.discard(member)


def note_replaced(identity: tuple[int, int], in_place: bool) -> None:
    with _lock:
        if shared := _shared.pop(identity, None):
            shared.replaced = "rewritten" if in_place else "renamed"
            for member in list(shared.members):
                member.leave_quick_path()


def _after_fork() -> None:
    """A lock that another thread held at the fork would stay held for ever in the child."""
    global _lock
    _lock = threading.RLock()
    for shared in list(_shared.values()):
        shared.lock._at_fork_reinit()  # type: ignore[attr-defined]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
