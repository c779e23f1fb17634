"""List-directed READ: values that blanks, commas and the ends of records keep apart."""

import re
from typing import Any

from nagio.fortran.editing import compiled, constants
from nagio.fortran.editing.format_control import Modes
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items.blocks import Block
from nagio.fortran.items.kinds import TYPE_NAMES, Kind
from nagio.fortran.records.sources import LONGEST_RECORD, Source

LARGEST_REPEAT = 200_000_000  # as in gfortran
MOST_RECORDS_A_VALUE = 100_000

_LOOK_AHEAD = 1 << 18
_BLANKS = re.compile(r"[ \t]*")
_REPEAT = re.compile(r"([0-9]++)\*")


class ListInput:
    """The values of one statement. What is left of its last record is skipped."""

    _also_ends_a_value = ""

    def __init__(self, source: Source, modes: Modes) -> None:
        self._source = source
        self._decimal_comma = modes.decimal_comma
        self._commas = ";" if modes.decimal_comma else ",;"
        self._separators = f" \t/{self._commas}{self._also_ends_a_value}"
        self._token = re.compile(f"[^{self._separators}]*")
        self._record = source.read_piece(self._commas[0].encode())
        self._index = self._columns_before = 0
        self._value_start = 0
        self._after_comma = True  # so that a comma at the very start is a null value
        self._repeats = 0
        self._repeated: Any = None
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

    def run(self, block: Block, done: int) -> int:
        """Take many values at once, if that can be done. Returns how many the block then has."""
        if self._repeats:
            return self._repeat_into(block, done) if len(block.arrays) == 1 else done
        if self._record.startswith("/", self._index):
            return self._after_slash(block, done)
        if not (compiled.editor and block.is_plain):
            return done
        ahead = self._source.look_ahead(min(_LOOK_AHEAD, 32 * (block.count - done)))
        state = self._index, self._after_comma, self._decimal_comma
        done, state, self._record, size, records = compiled.editor.read_list(
            state, self._record, *ahead, block.arrays, done
        )
        self._index, self._after_comma, _ = state
        self._columns_before *= not records
        self._source.passed(size, records)
        return int(done)

    def finish(self) -> None:
        self._source.skip_rest()

    def _after_slash(self, block: Block, done: int) -> int:
        return block.count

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

    def _repeat_into(self, block: Block, done: int) -> int:
        kind, flat, _ = block.place(done)
        count = min(self._repeats, block.count - done)
        if (value := self._repetition(kind)) is not None:
            flat[done : done + count] = kind.make(value)
        self._repeats -= count - 1
        return done + count

    def _repetition(self, kind: Kind) -> Any:
        self._repeats -= 1
        value = self._repeated
        if value is not None and type(value) is not kind.type:
            found, wanted = TYPE_NAMES[type(value)], TYPE_NAMES[kind.type]
            raise Unreadable(f"The repeated value was read as {found}, but this item is {wanted}")
        return constants.integer(str(value), kind.bounds) if type(value) is int else value

    def _constant(self, kind: Kind) -> Any:
        if kind.type is float:
            return self._real(self._take(self._token), kind)
        if kind.type is int:
            return constants.integer(self._take(self._token), kind.bounds)
        if kind.type is bool:
            return constants.logical(self._take(self._token))
        if kind.type is complex:
            return self._complex(kind)
        return self._string() if self._record[self._index] in "'\"" else self._take(self._token)

    def _real(self, text: str, kind: Kind) -> float:
        text = constants.with_point(text) if self._decimal_comma else text
        return constants.real(text, single=kind.is_single)

    def _complex(self, kind: Kind) -> complex:
        parts = []
        part = re.compile(f"[^{self._separators})]*")
        for mark in f"({self._commas[0]})":
            if self._next_character() != mark:
                found = quoted(self._record[self._index :])
                raise Unreadable(f"A complex value is written (re, im); '{mark}' is due at {found}")
            self._index += 1
            if mark != ")":
                self._next_character()
                parts.append(self._real(self._take(part), kind))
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
            raise Unreadable(
                f"{quoted(self._take(self._token))} follows the {after} with no separator"
            )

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
            raise Unreadable(
                f"No whole value was found within the limit of {MOST_RECORDS_A_VALUE} records "
                f"or {LONGEST_RECORD} characters"
            )
        self._columns_before = self._source.continues * (self._columns_before + len(self._record))
        self._record = self._source.read_piece(self._commas[0].encode())
        self._index = self._value_start = 0
        self._records_spent += 1
        self._characters_spent += len(self._record)


def _repeat_count(digits: str) -> int:
    try:
        return constants.integer(digits, range(1, LARGEST_REPEAT + 1))
    except Unreadable as error:
        raise Unreadable(f"The repeat count {error}") from None
