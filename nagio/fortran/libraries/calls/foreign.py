"""Guards the functions of a ``ctypes.CDLL``, whoever calls them.

Each CDLL has its own class for its functions, so no other library is touched.
"""

import ctypes
import gc
from typing import Any

from nagio.fortran.libraries.host import Host
from nagio.fortran.libraries.inspection import OwnLibrary


def address_of(function: Any) -> int:
    return ctypes.c_void_p.from_buffer(function).value or 0


def loaded_by_others(library: ctypes.CDLL) -> list[ctypes.CDLL]:
    """The other CDLLs that stand for the same library, such as the one inside its own package."""
    kinds = (ctypes.CDLL, *ctypes.CDLL.__subclasses__())
    found = (each for each in gc.get_referrers(*kinds) if type(each) in kinds)
    return [
        each
        for each in found
        if each is not library
        and vars(each).get("_handle") == library._handle
        and type(each) is not OwnLibrary
    ]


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
