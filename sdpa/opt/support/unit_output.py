"""Sends lines to a unit, for the log and the listings alike."""

import itertools
from collections.abc import Iterable

from nagio.units import access
from nagio.units.messages import Reporter
from sdpa.opt.support.array_checks import numbered

WRITE_FAILED = 199

_LINES_AT_ONCE = 1000


def check_unit(unit: int, reporter: Reporter) -> None:
    """Raise errno 199 unless the unit is ready to be written."""
    with numbered(WRITE_FAILED), access.writing(unit, reporter.manager):
        pass


def write(lines: Iterable[str], unit: int, reporter: Reporter) -> None:
    """Write the lines as they come, so that a long listing is never held in memory."""
    remaining = iter(lines)
    with numbered(WRITE_FAILED):
        while batch := list(itertools.islice(remaining, _LINES_AT_ONCE)):
            reporter.write("\n".join(batch), unit)


def labelled(label: str, value: object) -> str:
    """One row of a summary."""
    return f"  {label:<28} {value!s:>15}"
