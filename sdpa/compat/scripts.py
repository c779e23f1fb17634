"""Runs a script as ``python script.py`` would, with the stand-in for ``naginterfaces``."""

import builtins
import os
import signal
import sys
from collections.abc import Sequence
from importlib.machinery import SourceFileLoader
from types import ModuleType

import nagio
from nagio.units import access, files
from sdpa.compat.finder import install

_CHUNK = 1 << 16


def run_script(path: files.PathName, args: Sequence[str]) -> int:
    """Run the script as the main module, and return the exit status.

    The process is the script's from here on: ``sys.argv``, ``sys.path`` and ``__main__`` are not
    put back, since its threads and exit handlers may still need them.

    Raises
    ------
    UnitError
        If the script cannot be read.
    """
    name = files.path_name(path)
    source = _source_of(name)
    install(force=True)
    main = _become_main(name, args)
    try:
        exec(compile(source, str(main.__file__), "exec", dont_inherit=True), vars(main))
    except SystemExit as request:
        return _exit_status(request.code)
    except BaseException as error:
        failure = error
    else:
        return 0
    # The first frame is this one, which is no part of the script's story.
    traceback = failure.__traceback__ and failure.__traceback__.tb_next
    sys.excepthook(type(failure), failure.with_traceback(traceback), traceback)
    return 128 + signal.SIGINT if isinstance(failure, KeyboardInterrupt) else 1


def _source_of(name: str) -> bytes:
    chunks = []
    with access.reading(name, nagio.default_manager) as connection:
        while chunk := connection.read(_CHUNK):
            chunks.append(chunk)
            if b"\0" in chunk:  # Python refuses it, and it may go on for ever
                break
    return b"".join(chunks)


def _become_main(name: str, args: Sequence[str]) -> ModuleType:
    file = os.path.join(os.getcwd(), name)
    main = sys.modules["__main__"] = ModuleType("__main__")
    vars(main).update(
        __annotations__={},
        __builtins__=builtins,
        __file__=file,
        __loader__=SourceFileLoader("__main__", file),
    )
    if sys.version_info < (3, 15):
        vars(main).update(__cached__=None)
    sys.argv = [name, *args]
    if not sys.flags.safe_path:
        sys.path[:1] = [os.path.dirname(os.path.realpath(name))]
    return main


def _exit_status(code: object) -> int:
    if code is None or isinstance(code, int):
        return int(code or 0)
    print(code, file=sys.stderr)
    return 1
