"""How much memory this process can count on, so that hopeless work is refused at once."""

import os
import sys

from nagio.errors import NagMemoryError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ASSUMED = 64 << 30  # where the system does not say
_NOT_WORTH_ASKING = 32 << 20


def available_bytes() -> int:
    """The least of the machine's memory, the container's limit and the free address space."""
    limits = [_physical(), *map(_first_number, _CONTAINER_LIMITS), _address_space()]
    return min((limit for limit in limits if limit is not None), default=_ASSUMED)


def require(size: int, purpose: str) -> None:
    """Raise NagMemoryError unless `size` bytes are to be had for `purpose`."""
    if size > _NOT_WORTH_ASKING and size > (available := available_bytes()):
        raise NagMemoryError(
            f"{purpose} would need {describe(size)} of memory, "
            f"and {describe(available)} is available."
        )


def describe(size: float) -> str:
    """A number of bytes as people write it: "1.5 GB"."""
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} EB"


def _physical() -> int | None:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return None


def _address_space() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    if limit == resource.RLIM_INFINITY:
        return None
    pages_in_use = _first_number("/proc/self/statm") or 0
    return max(0, limit - pages_in_use * resource.getpagesize())


def _first_number(path: str) -> int | None:
    try:
        with open(path, "rb") as file:
            return int(file.read().split()[0])
    except (OSError, ValueError, IndexError):
        return None
