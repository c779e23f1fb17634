"""An outline of an unformatted file, made in one pass and in bounded memory."""

import itertools
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from nagio.fortran.errors import BadDataError
from nagio.fortran.items.file_kinds import order_mark
from nagio.fortran.undeclared.binary import guessing
from nagio.fortran.undeclared.binary.guessing import ItemGuess
from nagio.fortran.undeclared.binary.walking import RecordWalker

MOST_RUNS = 48
"""The outline ends with the stretch that brings it to this many runs. The rest is only counted."""

_LONGEST_CYCLE = 32  # runs
_SHORT_RUN = 8  # records, each of which is sampled
_SAMPLED_ROUNDS = 4
_WORTH_A_LINE = 10  # the bits that each record must save, to be told from others of its size


class RecordRun(NamedTuple):
    """Records in a row that have one size, and one guess at their items."""

    records: int
    size: int
    items: tuple[ItemGuess, ...]
    sample: bytes


class Stretch(NamedTuple):
    """Runs that come in turn, `rounds` times over."""

    runs: list[RecordRun]
    rounds: int

    @property
    def records(self) -> int:
        return self.rounds * sum(run.records for run in self.runs)


@dataclass
class _SameSize:
    size: int
    count: int = 1
    samples: list[bytes] = field(default_factory=list, compare=False)


class FileOutline:
    """Reads the file to its end, or to its first damaged record.

    Attributes
    ----------
    stretches : list of Stretch
        The records from the first on, with their repeats folded.
    unlisted : int
        How many records follow those, with sizes from `least` to `most`.
    fault : BadDataError or None
        What is wrong with the record after the last that was counted.
    """

    def __init__(self, walker: RecordWalker) -> None:
        self.layout, self.byte_order = walker.layout, order_mark(walker.convert)
        self.stretches: list[Stretch] = []
        self.unlisted = self.data_size = self.most = 0
        self.least = 2**63
        self.fault: BadDataError | None = None
        self._walker, self._ahead = walker, deque[_SameSize]()
        while sum(len(s.runs) for s in self.stretches) < MOST_RUNS and self._look_ahead():
            self._take_stretch()
        self._count_the_rest()

    @property
    def records(self) -> int:
        return self.unlisted + sum(stretch.records for stretch in self.stretches)

    def _take_stretch(self) -> None:
        ahead = self._ahead
        period = _period(list(ahead))
        is_header = period == 1 and self._part_header_from_cycle()
        rounds = [[ahead.popleft() for _ in range(period)]]
        cycle, count = rounds[0], 1
        is_short = sum(run.count for run in cycle) <= 1024
        sizes = [run.size for run in cycle for _ in range(run.count)] if is_short else None
        while not is_header:
            if sizes and not ahead and not self.fault:
                count += self._walker.skip_repeats(sizes)
            self._look_ahead(period)
            if list(itertools.islice(ahead, period)) != cycle:
                break
            again, count = [ahead.popleft() for _ in range(period)], count + 1
            rounds += [again] * (len(rounds) < _SAMPLED_ROUNDS)
        runs = [run for alike in zip(*rounds, strict=True) for run in self._guessed(alike)]
        self.stretches.append(Stretch(runs, count))
        self.data_size += count * sum(run.count * run.size for run in cycle)

    def _part_header_from_cycle(self) -> bool:
        """A header that has the size of a cycle's first record hides where the cycle starts."""
        first, *later = self._ahead
        if (period := _period(later)) > 1 and later[period - 1].size == first.size:
            header = first.count - later[period - 1].count
            if header > 0 and first.count <= _SHORT_RUN:
                self._ahead[0] = _SameSize(first.size, first.count - header, first.samples[header:])
                self._ahead.appendleft(_SameSize(first.size, header, first.samples[:header]))
                return True
        return False

    def _guessed(self, alike: tuple[_SameSize, ...]) -> list[RecordRun]:
        """One run, or several if its records have the same size but not the same items."""
        size, count, order = alike[0].size, alike[0].count, self.byte_order
        places = list(zip(*(run.samples for run in alike), strict=True))
        joint = guessing.guess([sample for place in places for sample in place], size, order)
        if 1 < count <= _SHORT_RUN:
            each = [guessing.guess(place, size, order) for place in places]
            if joint.cost - sum(one.cost for one in each) > _WORTH_A_LINE * count * len(alike):
                groups = itertools.groupby(range(count), lambda place: each[place].items)
                found = [(items, list(members)) for items, members in groups]
                return [RecordRun(len(m), size, items, places[m[0]][0]) for items, m in found]
        return [RecordRun(count, size, joint.items, places[0][0])]

    def _look_ahead(self, runs: int = 4 * _LONGEST_CYCLE) -> bool:
        try:
            while len(self._ahead) < runs and not self.fault and self._read_run():
                pass
        except BadDataError as fault:
            self.fault = fault
        return bool(self._ahead)

    def _read_run(self) -> bool:
        walker = self._walker
        if not (first := self._sampled()):
            return False
        self._ahead.append(run := _SameSize(first[0], samples=[first[1]]))
        while walker.next_marker() == run.size:
            if len(run.samples) < _SHORT_RUN and (later := self._sampled()):
                run.samples.append(later[1])
                run.count += 1
            else:
                run.count += walker.skip_repeats([run.size]) or len(self._skipped())
        return True

    def _sampled(self) -> tuple[int, bytes] | None:
        if not (record := self._walker.open_record()):
            return None
        start = record.take(guessing.LOOKED_AT)
        record.end()
        return record.size, guessing.sample_of(start, record.size)

    def _skipped(self) -> list[int]:
        if not (record := self._walker.open_record()):
            return []
        record.end()
        return [record.size]

    def _count_the_rest(self) -> None:
        for run in self._ahead:
            self._count([run.size], run.count)
        try:
            while not self.fault and (
                sizes := [r.size for r in self._walker.small_records(True)] or self._skipped()
            ):
                self._count(sizes)
        except BadDataError as fault:
            self.fault = fault

    def _count(self, sizes: list[int], times: int = 1) -> None:
        self.unlisted += times * len(sizes)
        self.data_size += times * sum(sizes)
        self.least, self.most = min(self.least, *sizes), max(self.most, *sizes)


def _period(runs: list[_SameSize]) -> int:
    """How many of the first runs make the cycle that repeats the furthest. 1 if none repeats."""
    best, furthest = 1, 0
    for period in range(1, _LONGEST_CYCLE + 1):
        reach = next(
            (k for k in range(period, len(runs)) if runs[k] != runs[k - period]), len(runs)
        )
        if reach >= 2 * period and reach > furthest:
            best, furthest = period, reach
    return best
