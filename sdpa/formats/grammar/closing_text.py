"""Prose after the last entry, such as "End of data" or a BEGIN.COMMENT block."""

import re

from sdpa.formats.errors import FormatError
from sdpa.formats.forms import Form
from sdpa.formats.grammar.parser import Parser
from sdpa.formats.text import diagnosis
from sdpa.formats.text.tokens import REAL, WORD_CHARACTER, Token

MOST_LINES = 100_000

_LOOK = 1 << 12
_WORD = re.compile(WORD_CHARACTER + b"+")
_LIKE_A_NUMBER = re.compile(rb"[+-]?(?:\.?\d|nan|inf)|\*\*", re.IGNORECASE)
_BLOCK_START = re.compile(rb"BEGIN[._ ]?COMMENTS?\b", re.IGNORECASE)
_BLOCK_END = re.compile(rb"\s*END[._ ]?COMMENTS?\b(.*)", re.IGNORECASE)


class ClosingText:
    """Skips prose, for as long as no data follows it. Within a block, data is prose too.

    Attributes
    ----------
    first : FormatError or None
        The fault for the first line of prose outside a block, once there is one.
    """

    def __init__(self, parser: Parser) -> None:
        self.first: FormatError | None = None
        self._parser, self._cursor = parser, parser.cursor
        self._lines = 0

    def takes(self, token: Token) -> bool:
        """Take the line whose first token was just read, if it is prose."""
        if self.first is None and _LIKE_A_NUMBER.match(token.text):
            return False
        self._cursor.put_back()
        line = self._cursor.peek(_LOOK)
        self._cursor.token()
        is_block = _BLOCK_START.match(line)
        if not is_block and (_holds_data(line) or diagnosis.foreign_file(line)):
            if self.first:
                self._refuse(self.first, f"Data follows on line {token.line}")
            return False
        remedy = 'If this is a remark, start its line with " or *.'
        fault = self._parser.not_an_integer(token, remedy)
        if self.first:
            self._note()
        else:
            self._parser.policy.repair(Form.CLOSING_TEXT, fault)
        self._pass_line(fault)
        if is_block:
            self._skip_block(fault)
        else:
            self.first = self.first or fault
        return True

    def _skip_block(self, fault: FormatError) -> None:
        data_line = None
        while not self._cursor.at_end():
            line, number = self._cursor.peek(_LOOK), self._cursor.line
            self._note()
            self._pass_line(fault)
            if end := _BLOCK_END.match(line):
                if _holds_data(end[1]):
                    self._refuse(fault, f"Data follows END.COMMENT on line {number}")
                return
            data_line = data_line or (number if _holds_data(line) else None)
        if data_line:
            self._refuse(fault, f"No END.COMMENT follows, and line {data_line} holds data")

    def _note(self) -> None:
        self._parser.policy.note(Form.CLOSING_TEXT, self._cursor.line)

    def _pass_line(self, fault: FormatError) -> None:
        self._lines += 1
        if self._lines > MOST_LINES:
            fault.repairable, fault.remedy = False, f"Over {MOST_LINES} lines of text follow."
            raise fault
        self._parser.finish_line("closing text")

    def _refuse(self, fault: FormatError, reason: str) -> None:
        self.first, fault.repairable = None, False
        fault.remedy = (
            f'{reason}, so this cannot be a closing remark. Remove it, or mark it with " or *.'
        )
        self._parser.policy.refuse(fault)


def _holds_data(line: bytes) -> bool:
    """Whether the line starts as numbers do, or may be an entry that is damaged or glued on."""
    words = _WORD.findall(line)
    is_number = "".join("n" if REAL.fullmatch(word) else "w" for word in words)
    starts_so = bool(words) and all(map(_LIKE_A_NUMBER.match, words[:2]))
    return starts_so or "nnnn" in is_number or (len(words) == 5 and is_number.count("n") >= 3)
