"""Exit statuses, standard streams, diagnostics and progress bars."""

import json
import math
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from nagio import FileObjManager
from nagio.errors import NagException, NagWarning, UnitError
from nagio.support import system
from nagio.support.text import printable
from nagio.units import access, compression
from nagio.units.messages.reporter import Reporter
from sdpa.formats.errors import FormatError, FormatWarning

GOOD, BAD_FILE = 0, 1
INTERRUPTED, CLOSED_PIPE = 130, 141  # as shells report SIGINT and SIGPIPE

PROGRESS_DELAY = 0.5
"""Seconds of work before a bar appears."""


def reporter() -> Reporter:
    """The command prints its own diagnostics, so its manager stays quiet."""
    return Reporter("nagio", FileObjManager(locus_in_output=False, echo_warnings=False))


def source(name: str) -> access.FileSpec:
    """Standard input is read as bytes, since its encoding is the file's and not the terminal's."""
    return _standard(sys.stdin, "input") if name == "-" else name


def target(name: str) -> access.FileSpec:
    return _standard(sys.stdout, "output") if name == "-" else name


def shown(name: str) -> str:
    return "<stdin>" if name == "-" else printable(name)


def quoted(name: str) -> str:
    """A file's name as it would be typed in a command."""
    return printable(system.quoted(f"./{name}" if name.startswith("-") and name != "-" else name))


def diagnostic(name: str, line: int | None, column: int | None, message: str) -> str:
    """``file:line:column: message``, which editors can jump to."""
    return f"{shown(name)}:{line or 1}:{column or 1}: {message}"


def describe(error: NagException) -> str:
    """An error for the terminal: for a fault in a file, with the line and the remedy."""
    if not isinstance(error, FormatError):
        return f"nagio: {error.detail}"
    label = "error" if error.errno is None else f"error {error.errno}"
    heading = diagnostic(error.source or "-", error.line, error.column, f"{label}: {error.detail}")
    return "\n".join([heading, *(f"    {line}" for line in (*error.excerpt, error.remedy) if line)])


def complain(error: NagException) -> None:
    print(describe(error), file=sys.stderr)


def warn(name: str, warning: NagWarning) -> None:
    line = warning.line if isinstance(warning, FormatWarning) else None
    place = f"{shown(name)}:" if line is None else diagnostic(name, line, 1, "").rstrip()
    with suppress(OSError):  # the work goes on, though nobody is listening
        print(f"{place} warning: {warning.detail}", file=sys.stderr)


def print_rows(rows: Mapping[str, object], indent: int = 0, width: int = 16) -> None:
    print("\n".join(f"{' ' * indent}{label:<{width}}{value}" for label, value in rows.items()))


def is_closed_pipe(error: BaseException) -> bool:
    cause = error.__cause__
    return system.is_closed_pipe(error) or (cause is not None and is_closed_pipe(cause))


def print_json(data: Any) -> None:
    """JSON has no NaN or infinity, so they become null."""

    def finite(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: finite(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [finite(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    print(json.dumps(finite(data), indent=2))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


@contextmanager
def reading_bar(name: str) -> Iterator[Callable[[int], None]]:
    """Yields a function that takes the number of bytes just read."""
    plain_file = os.path.isfile(name) and not compression.codec_for_name(name)
    total = os.path.getsize(name) if plain_file else None
    with _bar(f"reading {shown(name)}", total=total, unit="B", unit_scale=True) as bar:
        yield lambda count: None if bar is None else bar.update(count)


@contextmanager
def writing_bar(name: str) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the fraction written so far."""
    layout = "{l_bar}{bar}| [{elapsed}<{remaining}]"
    with _bar(f"writing {printable(name)}", total=1000, bar_format=layout) as bar:
        yield lambda fraction: None if bar is None else bar.update(int(1000 * fraction) - bar.n)


@contextmanager
def _bar(label: str, **style: Any) -> Iterator[Any]:
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm  # slow to import, and of no use without a terminal

    with tqdm(desc=label, delay=PROGRESS_DELAY, leave=False, **style) as bar:
        yield bar


def _standard(stream: Any, name: str) -> Any:
    if stream is None:
        raise UnitError(f"Standard {name} is closed.")
    return getattr(stream, "buffer", stream)
