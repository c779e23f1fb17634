"""Reads an option file: one option a line, between a Begin line and an End line."""

import re
from collections.abc import Iterator

from nagio import FileObjManager
from nagio.errors import NagValueError
from nagio.fortran import BadDataError, EndOfFileError
from nagio.fortran.records import lines as records
from sdpa.opt.options import values
from sdpa.opt.options.values import Setting
from sdpa.opt.support.array_checks import numbered
from sdpa.opt.support.keywords import LONGEST_TEXT

MOST_LINES = 10_000
"""Up to the End line. With LONGEST_TEXT, it bounds what an endless stream can cost."""

UNREADABLE = 4

_LOCUS = re.compile(r"\s*\w+(\.\w+)+:")  # starts each line of a listing that had locus_in_output


def settings_in(unit: int, manager: FileObjManager) -> list[Setting]:
    """What the unit's next Begin to End section asks for. The unit is left after its End line."""
    with numbered(UNREADABLE), records.reading(unit, manager) as lines:
        statements = _statements(lines)
        if not any(_first_word(text) == "begin" for text in statements):
            raise _unreadable(
                "The option file ends before a line that starts with 'Begin'.\n"
                "If the unit has been read before, rewind or reopen it."
            )
        settings: list[Setting] = []
        for text in statements:
            if _first_word(text) == "end":
                return settings
            settings.append(_parse(text, lines))
        raise _unreadable("The option file ends before a line that starts with 'End'.")


def _statements(lines: records.Lines) -> Iterator[str]:
    """The lines that hold more than a comment."""
    for _ in range(MOST_LINES):
        try:
            line = lines.read(limit=LONGEST_TEXT)
        except EndOfFileError:
            return
        except BadDataError as error:
            raise _unreadable(
                f"The option file's {_line(error.record)} is too long: "
                f"the limit is {LONGEST_TEXT} bytes."
            ) from None
        locus = _LOCUS.match(line)
        if text := values.without_comment(line[locus.end() :] if locus else line):
            yield text
    raise _unreadable(f"The option file has no 'Begin' and 'End' in its first {MOST_LINES} lines.")


def _parse(text: str, lines: records.Lines) -> Setting:
    try:
        return values.parse(text)
    except NagValueError as error:
        error.detail = f"The fault is on the option file's {_line(lines.number)}.\n{error.detail}"
        raise


def _line(number: int | None) -> str:
    return f"line {number}" if number else "line that was read last"


def _first_word(text: str) -> str:
    return text.split()[0].lower()


def _unreadable(detail: str) -> NagValueError:
    return NagValueError(detail, errno=UNREADABLE)
