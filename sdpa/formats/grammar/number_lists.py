"""Long runs of numbers: the block sizes, the objective, and the matrices of a dense file."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers
from sdpa.formats.forms import Form
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.text import scanner_choice
from sdpa.formats.text.tokens import LINE_ENDS, LONGEST_TOKEN, REAL, SEPARATORS, Token

ENDLESS = 2**62

_FEW = 3  # numbers that are read faster than the scanner is called
_NO_BREAKS = np.zeros(0, np.int64)
_COMMA_PAIR = re.compile(rb"[+-]?\d+,\d+(?:[eEdD][+-]?\d+)?,?(?![^\s(){}=])")


class Batch(NamedTuple):
    """Some numbers of a run."""

    numbers: NDArray[Any]
    line: int
    """The line on which the batch starts."""
    breaks: Integers
    """For each line end in the batch, how many of the numbers precede it."""

    def lines(self, indices: Integers) -> Integers:
        """The lines of some of the numbers."""
        return self.line + np.searchsorted(self.breaks, indices, "right")


class NumberRun:
    """Reads real numbers, with the scanner where it can and with the parser where it cannot.

    Attributes
    ----------
    found : int
        How many numbers have been read.
    joined : int
        How many of them have only a comma between them and the one before.
    comma_pair : Token or None
        The first group like "1,5", whose comma may be a decimal one. Looked for on request.
    labelled : bool
        Whether the numbers of this line have ended in a comment or a label.
    """

    dtype: type = np.float64

    def __init__(self, parser: Parser, meaning: str, watch_commas: bool = False) -> None:
        self.found = self.joined = 0
        self.comma_pair: Token | None = None
        self.labelled = False
        self._parser = parser
        self._cursor = parser.cursor
        self._meaning = meaning
        self._watch_commas = watch_commas
        self._on_new_line = False  # the scanner has begun a line that may yet prove a comment

    def line(self, total: int) -> Iterator[Batch]:
        """The numbers on the rest of this line, until `total` have been found in all."""
        return self._batches(total, across_lines=False)

    def lines(self, total: int) -> Iterator[Batch]:
        """The same, from this line and as many more as it takes or as there are."""
        while True:
            yield from self._batches(total, across_lines=not self._parser.listing)
            if self.found == total or not self.next_line():
                return

    def next_line(self) -> Token | None:
        """Finish this line, and stop before the first token of the next that has data."""
        self._parser.finish_line(self._meaning)
        self.labelled = False
        return self._start_line()

    def skip_surplus(self) -> Token | None:
        """Pass over the numbers that come next on this line. Returns the first thing there."""
        first = None if self.labelled else self._cursor.token()
        if first:
            self._cursor.put_back()
            for _ in self._batches(ENDLESS, across_lines=False, surplus=True):
                pass
        return first

    def _batches(self, total: int, across_lines: bool, surplus: bool = False) -> Iterator[Batch]:
        while self.found < total and not self.labelled:
            if total - self.found > _FEW:
                yield from self._scan(total, across_lines)
            if self._on_new_line and not self._start_line():
                return
            token = self._cursor.token() if self.found < total else None
            if token is None:
                return
            number = token.without_remark(label=True)
            if surplus and not REAL.fullmatch(number.text):
                return
            if token.starts_remark or token.text.startswith(b"="):
                self._cursor.put_back()
                self.labelled = True
                return
            value = 0 if surplus else self._convert(number)
            self._count(token, labelled=number is not token)
            yield Batch(np.array([value], self.dtype), token.line, _NO_BREAKS)

    def _start_line(self) -> Token | None:
        self._on_new_line = False
        first = self._parser.start_line(in_run=True)
        if first:
            self._cursor.put_back()
        return first

    def _scan(self, total: int, across_lines: bool) -> Iterator[Batch]:
        cursor = self._cursor
        scan = (
            scanner_choice.scanner.scan_reals
            if self.dtype is np.float64
            else scanner_choice.scanner.scan_sizes
        )
        while self.found < total:
            comma_pairs = not self._watch_commas or self.comma_pair is not None
            rules = min(total - self.found, ENDLESS), across_lines, comma_pairs
            numbers, stop, declined, joined, breaks, line_start = scan(
                cursor.buffer,
                cursor.position,
                cursor.end,
                *rules,
                scanner_choice.sharing(cursor.fetch),
            )
            batch = Batch(numbers, cursor.line, breaks)
            cursor.jump(stop, cursor.line + len(breaks), line_start)
            self.found += len(numbers)
            self.joined += joined
            if len(numbers) or len(breaks):
                self._on_new_line = len(breaks) > 0 and breaks[-1] == len(numbers)
            yield batch
            if declined or cursor.end - stop > LONGEST_TOKEN or not cursor.refill():
                return

    def _convert(self, token: Token) -> float:
        return self._parser.real(token)

    def _count(self, token: Token, labelled: bool) -> None:
        self.found += 1
        before = token.context[max(0, token.start - 2) : token.start]
        if before.endswith(b","):
            self.joined += len(before) == 2 and before[0] not in SEPARATORS + LINE_ENDS
        elif self._watch_commas and not self.comma_pair:
            pair = _COMMA_PAIR.match(token.context, token.start)
            self.comma_pair = pair and token._replace(text=pair[0], stop=pair.end())
        if labelled:
            self.labelled = True
            self._parser.policy.note(Form.HEADER_LABEL, token.line)


class SizeRun(NumberRun):
    """Reads block sizes."""

    dtype = np.int64

    def _convert(self, token: Token) -> int:
        size = self._parser.block_size(token)
        if size == 0:
            detail = f"Block {self.found + 1} has size 0, and a size must be nonzero."
            remedy = "Leave the block out, and number the later blocks again."
            raise self._cursor.fault(7, token, detail, remedy)
        return size


def gather(batches: Iterator[Batch]) -> list[NDArray[Any]]:
    """The numbers of the batches."""
    return [batch.numbers for batch in batches]
