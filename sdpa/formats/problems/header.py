"""The four items that start a file: nvar, the number of blocks, their sizes and the objective."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers, Reals
from sdpa.assembly import LARGEST_INTEGER
from sdpa.formats.errors import FormatError, StreamError
from sdpa.formats.forms import Form
from sdpa.formats.grammar.number_lists import NumberRun, SizeRun, gather
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.text import diagnosis
from sdpa.formats.text.tokens import REAL, STARS, WORD_CHARACTER, Token

MOST_VARIABLES = 2**32 - 2
MOST_TITLE_LINES = 100

_ENTRY = re.compile(rb"(\d+)(?:[\s,]+0*[1-9]\d*){3}[\s,]+[^\s,]+\s*")


class Header(NamedTuple):
    cvec: Reals
    block_sizes: Integers

    @property
    def nvar(self) -> int:
        return len(self.cvec)

    @property
    def nblk(self) -> int:
        """The number of blocks as NAG counts them: a diagonal block of size k is k blocks."""
        return int(np.maximum(-self.block_sizes, 1).sum())


class _Part(NamedTuple):
    """One of the header's two lists."""

    name: str
    errno: int
    run: type[NumberRun]
    counted_by: str


_SIZES = _Part("the block sizes", 8, SizeRun, "the number of blocks")
_OBJECTIVE = _Part("the objective", 9, NumberRun, "the number of variables")


class HeaderReader:
    """Reads a header, and leaves the cursor at the start of the line after it."""

    def __init__(self, parser: Parser) -> None:
        self._parser = parser
        self._cursor = parser.cursor
        self._policy = parser.policy
        self._guess: FormatError | None = None  # the first repair that moved the header's lines

    def read(self) -> Header:
        nvar = self._count(self._first_token(), 5, "variables")
        nblk = self._count(self._parser.start_line(), 6, "blocks")
        sizes = self._list(_SIZES, nblk)
        cvec = self._list(_OBJECTIVE, nvar)
        if nvar > MOST_VARIABLES:
            detail = f"{nvar} is an invalid number of variables: the limit is {MOST_VARIABLES}."
            raise self._cursor.fault_on_line(5, None, detail)
        return Header(cvec, sizes)

    def _first_token(self) -> Token:
        """The token of nvar. Any title above it is kept as a comment."""
        titles = 0
        while (token := self._parser.start_line()) and _is_title(token):
            fault = self._take_title(token)
            self._guess = self._guess or fault
            titles += 1
            if titles > MOST_TITLE_LINES:
                break
        if self._guess and (token is None or titles > MOST_TITLE_LINES):
            raise self._wrong_guess("No header follows, so this seems not to be an SDPA file.")
        if token is None:
            remedy = "It has only comments: it is cut off, or its numbers are in quotes."
            raise self._parser.premature_end("the number of variables", remedy)
        self._parser.remarks.at_top = False
        return token

    def _take_title(self, token: Token) -> FormatError:
        self._cursor.put_back()
        cause = diagnosis.foreign_file(self._cursor.peek(1024))
        self._cursor.token()
        if cause:
            raise self._parser.not_an_integer(token, cause)
        cause = 'The number of variables comes first. If this is a title, start it with " or *.'
        fault = self._parser.not_an_integer(token, cause)
        self._policy.repair(Form.TITLE, fault)
        self._parser.remarks.keep()
        self._parser.finish_line("title")
        return fault

    def _count(self, token: Token | None, errno: int, things: str) -> int:
        if token is None:
            raise self._parser.premature_end(f"the number of {things}")
        number = token.without_remark(label=True)
        if number is not token:
            self._policy.note(Form.HEADER_LABEL, token.line)
        count = self._parser.integer(number)
        if count < 1:
            detail = f"{count} is an invalid number of {things}."
            raise self._cursor.fault(errno, number, detail, "There must be at least 1.")
        self._parser.finish_line(f"number of {things}, {count}")
        return count

    def _list(self, part: _Part, count: int) -> NDArray[Any]:
        first = self._parser.start_line(lambda line: _has_overflow_stars(line, count))
        if first is None:
            raise self._parser.premature_end(part.name)
        self._cursor.put_back()
        run = part.run(self._parser, part.name, watch_commas=part is _OBJECTIVE)
        pieces = gather(run.line(count))
        if run.found < count:
            pieces += self._wrapped_lines(part, run, count, first)
        else:
            self._rest_of_line(run, count)
        numbers = pieces[0] if len(pieces) == 1 else np.concatenate(pieces)
        if part is _SIZES:
            self._check_total_size(numbers, first)
        self._parser.finish_line(f"{part.name}, {count} in all")
        return numbers

    def _rest_of_line(self, run: NumberRun, count: int) -> None:
        after = run.skip_surplus()
        if after is None:
            return
        if run.found == count:
            self._policy.note(Form.HEADER_LABEL, after.line)
        elif run.comma_pair and run.found - run.joined == count:
            cause = "The objective seems to have decimal commas: write decimal points."
            raise self._parser.not_a_real(run.comma_pair, cause)
        elif self._guess and run.found == 5:
            raise self._wrong_guess(
                "The lines after it do not make a header, whether or not it is a title."
            )
        else:
            self._policy.note(Form.SURPLUS, after.line)

    def _wrapped_lines(self, part: _Part, run: NumberRun, count: int, first: Token) -> list[Any]:
        """The rest of a list whose line was short, if the next lines hold exactly that."""
        width = run.found
        detail = f"Not enough data for {part.name}: expected {count} numbers, found {width}."
        remedy = f"Check them against {part.counted_by}."
        fault = self._cursor.fault(part.errno, self._cursor.here(), detail, remedy)
        try:
            wraps = run.next_line() and not _is_first_entry(self._cursor.peek(256), width, first)
            pieces = gather(run.lines(count)) if wraps else []
            if run.found == count:
                run.skip_surplus()
        except StreamError:
            raise
        except FormatError as later:
            fault.remedy += f" If they go on below, see line {later.line}: {later.detail}"
            raise fault from None
        if run.found != count:
            raise fault
        fault.remedy = "The numbers go on over several lines, but must all be on one."
        self._policy.repair(Form.WRAPPED, fault)
        self._guess = self._guess or fault
        return pieces

    def _check_total_size(self, sizes: Integers, first: Token) -> None:
        orders = np.abs(sizes)
        may_overflow = int(orders.max()) * len(orders) > LARGEST_INTEGER
        if may_overflow and sum(orders.tolist()) > LARGEST_INTEGER:
            detail = "The sum of the block sizes is not a valid integer."
            raise self._cursor.fault(2, first, detail, "It is beyond the range of 64-bit integers.")

    def _wrong_guess(self, reason: str) -> FormatError:
        assert self._guess is not None
        self._guess.remedy, self._guess.repairable = reason, False
        return self._guess


def _is_title(token: Token) -> bool:
    text = token.without_remark(label=True).text
    return not REAL.fullmatch(text)


def _has_overflow_stars(line: bytes, count: int) -> bool:
    """Whether a line that starts with stars is the list of `count` numbers, and not a banner."""
    words = re.findall(WORD_CHARACTER + b"+", line)
    numbers = sum(bool(REAL.fullmatch(word)) for word in words)
    stars = sum(bool(STARS.fullmatch(word)) for word in words)
    whole_or_long = len(words) == count or 100 < len(words) < count
    return numbers > 0 and whole_or_long and numbers + stars >= len(words) - (len(words) < count)


def _is_first_entry(line: bytes, width: int, first: Token) -> bool:
    """Whether the line after a short list of `width` numbers is an entry, not more of the list."""
    entry = _ENTRY.fullmatch(line)
    if entry is None or width == 5:
        return False
    return width < 5 or int(entry[1]) == 0 or b"." in first.text
