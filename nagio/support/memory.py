"""How much memory this process can count on, so that hopeless work is refused at once."""

from nagio.errors import NagMemoryError
from nagio.support import system

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ASSUMED = 64 << 30  # where the system does not say
_NOT_WORTH_ASKING = 32 << 20


def available_bytes() -> int:
    """The least of the machine's memory, the container's limit and the free address space."""
    limits = [system.physical_memory(), system.address_space(_pages_in_use)]
    limits += map(_first_number, _CONTAINER_LIMITS)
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


def _pages_in_use() -> int | None:
    return _first_number("/proc/self/statm")


def _first_number(path: str) -> int | None:
    try:
        with open(path, "rb") as file:
            return int(file.read().split()[0])
    except (OSError, ValueError, IndexError):
        return None
