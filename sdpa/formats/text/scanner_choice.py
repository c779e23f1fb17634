"""Chooses between the compiled scanner and its Python twin, and holds the sizes they work at."""

from collections.abc import Callable
from types import ModuleType
from typing import TypeAlias

from nagio.support import system
from sdpa import native
from sdpa.formats.text import python_scanner

Store: TypeAlias = python_scanner.EntryStore
"""Either scanner's store of entries."""

scanner: ModuleType = native.load("scanner") or python_scanner

chunk_size = 2 << 20
"""Bytes read from a unit at a time."""
piece_size = 64 << 10
"""Bytes that a thread scans at a time."""
threads: int | None = None
"""None stands for the cores that the process may use."""

_MOST_THREADS = 8  # more would wait for the one that reads


def thread_count() -> int:
    return threads or min(system.usable_cores(), _MOST_THREADS)


def sharing(meanwhile: Callable[[], None]) -> python_scanner.Sharing:
    return thread_count(), piece_size, meanwhile


def is_compiled() -> bool:
    return scanner is not python_scanner
