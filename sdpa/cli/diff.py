"""nagio diff: whether two programs wrote the same, spacing and rounding aside."""

import argparse
import os
import sys
from collections import Counter
from pathlib import PurePath
from typing import Any

from nagio.errors import NagException
from nagio.support.text import printable
from nagio.testing.comparison import rules
from nagio.testing.comparison.difference import Difference, rows_of
from nagio.testing.comparison.pairing import NOTHING_COMPARED, Comparison
from nagio.units import files
from sdpa.cli.support import console

_SAME, _DIFFERENT, _TROUBLE = 0, 1, 2  # as diff and cmp have them
_MOST_COUNTED = 20_000  # in one file, beyond those that may be shown
_COLOURS = {"heading": 1, "context": 2, "actual": 31, "expected": 32, "mark": 33}


class _Tally:
    """Counts the differences, and keeps the largest."""

    def __init__(self) -> None:
        self.by_file: Counter[str | None] = Counter()
        self.count = 0
        self._largest: dict[str, tuple[float, Difference]] = {}

    def add(self, difference: Difference) -> None:
        self.count += 1
        self.by_file[difference.file] += 1
        for measure in ("absolute", "relative"):
            size = getattr(difference, measure)
            if size is not None and size > self._largest.get(measure, (-1.0,))[0]:
                self._largest[measure] = size, difference

    def summary(self, shown: int, most: int) -> list[str]:
        total = console.counted(self.count, "difference")
        if None not in self.by_file:
            total += f" in {console.counted(len(self.by_file), 'file')}"
        if self.count > shown:
            total += f", of which {shown} {'is' if shown == 1 else 'are'} shown"
        lines = [f"Found {total}."]
        lines += (
            f"The search{f' in {printable(file)}' if file else ''} stopped after {most}, "
            "so there may be more, and larger ones."
            for file, count in self.by_file.items()
            if count == most
        )
        return lines + [
            f"The largest {measure} difference is {size:.3g}, at {_place(difference)}."
            for measure, (size, difference) in self._largest.items()
        ]


def run(options: argparse.Namespace) -> int:
    tally, most = _Tally(), options.max_differences + _MOST_COUNTED
    try:
        comparison = Comparison(_rules(options), console.reporter().manager)
        sides = _output(options.actual), _output(options.expected)
        for difference in comparison.differences(*sides, most):
            if tally.count < options.max_differences:
                _show(difference)
            tally.add(difference)
    except NagException as error:
        console.complain(error)
        return _TROUBLE
    if comparison.was_empty:
        print(f"nagio: warning: {NOTHING_COMPARED}", file=sys.stderr)
    if tally.count:
        print(*tally.summary(options.max_differences, most), sep="\n")
    return _DIFFERENT if tally.count else _SAME


def _rules(options: argparse.Namespace) -> rules.Rules:
    by_name: dict[str, list[str | None]] = {}
    for given in options.dtype:
        pattern, _, dtype = given.rpartition("=")
        by_name.setdefault(pattern or "*", []).append(None if dtype == "bytes" else dtype)
    patterns = sorted(by_name, key=lambda pattern: pattern == "*")  # the first that fits is taken
    dtypes = {
        name: str if by_name[name] == ["text"] else by_name[name] for name in patterns
    } or None
    checked = rules.checked(
        options.rtol,
        options.atol,
        options.slack,
        options.ignore,
        options.by,
        dtypes,
        options.exclude,
    )
    return checked._replace(names=(console.shown(options.actual), console.shown(options.expected)))


def _output(name: str) -> Any:
    """A path that leads nowhere is refused now, since its partner may be a folder."""
    if name == "-":
        return console.source(name)
    if not files.exists(name):
        files.open_file(name, "r").close()
    return PurePath(name)


def _show(difference: Difference) -> None:
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    has_colour = is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    for role, text in rows_of(difference):
        print(f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if has_colour and role in _COLOURS else text)
    print()


def _place(difference: Difference) -> str:
    numbers = {name: getattr(difference, name) for name in ("line", "column", "record", "element")}
    place = ", ".join(f"{name} {number}" for name, number in numbers.items() if number)
    return f"{place} of {printable(difference.file)}" if difference.file else place
