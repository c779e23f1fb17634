"""Walks along two texts to the first fields that disagree, and describes them."""

import importlib
import itertools
from collections.abc import Iterable

from nagio.support.text import printable
from nagio.testing.comparison import cursor, fields
from nagio.testing.comparison.cursor import Cursor, decoded
from nagio.testing.comparison.fields import Field, Tolerance

_WORTH_NUMPY = 1 << 15  # bytes
_FEWEST_STEPS, _MOST_STEPS = 8, 1 << 13
_REACH = 60  # characters shown on each side of a difference


def first_difference(
    actual: Iterable[bytes],
    expected: Iterable[bytes],
    tolerance: Tolerance,
    names: tuple[str, str] = ("actual", "expected"),
) -> str | None:
    """The place and the two values, over several lines; or None if the texts agree."""
    ours, theirs = Cursor(actual), Cursor(expected)
    steps = _FEWEST_STEPS
    while True:
        # Where the short cuts gain little, try them less often.
        gained = _pass_over(ours, theirs, tolerance)
        steps = _FEWEST_STEPS if gained >= _WORTH_NUMPY else min(2 * steps, _MOST_STEPS)
        for _ in range(steps):
            one, other = _next_fields(ours, theirs, tolerance)
            if not fields.agree(one, other, tolerance):
                report = _describe((ours, theirs), (one, other), tolerance, names)
                has_ended = "end" in (one.kind, other.kind)
                return None if has_ended and _is_blank(ours) and _is_blank(theirs) else report
            if one.kind == "end":
                return None
            ours.at += len(one.text)
            theirs.at += len(other.text)


def _pass_over(ours: Cursor, theirs: Cursor, tolerance: Tolerance) -> int:
    """Move both past what is the same, or plainly agrees. Returns how far the first has moved."""
    _skip_spacing(ours)
    _skip_spacing(theirs)
    one, other = ours.ahead(cursor.WINDOW), theirs.ahead(cursor.WINDOW)
    if one == other:
        length = 1 + one.rfind(b"\n") or 1 + max(one.rfind(b" "), one.rfind(b","))
        lengths = length, length
    elif min(len(one), len(other)) >= _WORTH_NUMPY:
        bulk = importlib.import_module("nagio.testing.comparison.bulk")  # it loads NumPy
        lengths = bulk.agreeing_lengths(one, other, tolerance)
    else:
        return 0
    ours.at += lengths[0]
    theirs.at += lengths[1]
    return lengths[0]


def _is_blank(text: Cursor) -> bool:
    """Whether only blank lines are left, such as editors add."""
    while rest := text.ahead(cursor.WINDOW):
        if rest.strip():
            return False
        text.at += len(rest)
    return True


def _skip_spacing(text: Cursor) -> None:
    while True:
        text.fill()
        before, text.at = text.at, fields.after_spacing(text.data, text.at)
        if text.at == before or len(text.data) - text.at >= cursor.LOOKAHEAD:
            return


def _next_fields(ours: Cursor, theirs: Cursor, tolerance: Tolerance) -> tuple[Field, Field]:
    """Where fields touch, take the reading under which these, and the next two, agree."""
    _skip_spacing(ours)
    _skip_spacing(theirs)
    ones, others = fields.readings(ours.data, ours.at), fields.readings(theirs.data, theirs.at)
    pairs = list(itertools.product(ones, others))
    if ones[0].text != others[0].text:
        pairs += ((one, others[0]) for one in fields.readings_like(others[0], ours.data, ours.at))
        pairs += (
            (ones[0], other) for other in fields.readings_like(ones[0], theirs.data, theirs.at)
        )
    if len(pairs) == 1:
        return pairs[0]

    def following(text: Cursor, field: Field) -> Field:
        at = fields.after_spacing(text.data, text.at + len(field.text))
        return fields.readings(text.data, at)[0]

    def merit(pair: tuple[Field, Field]) -> int:
        if not fields.agree(*pair, tolerance):
            return 0
        return 1 + fields.agree(following(ours, pair[0]), following(theirs, pair[1]), tolerance)

    return max(pairs, key=merit)


def _describe(
    texts: tuple[Cursor, Cursor],
    pair: tuple[Field, Field],
    tolerance: Tolerance,
    names: tuple[str, str],
) -> str:
    line, column = texts[0].place(texts[0].at)
    found = [f"{name} has {_shown(field)}" for name, field in zip(names, pair, strict=True)]
    lines = [f"Line {line}, column {column}: {found[0]} where {found[1]}."]
    if all(field.value for field in pair) and (excess := fields.excess(*pair, tolerance)):
        gap, allowed = excess
        if allowed:
            lines.append(f"They differ by {gap:.3g}, and may by {allowed.normalize():.3g}.")
    width = max(map(len, names))
    for name, text, field in zip(names, texts, pair, strict=True):
        if field.kind != "end":
            before, after = (printable(part) for part in text.around(text.at, _REACH))
            lines.append(f"  {name:>{width}} | {before}{after}")
            lines.append(f"  {'':>{width}} | {' ' * len(before)}^")
    return "\n".join(lines)


def _shown(field: Field) -> str:
    if field.kind == "end":
        return "no more lines"
    if field.text == b"\n":
        return "the end of the line"
    text = printable(decoded(field.text))
    text = text if len(text) <= _REACH else f"{text[:_REACH]}..."
    return text if field.value else f"'{text}'"
