"""The default manager, which stands for another in each thread or task that has asked for one."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from nagio.manager import FileObjManager
from nagio.units.table import UnitTable


class Scope:
    """One block in which the default manager stands for `manager`.

    Attributes
    ----------
    table : UnitTable or None
        The manager's, until the block ends. A task may outlive the block that started it.
    """

    def __init__(self, manager: FileObjManager, outer: "Scope | None") -> None:
        self.manager, self.outer = manager, outer
        self.table: UnitTable | None = manager._table
        self.is_for_all = _on_main_thread() and not _in_a_task()


OUTERMOST = FileObjManager()
ENTERED: ContextVar[Scope | None] = ContextVar("nagio.scope", default=None)
ACTIVE: list[Scope] = []


def current() -> FileObjManager:
    """What the default manager stands for here.

    A thread that has entered no block shares the main thread's, and failing that the latest of any
    thread, which is likely to be the one that started it.
    """
    scope = ENTERED.get()
    while scope and not scope.table:
        scope = scope.outer
    if scope is None and (active := ACTIVE[:]):
        shared = [scope for scope in active if scope.is_for_all]
        scope = next(reversed(shared if shared or _on_main_thread() else active), None)
    return scope.manager if scope else OUTERMOST


@contextmanager
def standing_for(manager: FileObjManager) -> Iterator[None]:
    scope = Scope(manager, ENTERED.get())
    ACTIVE.append(scope)
    ENTERED.set(scope)
    try:
        yield
    finally:
        scope.table = None
        ACTIVE.remove(scope)
        if ENTERED.get() is scope:  # a generator may be finished in another context
            ENTERED.set(scope.outer)


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _in_a_task() -> bool:
    asyncio = sys.modules.get("asyncio")
    return bool(asyncio and asyncio._get_running_loop() and asyncio.current_task())


def _forwarded(name: str) -> Any:
    return property(
        lambda _: getattr(current(), name), lambda _, value: setattr(current(), name, value)
    )


class DefaultManager(FileObjManager):
    """It has no state of its own, so a name that is bound to it follows every change of scope."""

    locus_in_output = _forwarded("locus_in_output")
    echo_warnings = _forwarded("echo_warnings")
    _advunit = _forwarded("_advunit")
    _errunit = _forwarded("_errunit")
    _table = _forwarded("_table")

    def __init__(self) -> None:
        pass
