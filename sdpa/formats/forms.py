"""The ways in which real files bend the format, and what each reader makes of them."""

from enum import Enum, StrEnum


class Treatment(StrEnum):
    OK = "ok"
    WARN = "warn"
    ERROR = "error"


_OK, _WARN, _ERROR = Treatment


class Form(Enum):
    """A form: the verdicts of the strict and the tolerant reader, its name, and what is done."""

    # Our extensions of the grammar, which cannot be misread.
    BYTE_ORDER_MARK = _OK, _OK, "A byte-order mark", ""
    WIDE_ENCODING = _OK, _OK, "UTF-16 or UTF-32 text", ""
    CARRIAGE_RETURNS = _OK, _OK, "CRLF or CR line ends", ""
    NO_FINAL_NEWLINE = _OK, _OK, "No line end after the last line", ""
    CONTROL_Z = _OK, _OK, "A final Ctrl-Z", ""
    BLANK_LINE = _OK, _OK, "A blank line", ""
    NON_ASCII_COMMENT = _OK, _OK, "A comment that is not ASCII", ""
    LONG_COMMENTS = _OK, _OK, "Over 1 MiB of comments at the top", ""
    COMMENT_LINE = _OK, _OK, "A comment line after the header has begun", ""
    TRAILING_COMMENT = _OK, _OK, "A comment after an entry", ""
    HEADER_LABEL = _OK, _OK, "Text after the sizes or the objective, or glued to a number", ""

    # Data that is, or may be, left out.
    SURPLUS = _WARN, _WARN, "Surplus numbers after the last size or objective value", "ignored"
    TRAILING_WORDS = _WARN, _WARN, "Unmarked words after an entry", "ignored"
    INTEGER_SECTION = _WARN, _OK, "An *INTEGER section", "ignored; sdpa.read keeps it"
    RANK_SECTION = _WARN, _WARN, "A *RANK1 section", "ignored"

    # Faults with one sensible meaning.
    LOWER_TRIANGLE = _ERROR, _WARN, "An entry below the diagonal", "mirrored"
    BOTH_TRIANGLES = _ERROR, _WARN, "Both (i, j) and (j, i), with equal values", "taken once"
    WRAPPED = _ERROR, _WARN, "Sizes or objective wrapped over several lines", "joined"
    TITLE = _ERROR, _WARN, "A title with no comment mark", "taken as a comment"
    CLOSING_TEXT = _ERROR, _WARN, "Prose after the last entry", "skipped"
    FOREIGN_COMMENT = _ERROR, _WARN, "A line that starts with #, % or !", "taken as a comment"
    REAL_INDEX = _ERROR, _WARN, "An integer written as a real number", "taken as the integer"
    CONE_SUFFIX = _ERROR, _WARN, "A size with the suffix S or L", "taken as a signed size"
    PASTED = _ERROR, _WARN, "A Unicode minus or a no-break space", "taken as its ASCII twin"
    DENSE = _ERROR, _OK, "The dense format", "read as dense"

    # Only on request.
    REPEAT = _ERROR, _OK, "A position given more than once", "merged"

    def __init__(self, strict: Treatment, tolerant: Treatment, title: str, action: str) -> None:
        self.strict = strict
        self.tolerant = tolerant
        self.title = title
        self.action = action

    @property
    def is_extension(self) -> bool:
        return self.strict is Treatment.OK


SCANNED_FORMS = (
    Form.LOWER_TRIANGLE,
    Form.REAL_INDEX,
    Form.TRAILING_WORDS,
    Form.TRAILING_COMMENT,
    Form.COMMENT_LINE,
    Form.BLANK_LINE,
)
"""Those that the scanner can take, ordered as `Form` in native/scanner/entries/entry_lines.hpp."""

SCANNER_BITS = {form: 1 << bit for bit, form in enumerate(SCANNED_FORMS)}
