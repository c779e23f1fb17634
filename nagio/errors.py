"""The tree of exceptions and warnings."""

from typing import Any


class Report(Exception):
    """The common base of nagio's errors and warnings.

    Attributes
    ----------
    detail : str
        The sentences of the message, with no heading.
    errno : int or None
        The number under which the function documents this outcome.
    function : str or None
        The dotted name of the function that reports it.
    return_data : object
        What the function would have returned, if it got that far.
    """

    def __init__(
        self,
        detail: str = "",
        *,
        errno: int | None = None,
        function: str | None = None,
        return_data: Any = None,
    ) -> None:
        super().__init__(detail)
        self.detail = detail
        self.errno = errno
        self.function = function
        self.return_data = return_data

    @property
    def msg(self) -> str:
        """The whole message: a heading in brackets, then lines that start with ``**``."""
        heading = self._heading(None if self.errno is None else f"code {self.errno}")
        return "\n".join([heading, *(f"** {line}" for line in self._lines())])

    def _heading(self, subject: str | None) -> str:
        origin = f"nagio function {self.function}" if self.function else "nagio"
        return f"({origin}, {subject})" if subject else f"({origin})"

    def _lines(self) -> list[str]:
        return self.detail.split("\n")

    def __str__(self) -> str:
        return self.msg

    def __reduce__(self) -> tuple[Any, ...]:
        # An OSError keeps errno outside its __dict__.
        return type(self), (self.detail,), {**self.__dict__, "errno": self.errno}


class NagException(Report):
    """The base of all errors."""


class NagValueError(NagException, ValueError):
    """A value, a unit or the content of a file is wrong."""


class NagMemoryError(NagException, MemoryError):
    """The work needs more memory than there is."""


class ArgumentError(NagException):
    """One argument has the wrong type or shape. The message is a single line."""

    def __init__(
        self, detail: str = "", *, argument: str | None = None, function: str | None = None
    ) -> None:
        super().__init__(detail, function=function)
        self.argument = argument

    @property
    def msg(self) -> str:
        """The whole message."""
        return f"{self._heading(self.argument and f'argument {self.argument}')} {self.detail}"


class NagTypeError(ArgumentError, TypeError):
    """An argument has the wrong type."""


class NagShapeError(ArgumentError, ValueError):
    """An array has the wrong shape."""


class UnitError(NagValueError):
    """A unit cannot do what was asked: it is not connected, say, or its stream failed."""


class MissingFileError(UnitError, FileNotFoundError):
    """A path leads to no file."""


class NagWarning(Report, UserWarning):
    """The base of all warnings."""


class NagAlgorithmicWarning(NagWarning):
    """The result is usable, but is not all that was asked for."""


class NagAlgorithmicMajorWarning(NagWarning):
    """The result is unlikely to be usable."""


class NagCallbackTerminateWarning(NagWarning):
    """A callback asked to stop."""


class NagDeprecatedWarning(NagWarning):
    """The feature will go away."""
