"""List-directed READ: values that blanks, commas and the ends of records keep apart."""

import re
from typing import Any

from nagio.fortran.editing import constants
from nagio.fortran.editing.faults import fault
from nagio.fortran.errors import Unreadable
from nagio.fortran.items.kinds import TYPE_NAMES, Kind, complex_of, type_of
from nagio.fortran.records.sources import LONGEST_RECORD, RecordSource
from nagio.units.connections.specifiers import Modes

LARGEST_REPEAT = 200_000_000  # as in gfortran
MOST_RECORDS_A_VALUE = 100_000

_BLANKS = re.compile(r"[ \t]*")
_REPEAT = re.compile(r"([0-9]++)\*")


class ListInput:
    """The values of one statement. What is left of its last record is skipped."""

    _also_ends_a_value = ""

    def __init__(self, source: RecordSource, modes: Modes) -> None:
        self._source = source
        self._decimal_comma, self._way = modes.decimal_comma, modes.round
        self._commas = ";" if modes.decimal_comma else ",;"
        self._separators = f" \t/{self._commas}{self._also_ends_a_value}"
        self._token = re.compile(f"[^{self._separators}]*")
        self._record = source.read_piece(self._commas[0].encode())
        self._index = self._columns_before = 0
        self._value_start = 0
        self._after_comma = True  # so that a comma at the very start is a null value
        self._repeats = 0
        self._repeated: Any = None
        self._repeated_kind: object = None
        self._parts: list[str] = []
        self._records_spent = self._characters_spent = 0

    @property
    def column(self) -> int:
        """Where the latest value starts."""
        return self._columns_before + self._value_start + 1

    def value(self, kind: Kind) -> Any:
        """The next value, or None for a null value and for everything after a slash."""
        if self._repeats:
            return self._repetition(kind)
        first = self._start_of_value()
        self._after_comma = first in self._commas
        if self._after_comma or first == "/":
            self._index += self._after_comma  # a slash stays, and so ends all further values
            return None
        if repeat := _REPEAT.match(self._record, self._index):
            self._repeats = _repeat_count(repeat[1]) - 1
            self._index = repeat.end()
            self._repeated = None if self._at_separator() else self._constant(kind)
            return self._repeated
        return self._constant(kind)

    def left_in_record(self) -> int:
        """The answer to a `RecordProbe`."""
        if self._repeats:
            return 1 if self._repeated is None else -self._repeats
        while True:
            self._take(_BLANKS)
            if self._index < len(self._record):
                first = self._record[self._index]
                if self._after_comma or first not in self._commas:
                    return int(first != "/")
                self._index, self._after_comma = self._index + 1, True
            elif self._source.continues:
                self._records_spent = self._characters_spent = 0
                self._next_record()
            else:
                return 0

    def finish(self) -> None:
        self._source.skip_rest()

    def _start_of_value(self) -> str:
        """Pass over the separator that ends the last value. Returns the next character."""
        self._records_spent = self._characters_spent = 0
        first = self._next_character()
        if first in self._commas and not self._after_comma:
            self._index += 1
            self._after_comma = True
            first = self._next_character()
        self._value_start = self._index
        return first

    def _repetition(self, kind: Kind) -> Any:
        self._repeats -= 1
        value = self._repeated
        if value is None:
            return None
        if type_of(value) is not kind.type:
            raise fault("repeated type", "", TYPE_NAMES[type_of(value)], TYPE_NAMES[kind.type])
        if kind.type is int:
            return constants.integer(str(value), kind.bounds)
        if kind.type in (float, complex) and kind.real is not self._repeated_kind:
            return self._number(self._parts, kind)
        return value

    def _constant(self, kind: Kind) -> Any:
        if kind.type is float:
            return self._number([self._take(self._token)], kind)
        if kind.type is int:
            return constants.integer(self._take(self._token), kind.bounds)
        if kind.type is bool:
            return constants.logical(self._take(self._token))
        if kind.type is complex:
            return self._complex(kind)
        return self._string() if self._record[self._index] in "'\"" else self._take(self._token)

    def _number(self, parts: list[str], kind: Kind) -> Any:
        """A real or a complex, from the text of its parts."""
        self._parts, self._repeated_kind = parts, kind.real
        texts = map(constants.with_point, parts) if self._decimal_comma else parts
        values = [constants.real(text, kind=kind.real, way=self._way) for text in texts]
        return values[0] if len(values) == 1 else complex_of(kind, *values)

    def _complex(self, kind: Kind) -> Any:
        parts = []
        part = re.compile(f"[^{self._separators})]*")
        for mark in f"({self._commas[0]})":
            if self._next_character() != mark:
                raise fault("complex", self._record[self._index :], mark)
            self._index += 1
            if mark != ")":
                self._next_character()
                parts.append(self._take(part))
                self._number(parts[-1:], kind)  # so that a fault in it is met in its record
        self._expect_separator("complex value")
        return self._number(parts, kind)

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
            raise fault("separator", self._take(self._token), after)

    def _at_separator(self) -> bool:
        return self._record[self._index : self._index + 1] in self._separators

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
            raise fault("endless value", "", MOST_RECORDS_A_VALUE, LONGEST_RECORD)
        self._columns_before = self._source.continues * (self._columns_before + len(self._record))
        self._record = self._source.read_piece(self._commas[0].encode())
        self._index = self._value_start = 0
        self._records_spent += 1
        self._characters_spent += len(self._record)


def _repeat_count(digits: str) -> int:
    try:
        return constants.integer(digits, range(1, LARGEST_REPEAT + 1))
    except Unreadable:
        raise fault("repeat count", digits, LARGEST_REPEAT) from None
