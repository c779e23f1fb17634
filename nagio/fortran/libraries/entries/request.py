"""What an entry point is given, and the table of entry points."""

import ctypes
import threading
import weakref
from collections.abc import Callable, MutableMapping
from typing import Any, NamedTuple, TypeVar

from nagio.fortran.libraries.entries import memory
from nagio.fortran.libraries.inspection import OwnLibrary
from nagio.fortran.statements.opening.connecting import connect
from nagio.manager import FileObjManager
from nagio.support.caching import cached_property
from nagio.units import access
from nagio.units.adapters import probing
from nagio.units.connections.connection import Connection, StandardConnection
from nagio.units.connections.specifiers import Specifiers
from nagio.units.table import ADVISORY_UNIT, UnitTable

_Function = TypeVar("_Function", bound=Callable[..., Any])

SERVED: dict[str, Callable[..., Any]] = {}
"""By their names less ``_gfortran_``. Each takes a `Request` and then integers or addresses."""


class ProgramState:
    """What libgfortran would keep for the library, apart from its units.

    Attributes
    ----------
    layout : dict
        What ``-fconvert`` and its like have set, under the names that `Specifiers` has for it.
    opened : dict
        The connections that the library's own OPENs have made, each with that OPEN's specifiers.
    closed_consoles : set
        Which of the units 0, 5 and 6 it has closed, so that an OPEN of one starts afresh.
    held_failures : dict
        For a unit, the iostat, message and cause of an asynchronous transfer, until its WAIT.
    """

    def __init__(self, handle: int, host: Any) -> None:
        self.arguments = [b""]
        self.layout: dict[str, Any] = {}
        self.shows_negative_zero, self.is_legacy, self.standard = True, False, 0
        self.allows_shared_files = True
        self.has_changed_libgfortran = False
        self.errno = 0
        self.closed_consoles: set[int] = set()
        self.opened: MutableMapping[Connection, dict[str, Any]] = weakref.WeakKeyDictionary()
        self.held_failures: dict[int, tuple[int, bytes, BaseException | None]] = {}
        self._handle = handle
        self._host = weakref.proxy(host)
        self._replacements: dict[int, BaseException] = {}

    @cached_property
    def _library(self) -> ctypes.CDLL:
        return OwnLibrary(None, handle=self._handle)

    @cached_property
    def has_libgfortran_15(self) -> bool:
        """Or a later one. Some of INQUIRE's answers changed then."""
        return hasattr(self._library, "_gfortran_transfer_unsigned")

    def forward(self, name: str, *words: Any) -> int:
        """Call libgfortran's own entry point."""
        function = getattr(self._library, f"_gfortran_{name}")
        return int(self._host.call_address(ctypes.c_void_p.from_buffer(function).value, *words))

    def share_options(self, has_own_layout: bool) -> None:
        """Tell the native READ and WRITE what they need to know."""
        self._host.share_options(
            self.shows_negative_zero, self.is_legacy, has_own_layout, self.standard
        )

    def replace_next_stop(self, error: BaseException) -> None:
        self._replacements[threading.get_ident()] = error

    def stop(self, error: BaseException) -> BaseException:
        return self._replacements.pop(threading.get_ident(), error)


class Request(NamedTuple):
    """One call of an entry point: whose it is, and on which units."""

    program: ProgramState
    manager: FileObjManager

    @property
    def table(self) -> UnitTable:
        return access.table_of(self.manager)

    def find(self, unit: int) -> Connection | None:
        """The unit's connection. To a compiled program, unit 9 is like any other."""
        connection = self.table.find(unit)
        is_advisory = unit == ADVISORY_UNIT and isinstance(connection, StandardConnection)
        return None if is_advisory else connection

    def connections(self) -> list[Connection]:
        found = map(self.table.find, self.table.units())
        return [each for each in found if each and not probing.is_closed(each.stream)]

    def connect(self, unit: int, target: Any, specifiers: Specifiers) -> Connection:
        """Open a name, or else ``fort.N``."""
        connection = connect(self.table, unit, target, specifiers)
        self.program.opened[connection] = {}
        return connection


def entry(*names: str) -> Callable[[_Function], _Function]:
    def add(function: _Function) -> _Function:
        SERVED.update(dict.fromkeys(names, function))
        return function

    return add


def entry_with_status(
    name: str, pointers: int, function_kinds: tuple[int, ...], kinds: tuple[int, ...] = (4, 8)
) -> Callable[[_Function], _Function]:
    """An intrinsic that is both a function, which returns a status, and a subroutine.

    The subroutine has an optional STATUS after its first `pointers` arguments. The names have the
    status's kind in them, but for a function's if `function_kinds` is empty. The function that
    serves them is given that kind after the request.
    """

    def add(function: _Function) -> _Function:
        count = function.__code__.co_argcount - 2

        def as_function(kind: int) -> Callable[..., int]:
            return lambda request, *words: function(request, kind, *words[:count])

        def as_subroutine(kind: int) -> Callable[..., None]:
            def served(request: Request, *words: int) -> None:
                others = words[:pointers] + words[pointers + 1 :]
                memory.put_integer(words[pointers], function(request, kind, *others[:count]), kind)

            return served

        SERVED.update(
            {f"{name}_i{k}": as_function(k) for k in function_kinds} or {name: as_function(4)}
        )
        SERVED.update({f"{name}_i{k}_sub": as_subroutine(k) for k in kinds})
        return function

    return add


def serve(name: str, request: Request, arguments: tuple[Any, ...]) -> Any:
    """The runtime passes more words than an entry point has, since it does not know how many."""
    function = SERVED[name]
    code = function.__code__
    takes_all = code.co_flags & 4  # it has *words
    return function(request, *(arguments if takes_all else arguments[: code.co_argcount - 1]))
