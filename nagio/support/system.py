"""All that differs between Linux, macOS and Windows. No other module asks which one this is.

It imports nothing of ours, since the build step reads it before the package is installed.
"""

import errno
import functools
import os
import signal
import stat
import struct
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

if sys.platform != "win32":
    import fcntl
    import resource

RENAMES_OPEN_FILES = sys.platform != "win32"
CLOSING_ENDS_LOCKS = sys.platform != "win32"
"""Whether a process loses its lock on a file when it closes any descriptor of that file."""
PROGRAMS_LINE_END = "\r\n" if sys.platform == "win32" else "\n"
PROGRAM_SUFFIX = ".exe" if sys.platform == "win32" else ""
NONBLOCKING: int = getattr(os, "O_NONBLOCK", 0)

_FAR_BYTE = 2**62  # no file reaches it, so a lock on it keeps nobody from the data
_PAUSE = 0.001  # seconds
_CRASHES = {  # Windows has no signals: a crash is an exit status
    0xC0000005: "access violation",
    0xC00000FD: "stack overflow",
    0xC0000135: "a DLL that it needs is not on the PATH",
    0xC000013A: "Ctrl-C",
}


# The machine


def can_attach() -> bool:
    """Whether the runtime extension, which redirects an ELF library's imports, can work here."""
    is_linux = sys.platform == "linux" and sys.maxsize > 2**32
    return is_linux and _processor() in ("x86_64", "aarch64")


def _processor() -> str:
    return os.uname().machine if hasattr(os, "uname") else ""


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def physical_memory() -> int | None:
    """In bytes, if the system says."""
    if sys.platform == "win32":
        status = _structure("I60x", 64)  # MEMORYSTATUSEX
        return _field("8xQ", status) if _kernel().GlobalMemoryStatusEx(status) else None
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (ValueError, OSError):
        return None


def address_space(pages_in_use: Callable[[], int | None]) -> int | None:
    """The bytes that are left under ``ulimit -v``, or None if there is no such limit."""
    if sys.platform != "win32":
        limit, _ = resource.getrlimit(resource.RLIMIT_AS)
        if limit != resource.RLIM_INFINITY:
            return max(0, limit - (pages_in_use() or 0) * resource.getpagesize())
    return None


def cache_folder() -> str:
    """Where this user's programs keep what they can make again."""
    usual = {"darwin": "~/Library/Caches", "win32": "~/AppData/Local"}.get(sys.platform, "~/.cache")
    return os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual)


def how_to_install_gfortran() -> str:
    return {
        "darwin": "`brew install gcc`",
        "win32": "`pacman -S mingw-w64-ucrt-x86_64-gcc-fortran` in MSYS2",
        "linux": "`apt install gfortran` on Debian and Ubuntu, "
        "`dnf install gcc-gfortran` on Fedora",
    }.get(sys.platform, "your system's package manager")


# Files


def identity(status: os.stat_result) -> tuple[int, int] | None:
    """What tells a file from all others. Windows numbers no pipe, nor some network files."""
    return (status.st_dev, status.st_ino) if status.st_ino else None


def is_null_device(name: str) -> bool:
    return os.path.normcase(name) == os.devnull


def refuses_name(name: str) -> bool:
    """Whether no file can have this as its path's last part, though ``stat`` does not say so."""
    is_odd = len(name) > 255 or any(letter in '<>"|?*' or letter < " " for letter in name)
    return sys.platform == "win32" and is_odd


def copy_ownership(source: str, status: os.stat_result, path: str) -> None:
    """Give `path` the owner and the extended attributes of `source`, which has this `status`."""
    if sys.platform != "win32":
        new = os.stat(path)
        if (new.st_uid, new.st_gid) != (status.st_uid, status.st_gid):
            os.chown(path, status.st_uid, status.st_gid)
    if sys.platform == "linux":
        keys = []
        with suppress(OSError):  # not every file system has them
            keys = os.listxattr(source)
        for key in keys:
            os.setxattr(path, key, os.getxattr(source, key))


def appends(descriptor: int) -> bool:
    """Whether the descriptor is known to write only at the end of its file."""
    if sys.platform != "win32":
        with suppress(Exception):
            return bool(fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_APPEND)
    return False


def set_blocking(descriptor: int, blocks: bool) -> None:
    """For the pipes of POSIX."""
    if sys.platform != "win32":
        os.set_blocking(descriptor, blocks)


def read_at(descriptor: int, offset: int, size: int) -> bytes:
    """Where there are forks, which share the descriptor's offset, this does not use it."""
    if sys.platform == "win32":
        os.lseek(descriptor, offset, os.SEEK_SET)
        return os.read(descriptor, size)
    return os.pread(descriptor, size, offset)


def set_lock(descriptor: int, wanted: bool, exclusive: bool) -> None:
    """Wait for the file's lock among processes, or give it up. Either may be repeated.

    A file system that has no locks is no error.
    """
    if sys.platform == "win32":
        import msvcrt

        with suppress(OSError):
            handle = _handle(msvcrt.get_osfhandle(descriptor))
            place = _structure("PPQP", 0, 0, _FAR_BYTE, 0)  # OVERLAPPED
            _kernel().UnlockFileEx(handle, 0, 1, 0, place)  # or it would wait for itself
            if wanted:
                _kernel().LockFileEx(handle, 2 if exclusive else 0, 0, 1, 0, place)
    else:
        kind = (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) if wanted else fcntl.LOCK_UN
        while True:
            try:
                fcntl.lockf(descriptor, kind, 1, _FAR_BYTE)
            except OSError as error:
                if error.errno == errno.EDEADLK:  # the system takes two threads for one
                    time.sleep(_PAUSE)
                    continue
            return


def is_closed_pipe(error: BaseException) -> bool:
    """Whether a write failed because the reader of standard output has left."""
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        with suppress(OSError):
            return error.filename is None and stat.S_ISFIFO(os.fstat(1).st_mode)
    return isinstance(error, BrokenPipeError)


# Processes


def at_fork(**hooks: Callable[[], Any]) -> None:
    """``os.register_at_fork``, where there are forks."""
    if sys.platform != "win32":
        os.register_at_fork(**hooks)


def give_own_offset(descriptor: int, path: str | None, offset: int) -> bool:
    """After a fork, open the same file again under the same number. False if there is no way to."""
    if sys.platform != "win32":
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


def family_ender(process_id: int) -> Callable[[], None]:
    """A function that ends a child, just started in a new session, and all that it starts."""
    if sys.platform == "win32":
        kernel = _kernel()
        job = _handle(kernel.CreateJobObjectW(None, None))
        child = _handle(kernel.OpenProcess(0x101, False, process_id))  # to assign it and to end it
        kernel.AssignProcessToJobObject(job, child)
        kernel.CloseHandle(child)

        def end() -> None:
            kernel.TerminateJobObject(job, 1)
            counts = _structure("48x")  # JOBOBJECT_BASIC_ACCOUNTING_INFORMATION
            deadline = time.monotonic() + 5
            # Their files cannot be removed until they have gone.
            while kernel.QueryInformationJobObject(job, 1, counts, len(counts), None):
                if not _field("40xI", counts) or time.monotonic() > deadline:
                    break
                time.sleep(_PAUSE)
            kernel.CloseHandle(job)

    else:

        def end() -> None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process_id, signal.SIGKILL)

    return end


def outcome_of(status: int) -> str:
    """How a program ended, in words, if its status is not 0."""
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    if status >> 28 == 0xC:
        return f"was ended by Windows with status 0x{status:X} ({_CRASHES.get(status, 'a crash')})"
    return f"failed with exit status {status}"


def quoted(word: str) -> str:
    """The word as it would be typed in this system's shell."""
    if sys.platform == "win32":
        is_plain = word and all(letter.isalnum() or letter in "\\/:._-+" for letter in word)
        return word if is_plain else f'"{word}"'  # a file's name holds no quotation mark there
    import shlex

    return shlex.quote(word)


if sys.platform == "win32":
    import ctypes

    _handle = ctypes.c_void_p

    @functools.cache
    def _kernel() -> Any:
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = _handle
        return kernel

    def _structure(layout: str, *fields: int) -> Any:
        return ctypes.create_string_buffer(struct.pack(layout, *fields), struct.calcsize(layout))

    def _field(layout: str, structure: Any) -> int:
        return int(struct.unpack_from(layout, structure)[0])
