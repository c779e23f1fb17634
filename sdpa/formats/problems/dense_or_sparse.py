"""Tells a dense file from a sparse one, once, by the text that follows the header.

A faulty sparse file must never be read as a dense one, so every doubt goes to sparse.
"""

import re

from sdpa.formats.problems.dense import count_numbers
from sdpa.formats.problems.header import Header
from sdpa.formats.text.tokenizer import TokenCursor
from sdpa.formats.text.tokens import ALL_MARKS, INTEGER, STARS, WORD_CHARACTER, real_value

SAMPLE_SIZE = 64 << 10

_PLAIN_ENTRY = rb"[ \t\r\n]*\d+(?:[ \t]+[1-9]\d*){3}[ \t]+[^\s,]+[ \t]*(?:[\r\n]|\Z)"
_PLAIN_START = re.compile(rb"(?:%s){64}|(?:%s)+\s*\Z" % (_PLAIN_ENTRY, _PLAIN_ENTRY))
_WORD = re.compile(WORD_CHARACTER + b"+")
_PROSE = re.compile(rb"(?<=[\r\n])[ \t]*(?!nan|inf)[a-z]{2}", re.IGNORECASE)
_NESTED_BRACES = re.compile(rb"[{(][\s,]*[{(]")


def looks_dense(cursor: TokenCursor, header: Header) -> bool:
    """Judge the next 64 KiB, without moving the cursor."""
    cursor.want(SAMPLE_SIZE + 1)
    stop = min(cursor.end, cursor.position + SAMPLE_SIZE)
    if _PLAIN_START.match(cursor.buffer, cursor.position, stop):
        return False
    return _Sample(
        bytes(cursor.buffer[cursor.position : stop]), stop == cursor.end, header
    ).is_dense()


class _Sample:
    def __init__(self, text: bytes, whole: bool, header: Header) -> None:
        if prose := _PROSE.search(text):  # only a closing remark can be right there
            text, whole = text[: prose.start()], True
        lines = [line for line in text.splitlines() if not line.lstrip().startswith(ALL_MARKS)]
        self._rows = [row for row in map(_leading_numbers, lines) if row]
        if not whole and len(self._rows) > 1:
            self._rows.pop()
        self._whole = whole
        self._nested = bool(_NESTED_BRACES.search(b" ".join(lines)))
        self._header = header
        self._orders = set(map(abs, header.block_sizes.tolist()))

    def is_dense(self) -> bool:
        if 2 * sum(map(self._is_entry, self._rows)) >= len(self._rows):
            return False
        expected = count_numbers(self._header.nvar, self._header.block_sizes)
        if self._nested or (self._whole and sum(map(len, self._rows)) == expected):
            return True
        # It is long or faulty. Lines that merely start like entries now count for sparse too.
        return 2 * sum(map(self._is_faulty_entry, self._rows)) < len(self._rows)

    def _is_entry(self, row: list[bytes]) -> bool:
        """Whether the line is four integers and a value, and not the row of a block of order 5."""
        if len(row) != 5:
            return False
        if all(map(INTEGER.fullmatch, row[:4])):
            return not self._nested or self._is_place(row)
        reals = [real_value(word) for word in row[:4]]
        integral = all(real is not None and real.is_integer() for real in reals)
        return integral and not self._nested and (5 not in self._orders or self._is_place(row))

    def _is_faulty_entry(self, row: list[bytes]) -> bool:
        if self._is_entry(row) or any(real_value(word) is None for word in row[:4]):
            return True
        if not all(map(INTEGER.fullmatch, row[:4])) or len(row) > 10:
            return False
        return len(self._rows) == 1 or (len(row) not in self._orders and self._is_place(row))

    def _is_place(self, row: list[bytes]) -> bool:
        """Whether as many of the four indices as the row has are in range."""
        header = self._header
        bounds = (0, header.nvar), (1, len(header.block_sizes)), *[(1, max(self._orders))] * 2
        indices = (real_value(word) or 0 for word in row)
        return len(row) > 1 and all(
            least <= index <= greatest
            for index, (least, greatest) in zip(indices, bounds, strict=False)
        )


def _leading_numbers(line: bytes) -> list[bytes]:
    """The line's words, less any remark. The first five count as numbers, faulty or not."""
    words = _WORD.findall(line.replace(b"\xc2\xa0", b" ").replace(b"\x1a", b""))
    for k, word in enumerate(words):
        if word.startswith(ALL_MARKS) and not STARS.fullmatch(word):
            return words[:k]
        if k >= 5 and real_value(word) is None:
            return words[:k]
    return words
