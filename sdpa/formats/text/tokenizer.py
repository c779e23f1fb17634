"""Steps through the window's text, a token or a line at a time."""

import re

from sdpa.formats.errors import FormatError
from sdpa.formats.forms import Form
from sdpa.formats.text.sliding_buffer import Window
from sdpa.formats.text.tokens import (
    CONTEXT,
    LONGEST_TOKEN,
    SEPARATOR,
    WORD_CHARACTER,
    Token,
    decode,
)

BINARY_DATA = "This looks like binary data, or a file that was damaged, and not like SDPA text."

_TOKEN = re.compile(rb"%s*(%s{0,%d})" % (SEPARATOR, WORD_CHARACTER, LONGEST_TOKEN + 1))
_LINE_END = re.compile(rb"[\r\n]")
_LINE_END_OR_NUL = re.compile(rb"[\r\n\0]")
_BLANK_LINES = re.compile(rb"[ \t\r\n]*(?:\n|\r(?=[^\n]))")

# As word processors and web pages write them, in UTF-8 or in a Windows code page.
_PASTED_SPACES = re.compile(
    rb"(?:\xc2\xa0|\xe2\x80[\x80-\x8b\xaf]|\xef\xbb\xbf|(?<![\x80-\x9f\xa1-\xff])\xa0)+"
)
_PASTED_MINUS = re.compile(rb"\xe2\x88\x92|\xe2\x80[\x90-\x93]|(?<![\x80-\xff])\x96")


class TokenCursor(Window):
    """A window that knows about tokens and lines."""

    _last_start = (0, 0)

    def token(self) -> Token | None:
        """The line's next token, or None at its end. One that is too long is cut short."""
        start, stop = self._find_token()
        if start == stop:
            return None
        self._last_start = start, self.line_start
        token = self._token_at(start, stop)
        self.position = stop
        return token if token.text.isascii() else self._unpaste(token)

    def put_back(self) -> None:
        """Undo the last call of `token`, which returned one and came right before this."""
        self.position, self.line_start = self._last_start

    def here(self) -> Token:
        """An empty token, to point at the present place."""
        self.peek(CONTEXT)
        return self._token_at(self.position, self.position)

    def peek(self, most: int) -> bytes:
        """The rest of the line, or its first `most` bytes. The cursor stays."""
        while True:
            stop = min(self.end, self.position + most)
            if line_end := _LINE_END.search(self.buffer, self.position, stop):
                stop = line_end.start()
            if stop < self.end or not self.refill():
                return bytes(self.buffer[self.position : stop])

    def next_line(self) -> None:
        """Pass over the rest of the line, and its end."""
        while not (found := _LINE_END_OR_NUL.search(self.buffer, self.position, self.end)):
            self.position = self.end
            if not self.refill():
                self.raise_any_failure()
                if self.position != self.line_start:
                    self._policy.note(Form.NO_FINAL_NEWLINE, self.line)
                return
        self.position = found.start()
        if found[0] == b"\0":
            raise self.fault(2, self.here(), "A NUL byte is not valid in text.", BINARY_DATA)
        if found[0] == b"\r":
            self._policy.note(Form.CARRIAGE_RETURNS, self.line)
            self.want(2)
            self.position += self.buffer.startswith(b"\r\n", self.position, self.end)
        self.jump(self.position + 1, self.line + 1, self.position + 1)

    def skip_blank_lines(self) -> None:
        """From the start of a line, pass over the blank ones that are in view."""
        if match := _BLANK_LINES.match(self.buffer, self.position, self.end):
            text = match[0]
            count = text.count(b"\n") + text.count(b"\r") - text.count(b"\r\n")
            self.jump(match.end(), self.line + count, match.end())

    def jump(self, position: int, line: int, line_start: int) -> None:
        """Move on to where the scanner stopped. `line_start` counts only if the line is new."""
        if line != self.line:
            self.line, self.line_start = line, line_start
        self.position = position

    def fault(self, errno: int | None, token: Token, detail: str, remedy: str = "") -> FormatError:
        """An error that points at `token`."""
        error = self.fault_on_line(errno, token.line, detail, remedy)
        error.column, error.excerpt = token.column, token.excerpt()
        if 0 < len(token.text) <= LONGEST_TOKEN:
            error.last_column = token.column + len(token.written) - 1
        return error

    def fault_on_line(
        self, errno: int | None, line: int | None, detail: str, remedy: str = ""
    ) -> FormatError:
        """An error that has no one token to point at."""
        error = FormatError(detail, errno=errno)
        error.source, error.line, error.remedy = self.name, line, remedy
        return error

    def _find_token(self) -> tuple[int, int]:
        """Pass over separators, and bring the next token and its context into view."""
        while True:
            match = _TOKEN.match(self.buffer, self.position, self.end)
            assert match is not None
            self.position, stop = match.span(1)
            if b"\x1a" in match[1]:  # it may be a final Ctrl-Z, which shows at the end
                in_view = self.end - stop > 1024
            else:
                in_view = self.end - stop >= CONTEXT or bool(
                    _LINE_END.search(self.buffer, stop, self.end)
                )
            if in_view or not self.refill():
                if stop == self.end:
                    self.raise_any_failure()
                return self.position, stop

    def _token_at(self, start: int, stop: int) -> Token:
        first = max(0, self.line_start, start - CONTEXT)
        context = bytes(self.buffer[first : min(self.end, stop + CONTEXT)])
        offset, end = start - first, stop - first
        return Token(
            context[offset:end], self.line, start - self.line_start + 1, context, offset, end
        )

    def _unpaste(self, token: Token) -> Token | None:
        """Split a token at pasted spaces, and replace pasted minus signs."""
        text = token.text
        leading = _PASTED_SPACES.match(text)
        start = leading.end() if leading else 0
        trailing = _PASTED_SPACES.search(text, start)
        stop, taken = trailing.span() if trailing else (len(text), len(text))
        self.position -= len(text) - taken
        self.line_start += taken - len(decode(text[:taken]))  # columns count characters
        word = _PASTED_MINUS.sub(b"-", text[start:stop])
        if word:
            return token._replace(text=word, stop=token.start + taken, pasted=word != text)
        return self._token_after_spaces(token)

    def _token_after_spaces(self, spaces: Token) -> Token | None:
        """Pasted spaces stood alone. The next token takes the blame, and points at them."""
        start, stop = self._find_token()
        while stop > start and _PASTED_SPACES.fullmatch(self.buffer[start:stop]):
            self.position = stop
            start, stop = self._find_token()
        following = self.token()
        return following and spaces._replace(text=following.text, pasted=True)
