"""Listings, warnings and errors on their way to the advisory and error units."""

import sys
import warnings
from contextlib import suppress
from types import FrameType
from typing import Self

from nagio.errors import NagException, NagMemoryError, NagWarning, UnitError
from nagio.units import access
from nagio.units.connections.connection import StandardConnection
from nagio.units.messages import delivery

_OUR_PACKAGES = ("nagio", "sdpa", "contextlib")


class Reporter:
    """Speaks for one call of a public function.

    As a context manager it puts the function's name on any of our errors that passes through,
    and copies the error to the error unit if a file object is attached there.
    """

    def __init__(self, function: str, io_manager: object = None) -> None:
        self.function = function
        try:
            self.manager = access.manager_for(io_manager)
        except NagException as error:
            error.function = function
            raise

    def write(self, text: str, unit: int | None = None) -> None:
        """Write the lines of a listing or log, with the locus, to `unit` or the advisory unit."""
        locus = self._locus()
        lines = "".join(f"{locus}{line}\n" for line in text.split("\n"))
        delivery.deliver(lines, self.manager.advunit if unit is None else unit, self.manager)

    def warn(self, warning: NagWarning) -> None:
        """Write a warning to the advisory unit, and then issue it."""
        warning.function = self.function
        if self._echoes_warnings():
            # The warning still reaches the caller, whose result must not be lost over its copy.
            with suppress(UnitError):
                self.write(warning.msg)
        issue(warning)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, NagException):
            self._report(error)
        elif isinstance(error, MemoryError):
            shortage = NagMemoryError("The memory ran out.")
            self._report(shortage)
            raise shortage from error

    def _locus(self) -> str:
        return f"{self.function}: " if self.manager.locus_in_output else ""

    def _report(self, error: NagException) -> None:
        error.function = self.function
        unit = self.manager.errunit
        if not self._is_console(unit):
            with suppress(UnitError):
                delivery.deliver(error.msg + "\n", unit, self.manager, or_console=False)

    def _echoes_warnings(self) -> bool:
        is_default = self.manager is access.manager_for(None)
        on_console = is_default and self._is_console(self.manager.advunit)
        return self.manager.echo_warnings and not on_console

    def _is_console(self, unit: int) -> bool:
        return isinstance(access.table_of(self.manager).find(unit), StandardConnection)


def issue(warning: Warning) -> None:
    """Issue a warning through Python, pointing at the line that called into our packages."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in _OUR_PACKAGES:
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)
