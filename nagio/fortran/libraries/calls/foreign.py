"""Guards the functions of a ``ctypes.CDLL``, whoever calls them.

Each CDLL has its own class for its functions, so no other library is touched.
"""

import ctypes
from typing import Any

from nagio.fortran.libraries.host import Host


def address_of(function: Any) -> int:
    return ctypes.c_void_p.from_buffer(function).value or 0


def guard(library: ctypes.CDLL, host: Host) -> None:
    functions: Any = library._FuncPtr
    if "_hosts" not in vars(functions):
        functions._hosts, functions.__call__ = [], _guarded_call
    functions._hosts.append(host)


def release(library: ctypes.CDLL, host: Host) -> None:
    functions: Any = library._FuncPtr
    if host in vars(functions).get("_hosts", ()):
        functions._hosts.remove(host)
        if not functions._hosts:
            del functions.__call__, functions._hosts


def _guarded_call(function: Any, *arguments: Any) -> Any:
    host: Host = function._hosts[-1]
    host.expect_callbacks()
    result = host.call(
        address_of(function), arguments, function.restype, function.argtypes, function._flags_
    )
    return function.errcheck(result, function, arguments) if function.errcheck else result
