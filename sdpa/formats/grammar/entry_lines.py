"""The entries of a sparse file: one ``matno blkno i j value`` a line."""

import re

import numpy as np

from nagio.support.caching import cached_property
from sdpa.arrays import Integers
from sdpa.assembly import starts
from sdpa.formats.errors import FormatError, StreamError
from sdpa.formats.forms import Form
from sdpa.formats.grammar.closing_text import ClosingText
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.text import scanner_choice
from sdpa.formats.text.tokens import ALL_MARKS, REAL, SEPARATOR, STARS, WORD_CHARACTER, Token

KEEP_ALL = 2**62

_LONG_LINE = 1 << 16  # a longer one is left to the parser, which needs no whole line in view
_NUMBER_LIKE = re.compile(
    rb"[+-]|[+-]?(?:nan|inf|infinity)|[ed][+-]?\d+|[+-]?\.?\d[\d.e+-]*(?:[ij]|im)?", re.IGNORECASE
)
_ZERO_BASED = "Blocks, rows and columns count from 1: the file seems to be zero-based."
_SIXTH_NUMBER = "It comes from a decimal comma, a complex value, or two entries on one line."


class EntryReader:
    """Reads entries up to the end of the input, into the scanner's store.

    `matrices` holds the matrix numbers. With more than `capacity` entries,
    they are only counted. A `store` that is given takes the place of the scanner's.
    """

    def __init__(
        self,
        parser: Parser,
        matrices: range,
        block_sizes: Integers,
        capacity: int = KEEP_ALL,
        store: "scanner_choice.Store | None" = None,
    ) -> None:
        self._parser = parser
        self._cursor = parser.cursor
        self._matrices = matrices
        self._sizes = block_sizes
        self._store: scanner_choice.Store = store or scanner_choice.scanner.EntryStore(
            matrices[0], matrices[-1], block_sizes, min(capacity, KEEP_ALL)
        )

    def read(self) -> scanner_choice.Store:
        parser, prose = self._parser, ClosingText(self._parser)
        while True:
            if not (parser.listing or prose.first):
                self._scan()
            if self._cursor.at_end():
                break
            try:
                first = parser.start_this_line(_has_overflow_stars)
                if first and not (self._store.count and prose.takes(first)):
                    self._take_entry(first)
            except StreamError:
                raise
            except FormatError as fault:
                parser.policy.refuse(fault)
                parser.finish_line(f"error {fault.errno}")
        parser.policy.note_scanned(self._store.forms)
        return self._store

    def read_some(self) -> scanner_choice.Store:
        """The same for a problem, which must have an entry."""
        if not self.read().count:
            remedy = (
                "The file seems to be cut off. A problem with no entries needs an explicit zero."
            )
            raise self._parser.premature_end("the first entry", remedy)
        return self._store

    def _value(self, token: Token) -> float:
        return self._parser.real(token)

    def _scan(self) -> None:
        """Let the scanner run until it meets a line that it leaves to the parser."""
        cursor = self._cursor
        sharing = scanner_choice.sharing(cursor.fetch)
        while True:
            stop, line, declined = self._store.scan(
                cursor.buffer,
                cursor.position,
                cursor.end,
                cursor.line,
                self._parser.scannable,
                sharing,
            )
            cursor.jump(stop, line, stop)
            if declined or cursor.end - stop > _LONG_LINE or not cursor.refill():
                return

    def _take_entry(self, first: Token) -> None:
        parser = self._parser
        tokens = [first]
        indices = [parser.integer(first)]
        while len(tokens) < 4:
            tokens.append(self._next_field(len(tokens)))
            indices.append(parser.integer(tokens[-1]))
        last = self._next_field(4)
        number = last.without_remark()
        value = self._value(number)
        remark = Form.TRAILING_COMMENT if number is not last else self._remark()
        matrix, block, row, column = indices
        self._check_place(tokens, matrix, block, row, column)
        if remark:
            parser.policy.note(remark, first.line)
        offset = int(self._offsets[block - 1])
        self._store.add(matrix, offset + row, offset + column, value, first.line)
        parser.finish_line(f"A_{matrix}, block {block}, row {row}, column {column}: {value!r}")

    @cached_property
    def _offsets(self) -> Integers:
        return starts(np.abs(self._sizes))

    def _next_field(self, found: int) -> Token:
        token = self._cursor.token()
        if token and not token.starts_remark:
            return token
        detail = f"Not enough data for an entry: expected 5 numbers, found {found}."
        doubt = "Are two files joined here, or is one" if found == 1 else "Is the file"
        remedy = f"An entry is `matno blkno i j value`, on one line. {doubt} cut off?"
        raise self._cursor.fault(10, token or self._cursor.here(), detail, remedy)

    def _remark(self) -> Form | None:
        """What follows the value."""
        token = self._cursor.token()
        if token is None:
            return None
        if token.text.startswith(ALL_MARKS):
            return Form.TRAILING_COMMENT
        text = token.without_remark().text
        if REAL.fullmatch(text) or _NUMBER_LIKE.fullmatch(text):
            detail = (
                f"A sixth number, {token.quoted}, follows: the value is not one valid real number."
            )
            raise self._cursor.fault(3, token, detail, _SIXTH_NUMBER)
        return Form.TRAILING_WORDS

    def _check_place(
        self, tokens: list[Token], matrix: int, block: int, row: int, column: int
    ) -> None:
        if matrix not in self._matrices:
            cause = "Check the number of variables in the header."
            if matrix < 0:
                cause = "A negative one is an indicator constraint of SCIP-SDP: not supported."
            bounds = self._matrices[0], self._matrices[-1]
            raise self._outside(11, tokens[0], f"Matrix number {matrix}", *bounds, cause)
        if not 1 <= block <= len(self._sizes):
            cause = "Check the number of blocks in the header." if block else _ZERO_BASED
            raise self._outside(12, tokens[1], f"Block number {block}", 1, len(self._sizes), cause)
        size = int(self._sizes[block - 1])
        for errno, token, name, index in (
            (13, tokens[2], "Row", row),
            (14, tokens[3], "Column", column),
        ):
            if not 1 <= index <= abs(size):
                cause = (
                    f"The index counts from the start of block {block}: check that block's size."
                )
                cause = cause if index else _ZERO_BASED
                raise self._outside(errno, token, f"{name} {index}", 1, abs(size), cause)
        if row != column:
            self._check_off_diagonal(tokens[2], block, size, row, column)

    def _check_off_diagonal(
        self, token: Token, block: int, size: int, row: int, column: int
    ) -> None:
        policy, place = self._parser.policy, f"Row {row}, column {column}"
        if row > column:
            detail = f"{place} is not in the upper triangle."
            fault = self._cursor.fault(15, token, detail, "The row must not exceed the column.")
            if size > 0:
                policy.repair(Form.LOWER_TRIANGLE, fault)
            elif policy.strict:
                raise fault
        if size < 0:
            detail = f"{place} is off the diagonal of a diagonal block."
            remedy = f"Block {block} has size {size}. For a full block, write {-size}."
            raise self._cursor.fault(16, token, detail, remedy)

    def _outside(
        self, errno: int, token: Token, subject: str, least: int, greatest: int, cause: str
    ) -> FormatError:
        detail = f"{subject} is out of bounds: it must be from {least} to {greatest}."
        return self._cursor.fault(errno, token, detail, cause)


def _has_overflow_stars(line: bytes) -> bool:
    """Whether the line is an entry whose matrix number did not fit a Fortran field."""
    stars = re.match(SEPARATOR + b"*" + STARS.pattern, line)
    words = re.findall(WORD_CHARACTER + b"+", line[stars.end() :]) if stars else []
    return len(words) == 4 and all(map(REAL.fullmatch, words))
