"""Where a unit stands among its records."""

import bisect
from typing import NamedTuple


class LoanReport(NamedTuple):
    """What the compiled statements have done with a unit's position while it was lent."""

    last_job: str
    has_read: bool
    stepped_back: bool | None
    mark: int | None
    offset: int | None
    """None unless the port can seek."""
    is_astray: bool
    """Whether the stream stands anywhere else."""
    data: bytes
    data_index: int
    passed: int | None
    read_so_far: int | None
    written_so_far: int | None
    next_record: int
    direct_writes: list[tuple[int, int, int]]
    """The first record of each, their number, and the size of the file before it."""


class Bookmark:
    """It holds for as long as only Fortran's statements move the unit.

    Others read its attributes, and tell it what has happened through its methods.

    Attributes
    ----------
    passed : int or None
        How many records lie wholly before the position, if that is known.
    past_end : bool
        Whether a READ has met the end of the file, or ENDFILE has made it.
    unended : bool
        Whether the last record was read, and has no line end.
    read_so_far : int or None
        How many bytes of its record non-advancing READs have taken. None between records.
    rest : (bytes, int) or None
        That record in UTF-8, if it is at hand, and the index at which the unit stands in it.
    written_so_far : int or None
        How many bytes non-advancing WRITEs have put into their record. None between records.
    next_record : int
        For direct access.
    """

    __slots__ = (
        "_gaps",
        "next_record",
        "passed",
        "past_end",
        "read_so_far",
        "rest",
        "unended",
        "written_so_far",
    )

    def __init__(self, passed: int | None = None) -> None:
        self.passed = passed
        self.past_end = self.unended = False
        self.read_so_far: int | None = None
        self.rest: tuple[bytes, int] | None = None
        self.written_so_far: int | None = None
        self.next_record = 1
        # The first and last of each run of records that direct WRITEs have passed over, in order.
        self._gaps: list[tuple[int, int]] = []

    @property
    def is_within_record(self) -> bool:
        return self.read_so_far is not None

    @property
    def has_open_record(self) -> bool:
        """Whether a WRITE has left its record to be continued."""
        return self.written_so_far is not None

    @property
    def has_gaps(self) -> bool:
        return bool(self._gaps)

    def copy(self) -> "Bookmark":
        """It shares the gaps, which only a WRITE changes."""
        twin = Bookmark(self.passed)
        twin._take_from(self)
        return twin

    def _take_from(self, other: "Bookmark") -> None:
        self.past_end, self.unended, self.rest = other.past_end, other.unended, other.rest
        self.read_so_far, self.written_so_far = other.read_so_far, other.written_so_far
        self.next_record, self._gaps = other.next_record, other._gaps

    def recount(self, passed: int | None) -> None:
        self.passed = passed

    def pass_records(self, count: int, unended: bool = False) -> None:
        """The unit stands at the start of the record that is `count` further on."""
        self.past_end, self.unended = False, unended
        self.read_so_far = self.rest = self.written_so_far = None
        if self.passed is not None:
            self.passed += count

    def stop_reading_at(self, so_far: int, rest: tuple[bytes, int] | None = None) -> None:
        self.read_so_far, self.rest = so_far, rest

    def stop_writing_at(self, so_far: int | None) -> None:
        self.written_so_far = so_far

    def meet_end(self) -> None:
        self.past_end = True

    def step_back_over_end(self) -> None:
        self.past_end = False

    def go_on_at(self, record: int) -> None:
        self.next_record = record

    def catch_up(self, report: LoanReport, record_length: int) -> None:
        for first, count, old_size in report.direct_writes:
            self.note_written(first, count, -(-old_size // record_length))
        self.passed, self.next_record, self.rest = report.passed, report.next_record, None
        self.read_so_far, self.written_so_far = report.read_so_far, report.written_so_far

    def forget_gaps(self) -> None:
        """Another process may have filled them."""
        self._gaps.clear()

    def was_skipped(self, record: int) -> bool:
        """Whether direct WRITEs have passed over this record, if the file holds it as zeros."""
        gap = bisect.bisect_left(self._gaps, record, key=lambda gap: gap[1])
        return gap < len(self._gaps) and self._gaps[gap][0] <= record

    def note_written(self, first: int, count: int, old_count: int) -> None:
        """Direct records from `first` on were written to a file of `old_count` records."""
        gaps, last = self._gaps, first + count - 1
        if first > old_count + 1 and not (gaps and gaps[-1][1] > old_count):
            gaps.append((old_count + 1, first - 1))
        start = stop = bisect.bisect_left(gaps, first, key=lambda gap: gap[1])
        while stop < len(gaps) and gaps[stop][0] <= last:
            stop += 1
        if start < stop:
            ends = (gaps[start][0], first - 1), (last + 1, gaps[stop - 1][1])
            gaps[start:stop] = [gap for gap in ends if gap[0] <= gap[1]]
        self.next_record = last + 1
