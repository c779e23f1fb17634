"""What units have in common, whatever their managers: one stream, or one file on disk."""

import functools
import threading
import weakref
from collections.abc import Hashable
from typing import Any, Protocol

from nagio import native
from nagio.support import system


class Member(Protocol):
    def revoke_loan(self) -> None: ...
    def prepare_for_fork(self) -> None: ...
    def inherit(self) -> None: ...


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
        self.lock = editor.Lock() if (editor := _editor()) else threading.RLock()
        self.members: weakref.WeakSet[Member] = weakref.WeakSet()
        self.changes = 0
        self.replaced = ""

    def count_change(self) -> int:
        self.changes += 1
        return self.changes


_shared: "weakref.WeakValueDictionary[Hashable, Shared]" = weakref.WeakValueDictionary()
_lock = threading.RLock()


@functools.cache
def _editor() -> Any:
    """Compiled statements take a stream's lock without Python, so it must be of their kind."""
    return native.load("nagio.native._editor")


def new_port(lock: object) -> Any:
    """Where the compiled statements keep a unit's position, if there are such statements."""
    return editor.Port(lock) if (editor := _editor()) else None


def join(key: Hashable, member: Member) -> Shared:
    """`key` is the id of a stream that `member` keeps alive, or a file's device and inode."""
    with _lock:
        shared = _shared.get(key)
        if shared is None or not shared.members:
            shared = _shared[key] = Shared()
        else:
            for other in list(shared.members):
                other.revoke_loan()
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
                member.revoke_loan()


def _members() -> set[Member]:
    return {member for shared in list(_shared.values()) for member in shared.members}


def _before_fork() -> None:
    with _lock:
        members = _members()
    for member in members:
        member.prepare_for_fork()


def _after_fork() -> None:
    """A lock that another thread held at the fork would stay held for ever in the child."""
    global _lock
    _lock = threading.RLock()
    for shared in list(_shared.values()):
        shared.lock._at_fork_reinit()  # type: ignore[union-attr]
    for member in _members():
        member.inherit()


system.at_fork(before=_before_fork, after_in_child=_after_fork)
