"""The ways in which a READ can fail on a sound unit, and the end of compiled code."""

from nagio.errors import NagException, NagValueError
from nagio.support.text import printable

_LONGEST_QUOTE = 40


class ReadError(NagValueError):
    """A READ that could not be finished.

    Attributes
    ----------
    unit : int or None
        None for an internal file.
    record : int or None
        The record's number, from 1. None on a stream that cannot seek, once something other than
        a READ has taken data from it.
    return_data : tuple
        The statement's scalars, as far as they were read.
    """

    def __init__(
        self, detail: str = "", *, unit: int | None = None, record: int | None = None
    ) -> None:
        super().__init__(detail)
        self.unit = unit
        self.record = record


class EndOfFileError(ReadError, EOFError):
    """The file ended first: Fortran's ``END=``. `record` is the one that is missing."""


class EndOfRecordError(ReadError):
    """A non-advancing READ, or one with ``pad="no"``, met the end of its record: ``EOR=``.

    `size` is Fortran's ``SIZE=``: the number of characters that the fields did get.
    """

    size = 0


class BadDataError(ReadError):
    """A record does not hold what the READ asked for: Fortran's ``ERR=``."""


class OutOfBoundsError(NagValueError, IndexError):
    """An index lies outside its array."""


class StopError(NagException):
    """Compiled Fortran has stopped, where a program of its own would have ended.

    Attributes
    ----------
    status : int
        The exit status that the program would have had.
    quiet : bool
        Whether it would have ended without printing `detail`.
    file, line : str or None, int or None
        The place in the source, where gfortran gives it.
    """

    def __init__(
        self,
        detail: str = "",
        *,
        status: int = 1,
        quiet: bool = False,
        file: str | None = None,
        line: int | None = None,
    ) -> None:
        super().__init__(detail)
        self.status, self.quiet, self.file, self.line = status, quiet, file, line

    def _lines(self) -> list[str]:
        return [printable(line) for line in super()._lines()]


class Unreadable(Exception):
    """What is wrong with a value, on its way to the code that knows the unit and the record."""


def quoted(text: str) -> str:
    """`text` as a message shows it."""
    shortened = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."
    return f"'{printable(shortened)}'"
