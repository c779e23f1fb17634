"""Tells the end of a group from a slash or an ampersand that was meant as something else."""

import re

from nagio.errors import NagAlgorithmicMajorWarning
from nagio.fortran.errors import EndOfFileError, Unreadable, quoted
from nagio.fortran.records.sources import RecordSource
from nagio.units.messages.reporter import issue

MOST_LINES_AFTER_AMPERSAND = 1000

_GLUED = re.compile(r"/(?!end(?!\w))[\w.~(]", re.IGNORECASE)
_QUOTIENT = re.compile(r"/[ \t]*+[0-9(.][0-9.()eEdD+-]*+[ \t]*+(?:[,!/]|$)")
_ALONE = re.compile(r"[&$][ \t]*+(?:!|$)")
_NEXT_GROUP = re.compile(rb"[ \t]*+[&$][A-Za-z]")
_NOTHING = re.compile(rb"[ \t]*+(?:!|$)")


def check_end(source: RecordSource, record: str, index: int, group: str, in_string: bool) -> None:
    """Raise Unreadable unless the group ends at `index`, or warn if that is doubtful.

    `in_string` says whether a string without quotes would reach this far.
    """
    rest = record[index:]
    word = quoted(rest.split()[0])
    if rest[0] == "/":
        if in_string and _GLUED.match(rest):
            raise Unreadable(f"The slash of {word} would end the group: a path needs quotes")
        if _GLUED.match(rest) or _QUOTIENT.match(rest):
            _warn(source, rest, group)
    elif re.match(rf"[&$]end(?:_?{re.escape(group)})?(?!\w)", rest, re.IGNORECASE):
        return
    elif rest[1:2] not in " \t!":
        raise Unreadable(f"{word} comes before the / that ends this group")
    elif rest[0] == "&" and _continues(source, record, index):
        raise Unreadable(
            "An ampersand would end the group here, and what follows it would be lost. Remove it: "
            "a namelist goes on in the next line without a mark, and ends with /"
        )


def _continues(source: RecordSource, record: str, index: int) -> bool:
    """An ampersand on a line of its own is the end that some programs write."""
    if not _ALONE.match(record, index):
        return True
    return bool(record[:index].strip()) and _more_follows(source)


def _more_follows(source: RecordSource) -> bool:
    """Whether the next line that holds anything is something other than the start of a group."""
    source.skip_rest()
    number = source.number
    try:
        for _ in range(MOST_LINES_AFTER_AMPERSAND):
            if not _NOTHING.match(line := source.preview()):
                break
            source.read()
    except EndOfFileError:
        return False
    source.blame(number)
    return not _NEXT_GROUP.match(line)


def _warn(source: RecordSource, rest: str, group: str) -> None:
    line = f"record {source.number}" if source.number else "a record"
    issue(
        NagAlgorithmicMajorWarning(
            f"In {line} of {source}, the slash of {quoted(rest)} ends the group &{group}.\n"
            "All that follows it is ignored. A string needs quotes, and a number cannot be "
            "a quotient.",
            function="nagio.fortran.read",
        )
    )
