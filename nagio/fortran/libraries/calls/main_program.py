"""Runs a library's main program."""

import ctypes
import os
from collections.abc import Sequence

from nagio.errors import NagValueError
from nagio.fortran.errors import StopError
from nagio.fortran.libraries.entries import Request, startup, stopping
from nagio.fortran.libraries.host import Host
from nagio.support.arguments import wrong_type
from nagio.units.files import is_path


def command_line(name: str, arguments: Sequence[object]) -> list[bytes]:
    words = [os.fsencode(name)]
    for argument in arguments:
        if not (is_path(argument) or isinstance(argument, int | float)):
            raise wrong_type("arguments", "made of strings, paths and numbers", argument)
        words.append(os.fsencode(argument if is_path(argument) else str(argument)))  # type: ignore[arg-type]
    if any(b"\0" in word for word in words):
        raise NagValueError("An argument of a program cannot hold a null character.")
    return words


def run(host: Host, address: int, words: list[bytes]) -> int:
    """However the program ends, the files that it has opened are then closed."""
    request = Request(host.program, host.choose_manager())
    before = startup.begin_program(request)
    try:
        host.call(address, [len(words), (ctypes.c_char_p * (len(words) + 1))(*words)])
    except StopError as error:
        if not stopping.is_plain(error):
            raise
    finally:
        startup.end_program(request, before)
    return 0
