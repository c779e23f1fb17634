"""The Python half of one attachment. The native runtime calls the methods in its last part."""

import ctypes
import functools
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from nagio import scopes
from nagio.errors import NagValueError
from nagio.fortran.errors import StopError
from nagio.fortran.libraries import entries, inspection
from nagio.fortran.libraries.entries import ProgramState, Request, startup
from nagio.fortran.libraries.extension import redirected_imports, runtime
from nagio.manager import FileObjManager
from nagio.support.text import cause_of, printable
from nagio.units import table

_INTERRUPTED = 130


class Host:
    """Redirects a loaded library's statements to a manager, and guards the calls into it.

    Attributes
    ----------
    functions : frozenset
        The names of those that the library exports.
    """

    def __init__(
        self, name: str, handle: int, manager: FileObjManager | None, is_known_fortran: bool
    ) -> None:
        self._manager = None if isinstance(manager, scopes.DefaultManager) else manager
        self._may_call_back = False
        parts, runtimes = inspection.fortran_parts(inspection.contents_of(handle))
        inspection.check_compiler(name, parts, is_known_fortran)
        inspection.check_entry_points(name, parts, _redirected_imports())
        self.functions = frozenset(parts[0].functions)
        self.imports = frozenset(parts[0].imports)
        self.program = ProgramState(handle, self)
        try:
            self._attachment = runtime().attach(self, [part.handle for part in parts], runtimes)
        except OSError as error:
            raise NagValueError(
                f"Cannot attach '{printable(name)}': this system does not let its imports be "
                f"redirected ({cause_of(error)})."
            ) from error
        startup.share_options(self.program)

    @property
    def is_attached(self) -> bool:
        return self._attachment is not None

    @property
    def manager(self) -> FileObjManager:
        """That of the call which is under way."""
        return runtime().current_manager() or self.choose_manager()

    def detach(self) -> None:
        """It takes effect once the calls that are under way have ended."""
        attachment, self._attachment = self._attachment, None
        if attachment is not None:
            runtime().detach(attachment)

    def guard_f2py(self, routine_type: type) -> None:
        runtime().guard_f2py(self._attachment, routine_type)

    def take_over_process(self) -> None:
        """Serve every thread from now on with no guard, so that a STOP ends the process."""
        runtime().reside(self._attachment)

    def expect_callbacks(self) -> None:
        """The library has been given something through which it could call Python."""
        self._may_call_back = True

    def call(
        self,
        address: int,
        arguments: Sequence[Any],
        restype: Any = None,
        argtypes: Any = None,
        flags: int = ctypes._FUNCFLAG_CDECL,  # type: ignore[attr-defined]
    ) -> Any:
        """Call a function of the library as ctypes would, but with a STOP as an exception."""
        attachment = self._attachment
        function = _pointer_type(flags)((attachment and runtime().GATE) or address)
        function.restype, function.argtypes = restype, argtypes
        if attachment is None:
            return function(*arguments)
        return runtime().call(attachment, address, self._may_call_back, function, tuple(arguments))

    def call_address(self, address: int, *words: Any) -> int:
        """`call`, for a function that takes addresses and may return an integer."""
        arguments = [ctypes.c_void_p(word) if isinstance(word, int) else word for word in words]
        return int(self.call(address, arguments, ctypes.c_ssize_t))

    def hand_back(self) -> None:
        """In a callback: bring the file objects up to date with the library's statements."""
        runtime().hand_back()

    def fail_with(self, error: BaseException) -> None:
        """In a callback: have this thread's next STOP raise `error`."""
        self.program.replace_next_stop(error)

    def share_options(self, *options: int) -> None:
        """See `ProgramState.share_options`."""
        runtime().set_options(self._attachment, *options)

    # For the native runtime

    def choose_manager(self) -> FileObjManager:
        return self._manager or scopes.current()

    def serve(self, name: str, manager: FileObjManager, arguments: tuple[Any, ...]) -> Any:
        """Returns the entry point's result, or the StopError that ends the call."""
        try:
            return entries.serve(name, Request(self.program, manager), arguments)
        except StopError as error:
            return error.with_traceback(None)

    def unwritten_output(self, failure: BaseException, stop: BaseException | None) -> BaseException:
        """The exception for a call whose last WRITEs could not reach their file."""
        if not isinstance(failure, Exception):
            return failure
        cause = getattr(failure, "detail", None) or cause_of(failure)
        error = StopError(f"Fortran runtime error: {cause}", status=2)
        error.__cause__, error.__context__ = failure, stop
        return error

    def last_words(self, error: BaseException, is_whole_program: bool) -> int:
        """A STOP cannot become an exception, so the process ends. Returns its exit status."""
        is_stop = isinstance(error, StopError)
        status = getattr(error, "status", 1) & 0xFF if is_stop else 1
        text = getattr(error, "detail", None) or repr(error)
        if not is_whole_program:
            text += (
                "\nnagio: Python must end, since compiled Fortran has stopped where no exception "
                "can be raised: in an OpenMP region, or in a call that nagio does not guard."
            )
            status = status or 1
        elif is_stop and getattr(error, "quiet", False):
            text = ""
        with suppress(Exception):
            table.close_all_at_exit()
        with suppress(Exception):
            sys.stdout.flush()
        for stream in {id(each): each for each in (sys.stderr, sys.__stderr__)}.values():
            with suppress(Exception):
                print(text, end="\n" if text else "", file=stream, flush=True)
        return _INTERRUPTED if isinstance(error, KeyboardInterrupt) else status


@functools.cache
def _redirected_imports() -> frozenset[str]:
    return redirected_imports(list(entries.SERVED))


@functools.cache
def _pointer_type(flags: int) -> Any:
    base = ctypes._CFuncPtr  # type: ignore[attr-defined]
    return type("GuardedPointer", (base,), {"_flags_": flags, "_restype_": None})
