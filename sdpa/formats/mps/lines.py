"""A line of an MPS file, and the two ways to split it into fields."""

import math
import re
from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from nagio.support.text import printable
from sdpa.formats.mps.faults import Fault
from sdpa.formats.text import diagnosis
from sdpa.formats.text.tokens import CONTEXT, LONGEST_TOKEN, Token, real_value

LONGEST_LINE = 1 << 16
"""In bytes. Comment lines may be longer."""
CARD_WIDTH = 71
"""The fixed format ignores what lies beyond this column."""
DAMAGED = "This looks like binary data, or a file that was damaged, and not like MPS text."

SPANS = (1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)
_CARD = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) {10}")
_WORD = re.compile(r"[^ \t]+")
_INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.]*\d,\d[\d.,eE+-]*")
CONTROL = re.compile(r"[\0-\x08\x0a-\x1f\x7f-\x9f]")


class FieldLayout(IntEnum):
    """How a file's lines have split so far. native/scanner/mps/fields.hpp has the same values."""

    FIXED = 0
    FIXED_WITH_BLANKS = 1
    FREE = 2


class MpsField(NamedTuple):
    text: str
    start: int

    @property
    def stop(self) -> int:
        return self.start + len(self.text)

    @property
    def quoted(self) -> str:
        return quoted(self.text)


class MpsFields(NamedTuple):
    """The six fields of a data line. One that is absent has no text."""

    code: MpsField
    owner: MpsField
    """The row that is declared, or the column or set that the line belongs to."""
    name: MpsField
    value: MpsField
    second_name: MpsField
    second_value: MpsField


class Misfit(Exception):
    """A fault in a line. The parser adds the place, unless the line can be read another way."""

    def __init__(self, fault: Fault, field: MpsField, detail: str, remedy: str = "") -> None:
        self.fault, self.field, self.detail, self.remedy = fault, field, detail, remedy


class Line(NamedTuple):
    """`text` has no blanks at its end."""

    number: int
    text: str

    def words(self) -> list[MpsField]:
        return [MpsField(word[0], word.start()) for word in _WORD.finditer(self.text)]

    def fixed_fields(self, is_name: Callable[[str], bool]) -> MpsFields | None:
        """None if there is text between the fields. A $ in place of a name starts a comment."""
        card = self.text[:CARD_WIDTH]
        if "$" in card:
            for start, stop in SPANS[2], SPANS[4]:
                text = card[start:stop].strip(" ")
                if text.startswith("$") and not is_name(text):
                    card = card[:start]
        match = None if "\t" in card else _CARD.fullmatch(card.ljust(CARD_WIDTH))
        if match is None:
            return None
        fields = []
        for text, (start, stop) in zip(match.groups(), SPANS, strict=True):
            text = text.lstrip(" ")
            fields.append(MpsField(text.rstrip(" "), stop - len(text) if text else start))
        return MpsFields(*fields)

    def token(self, field: MpsField) -> Token:
        """The field, as the errors of all readers point at it."""
        before = self.text.ljust(field.start)[max(0, field.start - CONTEXT) : field.start].encode()
        text = field.text.encode()
        context = before + text + self.text[field.stop :][:CONTEXT].encode()
        stop = len(before) + len(text)
        return Token(text, self.number, field.start + 1, context, len(before), stop)


def without_comment(words: list[MpsField], is_name: Callable[[str], bool]) -> list[MpsField]:
    """In the free format, a $ starts a comment from the third word on, unless it starts a name."""
    for place, word in enumerate(words[2:], 2):
        if word.text.startswith("$") and not is_name(word.text):
            return words[:place]
    return words


def placed(words: list[MpsField], *places: int) -> MpsFields:
    """The words, in the fields with these numbers."""
    fields = [MpsField("", words[-1].stop + 1)] * len(MpsFields._fields)
    for place, word in zip(places, words, strict=False):
        fields[place] = word
    if len(words) > len(places):
        raise surplus(words[len(places)])
    return MpsFields(*fields)


def surplus(field: MpsField) -> Misfit:
    remedy = (
        "Remove it, or if it is a comment, put a $ before it.\n"
        "A name may have blanks in it only if the whole line keeps to the fixed format, whose "
        "fields are columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61."
    )
    return Misfit(Fault.BAD_LINE, field, f"Nothing was expected where {field.quoted} is.", remedy)


def require_absent(*fields: MpsField) -> None:
    for field in fields:
        if field.text:
            raise surplus(field)


def require(field: MpsField, what: str) -> str:
    if not field.text:
        remedy = "The line may be cut off, or two of its fields may have run together."
        raise Misfit(Fault.BAD_LINE, field, f"The line lacks {what}.", remedy)
    return field.text


def new_name(field: MpsField, fault: Fault, kind: str) -> str:
    if CONTROL.search(field.text):
        detail = f"The {kind} name {field.quoted} has a control character in it."
        raise Misfit(fault, field, detail, "Names must be printable.")
    return field.text


def number(field: MpsField, may_be_infinite: bool = False) -> float:
    text = field.text.encode()
    value = real_value(text) if len(text) <= LONGEST_TOKEN else None
    if value is None and may_be_infinite and _INFINITY.fullmatch(field.text):
        value = float(text)
    if value is None:
        raise Misfit(Fault.NOT_A_NUMBER, field, f"{field.quoted} is not a number.", _cause(field))
    if math.isinf(value) and not may_be_infinite:
        detail = f"{field.quoted} is beyond double precision."
        raise Misfit(Fault.NOT_A_NUMBER, field, detail, "Scale the problem.")
    return value


def quoted(name: str) -> str:
    shown = printable(name[:41])
    return f"'{shown if len(shown) <= 40 else shown[:37] + '...'}'"


def _cause(field: MpsField) -> str:
    if len(field.text) > LONGEST_TOKEN:
        return f"A number may have {LONGEST_TOKEN} characters."
    if _DECIMAL_COMMA.fullmatch(field.text):
        return "Write a decimal point, and nothing between the thousands."
    if CONTROL.search(field.text):
        return DAMAGED
    cause = diagnosis.bad_number(Line(0, field.text).token(field._replace(start=0)))
    return cause or "A field may be missing, or a name may have a blank in it."
