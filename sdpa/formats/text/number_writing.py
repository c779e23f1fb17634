"""Numbers as text, for the writers. They get their shortest exact digits, or else all 17."""

from collections.abc import Iterator, Sequence
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

from sdpa.arrays import Integers, Reals
from sdpa.formats.text import python_scanner, scanner_choice

BATCH = 1 << 16
"""How many entries or numbers are formatted at a time."""


def entry_lines(indices: Sequence[Integers], values: Reals, all_digits: bool = False) -> bytes:
    """A line for each value, after its four indices."""
    return bytes(
        _formatter().format_entries(indices, values, all_digits, scanner_choice.thread_count())
    )


def complex_entry_lines(indices: Sequence[Integers], values: NDArray[np.complex128]) -> bytes:
    """The same for complex values. A real one is written as such, as a diagonal block needs."""
    texts = (f"{z.real}{z.imag:+}j" if z.imag else str(z.real) for z in values.tolist())
    columns = (index.tolist() for index in indices)
    return "".join(map("{} {} {} {} {}\n".format, *columns, texts)).encode()


def reals_with_endings(
    values: Reals, choices: NDArray[np.uint8], endings: Sequence[bytes], all_digits: bool = False
) -> bytes:
    """Each value, and after it the one of the `endings` that it chooses."""
    threads = scanner_choice.thread_count()
    return bytes(_formatter().format_reals(values, choices, endings, all_digits, threads))


def line_of_reals(values: Reals, all_digits: bool = False) -> Iterator[bytes]:
    """The parts of one line that holds all of `values`."""
    for start in range(0, len(values), BATCH):
        batch = values[start : start + BATCH]
        choices = np.zeros(len(batch), np.uint8)
        choices[-1] = start + BATCH >= len(values)
        yield reals_with_endings(batch, choices, (b" ", b"\n"), all_digits)


def _formatter() -> ModuleType:
    """Some C++ libraries cannot find the shortest digits, and leave this job to Python."""
    return (
        scanner_choice.scanner
        if hasattr(scanner_choice.scanner, "format_entries")
        else python_scanner
    )
