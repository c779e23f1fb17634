"""From the text of a format to a flat list of descriptors, in which groups are loops.

It takes what gfortran takes. Blanks count only in strings, and a comma is needed only where two
numbers would otherwise run together.
"""

import functools
import re
from typing import NamedTuple, NoReturn

from nagio.errors import NagValueError
from nagio.fortran.errors import quoted
from nagio.units.connections.specifiers import MODE_WORDS, Modes

MOST_DESCRIPTORS = 100_000
MOST_IDLE_STEPS = 1_000_000
MOST_IDLE_COLUMNS = 1 << 26
MOST_REPEATS = 10**15
DEEPEST_NESTING = 32
WIDEST_FIELD = 1_000_000
MOST_DIGITS = 1000
UNLIMITED = 0

DATA_NAMES = frozenset(("I", "B", "O", "Z", "F", "E", "D", "EN", "ES", "G", "L", "A", "Q", "DT"))
MODE_DESCRIPTORS = {
    "BN": Modes(blank="null"),
    "BZ": Modes(blank="zero"),
    "DC": Modes(decimal="comma"),
    "DP": Modes(decimal="point"),
    "S": Modes(sign="processor_defined"),
    "SP": Modes(sign="plus"),
    "SS": Modes(sign="suppress"),
    **{f"R{word[0].upper()}": Modes(round=word) for word in MODE_WORDS["round"]},
}

_NAMES = sorted(
    (*DATA_NAMES, *MODE_DESCRIPTORS, "TL", "TR", "T", *"XPH/:$("), key=len, reverse=True
)
_BLANKS = r"[ \t\r\n]*+"
_NAME = re.compile(
    _BLANKS + f"({'|'.join(_BLANKS.join(map(re.escape, n)) for n in _NAMES)})", re.I | re.A
)
_NUMBER = re.compile(rf"{_BLANKS}([+-]?(?:{_BLANKS}[0-9])++)")
_STRING = re.compile(r"""'(?:[^']|'')*+'|"(?:[^"]|"")*+\"""")
_SPACE = re.compile(_BLANKS)
_SEPARATORS = re.compile(r"[ \t\r\n,]*+")


class Descriptor(NamedTuple):
    """One edit descriptor, ``rNAMEw.dEe``. The number of X, T and P is in `width` too.

    A string is named "'". A group runs from "(" to ")", whose `width` is the index of its "(".
    """

    name: str
    repeat: int = 1
    width: int | None = None
    digits: int | None = None
    exponent_digits: int | None = None
    text: str = ""
    v_list: tuple[int, ...] = ()
    """The numbers in brackets after DT."""


class Format(NamedTuple):
    descriptors: tuple[Descriptor, ...]
    reversion: int | None
    """The index to go back to at the end, or None if no data descriptor follows that."""
    moves_back: bool


@functools.lru_cache(maxsize=1024)
def parse(text: str, extended: bool = True) -> Format:
    """The format that `text` spells, or a NagValueError.

    If `extended`, it may have DEC's Q, leave out a number's width, or leave out the decimals of F.
    """
    return _Parser(text, extended).format()


class _Parser:
    def __init__(self, text: str, extended: bool) -> None:
        self._text, self._at, self._is_extended = text, 0, extended
        self._found: list[Descriptor] = []
        self._reversion = 0

    def format(self) -> Format:
        if not self._takes("("):
            self._fail("it must be '*', or be in brackets")
        self._group(depth=1, repeats=1)
        found = tuple(self._found)
        has_data = any(descriptor.name in DATA_NAMES for descriptor in found[self._reversion :])
        moves_back = any(descriptor.name in ("T", "TL") for descriptor in found)
        return Format(found, self._reversion if has_data else None, moves_back)

    def _group(self, depth: int, repeats: int) -> tuple[bool, int, int]:
        """Read up to the closing bracket.

        Returns whether the group takes data, and the steps and columns of its parts that do not.
        """
        has_data, steps, columns = False, 0, 0
        while True:
            self._match(_SEPARATORS)
            if self._takes(")"):
                return has_data, steps, columns
            if self._at == len(self._text):
                self._fail("a bracket is not closed")
            descriptor = self._descriptor()
            self._found.append(descriptor)
            if descriptor.name == "(":
                takes_data, count, width = self._nested(descriptor.repeat, depth, repeats)
            else:
                takes_data, count = descriptor.name in DATA_NAMES, descriptor.repeat
                is_move = descriptor.name in ("X", "TR", "T")
                width = (descriptor.width or 0) if is_move else len(descriptor.text)
            has_data |= takes_data
            if not takes_data:
                steps, columns = steps + count, columns + width
            if columns > MOST_IDLE_COLUMNS:
                self._fail(f"it is past the limit of {MOST_IDLE_COLUMNS} columns that take no item")
            if steps > MOST_IDLE_STEPS or len(self._found) > MOST_DESCRIPTORS:
                self._fail(
                    f"it is past the limit of {MOST_DESCRIPTORS} descriptors, or of "
                    f"{MOST_IDLE_STEPS} steps that take no item"
                )

    def _nested(self, repeat: int, depth: int, repeats: int) -> tuple[bool, int, int]:
        start, repeats = len(self._found) - 1, repeats * max(repeat, 1)
        if depth == DEEPEST_NESTING or repeats > MOST_REPEATS:
            self._fail(f"it is past the limit of {DEEPEST_NESTING} levels or of 10**15 repeats")
        has_data, steps, columns = self._group(depth + 1, repeats)
        if repeat == UNLIMITED and not has_data:
            self._fail("*(...) needs a data edit descriptor")
        self._found.append(Descriptor(")", width=start))
        if depth == 1:
            self._reversion = start
        return has_data, repeat * (steps + 1), repeat * columns

    def _descriptor(self) -> Descriptor:
        if self._text[self._at] in "'\"":
            return self._string()
        if self._takes("*"):
            if not self._takes("("):
                self._fail("a bracket must follow *")
            return Descriptor("(", UNLIMITED)
        count = self._number(signed=True)
        name = self._name()
        if name == "P":
            if count is None:
                self._fail("P is incomplete without its scale factor")
            return Descriptor("P", width=self._within(count, MOST_DIGITS, "a scale factor"))
        if count is not None and count < 1:
            self._fail("a repeat count is zero or negative")
        if name == "X":
            return Descriptor("X", width=self._within(count or 1, WIDEST_FIELD, "a width"))
        if name in DATA_NAMES:
            return self._data_descriptor(name, self._within(count or 1, MOST_REPEATS, "a count"))
        if name in "(/":
            return Descriptor(name, count or 1)
        if name == "H":
            return self._hollerith(count)
        if count is not None:
            self._fail(f"{name} takes no repeat count")
        return Descriptor(name, width=self._column(name) if name[0] == "T" else None)

    def _data_descriptor(self, name: str, repeat: int) -> Descriptor:
        if name == "DT":
            return self._derived(repeat)
        if name == "Q":
            if not self._is_extended:
                self._at -= 1
                self._fail("'Q' is not recognised")
            return Descriptor(name, repeat)
        width = self._number()
        if name in ("A", "L") or (width is None and self._is_extended):
            return Descriptor(name, repeat, width and self._within(width, WIDEST_FIELD, "a width"))
        if width is None:
            self._fail(f"{name} is incomplete without its width")
        digits = exponent = None
        if self._takes("."):
            digits = self._digits(name)
            if name in ("E", "EN", "ES", "G") and self._takes_exponent():
                exponent = self._digits(name)
        elif name == "F" and width and self._is_extended:
            pass
        elif name not in "IBOZ" and (name, width) != ("G", 0):
            self._fail(f"{name}{width} is incomplete without a point and its decimals")
        return Descriptor(
            name, repeat, self._within(width, WIDEST_FIELD, "a width"), digits, exponent
        )

    def _derived(self, repeat: int) -> Descriptor:
        self._match(_SPACE)
        text = self._string().text if self._text.startswith(("'", '"'), self._at) else ""
        numbers: list[int] = []
        while self._takes("," if numbers else "("):
            if (number := self._number(signed=True)) is None:
                self._fail("DT is incomplete without a number here")
            numbers.append(self._within(number, 2**31 - 1, "a number of DT"))
        if numbers and not self._takes(")"):
            self._fail("a bracket is not closed")
        return Descriptor("DT", repeat, text=text, v_list=tuple(numbers))

    def _takes_exponent(self) -> bool:
        """E and a number, unless a point follows them: then they start the next descriptor."""
        start = self._at
        if self._takes("e") or self._takes("E"):
            after = self._at
            if self._number() is not None and not self._takes("."):
                self._at = after
                return True
        self._at = start
        return False

    def _digits(self, name: str) -> int:
        if (number := self._number()) is None:
            self._fail(f"{name} is incomplete without its number of digits")
        return self._within(number, MOST_DIGITS, "a number of digits")

    def _column(self, name: str) -> int:
        if not (number := self._number()):
            self._fail(f"{name} is incomplete without a number above 0")
        return self._within(number, WIDEST_FIELD, "a width")

    def _string(self) -> Descriptor:
        quote = self._text[self._at]
        if not (match := self._match(_STRING)):
            self._fail("the format ends before the end of quoted string")
        return Descriptor("'", text=match[0][1:-1].replace(2 * quote, quote))

    def _hollerith(self, count: int | None) -> Descriptor:
        if count is None or self._at + count > len(self._text):
            self._fail("H is incomplete without a count, and as many characters")
        self._at += count
        return Descriptor("'", text=self._text[self._at - count : self._at])

    def _name(self) -> str:
        if not (match := self._match(_NAME)):
            rest = self._text[self._at :].strip()
            self._fail(
                f"{quoted(rest[:1])} is not recognised" if rest else "a bracket is not closed"
            )
        return "".join(match[1].split()).upper()

    def _number(self, signed: bool = False) -> int | None:
        match = _NUMBER.match(self._text, self._at)
        if not match or (match[1][0] in "+-" and not signed):
            return None
        self._at, digits = match.end(), "".join(match[1].split())
        if len(digits) > 30:
            self._fail("a number is past the limit of 30 digits")
        return int(digits)

    def _within(self, number: int, limit: int, meaning: str) -> int:
        if abs(number) > limit:
            self._fail(f"{meaning} is past the limit of {limit}")
        return number

    def _takes(self, character: str) -> bool:
        at = self._at
        while at < len(self._text) and self._text[at] in " \t\r\n":
            at += 1
        if found := self._text.startswith(character, at):
            self._at = at + 1
        return found

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match

    def _fail(self, cause: str) -> NoReturn:
        place = min(self._at + 1, len(self._text))
        raise NagValueError(
            f"The format {quoted(self._text)} is not valid at position {place}: {cause}."
        )
