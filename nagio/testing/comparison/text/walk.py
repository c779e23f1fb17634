"""Walks along two texts, and yields each pair of fields that disagree."""

import importlib
import itertools
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

from nagio.testing.comparison.difference import Difference, counted, rows_of
from nagio.testing.comparison.rules import Rules, Tolerance
from nagio.testing.comparison.text import cursor, excerpts, fields, recovery
from nagio.testing.comparison.text.cursor import Cursor
from nagio.testing.comparison.text.fields import Field

_WORTH_NUMPY = 1 << 15  # bytes
_FEWEST_STEPS, _MOST_STEPS = 8, 1 << 13


def differences(
    actual: Iterable[bytes], expected: Iterable[bytes], rules: Rules
) -> Iterator[Difference]:
    """The two texts come in the form that `lines` gives them."""
    texts = Cursor(actual), Cursor(expected)
    short_cuts = _ShortCuts(*texts, rules.tolerance)
    while True:
        short_cuts.take()
        pair = _next_fields(*texts, rules.tolerance)
        has_ended = "end" in (pair[0].kind, pair[1].kind)
        if fields.agree(*pair, rules.tolerance):
            if has_ended:
                return
            recovery.pass_fields(texts, pair)
            continue
        difference = excerpts.describe(texts, pair, rules)
        if has_ended:
            if not all(map(recovery.pass_the_rest, texts)):
                yield difference
            return
        yield _recover(difference, texts, pair, rules)


def _recover(
    difference: Difference, texts: tuple[Cursor, Cursor], pair: tuple[Field, Field], rules: Rules
) -> Difference:
    """Move on from a difference. Returns it, with a remark if one side has lines of its own."""
    if recovery.is_one_for_one(pair):
        recovery.pass_fields(texts, pair)
    elif rules.by_values:
        recovery.resume_by_values(texts, pair)
    elif any(extra := recovery.resume_by_lines(texts)):
        name, lines = rules.names[extra.index(max(extra))], counted(max(extra), "more line")
        heading, *rest = rows_of(difference)
        remark = f"It seems that {name} has {lines} here."
        return replace(difference, _rows=(heading, ("remark", remark), *rest))
    return difference


class _ShortCuts:
    """Moves two cursors past what is the same, or plainly agrees."""

    def __init__(self, ours: Cursor, theirs: Cursor, tolerance: Tolerance) -> None:
        self._ours, self._theirs, self._tolerance = ours, theirs, tolerance
        self._stretches: deque[tuple[int, int, int, int]] = deque()
        self._gained = _WORTH_NUMPY
        self._patience, self._wait = _FEWEST_STEPS, 0

    def take(self) -> None:
        """Call it before each pair of fields. It leaves both cursors at the start of one."""
        ours, theirs, stretches = self._ours, self._theirs, self._stretches
        self._skip_spacing()
        if not stretches:
            self._wait -= 1
            if self._wait < 0:
                self._look_ahead()
        if stretches and ours.offset >= stretches[0][0]:
            start, other_start, end, other_end = stretches.popleft()
            if (ours.offset, theirs.offset) != (start, other_start):  # they are out of step
                stretches.clear()
                return
            ours.at += end - start
            theirs.at += other_end - other_start
            self._gained += end - start
            self._skip_spacing()

    def _skip_spacing(self) -> None:
        recovery.skip_spacing(self._ours)
        recovery.skip_spacing(self._theirs)

    def _look_ahead(self) -> None:
        # Where the short cuts gain little, try them less often.
        has_paid = self._gained >= _WORTH_NUMPY
        self._patience = _FEWEST_STEPS if has_paid else min(2 * self._patience, _MOST_STEPS)
        self._wait, self._gained = self._patience, 0
        one, other = self._ours.ahead(cursor.WINDOW), self._theirs.ahead(cursor.WINDOW)
        if one == other:
            length = 1 + one.rfind(b"\n") or 1 + max(map(one.rfind, (b" ", b",", b"\v")))
            stretches = [[0, 0, length, length]]
        elif min(len(one), len(other)) >= _WORTH_NUMPY:
            bulk = importlib.import_module("nagio.testing.comparison.text.bulk")  # it loads NumPy
            stretches = bulk.agreeing_stretches(one, other, self._tolerance)
        else:
            return
        here, there = self._ours.offset, self._theirs.offset
        self._stretches.extend(
            (here + a, there + b, here + c, there + d) for a, b, c, d in stretches
        )


def _next_fields(ours: Cursor, theirs: Cursor, tolerance: Tolerance) -> tuple[Field, Field]:
    """Where fields touch, take the reading under which these, and the next two, agree."""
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
