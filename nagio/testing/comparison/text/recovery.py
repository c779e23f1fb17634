"""Finds where two texts go on alike after a difference, so that one fault is reported once."""

import re

from nagio.testing.comparison.text import fields
from nagio.testing.comparison.text.cursor import KEPT, LOOKAHEAD, WINDOW, Cursor
from nagio.testing.comparison.text.fields import Field
from nagio.testing.comparison.text.lines import SOFT_END

_MOST_EXTRA_LINES = 50
_MATCHED_LINES = 2
_NUMBER = re.compile(rb"[+-]?[\d.]+(?:[EeDdQq][+-]?\d+)?")


def is_one_for_one(pair: tuple[Field, Field]) -> bool:
    """Whether one number stands for another, so that the fields after them still correspond."""
    return pair[0].is_number and pair[1].is_number


def pass_fields(texts: tuple[Cursor, Cursor], pair: tuple[Field, Field]) -> None:
    for text, field in zip(texts, pair, strict=True):
        text.at += len(field.text)


def resume_by_lines(texts: tuple[Cursor, Cursor]) -> tuple[int, int]:
    """Pass over the lines that only one side has, or else the rest of the line on both sides.

    Returns the number of such lines on each side.
    """
    ours, theirs = map(_shapes, texts)
    extra = 0, 0
    if ours and theirs and not _go_alike(ours[1:], theirs[1:]):
        counts = range(1, _MOST_EXTRA_LINES)
        guesses = (guess for count in counts for guess in ((count, 0), (0, count)))
        extra = next((g for g in guesses if _go_alike(ours[g[0] :], theirs[g[1] :])), extra)
    for text, count in zip(texts, extra if any(extra) else (1, 1), strict=True):
        for _ in range(count):
            text.pass_line()
        if not count:
            text.return_to_line_start()
    return extra


def resume_by_values(texts: tuple[Cursor, Cursor], pair: tuple[Field, Field]) -> None:
    """A side that has a number against a word passes over its numbers, up to its next word."""
    if not (pair[0].is_number or pair[1].is_number):
        pass_fields(texts, pair)
        return
    text, field = (texts[0], pair[0]) if pair[0].is_number else (texts[1], pair[1])
    while field.is_number:
        text.at += len(field.text)
        skip_spacing(text)
        field = fields.readings(text.data, text.at)[0]


def skip_spacing(text: Cursor) -> None:
    while True:
        text.fill()
        before, text.at = text.at, fields.after_spacing(text.data, text.at)
        if text.at == before or len(text.data) - text.at >= LOOKAHEAD:
            return


def pass_the_rest(text: Cursor) -> bool:
    """Returns whether only blank lines were left, such as editors add."""
    while rest := text.ahead(WINDOW):
        if rest.strip():
            return False
        text.at += len(rest)
    return True


def _shapes(text: Cursor) -> list[bytes]:
    """The next lines, from the start of this one, less their spacing and with 0 for each number.

    The list is empty if that start is out of reach, and its last is b"$" if the text ends there.
    """
    behind, ahead = text.behind(), text.ahead(LOOKAHEAD)
    before = behind.rpartition(b"\n")[2].rpartition(SOFT_END)[2]
    if len(before) == KEPT:
        return []
    lines = (before + ahead).split(b"\n", _MOST_EXTRA_LINES + _MATCHED_LINES)
    shapes = _NUMBER.sub(b"0", b"\n".join(lines[:-1])).translate(None, fields.BLANKS).split(b"\n")
    return [*shapes, b"$"] if len(ahead) < LOOKAHEAD and not lines[-1].strip() else shapes


def _go_alike(ours: list[bytes], theirs: list[bytes]) -> bool:
    return bool(ours) and ours[:_MATCHED_LINES] == theirs[:_MATCHED_LINES]
