"""What is wrong with a file, and where."""

from nagio.errors import NagValueError, NagWarning, UnitError
from nagio.support.text import printable


class FormatError(NagValueError):
    """The content of a file is wrong.

    Attributes
    ----------
    source : str or None
        The file's name, if it has one.
    line, column, last_column : int or None
        The place, counted from 1.
    excerpt : tuple of str
        The offending line, shortened and escaped, and a marker to go under it.
    remedy : str
        The likely cause, and what to do about it.
    repairable : bool
        Whether the tolerant reader repairs this fault.
    """

    source: str | None = None
    line: int | None = None
    column: int | None = None
    last_column: int | None = None
    excerpt: tuple[str, ...] = ()
    remedy: str = ""
    repairable: bool = False

    def _lines(self) -> list[str]:
        place = _place(self.source, self.line)
        if self.column and self.last_column:
            place += f", positions {self.column} to {self.last_column}"
        elif self.column:
            place += f", position {self.column}"
        lines = [f"{place}: {self.detail}" if place else self.detail]
        lines += [f"    {line}" for line in self.excerpt]
        return lines + self.remedy.splitlines()


class StreamError(FormatError, UnitError):
    """The stream failed part of the way through a file."""


class FormatWarning(NagWarning):
    """Something in a file was repaired or ignored. There is one warning for each kind.

    Attributes
    ----------
    source : str or None
        The file's name, if it has one.
    line : int or None
        The first line of this kind.
    count : int
        The number of such lines.
    """

    source: str | None = None
    line: int | None = None
    count: int = 1

    def _lines(self) -> list[str]:
        place = _place(self.source, self.line)
        return [f"{place}: {self.detail}" if place else self.detail]


def _place(source: str | None, line: int | None) -> str:
    if source and line:
        return f"{printable(source)}, line {line}"
    return f"At line {line}" if line else printable(source or "")
