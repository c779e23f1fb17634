"""Sends lines to a unit, for the log and the listings alike."""

import itertools
from collections.abc import Iterable

from nagio.errors import NagWarning, Report
from nagio.units import access
from nagio.units.messages.reporter import Reporter
from sdpa.opt.support.array_checks import numbered

WRITE_FAILED = 199

_LINES_AT_ONCE = 1000
_STANDARD_OUTPUT = 6


def check_unit(unit: int, reporter: Reporter) -> None:
    """Raise errno 199 unless the unit is ready to be written."""
    with numbered(WRITE_FAILED), access.writing(_meant(unit, reporter), reporter.manager):
        pass


def log_levels(reporter: Reporter, *requests: tuple[int, int]) -> dict[int, int]:
    """The level of each unit that gets a log, from (level, unit) pairs.

    A unit that is named twice gets one log, at the higher level. The units are checked at once, so
    that no solve is wasted on a unit that is not there.
    """
    levels = {unit: level for level, unit in sorted(requests) if level and unit >= 0}
    for unit in levels:
        check_unit(unit, reporter)
    return levels


def write(lines: Iterable[str], unit: int, reporter: Reporter) -> None:
    """Write the lines as they come, so that a long listing is never held in memory."""
    remaining = iter(lines)
    with numbered(WRITE_FAILED):
        while batch := list(itertools.islice(remaining, _LINES_AT_ONCE)):
            reporter.write("\n".join(batch), _meant(unit, reporter))


def deliver(report: Report | None, reporter: Reporter) -> None:
    """Issue a solver's warning, or raise its error, in the caller's convention."""
    if isinstance(report, NagWarning):
        reporter.warn(report)
    elif report:
        raise report


def labelled(label: str, value: object) -> str:
    """One row of a summary."""
    return f"  {label:<28} {value!s:>15}"


def _meant(unit: int, reporter: Reporter) -> int:
    """NAG's notebooks print to unit 1, the descriptor of standard output, without connecting it."""
    return _STANDARD_OUTPUT if unit == 1 and not reporter.manager.inquire(1).connected else unit
