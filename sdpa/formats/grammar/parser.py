"""What every part of the grammar shares: finding the next line of data, and reading numbers."""

import math
import re
from collections.abc import Callable

from sdpa.assembly import LARGEST_INTEGER
from sdpa.formats.errors import FormatError
from sdpa.formats.forms import SCANNER_BITS, Form
from sdpa.formats.grammar.comment_lines import Remarks
from sdpa.formats.grammar.listing import Listing
from sdpa.formats.policy import Policy
from sdpa.formats.text import diagnosis
from sdpa.formats.text.tokenizer import TokenCursor
from sdpa.formats.text.tokens import ALL_MARKS, INTEGER, LONGEST_TOKEN, STARS, Token, real_value

_CONE_SIZE = re.compile(rb"([+-]?\d{1,18})([SL])", re.IGNORECASE)
_PASTED = "It has a Unicode minus or a no-break space, as in text pasted from a document."
_LOOK = 4096  # how much of a line that starts with stars decides what it is


class Parser:
    """A cursor, with the policy that judges what it finds and the listing that records it."""

    def __init__(self, cursor: TokenCursor, policy: Policy, listing: Listing | None = None) -> None:
        self.cursor = cursor
        self.policy = policy
        self.listing = listing
        self.remarks = Remarks(cursor, policy)
        self.saw_text = False

    @property
    def scannable(self) -> int:
        """The forms that the scanner may take now. In a section, a comment may be an item."""
        hidden = SCANNER_BITS[Form.COMMENT_LINE] if self.remarks.section else 0
        return self.policy.scannable & ~hidden

    def start_line(
        self, is_data: Callable[[bytes], bool] | None = None, in_run: bool = False
    ) -> Token | None:
        """The first token of the next line of data, or None at the end of the input."""
        while not self.cursor.at_end():
            if token := self.start_this_line(is_data, in_run):
                return token
        return None

    def start_this_line(
        self, is_data: Callable[[bytes], bool] | None = None, in_run: bool = False
    ) -> Token | None:
        """The first token of this line. If the line is blank or a comment, None, and it is done.

        A line that starts with a row of stars is a comment unless `is_data` says otherwise.
        In a run of numbers line breaks are decoration, so a blank line is not worth a note.
        """
        token = self.cursor.token()
        if token is None:
            self._finish_blank_lines(noted=not in_run)
            return None
        self.saw_text = True
        if not token.text.startswith(ALL_MARKS):
            return token
        if is_data and STARS.match(token.text):
            self.cursor.put_back()
            line = self.cursor.peek(_LOOK)
            self.cursor.token()
            if is_data(line):
                return token
        self.finish_line(self.remarks.take(token))
        return None

    def finish_line(self, meaning: str) -> None:
        """Pass over the rest of the line, and list what the line was taken for."""
        line = self.cursor.line
        self.cursor.next_line()
        if self.listing:
            self.listing.add(line, meaning)

    def integer(self, token: Token) -> int:
        self._check_spelling(token, self.not_an_integer)
        if INTEGER.fullmatch(token.text):
            value = int(token.text)
            if abs(value) > LARGEST_INTEGER:
                raise self.not_an_integer(token, "It is beyond the range of 64-bit integers.")
            return value
        real = real_value(token.text)
        if real is None or not real.is_integer() or abs(real) >= 2**53:
            raise self.not_an_integer(token)
        cause = "It is written as a real number, as numpy.savetxt does without fmt."
        self.policy.repair(Form.REAL_INDEX, self.not_an_integer(token, cause))
        return int(real)

    def block_size(self, token: Token) -> int:
        suffixed = _CONE_SIZE.fullmatch(token.text)
        if not suffixed:
            return self.integer(token)
        self._check_spelling(token, self.not_an_integer)
        cause = (
            "The suffix belongs to another format. In SDPA, write k for a semidefinite block and "
            "-k for a diagonal one."
        )
        self.policy.repair(Form.CONE_SUFFIX, self.not_an_integer(token, cause))
        size = int(suffixed[1])
        return -abs(size) if suffixed[2] in b"Ll" else size

    def real(self, token: Token) -> float:
        self._check_spelling(token, self.not_a_real)
        value = real_value(token.text)
        if value is None:
            raise self.not_a_real(token)
        if math.isinf(value):
            raise self.not_a_real(token, "It overflows double precision, which ends near 1.8e308.")
        return value

    def not_an_integer(self, token: Token, cause: str = "") -> FormatError:
        cause = cause or diagnosis.bad_number(token) or "Write digits, with a sign at most."
        return self.cursor.fault(2, token, f"{token.quoted} is not a valid integer.", cause)

    def not_a_real(self, token: Token, cause: str = "") -> FormatError:
        cause = cause or diagnosis.bad_number(token) or "Write a number like 2, -0.5 or 1.5e-3."
        return self.cursor.fault(3, token, f"{token.quoted} is not a valid real number.", cause)

    def premature_end(
        self, missing: str, remedy: str = "The file seems to be cut off."
    ) -> FormatError:
        """The error for input that ends, or has nothing, where `missing` should be."""
        cursor = self.cursor
        if not self.saw_text:
            remedy = "A stream that was already read must be rewound or reopened."
            return cursor.fault_on_line(19, None, "The input is empty.", remedy)
        last_line = max(1, cursor.line - (cursor.position == cursor.line_start))
        detail = f"The input comes to a premature end, before {missing}."
        return cursor.fault_on_line(18, last_line, detail, remedy)

    def _check_spelling(self, token: Token, invalid: Callable[[Token, str], FormatError]) -> None:
        if len(token.text) > LONGEST_TOKEN:
            if diagnosis.is_binary(token.text):
                raise invalid(token, "")
            detail = f"The token is too long: it has over {LONGEST_TOKEN} characters."
            remedy = "Numbers may have run together. Seventeen digits are all that a double holds."
            raise self.cursor.fault(4, token, detail, remedy)
        if token.pasted:
            if real_value(token.text) is None and not _CONE_SIZE.fullmatch(token.text):
                raise invalid(token, "")
            self.policy.repair(Form.PASTED, invalid(token, _PASTED))

    def _finish_blank_lines(self, noted: bool) -> None:
        if noted:
            self.policy.note(Form.BLANK_LINE, self.cursor.line)
        self.finish_line("blank")
        if not self.listing:
            self.cursor.skip_blank_lines()
