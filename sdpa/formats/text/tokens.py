"""The pieces of the grammar: separators, marks, numbers, and a token with its place."""

import re
from typing import NamedTuple

from nagio.support.text import printable

SEPARATORS = b" \t\v\f,(){}"
LINE_ENDS = b"\r\n"
COMMENT_MARKS = (b'"', b"*", b"'")
FOREIGN_MARKS = (b"#", b"%", b"!")
ALL_MARKS = COMMENT_MARKS + FOREIGN_MARKS
LONGEST_TOKEN = 512
CONTEXT = 64
"""How many bytes on each side of a token a message shows."""

SEPARATOR = rb"[ \t\v\f,(){}]"
WORD_CHARACTER = rb"[^ \t\v\f,(){}\r\n]"
INTEGER = re.compile(rb"[+-]?\d+")
REAL = re.compile(
    rb"(?P<mantissa>[+-]?(?:\d+\.?\d*|\.\d+))(?:[eEdD](?P<exponent>[+-]?\d+))?"
    rb"|(?P<fortran_mantissa>[+-]?(?:\d+\.\d*|\.\d+))(?P<fortran_exponent>[+-]\d{3})"
)
STARS = re.compile(rb"\*{2,}")

# A comment glued to a number. "2*x" and "1.#INF" are no such thing, so they stay whole and fail.
_GLUED_COMMENT = re.compile(rb"""(?<=[\d.])(?:["!%]|\*$|(?<!\.)#|#(?![A-Z]))""")


class Token(NamedTuple):
    """A token, with enough of its line to show it after the reader has moved on."""

    text: bytes
    line: int
    column: int
    context: bytes
    start: int
    stop: int
    """The token stands, as it was written, at ``context[start:stop]``."""
    pasted: bool = False
    """Whether `text` has had a Unicode minus or space replaced."""

    @property
    def written(self) -> str:
        return decode(self.context[self.start : self.stop])

    @property
    def quoted(self) -> str:
        """The token as a message shows it."""
        shown = printable(self.written[:41])
        return f"'{shown if len(shown) <= 40 else shown[:37] + '...'}'"

    @property
    def starts_remark(self) -> bool:
        """Whether the rest of the line is a comment. A row of stars stands for a number."""
        return self.text.startswith(ALL_MARKS) and not STARS.fullmatch(self.text)

    def without_remark(self, label: bool = False) -> "Token":
        """The token less a comment, or if `label` an "=" and its text, that is glued to it."""
        comment = _GLUED_COMMENT.search(self.text)
        text = self.text[: comment.start()] if comment else self.text
        text = text.partition(b"=")[0] if label else text
        if not text or text == self.text:
            return self
        return self._replace(text=text, stop=self.stop - len(self.text) + len(text))

    def excerpt(self) -> tuple[str, str]:
        """The line around the token, and a marker to go under it."""
        before = _shown(self.context[: self.start])
        if self.start >= CONTEXT:
            before = "..." + before[3:]
        token = _shown(self.context[self.start : self.stop][:CONTEXT])
        after = re.split(rb"[\r\n]", self.context[self.stop :][:CONTEXT], maxsplit=1)[0]
        if self.stop - self.start > CONTEXT:
            rest = "..."
        else:
            rest = _shown(after) + ("..." if len(after) == CONTEXT else "")
        return (before + token + rest).rstrip(), " " * len(before) + "^" * max(1, len(token))


def real_value(text: bytes) -> float | None:
    """The nearest double, which may be infinite, or None if `text` is not a real number."""
    match = REAL.fullmatch(text)
    if match is None:
        return None
    mantissa = match["mantissa"] or match["fortran_mantissa"]
    return float(b"%se%s" % (mantissa, match["exponent"] or match["fortran_exponent"] or b"0"))


def decode(text: bytes, declared: str | None = None) -> str:
    """Text in its `declared` encoding, or else UTF-8 if it can be, or the usual Windows page."""
    for encoding in filter(None, (declared, "utf-8", "cp1252")):
        try:
            return text.decode(encoding)
        except UnicodeDecodeError:
            continue
    return text.decode("latin-1")


def _shown(text: bytes) -> str:
    return printable(decode(text).replace("\t", " "))
