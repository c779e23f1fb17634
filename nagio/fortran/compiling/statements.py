"""Splits Fortran source into statements that simple patterns can search.

A statement comes with its lines joined, in lower case, and without blanks, comments, labels or
the content of strings. Nothing here judges the source: that is the compiler's job.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

FIXED_COLUMNS = 72
_PIECE = re.compile(r"""(?P<string>'[^']*'?|"[^"]*"?)|(?P<comment>!.*)|[^'"!]+""")
_FIXED_MARGIN = re.compile(r"[ \d]{0,5}\t(?P<tabbed>[1-9])?|.{0,5}(?P<sixth>.)?")
_OPENMP_ONLY = re.compile(r"^(\s*)!\$(?=[\s&])|^[cC*]\$(?=\s)")
_BLANKS = re.compile(r"\s+")


class SourceStatement(NamedTuple):
    line: int
    text: str


class _Line(NamedTuple):
    number: int
    text: str
    continues_last: bool


def statements_of(text: str, columns: int | None) -> Iterator[SourceStatement]:
    """The statements of fixed form with that many `columns`, or of free form if that is None."""
    first, pieces, quote = 0, list[str](), ""
    for line in _free_lines(text) if columns is None else _fixed_lines(text, columns):
        continued = bool(pieces) and pieces[-1].endswith("&")
        if not (line.continues_last or continued):
            yield from _split(first, "".join(pieces))
            first, pieces, quote = line.number, [], ""
        code, quote = _code_of(quote + line.text)
        pieces.append(code + "&" * (bool(quote) and line.text.rstrip().endswith("&")))
    yield from _split(first, "".join(pieces))


def _numbered(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.removeprefix("\ufeff").split("\n"), 1):
        line = _OPENMP_ONLY.sub(r"\1  ", line.rstrip())
        if line and not line.startswith("#"):
            yield number, line


def _free_lines(text: str) -> Iterator[_Line]:
    for number, line in _numbered(text):
        if not line.lstrip().startswith("!"):
            yield _Line(number, line, False)


def _fixed_lines(text: str, columns: int) -> Iterator[_Line]:
    for number, line in _numbered(text):
        margin = _FIXED_MARGIN.match(line)
        assert margin is not None
        is_comment = line[0] in "cCdD*" or (line.lstrip()[:1] == "!" and margin["sixth"] != "!")
        if not is_comment:
            continues = bool(margin["tabbed"]) or margin["sixth"] not in (None, " ", "0")
            yield _Line(number, line[margin.end() :][: columns - 6], continues)


def _code_of(line: str) -> tuple[str, str]:
    """The line's code, and the quotation mark of a string that it leaves open."""
    code, quote = [], ""
    for piece in _PIECE.finditer(line):
        if string := piece["string"]:
            code.append("''")
            quote = string[0] if len(string) == 1 or string[-1] != string[0] else ""
        elif not piece["comment"]:
            code.append(piece[0])
    return _BLANKS.sub("", "".join(code)).lower(), quote


def _split(line: int, text: str) -> Iterator[SourceStatement]:
    for part in text.replace("&", "").split(";"):
        if part := part.lstrip("0123456789"):
            yield SourceStatement(line, part)
