"""Describes two fields that disagree, with their lines and those around them."""

import math
from decimal import Decimal

from nagio.support.text import printable
from nagio.testing.comparison.difference import Difference, Role, Row, sentence
from nagio.testing.comparison.rules import Rules
from nagio.testing.comparison.text import fields
from nagio.testing.comparison.text.cursor import KEPT, Cursor
from nagio.testing.comparison.text.fields import Field
from nagio.testing.comparison.text.lines import SOFT_END, decoded

_REACH = 60  # characters shown on each side of a difference
_AROUND = 2  # lines shown above and below it


def describe(texts: tuple[Cursor, Cursor], pair: tuple[Field, Field], rules: Rules) -> Difference:
    (line, column), (other_line, _) = map(_place, texts, pair)
    ending = f" on line {other_line}" if other_line != line and pair[1].kind != "end" else ""
    shown = _shown(pair[0]), _shown(pair[1])
    rows = [sentence(f"Line {line}, column {column}", rules.names, shown, ending)]
    absolute = relative = None
    if all(field.value for field in pair) and (excess := fields.excess(*pair, rules.tolerance)):
        gap, allowed = excess
        size = Decimal(pair[1].value.decode()).copy_abs()
        absolute, relative = float(gap), float(gap / size) if size else math.inf
        if allowed:
            rows.append(
                ("remark", f"They differ by {gap:.3g}, and may by {allowed.normalize():.3g}.")
            )
    actual, expected = (None if f.text in (b"", b"\n") else decoded(f.text) for f in pair)
    return Difference(
        actual,
        expected,
        line=line,
        column=column,
        expected_line=other_line,
        absolute=absolute,
        relative=relative,
        _rows=(*rows, *_excerpt(texts, pair, rules.names)),
    )


def _place(text: Cursor, field: Field) -> tuple[int, int]:
    """A text ends after its last field or line that counts, whatever is left out behind that."""
    line, column = text.place()
    if field.kind == "end":
        kept = (behind := text.behind()).rstrip(fields.BLANKS)
        line -= behind.count(SOFT_END, len(kept))
        column = 1 + len(decoded(kept.replace(SOFT_END, b"\n").rpartition(b"\n")[2]))
    return line, column


def _excerpt(
    texts: tuple[Cursor, Cursor], pair: tuple[Field, Field], names: tuple[str, str]
) -> list[Row]:
    """Both sides' lines with their fields marked, between the lines of the first around them."""
    line = texts[0].place()[0]
    width = max(*map(len, names), len(str(line + _AROUND)))
    views = [_view(text) for text in texts]
    rows: list[Row] = []
    roles: tuple[Role, Role] = "actual", "expected"
    for role, name, (above, below), field in zip(roles, names, views, pair, strict=True):
        if field.kind != "end":
            before, after = decoded(above[-1]), decoded(below[0]).rstrip()
            before = printable(before if len(before) <= _REACH else f"...{before[-_REACH:]}")
            rows.append((role, f"  {name:>{width}} | {before}{_cut(after, _REACH)}"))
            rows.append(("mark", f"  {'':>{width}} | {' ' * len(before)}^"))

    def numbered(lines: list[bytes], first: int) -> list[Row]:
        return [
            ("context", f"  {number:>{width}} | {_cut(decoded(text).rstrip(), 2 * _REACH)}")
            for number, text in enumerate(lines, first)
            if text.strip()
        ]

    above, below = views[0][0][:-1], views[0][1][1:]
    if len(above) + len(below) < _AROUND:  # in so short a text the place needs no landmarks
        return rows
    return [*numbered(above, line - len(above)), *rows, *numbered(below, line + 1)]


def _view(text: Cursor) -> tuple[list[bytes], list[bytes]]:
    """The lines before and after the place. Its own line is parted between the two."""
    behind = text.behind().replace(SOFT_END, b"\n")
    ahead = text.ahead(KEPT).replace(SOFT_END, b"\n").removesuffix(b"\n")
    above = behind.rsplit(b"\n", _AROUND + 1)
    if len(above) > 1 and len(behind) == KEPT:  # the first may have lost its start
        del above[0]
    return above[-_AROUND - 1 :], ahead.split(b"\n", _AROUND + 1)[: _AROUND + 1]


def _cut(text: str, length: int) -> str:
    return printable(text if len(text) <= length else f"{text[:length]}...")


def _shown(field: Field) -> str:
    if field.kind == "end":
        return "no more lines"
    if field.text == b"\n":
        return "the end of the line"
    text = _cut(decoded(field.text.replace(SOFT_END, b" ")), _REACH)
    return text if field.value else f"'{text}'"
