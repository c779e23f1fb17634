"""Gives a descriptor that was inherited an offset of its own. Only systems that fork need it."""

import os
import sys
from contextlib import suppress


def give_own_offset(descriptor: int, path: str | None, offset: int) -> bool:
    """Open the same file again under the same number. Returns False if there is no way to."""
    if sys.platform == "win32":
        return False
    import fcntl

    flags = fcntl.fcntl(descriptor, fcntl.F_GETFL) & (os.O_ACCMODE | os.O_APPEND)
    for name in filter(None, (f"/proc/self/fd/{descriptor}", path)):
        with suppress(OSError):
            twin = os.open(name, flags | os.O_NONBLOCK)  # the path may have become a pipe
            try:
                if os.path.sameopenfile(twin, descriptor):
                    os.set_blocking(twin, True)
                    os.lseek(twin, offset, os.SEEK_SET)
                    os.dup2(twin, descriptor, os.get_inheritable(descriptor))
                    return True
            finally:
                os.close(twin)
    return False
