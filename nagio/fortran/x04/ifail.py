"""The IFAIL convention, written once for every routine that has the argument."""

from contextlib import suppress

from nagio.errors import (
    ArgumentError,
    NagException,
    NagMemoryError,
    NagValueError,
    NagWarning,
    Report,
    UnitError,
)
from nagio.support import arguments
from nagio.support.text import cause_of
from nagio.units.messages.reporter import Reporter

HARD, NOISY, QUIET = 0, -1, 1
UNEXPECTED, OUT_OF_MEMORY = -99, -999

_LAST_LINES = {
    HARD: "NAG hard failure - execution terminated",
    NOISY: "NAG soft failure - control returned",
}


class CompiledIfail(int):
    """The `ifail` of a compiled caller, which can catch no exception: see `Call`."""

    @classmethod
    def on_entry(cls, given: int) -> "CompiledIfail":
        """Old programs give other values than 0, -1 and 1, which NAG reads by their digits."""
        if given in (NOISY, -13) or (given > 0 and given % 10 == 1 and given // 10 % 10):
            return cls(NOISY)
        return cls(QUIET if abs(given) % 10 == 1 else HARD)


class Call(Reporter):
    """One call of a routine: a context manager that ends it as the caller's `ifail` asks.

    An error or warning with an errno is a failure, and so is a lack of memory. A soft failure
    leaves the block and sets `ifail`, so give the outputs their values for that case first::

        nvar = 0
        with Call("sdpa.fortran.e04rdf", ifail, io_manager) as call:
            nvar = ...
        return nvar, call.ifail

    An error without an errno, such as an argument of the wrong type, is one that a Fortran
    compiler would have caught. It is raised whatever `ifail` is, unless that is a `CompiledIfail`.
    Then any exception is a failure, with the number -99.
    """

    def __init__(self, function: str, ifail: int, io_manager: object = None) -> None:
        super().__init__(function, io_manager)
        with Reporter(function, self.manager):
            self._mode = _checked_mode(ifail)
        self._is_compiled = isinstance(ifail, CompiledIfail)
        self.ifail = 0
        """What the routine returns as ``ifail``."""
        self._warning: NagWarning | None = None

    def warn(self, warning: NagWarning) -> None:
        """Take a warning, and issue none through Python. The block goes on in any case.

        With an errno, the call fails when the block ends. Without, the warning is only advice.
        """
        warning.function = self.function
        if warning.errno is not None:
            self._warning, self.ifail = warning, warning.errno
        elif self._mode != QUIET and self.manager.echo_warnings:
            self._print(_sentences(warning), self.manager.advunit)

    def __exit__(  # type: ignore[override]  # unlike a Reporter, it may swallow the error
        self, kind: object, error: BaseException | None, traceback: object
    ) -> bool:
        if error is None:
            if self._warning:
                self._fail_with(_as_error(self._warning), cause=self._warning)
        elif isinstance(error, MemoryError):
            detail = error.detail if isinstance(error, NagMemoryError) else "The memory ran out."
            self._fail_with(NagMemoryError(detail, errno=OUT_OF_MEMORY), cause=error)
        elif isinstance(error, NagException) and error.errno is not None:
            self._announce(error)
            return self._mode != HARD
        elif self._is_compiled and isinstance(error, Exception):
            self._fail_with(_unexpected(error), cause=error)
        else:
            super().__exit__(kind, error, traceback)
            return False
        return True

    def _locus(self) -> str:
        return ""

    def _fail_with(self, error: NagException, cause: BaseException) -> None:
        self._announce(error)
        if self._mode == HARD:
            raise error from cause

    def _announce(self, error: NagException) -> None:
        error.function = self.function
        self.ifail = error.errno or 0
        if self._mode != QUIET:
            routine = self.function.rpartition(".")[2]
            trailer = f"ABNORMAL EXIT from NAG Library routine {routine}: IFAIL ={self.ifail:6d}"
            lines = [*_sentences(error), f"** {trailer}", f"** {_LAST_LINES[self._mode]}"]
            self._print(lines, self.manager.errunit)

    def _print(self, lines: list[str], unit: int) -> None:
        # The outcome still reaches the caller, and must not be lost over its copy.
        with suppress(UnitError):
            self.write("\n".join(f" {line}" for line in lines), unit)


def _checked_mode(ifail: int) -> int:
    mode = arguments.integer(ifail, "ifail")
    if mode not in (HARD, NOISY, QUIET):
        raise NagValueError(
            f"On entry, ifail = {mode}.\n"
            "Constraint: ifail = 0, -1 or 1. A call overwrites it, so set it before each call."
        )
    return mode


def _unexpected(error: Exception) -> NagException:
    if isinstance(error, ArgumentError):
        detail = f"On entry, {error.argument} {error.detail}"
    elif isinstance(error, NagException):
        detail = error.detail
    else:
        detail = f"An unexpected error occurred: {type(error).__name__}: {cause_of(error)}."
    return NagException(detail, errno=UNEXPECTED)


def _sentences(report: Report) -> list[str]:
    """The message less its heading, whose work the trailer does."""
    return report.msg.split("\n")[1:]


def _as_error(warning: NagWarning) -> NagValueError:
    """A hard failure is an error whatever led to it, so that one ``except`` catches them all."""
    return NagValueError(warning.detail, errno=warning.errno, return_data=warning.return_data)
