"""From the changes that a user asks for to designators, and values as a namelist spells them."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from nagio.errors import NagTypeError, NagValueError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.namelists.designators import DESIGNATOR
from nagio.fortran.undeclared.namelists import places
from nagio.fortran.undeclared.namelists.places import DesignatorPart

_VALUES_A_LINE = 8


class MemberChange(NamedTuple):
    designator: str
    """In lower case and without blanks."""
    parts: list[DesignatorPart]
    values: list[Any]
    """Scalars, with None for an element that is to be left unset."""
    is_array: bool
    counts_from_one: bool = False
    """Whether some of its subscripts come from places in a list."""


def changes_in(members: Mapping[Any, Any], prefix: str = "") -> Iterator[MemberChange]:
    """A dict is a derived type, and a list of lists has its last subscript outermost."""
    for key, value in members.items():
        if not isinstance(key, str):
            raise _refusal(f"a {type(key).__name__} in place of a member's name")
        if not DESIGNATOR.fullmatch(key.strip()):
            raise NagValueError(f"{quoted(key)} is not a member's name, such as n or t(2)%w.")
        yield from _changes(prefix + "".join(key.lower().split()), value)


def _changes(designator: str, value: Any, later: str = "") -> Iterator[MemberChange]:
    """`later` holds the subscripts that the outer lists have given, each after a comma."""
    try:
        parts = places.parts_of(f"{designator}(1{later})" if later else designator)
    except Unreadable as fault:
        raise NagValueError(f"{quoted(designator)} is not valid. {fault}.") from None
    if isinstance(value, np.ndarray):
        flat = value.ravel("F")  # as Python's floats, singles would gain false digits
        values = (
            list(flat) if type(flat) is np.ndarray and flat.dtype.char in "fF" else flat.tolist()
        )
        value = values if value.shape else values[0]
    if isinstance(value, Mapping):
        yield from changes_in(value, f"{designator}%")
    elif not isinstance(value, list | tuple | range):
        yield MemberChange(designator, parts, [value], is_array=False)
    elif any(isinstance(element, Mapping | list | tuple | np.ndarray) for element in value):
        if designator.endswith(")"):
            raise _refusal(f"nested lists for the section {quoted(designator)}")
        for index, element in enumerate(value, 1):
            if isinstance(element, list | tuple | np.ndarray):
                inner = _changes(designator, element, f",{index}{later}")
            else:
                inner = _changes(f"{designator}({index}{later})", element)
            if element is not None:
                yield from (change._replace(counts_from_one=True) for change in inner)
    elif later and value:
        yield from _changes(f"{designator}(1:{len(value)}{later})", value)
    elif not later:
        yield MemberChange(designator, parts, list(value), is_array=True)


class Speller:
    """Spells values for one file, whose groups have these names."""

    def __init__(self, groups: Collection[str], decimal_comma: bool, line_end: str) -> None:
        self._comma = ";" if decimal_comma else ","
        self._groups, self._line_end = groups, line_end

    def assignment(self, change: MemberChange) -> str:
        return f"{change.designator} = {self.values(change)}"

    def values(self, change: MemberChange, quote: str = "'") -> str:
        texts = [self.value(value, quote) for value in change.values or [None]]
        rows = (texts[k : k + _VALUES_A_LINE] for k in range(0, len(texts), _VALUES_A_LINE))
        return f"{self._comma}{self._line_end}    ".join(
            f"{self._comma} ".join(row) for row in rows
        )

    def value(self, value: Any, quote: str = "'") -> str:
        if value is None:
            return "1*"
        if isinstance(value, bool | np.bool_):
            return ".true." if value else ".false."
        if isinstance(value, int | np.integer):
            return str(Decimal(int(value)))
        if isinstance(value, float | np.floating | Decimal):
            text = repr(float(value)) if isinstance(value, float) else str(value)
            return text.replace(".", ",") if self._comma == ";" else text
        if isinstance(value, complex | np.complexfloating):
            return f"({self.value(value.real)}{self._comma} {self.value(value.imag)})"
        if isinstance(value, os.PathLike):
            value = os.fspath(value)
        if isinstance(value, bytes):
            value = value.decode(errors="surrogateescape")
        if isinstance(value, str):
            return quote + self._hiding_groups(value.replace(quote, 2 * quote)) + quote
        raise _refusal(f"a {type(value).__name__}, which a namelist cannot hold")

    def _hiding_groups(self, text: str) -> str:
        """gfortran finds a group's name even within a string. A line end there is not read."""

        def parted(found: re.Match[str]) -> str:
            is_group = found[1].lower() in self._groups
            return f"{found[0][0]}{self._line_end}{found[1]}" if is_group else found[0]

        return re.sub(r"[&$](\w+)", parted, text)


def _refusal(what: str) -> NagTypeError:
    return NagTypeError(f"holds {what}.", argument="changes")
