"""What `attach` and `build` return."""

import ctypes
import functools
import re
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Any, Self

from nagio.errors import NagException, NagValueError
from nagio.fortran.compiling import Procedure
from nagio.fortran.libraries.calls import foreign, main_program
from nagio.fortran.libraries.calls.procedures import FortranProcedure
from nagio.fortran.libraries.host import Host
from nagio.support.text import printable

_MODULE_PROCEDURE = re.compile(r"__(\w+?)_MOD_([a-z]\w*)")
_EXTERNAL = re.compile(r"([a-z]\w*?)__?")


class LoadedLibrary:
    """A library in memory, with its statements redirected and its ctypes functions guarded."""

    def __init__(self, cdll: ctypes.CDLL, host: Host, others: Iterable[ctypes.CDLL] = ()) -> None:
        self.cdll, self.host = cdll, host
        self._addresses: dict[str, int] = {}
        self._guarded = [cdll, *others]
        for each in self._guarded:
            foreign.guard(each, host)

    def address_of(self, symbol: str) -> int:
        if symbol not in self._addresses:
            self._addresses[symbol] = foreign.address_of(self.cdll[symbol])
        return self._addresses[symbol]

    def function(self, symbol: str) -> Any:
        """The CDLL's own, with any `argtypes` that it has been given."""
        function: Any = self.cdll[symbol] if symbol.endswith("__") else getattr(self.cdll, symbol)
        function._library = self  # a built library is unloaded once nothing refers to it
        return function

    def detach(self) -> None:
        for each in self._guarded:
            foreign.release(each, self.host)
        self.host.detach()


class AttachedLibrary:
    """A library whose Fortran statements work on a manager's units.

    Its attributes are the library's callables. ``library.step`` is an external procedure and
    ``library.mod.step`` one of a module, called in Fortran's convention. A name that the linker
    knows, such as ``library.step_``, is a ctypes function. Those of an f2py module are its own.
    """

    def __init__(
        self,
        name: str,
        loaded: LoadedLibrary,
        module: ModuleType | None = None,
        declared: Mapping[str, Procedure] | None = None,
    ) -> None:
        self._name = name
        self._loaded = loaded
        self._module = module
        self._declared = declared or {}

    def main(self, /, *arguments: Any, **keywords: Any) -> Any:
        """Run the main program, with these arguments on its command line.

        The files that it has opened are closed at its end. It returns 0 after END or a plain STOP.

        Raises
        ------
        StopError
            If the program stops with a code or a message, or meets a run-time error.
        """
        if hasattr(self._module, "main") or "main" not in self._loaded.host.functions:
            if hasattr(self._module, "main") or "main" in self._symbols.get(None, ()):
                return self.__getattr__("main")(*arguments, **keywords)
            raise NagValueError(f"'{printable(self._name)}' has no main program.", function="main")
        try:
            if keywords:
                raise NagValueError("A main program takes no keyword arguments.")
            words = main_program.command_line(self._name, arguments)
        except NagException as error:
            error.function = "main"
            raise
        loaded = self._for_main()
        return main_program.run(loaded.host, loaded.address_of("main"), words)

    def detach(self) -> None:
        """Give the library back to gfortran's own runtime. The manager keeps its units."""
        self._loaded.detach()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.detach()

    def __getattr__(self, name: str) -> Any:
        if "_declared" not in vars(self) or (name.startswith("__") and name.endswith("__")):
            raise AttributeError(name)
        if self._module is not None:
            return getattr(self._module, name)
        symbol = self._symbols.get(None, {}).get(name.lower())
        if name in self._loaded.host.functions and symbol not in self._declared:
            return self._loaded.function(name)
        if symbol:
            return self._procedure(name.lower(), symbol)
        if name.lower() in self._symbols:
            return FortranModule(self, name.lower())
        if not name.startswith("_") and hasattr(self._loaded.cdll, name):  # in one that it needs
            return self._loaded.function(name)
        raise self._lacks(name, None)

    def __dir__(self) -> list[str]:
        if self._module is not None:
            return ["detach", *dir(self._module)]
        return ["detach", "main", *self._symbols.get(None, ()), *filter(None, self._symbols)]

    def __repr__(self) -> str:
        state = "attached" if self._loaded.host.is_attached else "detached"
        return f"<{state} Fortran library {self._name!r}>"

    @property
    def _symbols(self) -> dict[str | None, dict[str, str]]:
        """For each module, and None for the externals: the linker's name for each procedure."""
        if "_found_symbols" not in vars(self):
            self._found_symbols = _symbols_by_module(self._loaded.host.functions, self._declared)
        return self._found_symbols

    def _for_main(self) -> LoadedLibrary:
        return self._loaded

    def _procedure(self, name: str, symbol: str) -> FortranProcedure:
        locate = functools.partial(self._locate, symbol)
        return FortranProcedure(name, locate, self._declared.get(symbol))

    def _locate(self, symbol: str) -> tuple[Host, int]:
        loaded = self._loaded
        return loaded.host, loaded.address_of(symbol)

    def _lacks(self, name: str, module: str | None) -> AttributeError:
        place = f"The module {module}" if module else f"'{printable(self._name)}'"
        homes = [home for home, names in self._symbols.items() if home and name.lower() in names]
        hint = f" It is in a module: call it as {homes[0]}.{name}." if homes else ""
        return AttributeError(f"{place} has no public procedure '{printable(name)}'.{hint}")


class FortranModule:
    """A module of an attached library. Its attributes are its public procedures."""

    def __init__(self, library: AttachedLibrary, name: str) -> None:
        self._library, self._name = library, name

    def __getattr__(self, name: str) -> FortranProcedure:
        if name.startswith("_"):
            raise AttributeError(name)
        if symbol := self._library._symbols[self._name].get(name.lower()):
            return self._library._procedure(f"{self._name}.{name.lower()}", symbol)
        raise self._library._lacks(name, self._name)

    def __dir__(self) -> list[str]:
        return list(self._library._symbols[self._name])

    def __repr__(self) -> str:
        return f"<Fortran module {self._name}>"


def _symbols_by_module(
    functions: frozenset[str], declared: Mapping[str, Procedure]
) -> dict[str | None, dict[str, str]]:
    found: dict[str | None, dict[str, str]] = {}
    for symbol in sorted(functions):
        if procedure := declared.get(symbol):
            found.setdefault(procedure.module, {})[procedure.name] = symbol
            if procedure.module and "_MOD_" not in symbol:  # it has a name in C, which is global
                found.setdefault(None, {})[symbol.lower()] = symbol
        elif parts := _MODULE_PROCEDURE.fullmatch(symbol):
            found.setdefault(parts[1], {})[parts[2]] = symbol
        elif parts := _EXTERNAL.fullmatch(symbol):
            found.setdefault(None, {})[parts[1]] = symbol
    return found
