"""Formats: fortranformat parses them, and FormatControl walks through the result.

The library's own reader and writer know neither the list's types and length nor the unit, which
reversion, the colon and the A and G descriptors depend on. So we use the two stages beneath them.
"""

import functools
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from fortranformat import _lexer, _parser

from nagio.errors import NagTypeError, NagValueError
from nagio.fortran.errors import quoted
from nagio.fortran.items import TYPE_NAMES
from nagio.support.text import printable

MOST_DESCRIPTORS = 100_000
DEEPEST_NESTING = 32
WIDEST_FIELD = 1_000_000
MOST_DIGITS = 1000

DATA_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("I", "B", "O", "Z"), (int,)),
    **dict.fromkeys(("F", "E", "D", "EN", "ES"), (float,)),
    "L": (bool,),
    "A": (str,),
    "G": (int, float, bool, str),
}
"""The descriptors that take an item, and the types that each can take."""

_NUMBERS = ("UINT", "NZUINT")
_NO_DIGITS = -1  # stands in for the d that G0 lacks, and that the library insists on
_EXTENSIONS = re.compile(r"""('[^']*'|"[^"]*")|(\*(?=\s*\())|(\$(?=\s*\)\s*\Z))""")


class Descriptor(NamedTuple):
    """One edit descriptor, ``rNAMEw.dEe``. The number of X, T and P is in `width` too."""

    name: str
    repeat: int = 1
    width: int | None = None
    digits: int | None = None
    exponent_digits: int | None = None
    text: str = ""


class Format(NamedTuple):
    descriptors: tuple[Descriptor, ...]
    reversion: tuple[Descriptor, ...]
    """What is used again for as long as there are items."""
    advances: bool
    """False if the format ends in ``$``."""


_NEW_RECORD = Descriptor("Slash")


class FormatControl:
    """Hands out a format's data descriptors, and obeys the others on the way.

    A subclass says what `new_record` and `literal` do.
    """

    def __init__(self, format: Format) -> None:
        self.index = 0
        self.scale = 0
        self.plus_sign = False
        self.blanks_are_zeros = False
        self._ahead = _unrolled(format.descriptors)
        self._reversion = format.reversion

    def next_descriptor(self, *item_types: type) -> Descriptor:
        """The descriptor for the next item, which must suit one of the types it can pass for."""
        while True:
            for descriptor in self._ahead:
                if descriptor.name in DATA_TYPES:
                    return _suited(descriptor, item_types)
                self._obey(descriptor)
            if not any(descriptor.name in DATA_TYPES for descriptor in self._reversion):
                raise NagValueError("The format has no data edit descriptor left for an item.")
            self._ahead = _unrolled(self._reversion)

    def finish(self) -> None:
        """Go on to the next data descriptor, colon or end of the format, as no item is left."""
        for descriptor in self._ahead:
            if descriptor.name in DATA_TYPES or descriptor.name == "Colon":
                return
            self._obey(descriptor)

    def new_record(self) -> None:
        raise NotImplementedError

    def literal(self, text: str) -> None:
        raise NotImplementedError

    def _obey(self, descriptor: Descriptor) -> None:
        number = descriptor.width or 0
        match descriptor.name:
            case "Slash":
                self.new_record()
                self.index = 0
            case "QuotedString":
                self.literal(descriptor.text)
            case "X" | "TR":
                self.index += number
            case "TL":
                self.index = max(0, self.index - number)
            case "T":
                self.index = number - 1
            case "P":
                self.scale = number
            case "S" | "SS" | "SP":
                self.plus_sign = descriptor.name == "SP"
            case "BN" | "BZ":
                self.blanks_are_zeros = descriptor.name == "BZ"


def _unrolled(descriptors: Iterable[Descriptor]) -> Iterator[Descriptor]:
    return (descriptor for descriptor in descriptors for _ in range(descriptor.repeat))


def _suited(descriptor: Descriptor, item_types: tuple[type, ...]) -> Descriptor:
    if set(item_types).isdisjoint(DATA_TYPES[descriptor.name]):
        raise NagTypeError(
            f"holds an item of type {TYPE_NAMES[item_types[0]]} where the format has "
            f"the edit descriptor {descriptor.name}.",
            argument="items",
        )
    return descriptor


@functools.lru_cache(maxsize=256)
def parse(text: str) -> Format:
    """The format that `text` spells, or a NagValueError."""
    try:
        tokens, unlimited, advances = _tokens(text)
        _check_size(tokens)
        if unlimited and tokens[-2].type != "RIGHT_PARENS":
            raise ValueError("nothing may follow *(...)")
        first_pass, reversion = _parser.parser(list(_spelt_out(tokens)))
        descriptors, again = tuple(map(_plain, first_pass)), tuple(map(_plain, reversion))
    except (_lexer.InvalidFormat, _parser.InvalidFormat, ValueError) as error:
        raise NagValueError(f"The format {quoted(text)} is not valid: {_cause(error)}.") from None
    except IndexError:
        raise NagValueError(f"The format {quoted(text)} is not valid.") from None
    return Format(descriptors, again if unlimited else (_NEW_RECORD, *again), advances)


def _tokens(text: str) -> tuple[list[Any], bool, bool]:
    """The tokens, whether the last group is ``*(...)``, and whether no ``$`` ends the format."""
    try:
        return _lexer.lexer(text), False, True
    except _lexer.InvalidFormat:
        found = {match.lastindex for match in _EXTENSIONS.finditer(text)}
        plain = _EXTENSIONS.sub(lambda match: match[1] or "", text)
        return _lexer.lexer(plain), 2 in found, 3 not in found


def _check_size(tokens: list[Any]) -> None:
    """Check the brackets, and refuse what would grow too large when the library unrolls it."""
    if not tokens or tokens[0].type != "LEFT_PARENS":
        raise ValueError("it must be '*', or be in brackets")
    factors, size = [1], 0
    for previous, token in itertools.pairwise(tokens):
        if not factors:
            raise ValueError("text follows the closing bracket")
        count = previous.value if previous.type in _NUMBERS else 1
        if token.type == "LEFT_PARENS":
            factors.append(factors[-1] * max(count, 1))
        elif token.type == "RIGHT_PARENS":
            factors.pop()
        if token.type not in (*_NUMBERS, "DOT", "COMMA", "RIGHT_PARENS"):
            size += factors[-1] * (count if token.value == "/" else 1)
        if size > MOST_DESCRIPTORS or len(factors) > DEEPEST_NESTING:
            raise ValueError(
                f"it is past the limit of {MOST_DESCRIPTORS} descriptors and groups, or of "
                f"{DEEPEST_NESTING} levels; *(...) repeats a group as often as is needed"
            )
    if factors:
        raise ValueError("a bracket is not closed")


def _spelt_out(tokens: list[Any]) -> Iterator[Any]:
    """Put in the commas and numbers that gfortran does without, and the library does not."""
    comma = _lexer.Token("COMMA", None)
    padded = [comma, comma, *tokens, comma]
    for before, previous, token, following in zip(
        padded, padded[1:], tokens, padded[3:], strict=False
    ):
        if _is_slash_count(previous, token, following):
            continue
        if _is_slash_count(before, previous, token):
            yield from [token, comma] * previous.value
        elif token.type in ("QUOTED_STRING", "ED1", "ED9", "ED10"):  # also S, BN, colon and slash
            yield from (comma, token, comma)
        elif token.value == "X" and previous.type not in _NUMBERS:
            yield from (_lexer.Token("NZUINT", 1), token, comma)
        elif token.value in ("X", "P"):
            yield from (token, comma)
        elif (previous.value, token.type) == ("G", "UINT") and following.type != "DOT":
            yield from (token, _lexer.Token("DOT", None), _lexer.Token("UINT", _NO_DIGITS))
        else:
            yield token


def _is_slash_count(previous: Any, token: Any, following: Any) -> bool:
    starts_item = previous.type in ("COMMA", "LEFT_PARENS", "RIGHT_PARENS", "ED9", "ED10")
    return starts_item and token.type == "NZUINT" and following.type == "ED10"


def _plain(parsed: Any) -> Descriptor:
    """One of the library's objects, whose attributes differ from class to class."""
    fields = {name: value for name, value in vars(parsed).items() if value is not None}
    width = fields.get("width", fields.get("num_chars", fields.get("scale")))
    digits = fields.get("decimal_places", fields.get("min_digits"))
    exponent_digits = fields.get("exponent")
    if (width or 0) > WIDEST_FIELD:
        raise ValueError(f"a width is past the limit of {WIDEST_FIELD}")
    if max(digits or 0, abs(exponent_digits or 0), abs(fields.get("scale", 0))) > MOST_DIGITS:
        raise ValueError(f"a number of digits or a scale factor is past the limit of {MOST_DIGITS}")
    if fields.get("repeat") == 0:
        raise ValueError("a repeat count is zero")
    return Descriptor(
        type(parsed).__name__,
        fields.get("repeat", 1),
        width,
        None if digits == _NO_DIGITS else digits,
        exponent_digits,
        fields.get("char_string", ""),
    )


def _cause(error: Exception) -> str:
    said = str(error.args[0])
    if "neighbouring token" in said:  # the rest of that message is a dump of the token
        return "an edit descriptor is incomplete, or a comma is missing"
    return printable(said[:1].lower() + said[1:200])
