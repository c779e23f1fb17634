"""What a comparison finds."""

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

Role: TypeAlias = Literal["heading", "remark", "context", "actual", "expected", "mark"]
Row: TypeAlias = tuple[Role, str]


@dataclass(frozen=True)
class Difference:
    """One place at which two outputs differ. `str` describes it. All counts start at 1.

    Attributes
    ----------
    actual, expected
        What each side has there: a field of text as a string, and binary data as a number or as
        bytes. It is None for a side whose line, record or file has ended or is absent.
    file : str or None
        The file's name within the folders, if folders were compared.
    line, column, expected_line : int or None
        For text: the place in the actual output, and the line of the expected one.
    record, element : int or None
        For binary data. A file with no markers has no record. With no type, elements are bytes.
    absolute, relative : float or None
        If both sides are numbers: their distance, and that over the size of the expected one.
    """

    actual: Any
    expected: Any
    file: str | None = None
    line: int | None = None
    column: int | None = None
    expected_line: int | None = None
    record: int | None = None
    element: int | None = None
    absolute: float | None = None
    relative: float | None = None
    _rows: tuple[Row, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return "\n".join(text for _, text in self._rows)


def rows_of(difference: Difference) -> tuple[Row, ...]:
    """The lines of its description, each with its role, by which it can be coloured."""
    return difference._rows


def sentence(place: str, names: tuple[str, str], shown: tuple[str, str], ending: str = "") -> Row:
    return "heading", f"{place}: {names[0]} has {shown[0]} where {names[1]} has {shown[1]}{ending}."


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
