"""List-directed READ: values that blanks, commas and the ends of records keep apart."""

import re
from typing import Any

from nagio.fortran.editing import constants
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items import TYPE_NAMES, Kind
from nagio.fortran.records.sequential import LONGEST_RECORD, InternalRecords, Records

LARGEST_REPEAT = 200_000_000  # as in gfortran
MOST_RECORDS_A_VALUE = 100_000

_BLANKS = re.compile(r"[ \t]*")
_TOKEN = re.compile(r"[^ \t,;/]*")
_PART = re.compile(r"[^ \t,;/)]*")
_REPEAT = re.compile(r"([0-9]++)\*")


class ListInput:
    """The values of one statement. What is left of its last record is skipped."""

    def __init__(self, records: Records | InternalRecords) -> None:
        self._records = records
        self._record = records.read()
        self._index = 0
        self.column = 1
        """Where the latest value starts."""
        self._after_comma = True  # so that a comma at the very start is a null value
        self._repeats = 0
        self._repeated: Any = None
        self._records_spent = self._characters_spent = 0

    def value(self, kind: Kind) -> Any:
        """The next value, or None for a null value and for everything after a slash."""
        if self._repeats:
            return self._repetition(kind)
        self._records_spent = self._characters_spent = 0
        first = self._next_character()
        if first in ",;" and not self._after_comma:
            self._index += 1
            first = self._next_character()
        self.column = self._index + 1
        self._after_comma = first in ",;"
        if first in ",;/":
            self._index += self._after_comma  # a slash stays, and so ends all further values
            return None
        if repeat := _REPEAT.match(self._record, self._index):
            self._repeats = _repeat_count(repeat[1]) - 1
            self._index = repeat.end()
            self._repeated = None if self._at_separator() else self._constant(kind)
            return self._repeated
        return self._constant(kind)

    def finish(self) -> None:
        """Nothing is left to do: a record is taken from the unit whole."""

    def _repetition(self, kind: Kind) -> Any:
        self._repeats -= 1
        value = self._repeated
        if value is not None and type(value) is not kind.type:
            found, wanted = TYPE_NAMES[type(value)], TYPE_NAMES[kind.type]
            raise Unreadable(f"The repeated value was read as {found}, but this item is {wanted}")
        return constants.integer(str(value), kind.bounds) if type(value) is int else value

    def _constant(self, kind: Kind) -> Any:
        if kind.type is float:
            return constants.real(self._take(_TOKEN))
        if kind.type is int:
            return constants.integer(self._take(_TOKEN), kind.bounds)
        if kind.type is bool:
            return constants.logical(self._take(_TOKEN))
        if kind.type is complex:
            return self._complex()
        return self._string() if self._record[self._index] in "'\"" else self._take(_TOKEN)

    def _complex(self) -> complex:
        parts = []
        for mark in "(,)":
            if self._next_character() != mark:
                found = quoted(self._record[self._index :])
                raise Unreadable(f"A complex value is written (re, im); '{mark}' is due at {found}")
            self._index += 1
            if mark != ")":
                self._next_character()
                parts.append(constants.real(self._take(_PART)))
        self._expect_separator("complex value")
        return complex(*parts)

    def _string(self) -> str:
        """A string in quotes. It may go on in the next record, and a doubled quote is one."""
        quote, pieces = self._record[self._index], []
        self._index += 1
        inside = re.compile(f"(?:[^{quote}]++|{quote}{quote})*+")
        while True:
            pieces.append(self._take(inside).replace(quote * 2, quote))
            if self._index < len(self._record):
                break
            self._next_record()
        self._index += 1
        self._expect_separator("closing quote")
        return "".join(pieces)

    def _expect_separator(self, after: str) -> None:
        if not self._at_separator():
            raise Unreadable(f"{quoted(self._take(_TOKEN))} follows the {after} with no separator")

    def _at_separator(self) -> bool:
        return self._record[self._index : self._index + 1] in " \t,;/"

    def _take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self._record, self._index)
        assert match  # every pattern matches the empty string
        self._index = match.end()
        return match[0]

    def _next_character(self) -> str:
        """Move up to the next character that is not blank, in whichever record it is."""
        self._take(_BLANKS)
        while self._index == len(self._record):
            self._next_record()
            self._take(_BLANKS)
        return self._record[self._index]

    def _next_record(self) -> None:
        if self._records_spent == MOST_RECORDS_A_VALUE or self._characters_spent > LONGEST_RECORD:
            raise Unreadable(
                f"No whole value was found within the limit of {MOST_RECORDS_A_VALUE} records "
                f"or {LONGEST_RECORD} characters"
            )
        self._record, self._index, self.column = self._records.read(), 0, 1
        self._records_spent += 1
        self._characters_spent += len(self._record)


def _repeat_count(digits: str) -> int:
    try:
        return constants.integer(digits, range(1, LARGEST_REPEAT + 1))
    except Unreadable as error:
        raise Unreadable(f"The repeat count {error}") from None
