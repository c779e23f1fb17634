"""Lines that start with a mark: comments, and the *INTEGER and *RANK1 sections among them."""

import re

from sdpa.formats.forms import Form
from sdpa.formats.policy import Policy
from sdpa.formats.text import diagnosis
from sdpa.formats.text.tokenizer import TokenCursor
from sdpa.formats.text.tokens import ALL_MARKS, FOREIGN_MARKS, REAL, Token, decode

MOST_COMMENT_BYTES = 1 << 20
"""How much of the comments at the top of a file is kept."""

_HEADING = re.compile(rb"\*(?:(?P<integer>INTEGERS?)|RANK1)\*?", re.IGNORECASE)
_ITEMS = re.compile(rb"(?:\*[+-]?\d{1,100})+")
_ONLY_ITEMS = re.compile(rb"[\s,]*(?:\*\s*[+-]?\d.*)?")
_SPACED_ITEMS = re.compile(rb"(?:\*\s*\d{1,100}\s*)+")
_QUOTED = re.compile(rb'"([^"\s][^"]*)"\s*')
_LOOK = 256  # how much of a line decides whether it is a heading or a list of items


class Remarks:
    """Takes the marked lines of one file.

    Attributes
    ----------
    at_top : bool
        True until the header begins. Only the comments up to there are kept.
    section : Form or None
        The section that items belong to.
    """

    def __init__(self, cursor: TokenCursor, policy: Policy) -> None:
        self.at_top = True
        self.section: Form | None = None
        self.comments: list[str] = []
        self._cursor = cursor
        self._policy = policy
        self._room = MOST_COMMENT_BYTES
        self._integer_vars: set[int] = set()
        self._extremes: dict[bool, tuple[int, Token]] = {}  # the least and the greatest of them

    def take(self, first: Token) -> str:
        """Take the line that starts with `first`, short of its end. Returns what it was."""
        if first.text.startswith(FOREIGN_MARKS):
            self._allow_foreign_mark(first)
        elif meaning := self._take_section_line(first):
            return meaning
        if self.at_top:
            self.keep()
        else:
            self._policy.note(Form.COMMENT_LINE, first.line)
        return "comment"

    def keep(self) -> None:
        """Keep the line of the cursor's last token as a comment."""
        self._cursor.put_back()
        text = self._cursor.peek(max(0, self._room) + 1)
        if not text.isascii():
            self._policy.note(Form.NON_ASCII_COMMENT, self._cursor.line)
        if len(text) > self._room:
            self._policy.note(Form.LONG_COMMENTS, self._cursor.line)
        if self._room > 0:
            quoted = _QUOTED.fullmatch(text)
            words = quoted[1] if quoted else text[text.startswith(ALL_MARKS) : self._room]
            self.comments.append(decode(words, self._cursor.code_page).strip())
        self._room -= len(text) + 1

    def integer_vars(self, nvar: int) -> list[int]:
        """The variables of the *INTEGER section, zero-based and sorted."""
        for number, token in self._extremes.values():
            if not 1 <= number <= nvar:
                detail = f"Integer variable {number} is out of bounds: use 1 to {nvar}."
                remedy = "The items of an *INTEGER section count the variables from 1."
                raise self._cursor.fault(11, token, detail, remedy)
        return sorted(number - 1 for number in self._integer_vars)

    def _allow_foreign_mark(self, first: Token) -> None:
        cause = self.at_top and diagnosis.foreign_file(first.text)
        remedy = cause or "A comment line starts with \", * or '."
        fault = self._cursor.fault(2, first, f"{first.quoted} is not a valid integer.", remedy)
        if cause:
            raise fault
        self._policy.repair(Form.FOREIGN_COMMENT, fault)

    def _take_section_line(self, first: Token) -> str | None:
        heading = _HEADING.fullmatch(first.text)
        if not (heading or (self.section and first.text.startswith(b"*"))):
            return None
        self._cursor.put_back()
        rest = self._cursor.peek(_LOOK)[len(first.text) :]
        self._cursor.token()
        if heading and _ONLY_ITEMS.fullmatch(rest):
            self.section = Form.INTEGER_SECTION if heading["integer"] else Form.RANK_SECTION
            self._take_items(self._cursor.token())
        elif _ITEMS.fullmatch(first.text) and not _completes_entry(rest):
            self._take_items(first)
        elif len(rest) < _LOOK // 2 and _SPACED_ITEMS.fullmatch(first.text + rest):
            self._add_items(first._replace(text=first.text + rest))
        else:
            return None
        assert self.section is not None
        self._policy.note(self.section, first.line)
        return "integer variables" if self.section is Form.INTEGER_SECTION else "rank-one blocks"

    def _take_items(self, token: Token | None) -> None:
        while token and (
            _ITEMS.fullmatch(token.text) or token.text.isdigit() or token.text == b"*"
        ):
            self._add_items(token)
            token = self._cursor.token()

    def _add_items(self, token: Token) -> None:
        if self.section is not Form.INTEGER_SECTION or self._policy.strict:
            return
        for number in map(int, re.findall(rb"[+-]?\d+", token.text)):
            self._integer_vars.add(number)
            for greatest in (False, True):
                known = self._extremes.get(greatest)
                if known is None or (number > known[0] if greatest else number < known[0]):
                    self._extremes[greatest] = number, token


def _completes_entry(rest: bytes) -> bool:
    """Whether "*1" and then `rest` is an entry that was commented out."""
    words = rest.replace(b",", b" ").split()[:4]
    return len(words) == 4 and all(map(REAL.fullmatch, words))
